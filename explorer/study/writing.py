"""CSV that Excel opens correctly and runs nothing from."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

# Apostrophes count too, so that text which already starts with one reads back as it was.
_FORMULA = re.compile(r"'*(\s*[-=+@＝＋－＠]|[\t\r\n])")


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
