"""Rows that are not data: titles, totals, notes and a repeated header."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from explorer.sheets.columns import Column, is_blank
from explorer.sheets.formats.grid import Line
from explorer.sheets.numerals import BadCell, Notation, numeral
from explorer.sheets.spelling import word_key
from explorer.text import Text

TITLE = Text("title", "表題")
UNITS = Text("units or names", "単位・見出し")
TOTAL = Text("total", "合計")
NOTE = Text("note", "注記")
EMPTY = Text("empty", "空行")
_TOTAL = re.compile(r"(総?合計|[総小]?計|(grand|sub)?totals?|sum|σ|∑)(kn|tf|n|t|値)?")
_NOTE = re.compile(r"[*][ 1-9]|#$|//|```|注|備考|以上|単位|(notes?|units?|source)\b", re.IGNORECASE)


def filled(line: Line, columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if not is_blank(line.cell(column.index))]


def looks_like_data(line: Line, columns: Sequence[Column]) -> bool:
    """For a row above the header. A row that numbers the columns is not data."""
    cells = [line.cell(column.index) for column in filled(line, columns) if column.numeric]
    numbers = [cell for cell in cells if (found := numeral(cell)) and not found["unit"]]
    counting = all(cell == str(number) for number, cell in enumerate(filter(None, line.cells), 1))
    enough = 1 if sum(column.numeric for column in columns) < 2 else 2
    return len(numbers) >= enough and len(numbers) == len(cells) and not counting


def is_note(line: Line, columns: Sequence[Column], below_the_table: bool) -> bool:
    """A row with nothing in the table's columns, a comment, or words alone that are marked or set apart."""
    used = filled(line, columns)
    if not used:
        return True
    first = next(cell for cell in line.cells if cell)
    alone = len(used) == 1 and not used[0].numeric and line.cell(used[0].index) is first
    return first.startswith(("※", "# ")) or (alone and (below_the_table or _NOTE.match(first) is not None))


def is_total(cell: str) -> bool:
    return len(cell) < 20 and _TOTAL.fullmatch(word_key(cell)) is not None


def total_label(line: Line, columns: Sequence[Column]) -> str | None:
    """The word that marks a row of totals: in its first filled cell, or the first that is read."""
    used = filled(line, columns)
    cells = [next(cell for cell in line.cells if cell), *(line.cell(column.index) for column in used[:1])]
    return next((cell for cell in cells if is_total(cell)), None)


@dataclass
class Totals:
    """What a row of totals would hold."""

    data: Sequence[Line]
    columns: Sequence[Column]
    notation: Notation

    def may_be_data(self, line: Line) -> bool:
        """Whether a row marked as a total is as full as the others, and does not hold their sums."""
        if not self.data or len(filled(line, self._always_filled)) < len(self._always_filled):
            return False
        stated = [(self._number(line, column), total) for column, total in self._sums]
        agree = [math.isclose(number, total, rel_tol=0.01) for number, total in stated if number]
        return not (agree and all(agree))

    @cached_property
    def _always_filled(self) -> list[Column]:
        return [c for c in self.columns if not any(is_blank(row.cell(c.index)) for row in self.data)]

    @cached_property
    def _sums(self) -> list[tuple[Column, float]]:
        return [(c, sum(self._number(row, c) for row in self.data)) for c in self.columns if c.numeric]

    def _number(self, line: Line, column: Column) -> float:
        with suppress(BadCell):
            if isinstance(value := column.value(line.cell(column.index), self.notation), int | float):
                return float(value)
        return 0.0
