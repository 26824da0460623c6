"""The bound under each rule that a study can add, against full enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest

from explorer.search.bound.relaxation import Relaxation
from explorer.search.problem import Goal, Problem
from explorer.search.remedies.changes import changes
from explorer.search.remedies.reasons import remedies
from explorer.search.request import in_this_process
from explorer.study.wishes import obstacle, with_wish
from tests.evaluation.pavilion import pavilion
from tests.random_studies import random_study
from tests.search import odd_studies
from tests.search.test_bound import PROOF_ALONE, assert_rows_hold, prove
from tests.search.truth import every_layout, optimum
from tests.study.test_wishes import nine_columns

SHORT_PROOF = replace(PROOF_ALONE, nodes=24)


@pytest.mark.parametrize(("key", "value"), [("weight_tolerance", 0.08), ("min_torsion_ratio", 1.15)])
def test_no_false_claim_under_a_criterion(key, value, load_files):
    dearer = proved = 0
    for seed in range(24):
        study = load_files(random_study(seed, small=True))
        if Problem(study, 0).space.size <= 3000 and (free := optimum(study)) < math.inf:
            wished = with_wish(study, key, value)
            truth = optimum(wished)
            dearer += truth > free
            proved += prove(wished, truth, budget=SHORT_PROOF).status in ("optimal", "impossible")
            if dearer and proved:
                return
    pytest.fail("No study was made dearer, or none was settled.")


@pytest.mark.parametrize("key", ["symmetric", "perimeter_kinds"])
def test_no_false_claim_under_a_rule_for_positions(key, load_files):
    files = nine_columns()
    files.supports[4]["allowed"] = "SL"
    study = load_files(files)
    assert not obstacle(study, key)
    wished = with_wish(study, key)
    # The truth is sifted from the whole space: position 4 is the centre, and pick 0 is rubber.
    _, picks, results = every_layout(study)
    grid = picks.reshape(-1, 3, 3)
    mirrored = ((grid == grid[:, ::-1]) & (grid == grid[:, :, ::-1])).all(axis=(1, 2))
    kept = mirrored if key == "symmetric" else (np.delete(picks, 4, axis=1) == 0).all(axis=1)
    truth = results.cost[results.compliant & kept].min()
    assert results.cost[results.compliant].min() < truth == optimum(wished)
    prove(wished, truth)


@pytest.mark.parametrize(
    "files", [odd_studies.strange_devices, odd_studies.curves_under_bounds, odd_studies.prescriptive]
)
def test_a_layout_at_the_limits_meets_the_rows(files, load_files):
    tried = 0
    for seed in range(100, 104):
        study, random = with_wish(load_files(files(seed)), "weight_tolerance"), np.random.default_rng(seed)
        problem = Problem(with_wish(study, "min_torsion_ratio", 1e-3), 0)
        picks = problem.space.uniform(1500, random)
        for one in picks[problem.evaluate(picks).compliant][:3, None]:
            response = problem.evaluators[0].response(problem.space.codes(one))
            own = min(response.at_weight(factor).twist.ratio.min() for factor in (0.95, 1, 1.05))
            assert_rows_hold(Problem(with_wish(study, "min_torsion_ratio", own), 0), one, random)
            tried += 1
    assert tried


def test_a_goal_limits_the_response_as_written_alone(load_files):
    problem = Problem(with_wish(load_files(pavilion()), "weight_tolerance"), 0)
    free, capped = Relaxation(problem, False), Relaxation(problem, False, Goal(delta_r_m=0.1))
    assert [case.assumptions.weight for case in capped.cases] == [0.95, 1.05, 1.0]
    box = capped.within_goal(free.widest)
    assert box.cases[:2] == free.widest.cases
    assert box.cases[2].delta_r.high == 0.1


def test_soil_layers_are_offered_only_for_the_simplified_gs(load_files):
    files = pavilion()
    assert "soil_layers" not in {change.key for change in changes(load_files(files), [])}
    del files.settings["site"]["gs"]
    files.settings["site"]["soil_class"] = 2
    (change,) = (own for own in changes(load_files(files), []) if own.key == "soil_layers")
    assert (change.steps[0], change.steps[-1]) == (2.0, 1.23)


def test_soil_layers_are_suggested_where_a_lower_gs_is_enough(load_files):
    # The pavilion passes with Gs = 1.35, and class 2 has 2.025.
    files = pavilion()
    del files.settings["site"]["gs"]
    files.settings["site"]["soil_class"] = 2
    files.slots = []
    study = load_files(files)
    assert optimum(study) == math.inf
    found = remedies(study, ["displacement"], in_this_process)
    (remedy,) = (own for own in found if own.change == "soil_layers")
    assert 1.35 <= remedy.sheet.study.site.gs < 2.025
