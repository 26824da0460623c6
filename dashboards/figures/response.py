"""The response charts of any layout of a study, with slots that a layout's curves fill.

The page's script and the notebook figures fill the same charts.
"""

from typing import Any

from dashboards.figures.curves import PER_MILLE, drift_measure
from dashboards.words import WORDS
from explorer.evaluation.response import Response
from explorer.evaluation.structure import DIRECTIONS
from explorer.theme import ACCENT, FAIL, SERIES, plain
from explorer.wording.check import STATES

STATE_COLOURS = {"nominal": ACCENT, "soft": SERIES[2], "stiff": SERIES[1]}
MAX_STOREY_LABELS = 12

Figure = dict[str, Any]


def _line(state: str, curve: str, name: str, listed: bool, **line: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": {"slot": f"{state}.{curve}.x"},
        "y": {"slot": f"{state}.{curve}.y"},
        "name": name,
        "showlegend": listed,
        "legendgroup": name,
        "line": {"color": STATE_COLOURS[state], "width": 2.5, **line},
        "hovertemplate": "%{x:.3f}, %{y:,}<extra></extra>",
    }


def axes(x: str, y: str, **both: Any) -> dict[str, Any]:
    return {"xaxis": {"title": {"text": x}, **both}, "yaxis": {"title": {"text": y}, **both}}


def _loop(states: tuple[str, ...], language: str) -> Figure:
    traces = [_line(state, "loop", STATES[state].in_language(language), len(states) > 1) for state in states]
    for trace in traces:
        # Plotly leaves room around markers, but not around lines.
        trace |= {"mode": "lines+markers", "marker": {"size": 1}}
    traces[0] |= {"fill": "toself", "fillcolor": "rgba(31, 92, 153, 0.08)", "hoveron": "points"}
    return {
        "data": traces,
        "layout": axes(
            WORDS["displacement_axis"].in_language(language), WORDS["force_axis"].in_language(language)
        ),
    }


def _spectrum(states: tuple[str, ...], language: str) -> Figure:
    traces, alone = [], len(states) == 1
    for state in states:
        capacity, demand, point = (
            WORDS[key].in_language(language) if alone else STATES[state].in_language(language)
            for key in ("capacity", "demand", "response_point")
        )
        dot = {"size": [0, 12, 0], "opacity": 1, "color": STATE_COLOURS[state]}
        traces += [
            _line(state, "capacity", capacity, True),
            _line(state, "demand", demand, alone, dash="dash", shape="spline", width=1.8),
            _line(state, "secant", point, False, dash="dot", width=1)
            | {"mode": "lines+markers", "marker": dot},
        ]
    layout = axes(
        WORDS["displacement_axis"].in_language(language),
        WORDS["acceleration_axis"].in_language(language),
        rangemode="tozero",
    )
    return {"data": traces, "layout": layout}


def _by_storey(name: str, storeys: tuple[str, ...], title: str, language: str) -> Figure:
    levels, labels = list(range(len(storeys))), [plain(storey) for storey in storeys]
    step = -(-len(storeys) // MAX_STOREY_LABELS)
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "x": {"slot": f"{name}.{direction}"},
            "y": levels,
            "hovertext": labels,
            "name": WORDS["direction"].in_language(language).format(axis=direction.upper()),
            "marker": {"color": colour},
            "hovertemplate": "%{hovertext}: %{x:,}<extra></extra>",
        }
        for direction, colour in zip(DIRECTIONS, (ACCENT, "#9dc3e6"), strict=True)
    ]
    upright = {"tickvals": levels[::step], "ticktext": labels[::step], "showgrid": False, "zeroline": False}
    layout = {"xaxis": {"title": {"text": title}}, "yaxis": upright, "bargap": 0.3}
    return {"data": traces, "layout": layout}


def response_charts(response: Response, language: str) -> dict[str, Figure]:
    structure = response.structure
    charts = {"loop": _loop(structure.states, language), "spectrum": _spectrum(structure.states, language)}
    if drift := drift_measure(response):
        storeys = structure.storey_names
        charts["shear"] = _by_storey("shear", storeys, "Qi (kN)", language)
        charts["drift"] = _by_storey("drift", storeys, WORDS["drift_axis"].in_language(language), language)
        charts["drift"]["data"].append(
            {
                "type": "scatter",
                "mode": "lines",
                "x": [drift.limit * PER_MILLE] * 2,
                "y": [-0.5, len(storeys) - 0.5],
                "name": f"{WORDS['limit'].in_language(language)} 1/{1 / drift.limit:.0f}",
                "line": {"color": FAIL, "dash": "dash", "width": 1.8},
                "hoverinfo": "skip",
            }
        )
    return charts


def filled(chart: Figure, arrays: dict[str, Any]) -> Figure:
    traces = [
        trace | {axis: arrays[trace[axis]["slot"]] for axis in "xy" if isinstance(trace[axis], dict)}
        for trace in chart["data"]
    ]
    return chart | {"data": traces}
