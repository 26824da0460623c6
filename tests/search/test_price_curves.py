"""The price curves against full enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest

import explorer
from explorer.runs.search.driver import Search
from explorer.runs.search.tasks import perform
from explorer.search.axes import AXES
from explorer.search.problem import Goal, meets
from explorer.search.request import SearchRequest, cheapest
from explorer.search.tuning import Budget, RunBudget
from tests.random_studies import random_study
from tests.search import odd_studies
from tests.search.truth import every_layout
from tests.study_files import EXAMPLES

FAULTS = EXAMPLES.parent / "tests" / "faults"
# Nothing is enumerated, so every bound is the boxes' own.
FEW = Budget(10, 1, persists=False, enumerates=False)
NONE = Budget(0, 0, persists=False)
BY_BOXES = RunBudget(shared=FEW, cheapest=FEW, limit=FEW, limits=2, wish=NONE, system=NONE)


def searched(study, budget=BY_BOXES):
    search = Search(study, budget=budget)
    for _ in search.find_cheapest():
        pass
    while tasks := search.tasks():
        for task in tasks:
            search.absorb(perform(search.formulation, task))
    return search


def true_costs(axis, results, limits):
    values, cost = axis.values(results)[results.compliant], results.cost[results.compliant]
    return np.array([cost[values <= axis.limit(limit) * (1 + 1e-9)].min(initial=np.inf) for limit in limits])


@pytest.mark.parametrize("enumerates", [False, True])
def test_no_point_of_a_bound_lies_above_the_true_curve(enumerates, load_files, monkeypatch):
    """Boxes may list their cheap layouts, but the space is never evaluated whole."""
    monkeypatch.setattr("explorer.search.tuning.NODE_WORK", 0)
    raised, budget = (
        set(),
        replace(BY_BOXES, limit=replace(FEW, enumerates=enumerates), limits=2 + 2 * enumerates),
    )
    for files in [*(random_study(seed, small=True) for seed in range(8)), odd_studies.prescriptive(0)]:
        study = load_files(files)
        results = every_layout(study)[2]
        if not results.compliant.any() or not (search := searched(study, budget)).state.best:
            continue
        for name, curve in search.curves().items():
            limits = np.arange(curve.steps[0] + 1, max(curve.steps[-1] - 20, 0), -1)
            truth = true_costs(curve.axis, results, limits)
            assert (curve.bound(limits) <= truth).all()
            assert (truth <= curve.cost(limits)).all()
            raised |= {name} if curve.bound(limits[-1]) > search.state.cost else set()
    # The test means little unless every axis proves something.
    assert raised == set(AXES)


@pytest.mark.parametrize("seed", range(100, 106))
def test_one_limit_is_settled_as_enumeration_settles_it(seed, load_files):
    study = load_files(random_study(seed, small=True))
    results = every_layout(study)[2]
    for axis in AXES.values() if results.compliant.any() else ():
        goal = axis.goal(int(np.quantile(axis.steps(results)[results.compliant], 0.2)))
        truth = results.cost[meets(results, goal)].min()
        outcome = cheapest(SearchRequest(study, FEW, goal=goal))
        assert outcome.lower_bound <= truth <= (outcome.cost or math.inf)
    assert cheapest(SearchRequest(study, goal=Goal(delta_r_m=1e-4))).status == "impossible"


def test_a_small_space_is_enumerated_and_ends_proved():
    """Its boxes alone leave a gap of 25 %. The optimum is from enumeration."""
    search = Search(explorer.load_study(FAULTS / "weak-bound"))
    list(search.find_cheapest())
    assert (search.state.status, search.state.cost) == ("optimal", 1800)


def test_a_quick_run_goes_on_to_exact_curves(tmp_path):
    study = explorer.load_study(EXAMPLES / "tiny")
    quick = explorer.optimise(study, out=tmp_path / "run", quick=True).to_dict()
    assert (quick["status"], quick["finished"], quick["price_curves"]) == ("optimal", True, {})
    result, results = explorer.optimise(study, out=tmp_path / "run").to_dict(), every_layout(study)[2]
    assert set(result["price_curves"]) == {"delta_r_m", "base_shear_coefficient", "utilisation", "types"}
    for name, points in result["price_curves"].items():
        limits = [round(point["limit"] / AXES[name].step) for point in points]
        assert limits == sorted(set(limits), reverse=True)
        assert points[0]["cost"] == quick["cost"]
        for key in ("cost", "lower_bound"):
            assert [point[key] for point in points] == true_costs(AXES[name], results, limits).tolist()
        check = explorer.check(study, points[-1]["layout"])
        assert check.compliant
        assert check.cost == points[-1]["cost"] <= 1.25 * quick["cost"]
