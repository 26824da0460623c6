"""What the search is asked for beyond the study's own rules. Every ask only narrows the study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from explorer.checking.layout import Sheet
from explorer.rules.devices import design_limit
from explorer.search.problem import Goal
from explorer.search.question import QUICK, cheapest
from explorer.study.choices import choices
from explorer.study.criteria import criteria_of
from explorer.study.model import Layout, Study
from explorer.study.records import Device

EFFORT = replace(QUICK, gap=0.002, persists=False)


@dataclass(frozen=True)
class Ask:
    """The first three leave devices out. The rest are levers: limits on the notification's values."""

    least_travel_m: float = 0.0
    least_velocity_m_s: float = 0.0
    rigid_friction: bool = True
    delta_r_m: float = math.inf
    base_shear_coefficient: float = math.inf
    # A utilisation. It goes with the storey shears, which a layer's strength raises more than its base shear.
    drift: float = math.inf

    def admits(self, device: Device) -> bool:
        return (
            travel_of(device) >= self.least_travel_m
            and (device.limit_velocity_m_s or math.inf) >= self.least_velocity_m_s
            and (self.rigid_friction or not is_rigid(device))
        )


LEVERS = ("delta_r_m", "base_shear_coefficient", "drift")


def travel_of(device: Device) -> float:
    """A layout's δmax is the least of its devices'."""
    return float(design_limit(device.traits.beta, device.delta_u_m))


def is_rigid(device: Device) -> bool:
    """Friction with no spring under it jolts the floors at each reversal."""
    return bool(device.friction or device.friction_line) and not (device.k1_kn_m or device.curve)


def lever_of(sheet: Sheet, name: str) -> float:
    return float(sheet.results.of(name)[0])


def force_levers(study: Study) -> list[str]:
    """Those that this study can be held to, the likelier first."""
    has_drift = any(criterion.name == "drift" for criterion in criteria_of(study))
    return ["drift"] * (has_drift and not {"drift", "margin"} & set(study.waive)) + ["base_shear_coefficient"]


def narrowed(study: Study, ask: Ask) -> Study | None:
    """None if a position would be left with no device."""
    catalogue, limits = tuple(filter(ask.admits, study.catalogue)), study.limits
    if ask.drift < limits.margin.get("drift", 1.0):
        limits = limits.model_copy(update={"margin": limits.margin | {"drift": ask.drift}})
    if not all(own.options for plan in study.plans for own in choices(plan, catalogue, limits)):
        return None
    return replace(study, catalogue=catalogue, limits=limits)


def answer(shared: tuple[Study, int], task: tuple[Ask, Sequence[Layout], float | None]) -> Layout | None:
    """A pool's task: the cheapest layout found for an ask, given layouts to start from and a cost to beat."""
    (study, seed), (ask, starts, top) = shared, task
    if not (changed := narrowed(study, ask)):
        return None
    goal = Goal(delta_r_m=ask.delta_r_m, base_shear=ask.base_shear_coefficient)
    return cheapest(changed, seed=seed, effort=EFFORT, starts=starts, goal=goal, top=top).layout
