"""A scheme's sizes and counts: a batch of them drawn at random, and the cheapest that complies."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from explorer.rules.arrays import Array
from explorer.search import tuning
from explorer.search.formulation import Formulation
from explorer.search.problem import excess, ratios
from explorer.study.model import Layout
from explorer.study.records import Device

# The choices that stand for every slot.
DAMPERS, OIL_DAMPERS, NONE = "slots: dampers", "slots: oil dampers", "none"


class Scheme(NamedTuple):
    """`families` has a family for each zone of supports, and a device or NONE for each sort of damper."""

    families: dict[str, str]
    seed: tuple[int, ...]


class Sized(NamedTuple):
    """The cheapest layout that complies, or else the nearest miss, whose `excess` is above 0."""

    layout: Layout
    cost: float
    excess: float
    devices: str
    governing: str
    evaluated: int


def family_of(device: Device) -> str:
    """Bearings of one family differ only in size. A slot's device is a family of its own."""
    if not device.traits.bearing:
        return device.id
    friction = device.friction_line[-1][1] if device.friction_line else device.friction
    return f"{device.kind}, friction {friction:.2g}" if friction else device.kind


def _usable(zones: Formulation) -> list[tuple[str | None, dict[str, Array]]]:
    """For each choice: its zone's name, or None for slots; and by family its picks, the cheapest first."""
    problem, usable, found = zones.problem(0), zones.usable(0), []
    names, supports = [*map(family_of, zones.study.catalogue), NONE], problem.space.plan.supports
    for number, choice in enumerate(problem.space.choices):
        variables = np.flatnonzero(usable & (problem.choice == number))
        by_family: dict[str, list[int]] = {}
        for variable in variables[np.argsort(problem.cost[variables], kind="stable")]:
            by_family.setdefault(names[problem.device[variable]], []).append(variable - problem.first[number])
        zone = supports[choice.positions[0]].group if choice.positions[0] < len(supports) else None
        found.append((zone, {family: np.array(picks) for family, picks in by_family.items()}))
    return found


def families_by_zone(zones: Formulation) -> dict[str, list[str]]:
    """What a trial chooses from."""
    choices = _usable(zones)
    families = {zone: sorted(own) for zone, own in choices if zone}
    in_slots = [
        own for own in zones.study.catalogue if any(own.id in each for zone, each in choices if not zone)
    ]
    for name, is_oil in ((DAMPERS, False), (OIL_DAMPERS, True)):
        if offered := [own.id for own in in_slots if (own.traits.model == "viscous") == is_oil]:
            families[name] = [NONE, *offered]
    return families


def size(zones: Formulation, scheme: Scheme) -> Sized:
    """A pool's task. Each layout of the batch leans to small sizes, and to few dampers, by its own degree."""
    problem, random = zones.problem(0), np.random.default_rng(scheme.seed)
    count = min(tuning.SIZINGS, problem.space.size)
    smallness, filled = random.uniform(*tuning.SMALLNESS, count), random.random((2, count)) ** 2
    columns = []
    for zone, own in _usable(zones):
        if zone:
            picks = own[scheme.families[zone]]
            columns.append(picks[(random.geometric(smallness) - 1) % len(picks)])
            continue
        column = np.full(count, own.get(NONE, next(iter(own.values())))[0])
        for sort, share in zip((DAMPERS, OIL_DAMPERS), filled, strict=True):
            if (family := scheme.families.get(sort, NONE)) != NONE and family in own:
                column = np.where(random.random(count) < share, random.choice(own[family], count), column)
        columns.append(column)
    picks = np.array(columns, problem.space.pick_type).T
    with np.errstate(all="ignore"):
        results = problem.evaluate(picks)
    misses = excess(ratios(results))
    best = np.lexsort((results.cost, misses))[0]
    layout = zones.layout(0, picks[best])
    devices = ", ".join(f"{option} × {n}" for option, n in Counter(filter(None, layout.options)).items())
    governing = results.names[results.governing[best]]
    return Sized(layout, float(results.cost[best]), float(misses[best]), devices, governing, count)
