"""What was typed and not used is named, and is a proviso where it might change the verdict."""

import re
import shutil
from pathlib import Path
from zipfile import ZipFile

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import explorer
from explorer.study_reader import load_building
from explorer.text import Weight, weight_of
from tests.maker_devices import LEAD, SIZED, law, with_device
from tests.study_files import EXAMPLES

FAULTS = Path(__file__).parent.parent / "faults"
BESIDE = FAULTS / "workbook-value-beside-its-cell"
LEAD_RUBBER = SIZED | {
    "kind": "lead_rubber",
    "material": "LR",
    "plug_diameter_m": 0.15,
    "fc_mpa": 40,
    "fc_ultimate_mpa": 20,
}


def provisos(study):
    found = [notice for notice in study.notices if weight_of(notice) == Weight.PROVISO]
    return [notice for notice in found if notice.code in ("unused", "blank", "struck")]


def test_a_materials_row_under_a_devices_id_is_that_devices():
    folder = FAULTS / "material-row-by-device-id"
    checked = explorer.check(folder, folder / "layout.csv")
    # What the same row gives under the material's name.
    assert checked.criteria["displacement"]["utilisation"] == pytest.approx(1.084, abs=5e-4)
    assert not checked.compliant and not checked.provisos


def test_a_row_that_its_device_cannot_take_is_a_proviso_and_the_study_still_opens(tmp_path):
    folder = shutil.copytree(FAULTS / "material-row-by-device-id", tmp_path / "study")
    table = folder / "materials.csv"
    table.write_text(table.read_text("utf-8").replace("CQd", "Heq").replace("0.8", "0.2"), "utf-8")
    (proviso,) = provisos(explorer.load_study(folder))
    assert (proviso.cells, proviso.devices) == (("materials.csv, row 5",), ("LRB700",))


def test_settings_beside_a_blank_value_are_named_in_the_verdict():
    result = explorer.check(BESIDE / "study.xlsx", BESIDE / "layout.csv").to_dict()
    assert re.findall(r"cell (\w+)", result["verdict"]) == ["C46", "C51", "D55"]
    assert len(result["provisos"]) == 3


def test_a_sheet_of_a_devices_curve_that_no_key_names_is_a_proviso(tmp_path):
    book = load_workbook(BESIDE / "right.xlsx")
    sheet = book.create_sheet("曲線")
    sheet.append(["型番", "変位(m)", "等価剛性(kN/m)", "等価減衰定数", "降伏荷重特性係数"])
    sheet.append(["NR600", 0.1, 700, 0, 0])
    book.save(tmp_path / "study.xlsx")
    (proviso,) = provisos(explorer.load_study(tmp_path))
    assert (proviso.cells, proviso.devices) == (("曲線",), ("NR600",))


def test_a_struck_word_is_left_out_with_a_notice():
    study = explorer.load_study(FAULTS / "struck-word")
    assert study.plan().supports[0].allowed == "NR800"
    (notice,) = [own for own in study.notices if "struck" in own.en]
    assert notice.cells == ("supports.xlsx#Sheet!E2",) and '"NR700"' in notice.en


def struck_supports(tiny, cell, *pieces):
    book = Workbook()
    for row in tiny.rows("supports.csv"):
        book.active.append(row)
    book.active[cell] = CellRichText(
        *(TextBlock(InlineFont(strike=True), text[1:]) if text[0] == "~" else text for text in pieces)
    )
    book.save(tiny.folder / "supports.xlsx")
    return tiny.edit("study.toml", "supports.csv", "supports.xlsx")


def test_a_struck_number_among_shared_strings_as_excel_saves_it(tiny):
    path = struck_supports(tiny, "D2", "~1000", " 2296").folder / "supports.xlsx"
    with ZipFile(path) as package:
        parts = {name: package.read(name).decode() for name in package.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    cell = re.search(r'<c r="D2" t="inlineStr"><is>(.*?)</is></c>', parts[sheet])
    parts[sheet] = parts[sheet].replace(cell[0], '<c r="D2" t="s"><v>0</v></c>')
    runs = re.sub("<strike[^>]*>", "<strike/>", cell[1])
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    parts["xl/sharedStrings.xml"] = f'<sst xmlns="{main}"><si>{runs}</si></sst>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", listed)
    with ZipFile(path, "w") as package:
        for name, part in parts.items():
            package.writestr(name, part)
    assert tiny.is_unchanged()


def test_a_study_that_needs_its_struck_words_still_opens_under_a_proviso(tiny):
    struck_supports(tiny, "D2", "~2296")
    assert tiny.is_unchanged()
    assert [own.cells for own in provisos(tiny.load())] == [("supports.xlsx#Sheet!D2",)]


@pytest.mark.parametrize("header", ["試験面圧(N/mm2)", "支持重量(t)"])
def test_a_skipped_column_of_numbers_concerns_the_devices_that_fill_it(tiny, header):
    tiny.add_column("devices.csv", header, "12以下", "")
    first, second = (row[0] for row in tiny.rows("devices.csv")[1:3])
    (proviso,) = provisos(tiny.load())
    assert proviso.devices == (first,) != (second,)
    assert proviso.cells == ("devices.csv, row 2",) and header in proviso.en


@pytest.mark.parametrize(
    ("table", "header", "cells"),
    [
        ("devices.csv", "製品質量(kg)", ["850"]),
        ("devices.csv", "メーカー", ["A社"]),
        ("devices.csv", "# 試験面圧", ["12"]),
        ("supports.csv", "備考", ["12"]),
        ("supports.csv", "整理", list("123456")),
        ("storeys.csv", "床面積(m2)", ["180"]),
    ],
)
def test_remarks_and_descriptions_are_no_proviso(tiny, table, header, cells):
    assert not provisos(tiny.add_column(table, header, *cells).load())


@pytest.mark.parametrize(("factor", "rows"), [(1, []), (1.2, [2])])
def test_a_second_column_for_the_load_is_a_proviso_where_it_disagrees(tiny, factor, rows):
    loads = [float(row[3]) for row in tiny.rows("supports.csv")[1:]]
    tiny.add_column("supports.csv", "反力(kN)", str(loads[0] * factor), *map(str, loads[1:]))
    assert [cell for own in provisos(tiny.load()) for cell in own.cells] == [
        f"supports.csv, row {row}" for row in rows
    ]


@pytest.mark.parametrize(("blank", "count"), [("", 1), ("0", 0)])
def test_a_blank_among_snow_loads_is_not_silently_zero(tiny, blank, count):
    assert len(provisos(tiny.add_column("supports.csv", "snow_kn", "50", blank, "50").load())) == count


@pytest.mark.parametrize(("mark", "count"), [("※", 1), ("# ", 0)])
def test_a_row_of_data_that_is_taken_for_a_note_is_a_proviso(tiny, mark, count):
    assert len(provisos(tiny.append("storeys.csv", f"{mark}PH,3,500,90000,90000\n").load())) == count


@pytest.mark.parametrize(("typed", "count"), [(40, 0), (30, 1)])
def test_a_value_that_a_table_overrides_is_a_proviso_if_they_disagree(load_files, typed, count):
    files = with_device(
        LEAD_RUBBER | {"fc_mpa": typed},
        materials=LEAD,
        strengths=[{"id": "X", "strain": 0, "fc_mpa": 40}, {"id": "X", "strain": 4, "fc_mpa": 20}],
    )
    assert len(provisos(load_files(files))) == count


def test_a_spare_material_is_no_proviso_though_its_name_is_close(load_files):
    files = with_device(LEAD_RUBBER, materials=[*LEAD, law("LR2", "g_mpa", 0.6)])
    assert not provisos(load_files(files))


@pytest.mark.parametrize(("second", "rows"), [("10.0", []), ("13.0", [3])])
def test_a_soil_layers_depth_is_held_against_its_thickness(tiny, second, rows):
    tiny.append("study.toml", '\n[soil]\nlayers = "soil.csv"\n')
    layers = f"4,4.0,180,1.7,clay\n6,{second},250,1.8,sand\n,,450,2.0,\n"
    tiny.write("soil.csv", "層厚(m),下端深度(m),vs_m_s,density_t_m3,soil\n" + layers)
    assert [cell for own in provisos(tiny.load()) for cell in own.cells] == [
        f"soil.csv, row {row}" for row in rows
    ]


def test_no_example_has_a_proviso():
    for file in EXAMPLES.glob("*/study.toml"):
        load = explorer.load_study if "[isolation]" in file.read_text("utf-8") else load_building
        assert not provisos(load(file)), file
