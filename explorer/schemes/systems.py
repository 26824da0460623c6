"""[practice] The systems that engineers compare, and the cheapest zoned layout of each, or of each maker."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from explorer.layouts.space import searched_among
from explorer.search import tuning
from explorer.search.request import Outcome, SearchRequest, cheapest
from explorer.search.solver import gap_between
from explorer.search.state import Compared
from explorer.search.tuning import Budget
from explorer.study.choices import searched_choices
from explorer.study.model import Layout, Study
from explorer.study.records import Device
from explorer.study.systems import SYSTEMS
from explorer.study.zones import split_zones, zoned

COARSE, FINE, FINEST = range(3)
# What blocks where the study's rules leave some zone no device at all.
NO_OPTION = "allowed"


@dataclass(frozen=True)
class Part:
    """A part of the catalogue: `key` is "system" or "maker". A layout needs a kind of each `required` set."""

    key: str
    name: str
    devices: tuple[Device, ...]
    required: tuple[frozenset[str], ...] = ()


def parts_of(study: Study) -> list[Part]:
    """Each system that the catalogue can make, and each maker of bearings if there are several."""
    parts, kinds = [], {device.kind for device in study.catalogue}
    for name, system in SYSTEMS.items():
        if all(needed & kinds for needed in system.required):
            devices = tuple(device for device in study.catalogue if device.kind in system.kinds)
            parts.append(Part("system", name, devices, system.required))
    makers = dict.fromkeys(own.maker for own in study.catalogue if own.maker and own.traits.bearing)
    for maker in makers if len(makers) > 1 else ():
        # Dampers may come from anyone who offers no bearing.
        devices = tuple(
            d for d in study.catalogue if d.maker == maker or not (d.traits.bearing or d.maker in makers)
        )
        parts.append(Part("maker", maker, devices))
    return parts


def in_zones(request: SearchRequest, level: int, whole: Collection[str] = ()) -> Outcome:
    """A plan is left out if its rules leave a zone no option."""
    study = zoned(request.study, level, whole)
    plans = tuple(plan for plan in study.plans if all(own.options for own in searched_choices(study, plan)))
    if not plans:
        return Outcome("impossible", None, None, math.inf, None, (NO_OPTION,), 0)
    study = replace(study, plans=plans)
    return cheapest(replace(request, study=study, starts=searched_among(study, request.starts)))


def _gain(coarser: Outcome, finer: Outcome) -> float:
    if finer.cost is None:
        return 0.0
    return gap_between(math.inf if coarser.cost is None else coarser.cost, finer.cost)


def refined(request: SearchRequest, dear: float = math.inf) -> tuple[int, Outcome]:
    """In the fine zones, or in the finest where eccentricity needs them, or the cost is over `dear`."""
    outcome = in_zones(request, FINE)
    if "eccentricity" in outcome.blocking or (math.inf if outcome.cost is None else outcome.cost) > dear:
        finest = in_zones(replace(request, starts=(*filter(None, [outcome.layout]), *request.starts)), FINEST)
        evaluated = outcome.evaluated + finest.evaluated
        if _gain(outcome, finest) > tuning.WORTH_A_SPLIT:
            return FINEST, replace(finest, evaluated=evaluated)
        return FINE, replace(outcome, evaluated=evaluated)
    return FINE, outcome


def compare(
    study: Study, part: Part, starts: Sequence[Layout], budget: Budget, seed: int
) -> tuple[Compared, int]:
    """In the coarsest zones, if those cost hardly more. With the count of layouts evaluated."""
    study = replace(study, catalogue=part.devices)
    request = SearchRequest(study, budget, tuple(starts), required=part.required, seed=seed)
    level, outcome = refined(request)
    evaluated = outcome.evaluated
    if outcome.layout and outcome.cost is not None and split_zones(study, outcome.layout):
        top = outcome.cost + tuning.WORTH_A_SPLIT * abs(outcome.cost)
        coarse = in_zones(replace(request, top=top), COARSE)
        evaluated += coarse.evaluated
        if coarse.cost is not None and coarse.cost <= top:
            level, outcome = COARSE, coarse
    return Compared(level, outcome.layout, outcome.lower_bound, outcome.blocking), evaluated
