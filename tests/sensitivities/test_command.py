"""`menshin sensitivity` and `explorer.sensitivity`: ranges, folders, files and pages."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import explorer
from dashboards.page import contents
from dashboards.page.sensitivity import stored_sections
from explorer.cli.main import main
from explorer.document import Chart
from explorer.runs import sensitivity as sensitivity_study
from explorer.runs.search.job import Request, run_study
from explorer.search import request
from explorer.sensitivities import bench, influence, words
from explorer.sensitivities.axes import axes_of, axis
from explorer.sensitivities.inputs import inputs_of
from explorer.study.shortlist import shortlisted
from explorer.workers import pool
from tests.dashboards.folders import AWKWARD_PLAN, AWKWARD_STUDY, page_data
from tests.sensitivities.editing import command, example, small
from tests.study_files import EXAMPLES, write_table

TINY, BASELINE = EXAMPLES / "tiny", EXAMPLES / "tiny" / "baseline.csv"
FEW = ("--alpha", "1.1:1.3:3", "--gamma", "1.3")
SAMPLE = Path(__file__).parent / "format-1"


@pytest.fixture(autouse=True)
def _quick(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(influence, "RESAMPLES", 5)
    monkeypatch.setattr(influence, "SOBOL_SAMPLES", 64)
    monkeypatch.setattr(contents, "MAX_LAYOUTS", 5)


def test_a_range_is_the_values_that_a_user_would_write():
    assert axis("alpha", "1.2:1.5:7") == (1.2, 1.25, 1.3, 1.35, 1.4, 1.45, 1.5)
    assert axis("gamma", "1:1.6:7")[3] == 1.3
    assert axis("alpha", " １．２：１．４：２") == axis("alpha", [1.4, 1.2, 1.2]) == (1.2, 1.4)
    assert axis("alpha", "1.25") == axis("alpha", 1.25) == axis("alpha", "1.25:1.25:3") == (1.25,)


MALFORMED = [
    "",
    "x",
    "1.2:1.5",
    "1.5:1.2:7",
    "1.2:1.5:0",
    "1.2:1.5:1",
    "1.2:1.5:0.05",
    "1.2:1.5:7:1",
    "1,2:1,5:7",
]
MALFORMED += ["nan", "1.2:inf:3", "-1:1:3", "0:1:3", "120:150:7", "1.2:1.5:99999999", "9" * 400]


@pytest.mark.parametrize("text", MALFORMED, ids=range(len(MALFORMED)))
def test_a_malformed_range_exits_2_and_writes_nothing(text, capsys, tmp_path):
    code, result, _ = command(capsys, TINY, BASELINE, f"--gamma={text}")
    assert (code, result["errors"][0]["column"], list(tmp_path.iterdir())) == (2, "gamma", [])


@pytest.mark.parametrize("given", [(1.2, 1.5, 3), [], True, ["1.2"], {1.2: 1}, float("nan"), [1.2, 10**400]])
def test_python_refuses_what_is_not_plainly_a_range(given):
    with pytest.raises(explorer.InputError, match="alpha"):
        explorer.sensitivity(TINY, BASELINE, alpha=given)


@pytest.mark.parametrize(
    "arguments", [(BASELINE, "--width", "1:2:3"), ("--alpha", "1.2:1.5:99", "--gamma", "1.3:1.6:99")]
)
def test_work_that_makes_no_sense_is_refused(arguments, capsys, tmp_path):
    assert (command(capsys, TINY, *arguments)[0], list(tmp_path.iterdir())) == (2, [])


@pytest.mark.parametrize(
    ("section", "column"),
    [
        ({"gs_factor": [1.4, 1.6]}, "gs_factor"),
        ({"weight_factor": [90, 110]}, "weight_factor"),
        ({"alpha": [1.5, 1.2]}, "alpha"),
        ({"alpha": [1.2, 1.5, 7]}, "alpha"),
        ({"gamma": "1.3:1.6:7"}, "gamma"),
        ({"gamma": [float("nan"), 1.6]}, "gamma"),
        ({"gs_factor": [True, 1.1]}, "gs_factor"),
        ({"weight": [0.9, 1.1]}, "weight"),
        ({"scatter": 5}, "scatter"),
        ({"kinds": 1}, "kinds"),
        ({"kinds": {"slyder": {}}}, "kinds.slyder"),
        ({"kinds": {"slider": [0.9, 1.1]}}, "kinds.slider"),
        ({"kinds": {"slider": {"gs_factor": [0.9, 1.1]}}}, "kinds.slider.gs_factor"),
    ],
)
def test_a_bad_section_names_its_key(section, column, load_files):
    files = example("tiny")
    files.settings["sensitivity"] = section
    with pytest.raises(explorer.InputError) as caught:
        load_files(files)
    assert [fault.column for fault in caught.value.faults] == [f"sensitivity.{column}"]


def test_a_flag_beats_the_study_and_a_kind_beats_the_rest(load_files):
    files = example("tiny")
    files.settings["sensitivity"] = {"alpha": [1.2, 1.8], "gamma": [1.3, 1.9], "strength_factor": [0.8, 1.2]}
    files.settings["sensitivity"]["kinds"] = {"slider": {"strength_factor": [0.7, 1.3]}}
    study = load_files(files)
    inputs = inputs_of(study, axes_of(study, {"gamma": "1.3:1.4:2"}), study.catalogue)
    spans = {each.name: (each.low, each.high) for each in inputs}
    assert [spans[name] for name in ("alpha", "gamma", "slider.strength", "lead_rubber.strength")] == [
        *((1.2, 1.8), (1.3, 1.4), (0.7, 1.3), (0.8, 1.2))
    ]
    assert spans["slider.stiffness"] == (0.9, 1.1) and "rubber.strength" not in spans


def test_a_strength_beyond_a_curves_model_is_refused(load_files):
    files = example("tiny")
    files.settings["sensitivity"] = {"strength_factor": [1, 3]}
    with pytest.raises(explorer.InputError, match="qd_ratio of HD800"):
        explorer.sensitivity(load_files(files), BASELINE)


def test_tables_files_json_and_figures_agree():
    found = explorer.sensitivity(TINY, BASELINE, alpha="1.1:1.4:4")
    result = found.to_dict()
    assert found.folder.parent == Path("runs") and found.page.is_file()
    assert (found.surface, found.steps, found.robust, len(found.cells)) == (None, None, None, 28)
    assert found.cells["compliant"].tolist() == [cell["compliant"] for cell in result["cells"]]
    for name in ("map", "critical", "tornado", "sobol", "implied", "scatter"):
        read, frame = pd.read_csv(found.folder / f"{name}.csv"), getattr(found, name)
        assert list(read) == list(frame)
        numbers = list(frame.select_dtypes("number"))
        pd.testing.assert_frame_equal(read[numbers], frame[numbers])
    figures = found.figures("ja")
    assert set(figures) == {"map", "tornado", "sobol", "scatter-delta_r_m", "scatter-eccentricity"}
    drawn = {trace.name: trace.z for trace in found.figures()["map"].data if trace.type == "heatmap"}
    assert all(row[0] is None for row in drawn["Compliant"])
    assert all(row[0] is not None for row in drawn["Not lawful: under the floor"])


def test_a_map_that_fails_everywhere_still_exits_0(capsys, tmp_path):
    files = example("tiny")
    files.settings["waive"] = ["uplift"]  # So area_per_bearing is enforced.
    assert main(["sensitivity", str(files.write(tmp_path / "study")), str(BASELINE), *FEW]) == 0
    out, err = capsys.readouterr()
    assert "complies in 0 of 3 cells" in out and "not lawful" in out and "fails all the way" in out
    assert "uplift (第6第2項第10号ロ) is waived" in err


def test_under_bounds_the_width_is_swept(capsys, tmp_path):
    files = small()
    files.settings["isolation"]["variation"] = "bounds"
    study = files.write(tmp_path / "study")
    code, result, err = command(capsys, study, *FEW, "--width", "0.5:1.5:3")
    assert code == 0 and "α and γ do not apply" in err
    cells = [(cell["alpha"], cell["gamma"], cell["width"], cell["compliant"]) for cell in result["cells"]]
    assert cells[:2] == [(None, None, 0.5, False), (None, None, 1, True)]
    assert [row["name"] for row in result["steps"] + result["critical"]] == ["width", "width"]
    files.devices[0]["stiffness_low"] = 0.5
    code, _, err = command(capsys, files.write(study), "--width", "1:2:3")
    assert code == 2 and "outside its model" in err


def test_workers_change_nothing(cluster, monkeypatch, tmp_path):
    monkeypatch.setattr(bench, "BATCH_ENTRIES", 8000)
    study, ranges = small().write(tmp_path / "study"), {"alpha": "1.2:1.5:2", "gamma": 1.3}
    with cluster.client() as client:
        there = explorer.sensitivity(study, **ranges, client=client, out="there")
    assert there.to_dict() == explorer.sensitivity(study, **ranges, out="here").to_dict()


def test_a_search_that_was_cut_short_resumes_to_the_same_answer(monkeypatch, tmp_path):
    files = small()
    files.settings["sensitivity"] = {f"{name}_factor": [1, 1] for name in ("stiffness", "strength")}
    study, searched, stop = files.write(tmp_path / "study"), [], {}
    real = request.cheapest

    def cheapest(*arguments):
        if len(searched) == stop.get("interrupt"):
            # All that a kill would leave.
            shutil.copytree("stopped", "killed", ignore=shutil.ignore_patterns(".lock"))
            raise KeyboardInterrupt
        searched.append(arguments)
        return real(*arguments)

    def check_deadline(deadline):
        if deadline and len(searched) >= stop["time"]:
            raise pool.TimeLimitReached

    def work(out, **options):
        return explorer.sensitivity(
            study, alpha=[1.2, 1.4], gamma=[1.3, 2.4], robust=True, out=out, **options
        )

    monkeypatch.setattr(request, "cheapest", cheapest)
    monkeypatch.setattr(pool, "check_deadline", check_deadline)
    whole, total = work("whole").to_dict(), len(searched)
    assert whole["finished"] and total > 5

    searched.clear()
    stop |= {"time": 2, "interrupt": 3}
    early = work("stopped", time_limit=60)
    assert (early.to_dict()["finished"], early.map, early.robust) == (False, None, None)
    assert words.UNFINISHED.en in early.notices and "cut the search short" in early.page.read_text("utf-8")
    for cell, final in zip(early.to_dict()["cells"], whole["cells"], strict=True):
        assert final["cost"] is None or cell["lower_bound"] <= final["cost"] <= (cell["cost"] or 1e99)
    with pytest.raises(KeyboardInterrupt):
        work("stopped")
    stop |= {"time": total - 1, "interrupt": None}
    late = work("stopped", time_limit=60)
    assert (late.to_dict()["cells"], late.robust) == (whole["cells"], None)
    assert sensitivity_study.NO_ROBUST_YET.en in late.notices
    assert (work("stopped").to_dict(), len(searched)) == (whole, total)
    assert not Path("stopped/searches.json").exists()
    assert (work("killed").to_dict(), len(searched)) == (whole, 2 * total - 3)


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "inf"])
def test_a_time_limit_must_be_some_seconds(seconds, capsys, tmp_path):
    assert (command(capsys, TINY, f"--time-limit={seconds}")[0], list(tmp_path.iterdir())) == (2, [])


def test_a_map_shows_the_margin_that_a_layout_moves(capsys, tmp_path):
    files = example("tiny")
    plain = explorer.check(TINY, BASELINE).to_dict()
    files.settings.setdefault("limits", {})["max_device_types"] = pd.read_csv(BASELINE)["device"].nunique()
    study = files.write(tmp_path / "study")
    found = explorer.sensitivity(study, BASELINE, alpha=[1.2, 2.5], gamma=1.3)
    passing, failing = found.to_dict()["map"]
    assert (passing["utilisation"], passing["governing"]) == (1, "device_types")
    # Without the limit on types, nothing hides the margin.
    assert passing["loading"] == pytest.approx(plain["utilisation"]) and passing["loading"] < 1
    assert passing["loaded_by"] == plain["governing"]
    texts = [
        text for trace in found.figures()["map"].data if trace.type == "heatmap" for text in trace.text[0]
    ]
    assert [text for text in texts if text] == [
        f"{words.worst_text({'utilisation': passing['loading']})}<br>{passing['loaded_by']}",
        f"{words.worst_text({'utilisation': failing['utilisation']})}<br>{failing['governing']}",
    ]
    assert main(["sensitivity", str(study), str(BASELINE), "--alpha", "1.2", "--gamma", "1.3"]) == 0
    assert "1.000" not in capsys.readouterr().out


def test_a_run_folder_lends_its_layouts_and_shows_the_results(capsys, monkeypatch, tmp_path):
    files = small()
    study = explorer.load_study(files.write(tmp_path / "study"))
    run, ran = run_study(study, "run", Request(quick=True), lambda folder: None)
    code, result, _ = command(capsys, run, *FEW)
    # A quick run recommends nothing.
    assert (code, result["examined"]["layout"], result["examined"]["file"]) == (0, ran["layout"], "best.csv")
    assert result["prices"] and [cell["status"] for cell in result["cells"]] == [
        "not_lawful",
        *["optimal"] * 2,
    ]
    assert explorer.check(study, run / "sensitivity" / result["cells"][1]["file"]).cost == ran["cost"]
    assert "sensitivity-surface" in [
        each["key"] for each in page_data((run / "dashboard.html").read_bytes())["sections"]
    ]

    # Other ranges in the study need no new run, a finished surface is not searched again, and a map keeps it.
    files.settings["sensitivity"] = {"weight_factor": [1, 1.02]}
    monkeypatch.setattr(sensitivity_study, "Surface", None)
    monkeypatch.setattr("dashboards.page.run.write_page", lambda folder: None)
    code, again, _ = command(capsys, files.write(tmp_path / "ranged"), *FEW, "--out", run, "--robust")
    assert (code, again["cells"], again["ranges"]["weight"]) == (0, result["cells"], [1, 1.02])
    assert command(capsys, run, BASELINE, *FEW)[0] == 0
    keys = [section.key for section in stored_sections(study, run)]
    assert (keys[0], keys[-2:]) == ("sensitivity-map", ["sensitivity-surface", "sensitivity-robust"])

    code, result, _ = command(capsys, TINY, BASELINE, "--out", run)
    assert code == 2 and "other inputs" in result["errors"][0]["cause"]


def test_a_run_leads_with_its_recommended_layout_and_leaves_out_empty_rows(capsys, monkeypatch, tmp_path):
    study = explorer.load_study(small().write(tmp_path / "study"))
    run, ran = run_study(study, "run", Request(), lambda folder: None)
    monkeypatch.setattr("dashboards.page.run.write_page", lambda folder: None)
    ranges = {"alpha": [1.2, 2.9], "gamma": 1.3}
    early = explorer.sensitivity(run, **ranges, time_limit=1e-6)
    assert words.UNFINISHED.en in early.notices
    assert early.to_dict()["examined"]["layout"] == shortlisted(ran)["recommended"]["layout"] != ran["layout"]

    assert main(["sensitivity", str(run), "--alpha=1.2:2.9:2", "--gamma=1.3"]) == 0
    first, surface = capsys.readouterr().out.split("What safety costs")
    _, opening, alpha, *_ = first.splitlines()
    assert opening.startswith("The recommended layout")
    assert f"up to α = {early.critical['value'][0]:g}," in alpha
    assert "1 of 2 cells" in surface and "Proved impossible: 1" in surface and "\n2.9" not in surface
    (chart,) = [own for own in stored_sections(study, run)[-1].blocks if isinstance(own, Chart)]
    assert chart.figure("en")["layout"]["xaxis"]["ticktext"] == ["1.2"]
    whole = explorer.sensitivity(run, **ranges)
    assert len(whole.cells) == len(whole.figures()["surface"].layout.xaxis.ticktext) == 2


def test_a_folder_of_other_files_is_left_alone(capsys, tmp_path):
    (tmp_path / "map.csv").write_text("mine")
    assert command(capsys, TINY, BASELINE, "--out", tmp_path)[0] == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_plans_and_awkward_names_reach_the_files_whole(tmp_path):
    files = small()
    plan = {"name": f"={AWKWARD_PLAN}", "supports": "other.csv", "slots": "slots.csv", "extra_cost": -10}
    files.settings |= {"name": AWKWARD_STUDY, "plans": [plan]}
    study = files.write(tmp_path / "study")
    write_table(study / "other.csv", files.supports)
    found = explorer.sensitivity(study, alpha=1.2, gamma=1.3)
    (cell,) = found.to_dict()["cells"]
    checked = explorer.check(study, found.folder / cell["file"])
    assert (checked.compliant, checked.cost, checked.to_dict()["plan"]) == (True, cell["cost"], cell["plan"])
    assert f",'={AWKWARD_PLAN}," in (found.folder / "surface.csv").read_text(encoding="utf-8")
    assert "<img src=x" not in found.page.read_text(encoding="utf-8")


def test_format_1_still_opens_and_damage_is_bad_input(load_files, tmp_path):
    shutil.copytree(SAMPLE, tmp_path / "sensitivity")
    study = load_files(small())
    sections = stored_sections(study, tmp_path)
    charts = [block for section in sections for block in section.blocks if isinstance(block, Chart)]
    assert len(sections) == 7 and all(chart.figure("ja")["data"] for chart in charts)
    with pytest.raises(explorer.InputError, match="another study"):
        stored_sections(explorer.load_study(EXAMPLES / "house"), tmp_path)
    path = tmp_path / "sensitivity" / "layout.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"map": 1}))
    with pytest.raises(explorer.InputError, match="damaged"):
        stored_sections(study, tmp_path)


def test_the_prescriptive_route_says_that_alpha_and_gamma_do_not_enter():
    found = explorer.sensitivity(EXAMPLES / "cottage", explorer.sample(EXAMPLES / "cottage", 1))
    assert "enter no legal criterion" in repr(found)
    assert found.cells["utilisation"].nunique() == 1
