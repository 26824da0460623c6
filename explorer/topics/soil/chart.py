"""Gs from soil layers, beside the simplified curve."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from explorer.checking.layout import Sheet
from explorer.document import Chart, Section
from explorer.rules.site import SimplifiedGs
from explorer.rules.soil import LayeredGs
from explorer.study.model import Study
from explorer.text import Text
from explorer.theme import ACCENT, MUTED, SERIES, themed
from explorer.topics.soil.ground import ground_of
from explorer.topics.soil.section import design_periods, soil_section

USUAL_RANGE_S = 6.0


def gs_figure(layered: LayeredGs, simplified: SimplifiedGs, periods: Sequence[float], language: str) -> Any:
    """`periods` are a layout's own, one for each state and direction."""
    import plotly.graph_objects as go

    def say(en: str, ja: str) -> str:
        return getattr(Text(en, ja), language)

    end = max(USUAL_RANGE_S, 1.1 * max(periods, default=0))
    at = np.union1d(np.linspace(0.02, end, 150), [k for k in (*layered.knots, *simplified.knots) if k < end])
    soil_class, own = simplified.soil_class, np.array(periods)
    traces: list[tuple[str, Any, Any, dict[str, Any]]] = [
        (
            say("Soil layers [unchecked]", "精算法 [未照合]"),
            at,
            layered(at),
            {"line": {"color": ACCENT, "width": 3}},
        ),
        (
            say(f"Simplified, class {soil_class}", f"略算法（第{soil_class}種地盤）"),
            at,
            simplified(at),
            {"line": {"color": MUTED, "dash": "dash"}},
        ),
    ]
    if periods:
        marker = {"mode": "markers", "marker": {"color": SERIES[1], "size": 12}}
        traces.append((say("The layout's Ts", "配置の Ts"), own, layered(own), marker))
    hover = "%{x:.2f} s: Gs = %{y:.3f}<extra></extra>"
    figure = go.Figure(
        [go.Scatter(x=x, y=y, name=name, hovertemplate=hover, **style) for name, x, y, style in traces],
        layout={
            "template": "none",
            "xaxis": {"title": {"text": say("Period (s)", "周期 (s)")}, "range": [0, end]},
            "yaxis": {"title": {"text": "Gs"}, "rangemode": "tozero"},
        },
    )
    return themed(figure)


def soil_sections(study: Study, sheet: Sheet | None) -> list[Section]:
    if study.soil is None:
        return []
    curves = ground_of(study.soil, study.site.zone_factor).gs, SimplifiedGs(study.site.soil_class)
    title = Text("Gs against period", "周期と Gs")
    chart = Chart("soil-gs", title, partial(gs_figure, *curves, design_periods(sheet)))
    return [soil_section(study, study.soil, sheet, chart)]
