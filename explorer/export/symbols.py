"""How a device is drawn in CAD: its mark, and a bearing's outline and plate."""

import math

import numpy as np

from explorer.export.canvas import Canvas, Point
from explorer.study.marks import Mark
from explorer.study.records import Device

SYMBOL_RADIUS_EM = 1.3
# Of the radius: a mark inside its bearing, and the dot in a mark.
MARK_SHARE, DOT_SHARE = 0.7, 0.3


def radius_of(canvas: Canvas, device: Device) -> float:
    """A bearing's own where it is known, and else that of a symbol."""
    if device.traits.bearing and device.diameter_m:
        return 1000 * device.diameter_m / 2
    return SYMBOL_RADIUS_EM * canvas.em


def plate_mm(device: Device) -> float | None:
    """[practice] The width of a plate on which the whole pad stays, out to the ultimate displacement."""
    if device.traits.model != "friction" or (device.rated_by_load and not device.diameter_m):
        return None
    pad = device.diameter_m or math.sqrt(4 * (device.area_m2 or 0) / math.pi)
    return 1000 * (pad + 2 * device.ultimate_m)


def draw_mark(canvas: Canvas, layer: str, mark: Mark, at: Point, radius: float, turn: int = 0) -> None:
    outline = mark.corners(turn)
    corners = radius * np.array([*outline, outline[0]])
    if "open" in mark.symbol:
        canvas.path(layer, (at + corners).tolist())
        if "dot" in mark.symbol:
            canvas.circle(layer, at, DOT_SHARE * radius / 2)
    else:
        outer, inner = at + corners, at + corners * (DOT_SHARE if "dot" in mark.symbol else 0)
        for side in range(len(mark.degrees)):
            canvas.fill(layer, [*outer[side : side + 2].tolist(), *inner[side : side + 2].tolist()])
    if mark.repeat:
        canvas.text(layer, str(mark.repeat + 1), (at[0] - radius, at[1]), "MIDDLE_RIGHT", 0.8)


def draw_device(canvas: Canvas, device: Device, mark: Mark, at: Point, axis: str | None) -> None:
    radius, (x, y) = radius_of(canvas, device), at
    layer = "DAMPER"
    if device.traits.bearing:
        layer = "BEARING" if device.diameter_m else "BEARING_SYMBOL"
        canvas.circle(layer, at, radius)
    if (plate := plate_mm(device)) and device.kind == "pendulum":
        canvas.circle("PLATE", at, plate / 2)
    elif plate:
        corners = ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))
        canvas.path("PLATE", [(x + right * plate / 2, y + up * plate / 2) for right, up in corners])
    turn = 0
    if device.traits.model == "viscous":
        right, up, turn = (0.0, 1.4 * radius, 90) if axis == "y" else (1.4 * radius, 0.0, 0)
        canvas.line(layer, (x - right, y - up), (x + right, y + up))
    layer = "MARK" if device.traits.bearing else layer
    draw_mark(canvas, layer, mark, at, MARK_SHARE * radius, turn if "bowtie" in mark.symbol else 0)
