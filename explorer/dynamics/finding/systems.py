"""Searches within each isolation system, in zones."""

import math
from dataclasses import replace

import numpy as np

from explorer.dynamics.finding.restrictions import Restriction, slides
from explorer.schemes.sizing import family_of
from explorer.schemes.systems import FINEST, in_zones, parts_of
from explorer.search.formulation import Formulation
from explorer.search.problem import excess, ratios
from explorer.search.request import SearchRequest, cheapest
from explorer.search.solver import BranchAndBound
from explorer.study.model import Layout, Study
from explorer.study.zones import is_zoned, zoned

# Plain layouts that are drawn, the ranges of their share of sliders, the most that are repaired, and tries.
DRAWN, SHARES, REPAIRED, TRIES = 30_000, 4, 24, 2


def each_system(study: Study) -> list[Restriction]:
    """With one family of friction at a time, and with oil dampers too: both change the accelerations."""
    every = frozenset(device.id for device in study.catalogue)
    # First, all together. A pendulum rises as it slides, so it goes with no other bearing.
    found = [
        Restriction(without=frozenset(d.id for d in study.catalogue if d.kind == "pendulum"), zoned=True)
    ]
    for part in (part for part in parts_of(study) if part.key == "system"):
        sliding = {device.id: family_of(device) for device in filter(slides, part.devices)}
        for family in sorted(set(sliding.values())) or [""]:
            kept = {device.id for device in part.devices if sliding.get(device.id, family) == family}
            found.append(Restriction(without=every - kept, zoned=True))
    if any(device.kind == "oil_damper" for device in study.catalogue):
        found += [replace(restriction, needs_oil=True) for restriction in found[1:]]
    return found


def systems_of(study: Study, layout: Layout) -> list[Restriction]:
    """Those of `each_system` that have all its devices. A layout that is not zoned has none."""
    devices = {option.device for option in layout.options if option}
    return [own for own in each_system(study) if not own.without & devices] if is_zoned(study, layout) else []


def _plain_layout(request: SearchRequest, plan: str) -> Layout | None:
    """Of one bearing, sliders and one oil damper: the best of each bearing and share, repaired."""
    study = zoned(replace(request.study, plans=(request.study.plan(plan),)), FINEST)
    tree = BranchAndBound(Formulation(study, required=request.required), [request.seed])
    problem, usable, random = tree.archives[0].problem, tree.formulation.usable(0), tree.random
    is_slider = np.array([*map(slides, study.catalogue), False])
    bearing = random.choice([at for at, own in enumerate(study.catalogue) if own.traits.bearing], DRAWN)
    oil = random.choice([at for at, own in enumerate(study.catalogue) if own.kind == "oil_damper"], DRAWN)
    (sliding, filled), columns = random.random((2, DRAWN)), []
    for number in range(len(problem.first)):
        variables = np.flatnonzero(usable & (problem.choice == number))
        variables = variables[np.argsort(-problem.cost[variables], kind="stable")]
        # By device, its cheapest option here. One that cannot go here gives way to the cheapest of all.
        of_device = np.full(len(is_slider), variables[-1])
        of_device[problem.device[variables]] = variables
        column = of_device[bearing]
        if len(sliders := variables[is_slider[problem.device[variables]]]):
            column = np.where(random.random(DRAWN) < sliding, sliders[-1], column)
        elif problem.is_oil[variables].any():
            column = np.where(random.random(DRAWN) < filled, of_device[oil], column)
        columns.append(column)
    picks = problem.picks(np.array(columns).T)
    with np.errstate(all="ignore"):
        order = np.argsort(excess(ratios(problem.evaluate(picks))), kind="stable")
    sorts = bearing * SHARES + (sliding * SHARES).astype(int)
    for row in order[np.sort(np.unique(sorts[order], return_index=True)[1])[:REPAIRED]]:
        tree.repair(0, picks[row])
    return tree.formulation.layout(*tree.best) if tree.best else None


def layout_for(_shared: None, task: tuple[Restriction, SearchRequest]) -> Layout | None:
    """A pool's task. A limit velocity may leave so few layouts that the search alone finds none."""
    restriction, request = task
    outcome = in_zones(request, FINEST) if restriction.zoned else cheapest(request)
    is_start = restriction == Restriction(without=restriction.without, zoned=True, needs_oil=True)
    if not (is_start and outcome.nearest and outcome.lower_bound < (request.top or math.inf)):
        return outcome.layout
    tries = (replace(request, seed=request.seed + number) for number in range(TRIES))
    return next(filter(None, (_plain_layout(own, outcome.nearest.plan) for own in tries)), None)
