"""Reading `[soil]`: the layers, their curves, and the conditions under which the law allows them."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field

from explorer.errors import suggestion
from explorer.rules import soil as rules
from explorer.sheets.schema import Record, TablePath
from explorer.sheets.spelling import Names, folded
from explorer.sheets.tables import Row, Table
from explorer.study.readers.context import Reading
from explorer.text import listed, quoted
from explorer.topics.soil.ground import MAX_DEPTH_M, Soil, SoilLayer, SoilPoint, ground_of

MAX_LAYERS = 200
MAX_POINTS = 2000
# Gs has no falling branch once 1.2·T1 nears 10 s, and no such ground is in the notification's scope.
MAX_PERIOD_S = 5.0
# [practice] Beyond this strain, an equivalent linear soil is a poor model.
TRUSTED_STRAIN = 0.01
# [practice] T1 averages V over the depth, and so misses a soft layer that the rest rides on.
TRUSTED_PERIOD_RATIO = 1.5
# No soil has lost half its stiffness at this strain, but one given as a ratio seems to have.
EARLIEST_HALVING_PERCENT = 0.005
# [practice] The longest small-strain period of each soil class.
CLASS_PERIOD_S = {1: 0.2, 2: 0.75}
_DEFAULT_WORDS = {
    "clay": ("clay", "silt", "粘土", "粘性土", "シルト"),
    "sand": ("sand", "砂", "砂質土", "細砂", "中砂", "粗砂"),
}


class SoilSettings(Record):
    layers: TablePath
    curves: TablePath | None = None
    damping_factor: Annotated[float, Field(gt=0, le=1)] = rules.DAMPING_FACTOR


def read_soil(reading: Reading) -> Soil | None:
    if (section := reading.sections.optional("soil", SoilSettings)) is None:
        return None
    site, faults = reading.file.site, len(reading.findings.faults)
    if "gs" in site.given:
        site.report("gs", "Gs is given both as a value and by soil layers", "Remove gs, or remove [soil].")
    if site.values.get("liquefiable"):
        section.report(None, "Gs from soil layers is not allowed on liquefiable ground", "Remove [soil].")
    table = reading.table(section, "layers", SoilLayer)
    curves = reading.table(section, "curves", SoilPoint, optional=True)
    points = _points(curves)
    if not table.records or (above := _above_bedrock(table)) is None or curves.records is None:
        return None
    ids = dict.fromkeys(point.id for point in points)
    layers = tuple(_resolved(row, layer, ids) for row, layer in zip(above, table.records, strict=False))
    if len(reading.findings.faults) > faults or not (section.record and site.record):
        return None

    soil = Soil(layers, table.records[len(layers)], points, section.record.damping_factor)
    if unused := [name for name in ids if not any(p.id == name for x in layers for p in soil.curve(x)[:1])]:
        curves.notice(
            f"no layer above the bedrock uses the curves {listed(unused)}.",
            f"曲線 {listed(unused)} は工学的基盤より上のどの層にも使われていません。",
        )
    _check_response(soil, site.record.zone_factor, table)
    if soil.unshaken_period > CLASS_PERIOD_S.get(soil_class := site.record.soil_class, float("inf")):
        scope = ("", "")
        if soil.unshaken_period > CLASS_PERIOD_S[2]:
            scope = (" Class 3 is outside Notification 2009.", "第3種地盤は告示第2009号の適用範囲外です。")
        table.notice(
            f"[practice] the ground's small-strain period, {soil.unshaken_period:.2f} s, is long for "
            f"soil_class = {soil_class} (up to {CLASS_PERIOD_S[soil_class]} s). Check the class.{scope[0]}",
            f"[慣用] 地盤の初期周期 {soil.unshaken_period:.2f} 秒は第{soil_class}種地盤の目安"
            f"（{CLASS_PERIOD_S[soil_class]} 秒以下）を超えます。地盤種別を確認してください。{scope[1]}",
        )
    return soil


def _points(curves: Table[SoilPoint]) -> tuple[SoilPoint, ...]:
    if len(curves.rows) > MAX_POINTS:
        curves.report(None, f"The curves have more than {MAX_POINTS:,} points", "Thin them out.")
    rows = sorted(
        ((row.record, row) for row in curves.rows if row.record), key=lambda x: (x[0].id, x[0].strain_percent)
    )
    for (before, earlier), (point, row) in pairwise(rows):
        if point.id != before.id:
            continue
        if point.strain_percent == before.strain_percent:
            cause = f"{quoted(point.id)} already has a point at this strain, in row {earlier.number}"
            row.report("strain_percent", cause, "Keep one row for each strain.")
        elif point.g_ratio > before.g_ratio:
            cause = f"G/G0 rises with strain, from {before.g_ratio:g} in row {earlier.number}"
            row.report("g_ratio", cause, "Check both rows: soil softens as it is strained.")
    for point, row in rows:
        if point.strain_percent <= EARLIEST_HALVING_PERCENT and point.g_ratio < 0.5:
            cause = f"No soil falls to G/G0 = {point.g_ratio:g} at a strain of {point.strain_percent:g} %"
            row.report("strain_percent", cause, "Give strains in per cent: 0.1 for a strain of 0.001.")
    return tuple(point for point, _ in rows)


def _above_bedrock(table: Table[SoilLayer]) -> list[Row[SoilLayer]] | None:
    """The bedrock is the first layer from which Vs stays at 400 m/s or more."""
    layers, rows, fast = table.records or (), table.rows, f"{rules.BEDROCK_VS_M_S:g} m/s"
    blank = [row for row, layer in zip(rows[:-1], layers, strict=False) if not layer.thickness_m]
    for row in blank:
        row.report("thickness_m", "The layer has no thickness", "Give it. Only the last row may go without.")
    top = max((n for n, layer in enumerate(layers, 1) if layer.vs_m_s < rules.BEDROCK_VS_M_S), default=0)
    depth, rock = (sum(layer.thickness_m or 0 for layer in part) for part in (layers[:top], layers[top:]))
    if top == len(layers):
        cause = f"The layers never reach the engineering bedrock: the last has Vs below {fast}"
        rows[-1].report(
            "vs_m_s", cause, f"List them from the surface down, to one with Vs of {fast} or more."
        )
    elif top == 0:
        cause = f"Every layer has Vs of {fast} or more, so there is no soil above the bedrock"
        table.report("vs_m_s", cause, "Remove [soil], and use soil_class = 1.")
    elif layers[-1].thickness_m and rock < rules.MIN_BEDROCK_THICKNESS_M:
        cause = f"The bedrock is shown to be only {rock:g} m thick"
        remedy = f"The method needs {rules.MIN_BEDROCK_THICKNESS_M:g} m. Without that, remove [soil]."
        rows[-1].report("thickness_m", cause, remedy)
    elif top > MAX_LAYERS or depth > MAX_DEPTH_M:
        cause = f"Above the bedrock there may be at most {MAX_LAYERS} layers and {MAX_DEPTH_M:g} m"
        table.report("thickness_m", cause, "Give each layer's own thickness in metres, not its depth.")
    elif not blank:
        return rows[:top]
    return None


def _resolved(row: Row[SoilLayer], layer: SoilLayer, ids: dict[str, None]) -> SoilLayer:
    """The layer, with `soil` spelt as its curve is."""
    if (layer.g_ratio is None) != (layer.damping is None):
        remedy = "Give both to fix the layer's values, or neither to have them iterated on strain."
        row.report(
            "damping" if layer.g_ratio else "g_ratio", "Only one of g_ratio and damping is given", remedy
        )
    if layer.g_ratio is not None or layer.damping is not None:
        return layer
    if layer.soil is None:
        remedy = "Write clay, sand or the id of a curve; or give g_ratio and damping."
        row.report("soil", "The layer has no soil type", remedy)
        return layer
    name: str | None = Names(ids).spelt(layer.soil)
    if name not in ids:
        name = next((soil for soil, words in _DEFAULT_WORDS.items() if folded(layer.soil) in words), None)
    if name is None:
        remedy = suggestion(layer.soil, [*ids, *rules.DEFAULT_CURVES])
        row.report("soil", f"There are no curves for the soil {quoted(layer.soil)}", remedy)
    return layer.model_copy(update={"soil": name})


def _check_response(soil: Soil, zone: float, table: Table[SoilLayer]) -> None:
    ground = ground_of(soil, zone)
    if not ground.gs.period <= MAX_PERIOD_S:
        cause = f"The shaken ground has T1 = {ground.gs.period:.3g} s, over the limit of {MAX_PERIOD_S:g} s"
        table.report(None, cause, "Check the thicknesses and velocities, or give gs from a site study.")
    elif not ground.settled:
        remedy = "Check the curves, or give g_ratio and damping for each layer."
        table.report(None, "The iteration on strain does not settle", remedy)
    if ground.mode_period > TRUSTED_PERIOD_RATIO * ground.gs.period:
        table.notice(
            f"[practice] the shaken column's own period is {ground.mode_period:.2f} s, far above "
            f"the T1 of {ground.gs.period:.2f} s. Gs may be too low: confirm it with a site response "
            "analysis.",
            f"[慣用] 地震時の地盤の固有周期 {ground.mode_period:.2f} 秒は、"
            f"算定式の T1 = {ground.gs.period:.2f} 秒を大きく上回ります。"
            "Gs が過小のおそれがあるため、地盤応答解析で確認してください。",
        )
    large, beyond = [], []
    for number, (layer, part) in enumerate(zip(soil.layers, soil.sublayers, strict=True), 1):
        strain, curve = ground.strain[part].max(), soil.curve(layer)
        if strain > TRUSTED_STRAIN:
            large.append(layer.name or str(number))
        if curve and 100 * strain > curve[-1].strain_percent:
            beyond.append(layer.name or str(number))
    if large:
        table.notice(
            f"[practice] the strain passes {TRUSTED_STRAIN:.0%} in layer {listed(large)}, where an "
            "equivalent linear soil is a poor model. Confirm Gs with a site response analysis.",
            f"[慣用] 層 {listed(large)} のひずみが {TRUSTED_STRAIN:.0%} を超え、等価線形化の精度が落ちます。"
            "地盤応答解析で Gs を確認してください。",
        )
    if beyond:
        table.notice(
            f"the strain in layer {listed(beyond)} is past the end of its curve, whose last values are used.",
            f"層 {listed(beyond)} のひずみが曲線の範囲を超えるため、最後の点の値を用います。",
        )
