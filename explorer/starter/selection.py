"""The sizes of the generic catalogue that can serve one building. The search slows with every other."""

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from explorer.rules import limits
from explorer.rules.arrays import GRAVITY
from explorer.starter.devices import all_series
from explorer.study.behaviour import long_term_capacity_kn as capacity_kn
from explorer.study.records import Device

MAX_SIZES = 4
# Room above the long-term load, for the seismic axial force.
HEADROOM = 1.25
# Smaller rubber bearings cannot travel as far as soft ground asks, whatever their load.
AMPLE_RUBBER_TRAVEL_M = 0.7
# A layer of the usual kind: its tangent period, its dampers' yield force over W, and its viscous damping.
USUAL_PERIOD_S, USUAL_YIELD, USUAL_DAMPING = 4.0, 0.04, 0.25


def heaviest_unit_load_kn() -> float:
    """Above this, a support may take several units."""
    rubbers = (series[-1] for series in all_series() if series[0].traits.rubber)
    return min(map(capacity_kn, rubbers)) / HEADROOM


def _stiffness(period_s: float, weight_kn: float) -> float:
    return weight_kn / GRAVITY * (2 * math.pi / period_s) ** 2


def _bearings(series: list[Device], loads_kn: Sequence[float], weight_kn: float) -> list[Device]:
    capacities = [capacity_kn(device) for device in series]
    first = bisect_left(capacities, min(loads_kn))
    last = bisect_left(capacities, max(loads_kn) * HEADROOM)
    if series[0].traits.rubber:
        last = max(last, bisect_left([device.ultimate_m for device in series], AMPLE_RUBBER_TRAVEL_M))
    sizes = series[first : last + 1]
    if series[0].traits.rubber:
        # Four, to balance the plan, must leave the tangent period long enough.
        most = _stiffness(limits.min_tangent_period(low=False), weight_kn) / 4
        sizes = [d for d in sizes if (d.k2_kn_m or d.curve[-1].stiffness_kn_m) <= most]
    spread = np.linspace(len(sizes) - 1, 0, min(len(sizes), MAX_SIZES)).round().astype(int)
    return [sizes[index] for index in spread[::-1]]


def _slot_devices(series: list[Device], weight_kn: float, slots: int) -> list[Device]:
    """The two sizes nearest to one slot's share of a usual layer, if they are anywhere near it."""
    stiffness = _stiffness(USUAL_PERIOD_S, weight_kn)
    column, total = {
        "linear": ("k2_kn_m", stiffness),
        "bilinear": ("qd_kn", USUAL_YIELD * weight_kn),
        # Only half of the slots act in each direction.
        "viscous": ("c1_kns_m", 2 * USUAL_DAMPING * stiffness * USUAL_PERIOD_S / math.pi),
    }[series[0].traits.model]
    misfit = {device.id: abs(math.log(getattr(device, column) * slots / total)) for device in series}
    nearest = sorted(misfit, key=misfit.__getitem__)[:2]
    # No bearing can stand in for an oil damper, so the nearest always stays.
    kept = nearest[:1] if column == "c1_kns_m" else []
    return [d for d in series if d.id in kept or (d.id in nearest and misfit[d.id] < math.log(4))]


def catalogue_for(unit_loads_kn: Sequence[float], weight_kn: float, slots: int) -> list[Device]:
    devices = []
    for series in all_series():
        if series[0].traits.bearing:
            devices += _bearings(series, unit_loads_kn, weight_kn)
        elif slots:
            devices += _slot_devices(series, weight_kn, slots)
    return devices
