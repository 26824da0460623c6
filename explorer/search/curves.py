"""The price curves as far as they are known: the layouts found, over the bounds proved."""

import math
from functools import cached_property

import numpy as np

from explorer.evaluation.evaluator import joined
from explorer.rules.arrays import Array
from explorer.search.axes import CHANGES, Axis, top_cost
from explorer.search.state import Candidate, State

# A layout is left off a curve if a tighter one costs no more than this much more.
SAME_PRICE = 0.002


class Curve:
    """`steps` and `costs` are those of the front's layouts up to the top cost, loosest and cheapest first."""

    def __init__(self, axis: Axis, state: State) -> None:
        self.axis, self.state, self.top = axis, state, math.inf if axis == CHANGES else top_cost(state.cost)
        fronts = {
            plan: population.take(axis.front(population.results))
            for plan, population in sorted(state.populations.items())
        }
        self._sources = [(plan, own, row) for plan, own in fronts.items() for row in range(len(own.picks))]
        results = joined([own.results for own in fronts.values()])
        rows = axis.front(results)
        self._all_steps, self._all_costs = axis.steps(results)[rows].astype(int), results.cost[rows]
        self._rows = rows[self._all_costs <= self.top]
        self.steps, self.costs = self._all_steps[: len(self._rows)], self._all_costs[: len(self._rows)]
        self.picks = {plan: own.picks for plan, own in fronts.items() if len(own.picks)}

    def layout_at(self, limit: int) -> Candidate:
        """The cheapest layout within a limit that some layout of the curve keeps."""
        plan, population, row = self._sources[self._rows[np.searchsorted(-self.steps, -limit)]]
        return Candidate(plan, population.take(np.array([row])))

    def cost(self, limits: Array | int) -> Array:
        """Infinite where no layout is known."""
        return np.append(self._all_costs, math.inf)[np.searchsorted(-self._all_steps, -np.asarray(limits))]

    @cached_property
    def _proved(self) -> Array:
        """Rows of limit and bound, loosest first. A bound holds for every tighter limit too."""
        rows = np.array([(math.inf, self.state.lower_bound()), *self.state.proved.get(self.axis.name, ())])
        rows = rows[np.argsort(-rows[:, 0], kind="stable")]
        return np.column_stack([rows[:, 0], np.maximum.accumulate(rows[:, 1])])

    def bound(self, limits: Array | int) -> Array:
        """Nothing that complies within each limit costs less."""
        cost = self.cost(limits)
        if self.state.exhausted:
            return cost
        bound = self._proved[np.searchsorted(-self._proved[:, 0], -np.asarray(limits), side="right") - 1, 1]
        if np.any(cost + 1e-9 * np.abs(cost) < bound):
            raise RuntimeError("A layout costs less than its price curve's bound. Please report this.")
        return np.minimum(bound, cost)

    def limits(self) -> list[int]:
        """Those worth reporting, loosest first: where the cost steps up, and where the bound does."""
        kept, paid = {int(self.steps[0])}, math.inf
        for steps, cost in zip(self.steps[::-1].tolist(), self.costs[::-1].tolist(), strict=True):
            if cost < paid - SAME_PRICE * abs(cost) or self.axis.name == "types":
                kept, paid = kept | {steps}, cost
        proved = self.steps[:-1] - 1 if self.state.exhausted else self._proved[1:, 0].astype(int)
        if self.state.exhausted:
            proved = proved[np.diff(self.costs) > 5 * SAME_PRICE * np.abs(self.costs[1:])]
        kept |= {limit for limit in proved.tolist() if self.steps[-1] <= limit <= self.steps[0]}
        return sorted(kept, reverse=True)
