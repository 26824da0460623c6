"""From a programme to a whole layout, by solving it again with fewer and fewer options."""

import numpy as np

from explorer.rules.arrays import Array
from explorer.search.bound.linear import Estimate, estimate
from explorer.search.bound.relaxation import Programme
from explorer.search.problem import Problem

# What a device outside the set costs, in units: enough to avoid it, yet every choice keeps an option.
OUTSIDE = 50.0
SWAP_PASSES, SWAPS_TRIED = 3, 3
MOST_FIXED = 24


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
