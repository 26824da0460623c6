"""Plotly figures for notebooks."""

import os
from collections import defaultdict

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboards.figures.curves import curves_of
from dashboards.figures.marks import marks_for
from dashboards.figures.response import Figure, axes, filled, response_charts
from dashboards.page.contents import Contents, contents_of
from dashboards.page.records import stiffness_centres
from dashboards.page.run_sections import cost_title, run_sections
from dashboards.words import word
from explorer.checking.layout import Sheet
from explorer.document import Chart
from explorer.evaluation.structure import DIRECTIONS
from explorer.layouts.frames import PLAN, evaluate_frame
from explorer.runs.stored import open_run
from explorer.theme import ACCENT, FAIL, FAINT, INK, PASS, TEMPLATE, plain

AGAINST = {"delta_r_m": " (m)", "base_shear_coefficient": "", "utilisation": ""}


def _figure(spec: Figure | go.Figure) -> go.Figure:
    spec = spec if isinstance(spec, dict) else spec.to_dict()
    return go.Figure(spec["data"], spec["layout"] | {"template": TEMPLATE})


def _markers(x: object, y: object, name: str, marker: dict, **more: object) -> Figure:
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
        traces.append(_markers(x, y, name, marker, hovertext=labels, hoverinfo="text"))
    for key, (across, up), symbol, colour in (
        ("centre_of_mass", sheet.batch.structure.centre_of_mass, "cross-thin-open", INK),
        ("centre_of_stiffness", stiffness_centres(sheet.batch)[0], "x-thin-open", FAIL),
    ):
        marker = {"symbol": symbol, "color": colour, "size": 12, "line": {"width": 2}}
        traces.append(_markers([across], [up], word(key, language), marker))
    layout = axes("x (m)", "y (m)", zeroline=False, constrain="domain")
    layout["yaxis"]["scaleanchor"] = "x"
    return {"data": traces, "layout": layout}


def layout_figures(sheet: Sheet, language: str = "en") -> dict[str, go.Figure]:
    """`plan`, `loop_x`, `loop_y`, `spectrum_x`, `spectrum_y`, and `shear` and `drift` where they apply."""
    with np.errstate(all="ignore"):
        specs, (curves,) = {"plan": _plan(sheet, language)}, curves_of(sheet.batch)
    for name, chart in response_charts(sheet.batch, language).items():
        if name in ("loop", "spectrum"):
            specs |= {f"{name}_{way}": filled(chart, curves.get(way, curves["x"])) for way in DIRECTIONS}
        else:
            specs[name] = filled(chart, curves["storeys"])
    return {name: _figure(spec) for name, spec in specs.items()}


def _trade_offs(contents: Contents, language: str) -> dict[str, go.Figure]:
    study = contents.run.study
    rows = [
        {PLAN: layout.plan}
        | {
            at.name: str(own)
            for at, own in zip(study.plan(layout.plan).positions, layout.options, strict=True)
            if own
        }
        for layout in contents.layouts
    ]
    results = evaluate_frame(study, pd.DataFrame(rows))
    front = results["compliant"] & np.array([layout in contents.front for layout in contents.layouts])
    groups = {
        "failing": (results[~results["compliant"]], {"symbol": "x", "size": 5, "color": FAINT}),
        "compliant": (results[results["compliant"] & ~front], {"size": 6, "color": PASS, "opacity": 0.5}),
        "front": (results[front], {"size": 8, "color": ACCENT}),
    }
    figures = {}
    for key, unit in AGAINST.items():
        traces = [
            _markers(own[key], own["cost"], word(name, language), marker)
            for name, (own, marker) in groups.items()
        ]
        layout = axes(word(key, language) + unit, cost_title(study, language), zeroline=False)
        figures[f"cost_{key}"] = _figure({"data": traces, "layout": layout})
    return figures


def run_figures(folder: str | os.PathLike[str], language: str = "en") -> dict[str, go.Figure]:
    """The best layout's figures if there is one, the trade-offs, and each other chart of the run's page."""
    contents = contents_of(open_run(folder))
    figures = layout_figures(contents.best, language) if contents.best else {}
    if contents.layouts:
        figures |= _trade_offs(contents, language)
    blocks = (block for section in run_sections(contents) for block in section.blocks)
    return {
        block.key: _figure(block.figure(language)) for block in blocks if isinstance(block, Chart)
    } | figures
