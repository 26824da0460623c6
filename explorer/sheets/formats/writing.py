"""CSV and workbooks that Excel opens correctly and runs nothing from."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from explorer.text import printable

# Apostrophes count too, so that text which already starts with one reads back as it was.
_FORMULA = re.compile(r"'*(\s*[-=+@＝＋－＠]|[\t\r\n])")
# Excel reads _x0041_ as the sign with that code.
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def guarded(text: str) -> str:
    """Text behind an apostrophe, if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The inverse of `guarded`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with the BOM that Japanese Excel needs. Numbers stay numbers, and None is a blank."""
    out = io.StringIO()
    writer = csv.writer(out)
    for row in (header, *rows):
        writer.writerow(guarded(cell) if isinstance(cell, str) else cell for cell in row)
    return out.getvalue().encode("utf-8-sig")


def put(sheet: Any, row: int, column: int, value: object) -> Any:
    """Fills a sheet's cell, and gives it. Text stays text, whatever it looks like."""
    cell = sheet.cell(row, column)
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        cell.value = value
    elif value is not None:
        cell.value = _ESCAPE.sub("_x005F_", printable(str(value)))
        cell.data_type, cell.number_format = "s", "@"
    return cell


def width_of(value: object) -> int:
    """In a spreadsheet's units, where a Japanese letter takes two."""
    return len(str(value).encode("cp932", "replace"))


def workbook_bytes(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """An xlsx workbook, from each sheet's name and rows."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        widths: dict[str, int] = {}
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if value is None:
                    continue
                cell = put(sheet, number, column, value)
                # A title alone in its row runs on over the empty cells beside it.
                width = width_of(value) if len(row) > 1 else 0
                widths[cell.column_letter] = max(widths.get(cell.column_letter, 8), min(width, 50))
        for letter, most in widths.items():
            sheet.column_dimensions[letter].width = most + 2
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
