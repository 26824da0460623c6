"""The catalogue and its curves: each device has what its kind needs, and nothing that it ignores."""

import re
from collections.abc import Sequence

from explorer.errors import suggestion
from explorer.sheets.spelling import Names
from explorer.sheets.tables import Row, Table, check_unique
from explorer.study.choices import EMPTY
from explorer.study.kinds import KINDS
from explorer.study.readers.strengths import FC, LIMITS, check_strengths, strengths_of
from explorer.study.records import CurvePoint, Device
from explorer.text import listed, quoted

FACTORS = ("stiffness_low", "stiffness_high", "strength_low", "strength_high")
_COMMON = ("id", "kind", "price", "ultimate_m", *FACTORS)
# The columns that give force against displacement or velocity: those needed, then those optional.
_MODEL_COLUMNS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "linear": (("k2_kn_m",), ()),
    "bilinear": (("k1_kn_m", "qd_kn"), ("k2_kn_m",)),
    "friction": (("friction",), ("k1_kn_m",)),
    "curve": ((), ()),
    "viscous": (("c1_kns_m", "limit_velocity_m_s"), ("c2_kns_m", "relief_velocity_m_s")),
}


def build_catalogue(
    devices: Table[Device], curves: Table[CurvePoint], bounds: bool
) -> tuple[Device, ...] | None:
    """The devices with their curves, or None if either table has a fault."""
    faults = len(devices.findings.faults)
    check_unique(devices.rows, "id", "Give each device its own id.")
    points = _curves_by_id(curves, devices)
    catalogue = []
    for row in devices.rows:
        _check_id(row, devices)
        kind = row.cells.get("kind")
        if kind in KINDS and devices.readable:
            curve = points.get(row.cells.get("id", ""), [])
            replaced = _check_columns(row, kind, curve, curves.readable)
            _check_values(row)
            if bounds:
                _check_factors(row, curve)
            if row.record:
                ordered = sorted(
                    (p.record for p in curve if p.record), key=lambda point: point.displacement_m
                )
                fields = {"curve": tuple(ordered), **dict.fromkeys(replaced), **strengths_of(row)}
                catalogue.append(row.record.model_copy(update=fields))
        elif "kind" in row.values and kind and kind not in KINDS:
            row.report("kind", f"Unknown kind {quoted(kind)}", suggestion(kind, KINDS))
    sound = devices.records is not None and curves.records is not None
    return tuple(catalogue) if sound and len(devices.findings.faults) == faults else None


def _curves_by_id(curves: Table[CurvePoint], devices: Table[Device]) -> dict[str, list[Row[CurvePoint]]]:
    points: dict[str, list[Row[CurvePoint]]] = {}
    seen: dict[tuple[str, float], int] = {}
    ids = dict.fromkeys(row.cells["id"] for row in devices.rows if "id" in row.cells)
    spelling = Names(ids)
    for row in curves.rows:
        row.respell("id", spelling.spelt(row.cells.get("id", "")))
        if name := row.cells.get("id"):
            points.setdefault(name, []).append(row)
            at = row.values.get("displacement_m")
            if at is not None and (first := seen.setdefault((name, at), row.number)) != row.number:
                cause = f"{quoted(name)} already has a point at {at:g} m, in row {first}"
                row.report("displacement_m", cause, "Keep one row for each displacement.")
    for name, rows in points.items():
        if devices.readable and name not in ids:
            rows[0].report("id", f"The catalogue has no device {quoted(name)}", suggestion(name, ids))
    return points


def _check_id(row: Row[Device], devices: Table[Device]) -> None:
    name = row.values.get("id", "")
    if re.search(r"[\s*?\[\]]", name):
        cause = f"The id {quoted(name)} holds a space or one of * ? [ ]"
        row.report("id", cause, "Use - or _ instead: those signs mark counts and patterns.")
    elif name == EMPTY:
        row.report("id", f'The id "{EMPTY}" stands for an empty slot', "Choose another id.")
    elif name in KINDS and any(
        other is not row and other.cells.get("kind") == name for other in devices.rows
    ):
        row.report(
            "id", f"The id {quoted(name)} also names other devices, as their kind", "Choose another id."
        )


def _check_columns(
    row: Row[Device], kind: str, curve: Sequence[Row[CurvePoint]], curves_read: bool
) -> list[str]:
    """Check what is filled in against the kind. Returns the filled columns that a curve replaces."""
    traits, name = KINDS[kind], row.cells.get("id", "")
    needed, optional = _MODEL_COLUMNS[traits.model]
    if kind == "pendulum":
        needed += ("radius_m",)
    replaced = []
    if traits.model == "viscous":
        if curve:
            cause = f"{quoted(name)} is an oil damper, whose force follows velocity and not a curve"
            curve[0].report("id", cause, "Remove its rows.")
    elif curve or not curves_read:
        needed, optional = (), needed + optional
        replaced = [column for column in optional if column in row.cells] if curve else []
    elif traits.model == "curve":
        remedy = "Add its rows to the table that `curves` names in [isolation]."
        row.report("id", f"{quoted(name)} is of kind {kind}, and has no rows in the curves table", remedy)
    if replaced:
        row.findings.notice(
            f"{name} follows its curve, so its {listed(replaced)} in the catalogue are not used.",
            f"{name} は特性曲線を用いるため、カタログの {listed(replaced)} は使用しません。",
        )

    if traits.bearing:
        needed += ("area_m2",)
        optional += (*FC, *LIMITS, "max_pressure_mpa")
        check_strengths(row, kind, traits.rubber)
    for column in needed:
        if column not in row.cells:
            row.report(column, f"A device of kind {kind} needs {column}", "Fill it in from the maker's data.")
    for column, value in row.values.items():
        # A zero says what a blank does.
        if value and column not in (*_COMMON, *needed, *optional):
            row.report(
                column,
                f"A device of kind {kind} does not use {column}",
                "Leave it blank, or change the kind.",
            )
    if needed and traits.model in ("linear", "bilinear") and not curve:
        strengths = [column for column in ("k2_kn_m", "qd_kn") if column in row.cells]
        if strengths and all(row.values.get(column) == 0 for column in strengths):
            row.report(strengths[-1], "The device would carry no force", "Give a value above 0.")
    return replaced


def _check_values(row: Row[Device]) -> None:
    get = row.values.get
    if (k1 := get("k1_kn_m")) and (k2 := get("k2_kn_m")) and k1 <= k2:
        remedy = "k1 is the stiffness before yield, and k2 the lower one after it."
        row.report("k1_kn_m", f"k1_kn_m ({k1:g}) is not more than k2_kn_m ({k2:g})", remedy)
    for low, high, remedy in (
        *(
            (*pair[::-1], "Compressive strength cannot rise with displacement: check both.")
            for pair in (FC, LIMITS)
        ),
        ("c2_kns_m", "c1_kns_m", "c1 applies below the relief velocity, and the lower c2 above it."),
    ):
        if get(low) and get(high) and row.values[low] > row.values[high]:
            row.report(low, f"{low} ({get(low):g}) is more than {high} ({get(high):g})", remedy)
    if get("c2_kns_m") and get("c1_kns_m") and "relief_velocity_m_s" not in row.cells:
        remedy = "Give the relief velocity, or leave c2_kns_m blank for a linear damper."
        row.report("relief_velocity_m_s", "c2_kns_m is given without a relief velocity", remedy)


def _check_factors(row: Row[Device], curve: Sequence[Row[CurvePoint]]) -> None:
    """Under `bounds` the factors replace α and γ, so a device with none would lose its legal margin."""
    get = row.values.get
    blank = [column for column in FACTORS if column not in row.cells]
    if blank:
        remedy = 'Give all four factors (1 where a property does not vary), or use variation = "factors".'
        row.report(blank[0], f'variation = "bounds" needs {listed(blank)}', remedy)
    # A maker's Heq often falls as its Keq rises, so that factor may lie on either side of 1.
    by_keq = KINDS[row.cells["kind"]].varies_by_keq
    for column in FACTORS[:2] if by_keq else FACTORS:
        factor, low = get(column, 1), column.endswith("low")
        if factor > 1 if low else factor < 1:
            remedy = f"It must be 1 or {'less' if low else 'more'}."
            row.report(column, f"{factor:g} is on the wrong side of 1", remedy)
    larger = max(FACTORS[2:], key=lambda column: get(column, 1))
    for point in curve if by_keq else ():
        if (ratio := point.values.get("qd_ratio", 0)) * (factor := get(larger, 1)) > 1:
            cause = f"{ratio:g} times the device's {larger} of {factor:g} is more than 1"
            point.report("qd_ratio", cause, "Lower one of them: that state's tangent would be negative.")
    if blank or row.record is None:
        return

    if curve:
        scaled = {
            "stiffness": True,
            "strength": any(p.values.get("damping") or p.values.get("qd_ratio") for p in curve),
        }
    else:
        scaled = {
            "stiffness": bool(get("k1_kn_m") or get("k2_kn_m")),
            "strength": bool(get("qd_kn") or get("friction") or get("c1_kns_m")),
        }
    acting = [name for name, acts in scaled.items() if acts]
    if acting and all(get(f"{name}_low") == get(f"{name}_high") == 1 for name in acting):
        cause = f"The device has no spread in {' or '.join(acting)}, which would drop the legal margin"
        remedy = "Give the maker's variation from manufacture, temperature and ageing."
        row.report(f"{acting[0]}_low", cause, remedy)
