"""Results as sections of text and tables, which the terminal, the page and the sheet each render."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from explorer.text import Text, both

# A str is the user's own text, or a symbol: it is shown as it is, never as markup.
Cell: TypeAlias = Text | str | float | int | None
Tone: TypeAlias = Literal["plain", "pass", "fail", "warning"]

UNITS = {
    "m2": both("m²"),
    "kN/m2": both("kN/m²"),
    "MPa": Text("MPa", "N/mm²"),
    "yen": Text("yen", "円"),
    "thousand yen": Text("thousand yen", "千円"),
    "million yen": Text("million yen", "百万円"),
    "made-up thousand yen": Text("made-up thousand yen", "千円（架空）"),
}


@dataclass(frozen=True)
class Paragraph:
    text: Text
    tone: Tone = "plain"


@dataclass(frozen=True)
class Column:
    """`digits` is the number of decimals. With None, a number gets about four significant figures."""

    label: Text
    unit: str = ""
    digits: int | None = None

    def heading(self, language: str) -> str:
        label, unit = self.label.in_language(language), unit_text(self.unit).in_language(language)
        return f"{label} ({unit})" if unit else label


@dataclass(frozen=True)
class Table:
    """`tones`, if given, has one for each row."""

    title: Text | None
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    tones: Sequence[Tone] = ()

    @property
    def numeric(self) -> list[bool]:
        """Which columns hold numbers, and so are set to the right."""
        return [
            column.digits is not None or any(isinstance(row[at], int | float) for row in self.rows)
            for at, column in enumerate(self.columns)
        ]


@dataclass(frozen=True)
class Chart:
    """`figure` takes "en" or "ja" and gives a Plotly figure. Only the page and notebooks call it."""

    key: str
    title: Text
    figure: Callable[[str], Any]
    caption: Text | None = None


Block: TypeAlias = Paragraph | Table | Chart


@dataclass(frozen=True)
class Section:
    key: str
    title: Text
    blocks: Sequence[Block]


def number(value: float, digits: int | None = None) -> str:
    """A number as every output shows it."""
    if value != value:
        return "-"
    if abs(value) == float("inf"):
        return "∞" if value > 0 else "-∞"
    if digits is not None:
        return f"{value:,.{digits}f}"
    return f"{value:,.0f}" if abs(value) >= 1000 or value == round(value) else f"{value:#.4g}".rstrip(".")


def amount(cost: float, currency: str = "") -> str:
    """A cost, with the decimals that it needs."""
    return f"{cost:,.2f}".removesuffix(".00") + (f" {currency}" if currency else "")


def bound_amount(bound: float) -> str:
    """Rounded down, so that nothing costs less."""
    return amount(math.floor(bound + 1e-6) if bound >= 1000 else math.floor(bound * 100 + 1e-6) / 100)


def unit_text(unit: str) -> Text:
    """A unit or a currency as an engineer writes it. Any other is the user's own, and stays."""
    return UNITS.get(unit) or both(unit)


def money(cost: float, currency: str) -> Text:
    return Text(*(f"{amount(cost)} {unit}".rstrip() for unit in unit_text(currency)))


def angle_text(angle: float) -> str:
    """As 1/950, rounded so that an angle over a limit never reads as the limit."""
    return f"1/{math.floor(1 / angle + 1e-6):,}" if 1e-9 < angle <= 1 else number(angle, 2)


def utilisation_text(value: float, passed: bool) -> str:
    """Three decimals, but never 1.000 for one that fails."""
    return number(value if passed else max(value, 1.001), 3)


def shown(cell: Cell, column: Column, language: str = "en") -> str:
    if isinstance(cell, Text):
        return cell.in_language(language)
    if cell is None or isinstance(cell, str):
        return cell or ""
    return number(cell, column.digits)
