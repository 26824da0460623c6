"""How each kind of device is drawn in CAD."""

from explorer.export.canvas import Canvas, Point
from explorer.study.records import Device

_SQUARE = ((-0.6, -0.6), (0.6, -0.6), (0.6, 0.6), (-0.6, 0.6), (-0.6, -0.6))
_DIAMOND = ((-0.8, 0), (0, -0.8), (0.8, 0), (0, 0.8), (-0.8, 0))
_TRIANGLE = ((-0.8, -0.5), (0.8, -0.5), (0, 0.9), (-0.8, -0.5))
_CROSS = (((-0.6, -0.6), (0.6, 0.6)), ((-0.6, 0.6), (0.6, -0.6)))
_DASHPOT = (
    ((0.6, -0.4), (-0.7, -0.4), (-0.7, 0.4), (0.6, 0.4)),
    ((-1.4, 0), (-0.7, 0)),
    ((0, -0.3), (0, 0.3)),
    ((0, 0), (1.4, 0)),
)
_PLUG = ((-0.25, -0.25), (0.25, -0.25), (0.25, 0.25), (-0.25, 0.25), (-0.25, -0.25))
# Paths in radii. A bearing has its circle around them, and a kind with no entry is a plain circle.
PATHS: dict[str, tuple[tuple[Point, ...], ...]] = {
    "lead_rubber": (_PLUG,),
    "high_damping": (_TRIANGLE,),
    "slider": (_SQUARE,),
    "roller": _CROSS,
    "pendulum": (_DIAMOND,),
    "steel_damper": (_SQUARE, *_CROSS),
    "lead_damper": (_DIAMOND, _PLUG),
    "restorer": (_TRIANGLE,),
    "oil_damper": _DASHPOT,
}
SYMBOL_RADIUS_EM = 1.3


def diameter_mm(device: Device) -> float | None:
    return device.diameter_m * 1000 if device.diameter_m else None


def radius_of(canvas: Canvas, device: Device) -> float:
    """A bearing's own where it is known, and else that of a symbol."""
    diameter = diameter_mm(device) if device.traits.bearing else None
    return diameter / 2 if diameter else SYMBOL_RADIUS_EM * canvas.em


def draw_symbol(
    canvas: Canvas, device: Device, at: Point, axis: str | None = None, in_schedule: bool = False
) -> None:
    radius = SYMBOL_RADIUS_EM * canvas.em if in_schedule else radius_of(canvas, device)
    layer = "DAMPER" if not device.traits.bearing else "BEARING" if device.diameter_m else "BEARING_SYMBOL"
    layer = "SCHEDULE" if in_schedule else layer
    if device.traits.bearing or device.kind not in PATHS:
        canvas.circle(layer, at, radius)
    turned = axis == "y" and device.traits.model == "viscous"
    for path in PATHS.get(device.kind, ()):
        points = [(y, x) for x, y in path] if turned else path
        canvas.path(layer, [(at[0] + x * radius, at[1] + y * radius) for x, y in points])
