"""How devices are marked on a plan. Within one view, no two share a shape."""

from collections.abc import Sequence
from typing import NamedTuple


class Mark(NamedTuple):
    """A Plotly symbol, and the kind of device that has first call on it."""

    symbol: str
    colour: str
    kind: str | None = None


MARKS = (
    Mark("circle", "#5aa9dd", "rubber"),
    Mark("octagon-dot", "#a9d3ee", "rubber"),
    Mark("square", "#1f5c99", "lead_rubber"),
    Mark("pentagon", "#7d6fd0", "lead_rubber"),
    Mark("hexagon", "#2a9d8f", "high_damping"),
    Mark("star-square", "#8fcf9f", "high_damping"),
    Mark("diamond", "#e08a1e", "slider"),
    Mark("diamond-wide", "#e8c547", "slider"),
    Mark("hexagram", "#6b7a2a", "roller"),
    Mark("triangle-down", "#a8508f", "pendulum"),
    Mark("triangle-up", "#44505c", "steel_damper"),
    Mark("x", "#8a5a3c", "lead_damper"),
    Mark("star", "#0f7c8a", "restorer"),
    Mark("bowtie", "#d1649a", "oil_damper"),
    Mark("hexagon2-dot", "#3c8f4a"),
    Mark("triangle-left", "#b0875a"),
    Mark("triangle-right", "#4a7fd6"),
    Mark("hourglass", "#7a4a8f"),
    Mark("diamond-tall", "#9aa83a"),
    Mark("star-diamond", "#2f6f73"),
    Mark("triangle-ne", "#d9a066"),
    Mark("triangle-se", "#6f8fa8"),
    Mark("triangle-sw", "#b06a8a"),
    Mark("triangle-nw", "#5f9f7f"),
    Mark("star-triangle-up", "#a0622a"),
    Mark("star-triangle-down", "#3f4f9f"),
    Mark("cross", "#7f8f9f"),
)
# Past the plain shapes come the same shapes in outline.
ALL_MARKS = (*MARKS, *(Mark(f"{mark.symbol.removesuffix('-dot')}-open-dot", mark.colour) for mark in MARKS))


def marks_for(kinds: Sequence[str]) -> list[Mark]:
    """A mark for each device, given its kind."""
    free: list[Mark] = []
    chosen = []
    for kind in kinds:
        free = free or list(ALL_MARKS)
        chosen.append(
            min(free, key=lambda mark: (mark.kind != kind, mark not in MARKS, mark.kind is not None))
        )
        free.remove(chosen[-1])
    return chosen
