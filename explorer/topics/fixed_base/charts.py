"""The fixed building's capacity against the demand, and its storeys beside the isolated ones."""

from functools import partial
from typing import Any

import numpy as np

from explorer.checking.layout import Sheet
from explorer.document import Chart, Paragraph, Section
from explorer.errors import InputError
from explorer.study.model import Study
from explorer.text import Text, joined
from explorer.theme import ACCENT, FAIL, INK, SERIES, plain, themed
from explorer.topics.fixed_base.comparison import Comparison, Shaking, compare
from explorer.topics.fixed_base.limits import Limits
from explorer.topics.fixed_base.section import FIXED, ISOLATED, TITLE, fixed_base_section

_CAPACITY_AXES = (
    Text("Representative displacement (mm)", "代表変位 (mm)"),
    Text("Base shear (kN)", "ベースシア (kN)"),
)
_AXES = (
    Text("Storey shear (kN)", "層せん断力 (kN)"),
    Text("Drift angle (rad)", "層間変形角 (rad)"),
    Text("Floor acceleration (m/s²)", "床加速度 (m/s²)"),
)


def capacity_figure(limits: Limits, language: str) -> Any:
    import plotly.graph_objects as go

    def trace(name: Text, x: list[float], y: list[float], **style: Any) -> Any:
        hover = "%{x:.1f} mm: %{y:,.0f} kN"
        return go.Scatter(x=x, y=y, name=name.in_language(language), hovertemplate=hover, **style)

    at = [1000 * state.displacement for state in limits.path]
    carried = [state.pushed.base_shear for state in limits.path]
    asked = [state.forces.sum() for state in limits.path]
    solid, dashed = {"color": ACCENT, "width": 3}, {"color": FAIL, "dash": "dash"}
    traces = [
        trace(Text("Capacity", "耐力曲線"), [0, *at], [0, *carried], mode="lines", line=solid),
        trace(Text("Demand", "必要耐力"), at, asked, mode="lines", line=dashed),
    ]
    for name, state, symbol, colour in (
        (Text("Damage limit", "損傷限界"), limits.damage, "triangle-up", INK),
        (Text("Safety limit", "安全限界"), limits.safety, "square", INK),
        (Text("Response", "応答点"), limits.response, "circle", SERIES[1]),
    ):
        if state:
            marker = {"symbol": symbol, "color": colour, "size": 12}
            point = [1000 * state.displacement], [state.pushed.base_shear]
            traces.append(trace(name, *point, mode="markers", marker=marker))
    across, up = (
        {"title": {"text": title.in_language(language)}, "rangemode": "tozero"} for title in _CAPACITY_AXES
    )
    return themed(go.Figure(traces, layout={"template": "none", "xaxis": across, "yaxis": up}))


def storeys_figure(result: Comparison, language: str) -> Any:
    """Shear, drift and acceleration up the height, each the worse of x and y."""
    import plotly.graph_objects as go

    names = [plain(storey.name) for storey in result.study.storeys]
    layout: dict[str, Any] = {
        "template": "none",
        "meta": {"wide": True},
        "yaxis": {"type": "category"},
    }
    traces = []
    for label, shaking, colour in ((FIXED, result.fixed, FAIL), (ISOLATED, result.isolated, ACCENT)):
        both: list[Shaking] = [own for own in (shaking(0), shaking(1)) if own]
        for panel, values in enumerate(np.max(both, axis=0) if both else ()):
            traces.append(
                go.Scatter(
                    x=values,
                    y=names,
                    xaxis=f"x{panel + 1}",
                    name=label.in_language(language),
                    legendgroup=label.en,
                    showlegend=panel == 0,
                    mode="lines+markers",
                    line={"color": colour, "width": 3},
                    hovertemplate="%{y}: %{x:,.4~r}",
                )
            )
    for panel, title in enumerate(_AXES):
        layout[f"xaxis{panel + 1}"] = {
            "domain": [panel * 0.35, min(1, panel * 0.35 + 0.3)],
            "anchor": "y",
            "rangemode": "tozero",
            "title": {"text": title.in_language(language)},
        }
    return themed(go.Figure(traces, layout=layout))


def sections(study: Study, sheet: Sheet | None) -> list[Section]:
    try:
        result = compare(study, sheet)
    except InputError as error:
        # The layout's own result stands without this section.
        why = joined((fault.text for fault in error.faults), "\n", "\n")
        words = Text(why.en, f"計算できません：{why.ja}")
        return [Section("fixed-base", TITLE, [Paragraph(words, "fail")])]
    title = Text(
        "In the very rare earthquake, the worse of x and y",
        "極めて稀に発生する地震での応答（x・y の大きい方）",
    )
    charts = [Chart("fixed-base-storeys", title, partial(storeys_figure, result))]
    for limits in result.directions:
        way = limits.direction
        title = Text(f"Capacity and demand in {way}", f"耐力曲線と必要耐力（{way}方向）")
        charts.append(Chart(f"fixed-base-{way}", title, partial(capacity_figure, limits)))
    return [fixed_base_section(result, charts)]
