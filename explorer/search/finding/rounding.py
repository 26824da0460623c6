"""From a programme to a whole layout, by solving it again with fewer and fewer options."""

import heapq
import itertools
import math
from collections.abc import Collection

import numpy as np

from explorer.rules.arrays import Array
from explorer.search.bound.branching import WHOLE
from explorer.search.bound.linear import Estimate, estimate
from explorer.search.bound.relaxation import Programme, Relaxation
from explorer.search.problem import Problem

# What a device outside the set costs, in units: enough to avoid it, yet every choice keeps an option.
OUTSIDE = 50.0
SWAP_PASSES, SWAPS_TRIED = 3, 3
MOST_FIXED = 12
COUNT_NODES, MOST_COUNT_ROWS = 60, 60
NO_LIMIT = 1e3


class _Sets:
    """A programme solved within sets of devices."""

    def __init__(self, problem: Problem, programme: Programme, first: Estimate) -> None:
        self.problem, self.programme, self.start = problem, programme, first.multipliers
        self.cost = np.where(programme.active, problem.unit_cost, np.inf)

    def outside(self, devices: frozenset[int]) -> Array:
        problem = self.problem
        inside = np.zeros(len(problem.study.catalogue) + 1, bool)
        inside[[*devices, -1]] = True
        return ~inside[problem.device]

    def solved(self, devices: frozenset[int], enough: float = np.inf) -> Estimate:
        cost = self.cost + OUTSIDE * self.outside(devices)
        return estimate(self.problem, self.programme, cost, self.start, enough)

    def best(self, sets: list[frozenset[int]], enough: float = np.inf) -> tuple[float, frozenset[int]]:
        values: list[float] = []
        for own in sets:
            values.append(self.solved(own, min([enough, *values])).value)
        return min(values), sets[int(np.argmin(values))]

    def with_one_more(self, devices: frozenset[int]) -> list[frozenset[int]]:
        """The devices that would save most at this set's multipliers, each added to it."""
        problem, multipliers = self.problem, self.solved(devices).multipliers
        used = np.flatnonzero(multipliers)
        priced = self.cost + np.einsum("i,ij->j", multipliers[used], self.programme.matrix[used])
        outside = self.outside(devices)
        now = np.minimum.reduceat(priced + OUTSIDE * outside, problem.first)[problem.choice]
        gains = np.bincount(problem.device, np.maximum(now - priced, 0) * outside)
        return [devices | {int(device)} for device in np.argsort(-gains, kind="stable")[:SWAPS_TRIED]]


def within_types(problem: Problem, programme: Programme, max_types: float) -> Programme:
    """With only a good set of so many devices active, if its solution has more."""
    first = estimate(problem, programme, np.where(programme.active, problem.unit_cost, np.inf))
    devices = frozenset(problem.device[(first.shares > 0) & problem.placed].tolist())
    if len(devices) <= max_types:
        return programme
    sets, value = _Sets(problem, programme, first), np.inf
    while len(devices) > max_types:
        value, devices = sets.best([devices - {device} for device in sorted(devices)])
    for _ in range(SWAP_PASSES):
        swaps = [own for device in sorted(devices) for own in sets.with_one_more(devices - {device})]
        if not swaps or (swapped := sets.best(swaps, value))[0] > value - 1e-6:
            break
        value, devices = swapped
    active = programme.active & ~sets.outside(devices)
    return programme._replace(active=active) if problem.counts(active).all() else programme


def _parted_family(relaxation: Relaxation, shares: Array, whole: float) -> tuple[int, float] | None:
    """The broadest family whose number of units is not whole, and that number."""
    used = np.flatnonzero(shares)
    for families, lots in zip(relaxation.families[:, used], relaxation.lots[:, used], strict=True):
        tallies = np.bincount(families + 1, shares[used] * lots)[1:]
        if (doubt := np.abs(tallies - np.round(tallies))).max(initial=0.0) > whole:
            return int(doubt.argmax()), float(tallies[doubt.argmax()])
    return None


def counts_of(problem: Problem, shares: Array) -> tuple[int, ...]:
    """The plan, and the units of each device."""
    return problem.number, *np.bincount(problem.device, shares * problem.units).round().astype(int).tolist()


def whole_counts(
    relaxation: Relaxation,
    programme: Programme,
    nodes: int = COUNT_NODES,
    whole: float = WHOLE,
    most: float = np.inf,
    refused: Collection[tuple[int, ...]] = (),
) -> Programme:
    """With rows that hold each device to a whole number of units, from a short branch and bound.

    Many positions are alike, so to settle them one by one would only move the fraction along.
    It passes over counts that are `refused` or cost more than `most`, and adds no row if it finds no others.
    """
    problem, height = relaxation.problem, len(programme.limits)
    cost, scale = np.where(programme.active, problem.unit_cost, np.inf), len(problem.first)
    matrix = np.empty((height + MOST_COUNT_ROWS, problem.size))
    matrix[:height], row_of = programme.matrix, dict[tuple[int, int], int]()

    def held(limits: dict[int, float]) -> Programme:
        own = np.append(programme.limits, np.full(len(row_of), NO_LIMIT))
        own[list(limits)] = list(limits.values())
        return programme._replace(matrix=matrix[: len(own)], limits=own)

    open_, numbers = list[tuple[float, int, dict[int, float], Estimate]](), itertools.count()
    best, least = None, (most - problem.extra_cost) / problem.unit
    now: tuple[dict[int, float], Estimate] | None = {}, estimate(problem, programme, cost)
    for step in range(3 * nodes):
        if now is None:
            if step >= nodes or not open_ or open_[0][0] >= least:
                break
            now = heapq.heappop(open_)[2:]
        (limits, solved), now = now, None
        if (parted := _parted_family(relaxation, solved.shares, whole)) is None:
            if not refused or counts_of(problem, solved.shares) not in refused:
                best, least = limits, solved.value
            continue
        (family, count), halves = parted, []
        for sign, limit in ((1, math.floor(count)), (-1, math.ceil(count))):
            if (family, sign) not in row_of and len(row_of) < MOST_COUNT_ROWS:
                row_of[family, sign] = height + len(row_of)
                matrix[row_of[family, sign]] = sign * relaxation.family(family) / scale
            if row := row_of.get((family, sign)):
                own, start = limits | {row: sign * limit / scale}, np.zeros(height + len(row_of))
                start[: len(solved.multipliers)] = solved.multipliers
                if (half := estimate(problem, held(own), cost, start, least)).value < least:
                    halves.append((half.value, next(numbers), own, half))
        # Go on with the cheaper half, so that a whole one comes soon.
        for entry in sorted(halves)[1:]:
            heapq.heappush(open_, entry)
        now = min(halves)[2:] if halves else None
    return held(best) if best else programme


def rounded(problem: Problem, programme: Programme) -> Array:
    """A whole layout, as variables. Where a rounding costs most, it is settled first and the rest make up."""
    cost = np.where(programme.active, problem.unit_cost, np.inf)
    now = estimate(problem, programme, cost)
    for _ in range(MOST_FIXED):
        parted = np.flatnonzero((now.shares > 1e-6) & (now.shares < 1 - 1e-6))
        if not len(parted):
            break
        mean = np.bincount(problem.choice[parted], (now.shares * problem.cost)[parted])
        spread = np.abs(problem.cost[parted] - mean[problem.choice[parted]]) + 1e-6
        choice = np.bincount(problem.choice[parted], spread * now.shares[parted]).argmax()
        tries = []
        for variable in parted[problem.choice[parted] == choice]:
            own = cost.copy()
            own[problem.edges[choice] : problem.edges[choice + 1]] = np.inf
            own[variable] = cost[variable]
            tries.append((estimate(problem, programme, own, now.multipliers), own))
        now, cost = min(tries, key=lambda pair: pair[0].value)
    return problem.best_of_each(-now.shares, cost < np.inf)
