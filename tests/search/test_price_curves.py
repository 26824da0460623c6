"""The price curves against full enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest

import explorer
from explorer.search.axes import AXES
from explorer.search.driver import CHEAPEST_ALONE, Search
from explorer.search.problem import Goal, meets
from explorer.search.question import QUICK, Effort, cheapest
from explorer.search.steering import Steering
from explorer.search.tasks import perform
from tests.random_studies import random_study
from tests.search import odd_studies
from tests.search.truth import every_layout
from tests.study_files import EXAMPLES

FAULTS = EXAMPLES.parent / "tests" / "faults"
# Nothing is enumerated, so every bound is the boxes' own.
BY_BOXES = Effort(nodes=10, refinements=2, rungs=2, trials=1, rounds=2, enumerated=1, persists=False)


def searched(study, effort):
    search = Search(study, effort=effort)
    search.steering = Steering(0, None)
    search.open()
    for _ in search.rounds(lambda tasks: (perform(search.workshop, task) for task in tasks)):
        pass
    return search


def true_costs(axis, results, limits):
    values, cost = axis.values(results)[results.compliant], results.cost[results.compliant]
    return np.array([cost[values <= axis.limit(limit) * (1 + 1e-9)].min(initial=np.inf) for limit in limits])


def test_no_point_of_a_bound_lies_above_the_true_curve(load_files):
    raised = set()
    for files in [*(random_study(seed, small=True) for seed in range(8)), odd_studies.prescriptive(0)]:
        study = load_files(files)
        results = every_layout(study)[2]
        if not results.compliant.any() or not (search := searched(study, BY_BOXES)).state.best:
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
        outcome = cheapest(
            study, effort=replace(QUICK, nodes=12, refinements=1, enumerated=1, persists=False), goal=goal
        )
        assert outcome.lower_bound <= truth <= (outcome.cost or math.inf)
    assert cheapest(study, goal=Goal(delta_r_m=1e-4)).status == "impossible"


def test_a_small_space_is_enumerated_and_ends_proved():
    """Its boxes alone leave a gap of 25 %. The optimum is from enumeration."""
    search = searched(explorer.load_study(FAULTS / "weak-bound"), CHEAPEST_ALONE)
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
