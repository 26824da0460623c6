import json
import shutil

import pytest
from openpyxl import load_workbook

import explorer
from explorer.cli.main import main
from explorer.layouts.frames import row_layout
from explorer.sheets.formats.writing import csv_bytes, workbook_bytes
from explorer.study.archive import digest
from tests.dashboards.conftest import browser, visit  # noqa: F401
from tests.dashboards.folders import AWKWARD_DEVICE, AWKWARD_STUDY, AWKWARD_SUPPORTS, awkward_study
from tests.dashboards.report.calculator import Printed, recompute
from tests.study_files import EXAMPLES

TINY = [str(EXAMPLES / "tiny"), str(EXAMPLES / "tiny" / "baseline.csv")]


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """A Japanese sheet and workbook, of a study whose names look like markup and formulas."""
    folder = tmp_path_factory.mktemp("report")
    study = explorer.load_study(awkward_study(folder / "study"))
    layouts = (row_layout(study, row) for _, row in explorer.sample(study, 200).iterrows())
    layout = next(own for own in layouts if AWKWARD_DEVICE in {device for _, device, _ in own.rows(study)})
    rows = [(*row, layout.plan) for row in layout.rows(study)]
    (folder / "layout.csv").write_bytes(csv_bytes(["position", "device", "count", "plan"], rows))
    targets = ["--out", str(folder / "sheet.html"), "--excel", str(folder / "sheet.xlsx")]
    assert (
        main(["report", str(folder / "study"), str(folder / "layout.csv"), "--language", "ja", *targets]) < 2
    )
    return folder


def test_names_stay_text_in_the_sheet(awkward):
    printed = Printed((awkward / "sheet.html").read_text(encoding="utf-8"))
    cells = {cell for table in printed.tables for row in table for cell in row}
    assert {*AWKWARD_SUPPORTS, AWKWARD_DEVICE} <= cells
    assert AWKWARD_STUDY in printed.text
    assert not printed.tags & {"img", "b", "i", "u", "script"}
    assert len(recompute(printed)) > 40


def test_the_workbook_has_numbers_and_no_formulas(awkward):
    book = load_workbook(awkward / "sheet.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {*AWKWARD_SUPPORTS, AWKWARD_DEVICE, AWKWARD_STUDY} <= {cell.value for cell in cells}
    period = next(cell for cell in cells if str(cell.value).startswith("Ts = ")).offset(0, 2).value
    response = explorer.check(awkward / "study", awkward / "layout.csv").response
    assert period == pytest.approx(response[0]["ts_s"], rel=1e-12)


def test_it_prints_offline_within_the_paper(awkward, visit):  # noqa: F811
    page = visit((awkward / "sheet.html").as_uri())
    assert page.locator("h1").inner_text() == AWKWARD_STUDY
    assert page.locator("[data-figure]").count() == page.locator(".js-plotly-plot").count() >= 5
    assert set(AWKWARD_SUPPORTS) <= set(page.locator(".textpoint").all_text_contents())
    page.emulate_media(media="print")
    overflowing = (
        "[...document.querySelectorAll('section, td')].filter(e => e.scrollWidth > e.clientWidth + 1)"
    )
    assert page.evaluate(f"{overflowing}.map(e => e.textContent.slice(0, 40))") == []
    # A4 is 595 points wide.
    assert b"/MediaBox [0 0 594.9" in page.pdf(prefer_css_page_size=True)


def test_json_is_that_of_check_with_the_files(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = main(["check", *TINY, "--json"])
    checked = json.loads(capsys.readouterr().out)
    assert main(["report", *TINY, "--json"]) == code
    assert json.loads(capsys.readouterr().out) == checked | {
        "page": "baseline-report-en.html",
        "workbook": None,
        "entry": None,
    }
    assert checked["verdict"] in Printed((tmp_path / "baseline-report-en.html").read_text("utf-8")).text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--language", "fr"], "'fr' is not one of"),
        (["--out", "sheet.pdf"], "not a .html or .htm file"),
        (["--excel", "layout.xlsx"], "one of the inputs"),
        (["--out", "layout.xlsx/sheet.html"], "cannot be written"),
    ],
)
def test_a_bad_target_is_refused_and_nothing_is_lost(options, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lines = (EXAMPLES / "tiny" / "baseline.csv").read_text(encoding="utf-8").splitlines()
    (tmp_path / "layout.xlsx").write_bytes(before := workbook_bytes({"a": [own.split(",") for own in lines]}))
    assert main(["report", TINY[0], "layout.xlsx", *options]) == 2
    assert cause in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_the_workbook_of_the_study_is_never_overwritten(tmp_path, capsys):
    folder = shutil.copytree(EXAMPLES / "apartment-excel", tmp_path / "study")
    book, layout = next(folder.glob("*.xlsx")), EXAMPLES / "apartment" / "baseline.csv"
    assert main(["report", str(folder), str(layout), "--excel", str(book)]) == 2
    assert "one of the inputs" in capsys.readouterr().err


def test_a_sheet_without_prices_is_the_same_at_any_price(tiny, tmp_path, capsys):
    def written(*options):
        page, book = tmp_path / "sheet.html", tmp_path / "sheet.xlsx"
        given = [str(tiny.folder), TINY[1], "--out", str(page), "--excel", str(book)]
        assert main(["report", *given, *options]) == 0
        cells = [list(sheet.values) for sheet in load_workbook(book)]
        return f"{page.read_text(encoding='utf-8')}{cells}".replace(digest(tiny.load())[:16], "")

    priced, bare = written(), written("--no-prices")
    header, *rows = tiny.rows("devices.csv")
    at = header.index("price")
    tiny.write("devices.csv", [header, *([*row[:at], f"7{row[at]}", *row[at + 1 :]] for row in rows)])
    assert (written() == priced, written("--no-prices") == bare) == (False, True)
