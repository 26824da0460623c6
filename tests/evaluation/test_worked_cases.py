"""The cases in tests/cases come from another program. Each must match by every route."""

import json
from functools import cache
from pathlib import Path

import pytest

import explorer
from explorer.cli.main import main
from tests import scalar
from tests.evaluation.compare import as_frame, assert_same_result, assert_same_row
from tests.study_files import EXAMPLES, write_layout

NAMES = ["annex", "apartment", "hospital", "house", "office", "slender", "tiny", "tower"]
FOLDER = Path(__file__).parent.parent / "cases"
CASES = {name: json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8")) for name in NAMES}
each_case = pytest.mark.parametrize(
    ("name", "case"),
    [pytest.param(name, case, id=f"{name}-{i}") for name in NAMES for i, case in enumerate(CASES[name])],
)


def folder_of(name):
    """Office's cases were worked on inputs of their own, whose axial forces resist half of their moment."""
    return FOLDER / name if name == "office" else EXAMPLES / name


@cache
def example(name):
    return explorer.load_study(folder_of(name))


def refuse_constant(word):
    raise AssertionError(f"{word} is not strict JSON")


@each_case
def test_scalar(name, case):
    assert_same_result(scalar.check(scalar.Study(folder_of(name)), case["layout"]), case)


@each_case
def test_check(name, case):
    assert_same_result(explorer.check(example(name), case["layout"]).to_dict(), case)


@each_case
def test_check_command(name, case, tmp_path, capsys):
    layout = write_layout(tmp_path / "layout.csv", case["layout"])
    code = main(["check", str(folder_of(name)), str(layout), "--json"])
    assert_same_result(json.loads(capsys.readouterr().out, parse_constant=refuse_constant), case)
    assert code == (0 if case["compliant"] else 1)


@pytest.mark.parametrize("name", NAMES)
def test_evaluate(name):
    results = explorer.evaluate(example(name), as_frame(case["layout"] for case in CASES[name]))
    waived = scalar.Study(folder_of(name)).waive
    for row, case in zip(results.to_dict("records"), CASES[name], strict=True):
        assert_same_row(row, case, waived)
