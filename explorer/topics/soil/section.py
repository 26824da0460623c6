"""The soil's section of the page and the calculation sheet."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from explorer.checking.advice import SOIL_NOTE
from explorer.checking.layout import Sheet
from explorer.document import Block, Cell, Chart, Column, Paragraph, Section, Table
from explorer.rules.site import SimplifiedGs
from explorer.rules.soil import Ground, LayeredGs
from explorer.study.model import Study
from explorer.text import Text
from explorer.theme import ACCENT, MUTED, SERIES, themed
from explorer.topics.soil.ground import Soil, SoilLayer, ground_of

_DEFAULTS = {
    "clay": Text("clay [practice]", "粘性土 [実務慣行]"),
    "sand": Text("sand [practice]", "砂質土 [実務慣行]"),
}


def _source(soil: Soil, layer: SoilLayer) -> Cell:
    if layer.g_ratio is not None:
        return Text("given values", "直接入力")
    return layer.soil if soil.curve(layer) else _DEFAULTS[layer.soil or ""]


def _layers(soil: Soil, ground: Ground) -> Table:
    rows: list[list[Cell]] = []
    for number, (layer, part) in enumerate(zip(soil.layers, soil.sublayers, strict=True), 1):
        worst = part.start + ground.strain[part].argmax()
        shaken = 100 * ground.strain[worst], ground.g_ratio[worst], ground.damping[worst]
        given = layer.thickness_m, layer.vs_m_s, layer.density_t_m3
        rows.append([layer.name or str(number), _source(soil, layer), *given, *map(float, shaken)])
    rock = soil.bedrock
    label = Text("engineering bedrock", "工学的基盤")
    rows.append(
        [rock.name or str(len(rows) + 1), label, None, rock.vs_m_s, rock.density_t_m3, None, None, None]
    )
    columns = [
        Column(Text("Layer", "層")),
        Column(Text("Curves", "動的変形特性")),
        Column(Text("Thickness", "層厚"), "m", 2),
        Column(Text("Vs", "Vs"), "m/s", 0),
        Column(Text("Density", "密度"), "t/m³", 2),
        Column(Text("Strain", "有効ひずみ"), "%", 3),
        Column(Text("G/G0", "G/G0"), "", 3),
        Column(Text("Damping", "減衰定数"), "", 3),
    ]
    return Table(
        Text("Layers, each where it is most strained", "地層（各層のひずみ最大位置の値）"), columns, rows
    )


def _summary(soil: Soil, ground: Ground) -> Table:
    gs = ground.gs
    values = [
        (Text("T1 at small strain", "初期の T1"), "s", soil.unshaken_period),
        (Text("T1", "T1"), "s", gs.period),
        (Text("Damping h", "減衰定数 h"), "", gs.damping),
        (Text("Factor in h", "h の係数"), "", soil.damping_factor),
        (Text("Impedance ratio", "波動インピーダンス比"), "", gs.impedance),
        (Text("Gs1", "Gs1"), "", gs.first_peak),
        (Text("Gs2", "Gs2"), "", gs.second_peak),
        (Text("Surface displacement", "地表の相対変位"), "m", ground.displacement),
    ]
    columns = [Column(label, unit, 3) for label, unit, _ in values]
    return Table(Text("The shaken ground", "地震時の表層地盤"), columns, [[value for *_, value in values]])


def design_periods(sheet: Sheet | None) -> list[float]:
    """A layout's Ts in each state and direction, shortest first."""
    return sorted({case["ts_s"] for case in sheet.cases if math.isfinite(case["ts_s"])}) if sheet else []


def soil_section(study: Study, soil: Soil, sheet: Sheet | None, chart: Chart) -> Section:
    ground = ground_of(soil, study.site.zone_factor)
    blocks: list[Block] = [Paragraph(SOIL_NOTE, "warning")]
    for period in design_periods(sheet)[-1:]:
        own, other = ground.gs(period), SimplifiedGs(study.site.soil_class)(period)
        words = Text(
            f"At Ts = {period:.2f} s, Gs is {own:.3f}. The simplified method would give {other:.3f}.",
            f"設計限界固有周期 Ts = {period:.2f} 秒で Gs = {own:.3f} です（略算法では {other:.3f}）。",
        )
        blocks.append(Paragraph(words))
    blocks += [chart, _summary(soil, ground), _layers(soil, ground)]
    return Section("soil", Text("Gs from soil layers", "表層地盤による増幅率 Gs（精算法）"), blocks)


USUAL_RANGE_S = 6.0


def gs_figure(layered: LayeredGs, simplified: SimplifiedGs, periods: Sequence[float], language: str) -> Any:
    """`periods` are a layout's own, one for each state and direction."""
    import plotly.graph_objects as go

    end = max(USUAL_RANGE_S, 1.1 * max(periods, default=0))
    at = np.union1d(np.linspace(0.02, end, 150), [k for k in (*layered.knots, *simplified.knots) if k < end])
    soil_class, own = simplified.soil_class, np.array(periods)

    def trace(name: Text, x: Any, y: Any, **style: Any) -> Any:
        hover = "%{x:.2f} s: Gs = %{y:.3f}<extra></extra>"
        return go.Scatter(x=x, y=y, name=name.in_language(language), hovertemplate=hover, **style)

    by_layers = Text("Soil layers [unchecked]", "精算法 [未照合]")
    by_class = Text(f"Simplified, class {soil_class}", f"略算法（第{soil_class}種地盤）")
    traces = [
        trace(by_layers, at, layered(at), line={"color": ACCENT, "width": 3}),
        trace(by_class, at, simplified(at), line={"color": MUTED, "dash": "dash"}),
    ]
    if periods:
        marker = {"color": SERIES[1], "size": 12}
        traces.append(
            trace(Text("The layout's Ts", "配置の Ts"), own, layered(own), mode="markers", marker=marker)
        )
    across = {"title": {"text": Text("Period (s)", "周期 (s)").in_language(language)}, "range": [0, end]}
    up = {"title": {"text": "Gs"}, "rangemode": "tozero"}
    return themed(go.Figure(traces, layout={"template": "none", "xaxis": across, "yaxis": up}))


def sections(study: Study, sheet: Sheet | None) -> list[Section]:
    assert isinstance(study.soil, Soil)
    curves = ground_of(study.soil, study.site.zone_factor).gs, SimplifiedGs(study.site.soil_class)
    title = Text("Gs against period", "周期と Gs")
    chart = Chart("soil-gs", title, partial(gs_figure, *curves, design_periods(sheet)))
    return [soil_section(study, study.soil, sheet, chart)]
