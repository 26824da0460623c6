"""Strength as a polyline and friction by pressure: in the evaluator, the sheet and the search."""

import pytest

import explorer
from explorer.checking.layout import check_layout
from explorer.dynamics.isolators import isolators_of
from explorer.export.springs import spring_rows
from explorer.export.subject import Subject
from explorer.layouts.files import layout_from_rows
from explorer.layouts.space import Space
from explorer.study.model import Option
from explorer.text import both
from tests import scalar
from tests.dashboards.report.calculator import recompute
from tests.dashboards.report.test_steps import printed_sheet
from tests.dynamics.buildings import CORNERS, LAYOUTS, MIDDLES, building
from tests.evaluation.compare import as_frame, assert_same_row
from tests.evaluation.test_compiled import assert_same_bits
from tests.maker_devices import SLIDER, with_device, with_tables
from tests.random_studies import random_layouts
from tests.search.test_bound import prove
from tests.search.truth import optimum


@pytest.mark.parametrize("seed", range(12))
def test_the_scalar_implementation_and_the_kernels_agree(seed, tmp_path, monkeypatch):
    files = with_tables(seed)
    study, reference = explorer.load_study(files.write(tmp_path)), scalar.Study(tmp_path)
    layouts = random_layouts(files, 20, seed)
    for row, layout in zip(
        explorer.evaluate(study, as_frame(layouts)).to_dict("records"), layouts, strict=True
    ):
        assert_same_row(row, scalar.check(reference, layout), reference.waive)
    assert_same_bits(study, monkeypatch)


def test_the_bound_holds_against_enumeration(load_files):
    studies = (load_files(with_tables(seed, small=True)) for seed in range(12))
    assert {"optimal", "impossible"} <= {prove(study, optimum(study)).status for study in studies}


def test_the_bound_holds_where_a_heavier_building_has_less_friction(load_files):
    statuses = set()
    for seed in range(5, 9):
        files = with_tables(seed, small=True)
        files.settings.setdefault("limits", {})["weight_tolerance"] = 0.1
        study = load_files(files)
        statuses.add(prove(study, optimum(study)).status)
    assert "optimal" in statuses


@pytest.mark.parametrize("seed", range(2))
def test_the_sheet_s_steps_can_be_worked_again(seed, load_files):
    files = with_tables(seed)
    _, printed = printed_sheet(load_files(files), random_layouts(files, 1, seed)[0])
    assert any("Fc1" in step[1] for table in printed.steps for step in table)
    assert recompute(printed)


def pressed():
    """The corners press X at 10 MPa, and the middles at 20."""
    points = [{"id": "X", "pressure_mpa": at, "friction": value} for at, value in ((5, 0.12), (15, 0.08))]
    return with_device(SLIDER | {"k1_kn_m": None}, friction=points)


def test_a_pressure_outside_the_table_is_warned_of_and_never_searched(load_files):
    files = pressed()
    files.supports[1]["max_count"] = 2
    study = load_files(files)
    found = explorer.check(study, [(name, "X", 1) for name in CORNERS + MIDDLES]).to_dict()
    assert found["response"][0]["qh_kn"] == pytest.approx(4 * 2000 * 0.1 + 2 * 4000 * 0.08)
    assert any("outside that at A2 (20), B2 (20)" in warning for warning in found["warnings"])
    assert any("pressure on X would be outside" in notice for notice in found["notices"])
    offered = [
        [own for own in options if own and own.device == "X"]
        for options in Space(study, study.plan()).options
    ]
    assert offered[:2] + offered[4:5] == [[Option("X")], [Option("X", 2)], []]


def test_springs_and_time_histories_take_each_pad_s_own_friction(load_files):
    study, rows = load_files(pressed()), [(name, "X", 1) for name in CORNERS + MIDDLES]
    sheet = check_layout(study, layout_from_rows(study, rows))
    expected = dict.fromkeys(CORNERS, 2000 * 0.1) | dict.fromkeys(MIDDLES, 4000 * 0.08)
    springs = spring_rows(Subject(sheet, both("made here"), "layout", ()))
    assert {row["position"]: row["qd_kn"] for row in springs} == pytest.approx(expected)
    assert isolators_of(sheet.batch.layer.tables, 0, 0, 0.3).rigid_qd == pytest.approx(sum(expected.values()))


def test_a_support_that_no_table_covers_is_named(load_files):
    files = pressed()
    files.supports[1]["allowed"] = "X"
    with pytest.raises(explorer.InputError, match="A2"):
        explorer.sample(load_files(files), 1)


def test_each_device_s_shear_is_that_of_one_unit(load_files):
    layout = [*LAYOUTS["lead rubber"], ("X", "OD", 2)]
    found = explorer.check(load_files(building()), layout).to_dict()
    (x, y), shears = found["response"], {own["device"]: own for own in found["device_shear"]}
    assert shears["LR"]["shear_kn"] == pytest.approx(180 + 800 * y["delta_r_m"])
    assert shears["NR"]["shear_stress_mpa"] == pytest.approx(800 * y["delta_r_m"] / 400)
    assert shears["OD"]["shear_kn"] == pytest.approx(1200 * 0.32 + 90 * (x["vr_m_s"] - 0.32))
    assert 4 * shears["LR"]["factored_shear_kn"] + 2 * shears["NR"]["factored_shear_kn"] == pytest.approx(
        y["qiso_kn"]
    )
