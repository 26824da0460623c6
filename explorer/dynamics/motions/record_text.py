"""The lines, numbers and units of a record's file."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from explorer.rules.arrays import GRAVITY, Array
from explorer.sheets.formats.files import Source
from explorer.sheets.numerals import not_a_number
from explorer.sheets.spelling import half_width, word_key
from explorer.sheets.units import scale_of
from explorer.text import Text, counted, listed, quoted

# Narrower than float(), which also takes nan and 1_000. Fortran may write D for E.
NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]{1,3})?"
_NUMBER = re.compile(NUMBER)
UNITS = Text("g, gal, cm/s2, m/s2 or mm/s2", "g、gal、cm/s2、m/s2、mm/s2")
AGAIN = Text("Get the record again from its source.", "提供元から記録を取得し直してください。")
MEND = Text(
    "Mend the row, or get the record again from its source.",
    "この行を修正するか、提供元から記録を取得し直してください。",
)
NOT_ACCELERATION = Text("{} is not a unit of acceleration", "{} は加速度の単位ではありません")
FINEST_STEP_S, COARSEST_STEP_S = 0.0005, 0.05


@dataclass(frozen=True)
class Given:
    """What the user says of a file that does not say it. `unit` is in m/s²; columns count from 1."""

    unit: float | None = None
    step_s: float | None = None
    columns: tuple[str, ...] = ()

    def overruled(self, name: str, unit: float, step_s: float) -> tuple[Text, ...]:
        pairs = {
            "--unit": (Text("unit", "単位"), self.unit, unit),
            "--step": (Text("step", "時間刻み"), self.step_s, step_s),
        }
        return tuple(
            Text(
                f"{name} states its own {what}, which is used instead of {option}.",
                f"{name} には{what.ja}の記載があるため、{option} ではなくその{what.ja}を用います。",
            )
            for option, (what, own, stated) in pairs.items()
            if own not in (None, stated)
        )


def chosen_columns(source: Source, labels: Mapping[int, str], given: Given) -> list[int]:
    """Those of the columns, which count from 0 here, that the user names; or all of them."""
    chosen = []
    for word in given.columns:
        found = [at for at, label in labels.items() if label and word_key(label) == word_key(word)]
        if not (found := found or [at for at in labels if str(at + 1) == word_key(word)]):
            known = listed(f"{at + 1} ({label})" if label else str(at + 1) for at, label in labels.items())
            cause = Text(
                f"The file has no column of values {quoted(word)}",
                f"ファイルに値の列 {quoted(word)} がありません",
            )
            remedy = Text(
                f"Give --column one of {known}.", f"--column には {known.ja} のいずれかを指定してください。"
            )
            raise source.refusal(cause, remedy)
        chosen += found
    return list(dict.fromkeys(chosen or labels))


def lines_of(source: Source) -> list[str]:
    """Row n of an editor is item n - 1."""
    # DOS ended a file with Ctrl-Z.
    text = source.text().rstrip().rstrip("\x1a")
    text = text if text.isascii() else half_width(text).replace("−", "-")
    return [line.strip() for line in re.split(r"\r*\n|\r", text)]


def is_number(cell: str) -> bool:
    return len(cell) <= 40 and _NUMBER.fullmatch(cell) is not None


def number(cell: str) -> float:
    return float(cell.lower().replace("d", "e"))


def numbers(source: Source, cells: Iterable[tuple[int, str]]) -> Array:
    """Each cell comes with its row."""
    values = []
    for row, cell in cells:
        if not is_number(cell) or not abs(value := number(cell)) < 1e100:
            cause = not_a_number(cell) if cell else Text("A value is missing", "値が欠けています")
            raise source.refusal(cause, MEND, row)
        values.append(value)
    return np.array(values)


def wrong_width(source: Source, row: int, found: int, width: int) -> Exception:
    cause = Text(
        f"The row has {counted(found, 'value')}, not {width}",
        f"この行の値は {width} 個ではなく {found} 個です",
    )
    return source.refusal(cause, MEND, row)


def wrong_count(source: Source, found: int, promised: int) -> Exception:
    if found < promised:
        what = Text("The record is cut short", "記録が途中で切れています")
    else:
        what = Text("The record is longer than its header says", "記録がヘッダーの記載より長くなっています")
    cause = Text(
        "{}: it has {:,} values, and the header gives {:,}",
        "{}：値は {:,} 個ですが、ヘッダーでは {:,} 個です",
    )
    return source.refusal(cause.format(what, found, promised), AGAIN)


def in_m_s2(unit: str) -> float | None:
    """The size of a unit of acceleration, or None if it is not one."""
    unit = re.sub(r"/(s|sec)/(s|sec)$|[ ·*](s|sec)\^?-2$", "/s2", unit.strip().lower().replace("²", "2"))
    if unit == "g":
        return GRAVITY
    scale = scale_of("gal" if unit in ("ガル", "gals") else unit, "acceleration_m_s2")
    return None if scale is None else float(scale)
