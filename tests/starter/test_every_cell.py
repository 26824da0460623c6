"""Change any one filled cell of a starter, and the study's values change or a message names that cell."""

import csv
import io
import random
from collections import Counter

import pytest
from openpyxl import load_workbook

import explorer
from explorer.study.archive import stated
from explorer.text import Weight, weight_of

FRAME = ("--grid", "2@6x1@6", "--storeys", 3)
REMARKS = ("note", "備考", "項目", "区分", "説明")
# The settings sheet's titles stand above this row.
SETTINGS_HEADER = 5


def changed(value):
    try:
        return float(f"{float(value) * 1.07 or 1:.6g}")
    except ValueError:
        return f"{value}Z"


def values_of(study):
    return stated(study), [device.model_dump() for device in (*study.catalogue, *study.unpriced)]


def outcome(folder, before, file, row, cell):
    """What became of a change in this row of a file, or of a sheet such as "study.xlsx#階"."""
    try:
        study = explorer.load_study(folder)
    except explorer.InputError as error:
        here = any((fault.file or "").endswith(file) and fault.row == row for fault in error.faults)
        return "refused there" if here else "refused"
    if values_of(study) != before:
        return "values"
    names = {f"{file}, row {row}", f"{file}!{cell}", file.partition("#")[2]}
    return "named" if any(names & set(getattr(own, "cells", ())) for own in study.notices) else "silent"


def text_cells(folder):
    # The spare price list is a file that the study does not name.
    for path in sorted(set(folder.glob("*.csv")) - {folder / "all-prices.csv"}):
        header, *rows = csv.reader(io.StringIO(path.read_text("utf-8-sig")))
        for number, row in enumerate(rows, 2):
            yield from (
                (path, number, at) for at, cell in enumerate(row) if cell and header[at] not in REMARKS
            )


def text_outcome(before, path, number, at):
    saved = path.read_bytes()
    rows = list(csv.reader(io.StringIO(saved.decode("utf-8-sig"))))
    rows[number - 1][at] = changed(rows[number - 1][at].removeprefix("'"))
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    found = outcome(path.parent, before, path.name, number, None)
    path.write_bytes(saved)
    return found


def book_cells(book):
    for sheet in book:
        top = SETTINGS_HEADER if sheet.title == "設定" else 1
        for row in sheet.iter_rows(min_row=top + 1):
            heads = [sheet.cell(top, cell.column).value for cell in row]
            # A key or a unit whose row has no value states nothing.
            if sheet.title != "設定" or row[1].value is not None:
                yield from (
                    c
                    for c, head in zip(row, heads, strict=True)
                    if c.value is not None and head not in REMARKS
                )


@pytest.fixture
def starter(init, tmp_path):
    def write(*options):
        init(*FRAME, *options)
        study = explorer.load_study(tmp_path / "draft")
        assert not [own for own in study.notices if weight_of(own) == Weight.PROVISO]
        return tmp_path / "draft", values_of(study)

    return write


def test_no_cell_of_the_tables_changes_in_silence(starter):
    folder, before = starter()
    cells = random.Random(1).sample(list(text_cells(folder)), 15)
    found = Counter(text_outcome(before, *cell) for cell in cells)
    assert found["values"] and not found["silent"]


def test_no_cell_of_the_workbook_changes_in_silence(starter):
    folder, before = starter("--excel")
    book = load_workbook(folder / "study.xlsx")
    for cell in random.Random(1).sample(list(book_cells(book)), 2):
        saved, cell.value = cell.value, changed(cell.value)
        book.save(folder / "study.xlsx")
        cell.value = saved
        assert (
            outcome(folder, before, f"study.xlsx#{cell.parent.title}", cell.row, cell.coordinate) != "silent"
        )
