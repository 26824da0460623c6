"""Restrictions on a search beyond the study's own rules. Each only narrows the study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from explorer.checking.layout import Sheet
from explorer.rules.devices import design_limit
from explorer.search.problem import Goal
from explorer.search.request import SearchRequest
from explorer.search.tuning import SHORT
from explorer.study.choices import choices
from explorer.study.criteria import criteria_of
from explorer.study.model import Layout, Study
from explorer.study.records import Device

BUDGET = replace(SHORT, gap=0.002, persists=False)


@dataclass(frozen=True)
class Restriction:
    """The first four leave devices out. The last three are caps on the notification's values."""

    least_delta_max_m: float = 0.0
    least_velocity_m_s: float = 0.0
    rigid_friction: bool = True
    without: frozenset[str] = frozenset()
    zoned: bool = False
    needs_oil: bool = False
    delta_r_m: float = math.inf
    base_shear_coefficient: float = math.inf
    # A utilisation. It goes with the storey shears, which a layer's strength raises more than its base shear.
    drift: float = math.inf

    def admits(self, device: Device) -> bool:
        return (
            device.id not in self.without
            and delta_max_of(device) >= self.least_delta_max_m
            and (device.limit_velocity_m_s or math.inf) >= self.least_velocity_m_s
            and (self.rigid_friction or not is_rigid(device))
        )


CAPS = ("delta_r_m", "base_shear_coefficient", "drift")


def delta_max_of(device: Device) -> float:
    """The device's design limit. A layout's δmax is the least of its devices'."""
    return float(design_limit(device.traits.beta, device.delta_u_m))


def slides(device: Device) -> bool:
    return bool(device.friction or device.friction_line)


def is_rigid(device: Device) -> bool:
    """Friction with no spring under it jolts the floors at each reversal."""
    return slides(device) and not (device.k1_kn_m or device.curve)


def value_of(sheet: Sheet, name: str) -> float:
    return float(sheet.results.of(name)[0])


def force_caps(study: Study) -> list[str]:
    """Those that this study can be held to, the likelier first."""
    has_drift = any(criterion.name == "drift" for criterion in criteria_of(study))
    if has_drift and not {"drift", "margin"} & set(study.waive):
        return ["drift", "base_shear_coefficient"]
    return ["base_shear_coefficient"]


def narrowed(study: Study, restriction: Restriction) -> Study | None:
    """None if a position would be left with no device."""
    catalogue, limits = tuple(filter(restriction.admits, study.catalogue)), study.limits
    if restriction.drift < limits.margin.get("drift", 1.0):
        limits = limits.model_copy(update={"margin": limits.margin | {"drift": restriction.drift}})
    if not all(choice.options for plan in study.plans for choice in choices(plan, catalogue, limits)):
        return None
    return replace(study, catalogue=catalogue, limits=limits)


def restricted_request(
    study: Study, restriction: Restriction, starts: Sequence[Layout], top: float | None, seed: int
) -> SearchRequest | None:
    """For the cheapest layout under a restriction. None if a position would be left with no device."""
    if not (changed := narrowed(study, restriction)):
        return None
    required = (frozenset({"oil_damper"}),) if restriction.needs_oil else ()
    goal = Goal(delta_r_m=restriction.delta_r_m, base_shear=restriction.base_shear_coefficient)
    return SearchRequest(changed, BUDGET, tuple(starts), goal=goal, top=top, required=required, seed=seed)
