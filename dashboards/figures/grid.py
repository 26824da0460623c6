"""A plan's grid names and dimensions as Plotly's own axes, which make room for their labels."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from rich.cells import cell_len

from explorer.study.grid_lines import Line, grid_lines, spans
from explorer.study.model import Plan
from explorer.theme import INK, MUTED, plain

LINE_COLOUR = "#d9dfe5"
# The room that text takes, in units of its font's size.
SIGN_EM, LINE_EM = 0.62, 1.15


class Label(NamedTuple):
    """It is shown once a metre of the plan is drawn `needs` font sizes long."""

    at_m: float
    text: str
    needs: float


def _labels(lines: Sequence[Line], upright: bool) -> Iterator[Label]:
    widest = max(cell_len(line.name) for line in lines)
    for index, (name, at) in enumerate(lines):
        # Where they crowd, every second name stays, then every fourth.
        step = index & -index or len(lines)
        others = [abs(lines[i].at_mm - at) for i in (index - step, index + step) if 0 <= i < len(lines)]
        size = LINE_EM if upright else (widest + 1) * SIGN_EM
        text = f'<span style="color:{INK}"><b>{plain(name)}</b></span>'
        yield Label(
            at / 1000, text if upright else f" <br>{text}", 1000 * size / min(others) if others else 0
        )
    for start, end in spans(lines):
        text = f"{end - start:,}"
        size = 2 * LINE_EM if upright else (len(text) + 0.5) * SIGN_EM
        yield Label((start + end) / 2000, text, 1000 * size / (end - start))


def _axis(lines: Sequence[Line], upright: bool) -> dict[str, Any]:
    axis = {"constrain": "domain", "showgrid": False, "zeroline": False}
    if len(lines) < 2:
        return {"axis": axis | {"ticksuffix": " m", "nticks": 7}, "labels": None}
    marks = {"ticks": "outside", "ticklen": 5, "tickcolor": MUTED, "showgrid": True, "gridcolor": LINE_COLOUR}
    axis |= {
        "showline": True,
        "tickmode": "array",
        "tickangle": 0,
        "ticklabeloverflow": "allow",
        "ticklabelstandoff": 7,
        "minor": marks | {"tickmode": "array", "tickvals": [line.at_mm / 1000 for line in lines]},
        "title": {"text": f"{lines[-1].at_mm - lines[0].at_mm:,} mm"},
    }
    return {"axis": axis, "labels": sorted(_labels(lines, upright))}


def grid_axes(plan: Plan) -> list[dict[str, Any]]:
    """For x and y, the `axis` and its `labels`. Without grid lines it shows metres, and has no labels."""
    grid = grid_lines(plan)
    return [_axis(grid.x, upright=False), _axis(grid.y, upright=True)]


def fitted_axis(own: dict[str, Any], em_per_m: float) -> dict[str, Any]:
    """With the labels that have room at this scale, as `fittedAxis` in plan.js chooses them."""
    if own["labels"] is None:
        return own["axis"]
    shown = [label for label in own["labels"] if label.needs <= em_per_m]
    return own["axis"] | {
        "tickvals": [each.at_m for each in shown],
        "ticktext": [each.text for each in shown],
    }
