"""Reading `[soil]`: the layers, their curves, and the conditions under which the law allows them."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field

from explorer.errors import suggestion
from explorer.rules import soil as rules
from explorer.sheets.schema import Record, TablePath
from explorer.sheets.spelling import Names
from explorer.sheets.tables import Row, Table
from explorer.study.model import STUDY_FILE
from explorer.study.readers.context import Reading
from explorer.text import Text, listed, quoted
from explorer.topics.soil.boring_log import LoggedLayer, default_curve, is_plain, layers_of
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


class SoilSettings(Record):
    layers: TablePath
    curves: TablePath | None = None
    damping_factor: Annotated[float, Field(gt=0, le=1)] = rules.DAMPING_FACTOR


def read_soil(reading: Reading) -> Soil | None:
    if (section := reading.sections.optional("soil", SoilSettings)) is None:
        return None
    site, faults = reading.file.site, len(reading.findings.faults)
    # A workbook names a sheet for the layers before it has any.
    spare = STUDY_FILE not in reading.sources and [*section.given] == ["layers"]
    log = reading.table(section, "layers", LoggedLayer, optional=spare)
    if spare and log.readable and not log.rows:
        return None
    if "gs" in site.given:
        cause = Text(
            "Gs is given both as a value and by soil layers", "Gs が数値と地層の両方で指定されています"
        )
        remedy = Text("Remove gs, or remove [soil].", "gs か [soil] のどちらかを削除してください。")
        site.report("gs", cause, remedy)
    if site.values.get("liquefiable"):
        cause = Text(
            "Gs from soil layers is not allowed on liquefiable ground",
            "液状化のおそれのある地盤では、地層から Gs を算定できません",
        )
        remedy = Text("Remove [soil].", "[soil] を削除してください。")
        section.report(None, cause, remedy)
    table = layers_of(log)
    curves = reading.table(section, "curves", SoilPoint, optional=True)
    points = _points(curves)
    if not table.records or (above := _above_bedrock(table)) is None or curves.records is None:
        return None
    ids = dict.fromkeys(point.id for point in points)
    layers = tuple(_resolved(row, layer, ids) for row, layer in zip(above, table.records, strict=False))
    if len(reading.findings.faults) > faults or not (section.record and site.record):
        return None

    soil = Soil(layers, table.records[len(layers)], points, section.record.damping_factor)
    taken = {
        f"{given.soil} → {layer.soil}": None
        for given, layer in zip(table.records, layers, strict=False)
        if given.soil and Names(ids).spelt(given.soil) != layer.soil and not is_plain(given.soil)
    }
    if soils := listed(taken, MAX_LAYERS):
        table.notice(
            Text(
                f"[practice] these soils took the curves: {soils}. Write clay or sand to choose another.",
                f"[実務慣行] 各土質に次の曲線を用いました：{soils.ja}。"
                "変更するには clay か sand と記入してください。",
            )
        )
    if unused := [name for name in ids if not any(p.id == name for x in layers for p in soil.curve(x)[:1])]:
        curves.notice(
            Text(
                f"no layer above the bedrock uses the curves {listed(unused)}.",
                f"曲線 {listed(unused).ja} は工学的基盤より上のどの層にも使われていません。",
            ),
        )
    _check_response(soil, site.record.zone_factor, table)
    if soil.unshaken_period > CLASS_PERIOD_S.get(soil_class := site.record.soil_class, float("inf")):
        scope = ("", "")
        if soil.unshaken_period > CLASS_PERIOD_S[2]:
            scope = (" Class 3 is outside Notification 2009.", "第3種地盤は告示第2009号の適用範囲外です。")
        table.notice(
            Text(
                f"[practice] the ground's small-strain period, {soil.unshaken_period:.2f} s, is long for "
                f"soil_class = {soil_class} (up to {CLASS_PERIOD_S[soil_class]} s). "
                f"Check the class.{scope[0]}",
                f"[実務慣行] 地盤の初期周期 {soil.unshaken_period:.2f} 秒は第{soil_class}種地盤の目安"
                f"（{CLASS_PERIOD_S[soil_class]} 秒以下）を超えます。地盤種別を確認してください。{scope[1]}",
            ),
        )
    return soil


def _points(curves: Table[SoilPoint]) -> tuple[SoilPoint, ...]:
    if len(curves.rows) > MAX_POINTS:
        cause = Text(
            f"The curves have more than {MAX_POINTS:,} points", f"曲線の点が {MAX_POINTS:,} 個を超えています"
        )
        remedy = Text("Thin them out.", "点を間引いてください。")
        curves.report(None, cause, remedy)
    rows = sorted(
        ((row.record, row) for row in curves.rows if row.record), key=lambda x: (x[0].id, x[0].strain_percent)
    )
    for (before, earlier), (point, row) in pairwise(rows):
        if point.id != before.id:
            continue
        if point.strain_percent == before.strain_percent:
            cause = Text(
                f"{quoted(point.id)} already has a point at this strain, in row {earlier.number}",
                f"{quoted(point.id)} のこのひずみの点は {earlier.number} 行目にすでにあります",
            )
            remedy = Text("Keep one row for each strain.", "ひずみごとに 1 行だけにしてください。")
            row.report("strain_percent", cause, remedy)
        elif point.g_ratio > before.g_ratio:
            cause = Text(
                f"G/G0 rises with strain, from {before.g_ratio:g} in row {earlier.number}",
                f"G/G0 が、{earlier.number} 行目の {before.g_ratio:g} からひずみとともに増加しています",
            )
            remedy = Text(
                "Check both rows: soil softens as it is strained.",
                "両方の行を確認してください。土の剛性はひずみとともに低下します。",
            )
            row.report("g_ratio", cause, remedy)
    for point, row in rows:
        if point.strain_percent <= EARLIEST_HALVING_PERCENT and point.g_ratio < 0.5:
            cause = Text(
                f"No soil falls to G/G0 = {point.g_ratio:g} at a strain of {point.strain_percent:g} %",
                f"ひずみ {point.strain_percent:g} % で G/G0 = {point.g_ratio:g} まで低下する土はありません",
            )
            remedy = Text(
                "Give strains in per cent: 0.1 for a strain of 0.001.",
                "ひずみは % 単位で指定してください。ひずみ 0.001 は 0.1 です。",
            )
            row.report("strain_percent", cause, remedy)
    return tuple(point for point, _ in rows)


def _above_bedrock(table: Table[SoilLayer]) -> list[Row[SoilLayer]] | None:
    """The bedrock is the first layer from which Vs stays at 400 m/s or more."""
    layers, rows, fast = table.records or (), table.rows, f"{rules.BEDROCK_VS_M_S:g} m/s"
    blank = [row for row, layer in zip(rows[:-1], layers, strict=False) if not layer.thickness_m]
    for row in blank:
        cause = Text("The layer has no thickness", "地層の層厚がありません")
        remedy = Text(
            "Give it. Only the last row may go without.",
            "層厚を指定してください。省略できるのは最後の行だけです。",
        )
        row.report("thickness_m", cause, remedy)
    top = max((n for n, layer in enumerate(layers, 1) if layer.vs_m_s < rules.BEDROCK_VS_M_S), default=0)
    depth, rock = (sum(layer.thickness_m or 0 for layer in part) for part in (layers[:top], layers[top:]))
    if top == len(layers):
        cause = Text(
            f"The layers never reach the engineering bedrock: the last has Vs below {fast}",
            f"地層が工学的基盤に達していません：最下層の Vs が {fast} 未満です",
        )
        remedy = Text(
            f"List them from the surface down, to one with Vs of {fast} or more.",
            f"地表から順に、Vs が {fast} 以上の層まで記入してください。",
        )
        rows[-1].report("vs_m_s", cause, remedy)
    elif top == 0:
        cause = Text(
            f"Every layer has Vs of {fast} or more, so there is no soil above the bedrock",
            f"すべての層の Vs が {fast} 以上で、工学的基盤の上に表層地盤がありません",
        )
        remedy = Text(
            "Remove [soil], and use soil_class = 1.", "[soil] を削除し、soil_class = 1 としてください。"
        )
        table.report("vs_m_s", cause, remedy)
    elif layers[-1].thickness_m and rock < rules.MIN_BEDROCK_THICKNESS_M:
        cause = Text(
            f"The bedrock is shown to be only {rock:g} m thick",
            f"確認されている工学的基盤の厚さが {rock:g} m しかありません",
        )
        remedy = Text(
            f"The method needs {rules.MIN_BEDROCK_THICKNESS_M:g} m. Without that, remove [soil].",
            f"この方法には {rules.MIN_BEDROCK_THICKNESS_M:g} m 必要です。"
            "確認できない場合は [soil] を削除してください。",
        )
        rows[-1].report("thickness_m", cause, remedy)
    elif top > MAX_LAYERS or depth > MAX_DEPTH_M:
        cause = Text(
            f"Above the bedrock there may be at most {MAX_LAYERS} layers and {MAX_DEPTH_M:g} m",
            f"工学的基盤より上の地層は {MAX_LAYERS} 層、{MAX_DEPTH_M:g} m までです",
        )
        remedy = Text(
            "Give each layer's own thickness in metres, not its depth.",
            "深度ではなく、各層の層厚を m 単位で指定してください。",
        )
        table.report("thickness_m", cause, remedy)
    elif not blank:
        return rows[:top]
    return None


def _resolved(row: Row[SoilLayer], layer: SoilLayer, ids: dict[str, None]) -> SoilLayer:
    """The layer, with `soil` spelt as its curve is."""
    if (layer.g_ratio is None) != (layer.damping is None):
        remedy = Text(
            "Give both to fix the layer's values, or neither to have them iterated on strain.",
            "値を固定するなら両方を指定し、ひずみに応じて収束計算するなら両方とも省略してください。",
        )
        cause = Text(
            "Only one of g_ratio and damping is given", "g_ratio と damping の一方しか指定されていません"
        )
        row.report("damping" if layer.g_ratio else "g_ratio", cause, remedy)
    if layer.g_ratio is not None or layer.damping is not None:
        return layer
    if layer.soil is None:
        remedy = Text(
            "Write clay, sand or the id of a curve; or give g_ratio and damping.",
            "clay、sand、または曲線の id を書くか、g_ratio と damping を指定してください。",
        )
        row.report("soil", Text("The layer has no soil type", "地層の土質がありません"), remedy)
        return layer
    name: str | None = Names(ids).spelt(layer.soil)
    if name not in ids:
        name = default_curve(layer.soil)
    if name is None:
        remedy = suggestion(layer.soil, [*ids, *rules.DEFAULT_CURVES])
        cause = Text(
            f"There are no curves for the soil {quoted(layer.soil)}",
            f"土質 {quoted(layer.soil)} の曲線がありません",
        )
        row.report("soil", cause, remedy)
    return layer.model_copy(update={"soil": name})


def _check_response(soil: Soil, zone: float, table: Table[SoilLayer]) -> None:
    ground = ground_of(soil, zone)
    if not ground.gs.period <= MAX_PERIOD_S:
        cause = Text(
            f"The shaken ground has T1 = {ground.gs.period:.3g} s, over the limit of {MAX_PERIOD_S:g} s",
            f"地震時の地盤の T1 = {ground.gs.period:.3g} s が、上限の {MAX_PERIOD_S:g} s を超えています",
        )
        remedy = Text(
            "Check the thicknesses and velocities, or give gs from a site study.",
            "層厚とせん断波速度を確認するか、敷地の調査による gs を指定してください。",
        )
        table.report(None, cause, remedy)
    elif not ground.settled:
        remedy = Text(
            "Check the curves, or give g_ratio and damping for each layer.",
            "曲線を確認するか、各層に g_ratio と damping を指定してください。",
        )
        table.report(
            None, Text("The iteration on strain does not settle", "ひずみの収束計算が収束しません"), remedy
        )
    if ground.mode_period > TRUSTED_PERIOD_RATIO * ground.gs.period:
        table.notice(
            Text(
                f"[practice] the shaken column's own period is {ground.mode_period:.2f} s, far above "
                f"the T1 of {ground.gs.period:.2f} s. Gs may be too low: confirm it with a site response "
                "analysis.",
                f"[実務慣行] 地震時の地盤の固有周期 {ground.mode_period:.2f} 秒は、"
                f"算定式の T1 = {ground.gs.period:.2f} 秒を大きく上回ります。"
                "Gs が過小のおそれがあるため、地盤応答解析で確認してください。",
            ),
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
            Text(
                f"[practice] the strain exceeds {TRUSTED_STRAIN:.0%} in layer {listed(large)}, where an "
                "equivalent linear soil is a poor model. Confirm Gs with a site response analysis.",
                f"[実務慣行] 層 {listed(large).ja} のひずみが {TRUSTED_STRAIN:.0%} を超え、"
                "等価線形化の精度が落ちます。"
                "地盤応答解析で Gs を確認してください。",
            ),
        )
    if beyond:
        table.notice(
            Text(
                f"the strain in layer {listed(beyond)} is past the end of its curve, "
                "whose last values are used.",
                f"層 {listed(beyond).ja} のひずみが曲線の範囲を超えるため、最後の点の値を用います。",
            ),
        )
