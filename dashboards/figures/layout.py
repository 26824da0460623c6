"""One layout's plan and response, as Plotly figures."""

from collections import defaultdict

import numpy as np
import plotly.graph_objects as go

from dashboards.figures.curves import curves_of, stiffness_centres
from dashboards.figures.marks import marks_for
from dashboards.figures.response import Figure, axes, filled, response_charts
from dashboards.words import WORDS
from explorer.checking.layout import Sheet
from explorer.errors import check_language
from explorer.evaluation.structure import DIRECTIONS
from explorer.theme import FAIL, INK, TEMPLATE, plain


def as_figure(spec: Figure | go.Figure) -> go.Figure:
    spec = spec if isinstance(spec, dict) else spec.to_dict()
    return go.Figure(spec["data"], spec["layout"] | {"template": TEMPLATE})


def markers(x: object, y: object, name: str, marker: dict, **more: object) -> Figure:
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": name, "marker": marker, **more}


def _plan(sheet: Sheet, language: str) -> Figure:
    held = defaultdict(list)
    for position, option in zip(
        sheet.study.plan(sheet.layout.plan).positions, sheet.layout.options, strict=True
    ):
        if option:
            held[option.device].append((position.x_m, position.y_m, plain(f"{position.name}: {option}")))
    traces = []
    for line, mark in zip(sheet.bill, marks_for([line["kind"] for line in sheet.bill]), strict=True):
        x, y, labels = zip(*held[line["device"]], strict=True)
        marker = {"symbol": mark.symbol, "color": mark.colour, "size": 13}
        name = f"{plain(line['device'])} ({line['count']})"
        traces.append(markers(x, y, name, marker, hovertext=labels, hoverinfo="text"))
    for key, (across, up), symbol, colour in (
        ("centre_of_mass", sheet.batch.structure.centre_of_mass, "cross-thin-open", INK),
        ("centre_of_stiffness", stiffness_centres(sheet.batch)[0], "x-thin-open", FAIL),
    ):
        marker = {"symbol": symbol, "color": colour, "size": 12, "line": {"width": 2}}
        traces.append(markers([across], [up], WORDS[key].in_language(language), marker))
    layout = axes("x (m)", "y (m)", zeroline=False, constrain="domain")
    layout["yaxis"]["scaleanchor"] = "x"
    return {"data": traces, "layout": layout}


def layout_figures(sheet: Sheet, language: str = "en") -> dict[str, go.Figure]:
    """`plan`, `loop_x`, `loop_y`, `spectrum_x`, `spectrum_y`, and `shear` and `drift` where they apply."""
    check_language(language)
    with np.errstate(all="ignore"):
        specs, (curves,) = {"plan": _plan(sheet, language)}, curves_of(sheet.batch)
    for name, chart in response_charts(sheet.batch, language).items():
        if name in ("loop", "spectrum"):
            specs |= {f"{name}_{way}": filled(chart, curves.get(way, curves["x"])) for way in DIRECTIONS}
        else:
            specs[name] = filled(chart, curves["storeys"])
    return {name: as_figure(spec) for name, spec in specs.items()}
