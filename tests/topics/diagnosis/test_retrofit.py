import json
import shutil

import pytest

import explorer
from explorer.cli.main import main
from tests.dashboards.report.calculator import recompute
from tests.dashboards.report.test_steps import printed_sheet
from tests.study_files import EXAMPLES, write_table

RETROFIT = EXAMPLES / "retrofit"
LAYOUT = RETROFIT / "layout.csv"


def with_shears(folder, in_x, in_y):
    shutil.copytree(RETROFIT, folder, dirs_exist_ok=True)
    pairs = enumerate(zip(in_x, in_y, strict=True), 1)
    table = [{"storey": f"{n}F", "allowable_x_kn": x, "allowable_y_kn": y} for n, (x, y) in pairs]
    write_table(folder / "allowable.csv", table[::-1])
    return folder


def test_the_example_goes_from_a_failing_diagnosis_to_a_compliant_layout(capsys):
    assert main(["diagnose", str(RETROFIT), "--json"]) == 1
    result = json.loads(capsys.readouterr().out)
    assert result["risk"] == "high"
    assert any("[unchecked]" in note for note in result["notes"])
    # Qu·F/W = 7400 × 0.8/30750, with a deterioration of 0.95.
    assert result["storeys"][0]["is"] == pytest.approx(0.95 * 7400 * 0.8 / 30750)
    sheet, printed = printed_sheet(explorer.load_study(RETROFIT), LAYOUT)
    assert sheet.compliant and "storey_strength" in sheet.rows
    assert "High risk of collapse" in printed.text and "within its short-term allowable" in printed.text
    assert recompute(printed)


@pytest.mark.parametrize(("factor", "passes"), [(1.0, True), (0.999, False)])
def test_storey_strength_on_both_sides(factor, passes, tmp_path):
    in_x, in_y = (case["qi_kn"] for case in explorer.check(RETROFIT, LAYOUT).response)
    in_x, in_y = [1.01 * shear for shear in in_x], [*(1.01 * q for q in in_y[:3]), factor * in_y[3]]
    checked = explorer.check(with_shears(tmp_path, in_x, in_y), LAYOUT)
    assert (checked.compliant, checked.criteria["storey_strength"]["where"]) == (passes, "4F, y")


@pytest.mark.parametrize(
    ("shears", "cause"), [([7400, 3000, 3000, 3000], "never Qu"), ([3000] * 3, "no row for 4F")]
)
def test_bad_allowable_shears_are_refused(shears, cause, tmp_path):
    with pytest.raises(explorer.InputError, match=cause):
        explorer.load_study(with_shears(tmp_path, shears, shears))


def test_a_diagnosis_needs_no_catalogue(capsys):
    assert main(["diagnose", str(EXAMPLES / "farmhouse")]) == 1
    assert "Timber storeys" in capsys.readouterr().out


def test_a_study_with_no_survey_is_told_what_to_add(capsys):
    assert main(["diagnose", str(EXAMPLES / "tiny")]) == 2
    assert "[diagnosis]" in capsys.readouterr().err
