"""The lines, numbers and units of a record's file."""

import re
from collections.abc import Iterable

import numpy as np

from explorer.rules.arrays import GRAVITY, Array
from explorer.sheets.formats.files import Source
from explorer.sheets.spelling import half_width
from explorer.sheets.units import scale_of
from explorer.text import Text, quoted

# Narrower than float(), which also takes nan and 1_000. Fortran may write D for E.
NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]{1,3})?"
_NUMBER = re.compile(NUMBER)
UNITS = Text("g, gal, cm/s2, m/s2 or mm/s2", "g、gal、cm/s2、m/s2、mm/s2")


def lines_of(source: Source) -> list[str]:
    """Row n of an editor is item n - 1."""
    text = source.text()
    text = text if text.isascii() else half_width(text).replace("−", "-")
    return [line.strip() for line in re.split(r"\r*\n|\r", text)]


def is_number(cell: str) -> bool:
    return len(cell) <= 40 and _NUMBER.fullmatch(cell) is not None


def numbers(source: Source, cells: Iterable[tuple[int, str]]) -> Array:
    """Each cell comes with its row."""
    values = []
    for row, cell in cells:
        if not is_number(cell) or not abs(value := float(cell.lower().replace("d", "e"))) < 1e100:
            cause = (
                Text(f"{quoted(cell)} is not a number", f"{quoted(cell)} は数値ではありません")
                if cell
                else Text("A value is missing", "値が欠けています")
            )
            raise source.refusal(
                cause,
                Text(
                    "Mend the row, or get the record again from its source.",
                    "この行を修正するか、提供元から記録を取得し直してください。",
                ),
                row,
            )
        values.append(value)
    return np.array(values)


def in_m_s2(unit: str) -> float | None:
    """The size of a unit of acceleration, or None if it is not one."""
    unit = re.sub(r"/(s|sec)/(s|sec)$|[ ·*](s|sec)\^?-2$", "/s2", unit.strip().lower().replace("²", "2"))
    if unit == "g":
        return GRAVITY
    scale = scale_of("gal" if unit in ("ガル", "gals") else unit, "acceleration_m_s2")
    return None if scale is None else float(scale)
