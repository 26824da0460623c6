"""`menshin run` as a user meets it. Tiny's optimum of 15,346 comes from enumerating its 470,596 layouts."""

import contextlib
import io
import json
import subprocess
import sys

import pandas as pd
import pytest

import explorer
from explorer.cli.main import main
from explorer.layouts.frames import explored_layouts
from explorer.runs.folder import locked
from tests.evaluation.pavilion import pavilion
from tests.runs.short_run import short_run
from tests.search.truth import optimum
from tests.study_files import EXAMPLES, StudyFiles, write_table

TINY = EXAMPLES / "tiny"
BASELINE = ["--baseline", str(TINY / "baseline.csv")]


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tiny")
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main(["run", str(TINY), "--out", str(folder), "--json", *BASELINE]) == 0
    return folder, json.loads(out.getvalue())


def test_tiny_ends_optimal(tiny):
    folder, result = tiny
    assert optimum(explorer.load_study(TINY)) == 15346
    assert (result["status"], result["cost"], result["lower_bound"]) == ("optimal", 15346, 15346)
    assert "meets this study's criteria for less than 15,346" in result["bound"]
    assert result == json.loads((folder / "result.json").read_text())
    assert (folder / "dashboard.html").stat().st_size > 1e6


def test_the_folder_stands_alone(tiny):
    folder, result = tiny
    study = explorer.load_study(folder / "inputs")
    assert explorer.check(study, folder / "best.csv").cost == result["cost"]
    assert len(result["shortlist"]) >= 4
    for entry in result["shortlist"]:
        check = explorer.check(study, folder / entry["file"])
        assert (check.compliant, check.cost) == (True, entry["cost"])
    explored = pd.read_parquet(folder / "layouts.parquet")
    again = explorer.evaluate(study, explored_layouts(study, explored))
    pd.testing.assert_frame_equal(again, explored[again.columns], check_categorical=False)


def test_the_saving_and_the_changes_lead_from_the_baseline_to_the_best(tiny):
    _, result = tiny
    baseline = result["baseline"]
    assert baseline["saving"] == 16316 - 15346
    layout = {position: device for position, device, _ in baseline["layout"]}
    layout |= {change["position"]: change["to"] for change in baseline["changes"]}
    assert layout == {position: device for position, device, _ in result["layout"]}


def test_a_finished_folder_reports_its_result(tiny, capsys):
    folder, result = tiny
    assert main(["run", str(TINY), "--out", str(folder), *BASELINE]) == 0
    assert "Optimal: the cheapest compliant layout costs 15,346" in capsys.readouterr().out
    run = explorer.optimise(TINY, out=folder, baseline=TINY / "baseline.csv")
    assert run.to_dict() == result
    assert run.best.compliant
    assert run.front["cost"].tolist() == pd.read_csv(folder / "front.csv")["cost"].tolist()
    assert run.front["cost"].iloc[0] == run.cost
    assert run.figures()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [([str(EXAMPLES / "house")], "other inputs"), ([str(TINY), "--seed", "1", *BASELINE], "another seed")],
)
def test_a_folder_of_other_work_is_refused(arguments, cause, tiny, capsys):
    folder, result = tiny
    assert main(["run", *arguments, "--out", str(folder), "--json"]) == 2
    assert cause in json.loads(capsys.readouterr().out)["errors"][0]["cause"]
    assert result == json.loads((folder / "result.json").read_text())


def test_a_folder_of_other_files_or_in_use_is_refused(tmp_path):
    with locked(tmp_path), pytest.raises(explorer.InputError, match="Another command"):
        explorer.optimise(TINY, out=tmp_path)
    (tmp_path / "best.csv").write_text("mine")
    with pytest.raises(explorer.InputError, match="other files"):
        explorer.optimise(TINY, out=tmp_path)
    assert (tmp_path / "best.csv").read_text() == "mine"


@pytest.mark.parametrize("option", [["--time-limit", "0"], ["--time-limit", "nan"], ["--seed", "-1"]])
def test_a_bad_option_exits_2(option, tmp_path):
    assert main(["run", str(TINY), "--out", str(tmp_path / "run"), *option]) == 2
    assert not (tmp_path / "run").exists()


def test_an_edited_study_gets_a_new_default_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = pavilion()
    for price in (100, 101):
        files.devices[0]["price"] = price
        assert short_run(files.write(tmp_path / "study"), None)["cost"] == 4 * price
    assert len(list(tmp_path.glob("runs/pavilion-*/result.json"))) == 2


def test_the_cheapest_plan_wins_with_its_extra_cost(tmp_path):
    """Four bearings carry 15.75 m² each, which is too much. Five and six will do, and five costs more."""
    files = pavilion()
    files.settings["building"]["footprint_m2"] = 63.0
    files.devices[0] |= {"qd_kn": 40.0, "k2_kn_m": 160.0}
    study = tmp_path / "study"
    study.mkdir()
    files.settings["plans"] = []
    for name, points, extra in (("five", [(4, 4)], 150), ("six", [(4, 0), (4, 8)], 20)):
        rows = files.supports + [{"name": f"M{y}", "x_m": x, "y_m": y} for x, y in points]
        write_table(study / f"{name}.csv", [row | {"load_kn": 4200 / len(rows)} for row in rows])
        files.settings["plans"].append({"name": name, "supports": f"{name}.csv", "extra_cost": extra})
    result = short_run(files.write(study), tmp_path / "run")
    assert (result["status"], result["plan"], result["cost"]) == ("optimal", "six", 620)
    assert result["cost"] == optimum(explorer.load_study(study))
    assert [plan["cost"] for plan in result["plans"]] == [None, 650, 620]
    assert explorer.check(study, tmp_path / "run" / "best.csv").cost == 620


def test_a_margin_is_held_and_leaves_the_legal_utilisations_alone(tmp_path):
    files = StudyFiles.read(TINY)
    files.settings["limits"]["margin"] = {"displacement": 0.8, "long_term_pressure": 0.9}
    study = files.write(tmp_path / "study")
    result = short_run(study, tmp_path / "run")
    held, legal = (explorer.check(each, result["layout"]).criteria for each in (study, TINY))
    assert result["lower_bound"] <= optimum(explorer.load_study(study)) <= result["cost"]
    assert result["cost"] > 15346
    assert held["displacement"] == legal["displacement"]
    assert held["displacement"]["utilisation"] <= 0.8


@pytest.mark.parametrize("command", [["--help"], ["check", str(TINY), str(TINY / "baseline.csv")]])
def test_help_and_check_import_nothing_heavy(command):
    script = (
        "import sys; from explorer.cli.main import main; code = main(sys.argv[1:]);"
        "heavy = {'dask', 'distributed', 'optuna', 'plotly', 'pandas'} & set(sys.modules);"
        "sys.exit(str(heavy) if heavy else code)"
    )
    ended = subprocess.run([sys.executable, "-c", script, *command], capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr


def test_a_criterion_that_no_layout_moves_does_not_bind(tmp_path):
    files = pavilion()
    # Just under the 15 m² that each of its bearings may carry.
    files.settings["building"]["footprint_m2"] = 14.9 * len(files.supports)
    result = short_run(files.write(tmp_path / "study"), tmp_path / "run")
    criteria = explorer.check(tmp_path / "study", result["layout"]).criteria
    assert criteria["area_per_bearing"]["utilisation"] == pytest.approx(14.9 / 15)
    assert "area_per_bearing" not in result["binding"]
