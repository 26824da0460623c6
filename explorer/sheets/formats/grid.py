"""Rows of text cells, as any format of file gives them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from explorer.sheets.spelling import half_width
from explorer.text import Text, quoted

MAX_ROWS = 50_000
MAX_COLUMNS = 256
# How far down the header may stand.
MAX_TITLE_ROWS = 50
WRONG_FILE = Text(
    "Check that it is the right file, and clear any cell far from the table.",
    "正しいファイルか確認し、表から離れたセルは消去してください。",
)
TOO_WIDE = Text("The row has more than {} columns", "この行は {} 列を超えています")
TOO_LONG = Text("The table has more than {} rows", "表が {} 行を超えています")


class Line(NamedTuple):
    """`number` counts as a spreadsheet does, from 1."""

    number: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Unusable(str):
    """A workbook's cell that is a fault if its column is read."""

    cause: Text
    remedy: Text


def unusable(text: str, cause: Text, remedy: Text) -> Unusable:
    cell = Unusable(text)
    cell.cause, cell.remedy = cause, remedy
    return cell


def error_cell(text: str) -> Unusable:
    cause = Text("The cell holds the error {}", "セルがエラー値 {} になっています").format(quoted(text))
    remedy = Text(
        "Mend the formula that gave it, or widen a column that shows ###, and save again.",
        "元の数式を修正するか、### と表示される列の幅を広げて、保存し直してください。",
    )
    return unusable(text, cause, remedy)


class Respelt(str):
    """A workbook's text made half-width. `written` is the text as it was typed."""

    written: str


def respelt(written: str) -> str:
    if (text := half_width(written).strip()) == written:
        return text
    cell = Respelt(text)
    cell.written = written
    return cell


class PartlyStruck(Respelt):
    """A workbook's text, whole. `struck` is what has a line through it, and `live` the rest."""

    struck: str
    live: str


def cell_name(index: int, row: int | None) -> str:
    """As a spreadsheet's name box takes it: "B12", or "B:B" with no row. `index` counts from 0."""
    more, last = divmod(index, 26)
    letters = (chr(ord("A") + more - 1) if more else "") + chr(ord("A") + last)
    return f"{letters}:{letters}" if row is None else f"{letters}{row}"


@dataclass
class Grid:
    """The rows that hold something. `separator` is None unless they come from a text file."""

    file: str | None
    lines: list[Line]
    separator: str | None = None
    hidden_rows: set[int] = field(default_factory=set)
    # Whether the path named no sheet, and this one was taken from several.
    picked: bool = False
    # By row number, the columns (from 0) of each text that is merged across several.
    spans: dict[int, list[range]] = field(default_factory=dict)
    # From 1.
    hidden_columns: set[int] = field(default_factory=set)

    def spread(self, line: Line) -> Line:
        """The row as a heading: text that is merged across columns stands in each."""
        cells = list(line.cells)
        for span in self.spans.get(line.number, ()):
            cells[span.start : span.stop] = [cells[span.start]] * len(span)
        return Line(line.number, cells)


# The share of a table's required columns that the best of these rows names, then the number of its columns.
Fit = Callable[[Sequence[Line]], tuple[float, int]]
