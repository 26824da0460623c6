"""The uncertain inputs of a study, each with its range, and points among them as `Assumptions`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from explorer.errors import InputError
from explorer.evaluation.assumptions import Assumptions
from explorer.rules.arrays import Array, Floats
from explorer.rules.response import MIN_ALPHA, MIN_GAMMA
from explorer.study.model import Layout, Study
from explorer.study.readers.uncertainty import LIMITS, SECTION
from explorer.study.records import Device
from explorer.study.settings import Span
from explorer.text import Text

# Input name → a number, or an array with one value a sample. An input that is left out is as written.
Point: TypeAlias = Mapping[str, Floats]

# [reading] Bounds narrower than the catalogue's own no longer cover the devices' variation.
FLOORS = {"alpha": MIN_ALPHA, "gamma": MIN_GAMMA, "width": 1.0}
# [practice] Round figures for a design at its start. The study may state its own.
DEFAULT_SPANS = {
    "alpha": Span(MIN_ALPHA, 1.5),
    "gamma": Span(MIN_GAMMA, 1.6),
    "width": Span(1.0, 1.6),
    "weight": Span(0.95, 1.05),
    "gs": Span(0.9, 1.1),
    "storey_stiffness": Span(0.8, 1.2),
    "stiffness": Span(0.9, 1.1),
    "strength": Span(0.9, 1.1),
}
BUILDING = ("weight", "gs", "storey_stiffness")
STEP = 0.1
# A soft state keeps at least this share of a device's stiffness and strength.
LEAST_FACTOR = 0.05


@dataclass(frozen=True)
class Input:
    """`name` is one of FLOORS or BUILDING, or such as "slider.strength". `own` is its value as written."""

    name: str
    low: float
    high: float
    own: float = 1.0

    @property
    def kind(self) -> str:
        return self.name.rpartition(".")[0]

    def narrowed(self, share: float) -> "Input":
        """With each end this share of its way from the study's own value."""
        low, high = (round(self.own + share * (end - self.own), 9) for end in (self.low, self.high))
        return replace(self, low=low, high=high)


def own_values(study: Study) -> dict[str, float]:
    """The axes of this study's maps, each with its value as written."""
    isolation = study.isolation
    if isolation.variation == "bounds":
        return {"width": 1.0}
    return {"alpha": isolation.alpha, "gamma": isolation.gamma}


def lawful(point: Point) -> Array:
    fine = np.array(True)
    for name, floor in FLOORS.items():
        fine = fine & (np.asarray(point.get(name, floor)) >= floor)
    return fine


def assumed(point: Point) -> Assumptions:
    fields: dict[str, Any] = {"stiffness": {}, "strength": {}}
    for name, value in point.items():
        kind, _, field = name.rpartition(".")
        if kind:
            fields[field][kind] = value
        else:
            fields["bounds_width" if name == "width" else name] = value
    return Assumptions(**fields)


def stacked(inputs: Sequence[Input], points: Sequence[Point]) -> dict[str, Array]:
    """Single points as one point of arrays."""
    return {each.name: np.array([point.get(each.name, each.own) for point in points]) for each in inputs}


def scaled(inputs: Sequence[Input], shares: Array) -> dict[str, Array]:
    """From a row for each sample, with 0 at each input's low end and 1 at its high end."""
    pairs = zip(inputs, np.asarray(shares, float).T, strict=True)
    return {each.name: (1 - share) * each.low + share * each.high for each, share in pairs}


def properties(device: Device) -> tuple[str, ...]:
    """Those of stiffness and strength whose factor changes this device."""
    acts = {
        "stiffness": device.curve or device.k1_kn_m or device.k2_kn_m,
        "strength": device.qd_kn
        or device.friction
        or device.friction_line
        or device.c1_kns_m
        or any(point.damping or point.qd_ratio for point in device.curve),
    }
    return tuple(name for name, on in acts.items() if on)


def devices_of(study: Study, layout: Layout) -> list[Device]:
    placed = {option.device for option in layout.options if option}
    return [device for device in study.catalogue if device.id in placed]


def most_strength(device: Device) -> float:
    """Past this factor high-damping rubber's hysteretic part would be more than its whole force."""
    ratio = max((point.qd_ratio for point in device.curve), default=0.0)
    return 1 / ratio if ratio and device.traits.varies_by_keq else math.inf


def strength_ends(device: Device) -> list[float]:
    """The lesser and the greater strength factor, 1 among them: Heq may rise in either state."""
    factors = 1.0, device.strength_low or 1.0, device.strength_high or 1.0
    return [min(factors), max(factors)]


def most_width(study: Study) -> float:
    """The widest bounds at which every device still has a model."""
    most = LIMITS["width"].high
    for device in study.catalogue:
        weakest, strongest = strength_ends(device)
        if (drop := 1 - min(device.stiffness_low or 1, weakest)) > 0:
            most = min(most, (1 - LEAST_FACTOR) / drop)
        if (rise := strongest - 1) > 0:
            most = min(most, (most_strength(device) - 1) / rise)
    return max(1.0, math.floor(most * 100 + 1e-9) / 100)


def stated(study: Study, *keys: str) -> Span | None:
    """The first of these keys that the study's `[sensitivity]` gives."""
    spans = study.sensitivity.spans if study.sensitivity else {}
    return next((spans[key] for key in keys if key in spans), None)


def _device_input(study: Study, kind: str, name: str, width: float) -> Input:
    own = stated(study, f"{kind}.{name}_factor", f"{name}_factor")
    low, high = own or DEFAULT_SPANS[name]
    for device in study.catalogue:
        if name == "strength" and device.kind == kind:
            most = max(1.0, most_strength(device) / (1 + width * (strength_ends(device)[1] - 1)))
            if own and high > most:
                cause = Text(
                    f"{high:g} times the qd_ratio of {device.id} is more than 1",
                    f"{device.id} の qd_ratio を {high:g} 倍すると 1 を超えます",
                )
                remedy = Text(
                    f"Keep the strength_factor of {kind} at {math.floor(most * 100) / 100:g} or less.",
                    f"{kind} の strength_factor を {math.floor(most * 100) / 100:g} 以下にしてください。",
                )
                raise InputError.of(cause, remedy, column=SECTION)
            high = min(high, most)
    return Input(f"{kind}.{name}", low, high)


def inputs_of(study: Study, axes: Mapping[str, Sequence[float]], devices: Iterable[Device]) -> list[Input]:
    """Every input that bears on these devices. Those of the map range over its `axes`."""
    inputs = [Input(name, min(axes[name]), max(axes[name]), own) for name, own in own_values(study).items()]
    inputs += [Input(name, *(stated(study, f"{name}_factor") or DEFAULT_SPANS[name])) for name in BUILDING]
    width = max(1.0, *axes["width"]) if "width" in axes else 0.0
    pairs = {(device.kind, name) for device in devices for name in properties(device)}
    return inputs + [_device_input(study, kind, name, width) for kind, name in sorted(pairs)]
