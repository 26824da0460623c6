"""The materials table: each property as points, or as formulas piece by piece. No cell is run as code."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from explorer.rules.arrays import Array, Floats, Real
from explorer.sheets.tables import Row, Table
from explorer.study.readers.catalogue.draft import in_order
from explorer.study.readers.catalogue.rows import MaterialRow
from explorer.text import Notice, Text, Weight, listed, quoted

# [practice] A formula with no stated start is held constant below this strain, where powers run away.
LEAST_STRAIN = 0.05
MOST_STRAIN = 10
# Printed pieces meet within their rounding. A wider step is a mistyped coefficient.
MOST_STEP = 0.05
POLYNOMIAL = tuple(f"c{power}" for power in range(7))
_SATURATING = ("slow", "fast", "rate")
_TERMS = ("value", "power", *POLYNOMIAL, "ln", *_SATURATING, "times")
VELOCITY_UNITS = {f"friction_by_velocity_{unit}_s": m for unit, m in (("m", 1), ("cm", 0.01), ("mm", 0.001))}


class Property(NamedTuple):
    """`against` is what x is, if it may vary. A value outside `least` to `most` cannot be right."""

    kinds: tuple[str, ...]
    against: str | None
    least: float
    most: float


_ELASTIC, _LEAD, _SLIDING = ("rubber", "restorer"), ("lead_rubber",), ("slider", "roller", "pendulum")
PROPERTIES = {
    "g_mpa": Property((*_ELASTIC, *_LEAD, "high_damping"), "strain", 0.01, 50),
    # No loop has more than 2/π.
    "damping": Property(("high_damping",), "strain", 0, 0.64),
    "qd_ratio": Property(("high_damping",), "strain", 0, 1),
    "lead_stress_mpa": Property(_LEAD, None, 1, 30),
    "lead_g_mpa": Property(_LEAD, None, 0, 10),
    "k1_ratio": Property(_LEAD, None, 1.1, 1000),
    "k2_factor": Property((*_ELASTIC, *_LEAD), "strain", 0.01, 30),
    "qd_factor": Property(_LEAD, "strain", 0, 10),
    "friction": Property(_SLIDING, None, 1e-5, 0.99),
    "friction_by_pressure_mpa": Property(_SLIDING, "pressure", 1e-5, 0.99),
    "friction_by_load_ratio": Property(_SLIDING, "load ratio", 1e-5, 0.99),
    # It may be a factor on the friction at a reference velocity.
    **dict.fromkeys(VELOCITY_UNITS, Property(_SLIDING, "velocity", 1e-5, 10)),
    "reference_velocity_m_s": Property(_SLIDING, None, 1e-4, 10),
}


def _formula(terms: dict[str, Any], x: Real) -> Real:
    """times · (value·x^power + c0 + c1·x + … + ln·ln x + fast − (fast − slow)·e^(−rate·x))."""
    total = terms.get("value", 0) * x ** terms.get("power", 0)
    total = total + sum(terms[name] * x**power for power, name in enumerate(POLYNOMIAL) if name in terms)
    if "ln" in terms:
        total = total + terms["ln"] * np.log(x)
    if "rate" in terms:
        total = total + terms["fast"] - (terms["fast"] - terms["slow"]) * np.exp(-terms["rate"] * x)
    return total * terms.get("times", 1)


@dataclass(frozen=True)
class Law:
    """One property of one material against x. It is held constant outside `start` to `end`."""

    name: str
    rows: Sequence[Row[MaterialRow]]

    @cached_property
    def points(self) -> list[float]:
        return [row.values["at"] for row in self.rows if "at" in row.values]

    @property
    def constant(self) -> bool:
        plain = {"material", "property", "value", "times"}
        return len(self.rows) == 1 and self.rows[0].values.keys() <= plain

    @cached_property
    def start(self) -> float:
        first = self.rows[0].values
        least = LEAST_STRAIN if PROPERTIES[self.name].against == "strain" else 0.0
        if self.name in VELOCITY_UNITS and ("ln" in first or first.get("power")):
            least = 0.001 / VELOCITY_UNITS[self.name]
        return first.get("at", first.get("start", min(least, first.get("end", math.inf))))

    @property
    def end(self) -> float:
        last = self.rows[-1].values
        return last.get("at", last.get("end", math.inf))

    @cached_property
    def _knots(self) -> Array:
        """Its points, or the ends of its pieces but for the last."""
        return np.array(self.points or [row.values["end"] for row in self.rows[:-1]])

    @cached_property
    def _values(self) -> Array:
        return np.array([_formula(row.values, 1.0) for row in self.rows])

    def _piece(self, x: Floats) -> Array:
        return np.searchsorted(self._knots[: len(self.rows) - 1], x, side="left" if self.points else "right")

    def __call__(self, x: Real) -> Real:
        held: Any = np.clip(np.asarray(x, float), self.start, self.end)
        with np.errstate(all="ignore"):
            if self.points:
                return np.interp(held, self._knots, self._values)
            piece = self._piece(held)
            parts = [
                np.where(piece == at, _formula(self.rows[at].values, held), 0) for at in np.unique(piece)
            ]
            return np.sum(parts, axis=0)

    def row_at(self, x: float) -> Row[MaterialRow]:
        return self.rows[int(self._piece(x))]

    def holds_to(self, most: float) -> bool:
        """Whether its values can be right from its start up to this x. If not, the row is told."""
        own = PROPERTIES[self.name]
        x = self._knots if self.points else np.linspace(self.start, min(most, self.end), 1001)
        values = self(x)
        if not (wrong := np.flatnonzero(~((own.least <= values) & (values <= own.most)))).size:
            return True
        first = wrong[0] if self.points else wrong[np.nan_to_num(values[wrong], nan=-np.inf).argmin()]
        at, value = x[first], values[first]
        where = Text("", "") if self.constant else Text(f" at {at:.3g}", f"{at:.3g} において")
        cause = Text(
            f"{self.name} comes to {value:.4g}{where.en}, outside {own.least:g} to {own.most:g}",
            f"{self.name} が{where.ja} {value:.4g} となり、{own.least:g}～{own.most:g} の範囲外です",
        )
        if value <= 0 and self.name in ("g_mpa", "k2_factor"):
            cause = Text(f"{cause.en}: a negative stiffness, or none", f"{cause.ja}（剛性が 0 以下）")
        self.row_at(at).report("value" if self.points or self.constant else None, cause, CHECK_TERMS)
        return False


CHECK_TERMS = Text(
    "Check the units, and the signs and order of the coefficients (c0 is the constant). "
    "If the maker's formula ends sooner, say where in the column `end`.",
    "単位と、係数の符号・順序（c0 が定数項）を確認してください。"
    "式の適用範囲に上限がある場合は、列 `end` に記入してください。",
)
# A material's laws by property, or None if it has a fault.
Material = dict[str, Law] | None


def read_materials(table: Table[MaterialRow]) -> dict[str, Material]:
    grouped: dict[str, dict[str, list[Row[MaterialRow]]]] = {}
    for row in table.rows:
        own = grouped.setdefault(row.cells.get("material", ""), {})
        own.setdefault(row.cells.get("property", ""), []).append(row)
    materials: dict[str, Material] = {}
    for material, properties in grouped.items():
        laws = {name: Law(name, rows) for name, rows in properties.items()}
        sound = [all(row.record for row in law.rows) and _is_sound(law) for law in laws.values()]
        materials[material] = laws if all(sound) else None
    return materials


def leave_unused(name: str, laws: dict[str, Law], users: Mapping[str, Sequence[str]], hint: bool) -> None:
    """Hands back a material that no device took. `users` has the devices under each id and material.

    A whole one is a spare. A fragment was meant for another, which now lacks a point or a law.
    """
    rows = [row for law in laws.values() for row in law.rows]
    whole = any(own == "g_mpa" or own.startswith("friction") for own in laws)
    whole = whole and name not in users and not (len(rows) == 1 and "at" in rows[0].values)
    said = Text("No device uses the material {}.", "材料 {} は、どの免震材料にも使用していません。").format(
        quoted(name)
    )
    known = {own.casefold(): own for own in users} if hint else {}
    near = [known[own] for own in get_close_matches(name.casefold(), known, 3, 0.5)]
    if name in users:
        near = [name]
    elif near:
        said = Text("{} Check that it is not {}.", "{}{} の誤記でないか確認してください。").format(
            said, quoted(near[0])
        )
    elif whole:
        said = Text(
            "No device uses these rows' materials.", "これらの行の材料は、どの免震材料にも使用していません。"
        )
    weight = Weight.PROVISO if not whole else Weight.NOTE if near else Weight.FILE
    why = Notice.of("unused", weight, said, (device for own in near for device in users[own]))
    for row in rows:
        row.leave(None, why, weight)


def _row_fault(row: Row[MaterialRow], law: Law) -> tuple[str, Text, Text] | None:
    given, against = row.values, PROPERTIES[law.name].against
    terms = [name for name in _TERMS if name in given and name != "times"]
    if not terms:
        cause = Text("The row has no value and no coefficient", "この行には値も係数もありません")
        remedy = Text("Give a value, or a formula's coefficients.", "値または式の係数を記入してください。")
        return "value", cause, remedy
    if against is None and not law.constant:
        cause = Text(f"{law.name} is one constant", f"{law.name} は 1 つの定数です")
        remedy = Text("Give it one row, with a value alone.", "value だけを記入した 1 行としてください。")
        return "property", cause, remedy
    if law.points and ("at" not in given or terms != ["value"] or given.keys() & {"start", "end"}):
        cause = Text(f"{law.name} mixes points and formulas", f"{law.name} に点と式が混在しています")
        remedy = Text(
            "Give each of its rows `at` and `value` alone, or none of them `at`.",
            "すべての行を `at` と `value` だけにするか、すべての行で `at` を空欄にしてください。",
        )
        return "at", cause, remedy
    for together in (("power", "value"), *((name, *_SATURATING) for name in _SATURATING)):
        if together[0] in given and (missing := [name for name in together if name not in given]):
            cause = Text(
                f"{together[0]} needs {listed(missing)}",
                f"{together[0]} には {listed(missing).ja} が必要です",
            )
            remedy = Text("Fill it in.", "値を記入してください。")
            return missing[0], cause, remedy
    if "value" in given and "power" not in given and len(terms) > 1:
        cause = Text(
            "A value beside a formula could be a term or a factor",
            "式と並ぶ value は、項か倍率か判別できません",
        )
        remedy = Text(
            "Put a constant term in c0, and a factor in times.",
            "定数項は c0 に、倍率は times に記入してください。",
        )
        return "value", cause, remedy
    for column in ("at", "start", "end") if against == "strain" else ():
        if given.get(column, 0) > MOST_STRAIN:
            cause = Text(
                f"A strain of {given[column]:g} is too large", f"ひずみ {given[column]:g} は大きすぎます"
            )
            remedy = Text("Write 2.5 or 250%.", "2.5 または 250% のように記入してください。")
            return column, cause, remedy
    last = row is law.rows[-1]
    ranged = against in ("pressure", "load ratio")
    needed = {"end": ranged or not last, "start": ranged and row is law.rows[0]}
    for column in (name for name, must in needed.items() if must and not law.points and name not in given):
        cause = Text(
            f"This formula for {law.name} of {quoted(given['material'])} has no {column}",
            f"{quoted(given['material'])} の {law.name} の式に、適用範囲（{column}）がありません",
        )
        remedy = Text(
            "Give its range in the columns `start` and `end`.",
            "列 `start` と `end` に適用範囲を記入してください。",
        )
        return column, cause, remedy
    return None


def _is_sound(law: Law) -> bool:
    for row in law.rows:
        if fault := _row_fault(row, law):
            row.report(*fault)
            return False
    if law.points:
        return in_order(law.rows, "at") and law.holds_to(math.inf)
    if not in_order([row for row in law.rows if "end" in row.values], "end"):
        return False
    if law.start >= law.rows[0].values.get("end", math.inf) and "start" in law.rows[0].values:
        cause = Text("The range ends before it starts", "適用範囲の上限が下限以下です")
        law.rows[0].report(
            "end", cause, Text("Check `start` and `end`.", "`start` と `end` を確認してください。")
        )
        return False
    return all(_meets(*pair) for pair in pairwise(law.rows)) and (not law.constant or law.holds_to(1))


def _meets(before: Row[MaterialRow], row: Row[MaterialRow]) -> bool:
    at = np.float64(before.values["end"])
    if (start := row.values.get("start", at)) != at:
        cause = Text(
            f"This piece starts at {start:g}, but that of row {before.number} ends at {at:g}",
            f"この区間は {start:g} から始まりますが、{before.number} 行目の区間は {at:g} で終わっています",
        )
        remedy = Text("List the pieces in order, end to end.", "区間を順に、隙間なく並べてください。")
        row.report("start", cause, remedy)
        return False
    with np.errstate(all="ignore"):
        left, right = _formula(before.values, at), _formula(row.values, at)
        if abs(left - right) <= MOST_STEP * max(abs(left), abs(right)):
            return True
    cause = Text(
        f"At {at:g} this piece gives {right:.4g}, but that of row {before.number} gives {left:.4g}",
        f"{at:g} での値が、この区間では {right:.4g}、"
        f"{before.number} 行目の区間では {left:.4g} と一致しません",
    )
    row.report(None, cause, CHECK_TERMS)
    return False
