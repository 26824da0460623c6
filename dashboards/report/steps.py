"""Steps that a checker can follow: a formula, the numbers put in, the result and the clause."""

import math
import re
from collections.abc import Mapping
from typing import Self

from explorer.document import UNITS, Cell, Column, Table, number, utilisation_text
from explorer.text import Text

SIGNIFICANT = 5
_SYMBOL = re.compile(r"\{(.+?)\}")

ITEM = Column(Text("Item", "項目"))
CLAUSE = Column(Text("Clause", "条項"))
UNIT = Column(Text("Unit", "単位"))
STEP_COLUMNS = (
    ITEM,
    Column(Text("Formula", "算定式")),
    Column(Text("Numbers put in", "数値の代入")),
    Column(Text("Result", "結果")),
    UNIT,
    CLAUSE,
)
PRACTICE = Text("[practice]", "[実務慣行]")
READING = Text("[reading]", "[解釈]")
UNCHECKED = Text("[unchecked]", "[未照合]")


class Figure(float):
    """A number that knows how it is printed. A workbook takes it in full."""

    text: str

    def __new__(cls, value: float, text: str) -> Self:
        figure = super().__new__(cls, value)
        figure.text = text
        return figure


def given(value: float) -> Figure:
    """An input or a constant, with all its digits. One of more than ten was worked out, as an area is."""
    text = f"{value + 0.0:.12g}"
    if not math.isfinite(value) or (text != f"{value + 0.0:.10g}"):
        return worked(value, SIGNIFICANT + 1)
    return Figure(value, text)


def worked(value: float, figures: int = SIGNIFICANT) -> Figure:
    """A result, to five significant figures. What is left of a cancelled sum is shown as 0."""
    if not math.isfinite(value):
        return Figure(value, number(value))
    if abs(value) < 1e-10:
        return Figure(value, "0")
    decimals = max(0, figures - 1 - math.floor(math.log10(abs(value))))
    return Figure(value, f"{value:.{decimals}f}")


def ratio(utilisation: float, passed: bool) -> Figure:
    return Figure(utilisation, utilisation_text(utilisation, passed))


def column(symbol: str, unit: str = "") -> Column:
    return Column(Text(symbol, symbol), unit)


def marked(clause: Text | str, mark: Text) -> Text:
    en, ja = clause if isinstance(clause, Text) else (clause, clause)
    return Text(f"{en} {mark.en}", f"{ja} {mark.ja}")


class Working:
    """A run of steps. Each result is known, by its symbol, to the steps after it."""

    def __init__(self, known: Mapping[str, Figure] | None = None) -> None:
        self.known = dict(known or {})
        self._rows: list[list[Cell]] = []

    def let(self, symbol: str, figure: Figure) -> None:
        self.known[symbol] = figure

    def step(
        self, label: Text, symbol: str, formula: str, result: float, unit: str = "", clause: Cell = None
    ) -> None:
        """`formula` has its symbols in braces, and gives both the symbolic and the numeric line."""

        def put_in(match: re.Match[str]) -> str:
            text = self.known[match[1]].text
            return f"({text})" if text.startswith("-") else text

        symbols, numbers = _SYMBOL.sub(r"\1", formula), _SYMBOL.sub(put_in, formula)
        self._add(label, symbol, f"{symbol} = {symbols}", numbers, result, unit, clause)

    def state(
        self, label: Text, symbol: str, origin: Text, result: float, unit: str = "", clause: Cell = None
    ) -> None:
        """A value that is read from a table or from the input."""
        self._add(label, symbol, symbol, origin, result, unit, clause)

    def _add(
        self, label: Text, symbol: str, formula: str, numbers: Cell, result: float, unit: str, clause: Cell
    ) -> None:
        self.let(symbol, result if isinstance(result, Figure) else worked(result))
        self._rows.append([label, formula, numbers, self.known[symbol], UNITS.get(unit, unit), clause])

    def table(self, title: Text | None = None) -> Table:
        """The steps since the last table."""
        rows, self._rows = self._rows, []
        return Table(title, STEP_COLUMNS, rows)
