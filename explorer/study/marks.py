"""Each device's mark, which is the same on every plan of a study: the page's, the sheet's and the DXF."""

import math
from collections.abc import Sequence
from itertools import count, cycle
from typing import NamedTuple

from explorer.study.records import Device
from explorer.theme import SERIES


class Mark(NamedTuple):
    """A Plotly symbol, its outline for CAD, and the kind of device that has first call on it.

    The corners lie on a unit circle at these angles, and every second one at the radius `waist`.
    `repeat` counts how often the shapes had run out before this one was given.
    """

    symbol: str
    colour: str
    degrees: Sequence[int]
    waist: float = 1.0
    kind: str | None = None
    repeat: int = 0

    def corners(self, turn: int = 0) -> list[tuple[float, float]]:
        """Of the outline at a radius of 1, turned by so many degrees."""
        angles = (math.radians(degrees + turn) for degrees in self.degrees)
        return [(r * math.cos(at), r * math.sin(at)) for at, r in zip(angles, cycle((1, self.waist)))]


SOLID = (
    Mark("circle", "#5aa9dd", range(0, 360, 15), kind="rubber"),
    Mark("octagon-dot", "#a9d3ee", range(22, 382, 45), kind="rubber"),
    Mark("square", "#1f5c99", range(45, 405, 90), kind="lead_rubber"),
    Mark("pentagon", "#7d6fd0", range(90, 450, 72), kind="lead_rubber"),
    Mark("hexagon", "#2a9d8f", range(90, 450, 60), kind="high_damping"),
    Mark("star-square", "#8fcf9f", range(45, 405, 45), 0.5, "high_damping"),
    Mark("diamond", "#e08a1e", range(0, 360, 90), kind="slider"),
    Mark("diamond-wide", "#e8c547", range(0, 360, 90), 0.5, "slider"),
    Mark("hexagram", "#6b7a2a", range(90, 450, 30), 0.58, "roller"),
    Mark("triangle-down", "#a8508f", range(30, 390, 120), kind="pendulum"),
    Mark("triangle-up", "#44505c", range(90, 450, 120), kind="steel_damper"),
    Mark("x", "#8a5a3c", range(45, 405, 45), 0.25, "lead_damper"),
    Mark("star", "#0f7c8a", range(90, 450, 36), 0.4, "restorer"),
    Mark("bowtie", "#d1649a", (45, 315, 135, 225), kind="oil_damper"),
    Mark("hexagon2-dot", "#3c8f4a", range(0, 360, 60)),
    Mark("triangle-left", "#b0875a", range(60, 420, 120)),
    Mark("triangle-right", "#4a7fd6", range(0, 360, 120)),
    Mark("hourglass", "#7a4a8f", (45, 135, 315, 225)),
    Mark("diamond-tall", "#9aa83a", range(90, 450, 90), 0.5),
    Mark("star-diamond", "#2f6f73", range(0, 360, 45), 0.5),
    Mark("triangle-ne", "#d9a066", (315, 45, 135)),
    Mark("triangle-se", "#6f8fa8", (225, 315, 45)),
    Mark("triangle-sw", "#b06a8a", (135, 225, 315)),
    Mark("triangle-nw", "#5f9f7f", (45, 135, 225)),
    Mark("star-triangle-up", "#a0622a", range(90, 450, 60), 0.3),
    Mark("star-triangle-down", "#3f4f9f", range(30, 390, 60), 0.3),
    Mark("cross", "#7f8f9f", range(0, 360, 45), 0.25),
)
# Plotly has no dotted form of these.
_UNDOTTED = ("bowtie", "hourglass")


def _in_outline(mark: Mark, colour: str) -> Mark:
    form = "open" if mark.symbol in _UNDOTTED else "open-dot"
    return mark._replace(symbol=f"{mark.symbol.removesuffix('-dot')}-{form}", colour=colour)


# Past the solid shapes come the same shapes in outline, in colours that show as a line.
MARKS = (*SOLID, *map(_in_outline, SOLID, cycle(SERIES)))


def marks_of(catalogue: Sequence[Device]) -> dict[str, Mark]:
    """By id. The kinds choose in turn, and shapes that have run out come again in other colours."""
    turns = {device.kind: count() for device in catalogue}
    free: list[Mark] = []
    chosen: dict[str, Mark] = {}
    for device in sorted(catalogue, key=lambda own: next(turns[own.kind])):
        free, repeat = free or list(MARKS), len(chosen) // len(MARKS)
        mark = min(free, key=lambda own: ("open" in own.symbol, own.kind != device.kind, bool(own.kind)))
        free.remove(mark)
        colour = MARKS[(MARKS.index(mark) + repeat) % len(MARKS)].colour
        chosen[device.id] = mark._replace(colour=colour, repeat=repeat)
    return chosen
