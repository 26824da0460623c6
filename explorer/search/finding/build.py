"""From a fractional layout to a whole one, by a programme that is exact near its response."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.rules.arrays import Array
from explorer.search.bound import highs, linear
from explorer.search.bound.case import Case
from explorer.search.bound.enclosures import MILLIMETRE, Span
from explorer.search.bound.probe import Probe
from explorer.search.bound.relaxation import Box, Programme, Relaxation
from explorer.search.bound.rows import Ranges
from explorer.search.finding.rounding import COUNT_NODES, rounded, whole_counts, within_types
from explorer.search.problem import NO_GOAL

PINS = 4
# So many times, a programme is pinned anew at the best solution so far.
DESCENTS = 4
FORCE_ROOM = (0.015, 0.06)
# Columns beyond the fractional layout's own: this many and one more for each choice, up to a limit.
EXTRA_COLUMNS, MOST_EXTRA_COLUMNS = 50, 200
# With many positions a node of `whole_counts` costs more, and one rounding matters less.
COUNT_WORK, FEWEST_COUNT_NODES = 2500, 12
RISING_WITH_DISPLACEMENT = ("base_shear", "drift", "uplift", "storey_strength")


def _pinned(probe: Probe, case: Case, random: np.random.Generator, force_room: tuple[float, float]) -> Ranges:
    """A layout whose δr is at most some value, and whose forces pass at that value, complies."""
    point, ratios, widest = probe.point(case), probe.ratios(case), case.widest()
    room = 1 / max(max(ratios.get(name, 0.0) for name in RISING_WITH_DISPLACEMENT), 0.9) - 1
    wanted = point["delta_r"] * (1 + room * random.uniform(0.2, 0.9) + random.normal(0, 0.003))
    delta_r = min(max(wanted, MILLIMETRE), widest.delta_r.high, probe.delta_max * case.target("displacement"))
    delta_s = probe.delta_max
    if case.converges:
        delta_r = delta_s = min(
            math.floor(delta_r / MILLIMETRE + random.random()) * MILLIMETRE, delta_r, delta_s
        )
        delta_r = delta_s = max(delta_s, MILLIMETRE)
    force = float(np.sum(case.devices.loops(delta_s, delta_s).force.low[probe.entries] * probe.entry_shares))
    growth = delta_r / max(point["delta_r"], MILLIMETRE)
    shear = point["shear"] * math.sqrt(growth)
    moment = (point["moment"] - case.p_delta * point["delta_r"]) * math.sqrt(growth) + case.p_delta * delta_r
    moment *= 1 + abs(random.normal(0, 0.02))
    # Take all the moment that the bearings in use allow, and no more than uplift does.
    capacities = case.moment_capacity(delta_r, probe.entries)
    capacities = capacities if not (case.oil and case.study.isolation.diagonal) else np.array([moment])
    moment = min(capacities[capacities >= moment].min(initial=math.inf), 1.1 * moment, widest.moment.high)
    values = (delta_s, delta_r, force, shear, point["viscous"], moment)
    room = random.uniform(*force_room)
    return Ranges(*(Span(value, value) for value in values))._replace(
        force=Span(force * (1 - room), force * (1 + room))
    )


class Pinned(NamedTuple):
    """A programme, with its least cost in units and the shares that reach it."""

    value: float
    relaxation: Relaxation
    programme: Programme
    shares: Array


def pinned(
    relaxation: Relaxation,
    shares: Array,
    active: Array,
    random: np.random.Generator,
    tries: int,
    force_room: tuple[float, float] = FORCE_ROOM,
    best: Pinned | None = None,
) -> Pinned | None:
    """The cheapest of a few, pinned at random near the layout's response, or `best` if none beats that."""
    problem, probe = relaxation.problem, Probe(relaxation, shares)
    reach = float(relaxation.travel[shares > 0].min())
    # A shorter device may come in, unless the wind or the bands depend on the reach.
    windy = relaxation.prescriptive or any(
        probe.ratios(case).get("wind", 0.0) > 0.7 for case in relaxation.cases
    )
    # A part of a larger oil damper would look cheaper than the layout's own.
    active = active & (~problem.is_oil | np.isin(problem.device, problem.device[shares > 0]))
    for _ in range(tries):
        cases = tuple(_pinned(probe, case, random, force_room) for case in relaxation.cases)
        box = Box(cases, Span(reach if windy else float(relaxation.travel.min()), reach))
        if programme := relaxation.programme(box, active, inner=True):
            cost = np.where(programme.active, problem.unit_cost, np.inf)
            least = best.value if best else math.inf
            if (found := linear.estimate(problem, programme, cost, enough=least)).value < least:
                best = Pinned(
                    found.value, relaxation, programme, np.where(found.shares > 1e-7, found.shares, 0)
                )
    return best


def _by_highs(relaxation: Relaxation, programme: Programme, own: Array, random: np.random.Generator) -> Array:
    problem, solution = relaxation.problem, linear.solve(relaxation.problem, programme)
    extra = min(EXTRA_COLUMNS + len(problem.first), MOST_EXTRA_COLUMNS)
    noisy = solution.reduced * random.uniform(0.5, 1.5, problem.size)
    candidates = np.argsort(noisy, kind="stable")[: len(problem.first) + extra]
    columns = np.unique(np.concatenate([candidates, own, np.flatnonzero(solution.shares)]))
    return highs.solve_whole(
        *(problem, programme.matrix, programme.limits, columns[programme.active[columns]]),
        *(linear.PENALTY * len(problem.first), relaxation.max_types),
        random_seed=int(random.integers(2**31 - 1)),
    )


def _whole(found: Pinned, own: Array, random: np.random.Generator, thorough: bool) -> Array:
    """`own` are variables that must stay among the candidates."""
    relaxation, problem, programme = found.relaxation, found.relaxation.problem, found.programme
    if math.isfinite(relaxation.max_types) and not (thorough and random.random() < 0.5):
        programme = within_types(problem, programme, relaxation.max_types)
    chosen = _by_highs(relaxation, programme, own, random) if thorough else None
    if chosen is None:
        few = max(min(COUNT_NODES, COUNT_WORK // len(problem.first)), FEWEST_COUNT_NODES)
        chosen = rounded(
            problem, whole_counts(relaxation, programme, COUNT_NODES if relaxation.goal == NO_GOAL else few)
        )
    return problem.picks(chosen)


def build(
    relaxation: Relaxation, shares: Array, active: Array, random: np.random.Generator, thorough: bool
) -> Array:
    """The picks of a whole layout near this one. It is likely, not sure, to comply."""
    problem = relaxation.problem
    if (found := pinned(relaxation, shares, active, random, PINS)) is None:
        return problem.picks(problem.best_of_each(-shares, np.ones(problem.size, bool)))
    return _whole(found, np.flatnonzero(shares), random, thorough)


def build_on_best(
    starts: Sequence[tuple[Relaxation, Array]], active: Array, random: np.random.Generator, known: float
) -> Array | None:
    """From the start, of one plan, whose programme is cheapest; None if that does not beat the cost `known`.

    A programme costs a twentieth of a build and foretells it well, so many are tried first.
    """
    best = None
    for relaxation, shares in starts:
        best = pinned(relaxation, shares, active, random, math.ceil(PINS / 2 / len(starts)), best=best)
    for _ in range(DESCENTS):
        best = best and pinned(best.relaxation, best.shares, active, random, 1, best=best)
    problem = starts[0][0].problem
    if best is None or best.value * problem.unit + problem.extra_cost >= min(known, problem.dearest):
        return None
    return _whole(best, np.flatnonzero(best.shares), random, thorough=True)
