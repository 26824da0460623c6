"""`[fixed_base]`, from the files to the terminal and the page."""

import pytest

import explorer
from explorer.checking.layout import check_layout
from explorer.cli.main import main
from explorer.document import Chart
from explorer.layouts.files import read_layout
from explorer.study_reader import load_building
from explorer.topics.sections import topic_sections
from tests.study_files import EXAMPLES
from tests.topics.fixed_base.buildings import run_json, write_frame

HEADER = "storey,direction,drift_m,shear_kn,limit,eccentricity\n"
CURVE = [[(0.01, 1000), (0.04, 1200)]]


@pytest.fixture
def with_table(tmp_path):
    def write(text, encoding="utf-8"):
        write_frame(tmp_path, [100], CURVE)
        (tmp_path / "pushover.csv").write_text(text, encoding=encoding)
        return tmp_path

    return write


def test_a_japanese_table_in_other_units_and_any_order(with_table):
    plain = load_building(with_table(HEADER + "1F,,0.01,1000\n1F,,0.04,1200")).fixed_base
    rows = "1f,{0},40,1200,安全限界\n1f,{0},0,0,\n1f,{0},10,1000,損傷限界\n"
    text = "階,方向,層間変位(mm),層せん断力(kN),限界\n" + rows.format("X方向") + rows.format("Y")
    assert load_building(with_table(text, "cp932")).fixed_base == plain


@pytest.mark.parametrize(
    ("rows", "column", "words"),
    [
        ("2F,,0.01,1000", "storey", "no storey"),
        ("1F,x,0.01,1000", "storey", "in y has 0 points"),
        ("1F,x,0.01,1000\n1F,,0.02,1000", "direction", "some have none"),
        ("1F,,0.01,1000\n1F,,0.02,900", "shear_kn", "shear falls"),
        ("1F,,0.01,1000\n1F,,0.01,1100", "drift_m", "already has a point"),
        ("1F,,0,1000", "drift_m", "no drift"),
        ("1F,,0,0,damage\n1F,,0.01,1000", "drift_m", "no drift"),
        ("1F,,10,1000", "drift_m", "too large"),
        ("1F,,0.01,800\n1F,,0.02,900\n1F,,0.03,950", "limit", "no damage limit"),
        ("1F,,0.01,800,safety\n1F,,0.02,900,damage", "limit", "comes before"),
        ("1F,,0.01,800,damage\n1F,,0.02,900,damage", "limit", "second damage limit"),
        ("1F,,0.01,800,,0.1\n1F,,0.02,900,,0.2", "eccentricity", "two eccentricities"),
    ],
)
def test_a_bad_curve_is_refused_by_name(with_table, capsys, rows, column, words):
    code, result = run_json(capsys, "fixed-base", with_table(HEADER + rows))
    assert (code, [(e["column"], words in e["cause"]) for e in result["errors"]]) == (2, [(column, True)])


@pytest.mark.parametrize(
    ("keys", "height", "words"),
    [
        ({"damping_factor": 0.3}, 3, "neither 0.2 nor 0.25"),
        ({"sway_x_kn_m": 1e6}, 3, "one direction only"),
        ({"rocking_damping": 0.1}, 3, "does nothing"),
        ({"sway_x_kn_m": 1e6, "sway_y_kn_m": 1e6, "sway_damping": 0.31}, 3, "limit of 0.3"),
        ({}, 60.1, "over 60 m"),
    ],
)
def test_settings_outside_the_method_are_refused(tmp_path, keys, height, words):
    with pytest.raises(explorer.InputError, match=words):
        load_building(write_frame(tmp_path, [100], CURVE, keys, height=height))


def test_a_drift_given_as_an_angle_gets_a_notice(with_table):
    (notice,) = load_building(with_table(HEADER + "1F,,0.00333,1000,damage")).notices
    assert "not an angle" in notice.en


def test_a_damage_limit_that_is_assumed_gets_a_notice(with_table):
    (notice,) = load_building(with_table(HEADER + "1F,x,0.01,1000,damage\n1F,y,0.01,1000")).notices
    assert "no damage limit is marked for 1F" in notice.en


def test_the_command_needs_no_catalogue_and_says_what_is_unchecked(tmp_path, capsys):
    assert main(["fixed-base", str(write_frame(tmp_path, [100], CURVE))]) == 0
    assert "[unchecked] This follows a draft" in capsys.readouterr().out


def test_a_study_without_curves_is_told_what_to_add(capsys):
    code, result = run_json(capsys, "fixed-base", EXAMPLES / "tiny")
    assert code == 2 and "[fixed_base]" in result["errors"][0]["remedy"]


def test_the_page_gets_the_section_with_or_without_a_layout():
    study = explorer.load_study(EXAMPLES / "hall")
    for sheet, lines in (
        (check_layout(study, read_layout(study, EXAMPLES / "hall/layout.csv")), 6),
        (None, 3),
    ):
        (section,) = (own for own in topic_sections(study, sheet) if own.key == "fixed-base")
        figures = [block.figure("ja") for block in section.blocks if isinstance(block, Chart)]
        # Only y has a response point to mark.
        assert [len(figure.data) for figure in figures] == [lines, 4, 5]
    keys = {section.key for section in topic_sections(explorer.load_study(EXAMPLES / "tiny"), None)}
    assert not keys & {"fixed-base", "ceilings"}
