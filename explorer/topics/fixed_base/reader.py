"""Reading `[fixed_base]`: each storey's force–displacement curve, and the ground's springs."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field

from explorer.errors import suggestion
from explorer.rules.limit_strength import DAMPING_FACTORS
from explorer.rules.limits import MAX_HEIGHT_M
from explorer.sheets.schema import AtMost, Headers, Record, TablePath, Words
from explorer.sheets.spelling import Names
from explorer.sheets.tables import Row, Table
from explorer.sheets.toml_sections import Section
from explorer.study.readers.context import Reading
from explorer.study.records import NonNegative, Positive, Storey, StoreyName
from explorer.text import listed, quoted

MAX_POINTS = 500
# No pushover goes this far, but a drift in mm or cm seems to.
MAX_DRIFT_ANGLE = 0.2
# A curve whose first slope is this many times off the storey's stiffness may be in the wrong unit.
SLOPE_SPREAD = 2.0


class FixedBaseSettings(Record):
    curves: TablePath
    damping_factor: float = DAMPING_FACTORS[0]
    sway_x_kn_m: Positive | None = None
    sway_y_kn_m: Positive | None = None
    rocking_x_knm_rad: Positive | None = None
    rocking_y_knm_rad: Positive | None = None
    sway_damping: Annotated[NonNegative, AtMost(0.3, "Give a ratio, and no more than 0.3.")] = 0.0
    rocking_damping: Annotated[NonNegative, AtMost(0.15, "Give a ratio, and no more than 0.15.")] = 0.0
    depth_m: Annotated[NonNegative, AtMost(100, "Give it in metres.")] = 0.0


class PushoverPoint(Record):
    storey: StoreyName
    direction: Annotated[
        Literal["x", "y"] | None,
        Headers("方向", "加力方向", "axis"),
        Words({"x": ("X方向",), "y": ("Y方向",)}),
    ] = None
    drift_m: Annotated[NonNegative, Headers("層間変位", "層間変形", "storey drift", "story drift")]
    shear_kn: Annotated[NonNegative, Headers("層せん断力", "せん断力", "Q", "storey shear", "story shear")]
    limit: Annotated[
        Literal["damage", "safety"] | None,
        Headers("限界", "限界状態"),
        Words({"damage": ("損傷", "損傷限界"), "safety": ("安全", "安全限界")}),
    ] = None
    eccentricity: Annotated[Annotated[float, Field(ge=0, le=1)] | None, Headers("偏心率", "Re")] = None


@dataclass(frozen=True)
class StoreyCurve:
    """Its points by rising drift, without the origin."""

    drift_m: tuple[float, ...]
    shear_kn: tuple[float, ...]
    damage_drift_m: float
    safety_drift_m: float
    eccentricity: float | None


@dataclass(frozen=True)
class FixedBase:
    """`curves` has x, then y, and in each the storeys from the lowest."""

    settings: FixedBaseSettings
    curves: tuple[tuple[StoreyCurve, ...], ...]


def check_height(reading: Reading, section: Section, method: str) -> None:
    if reading.file.building.values.get("height_m", 0) > MAX_HEIGHT_M:
        cause = f"{method} does not cover a building over {MAX_HEIGHT_M:g} m high"
        section.report(None, cause, "Remove this section: such a building needs a time-history analysis.")


def read_fixed_base(reading: Reading) -> FixedBase | None:
    if (section := reading.sections.optional("fixed_base", FixedBaseSettings)) is None:
        return None
    faults = len(reading.findings.faults)
    check_height(reading, section, "The limit strength calculation")
    _check_settings(section)
    table = reading.table(section, "curves", PushoverPoint)
    if not (storeys := reading.storeys.records) or not table.records or not _named_well(table, storeys):
        return None
    curves = [[_curve(table, storey, way) for storey in storeys] for way in "xy"]
    if len(reading.findings.faults) > faults or section.record is None:
        return None
    whole = tuple(tuple(filter(None, own)) for own in curves)
    _compare_slopes(table, storeys, whole)
    _remark_unmarked(table, storeys)
    return FixedBase(section.record, whole)


def _check_settings(section: Section[FixedBaseSettings]) -> None:
    if section.values.get("damping_factor", DAMPING_FACTORS[0]) not in DAMPING_FACTORS:
        remedy = "Give 0.25 for members that keep their strength in tight joints, and 0.2 for others."
        section.report("damping_factor", "γ1 is neither 0.2 nor 0.25", remedy)
    for kind, unit, others in (("sway", "kn_m", ()), ("rocking", "knm_rad", ("depth_m",))):
        keys = [f"{kind}_{way}_{unit}" for way in "xy"]
        given = [key for key in keys if key in section.given]
        if len(given) == 1:
            section.report(given[0], "The spring is given in one direction only", f"Give {listed(keys)}.")
        for key in (f"{kind}_damping", *others):
            if key in section.given and not given:
                cause = f"{key} does nothing without a {kind} spring"
                section.report(key, cause, f"Give {listed(keys)}, or remove it.")


def _named_well(table: Table[PushoverPoint], storeys: tuple[Storey, ...]) -> bool:
    names = [storey.name for storey in storeys]
    spelling, sound = Names(names), True
    for row in table.rows:
        row.respell("storey", spelling.spelt(row.values["storey"]))
        if (name := row.values["storey"]) not in names:
            row.report("storey", f"There is no storey {quoted(name)}", suggestion(name, names))
            sound = False
    return sound


Points = list[tuple[PushoverPoint, Row[PushoverPoint]]]


def _curve(table: Table[PushoverPoint], storey: Storey, way: str) -> StoreyCurve | None:
    own: Points = [(r.record, r) for r in table.rows if r.record and r.record.storey == storey.name]
    if len({point.direction is None for point, _ in own}) > 1:
        row = next(row for point, row in own if point.direction is None)
        cause = f"Some rows of {quoted(storey.name)} have a direction, and some have none"
        row.report("direction", cause, "Fill it in on every row, or on none if x and y are alike.")
        return None
    own = [(point, row) for point, row in own if point.direction in (way, None)]
    # A pushover's first row is often the origin.
    points = [(point, row) for point, row in own if point.drift_m or point.shear_kn or point.limit]
    points.sort(key=lambda pair: pair[0].drift_m)
    name = quoted(storey.name) + (
        f" in {way}" if any(row.values.get("direction") for row in table.rows) else ""
    )
    if not 0 < len(points) <= MAX_POINTS:
        cause = f"The curve of {name} has {len(points)} points"
        table.report("storey", cause, f"Give from 1 to {MAX_POINTS} for each storey and direction.")
        return None
    _check_shape(points, storey)

    drifts = tuple(point.drift_m for point, _ in points)
    damage, safety = (_marked(points, limit, name) for limit in ("damage", "safety"))
    if damage is None and len(points) > 2:
        remedy = "Write damage in the column limit, where the first member reaches its short-term stress."
        points[0][1].report("limit", f"The curve of {name} has no damage limit", remedy)
    elif damage and safety and safety < damage:
        cause = f"The safety limit of {name} comes before its damage limit"
        points[drifts.index(safety)][1].report("limit", cause, "Check both rows.")
    given = {point.eccentricity: row for point, row in own if point.eccentricity is not None}
    for row in list(given.values())[1:]:
        row.report("eccentricity", f"The curve of {name} has two eccentricities", "Give it on one row.")
    shears = tuple(point.shear_kn for point, _ in points)
    return StoreyCurve(drifts, shears, damage or drifts[0], safety or drifts[-1], next(iter(given), None))


def _check_shape(points: Points, storey: Storey) -> None:
    first, row = points[0]
    if not (first.drift_m and first.shear_kn):
        cause = "The curve's first point has no drift or no shear"
        row.report("shear_kn" if first.drift_m else "drift_m", cause, "Give both, or remove the row.")
    for (before, earlier), (point, row) in pairwise(points):
        if point.drift_m == before.drift_m:
            cause = f"The curve already has a point at this drift, in row {earlier.number}"
            row.report("drift_m", cause, "Keep one row for each drift.")
        elif point.shear_kn < before.shear_kn:
            cause = f"The shear falls from {before.shear_kn:,.10g} kN in row {earlier.number}"
            row.report("shear_kn", cause, "End the curve at its peak: loss of strength is not covered.")
    last, row = points[-1]
    if last.drift_m > MAX_DRIFT_ANGLE * storey.height_m:
        cause = f"A drift of {last.drift_m:g} m is too large for a storey {storey.height_m:g} m high"
        row.report("drift_m", cause, "Give the storey's own drift in metres, or name the column drift_mm.")


def _marked(points: Points, limit: str, name: str) -> float | None:
    marked = [(point, row) for point, row in points if point.limit == limit]
    for _, row in marked[1:]:
        row.report("limit", f"The curve of {name} has a second {limit} limit", "Mark one row.")
    return marked[0][0].drift_m if marked else None


def _remark_unmarked(table: Table[PushoverPoint], storeys: tuple[Storey, ...]) -> None:
    """A bilinear curve's corner is its yield, which a member's short-term stress usually comes before."""
    marked = {(p.storey, p.direction) for p in table.records or () if p.limit == "damage"}
    if names := listed(
        s.name for s in storeys if any(not {(s.name, way), (s.name, None)} & marked for way in "xy")
    ):
        table.notice(
            f"no damage limit is marked for {names}, so the curve's first point is taken. Mark an earlier "
            "one if a member reaches its short-term stress before that.",
            f"{names} は損傷限界の指定がないため、曲線の最初の点とします。"
            "それ以前に部材が短期許容応力度に達する場合は、その点を指定してください。",
        )


def _compare_slopes(
    table: Table[PushoverPoint], storeys: tuple[Storey, ...], curves: tuple[tuple[StoreyCurve, ...], ...]
) -> None:
    odd = [
        storey.name
        for storey, *own in zip(storeys, *curves, strict=True)
        if any(
            not 1 / SLOPE_SPREAD <= curve.shear_kn[0] / curve.drift_m[0] / stiffness <= SLOPE_SPREAD
            for curve, stiffness in zip(own, (storey.stiffness_x_kn_m, storey.stiffness_y_kn_m), strict=True)
        )
    ]
    if odd:
        table.notice(
            f"the first slope of {listed(odd)} is far from the storey's stiffness. Check the units, and "
            "that drift_m is a length and not an angle.",
            f"{listed(odd)} の初期勾配が層剛性と大きく異なります。"
            "単位と、drift_m が変形角でなく変位であることを確認してください。",
        )
