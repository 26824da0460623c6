"""Friction against pressure and against velocity, as polylines."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.rules.arrays import KN_M2_PER_MPA
from explorer.sheets.tables import Row
from explorer.sheets.toml_sections import Section
from explorer.study.readers.catalogue.draft import Draft, in_order
from explorer.study.readers.catalogue.materials import VELOCITY_UNITS, Law
from explorer.study.readers.catalogue.sampling import figures, sampled
from explorer.study.records import Polyline
from explorer.text import Text, quoted

# A velocity law with no stated end is followed this far.
FASTEST_M_S = 4.0
_BY_LOAD = ("friction_by_pressure_mpa", "friction_by_load_ratio")


def friction_from(
    draft: Draft,
    rows: Sequence[Row[Any]],
    laws: dict[str, Law],
    isolation: Section[Any],
    lines: dict[int, Polyline],
) -> None:
    """`lines` keeps each table's line by its first row, for all the devices of a material to share."""
    if draft.traits.model != "friction":
        if rows:
            draft.unused("friction", rows[0], "id")
        return
    for names in (("friction", *_BY_LOAD), tuple(VELOCITY_UNITS)):
        if len(given := [name for name in names if name in laws]) > 1:
            cause = Text(f"The material has {given[0]} as well", f"この材料には {given[0]} もあります")
            remedy = Text("Keep one of the two.", "どちらか一方にしてください。")
            draft.refuse("property", cause, remedy, laws[given[1]].rows[0])
    if rows:
        _from_table(draft, rows, lines)
    elif law := next((laws[name] for name in _BY_LOAD if name in laws), None):
        _from_law(draft, law)
    elif "friction" in laws:
        draft.derive("friction", float(laws["friction"](1)), f"material {quoted(draft.get('material'))}")
    if draft.sound and (law := next((laws[name] for name in VELOCITY_UNITS if name in laws), None)):
        _at_design_velocity(draft, law, laws.get("reference_velocity_m_s"), isolation)


def _from_table(draft: Draft, rows: Sequence[Row[Any]], lines: dict[int, Polyline]) -> None:
    if (first := rows[0].number) not in lines:
        sound = all(row.record for row in rows) and in_order(rows, "pressure_mpa")
        lines[first] = tuple((row.values["pressure_mpa"], row.values["friction"]) for row in rows if sound)
    if not lines[first]:
        draft.sound = False
    elif _has_area(draft):
        _set_line(draft, "friction", lines[first], rows[0])


def _from_law(draft: Draft, law: Law) -> None:
    scale = 1.0
    if law.name == "friction_by_load_ratio":
        if draft.has(law.name, "rated_load_kn", "area_m2"):
            scale = draft.get("rated_load_kn") / draft.get("area_m2") / KN_M2_PER_MPA
    else:
        _has_area(draft)
    draft.sound = draft.sound and law.holds_to(law.end)
    if draft.sound:
        line = tuple((figures(at * scale, 12), value) for at, value in _points(law, law.end))
        _set_line(draft, "materials", line, law.rows[0])


def _has_area(draft: Draft) -> bool:
    if draft.lines.get("rated_by_load"):
        cause = Text(
            "A friction against pressure needs the loaded area",
            "面圧に依存する摩擦係数には、受圧面積が必要です",
        )
        remedy = Text(
            "Give the area, or give the material friction_by_load_ratio.",
            "受圧面積を記入するか、材料に friction_by_load_ratio を指定してください。",
        )
        draft.refuse("area_m2", cause, remedy)
    return draft.sound


def _set_line(draft: Draft, table: str, line: Polyline, first: Row[Any]) -> None:
    if len(line) < 2:
        cause = Text("One point gives no range of pressure", "1 点だけでは面圧の範囲が定まりません")
        remedy = Text(
            "Give two or more, or one friction in the catalogue.",
            "2 点以上を記入するか、カタログに摩擦係数を 1 つ記入してください。",
        )
        draft.refuse(None, cause, remedy, first)
    draft.replace(table, "friction")
    draft.lines["friction_line"] = line


def _points(law: Law, end: float) -> Polyline:
    if law.points:
        return tuple(
            (at, figures(own, 12)) for at, own in zip(law.points, law(np.array(law.points)), strict=True)
        )
    rows = sampled(lambda at: law(at)[None], law.start or end / 2**14, end)
    points = tuple((at, value) for at, value in rows)
    return points if law.start else ((0.0, figures(law(0))), *points)


def _at_design_velocity(draft: Draft, law: Law, reference: Law | None, isolation: Section[Any]) -> None:
    unit, design = VELOCITY_UNITS[law.name], isolation.values.get("design_velocity_m_s")
    end = law.end if math.isfinite(law.end) else max(FASTEST_M_S / unit, 2 * law.start)
    has_own = draft.get("friction") or "friction_line" in draft.lines
    draft.sound = False
    if not law.holds_to(end):
        return
    if bool(has_own) != bool(reference):
        cause = Text(
            f"{quoted(draft.name)} has a friction of its own and a velocity law, but no reference velocity",
            f"{quoted(draft.name)} には摩擦係数と速度依存式がありますが、基準速度がありません",
        )
        if reference:
            cause = Text(
                f"{quoted(draft.name)} has a reference velocity, but no friction at it",
                f"{quoted(draft.name)} には基準速度がありますが、その速度での摩擦係数がありません",
            )
        remedy = Text(
            "Give both the friction and the material's reference_velocity_m_s, at which it was measured; "
            "or neither, if the law is the friction itself.",
            "摩擦係数と、それを測定した速度（材料の reference_velocity_m_s）の両方を指定してください。"
            "式が摩擦係数そのものを与える場合は、どちらも不要です。",
        )
        law.rows[0].report("property", cause, remedy)
        return
    if design is None:
        if "design_velocity_m_s" not in isolation.given:
            cause = Text("A friction depends on velocity", "速度に依存する摩擦係数があります")
            remedy = Text(
                "Give design_velocity_m_s, at which the notification's method takes it.",
                "告示計算で摩擦係数を評価する速度 design_velocity_m_s を指定してください。",
            )
            isolation.report("design_velocity_m_s", cause, remedy)
        return
    for velocity in (design, *([float(reference(1))] if reference else [])):
        if not law.start * (1 - 1e-9) <= velocity / unit <= law.end * (1 + 1e-9):
            cause = Text(
                f"The law does not reach {velocity:g} m/s, the design or reference velocity",
                f"設計速度または基準速度 {velocity:g} m/s が、速度依存式の範囲外です",
            )
            remedy = Text(
                "Check that velocity and the law's unit.", "その速度と、式の単位を確認してください。"
            )
            law.rows[0].report(None, cause, remedy)
            return
    draft.sound, at_design = True, float(law(design / unit))
    scale = at_design / float(law(reference(1) / unit)) if reference else at_design
    if line := draft.lines.get("friction_line"):
        draft.lines["friction_line"] = tuple((at, figures(value * scale, 12)) for at, value in line)
    else:
        draft.row.values["friction"] = figures(draft.row.values.get("friction", 1) * scale, 12)
        draft.row.cells.setdefault("friction", "")
    speeds, values = np.array(_points(law, end)).T
    draft.lines["velocity_line"] = tuple(
        (figures(speed * unit, 12), figures(value / at_design))
        for speed, value in zip(speeds, values, strict=True)
    )
