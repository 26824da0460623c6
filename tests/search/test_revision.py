"""The fewest changes from a baseline, against full enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest

from explorer.evaluation.assumptions import AS_WRITTEN
from explorer.search.axes import CHANGES
from explorer.search.formulation import Formulation
from explorer.search.revision import Revision
from explorer.search.solver import BranchAndBound
from explorer.search.tuning import RUN
from tests.random_studies import random_study
from tests.search.truth import every_layout


def revised(study, budget, seed):
    """From a failing layout drawn at random: the truth by counting positions, and the search."""
    problem, picks, results = every_layout(study)
    if results.compliant.all() or not results.compliant.any():
        return None
    start = picks[np.random.default_rng(seed).choice(np.flatnonzero(~results.compliant))]
    counts = (problem.space.codes(picks) != problem.space.codes(start)).sum(axis=1)[results.compliant]
    tree = BranchAndBound(Formulation(study, [AS_WRITTEN], problem.space.layout(start)), [seed])
    cheapest = np.where(results.compliant, results.cost, np.inf).argmin()
    tree.archives[0].evaluate(picks[cheapest][None])
    revision = Revision(tree, budget)
    with np.errstate(all="ignore"):
        revision.price(float(results.cost[cheapest]))
    return counts, results.cost[results.compliant], revision


@pytest.mark.parametrize("enumerates", [True, False])
def test_the_fewest_changes_are_the_true_fewest(enumerates, load_files):
    """With no enumeration, every proof is the boxes' own."""
    fewest, proofs = [], 0
    for seed in range(24 if enumerates else 10):
        study = load_files(random_study(seed, small=True))
        if not (found := revised(study, replace(RUN.revision, enumerates=enumerates, nodes=15), seed)):
            continue
        counts, costs, revision = found
        fewest.append(counts.min())
        assert revision.tree.tightest(CHANGES, math.inf) == counts.min()
        for most, bound in revision.proved:
            assert bound <= costs[counts <= most].min(initial=math.inf)
            proofs += bound == math.inf and most == counts.min() - 1
    assert len(set(fewest)) > 1
    assert proofs >= len(fewest) / 2
