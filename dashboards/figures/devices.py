"""Charts to hold against a data sheet: the loops, strengths and frictions of devices of one kind."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import cycle, product
from typing import Any

import numpy as np

from explorer.document import Chart, Section
from explorer.rules import devices as rules
from explorer.rules import limits
from explorer.rules.arrays import KN_M2_PER_MPA, Array, stated
from explorer.study.behaviour import properties_at
from explorer.study.kinds import KINDS
from explorer.study.records import Device, Polyline
from explorer.text import Text
from explorer.theme import SERIES, plain
from explorer.wording.devices import shown_at

_DISPLACEMENT = Text("Displacement (m)", "変位 (m)")
_FORCE = Text("Force (kN)", "水平力 (kN)")
_VELOCITY = Text("Velocity (m/s)", "速度 (m/s)")
_PRESSURE = Text("Pressure (MPa)", "面圧 (N/mm²)")
Points = Callable[[Device], Array]


def _loop(displacement_m: float | None, device: Device) -> Array:
    """The parallelogram with the device's force and area, which is the loop that `verify` follows."""
    reach = shown_at(device, displacement_m)
    k2, qd, dy = rules.bilinear_fit(np.asarray(reach), *properties_at(device, reach))
    at = np.array([-reach, 2 * dy - reach, reach, reach - 2 * dy, -reach])
    return np.array([at, k2 * at + qd * np.array([-1, 1, 1, -1, -1])])


def _against_displacement(index: int, device: Device) -> Array:
    at = device.delta_u_m * np.linspace(0.05, 1, 60) ** 1.5
    values = properties_at(device, at)[index]
    return np.array([at, values if index else values * at])


def _viscous(device: Device) -> Array:
    limit, relief = device.limit_velocity_m_s or 0.0, device.relief_velocity_m_s or np.inf
    at = np.array([0, min(relief, limit), limit])
    return np.array([at, rules.viscous_force(at, stated(device.c1_kns_m), device.c2_kns_m or 0.0, relief)])


def _trace(name: str, points: Array, colour: str, dash: str = "solid") -> dict[str, Any]:
    x, y = points.round(6).tolist()
    line = {"color": colour, "dash": dash, "width": 1.6}
    return {"type": "scatter", "mode": "lines", "name": plain(name), "x": x, "y": y, "line": line}


def _framed(data: list[dict[str, Any]], x: Text, y: Text, language: str) -> dict[str, Any]:
    across, up = ({"title": {"text": own.in_language(language)}, "rangemode": "tozero"} for own in (x, y))
    legend = {"orientation": "v", "x": 1.02, "y": 1, "yanchor": "top"}
    return {"data": data, "layout": {"xaxis": across, "yaxis": up, "showlegend": True, "legend": legend}}


def _figure(devices: Sequence[Device], points: Points, x: Text, y: Text, language: str) -> dict[str, Any]:
    styles = cycle(product(("solid", "dash", "dot", "dashdot"), SERIES))
    pairs = zip(devices, styles, strict=False)
    data = [_trace(own.id, points(own), colour, dash) for own, (dash, colour) in pairs]
    return _framed(data, x, y, language)


def strength_figure(device: Device, pressures: Mapping[str, Polyline], language: str) -> dict[str, Any]:
    """A bearing's three limits on pressure. `pressures` has (displacement, MPa) under σL, σS and σU."""
    rubber, end = device.rubber_thickness_m, device.ultimate_m
    scale = np.array([[100 / rubber if rubber else 1], [1]])
    at = [*(corner for corner, _ in device.fc_line if corner < end), end]
    fc = np.interp(at, *np.transpose(device.fc_line))
    long_term = limits.long_term_allowable(fc[0], device.max_pressure_mpa or np.inf)
    data = []
    for limit, line, symbol, shape, colour in (
        ("Fc", (at, fc), "σU", "circle", SERIES[0]),
        ("fS", (at, limits.SHORT_TERM_FACTOR * fc), "σS", "x", SERIES[1]),
        ("fL", ((0, end / 10), (long_term, long_term)), "σL", "square", SERIES[2]),
    ):
        if symbol in pressures:
            marked = {"mode": "markers", "marker": {"symbol": shape}, "cliponaxis": False}
            data.append(_trace(limit, scale * np.array(line), colour))
            data.append(_trace(symbol, scale * np.transpose(pressures[symbol]), colour) | marked)
    along = Text("Shear strain (%)", "せん断ひずみ (%)") if rubber else _DISPLACEMENT
    return _framed(data, along, _PRESSURE, language)


def _charts(kind: str, devices: Sequence[Device], displacement_m: float | None) -> Iterator[Chart]:
    solid = devices if KINDS[kind].model != "viscous" else []
    bearings = devices if KINDS[kind].bearing else []
    strength = Text(
        "Fc, at most 0.9 of the compressive limit", "鉛直基準強度 Fc（圧縮限界強度の 0.9 倍以下）"
    )
    friction = Text("Friction", "摩擦係数")
    if any(device.velocity_line for device in devices):
        friction = Text("Friction at the design velocity", "設計速度での摩擦係数")
    charts: dict[str, tuple[Text, Sequence[Device], Points, Text, Text]] = {
        "loop": (
            Text("Loop, as a bilinear one of equal area", "履歴ループ（等面積のバイリニア型）"),
            *(solid, partial(_loop, displacement_m), _DISPLACEMENT, _FORCE),
        ),
        "force": (
            Text("Force up to δu", "δu までの水平力"),
            *([d for d in solid if d.curve], partial(_against_displacement, 0), _DISPLACEMENT, _FORCE),
        ),
        "damping": (
            Text("Equivalent damping", "等価減衰定数"),
            [d for d in solid if any(damping for _, _, damping, _ in d.curve_rows)],
            *(partial(_against_displacement, 1), _DISPLACEMENT, Text("heq", "heq")),
        ),
        "strength": (
            strength,
            [d for d in bearings if not d.rated_by_load],
            *(lambda d: np.transpose(d.fc_line), _DISPLACEMENT, Text("Fc (MPa)", "Fc (N/mm²)")),
        ),
        "rating": (
            strength,
            [d for d in bearings if d.rated_by_load],
            lambda d: (np.array(d.fc_line) * [1, KN_M2_PER_MPA]).T,
            *(_DISPLACEMENT, Text("Fc (kN)", "Fc (kN)")),
        ),
        "pressure": (
            Text("Friction against load", "摩擦係数の荷重依存性"),
            [d for d in devices if d.friction_line and d.rated_by_load],
            lambda d: (np.array(d.friction_line) * [KN_M2_PER_MPA, 1]).T,
            *(Text("Load (kN)", "軸力 (kN)"), friction),
        ),
        "friction": (
            Text("Friction against pressure", "摩擦係数の面圧依存性"),
            [d for d in devices if d.friction_line and not d.rated_by_load],
            lambda d: np.transpose(d.friction_line),
            *(_PRESSURE, friction),
        ),
        "velocity": (
            Text("Friction against velocity", "摩擦係数の速度依存性"),
            [d for d in devices if d.velocity_line],
            lambda d: np.transpose(d.velocity_line),
            *(_VELOCITY, Text("Over that at the design velocity", "設計速度での値との比")),
        ),
        "viscous": (
            Text("Force against velocity", "減衰力と速度"),
            *([] if solid else devices, _viscous, _VELOCITY, _FORCE),
        ),
    }
    for key, (title, own, points, x, y) in charts.items():
        if own:
            yield Chart(f"{kind}-{key}", title, partial(_figure, own, points, x, y))


def device_sections(devices: Sequence[Device], displacement_m: float | None) -> list[Section]:
    """One for each kind. A double click on a name in a legend shows that device alone."""
    kinds = {kind: [device for device in devices if device.kind == kind] for kind in KINDS}
    return [
        Section(kind, KINDS[kind].label, list(_charts(kind, own, displacement_m)))
        for kind, own in kinds.items()
        if own
    ]
