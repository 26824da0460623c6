"""The devices of docs/catalogue.ja.md, typed into a drafted workbook as the page says."""

import math
import re
from pathlib import Path

import openpyxl
import pytest

import explorer
from explorer.cli.main import main

PAGE = (Path(__file__).parents[2] / "docs" / "catalogue.ja.md").read_text(encoding="utf-8")


def first_table(text):
    lines = re.search(r"(?:^\|.*\n)+", text, re.MULTILINE).group().splitlines()
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    # The catalogue is printed on its side.
    return list(zip(*rows, strict=True)) if header[0] == "列" else [header, *rows]


def typed(cell):
    return float(cell) if re.fullmatch(r"-?[\d.]+", cell) else cell


def test_the_four_devices_are_read(tmp_path):
    assert main(["init", str(tmp_path), "--excel"]) == 0
    book = openpyxl.load_workbook(tmp_path / "study.xlsx")
    for name, text in re.findall(r"^## シート「(.*?)」(.*?)(?=^## )", PAGE, re.MULTILINE | re.DOTALL):
        sheet, (header, *rows) = book[name], first_table(text)
        columns = {cell.value: cell.column for cell in sheet[1]}
        for row in rows:
            sheet.append({columns[key]: typed(cell) for key, cell in zip(header, row, strict=True) if cell})
    book.save(tmp_path / "study.xlsx")

    study = explorer.load_study(tmp_path)
    high, lead, slider, oil = study.catalogue[-4:]
    assert [device.id for device in (high, lead, slider, oil)] == ["H800", "L800", "S500", "D500"]
    # 400 % of 0.2 m; the ring round the plug; 0.9 of the compressive limit; force over c1.
    assert high.delta_u_m == lead.delta_u_m == pytest.approx(0.8)
    assert lead.area_m2 == pytest.approx(math.pi * (0.4**2 - 0.08**2))
    assert (high.fc_mpa, lead.fc_mpa, slider.fc_mpa) == pytest.approx((40.5, 43.2, 54))
    assert slider.friction_line == ((3, 0.13), (10, 0.1), (20, 0.08))
    assert oil.relief_velocity_m_s == pytest.approx(400 / 1250)
    assert [own for own in study.notices if re.search("H800|L800|S500|D500", own.en)] == []
