"""One plan's supports and slots, against the building and the catalogue."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.errors import suggestion
from explorer.rules.building import resisted_moment
from explorer.sheets.tables import Row, Table, check_unique
from explorer.sheets.toml_sections import Section
from explorer.study.choices import EMPTY, choices, fits, matches
from explorer.study.model import Plan
from explorer.study.records import Device, Position, Slot, Support
from explorer.text import Text, listed, quoted

PLAN_COLUMN = "plan"
# Sums over W. Long-term loads carry more live load than W does; seismic loads are shares of W itself.
LOAD_RANGES = {"load_kn": (0.8, 1.5), "seismic_load_kn": (0.9, 1.1)}
LOAD_ROUNDING = 0.02
# Supports in a strip narrower than this are on one line, but for the rounding of their coordinates.
MIN_WIDTH_M = 0.2
MAX_SPREAD = 2.0
# [practice] The moment that given axial forces resist, over the stated one: the least, and the usual range.
MIN_MOMENT_SHARE = 0.3
USUAL_MOMENT_SHARES = (0.8, 3.0)


def check_positions(supports: Table[Support], slots: Table[Slot], section: Section[Any]) -> None:
    """Names, and the columns that every support gives or none does."""
    rows: list[Row[Any]] = [*supports.rows, *slots.rows]
    check_unique(rows, "name", "Give each support and slot its own name.")
    for row in rows:
        if row.cells.get("name") == PLAN_COLUMN:
            row.report(
                "name", f'The name "{PLAN_COLUMN}" is kept for a layout\'s plan', "Choose another name."
            )
    groups: dict[str, Row[Any]] = {}
    for row in rows:
        group = row.cells.get("group")
        if group and (first := groups.setdefault(group.casefold(), row).cells["group"]) != group:
            cause = f"The groups {quoted(first)} and {quoted(group)} differ only in letter case"
            row.report("group", cause, "Spell one group one way, and give two groups two names.")
    if not supports.readable:
        return
    _all_or_none(supports, "seismic_load_kn")
    for axis in "xy":
        column, moment = f"seismic_{axis}_kn", f"seismic_moment_{axis}_knm"
        given = _all_or_none(supports, column)
        if given and moment not in section.given:
            remedy = (
                "Give the overturning moment (the sum of Qi times hi) of the analysis that they come from."
            )
            section.report(moment, f"The supports give {column}, but {moment} is missing", remedy)
        elif not given and moment in section.given:
            section.report(moment, f"The supports give no {column}", "Add that column, or remove this key.")
        if all(row.values.get(column) == 0 for row in supports.rows):
            remedy = "Give the frame analysis's axial forces, or remove the column to have them estimated."
            supports.report(column, "Every seismic axial force is zero", remedy)


def _all_or_none(supports: Table[Support], column: str) -> bool:
    blank = [row for row in supports.rows if column not in row.cells]
    given = len(blank) < len(supports.rows)
    for row in blank if given else ():
        row.report(
            column, f"Other supports give {column}, and this one does not", "Give it for all or for none."
        )
    return given


def check_geometry(supports: Table[Support], slots: Table[Slot], building: dict[str, Any]) -> None:
    if not supports.records:
        return
    points = np.array([(support.x_m, support.y_m) for support in supports.records])
    centred = points - points.mean(axis=0)
    across = np.linalg.eigh(centred.T @ centred).eigenvectors[:, 0]
    if np.ptp(centred @ across) < MIN_WIDTH_M:
        remedy = "Give at least three supports that span an area: a single line cannot resist overturning."
        supports.report(None, "All supports are on one line", remedy)

    for axis, along in zip("xy", points.T, strict=True):
        column, size = f"{axis}_m", building.get(f"size_{axis}_m")
        remedy = f"Give coordinates in metres from one origin, and check size_{axis}_m."
        if size and np.ptp(along) > MAX_SPREAD * size:
            cause = f"The supports spread over {np.ptp(along):g} m, but the building measures {size:g} m"
            far = np.flatnonzero(abs(along - np.median(along)) > size)
            # A few are slips of their own; more are a wrong unit.
            if len(far) > len(along) / 4 or not len(far):
                supports.report(column, cause, remedy)
            else:
                for index in far:
                    supports.rows[index].report(column, f"{along[index]:g} m is far outside the plan", remedy)
        elif size:
            for row in slots.rows:
                if (
                    at := row.values.get(column)
                ) is not None and not along.min() - size <= at <= along.max() + size:
                    row.report(column, f"The slot, at {at:g} m, is far outside the supports", remedy)


def check_moments(supports: Table[Support], section: Section[Any]) -> None:
    """E is the given force over its moment, so a slip in the unit of either scales every E."""
    records = supports.records or ()
    for axis in "xy":
        column, key = f"seismic_{axis}_kn", f"seismic_moment_{axis}_knm"
        forces, moment = [getattr(support, column) for support in records], section.values.get(key)
        if not moment or None in forces or not any(forces):
            continue
        along = np.array([getattr(support, f"{axis}_m") for support in records])
        resisted = resisted_moment(along, np.array(forces))
        share, (low, high) = resisted / moment, USUAL_MOMENT_SHARES
        stated = f"{section.prefix}.{key}"
        words = f"can resist {resisted:,.0f} kN·m, {share:.0%} of {stated} ({moment:,.0f} kN·m)"
        if share < MIN_MOMENT_SHARE:
            remedy = (
                "Give the forces in kN, or name their unit in the header, and the moment in kN·m. "
                "Both must come from one load case of one analysis."
            )
            supports.report(column, f"The seismic axial forces {words}", remedy)
        elif not low <= share <= high:
            effect = (
                Text("too low, and uplift and pressures may pass when they should fail", "過小（危険側）")
                if share < low
                else Text("too high", "過大")
            )
            supports.notice(
                f"The forces in {column} {words}: the seismic axial forces may be {effect.en}. "
                "Check their units, and that both come from one load case.",
                f"{column} の軸力が抵抗できるモーメント {resisted:,.0f} kN·m は、{stated}"
                f"（{moment:,.0f} kN·m）の {share:.0%} です。地震時軸力が{effect.ja}のおそれがあります。"
                "単位と荷重ケースを確認してください。",
            )


def check_loads(supports: Table[Support], weight_kn: float) -> list[float]:
    """Check the loads against W. Returns each support's seismic load, or nothing if they are unsound."""
    if not (records := supports.records):
        return []
    sound = True
    for column, (least, most) in LOAD_RANGES.items():
        loads = [getattr(support, column) for support in records]
        if None in loads:
            continue
        total = sum(loads)
        share = total / weight_kn
        words = f"adds up to {total:,.0f} kN, {share:.0%} of the building's weight of {weight_kn:,.0f} kN"
        if not least <= share <= most:
            sound = False
            remedy = (
                f"It must be {least:.0%} to {most:.0%}. Check the units (kN), base_weight_kn and the "
                "storeys' weights, and look for a missing row or a row of totals."
            )
            # One load that is the whole excess has a row to name.
            worst = max(zip(loads, supports.rows, strict=True), key=lambda pair: pair[0])
            alone = share > most and total - worst[0] <= most * weight_kn and worst[0] > weight_kn
            (worst[1] if alone else supports).report(column, f"The column {words}", remedy)
        elif share < 1 - LOAD_ROUNDING or (column == "seismic_load_kn" and share > 1 + LOAD_ROUNDING):
            supports.findings.notice(
                f"The supports' {column} {words}.",
                f"支点の {column} の合計 {total:,.0f} kN は"
                f"建物重量 {weight_kn:,.0f} kN の {share:.0%} です。",
            )
    if not sound:
        return []
    scale = weight_kn / sum(support.load_kn for support in records)
    seismic = [support.seismic_load_kn or support.load_kn * scale for support in records]
    for row, support, load in zip(supports.rows, records, seismic, strict=True):
        if support.snow_kn >= load:
            cause = f"The snow, {support.snow_kn:g} kN, is not less than the seismic load of {load:g} kN"
            row.report("snow_kn", cause, "Give only the part of the seismic load that is snow.")
    return seismic


def check_pendulums(
    devices: Table[Device], catalogue: Sequence[Device], load_kn: float, bounds: bool
) -> None:
    """A pendulum's k2 is its load over its radius, so k1 > k2 depends on the heaviest support."""
    for row, device in zip(devices.rows, catalogue, strict=True):
        if device.radius_m and device.k1_kn_m and device.area_m2 and device.fc_mpa:
            # A load that crushes the unit fails the pressure criteria, whatever its stiffness.
            k2 = min(load_kn, device.area_m2 * device.fc_mpa * 1000) / device.radius_m
            k1 = device.k1_kn_m * ((device.stiffness_low or 1) if bounds else 1)
            if k1 <= k2:
                cause = (
                    f"k1 ({k1:g}) is not more than k2, the load over the radius, which reaches {k2:g} kN/m"
                )
                row.report(
                    "k1_kn_m", cause, "Give the stiffness before sliding, or leave it blank for rigid."
                )


def check_options(plan: Plan, rows: Sequence[Row[Any]], catalogue: Sequence[Device]) -> None:
    """Every word of an `allowed` list names something, and every position and group has an option."""
    objections: dict[tuple[object, ...], tuple[str, str] | None] = {}
    reported = set()
    for index, (row, position) in enumerate(zip(rows, plan.positions, strict=True)):
        for word in (position.allowed or "").split():
            key = (word, type(position), getattr(position, "axis", None))
            if key not in objections:
                objections[key] = _objection(word, position, catalogue)
            if objection := objections[key]:
                row.report("allowed", *objection)
                reported.add(index)
    for choice in choices(plan, catalogue):
        if choice.options or reported.intersection(choice.positions):
            continue
        members = [plan.positions[index] for index in choice.positions]
        row = rows[choice.positions[0]]
        if len(members) == 1:
            row.report(
                None, "The catalogue has no bearing for this support", "Add a bearing to the catalogue."
            )
        else:
            names = listed(member.name for member in members)
            cause = f"No device suits every position of group {quoted(members[0].group or '')} ({names})"
            row.report(
                "group", cause, "Keep supports and slots apart, and let their allowed lists share a device."
            )


def _objection(word: str, position: Position, catalogue: Sequence[Device]) -> tuple[str, str] | None:
    if word == EMPTY:
        return None if isinstance(position, Slot) else ("A support cannot stay empty", f'Remove "{EMPTY}".')
    named = [device for device in catalogue if matches(device, word)]
    if not named:
        known = dict.fromkeys([device.id for device in catalogue] + [device.kind for device in catalogue])
        return f"{quoted(word)} matches no device in the catalogue", suggestion(word, known)
    if not any(fits(device, position) for device in named):
        return f"{quoted(word)} matches no device that can go here", placing(named[0])
    return None


def placing(device: Device) -> str:
    """Where a device goes, as a remedy."""
    if device.traits.model == "viscous":
        return "An oil damper goes in a slot that has an axis."
    return "A bearing goes on a support." if device.traits.bearing else "A damper or restorer goes in a slot."
