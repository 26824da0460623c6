"""From fractional layouts to a whole one: linearise, choose the types, round, and polish."""

import math
from collections.abc import Sequence

import numpy as np

from explorer.rules.arrays import Array
from explorer.search import tuning
from explorer.search.archive import Archive
from explorer.search.bound import linear
from explorer.search.bound.linear import Solution
from explorer.search.formulation import Formulation
from explorer.search.heuristics.linearisation import Start, linearised
from explorer.search.heuristics.local_search import improve
from explorer.search.heuristics.weighting import rounded
from explorer.search.problem import excess, ratios

# What a device outside the set costs, in units: enough to avoid it, yet every choice keeps an option.
OUTSIDE = 50.0


class _TypeSets:
    """A programme solved within sets of devices."""

    def __init__(self, first: Solution) -> None:
        self.programme, self.start = first.programme, first.warm_start
        self.problem = first.programme.problem
        self.device = self.problem.device[self.programme.columns]

    def outside(self, devices: frozenset[int]) -> Array:
        inside = np.zeros(len(self.problem.study.catalogue) + 1, bool)
        inside[[*devices, -1]] = True
        return ~inside[self.device]

    def solved(self, devices: frozenset[int], enough: float = math.inf) -> Solution:
        return linear.solve(
            self.programme, self.start, enough, self.programme.cost + OUTSIDE * self.outside(devices)
        )

    def best(self, sets: list[frozenset[int]], enough: float = math.inf) -> tuple[float, frozenset[int]]:
        values: list[float] = []
        for own in sets:
            values.append(self.solved(own, min([enough, *values])).value)
        return min(values), sets[int(np.argmin(values))]

    def with_one_more(self, devices: frozenset[int]) -> list[frozenset[int]]:
        """The devices that would save most at this set's multipliers, each added to it."""
        programme, priced, outside = self.programme, self.solved(devices).priced(), self.outside(devices)
        now = programme.lowest(priced + OUTSIDE * outside)[programme.choice]
        gains = np.bincount(self.device, np.maximum(now - priced, 0) * outside)
        return [devices | {int(own)} for own in np.argsort(-gains, kind="stable")[: tuning.TYPE_SWAPS]]


def within_types(solution: Solution, max_types: float) -> Solution:
    """Solved again with only a good set of so many devices: drop or add greedily, and then swap."""
    sets, value = _TypeSets(solution), solution.value
    used = solution.layout.variables
    devices = frozenset(sets.problem.device[used][sets.problem.placed[used]].tolist())
    if len(devices) > max_types:
        while len(devices) > max_types:
            value, devices = sets.best([devices - {device} for device in sorted(devices)])
        for _ in range(tuning.TYPE_SWAPS):
            swaps = [own for device in sorted(devices) for own in sets.with_one_more(devices - {device})]
            if not swaps or (swapped := sets.best(swaps, value))[0] > value - 1e-6:
                break
            value, devices = swapped
    elif spare := int(min(max_types - len(devices), len(sets.problem.study.catalogue))):
        nearest = sets.device[np.argsort(solution.reduced(), kind="stable")]
        others = [own for own in dict.fromkeys(nearest.tolist()) if own < len(sets.problem.study.catalogue)]
        devices |= frozenset([own for own in others if own not in devices][:spare])
    kept = ~sets.outside(devices)
    if not np.bincount(solution.programme.choice, kept).all():
        return solution
    return linear.solve(solution.programme.only(kept), solution.warm_start)


def round_best(
    formulation: Formulation,
    archive: Archive,
    starts: Sequence[Start],
    random: np.random.Generator,
    polish: int,
) -> None:
    """Look for a layout that meets the archive's goal and beats its best, from the most promising start."""
    problem, goal = archive.problem, archive.goal
    solution = linearised(formulation, goal, starts, random)
    to_beat = problem.in_units(min(archive.cheapest, 2 * problem.dearest))
    if solution is None or solution.value >= to_beat:
        return
    if math.isfinite(max_types := problem.max_types(goal)):
        solution = within_types(solution, max_types)
    picks = problem.picks(rounded(solution, to_beat, random))
    results = archive.evaluate(picks)
    misses = excess(ratios(results, goal))
    best = np.lexsort((results.cost, misses))[0]
    if misses[best] > 0 or polish:
        improve(
            archive,
            picks[best],
            formulation.usable(problem.number),
            goal,
            polish or tuning.REPAIR_STEPS,
            random,
        )
