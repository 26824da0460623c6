"""The figures of a sensitivity study, as Plotly's plain dictionaries."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from explorer.document import amount
from explorer.rules.limits import MAX_ECCENTRICITY
from explorer.sensitivities import words
from explorer.sensitivities.bench import Entry
from explorer.sensitivities.cost_sections import cost_cell
from explorer.sensitivities.layout_sections import bars, end_text
from explorer.sensitivities.words import label, value_text, worst, worst_text
from explorer.study.criteria import labels
from explorer.text import Text
from explorer.theme import ACCENT, FAIL, INK, MUTED, SERIES, plain

Figure = dict[str, Any]

# Cells carry their own text up to this many across and down, and their own hover text up to this many in all.
MOST_LABELLED, MOST_HOVERED = 11, 2500
GREENS, REDS = ("#e3f3ec", "#8fcdb2"), ("#fbdcd3", "#e58a76")
BLUES, GREY, AMBER = ("#e6f0fa", "#7fb0dd"), ("#d9dde1", "#d9dde1"), ("#fdebc8", "#fdebc8")
PALE = ("#f6f7f9", "#f6f7f9")
# A bar that cannot be computed is drawn this far past the longest that can.
BEYOND = 1.1
Group = tuple[Text, tuple[str, str], Callable[[Entry], float | None]]


def _heatmap(
    cells: Sequence[Entry],
    groups: Sequence[Group],
    text: Callable[[Entry], list[str]],
    more: Callable[[Entry], list[str]],
    language: str,
) -> Figure:
    """A trace for each group, whose function gives a cell's shade, or None for a cell of another group."""
    values = words.axis_values(cells)
    first = next(iter(values))
    across = values[first]
    down: Sequence[float | None] = values.get("gamma") or [None]
    by_place = {(cell[first], cell["gamma"]): cell for cell in cells}
    rows = [[by_place[x, y] for x in across] for y in down]
    labelled = max(len(across), len(down)) <= MOST_LABELLED

    def hover(cell: Entry) -> str:
        where = ", ".join(f"{label(name).in_language(language)} {value_text(cell[name])}" for name in values)
        return "<br>".join(map(plain, [where, *text(cell), *more(cell)]))

    traces: list[Figure] = []
    for name, colours, shade in groups:
        z = [[shade(cell) for cell in row] for row in rows]
        if not (shades := [value for row in z for value in row if value is not None]):
            continue
        trace: Figure = {"type": "heatmap", "z": z, "zmin": min(shades), "zmax": max(shades) + 1e-6}
        trace |= {
            "colorscale": list(zip((0, 1), colours, strict=True)),
            "showscale": False,
            "hoverongaps": False,
        }
        gap = 2 if labelled else 0
        trace |= {"xgap": gap, "ygap": gap, "name": name.in_language(language)}
        if len(cells) <= MOST_HOVERED:
            trace["hovertext"] = [["" if shade(c) is None else hover(c) for c in row] for row in rows]
        trace["hoverinfo"] = "text" if "hovertext" in trace else "z+name"
        if labelled:
            lines = [
                ["" if shade(c) is None else "<br>".join(map(plain, text(c))) for c in row] for row in rows
            ]
            trace |= {"text": lines, "texttemplate": "%{text}", "textfont": {"color": INK}}
        key = {"symbol": "square", "size": 14, "color": colours[1]}
        traces += [trace, {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "marker": key}]
        traces[-1] |= {"name": trace["name"], "showlegend": True}

    def axis(name: str, at: Sequence[float]) -> Figure:
        ticks = list(range(0, len(at), -(-len(at) // MOST_LABELLED)))
        marks = {"tickvals": ticks, "ticktext": [value_text(at[tick]) for tick in ticks]}
        frame = {"range": [-0.5, len(at) - 0.5], "showgrid": False, "zeroline": False}
        return {"title": {"text": label(name).in_language(language)}, **marks, **frame}

    layout = {
        "xaxis": axis(first, across),
        "yaxis": axis("gamma", values["gamma"]) if "gamma" in values else {"visible": False},
        "legend": {"itemclick": False, "itemdoubleclick": False},
        "height": 130 + 48 * min(len(down), 8),
        "meta": {"wide": True},
    }
    return {"data": traces, "layout": layout}


def _unlawful() -> Group:
    name = Text("Not lawful: under the floor", "告示の下限値未満")
    return name, GREY, lambda cell: None if cell["lawful"] else min(worst(cell), 9.0)


def map_figure(cells: Sequence[Entry], language: str) -> Figure:
    def text(cell: Entry) -> list[str]:
        cause = words.worst_name(cell) if cell["lawful"] else words.NOT_LAWFUL
        return [worst_text(cell), cause.in_language(language)]

    def more(cell: Entry) -> list[str]:
        return [] if cell["delta_r_m"] is None else [f"δr {cell['delta_r_m']:.3f} m"]

    def fails(cell: Entry) -> float | None:
        return min(worst(cell), 9.0) if cell["lawful"] and not cell["compliant"] else None

    groups: list[Group] = [
        (Text("Compliant", "適合"), GREENS, lambda cell: worst(cell) if cell["compliant"] else None),
        (Text("Not compliant", "不適合"), REDS, fails),
        _unlawful(),
    ]
    return _heatmap(cells, groups, text, more, language)


def surface_figure(part: Entry, language: str) -> Figure:
    plain_cost = part["as_written"]["cost"]

    def text(cell: Entry) -> list[str]:
        lines = [cost_cell(cell).in_language(language)]
        if cell["cost"] is not None:
            return lines + ([f"{cell['cost'] / plain_cost - 1:+.1%}"] if plain_cost else [])
        if cell["unlawful_cost"] is not None:
            return [*lines, f"({amount(cell['unlawful_cost'])})"]
        return [*lines, labels(*cell["blocking"][:1]).in_language(language)]

    def more(cell: Entry) -> list[str]:
        if cell["cost"] is None:
            return [labels(*cell["blocking"][1:]).in_language(language)]
        return [
            cell["file"],
            f"{Text('Lower bound', 'コストの下限値').in_language(language)} {amount(cell['lower_bound'])}",
        ]

    def having(status: str) -> Callable[[Entry], float | None]:
        return lambda cell: 0 if cell["status"] == status else None

    groups: list[Group] = [
        (Text("A layout complies", "適合案あり"), BLUES, lambda cell: cell["cost"]),
        (Text("None found", "未発見"), AMBER, having("none_found")),
        (Text("Impossible (proved)", "解なし（証明済み）"), PALE, having("impossible")),
        _unlawful(),
    ]
    return _heatmap(part["cells"], groups, text, more, language)


def _upright(x: float, colour: str, dash: str = "solid") -> Figure:
    line = {"color": colour, "width": 1.5, "dash": dash}
    return {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": line}


def _listing(names: list[str], title: str) -> Figure:
    """A layout with a row for each name, the first at the top."""
    return {
        "xaxis": {"title": {"text": title}},
        "yaxis": {"autorange": "reversed", "ticklabelstandoff": 6, "dtick": 1},
        "height": 120 + 28 * len(names),
        "meta": {"wide": True},
    }


def tornado_figure(part: Entry, language: str) -> Figure:
    longest = max((row["utilisation"] or 1 for row in part["tornado"]), default=1) * BEYOND
    base, pairs = min(worst(part["tornado"][0]), longest), bars(part)
    names = [label(low["input"]).in_language(language) for low, _ in pairs]
    traces = []
    for side, (name, colour) in enumerate(
        ((Text("Low end", "下限側"), ACCENT), (Text("High end", "上限側"), SERIES[1]))
    ):
        ends = [pair[side] for pair in pairs]
        marks = ["" if end["lawful"] else f" ({words.NOT_LAWFUL.in_language(language)})" for end in ends]
        causes = [f"{worst_text(end)} {labels(end['governing']).in_language(language)}" for end in ends]
        traces.append(
            {"type": "bar", "orientation": "h", "name": name.in_language(language), "y": names, "base": base}
            | {"x": [min(worst(end), longest) - base for end in ends], "hoverinfo": "text"}
            | {"hovertext": [f"{end_text(e)}{m}: {c}" for e, m, c in zip(ends, marks, causes, strict=True)]}
            | {"text": marks, "textposition": "outside", "cliponaxis": False}
            | {"marker": {"color": [colour if end["lawful"] else GREY[0] for end in ends]}}
        )
    layout = _listing(names, label("utilisation").in_language(language))
    layout |= {"barmode": "group", "shapes": [_upright(base, MUTED), _upright(1, FAIL, "dash")]}
    return {"data": traces, "layout": layout}


def sobol_figure(rows: Sequence[Entry], language: str) -> Figure:
    """A panel for each output, with the inputs in the order of the first."""
    outputs = list(dict.fromkeys(row["output"] for row in rows))
    order = [row["input"] for row in sorted(rows, key=lambda r: -r["total"]) if row["output"] == outputs[0]]
    names = [label(name).in_language(language) for name in order]
    layout, traces = _listing(names, "") | {"barmode": "group"}, []
    sorts = {
        "first": (Text("Alone (first order)", "単独（1 次）"), SERIES[5]),
        "total": (Text("Total", "総合"), ACCENT),
    }
    for panel, output in enumerate(outputs):
        own = sorted((row for row in rows if row["output"] == output), key=lambda r: order.index(r["input"]))
        suffix, share = str(panel + 1) if panel else "", 1 / len(outputs)
        layout[f"xaxis{suffix}"] = {
            "title": {"text": label(output).in_language(language)},
            "domain": [panel * share + (0.02 if panel else 0), (panel + 1) * share - 0.02],
            "range": [-0.05, 1.1],
            "dtick": 0.25,
        }
        for key, (name, colour) in sorts.items():
            error: Figure = {"color": INK, "thickness": 1, "width": 2}
            error["array"] = [row[f"{key}_high"] - row[key] for row in own]
            error["arrayminus"] = [row[key] - row[f"{key}_low"] for row in own]
            trace: Figure = {"type": "bar", "orientation": "h", "x": [row[key] for row in own], "y": names}
            trace |= {"error_x": error, "xaxis": f"x{suffix}", "marker": {"color": colour}}
            trace |= {"name": name.in_language(language), "hovertemplate": "%{x:.3f}<extra></extra>"}
            traces.append(trace | {"legendgroup": key, "offsetgroup": key, "showlegend": not panel})
    return {"data": traces, "layout": layout}


def scatter_figure(row: Entry, language: str) -> Figure:
    trace = {
        "type": "bar",
        "x": [(low + high) / 2 for low, high in pairwise(row["edges"])],
        "y": row["counts"],
    }
    trace |= {"marker": {"color": SERIES[5]}, "hovertemplate": "%{x:.4f}: %{y}<extra></extra>"}
    shapes = [] if row["nominal"] is None else [_upright(row["nominal"], INK)]
    eccentric = row["quantity"] == "eccentricity"
    unit = "" if eccentric else " (m)"
    layout = {
        "xaxis": {"title": {"text": label(row["quantity"]).in_language(language) + unit}},
        "yaxis": {"title": {"text": Text("Samples", "度数").in_language(language)}},
        "shapes": [*shapes, _upright(MAX_ECCENTRICITY, FAIL, "dash")] if eccentric else shapes,
        "bargap": 0.05,
        "height": 260,
    }
    return {"data": [trace], "layout": layout}
