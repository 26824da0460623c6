"""Which layouts the page holds, and what it says of them."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

import explorer
from dashboards.page import contents, selection
from dashboards.page import run as page
from dashboards.page.answer import answer as answer_of
from dashboards.page.contents import contents_of
from dashboards.page.notebook import run_figures
from dashboards.page.price_curves import curves_data
from dashboards.page.records import records
from dashboards.words import WORDS
from explorer.checking.layout import check_layout
from explorer.cli.main import main
from explorer.layouts.files import read_layout
from explorer.layouts.frames import explored_layouts, row_layout
from explorer.runs.entries import entry, with_loadings
from explorer.runs.stored import open_run
from explorer.search.curves import SAME_PRICE
from explorer.search.tradeoffs import front_points
from explorer.text import Notice, Weight, both
from explorer.wording.run import summary_sections
from tests.dashboards.folders import page_data, sweep_folder
from tests.study_files import EXAMPLES, StudyFiles

UNMOVED = ("device_types", "scope", "area_per_bearing")


def data_of(folder):
    return page_data(page.page_of(open_run(folder)))


def edited(folder, copy, **changes):
    shutil.copytree(folder, copy)
    result = json.loads((copy / "result.json").read_text())
    (copy / "result.json").write_text(json.dumps(result | changes))
    return copy


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    return sweep_folder(EXAMPLES / "tiny", tmp_path_factory.mktemp("sweep") / "out", 6000, parts=20)


def test_a_thinned_view_keeps_the_front_across_parts_and_batches(sweep, monkeypatch):
    monkeypatch.setattr(selection, "BATCH_ROWS", 128)
    run = open_run(sweep)
    chosen = selection.select(run.study, run.explored, 40)
    everything = pd.read_parquet(run.explored).reset_index(drop=True)
    passing = everything[everything["compliant"]]
    points = front_points(*passing[list(selection.OBJECTIVES)].to_numpy().T)
    # By the definition, pair by pair.
    front = {tuple(p) for p in points if not ((points <= p).all(axis=1) & (points < p).any(axis=1)).any()}
    rows = explored_layouts(run.study, passing).iterrows()
    point_of = {row_layout(run.study, row): tuple(p) for (_, row), p in zip(rows, points, strict=True)}
    assert len(front) > 3
    assert front <= {point_of[layout] for layout in chosen.layouts[: chosen.front]}
    assert (chosen.total, len(chosen.layouts)) == (6000, 40)
    assert not chosen.thinned
    nearest = explorer.check(run.study, chosen.nearest[0]).utilisation
    assert nearest == pytest.approx(everything["utilisation"][~everything["compliant"]].min())


@pytest.mark.parametrize(("room", "keeps_front"), [(60_000, True), (5_000, False)])
def test_a_full_page_drops_the_sample_first_and_says_what_it_holds(sweep, monkeypatch, room, keeps_front):
    full = page.page_of(open_run(sweep))
    whole = page_data(full)
    limit = len(full) - sum(map(len, whole["packed"])) + page.SLACK_BYTES + room
    monkeypatch.setattr(page, "MAX_BYTES", limit)
    html = page.page_of(open_run(sweep))
    data = page_data(html)
    fronts = [sum(summary["front"] for summary in own["summaries"]) for own in (data, whole)]
    assert len(html) <= limit
    assert data["summaries"][0] == whole["summaries"][0]
    assert data["supports"][0] == whole["supports"][0]
    assert f"Showing {len(data['details'])} of 6,000" in data["showing"][0]
    assert ("whole front" in data["showing"][0]) == (fronts[0] == fronts[1])
    assert (fronts[0] == fronts[1]) == keeps_front


def test_a_thinned_front_is_not_called_whole(sweep, monkeypatch):
    monkeypatch.setattr(contents, "MAX_LAYOUTS", 3)
    assert "The front is too large to show whole" in data_of(sweep)["showing"][0]


def test_a_layout_has_its_warnings_or_is_known_to_lack_them(tiny_run):
    shown, data = contents_of(open_run(tiny_run)), page_data((tiny_run / "dashboard.html").read_bytes())
    assert shown.brief
    for layout, detail in zip(shown.layouts, data["details"], strict=True):
        assert (detail["warnings"] is None) == (layout not in {*shown.names, *shown.offered})


@pytest.mark.parametrize(
    ("stopped", "says"), [(None, "still going"), ("interrupt", "Give the same command again to go on")]
)
def test_an_unfinished_page_names_what_is_to_come(tiny_run, tmp_path, stopped, says):
    changes = {"finished": False, "stopped": stopped, "pending": ["curves"], "price_curves": {}}
    data = data_of(edited(tiny_run, tmp_path / "run", **changes))
    english, japanese = data["answer"]["unfinished"]
    assert says in english
    assert "Still to come: the price curves." in english
    assert "未計算：コスト曲線。" in japanese
    assert data["no_curves"][0] == "The price curves are not calculated yet."
    assert data["answer"]["running"] == (stopped is None)
    assert (len(data["summaries"]) == len(data["names"])) == (stopped is None)


def test_an_edit_of_the_copied_inputs_is_seen_by_the_same_process(tiny_run, tmp_path):
    folder = edited(tiny_run, tmp_path / "run")
    assert open_run(folder).study is open_run(folder).study
    storeys = folder / "inputs" / "storeys.csv"
    storeys.write_text("\n".join(storeys.read_text().splitlines()[:-1]))
    with pytest.raises(explorer.InputError):
        open_run(folder)


def test_a_stored_layout_is_refused_as_a_file_would_be(tiny_run):
    run = open_run(tiny_run)
    (name, device, count), *rest = rows = run.result["layout"]
    assert run.layout(run.result) == read_layout(run.study, tiny_run / "best.csv")
    damper = next(own.id for own in run.study.catalogue if "damper" in own.kind)
    firsts = ([name, device, 0], [name, device, 1.5], [name, "?", 1], [name, damper, 1], ["?", device, count])
    for wrong in (rest, [*rows, rows[0]], *([first, *rest] for first in firsts)):
        with pytest.raises(explorer.InputError):
            run.layout(run.result | {"layout": wrong})


def test_a_run_opens_on_its_answer(tiny_run):
    result, data = open_run(tiny_run).result, page_data((tiny_run / "dashboard.html").read_bytes())
    tiles = {tile["label"][0]: tile["value"] for tile in data["answer"]["tiles"]}
    taken = explorer.check(EXAMPLES / "tiny", tiny_run / "shortlist" / "recommended.csv").to_dict()
    assert tiles["Cost"] == f"{taken['cost']:,.0f}" != f"{result['cost']:,.0f}"
    baseline = explorer.check(EXAMPLES / "tiny", EXAMPLES / "tiny" / "baseline.csv")
    assert tiles["Extra over the baseline"] == f"{taken['cost'] - baseline.cost:,.0f}"
    assert data["answer"]["basis"][0] == result["bound"]
    assert 0 <= float(tiles["Clearance needed"]) - taken["clearance_needed_m"] < 0.001
    assert {row["name"] for row in data["answer"]["reasons"]["rows"]} >= set(result["binding"])
    assert any("provided the clearance" in notice["text"][0] for notice in data["answer"]["notices"])
    whole = sum(own["front"] for own in data["summaries"]) >= len(pd.read_csv(tiny_run / "front.csv"))
    assert whole or "too large to show whole" in data["showing"][0]
    assert all(own["compliant"] for own in data["summaries"] if own["front"])


def test_three_warnings_show_and_they_are_the_recommended_layouts(tiny_run, monkeypatch):
    def warnings_of(response, rows):
        return [
            *(Notice.of("made_up", Weight.WARNING, both(name)) for name in "ABC"),
            Notice.of("made_up", Weight.GRAVE, both("Of another device."), ["unused"]),
            Notice.of("made_up", Weight.GRAVE, both(f"Uplift {rows['uplift'].worst.utilisation}.")),
            Notice.of("made_up", Weight.PROVISO, both("A proviso.")),
        ]

    monkeypatch.setattr("explorer.checking.layout.warnings_of", warnings_of)
    taken = explorer.check(EXAMPLES / "tiny", tiny_run / "shortlist/recommended.csv")
    answer = answer_of(contents_of(open_run(tiny_run)))
    verdict, *shown = (own["text"].en for own in answer["notices"] if own["tone"] != "plain")
    assert verdict == taken.to_dict()["verdict"] and verdict.endswith("A proviso")
    assert shown == [f"Uplift {taken.criteria['uplift']['utilisation']}.", "A", "B"]
    assert [text.en for text in answer["folded"][:2]] == ["C", "Of another device."]


def test_the_cheapest_layout_may_be_the_recommended_one(tiny_run, tmp_path):
    cheapest = open_run(tiny_run).result["shortlist"][0] | {"names": ["cheapest", "recommended"]}
    contents = contents_of(open_run(edited(tiny_run, tmp_path / "run", shortlist=[cheapest], wishes=[])))
    answer = answer_of(contents)
    assert answer["recommended"] == 0
    assert [name.en for name in contents.names[contents.layouts[0]]] == ["cheapest", "recommended"]
    assert answer["title"].en == "Recommended layout"


def test_each_place_of_a_slider_has_the_cheapest_layout_within_its_limit(tiny_run):
    data = page_data((tiny_run / "dashboard.html").read_bytes())
    passing = [own["values"] for own in data["summaries"] if own["compliant"]]
    assert len(data["curves"]) == 4
    for curve in data["curves"]:
        column = data["columns"].index(curve["key"])
        for stop in curve["stops"]:
            shown = data["summaries"][stop["layout"]]
            assert shown["compliant"] and shown["values"][column] <= stop["limit"]
            least = min(own[0] for own in passing if own[column] < stop["limit"] or own is shown["values"])
            assert shown["values"][0] * (1 - SAME_PRICE) <= least


@pytest.mark.parametrize(("more", "why"), [({"quick": True}, "A quick run"), ({}, "An earlier release")])
def test_a_run_without_curves_says_why(tiny_run, tmp_path, more, why):
    result = open_run(tiny_run).result
    del result["price_curves"], result["price_curve_ends"], result["quick"]
    folder = shutil.copytree(tiny_run, tmp_path / "run")
    (folder / "result.json").write_text(json.dumps(result | more))
    data = curves_data(contents_of(open_run(folder)))
    assert data["curves"] == [] and data["no_curves"].en.startswith(why)


def test_a_shown_margin_leaves_out_the_count_of_types(load_files):
    files = StudyFiles.read(EXAMPLES / "tiny")
    layout = read_layout(load_files(files), EXAMPLES / "tiny" / "baseline.csv")
    types = len({option.device for option in layout.options if option})
    files.settings["limits"] = {"max_device_types": types}
    sheet = check_layout(load_files(files), layout)
    moved = [row.worst.utilisation for name, row in sheet.rows.items() if name not in UNMOVED]
    assert max(moved) < 0.999 < sheet.utilisation
    shown, stored = f"{max(moved):.3f}", entry(sheet) | {"names": ["cheapest"], "file": ""}
    (record,) = records(sheet.study, [layout], None)
    assert record.summary["facts"]["loading"] == shown
    assert record.summary["values"][1] == stored["utilisation"] == 1
    old = {"currency": "", "cost": None, "shortlist": [{k: v for k, v in stored.items() if k != "loading"}]}
    for result in (old | {"shortlist": [stored]}, with_loadings(sheet.study, old)):
        assert summary_sections(result)[0].blocks[0].rows[0][-2] == shown

    # A layout that fails by its count of types must not seem to have a margin.
    files.settings["limits"] = {"max_device_types": types - 1}
    (record,) = records(load_files(files), [layout], None)
    assert float(record.summary["facts"]["loading"]) > 1 and record.summary["tightest"] == "device_types"


def test_a_stored_best_that_fails_is_not_called_best(sweep, tmp_path):
    run = open_run(sweep)
    failing = selection.select(run.study, run.explored, 40).nearest[0]
    answer = answer_of(contents_of(open_run(edited(sweep, tmp_path / "run", layout=failing.rows(run.study)))))
    assert (answer["compliant"], answer["tiles"]) == (False, [])
    assert answer["title"] == WORDS["title_stale"]


def test_a_waived_legal_criterion_is_in_plain_view(tmp_path):
    files = StudyFiles.read(EXAMPLES / "tiny")
    files.settings["waive"] = ["area_per_bearing", "uplift"]
    answer = data_of(sweep_folder(files.write(tmp_path / "study"), tmp_path / "out", 100))["answer"]
    notices = [(notice["tone"], notice["text"][0]) for notice in answer["notices"]]
    assert any(
        tone == "fail" and "uplift" in text and "does not show compliance" in text for tone, text in notices
    )
    assert any("Waived" in text and "Area per bearing" in text for _, text in notices)


def test_dashboard_command(sweep, capsys):
    assert main(["dashboard", str(sweep), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"page": str(sweep / "dashboard.html")}
    assert page_data((sweep / "dashboard.html").read_bytes())["study"] == "tiny"


@pytest.mark.parametrize("command", ["dashboard", "serve"])
@pytest.mark.parametrize("damage", ["folder", "parquet", "result"])
def test_a_damaged_folder_is_bad_input(sweep, tmp_path, capsys, command, damage):
    folder = edited(sweep, tmp_path / "run", **({"shortlist": [3]} if damage == "result" else {}))
    if damage == "parquet":
        next((folder / "layouts.parquet").iterdir()).write_bytes(b"PAR1")
    assert main([command, str(tmp_path if damage == "folder" else folder), "--json"]) == 2
    (error,) = json.loads(capsys.readouterr().out)["errors"]
    assert error["cause"] == ("This is not a run folder" if damage == "folder" else "The file is damaged")


def test_a_checks_figures():
    checked = explorer.check(EXAMPLES / "tiny", EXAMPLES / "tiny" / "baseline.csv")
    figures = checked.figures("ja")
    assert set(figures) == {"plan", "loop_x", "loop_y", "spectrum_x", "spectrum_y", "shear", "drift"}
    assert figures["shear"].data[0].x == pytest.approx(checked.response[0]["qi_kn"], abs=0.5)
    assert figures["loop_x"].layout.xaxis.title.text == "変位 (m)"
    with pytest.raises(explorer.InputError, match='"en" or "ja"'):
        checked.figures("fr")


def test_a_runs_figures(tiny_run, awkward_sweep):
    figures = run_figures(tiny_run)
    assert np.min(figures["cost_delta_r_m"].data[-1].y) == open_run(tiny_run).result["cost"]
    assert {"plan", "progress", "cost_utilisation"} <= set(figures)
    assert "Lower bound" in [trace.name for trace in figures["cost_types"].data]
    awkward = run_figures(awkward_sweep)
    assert awkward["cost_utilisation"].layout.yaxis.title.text == "Cost (&lt;s&gt;円&lt;/s&gt;)"
    assert not any("<" in label for trace in awkward["plan"].data for label in trace.hovertext or ())
