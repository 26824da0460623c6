"""The fewest changes from a baseline, against full enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest

from explorer.evaluation.assumptions import AS_WRITTEN
from explorer.search.axes import CHANGES
from explorer.search.finds import Finds
from explorer.search.question import Question
from explorer.search.revision import REVISION, Revision
from explorer.search.workshop import Workshop
from tests.random_studies import random_study
from tests.search.truth import every_layout


def revised(study, effort, seed):
    """From a failing layout drawn at random: the truth by counting positions, and the search."""
    problem, picks, results = every_layout(study)
    if results.compliant.all() or not results.compliant.any():
        return None
    start = picks[np.random.default_rng(seed).choice(np.flatnonzero(~results.compliant))]
    counts = (problem.space.codes(picks) != problem.space.codes(start)).sum(axis=1)[results.compliant]
    question = Question(Workshop(study, [AS_WRITTEN], problem.space.layout(start)), [seed])
    cheapest = Finds(picks, results).take(np.where(results.compliant, results.cost, np.inf).argmin()[None])
    question.recorders[0](cheapest.picks)
    revision = Revision(question, effort)
    with np.errstate(all="ignore"):
        revision.price(float(cheapest.results.cost[0]))
    return counts, results.cost[results.compliant], revision


@pytest.mark.parametrize("enumerated", [REVISION.enumerated, 1])
def test_the_fewest_changes_are_the_true_fewest(enumerated, load_files):
    """With `enumerated` at 1, every proof is the boxes' own."""
    fewest, proofs = [], 0
    for seed in range(24 if enumerated > 1 else 10):
        study = load_files(random_study(seed, small=True))
        if not (found := revised(study, replace(REVISION, enumerated=enumerated, nodes=15), seed)):
            continue
        counts, costs, revision = found
        fewest.append(counts.min())
        assert revision.question.tightest(CHANGES, math.inf) == counts.min()
        for most, bound in revision.proved:
            assert bound <= costs[counts <= most].min(initial=math.inf)
            proofs += bound == math.inf and most == counts.min() - 1
    assert len(set(fewest)) > 1
    assert proofs >= len(fewest) / 2
