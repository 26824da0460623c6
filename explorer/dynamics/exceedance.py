"""The limits that the time histories are held against, and which of them a layout's peaks pass."""

from typing import NamedTuple

import numpy as np

from explorer.dynamics.comparison import Entry
from explorer.rules.building import is_low
from explorer.rules.limits import max_drift
from explorer.study.model import Study


class Peak(NamedTuple):
    """What one case reaches, beside its limit. `storey` is the worst one, for a limit on storeys."""

    value: float
    limit: float
    case: Entry
    storey: str | None = None

    @property
    def over(self) -> bool:
        return self.value > self.limit

    @property
    def ratio(self) -> float:
        return float(self.value / self.limit)


def _storey_shear(study: Study, case: Entry) -> Peak:
    way = case["direction"]
    rigidity = [getattr(own, f"stiffness_{way}_kn_m") * own.height_m for own in study.storeys]
    shears = np.multiply(case["storey_drifts"], rigidity)
    allowable = [getattr(own, f"allowable_{way}_kn") for own in study.retrofit or ()]
    at = int(np.argmax(shears / allowable))
    return Peak(float(shears[at]), allowable[at], case, study.storeys[at].name)


def _of_case(study: Study, entry: Entry, case: Entry) -> dict[str, Peak]:
    """With no clearance in the study, the one that the verdict rests on stands for it."""
    peaks, clearance = case["peaks"], entry["clearance_m"] or entry["clearance_needed_m"]
    moved, storey = peaks["displacement_m"], study.storeys[int(np.argmax(case["storey_drifts"]))].name
    found = {
        "delta_max": Peak(moved, entry["delta_max_m"], case),
        "clearance": Peak(moved, clearance, case),
        "clearance_gap": Peak(moved + entry["clearance_gap_m"], clearance, case),
    }
    if case["limit_velocity_m_s"]:
        found["limit_velocity"] = Peak(peaks["damper_velocity_m_s"], case["limit_velocity_m_s"], case)
    low = is_low(study.building.height_m, study.building.eaves_m)
    found["drift"] = Peak(peaks["drift"], max_drift(low), case, storey)
    if study.retrofit:
        found["storey_strength"] = _storey_shear(study, case)
    if study.limits.max_base_shear:
        found["base_shear"] = Peak(peaks["base_shear"], study.limits.max_base_shear, case)
    if limit := entry.get("max_acceleration_m_s2"):
        found["acceleration"] = Peak(peaks["floor_acceleration_m_s2"], limit, case)
    return found


def peaks_by_limit(study: Study, entry: Entry) -> dict[str, list[Peak]]:
    """Every limit that this layout has, with each case that it bears on."""
    found: dict[str, list[Peak]] = {}
    for case in entry["cases"]:
        for name, peak in _of_case(study, entry, case).items():
            found.setdefault(name, []).append(peak)
    return found


def exceeded(peaks: dict[str, list[Peak]]) -> dict[str, list[Peak]]:
    """The limits that are passed, each with the cases that pass it."""
    over = {name: [peak for peak in own if peak.over] for name, own in peaks.items()}
    return {name: own for name, own in over.items() if own}
