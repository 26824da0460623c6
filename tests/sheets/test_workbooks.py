"""Tables in xlsx workbooks."""

import datetime
import io
import json
import subprocess
import sys
import zipfile

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.styles import Font

from explorer import load_study
from explorer.cli.main import main
from explorer.runs.folder import INPUTS, claim
from explorer.sheets.formats.writing import workbook_bytes
from explorer.study.archive import digest
from tests.study_files import EXAMPLES

TOML, BOOK, SHEET = "study.toml", "book.xlsx", "xl/worksheets/sheet1.xml"


@pytest.fixture
def sheet(tiny):
    """The supports, in the first sheet of a workbook that the study names."""
    sheet = Workbook().active
    sheet.title = "支点 1"
    header, *rows = tiny.rows("supports.csv")
    for row in (header, *([name, *map(float, numbers)] for name, *numbers in rows)):
        sheet.append(row)
    tiny.edit(TOML, "supports.csv", BOOK)
    return sheet


def saved(copy, sheet, *edits):
    """Save the workbook, with each edit (part, old, new) made to its XML."""
    plain, edited = io.BytesIO(), io.BytesIO()
    sheet.parent.save(plain)
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as new:
        parts = {name: old.read(name).decode().replace(" />", "/>") for name in old.namelist()}
        for name, before, after in edits:
            parts[name] = parts[name].replace("<v></v>", "<v/>")
            assert before in parts[name]
            parts[name] = parts[name].replace(before, after, 1)
        for name, text in parts.items():
            new.writestr(name, text)
    return copy.write(BOOK, edited.getvalue())


def test_the_only_sheet(tiny, sheet):
    assert saved(tiny, sheet).is_unchanged() and tiny.notices() == ""


def test_the_only_sheet_with_the_columns(tiny, sheet):
    sheet.parent.create_sheet("表紙", 0).append(["名称", "A棟"])
    assert saved(tiny, sheet).is_unchanged()
    assert "支点 1" in tiny.notices()


def test_two_such_sheets_need_a_name(tiny, sheet):
    sheet.parent.copy_worksheet(sheet).title = "旧#2"
    sheet["D2"] = 2297
    assert "does not say which" in saved(tiny, sheet).fault().cause
    assert tiny.edit(TOML, BOOK, f"{BOOK}#旧#２").is_unchanged()
    assert 'Did you mean "旧#2"' in tiny.edit(TOML, "#２", "#3").fault().remedy


def test_a_formula_gives_its_saved_value(tiny, sheet):
    sheet["D2"], sheet["E1"], sheet["E2"] = "=2000+296", "group", '=""'
    edits = [(SHEET, "<v/>", "<v>2295.9999999999995</v>"), (SHEET, '<c r="E2"', '<c r="E2" t="str"')]
    assert saved(tiny, sheet, *edits).is_unchanged()


def test_a_zero_from_a_program_that_cannot_calculate(tiny, sheet):
    sheet["B2"] = "=1-1"
    zero = (SHEET, "<v/>", "<v>0</v>")
    assert "no saved value" in saved(tiny, sheet, zero).fault().cause
    assert saved(tiny, sheet, zero, ("xl/workbook.xml", 'fullCalcOnLoad="1"', "")).is_unchanged()


def test_every_bad_cell_is_named_at_once(tiny, sheet):
    sheet["E1"], sheet["F1"] = "snow_kn", "memo"
    sheet["E2"], sheet["D3"], sheet["A4"] = "=D2/10", "#DIV/0!", datetime.date(2024, 1, 2)
    sheet["F2"], sheet["F3"] = "=1/0", "#N/A"
    sheet["A5"].font = Font(strike=True)
    sheet.merge_cells("B6:B7")
    faults = saved(tiny, sheet).faults()
    assert {fault.file for fault in faults} == {f"{tiny.folder / BOOK}#支点 1"}
    assert [(fault.row, fault.column, fault.cause) for fault in faults] == [
        (2, "snow_kn", "The formula has no saved value"),
        (3, "load_kn", 'The cell holds the error "#DIV/0!"'),
        (4, "name", "The cell holds a date or a time"),
        (5, "name", '"X2Y2" is struck through'),
        (7, "x_m", "The cell is merged with another"),
    ]


def test_merged_text_holds_for_each_row(tiny, sheet):
    sheet["E1"], sheet["E2"] = "グループ", "外周"
    sheet.merge_cells("E2:E3")
    assert [support.group for support in saved(tiny, sheet).load().plan().supports[:3]] == [
        "外周",
        "外周",
        None,
    ]


def test_a_header_of_two_rows(tiny, sheet):
    sheet.insert_rows(1)
    for place, text in {"A1": "符号", "B1": "座標", "B2": "X", "C2": "Y", "D1": "長期軸力(kN)"}.items():
        sheet[place] = text
    for cells in ("A1:A2", "B1:C1", "D1:D2"):
        sheet.merge_cells(cells)
    assert saved(tiny, sheet).is_unchanged()


def test_what_a_format_adds_is_read(tiny, sheet):
    sheet["A2"], sheet["A3"], sheet["A4"], sheet["B1"], sheet["B4"] = 1, 101, "1E3", "X", 8000
    sheet["A2"].number_format, sheet["B4"].number_format = "000", '#,##0"mm"'
    sheet["D2"].number_format = '#,##0_);[Red]"▲"#,##0'
    supports = saved(tiny, sheet).load().plan().supports
    assert [(support.name, support.x_m) for support in supports[:3]] == [("001", 0), ("101", 0), ("1E3", 8)]


@pytest.mark.parametrize("header", ["damping", "heq (%)"])
def test_a_percentage_is_divided_once(tiny, header):
    sheet = Workbook().active
    first, *rows = (
        tiny.edit(TOML, "curves.csv", BOOK).edit("curves.csv", "damping", header).rows("curves.csv")
    )
    sheet.append(first)
    for name, *numbers in rows:
        sheet.append([name, *map(float, numbers)])
        sheet.cell(sheet.max_row, 4).number_format = "0.0%"
    assert saved(tiny, sheet).is_unchanged()


def test_hidden_rows_are_read_with_a_notice(tiny, sheet):
    sheet.row_dimensions[3].hidden = True
    assert saved(tiny, sheet).is_unchanged() and "Hidden rows are read too: 3" in tiny.notices()


def test_a_wrong_note_of_the_extent_loses_no_row(tiny, sheet):
    assert saved(tiny, sheet, (SHEET, "A1:D7", "A1:B2")).is_unchanged()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("</sheetData>", "", "damaged"),
        ('<row r="4"', '<row r="2"', "damaged"),
        ("<worksheet", '<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "damaged"),
        ("</sheetData>", "<a>" * 99 + "</a>" * 99 + "</sheetData>", "nested"),
        ('<row r="7"', '<row r="900000"', "50,000 rows"),
        ('r="D7"', 'r="XFD7"', "256 columns"),
        ("</sheetData>", "</sheetData>" + " " * 51 * 2**20, "unpacks to more than 50 MB"),
    ],
    ids=lambda text: text[:14],
)
def test_damage_and_limits(tiny, sheet, old, new, words):
    assert words in saved(tiny, sheet, (SHEET, old, new)).fault().cause


def test_a_run_folder_keeps_a_working_copy(tiny, sheet, tmp_path):
    (saved(tiny, sheet).folder / BOOK).rename(tmp_path / "荷重 表.xlsx")
    study = tiny.edit(TOML, BOOK, "../荷重 表.xlsx#支点 1").load()
    with claim(tmp_path / "out" / "run", study, "run", {}) as folder:
        (tmp_path / "荷重 表.xlsx").unlink()
        assert digest(load_study(folder / INPUTS)) == digest(study)


def test_the_japanese_example_gives_the_result_of_its_csv_form(capsys):
    book, plain = EXAMPLES / "apartment-excel", EXAMPLES / "apartment"
    assert digest(load_study(book)) == digest(load_study(plain))
    results = []
    for study, layout in ((book, book / "免震検討.xlsx#配置"), (plain, plain / "baseline.csv")):
        assert main(["check", str(study), str(layout), "--json"]) == 0
        results.append(json.loads(capsys.readouterr().out) | {"notices": None})
    assert results[0] == results[1]


def test_what_we_write_is_text_and_never_a_formula():
    row = ["=1+1", "001", "#N/A", "@a", 1.5, None, 2]
    (cells,) = load_workbook(io.BytesIO(workbook_bytes({"表": [row]})))["表"].rows
    assert [cell.value for cell in cells] == row
    assert "".join(cell.data_type for cell in cells) == "ssssnnn"


def test_csv_needs_no_workbook_library():
    script = "import sys, explorer; explorer.load_study(sys.argv[1]); sys.exit('openpyxl' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script, EXAMPLES / "tiny"]).returncode == 0


def test_a_header_with_no_saved_value(tiny, sheet):
    sheet["E1"], sheet["E2"] = '="group"', "a"
    assert "column 5 of the header" in saved(tiny, sheet).fault().cause
