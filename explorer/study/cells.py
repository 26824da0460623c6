"""From a file to rows of text cells. This is the only module that knows a table's file format."""

import csv
import io
from typing import NamedTuple

from explorer.study.files import Source
from explorer.study.writing import unguarded

MAX_ROWS = 50_000


class Line(NamedTuple):
    """`number` counts as a spreadsheet does, from 1."""

    number: int
    cells: list[str]


def read_cells(source: Source) -> list[Line]:
    """Every row that holds something, the header first."""
    lines: list[Line] = []
    number = 0
    try:
        for number, cells in enumerate(csv.reader(io.StringIO(source.text(), newline=""), strict=True), 1):
            if any(cell.strip() for cell in cells):
                lines.append(Line(number, [unguarded(cell.strip()) for cell in cells]))
            if len(lines) > MAX_ROWS + 1:
                raise source.refusal(
                    f"The table has more than {MAX_ROWS:,} rows", "Check that it is the right file."
                )
    except csv.Error:
        remedy = 'Separate cells with commas, close every quote, and write a quote inside a cell as "".'
        raise source.refusal("The row is not valid CSV", remedy, number + 1) from None
    if not lines:
        raise source.refusal("The file is empty", "Give a row of column names, then the data.")
    number, header = lines[0]
    for mark, name in ((";", "semicolons"), ("\t", "tabs"), ("|", "bars")):
        if len(header) == 1 and mark in header[0]:
            remedy = "Save it as CSV with commas between cells and a point for decimals."
            raise source.refusal(f"The cells are separated by {name}", remedy, number)
    return lines
