"""The first screen and the terminal's, from stored results of whole runs, cut down to their main layouts."""

import copy
import shutil
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

import explorer
from dashboards.page.answer import answer
from dashboards.page.contents import contents_of
from dashboards.page.run import page_of
from explorer.cli.main import main
from explorer.cli.run import _report
from explorer.document import Paragraph, amount
from explorer.runs import folder as files
from explorer.runs.stored import open_run
from explorer.text import Notice, Weight, both
from explorer.wording.answer import with_provisos
from explorer.wording.price_curves import price_lines
from explorer.wording.run import shortlist_of, summary_sections
from tests.study_files import EXAMPLES
from tests.wording.test_price_curves import result_of

FAULTS, RESULTS = Path(__file__).parents[1] / "faults", Path(__file__).parent / "results"
STUDIES = {
    "many-notices": FAULTS / "many-notices",
    "fire-station": FAULTS / "fire-station",
    "hospital": EXAMPLES / "hospital",
}


def stored(name, folder, **changes):
    with files.claim(folder, explorer.load_study(STUDIES[name]), "run", {}):
        files.write_json(folder / files.RESULT, files.read_json(RESULTS / f"{name}.json") | changes)
    return open_run(folder)


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    return stored("many-notices", tmp_path_factory.mktemp("many") / "run")


@pytest.mark.parametrize("name", STUDIES)
def test_the_answer_and_the_plan_are_on_the_first_screen(name, visit, tmp_path):
    run = stored(name, tmp_path / "run")
    (tmp_path / "page.html").write_bytes(page_of(run))
    page, recommended = visit((tmp_path / "page.html").as_uri()), run.result["shortlist"][1]
    page.set_viewport_size({"width": 1366, "height": 768})
    for language, title in (("en", "Recommended layout"), ("ja", "推奨案")):
        page.locator(f"#language [value={language}]").dispatch_event("click")
        page.wait_for_selector("#answer-plan[data-drawn=true]")
        expect(page.locator("#headline")).to_contain_text(title)
        expect(page.locator("#tiles .figure").first).to_contain_text(amount(recommended["cost"]))
        assert "X1" in page.text_content("#answer-plan .xaxislayer-above")
        assert page.text_content("#answer-plan .legendtext").startswith("A")
        expect(page.locator("#compared .pick")).to_have_count(len(run.result["schemes"]))
        assert page.locator("#notices .warning").count() <= 4  # The verdict's condition, and three warnings.
        for part in ("#tiles", "#notices", "#answer-plan", "#compared", "#cheapest"):
            box = page.locator(part).bounding_box()
            assert box["y"] + box["height"] <= 768, (part, language)


def test_the_terminal_leads_with_what_report_takes_and_counts_the_other_notices(many, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    _report(many.folder, full=False, as_json=False)
    out, err = capsys.readouterr()
    title, cost, *_ = out.splitlines()
    assert title == "Recommended layout" and amount(many.result["shortlist"][1]["cost"]) in cost
    assert "recommended.csv" in out.splitlines()[-2]
    assert (
        "Impossible in these zones. Blocked by: Uplift" in out
        and "not possible within +20 % in these zones" in out
    )
    first, *others, count = err.splitlines()
    assert "Under stricter axial forces" in first and len(others) <= 2 and "--full shows them" in count
    # The catalogue has doubts of its lead rubber bearings, and the layout has none of them.
    assert "LRB" not in err
    assert any("LRB" in text.en for text in answer(contents_of(many))["folded"])


@pytest.mark.parametrize(("at", "said"), [(0, "not in zones"), (1, "no weight tolerance")])
def test_a_loss_is_said_beside_the_name(many, at, said):
    result = copy.deepcopy(many.result)
    result["wishes"][at] |= {"state": "dropped", "cost": None, "lower_bound": None}
    assert summary_sections(result)[0].title.en == f"Recommended layout ({said})"
    assert shortlist_of(result)[1][1][0].en == f"recommended ({said})"


def test_a_table_of_layouts_and_a_baseline_have_their_provisos(many, monkeypatch):
    proviso = Notice.of("made_up", Weight.PROVISO, both("Ask the maker."))
    monkeypatch.setattr("explorer.checking.layout.warnings_of", lambda *_: [proviso])
    entry = many.result["shortlist"][0] | {"provisos": [proviso.en], "saving": None, "changes": []}
    maker = entry | {"maker": "M", "status": "optimal"}
    result = many.result | {"baseline": entry, "makers": [maker]}
    sections = {own.key: with_provisos(many.study, result, own) for own in summary_sections(result)}
    for key, name in (("baseline", "Your layout"), ("makers", "M")):
        said = [own.text.en for own in sections[key].blocks if isinstance(own, Paragraph)]
        assert f"{name}: compliant, provided this is checked: Ask the maker." in said


def test_five_millimetres_are_no_bargain():
    entries = [
        {"names": ["cheapest"], "cost": 1000, "delta_r_m": 0.4},
        {"names": ["least_movement"], "cost": 1010, "delta_r_m": 0.395},
    ]
    result = result_of([(0.4, 0.4, 1000, 1000), (0.395, 0.395, 1010, 1010)], shortlist=entries)
    assert price_lines(result) == []
    assert [own for own, _ in shortlist_of(result)] == entries[:1]


def test_the_top_is_not_green_after_a_failure_in_time_history(visit, tiny_run, tmp_path, capsys):
    folder = shutil.copytree(tiny_run, tmp_path / "run")
    main(["verify", str(folder), "--max-acceleration", "0.1", "--fitted", "1", "--workers", "1"])
    assert "Each layout's peaks, beside their limits" in capsys.readouterr().out
    page = visit((folder / files.PAGE).as_uri())
    expect(page.locator("#verdict .badge.warning")).to_have_text("Compliant")
    expect(page.locator("#verdict-more")).to_contain_text("Exceeds a limit in time history")
    expect(page.locator("#history .over").first).to_contain_text("> 0.10")
    expect(page.locator("#layout-history tr.fail").last).to_contain_text("0.10")
