"""`[[ceilings]]`, from the study file to `ceiling`, `check` and `run`."""

from math import ceil, pi, sqrt
from pathlib import Path

import pytest

import explorer
from explorer.cli.main import main
from explorer.search.request import SearchRequest, cheapest
from explorer.topics.sections import topic_sections
from tests.study_files import EXAMPLES, StudyFiles
from tests.topics.fixed_base.buildings import G, run_json, write_building, write_frame

BASELINE = EXAMPLES / "tiny/baseline.csv"
# The braces are 1.5 m long, so a pair carries 3 × 4.361 × 0.9/1.5³ kN.
PAIR_KN = 3.4888
WEIGHT_KN = 15 * 400 * G / 1000
HALL = {"name": "Hall", "storey": "1F", "area_m2": 400, "height_m": 7, "mass_kg_m2": 15}
HALL |= {"hanging_length_m": 1.2, "brace": "40x20x1.6", "brace_run_m": 0.9}
PROVIDED = {"brace_pairs": 9, "hangers_per_m2": 1, "gap_m": 0.06}
CALCULATED = {"method": "coefficient", "span_m": 12}


def hall(**keys):
    return {key: value for key, value in (HALL | keys).items() if value is not None}


@pytest.fixture
def fixed(tmp_path, capsys):
    """The command on one storey with a period of π/10 s, and no isolators."""

    def run(**keys):
        write_building(tmp_path, [100], [40_000], 8.0, site={"zone_factor": 0.9}, ceilings=[hall(**keys)])
        return run_json(capsys, "ceiling", tmp_path)

    return run


@pytest.fixture
def isolated(tmp_path):
    """The tiny study with this ceiling in its top storey."""

    def write(site=(), top=(), **keys):
        files = StudyFiles.read(EXAMPLES / "tiny")
        files.settings["ceilings"] = [hall(storey=files.storeys[-1]["name"], **PROVIDED | keys)]
        files.settings["site"].update(site)
        files.settings.update(top)
        return files.write(tmp_path / "study")

    return write


def test_the_specification_route_step_by_step(fixed):
    code, result = fixed()
    (ceiling,) = result["ceilings"]
    own = ceiling["fixed"]["specification"]
    assert (own["k"], own["horizontal_kn"]) == pytest.approx((2.2 / 1.5, 2.2 / 1.5 * WEIGHT_KN))
    assert own["brace_pairs"] == ceil(2.2 / 1.5 * WEIGHT_KN / PAIR_KN) == 25
    assert ceiling["isolated"]["specification"]["brace_pairs"] == ceil(0.5 * WEIGHT_KN / PAIR_KN) == 9
    assert (code, result["building"], ceiling["brace_pairs_saved"]) == (0, "fixed", 16)
    assert "brace pairs each way ≥ 25" in result["verdict"] and len(result["conditions"]) == 3


def test_a_stocky_brace_of_another_section_takes_gamma_and_says_so(fixed):
    # I = 40,000 mm⁴ and A = 100 mm², so i = 20 mm and λ = 65.
    section = {"brace": None, "brace_inertia_mm4": 40_000, "brace_area_mm2": 100, "brace_length_m": 1.3}
    result = fixed(area_m2=4000, hanging_length_m=1.0, **section)[1]
    gamma = 18 / 16.25 * (1.5 + 1 / 6) / 0.9
    pairs = 2.2 / 1.5 * 10 * WEIGHT_KN / (3 * 40_000 / 1080 * 0.9) * gamma * 1.3**3
    assert result["ceilings"][0]["fixed"]["specification"]["brace_pairs"] == ceil(pairs)
    assert "[unchecked]" in result["notes"][0] and "[unchecked]" not in str(fixed()[1]["notes"])


def test_the_seismic_coefficient_method_step_by_step(fixed):
    code, result = fixed(method="coefficient", span_m=18, hanging_length_m=4, damage_strength_kn=120)
    own, force = result["ceilings"][0]["fixed"]["coefficient"], 2.2 / 1.5 * 0.9 * WEIGHT_KN
    assert (own["horizontal_kn"], own["vertical_kn"], own["gap_m"]) == pytest.approx(
        (force, WEIGHT_KN, 0.0675)
    )
    assert own["checks"]["allowable_kn"]["utilisation"] == pytest.approx(force / 80)
    assert own["checks"]["vertical_allowable_kn"]["limit"] == pytest.approx(2 * WEIGHT_KN)
    assert (code, result["ceilings"][0]["isolated"]["coefficient"]["k"]) == (0, 0.5)


def test_the_spectrum_methods_step_by_step(fixed):
    ceiling = fixed(method="response_spectrum", span_m=12, period_s=0.3)[1]["ceilings"][0]
    # In resonance with the only mode. The drift is p·Sa·Z·Gs·m/k over 8 m.
    drift = 0.8 * 1.6 * 0.9 * 1.5 * 100 / 40_000 / 8
    for method, k in (
        ("response_spectrum", 6 * 1.6 * 1.5 * 0.9 / G),
        ("simplified_spectrum", 2.2 / 1.5 * 0.9),
    ):
        gap = 1.5 * (0.3 / (2 * pi)) ** 2 * k * G + 1.5 * 1.2 * drift
        assert (ceiling["fixed"][method]["k"], ceiling["fixed"][method]["gap_m"]) == pytest.approx((k, gap))
    assert list(ceiling["isolated"]) == ["specification", "coefficient"]


@pytest.mark.parametrize("storeys", [2, 3])
def test_fewer_than_three_modes_are_remarked_on(storeys, tmp_path, capsys):
    write_building(tmp_path, [100] * storeys, [1e5] * storeys, 8.0, ceilings=[hall(period_s=0.3)])
    notes = run_json(capsys, "ceiling", tmp_path)[1]["notes"]
    assert any("three modes or more" in note for note in notes) == (storeys < 3)


def test_a_ceiling_hangs_from_the_floor_above_its_storey(tmp_path, capsys):
    write_building(tmp_path, [100] * 2, [1e4] * 2, 8.0, site={"soil_class": 3}, ceilings=[hall(period_s=1.0)])
    # Two equal storeys: ω² = 100·(3 ∓ √5)/2, and βU of the first floor is (5 ± √5)/10.
    second = 2 * pi / sqrt(50 * (3 + sqrt(5)))
    modal = 6 * (5 + sqrt(5)) / 10 * 2.4, 6 * (second + 0.1) ** 3 * (5 - sqrt(5)) / 10 * 2.4
    own = run_json(capsys, "ceiling", tmp_path)[1]["ceilings"][0]["fixed"]["response_spectrum"]
    assert own["k"] == pytest.approx(sqrt(modal[0] ** 2 + modal[1] ** 2) / G)


def test_a_spectrum_method_outside_its_premises_is_refused(tmp_path, capsys):
    ceilings = [hall(method="response_spectrum", span_m=12, period_s=0.3)]
    write_frame(tmp_path, [100], [[(0.004, 100), (0.04, 900)]], ceilings=ceilings)
    assert "exceeds its damage limit" in run_json(capsys, "ceiling", tmp_path)[1]["errors"][0]["cause"]
    # A light penthouse tuned to the storey below.
    write_building(tmp_path, [1000, 1], [1e5, 1e2], ceilings=ceilings)
    assert "nearly the same period" in run_json(capsys, "ceiling", tmp_path)[1]["errors"][0]["cause"]


def test_the_floor_can_be_given_where_the_storeys_do_not_count_it(fixed):
    assert fixed(floor_number=1, floor_count=5)[1]["ceilings"][0]["fixed"]["specification"]["k"] == 0.5


@pytest.mark.parametrize(
    ("keys", "key", "passing", "failing"),
    [
        ({"brace_pairs": 20}, "mass_kg_m2", 20, 20.1),
        ({"brace_pairs": 99}, "hanging_length_m", 3, 3.01),
        ({}, "hangers_per_m2", 1, 0.99),
        ({"mass_kg_m2": 6}, "hangers_per_m2", 0.5, 0.49),
        ({}, "brace_pairs", 9, 8),
        ({}, "gap_m", 0.06, 0.059),
        (CALCULATED, "brace_pairs", 9, 8),
        (CALCULATED, "allowable_kn", 29.5, 29.4),
        (CALCULATED | {"span_m": 15.1}, "vertical_allowable_kn", 117.7, 117.6),
        (CALCULATED | {"hanging_length_m": 5, "allowable_kn": 30}, "gap_m", 0.075, 0.074),
        ({"method": "simplified_spectrum", "span_m": 12, "period_s": 0.3}, "brace_pairs", 9, 8),
    ],
)
def test_each_limit_decides_the_studys_verdict(isolated, capsys, keys, key, passing, failing):
    for value in (passing, failing):
        folder = isolated(**keys | {key: value})
        result = explorer.check(folder, BASELINE)
        assert result.compliant == result.criteria["ceiling"]["passed"] == (value == passing)
        assert run_json(capsys, "ceiling", folder)[0] == (value == failing)
    assert result.criteria["ceiling"]["where"] == f"Hall: {key}"


def test_passing_ceilings_change_nothing_else(isolated):
    before, after = (explorer.check(study, BASELINE).to_dict() for study in (EXAMPLES / "tiny", isolated()))
    assert after["criteria"].pop("ceiling")["utilisation"] == 0
    assert "ceilings" in before.pop("not_checked") and "ceilings" not in after.pop("not_checked")
    assert before == after


def test_what_is_not_given_is_listed_as_not_checked(isolated):
    result = explorer.check(isolated(brace_pairs=None, gap_m=None), BASELINE).to_dict()
    assert "brace_pairs, gap_m of the ceiling Hall" in result["not_checked"]
    assert "Hall: brace pairs each way ≥ 9; Hall: gap to walls ≥ 0.060 m" in result["notices"][-1]


def test_no_layout_is_found_under_a_failing_ceiling(isolated):
    outcome = cheapest(SearchRequest(explorer.load_study(isolated(brace_pairs=8))))
    assert (outcome.status, outcome.blocking) == ("impossible", ("ceiling",))


def test_isolation_gives_no_relief_outside_notification_2009(isolated, capsys):
    code, result = run_json(capsys, "ceiling", isolated(site={"liquefiable": True}))
    assert (code, result["ceilings"][0]["brace_pairs_saved"]) == (1, 0)


def test_the_prescriptive_route_checks_ceilings_with_the_fixed_k(tmp_path):
    files = StudyFiles.read(EXAMPLES / "cottage")
    files.settings["ceilings"] = [hall(storey=files.storeys[-1]["name"], **PROVIDED)]
    study = explorer.load_study(files.write(tmp_path))
    utilisation = explorer.check(study, explorer.sample(study, 1)).criteria["ceiling"]["utilisation"]
    assert utilisation == pytest.approx(ceil(2.2 * 0.75 * WEIGHT_KN / PAIR_KN) / 9)


def test_a_ceiling_cannot_have_a_margin(isolated):
    with pytest.raises(explorer.InputError, match="cannot have a margin"):
        explorer.load_study(isolated(top={"limits": {"margin": {"ceiling": 0.8}}}))


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"storey": "9F"}, "storey"),
        ({"gap_m": 0}, "gap_m"),
        ({"gap_m": 60}, "gap_m"),
        ({"hanging_length_m": 1200}, "hanging_length_m"),
        ({"high_area_m2": 500}, "high_area_m2"),
        ({"high_area_m2": 300, "height_m": 6}, "high_area_m2"),
        ({"brace": None, "brace_run_m": None}, "brace"),
        ({"brace": "50x20x1.6"}, "brace"),
        ({"brace_inertia_mm4": 900, "brace_area_mm2": 70}, "brace"),
        ({"brace": None, "brace_inertia_mm4": 900}, "brace_inertia_mm4"),
        ({"brace_run_m": None}, "brace_run_m"),
        ({"brace_length_m": 0.9}, "brace_length_m"),
        ({"brace_length_m": 1.4}, "brace_length_m"),
        (CALCULATED | {"brace_length_m": 4.9, "hanging_length_m": 5}, "brace_length_m"),
        ({"method": "coefficient"}, "span_m"),
        ({"method": "simplified_spectrum", "span_m": 12}, "period_s"),
        ({"allowable_kn": 50, "damage_strength_kn": 75}, "damage_strength_kn"),
        ({"floor_number": 2}, "floor_number"),
        ({"floor_number": 3, "floor_count": 2}, "floor_number"),
    ],
)
def test_bad_input_is_refused_at_its_key(fixed, keys, key):
    code, result = fixed(**keys)
    assert (code, [error["column"] for error in result["errors"]]) == (2, [f"ceilings[1].{key}"])


def test_a_brace_that_cannot_reach_the_slab_is_refused(capsys):
    code, result = run_json(capsys, "ceiling", Path(__file__).parents[2] / "faults/short-brace")
    (error,) = result["errors"]
    assert (code, error["column"]) == (2, "ceilings[1].brace_length_m")
    # √(1² + (2.8 − 0.15)²) = 2.832.
    assert "cannot reach the slab 2.8 m above" in error["cause"] and "at least 2.84 m" in error["remedy"]


def test_a_ceiling_that_is_not_specified_needs_no_braces(fixed):
    code, result = fixed(high_area_m2=200, brace=None, brace_run_m=None, mass_kg_m2=40)
    assert (code, result["ceilings"][0]["specified"], result["checklist"]) == (0, False, [])


def test_the_example_in_the_terminal_and_on_the_page(capsys):
    assert main(["ceiling", str(EXAMPLES / "hall")]) == 0
    assert "With isolation, the ceilings comply." in capsys.readouterr().out
    assert "ceilings" in [own.key for own in topic_sections(explorer.load_study(EXAMPLES / "hall"), None)]
