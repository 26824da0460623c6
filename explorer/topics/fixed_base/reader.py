"""Reading `[fixed_base]`: each storey's force–displacement curve, and the ground's springs."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field

from explorer.rules.limit_strength import DAMPING_FACTORS
from explorer.rules.limits import MAX_HEIGHT_M
from explorer.sheets.schema import AtMost, Headers, Record, TablePath, Words
from explorer.sheets.tables import Row, Table
from explorer.sheets.toml_sections import Section
from explorer.study.readers.context import Reading
from explorer.study.readers.storey_rows import match_storeys
from explorer.study.records import IN_METRES, NonNegative, Positive, Storey, StoreyName
from explorer.text import Text, both, listed, quoted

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
    sway_damping: Annotated[
        NonNegative,
        AtMost(0.3, Text("Give a ratio, and no more than 0.3.", "0.3 以下の比で指定してください。")),
    ] = 0.0
    rocking_damping: Annotated[
        NonNegative,
        AtMost(0.15, Text("Give a ratio, and no more than 0.15.", "0.15 以下の比で指定してください。")),
    ] = 0.0
    depth_m: Annotated[NonNegative, AtMost(100, IN_METRES)] = 0.0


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


def check_height(reading: Reading, section: Section, method: Text) -> None:
    if reading.file.building.values.get("height_m", 0) > MAX_HEIGHT_M:
        cause = Text(
            f"{method} does not cover a building over {MAX_HEIGHT_M:g} m high",
            f"{method.ja}は高さ {MAX_HEIGHT_M:g} m を超える建築物には適用できません",
        )
        remedy = Text(
            "Remove this section: such a building needs a time-history analysis.",
            "このセクションを削除してください。この建築物には時刻歴応答解析が必要です。",
        )
        section.report(None, cause, remedy)


def read_fixed_base(reading: Reading) -> FixedBase | None:
    if (section := reading.sections.optional("fixed_base", FixedBaseSettings)) is None:
        return None
    faults = len(reading.findings.faults)
    check_height(reading, section, Text("The limit strength calculation", "限界耐力計算"))
    _check_settings(section)
    table = reading.table(section, "curves", PushoverPoint)
    if not (storeys := reading.storeys.records) or not table.records or not match_storeys(reading, table):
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
        remedy = Text(
            "Give 0.25 for members that keep their strength in tight joints, and 0.2 for others.",
            "接合部が緊結され耐力が低下しない部材では 0.25、それ以外では 0.2 を指定してください。",
        )
        section.report(
            "damping_factor", Text("γ1 is neither 0.2 nor 0.25", "γ1 が 0.2 でも 0.25 でもありません"), remedy
        )
    for kind, unit, others in (("sway", "kn_m", ()), ("rocking", "knm_rad", ("depth_m",))):
        keys = [f"{kind}_{way}_{unit}" for way in "xy"]
        given = [key for key in keys if key in section.given]
        if len(given) == 1:
            cause = Text("The spring is given in one direction only", "ばねが一方向にしか指定されていません")
            remedy = Text(f"Give {listed(keys)}.", f"{listed(keys).ja} を指定してください。")
            section.report(given[0], cause, remedy)
        for key in (f"{kind}_damping", *others):
            if key in section.given and not given:
                cause = Text(
                    f"{key} does nothing without a {kind} spring",
                    f"{key} は {kind} のばねがなければ効果がありません",
                )
                remedy = Text(
                    f"Give {listed(keys)}, or remove it.",
                    f"{listed(keys).ja} を指定するか、この項目を削除してください。",
                )
                section.report(key, cause, remedy)


Points = list[tuple[PushoverPoint, Row[PushoverPoint]]]


def _curve(table: Table[PushoverPoint], storey: Storey, way: str) -> StoreyCurve | None:
    own: Points = [(r.record, r) for r in table.rows if r.record and r.record.storey == storey.name]
    if len({point.direction is None for point, _ in own}) > 1:
        row = next(row for point, row in own if point.direction is None)
        cause = Text(
            f"Some rows of {quoted(storey.name)} have a direction, and some have none",
            f"{quoted(storey.name)} に、方向のある行とない行が混在しています",
        )
        remedy = Text(
            "Fill it in on every row, or on none if x and y are alike.",
            "すべての行に記入するか、x と y が同じならすべて空欄にしてください。",
        )
        row.report("direction", cause, remedy)
        return None
    own = [(point, row) for point, row in own if point.direction in (way, None)]
    # A pushover's first row is often the origin.
    points = [(point, row) for point, row in own if point.drift_m or point.shear_kn or point.limit]
    points.sort(key=lambda pair: pair[0].drift_m)
    name = both(quoted(storey.name))
    if any(row.values.get("direction") for row in table.rows):
        name = Text(f"{name} in {way}", f"{name}（{way} 方向）")
    if not 0 < len(points) <= MAX_POINTS:
        cause = Text(
            f"The curve of {name} has {len(points)} points", f"{name.ja} の曲線の点が {len(points)} 個です"
        )
        remedy = Text(
            f"Give from 1 to {MAX_POINTS} for each storey and direction.",
            f"各階・各方向に 1～{MAX_POINTS} 点を指定してください。",
        )
        table.report("storey", cause, remedy)
        return None
    _check_shape(points, storey)

    drifts = tuple(point.drift_m for point, _ in points)
    damage, safety = (_marked(points, limit, name) for limit in ("damage", "safety"))
    if damage is None and len(points) > 2:
        cause = Text(f"The curve of {name} has no damage limit", f"{name.ja} の曲線に損傷限界がありません")
        remedy = Text(
            "Write damage in the column limit, where the first member reaches its short-term stress.",
            "最初の部材が短期許容応力度に達する点の limit 列に damage と書いてください。",
        )
        points[0][1].report("limit", cause, remedy)
    elif damage and safety and safety < damage:
        cause = Text(
            f"The safety limit of {name} comes before its damage limit",
            f"{name.ja} の安全限界が損傷限界より手前にあります",
        )
        points[drifts.index(safety)][1].report(
            "limit", cause, Text("Check both rows.", "両方の行を確認してください。")
        )
    given = {point.eccentricity: row for point, row in own if point.eccentricity is not None}
    for row in list(given.values())[1:]:
        cause = Text(
            f"The curve of {name} has two eccentricities", f"{name.ja} の曲線に偏心率が 2 つあります"
        )
        remedy = Text("Give it on one row.", "1 行だけに書いてください。")
        row.report("eccentricity", cause, remedy)
    shears = tuple(point.shear_kn for point, _ in points)
    return StoreyCurve(drifts, shears, damage or drifts[0], safety or drifts[-1], next(iter(given), None))


def _check_shape(points: Points, storey: Storey) -> None:
    first, row = points[0]
    if not (first.drift_m and first.shear_kn):
        cause = Text(
            "The curve's first point has no drift or no shear",
            "曲線の最初の点に層間変位または層せん断力がありません",
        )
        remedy = Text("Give both, or remove the row.", "両方を指定するか、この行を削除してください。")
        row.report("shear_kn" if first.drift_m else "drift_m", cause, remedy)
    for (before, earlier), (point, row) in pairwise(points):
        if point.drift_m == before.drift_m:
            cause = Text(
                f"The curve already has a point at this drift, in row {earlier.number}",
                f"この層間変位の点は {earlier.number} 行目にすでにあります",
            )
            remedy = Text("Keep one row for each drift.", "層間変位ごとに 1 行だけにしてください。")
            row.report("drift_m", cause, remedy)
        elif point.shear_kn < before.shear_kn:
            cause = Text(
                f"The shear falls from {before.shear_kn:,.10g} kN in row {earlier.number}",
                f"層せん断力が {earlier.number} 行目の {before.shear_kn:,.10g} kN から低下しています",
            )
            remedy = Text(
                "End the curve at its peak: loss of strength is not covered.",
                "曲線は最大耐力の点までとしてください。耐力低下は扱えません。",
            )
            row.report("shear_kn", cause, remedy)
    last, row = points[-1]
    if last.drift_m > MAX_DRIFT_ANGLE * storey.height_m:
        cause = Text(
            f"A drift of {last.drift_m:g} m is too large for a storey {storey.height_m:g} m high",
            f"層間変位 {last.drift_m:g} m は、階高 {storey.height_m:g} m に対して大きすぎます",
        )
        remedy = Text(
            "Give the storey's own drift in metres, or name the column drift_mm.",
            "その階の層間変位を m 単位で指定するか、列名を drift_mm にしてください。",
        )
        row.report("drift_m", cause, remedy)


def _marked(points: Points, limit: str, name: Text) -> float | None:
    marked = [(point, row) for point, row in points if point.limit == limit]
    for _, row in marked[1:]:
        cause = Text(
            f"The curve of {name} has a second {limit} limit",
            f"{name.ja} の曲線に {limit} の限界点が 2 つあります",
        )
        remedy = Text("Mark one row.", "1 行だけに指定してください。")
        row.report("limit", cause, remedy)
    return marked[0][0].drift_m if marked else None


def _remark_unmarked(table: Table[PushoverPoint], storeys: tuple[Storey, ...]) -> None:
    """A bilinear curve's corner is its yield, which a member's short-term stress usually comes before."""
    marked = {(p.storey, p.direction) for p in table.records or () if p.limit == "damage"}
    if names := listed(
        s.name for s in storeys if any(not {(s.name, way), (s.name, None)} & marked for way in "xy")
    ):
        table.notice(
            Text(
                f"no damage limit is marked for {names}, so the curve's first point is taken. "
                "Mark an earlier "
                "one if a member reaches its short-term stress before that.",
                f"{names.ja} は損傷限界の指定がないため、曲線の最初の点とします。"
                "それ以前に部材が短期許容応力度に達する場合は、その点を指定してください。",
            ),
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
            Text(
                f"the first slope of {listed(odd)} is far from the storey's stiffness. Check the units, and "
                "that drift_m is a length and not an angle.",
                f"{listed(odd).ja} の初期勾配が層剛性と大きく異なります。"
                "単位と、drift_m が変形角でなく変位であることを確認してください。",
            ),
        )
