"""One layout's plan and response, as Plotly figures."""

from collections import defaultdict

import numpy as np
import plotly.graph_objects as go

from dashboards.figures.curves import curves_of, stiffness_centres
from dashboards.figures.grid import fitted_axis, grid_axes
from dashboards.figures.response import Figure, filled, response_charts
from dashboards.words import WORDS
from explorer.checking.layout import Sheet
from explorer.errors import check_language
from explorer.evaluation.structure import DIRECTIONS
from explorer.study.marks import marks_of
from explorer.study.model import Plan
from explorer.theme import FAIL, INK, TEMPLATE, plain

# In pixels: the plot of a plan on A4, the border that holds its outermost labels, and their font.
PLAN_SIZE, PLAN_BORDER, PLAN_FONT = (580, 360), 30, 10
COUNTS = {"mode": "markers+text", "textposition": "top right", "textfont": {"size": 9}, "cliponaxis": False}


def as_figure(spec: Figure | go.Figure) -> go.Figure:
    spec = spec if isinstance(spec, dict) else spec.to_dict()
    return go.Figure(spec["data"], spec["layout"] | {"template": TEMPLATE})


def markers(x: object, y: object, name: str, marker: dict, **more: object) -> Figure:
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": name, "marker": marker, **more}


def _plan_axes(plan: Plan) -> dict[str, Figure]:
    points = np.array([(position.x_m, position.y_m) for position in plan.positions])
    scale = float(((np.array(PLAN_SIZE) - 2 * PLAN_BORDER) / np.maximum(np.ptp(points, axis=0), 1)).min())
    ranges = np.array([points.min(axis=0) - PLAN_BORDER / scale, points.max(axis=0) + PLAN_BORDER / scale]).T
    x, y = (
        fitted_axis(own, scale / PLAN_FONT) | {"range": along.tolist(), "tickfont": {"size": PLAN_FONT}}
        for own, along in zip(grid_axes(plan), ranges, strict=True)
    )
    return {"xaxis": x, "yaxis": y | {"scaleanchor": "x"}}


def plan_figure(sheet: Sheet, language: str) -> Figure:
    held = defaultdict(list)
    for position, option in zip(
        sheet.study.plan(sheet.layout.plan).positions, sheet.layout.options, strict=True
    ):
        if option:
            label = plain(f"{position.name}: {option}")
            several = f"×{option.count}" if option.count > 1 else ""
            held[option.device].append((position.x_m, position.y_m, label, several))
    traces, marks = [], marks_of(sheet.study.catalogue)
    for line in sheet.bill:
        mark = marks[line["device"]]
        x, y, labels, counts = zip(*held[line["device"]], strict=True)
        marker = {"symbol": mark.symbol, "color": mark.colour, "size": 13}
        name = f"{plain(line['device'])} ({line['count']})"
        traces.append(markers(x, y, name, marker, hovertext=labels, hoverinfo="text", text=counts, **COUNTS))
    for key, (across, up), symbol, colour in (
        ("centre_of_mass", sheet.batch.structure.centre_of_mass, "cross-thin-open", INK),
        ("centre_of_stiffness", stiffness_centres(sheet.batch)[0], "x-thin-open", FAIL),
    ):
        marker = {"symbol": symbol, "color": colour, "size": 12, "line": {"width": 2}}
        traces.append(markers([across], [up], WORDS[key].in_language(language), marker))
    return {"data": traces, "layout": _plan_axes(sheet.study.plan(sheet.layout.plan))}


def layout_figures(sheet: Sheet, language: str = "en") -> dict[str, go.Figure]:
    """`plan`, `loop_x`, `loop_y`, `spectrum_x`, `spectrum_y`, and `shear` and `drift` where they apply."""
    check_language(language)
    with np.errstate(all="ignore"):
        specs, (curves,) = {"plan": plan_figure(sheet, language)}, curves_of(sheet.batch)
    for name, chart in response_charts(sheet.batch, language).items():
        if name in ("loop", "spectrum"):
            specs |= {f"{name}_{way}": filled(chart, curves.get(way, curves["x"])) for way in DIRECTIONS}
        else:
            specs[name] = filled(chart, curves["storeys"])
    return {name: as_figure(spec) for name, spec in specs.items()}
