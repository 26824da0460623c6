"""Staying near a baseline: the cheapest layout within so many changed positions."""

import math
import sys
from dataclasses import replace

from explorer.search import tuning
from explorer.search.axes import CHANGES
from explorer.search.solver import BranchAndBound
from explorer.search.tuning import Budget
from explorer.study.model import Layout

ANY_COST = sys.float_info.max


class Revision:
    """`tree` knows a compliant layout. `proved` has pairs of a count and the least that it can cost."""

    def __init__(self, tree: BranchAndBound, budget: Budget) -> None:
        self.tree, self.budget = tree, budget
        self.proved: list[tuple[int, float]] = []

    def _solve(self, most: int, budget: Budget, enough: float = -math.inf) -> float:
        tree, formulation = self.tree, self.tree.formulation
        assert formulation.baseline is not None
        tree.set_goal(CHANGES.goal(most + 1))
        looser = tree.best
        tree.prove_goal(CHANGES.goal(most))
        starts = [tree.best or formulation.picks(formulation.baseline), looser if most else None]
        for start in filter(None, starts):
            if tree.cost > enough:
                tree.repair(*start)
        tree.solve(budget, enough)
        self.proved.append((most, tree.bound))
        return tree.cost

    def fewest_within(self, cost: float) -> int:
        """By doubling up from none, and then by halves. A count that fails is not always proved to."""
        tree, failed = self.tree, -1
        tree.top = None if cost == ANY_COST else cost
        while (found := tree.tightest(CHANGES, cost)) - failed > 1:
            most = (failed + found) // 2
            if cost == ANY_COST:
                most = min(most, max(2 * failed + 1, 0))
            if self._solve(most, replace(self.budget, persists=False), cost) > cost:
                failed = most
        # One change fewer than the fewest found is the proof, and gets more nodes.
        harder = replace(self.budget, nodes=tuning.PERSISTENCE * self.budget.nodes, persists=cost == ANY_COST)
        while found and not any(most >= found - 1 and bound >= cost for most, bound in self.proved):
            if self._solve(found - 1, harder, cost) > cost:
                break
            found = tree.tightest(CHANGES, cost)
        return found

    def fewest(self) -> Layout | None:
        """The cheapest layout found of the fewest changes. The tree need know no compliant layout."""
        if not self.tree.best:
            self.tree.solve(tuning.ANY_LAYOUT)
        if self.tree.best:
            self._solve(self.fewest_within(ANY_COST), self.budget)
        return self.tree.best and self.tree.formulation.layout(*self.tree.best)

    def price(self, cheapest: float) -> None:
        """The fewest changes, and what more of them save, until the cheapest layout is reached."""
        most = fewest = self.fewest_within(ANY_COST)
        while most < self.tree.tightest(CHANGES, cheapest):
            self._solve(most, replace(self.budget, persists=most == fewest))
            most = most + 1 if most < fewest + tuning.CHANGES_ONE_BY_ONE else math.ceil(most * 1.5)
        self.fewest_within(cheapest)
