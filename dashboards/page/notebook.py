"""A run's Plotly figures, for notebooks."""

import os

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboards.figures.layout import as_figure, layout_figures, markers
from dashboards.figures.price_curves import curve_traces
from dashboards.figures.response import axes
from dashboards.page.contents import Contents, contents_of
from dashboards.page.run_sections import cost_title, run_sections
from dashboards.words import WORDS
from explorer.document import Chart
from explorer.errors import check_language
from explorer.layouts.frames import PLAN, evaluate_frame
from explorer.runs.stored import open_run
from explorer.study.criteria import with_margin
from explorer.theme import ACCENT, FAINT, PASS

AGAINST = {"delta_r_m": " (m)", "base_shear_coefficient": "", "utilisation": "", "types": ""}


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
    loading = results[sorted(with_margin(study))].max(axis=1)
    results["utilisation"] = loading.where(results["compliant"], results["utilisation"])
    curves = {curve.name: curve_traces(curve, language) for curve in contents.curves}
    front = results["compliant"] & np.array([layout in contents.front for layout in contents.layouts])
    groups = {
        "failing": (results[~results["compliant"]], {"symbol": "x", "size": 5, "color": FAINT}),
        "compliant": (results[results["compliant"] & ~front], {"size": 6, "color": PASS, "opacity": 0.5}),
        "front": (results[front], {"size": 8, "color": ACCENT}),
    }
    figures = {}
    for key, unit in AGAINST.items():
        traces = curves.get(key, []) + [
            markers(own[key], own["cost"], WORDS[name].in_language(language), marker)
            for name, (own, marker) in groups.items()
        ]
        layout = axes(WORDS[key].in_language(language) + unit, cost_title(study, language), zeroline=False)
        figures[f"cost_{key}"] = as_figure({"data": traces, "layout": layout})
    return figures


def run_figures(folder: str | os.PathLike[str], language: str = "en") -> dict[str, go.Figure]:
    """The best layout's figures if there is one, the trade-offs, and each other chart of the run's page."""
    check_language(language)
    contents = contents_of(open_run(folder))
    figures = layout_figures(contents.best, language) if contents.best else {}
    if contents.layouts:
        figures |= _trade_offs(contents, language)
    blocks = (block for section in run_sections(contents) for block in section.blocks)
    return {
        block.key: as_figure(block.figure(language)) for block in blocks if isinstance(block, Chart)
    } | figures
