"""From a file to rows of text cells. Nothing after this knows a table's file format."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from explorer.errors import InputError
from explorer.sheets.formats.files import OLD_OFFICE, ZIP, Source
from explorer.sheets.formats.grid import (
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_TITLE_ROWS,
    TOO_LONG,
    TOO_WIDE,
    WRONG_FILE,
    Fit,
    Grid,
    Line,
)
from explorer.sheets.formats.writing import unguarded
from explorer.sheets.spelling import half_width
from explorer.text import Text

SEPARATORS = ",\t;|"
# Excel may save every row of a sheet, though they are empty.
MAX_LINES = 2**20


def read_cells(source: Source, fit: Fit) -> Grid:
    """`fit` picks the separator, or a workbook's sheet, under which the table's header shows."""
    if source.content.startswith(ZIP):
        from explorer.sheets.formats.workbook import read_sheet

        return read_sheet(source, fit)
    if source.content.startswith(OLD_OFFICE):
        cause = Text(
            "This is an old .xls workbook, or one with a password",
            "旧形式（.xls）のブックか、パスワード付きのブックです",
        )
        remedy = Text(
            "Save it as .xlsx with no password, or as CSV.",
            "パスワードなしの .xlsx、または CSV で保存してください。",
        )
        raise source.refusal(cause, remedy)
    if source.sheet is not None:
        cause = Text(
            "The file is not a workbook, so it has no sheets",
            "このファイルはブックではないため、シートがありません",
        )
        remedy = Text("Save it as .xlsx.", ".xlsx で保存してください。")
        raise source.refusal(cause, remedy)
    text = re.sub(r"\r{1,3}\n", "\n", source.text())

    def header_fit(separator: str) -> tuple[float, int]:
        lines: list[Line] = []
        with suppress(InputError):
            for line in islice(_lines(source, text[:200_000], separator), MAX_TITLE_ROWS):
                lines.append(line)
        return fit(lines)

    separator = max(SEPARATORS, key=header_fit)
    return Grid(source.name, list(_lines(source, text, separator)), separator)


def _lines(source: Source, text: str, separator: str) -> Iterator[Line]:
    # Spaces after a closing quote are stray too, but the strict reader would refuse them.
    mark = re.escape(separator)
    text = re.sub(rf'(?<![^{mark}\r\n])( {{0,20}}"[^"\r\n]*") +(?![^{mark}\r\n])', r"\1", text)
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    number = filled = 0
    try:
        for number, cells in enumerate(rows, 1):
            if any(cells[MAX_COLUMNS:]):
                raise source.too_many(TOO_WIDE, MAX_COLUMNS, WRONG_FILE, number)
            if any(cells) and any(cells := [_plain(cell) for cell in cells[:MAX_COLUMNS]]):
                filled += 1
                yield Line(number, cells)
            if filled > MAX_ROWS or number > MAX_LINES:
                raise source.too_many(TOO_LONG, MAX_ROWS, WRONG_FILE)
    except csv.Error:
        remedy = Text(
            'Close every quote, and write a quote inside a cell as "".',
            '引用符はすべて閉じ、セル内の引用符は "" と書いてください。',
        )
        raise source.refusal(
            Text("The row is not valid CSV", "この行は CSV として正しくありません"), remedy, number + 1
        ) from None


def _plain(cell: str) -> str:
    cell = cell.strip()
    # ="001" is how other programs keep an id as text for Excel.
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        cell = cell[2:-1]
    return half_width(unguarded(cell)).strip()
