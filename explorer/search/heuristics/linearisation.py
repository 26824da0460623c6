"""Successive linearisation: programmes that are exact near a layout's response, one after another."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.rules.arrays import Array
from explorer.search import tuning
from explorer.search.bound import linear
from explorer.search.bound.case import Case
from explorer.search.bound.enclosures import MILLIMETRE, Span
from explorer.search.bound.fractional import Assessed, assess
from explorer.search.bound.linear import Solution
from explorer.search.bound.nodes import Node
from explorer.search.bound.relaxation import Box, Relaxation
from explorer.search.bound.rows import Ranges
from explorer.search.bound.shear_rows import velocities
from explorer.search.formulation import Formulation
from explorer.search.problem import Goal

RISING_WITH_DISPLACEMENT = ("base_shear", "drift", "uplift", "storey_strength")


class Start(NamedTuple):
    """A layout to linearise at. That of a node keeps the node's counts, types and options."""

    assessed: Assessed
    node: Node | None = None


def _whole_dampers(case: Case, ranges: Ranges, assessed: Assessed) -> Span:
    """The Qv of the nearest whole number of the dampers that the layout uses."""
    problem, layout = case.problem, assessed.layout
    forces = problem.total(case.devices.viscous(velocities(case, ranges).low, case.directions[0]))
    used = forces[layout.variables] > 0
    step = forces[(forces > 0) & np.isin(problem.device, problem.device[layout.variables[used]])].min()
    own = float((forces[layout.variables] * layout.shares).sum())
    whole = own if np.isclose(layout.shares[used], 1).all() else max(round(own / step), 1) * step
    return Span(whole, whole)


def _ranges_near(assessed: Assessed, case: Case, random: np.random.Generator) -> Ranges:
    """A layout whose δr is at most some value, and whose forces comply at that value, complies."""
    point, ratios, widest = assessed.point(case), assessed.ratios(case), case.widest
    room = min(
        1 / max(ratios.get(name, 0.0) + 1e-9 for name in RISING_WITH_DISPLACEMENT) - 1, tuning.MOST_ROOM
    )
    wanted = point.delta_r * (1 + room * random.uniform(*tuning.ROOM_TAKEN) + random.normal(0, tuning.JITTER))
    delta_s = assessed.delta_max
    delta_r = min(max(wanted, MILLIMETRE), widest.delta_r.high, delta_s * case.target("displacement"))
    if case.converges:
        whole = math.floor(delta_r / MILLIMETRE + random.random()) * MILLIMETRE
        delta_r = delta_s = max(min(whole, delta_r, delta_s), MILLIMETRE)
    forces = case.devices.loops(delta_s, delta_s).force.low
    force = float(np.sum(forces[assessed.entries] * assessed.entry_shares))
    growth = math.sqrt(delta_r / max(point.delta_r, MILLIMETRE))
    moment = (point.moment - case.p_delta * point.delta_r) * growth + case.p_delta * delta_r
    moment *= 1 + abs(random.normal(0, tuning.MOMENT_JITTER))
    if not (case.oil and case.study.isolation.diagonal):
        # Take all the moment that the bearings in use allow.
        capacities = case.moment_capacity(delta_r, assessed.entries)
        moment = capacities[capacities >= moment].min(initial=moment * (1 + tuning.MOST_ROOM))
    values = (delta_s, delta_r, force, point.shear * growth, point.viscous, min(moment, widest.moment.high))
    spread = random.uniform(*tuning.FORCE_SPREAD)
    exact = Ranges(*(Span(value, value) for value in values))
    if case.oil and point.viscous:
        exact = exact._replace(viscous=_whole_dampers(case, exact, assessed))
    return exact._replace(force=Span(force * (1 - spread), force * (1 + spread)))


def _solved_near(
    relaxation: Relaxation, start: Start, usable: Array, random: np.random.Generator, best: Solution | None
) -> Solution | None:
    """The solution of one programme drawn near the layout's response, or `best` if that is cheaper."""
    assessed, node = start
    problem, variables = relaxation.problem, assessed.layout.variables
    travel = least = float(relaxation.travel[variables].min())
    # A shorter device may come in, unless the wind or the bands depend on the travel.
    winds = [assessed.ratios(case).get("wind", 0.0) for case in relaxation.cases]
    if not relaxation.prescriptive and max(winds, default=0.0) < tuning.WINDY:
        least = float(relaxation.travel.min())
    # A part of a larger oil damper would look cheaper than the layout's own.
    active = usable & (~problem.is_oil | np.isin(problem.device, problem.device[variables]))
    box = Box(tuple(_ranges_near(assessed, case, random) for case in relaxation.cases), Span(least, travel))
    if node:
        box = replace(box, counts=node.box.counts, committed=node.box.committed)
        active &= node.active(problem)
    if (found := relaxation.programme(box, active, inner=True)) is None:
        return best
    if best is None:
        return linear.solve(found[1])
    solution = linear.solve(found[1], best.warm_start, best.value)
    return solution if solution.value < best.value else best


def linearised(
    formulation: Formulation, goal: Goal, starts: Sequence[Start], random: np.random.Generator
) -> Solution | None:
    """The cheapest programme met from any of these layouts of one plan. They may be far from the goal."""
    plan, node = starts[0].assessed.layout.plan, None
    best: Solution | None = None
    problem, usable = formulation.problem(plan), formulation.usable(plan)
    for step in range(tuning.LINEARISATIONS):
        before = best
        for start in starts:
            relaxation = formulation.relaxation(
                plan, bool(problem.is_oil[start.assessed.layout.variables].any()), goal
            )
            for _ in range(math.ceil(tuning.DRAWS / len(starts))):
                if (solution := _solved_near(relaxation, start, usable, random, best)) is not best:
                    best, node = solution, start.node
        if best is None or (before and best.value > before.value * (1 - tuning.CONVERGED)):
            break
        if step + 1 < tuning.LINEARISATIONS:
            starts = [Start(assess(problem, goal, [best.layout])[0], node)]
    return best
