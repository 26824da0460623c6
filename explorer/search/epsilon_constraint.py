"""One price curve, by the ε-constraint method: the cheapest layout under tighter and tighter limits.

Rounding from a neighbouring layout is quick, and gives most of the curve. The branch and bound is called only
at the first limit that its last bound no longer covers, and keeps its nodes from one limit to the next.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.search import tuning
from explorer.search.axes import TYPES, Axis
from explorer.search.bound.nodes import Node, unsolved
from explorer.search.solver import BranchAndBound, gap_between
from explorer.search.tuning import Budget


class EpsilonConstraint:
    """`tree` knows the cheapest layout, and its `top` is the curve's end. Limits are in the axis's steps."""

    def __init__(self, tree: BranchAndBound, axis: Axis, budget: Budget) -> None:
        assert tree.top is not None
        self.tree, self.axis, self.budget, self.top = tree, axis, budget, tree.top
        # Pairs of a limit and its lower bound.
        self.proved: list[tuple[int, float]] = []
        # By limit, the nodes that were open when it was left.
        self._nodes: dict[int, tuple[Node, ...]] = {}

    def _cost_at(self, limit: int) -> float:
        self.tree.set_goal(self.axis.goal(limit))
        return self.tree.cost

    def _round(self, start: int, limit: int) -> float:
        """From the best layout within `start`, look for one within `limit`. Gives the cost there."""
        self._cost_at(start)
        best = self.tree.best
        self._cost_at(limit)
        if best:
            self.tree.round_from(self.tree.starts_at(*best))
        return self.tree.cost

    def _predict(self, most_cost: float, stride: int) -> int:
        """Round from each layout to the next, up to this cost. Gives the stride that suited."""
        for _ in range(tuning.PREDICTIONS):
            if (start := self.tree.tightest(self.axis, most_cost)) <= 1:
                break
            before = self._cost_at(start)
            cost = self._round(start, max(start - stride, 1))
            rise = gap_between(cost, before)
            if cost > most_cost and (stride == 1 or rise < tuning.POINT_SPACING):
                break
            if rise < tuning.POINT_SPACING / 3:
                stride *= 2
            elif rise > tuning.POINT_SPACING:
                stride = max(stride // 2, 1)
        return stride

    def _fill(self, limit: int, looser: int) -> None:
        """Loosening a good layout is surer than tightening one. The aim is the line between the limits."""
        cost, lowest = self._cost_at(limit), self._cost_at(looser)
        count = math.ceil(min(gap_between(cost, lowest) / tuning.POINT_SPACING, tuning.MOST_FILLS))
        start = limit
        for back in np.unique(np.linspace(limit, looser, count + 1).round()[1:]).astype(int).tolist():
            line = np.interp(back, (limit, looser), (cost, lowest))
            if limit < back and (
                back == looser or gap_between(self._cost_at(back), line) > tuning.POINT_SPACING / 3
            ):
                self._round(start, back)
            start = back

    def _prove(self, limit: int, looser: int, budget: Budget) -> float:
        """Gives the cost at this limit. Its layout then fills the curve back to `looser`."""
        tree, goal = self.tree, self.axis.goal(limit)
        start = min((own for own in self._nodes if own > limit), default=None)
        nodes, fresh = None, replace(budget, nodes=budget.nodes * tuning.FRESH_NODES)
        # A second try at a limit starts from the roots, as does one with too many nodes to solve again.
        if start is not None and limit not in self._nodes:
            nodes, cost = unsolved(self._nodes[start]), self._cost_at(start)
            nodes = nodes if sum(node.bound < cost for node in nodes) <= fresh.nodes else None
        tree.prove_goal(goal, nodes)
        tree.solve(fresh if nodes is None else budget)
        self._nodes[limit] = tuple(tree.nodes)
        self.proved.append((limit, tree.bound))
        if (cost := tree.cost) < math.inf:
            self._fill(limit, looser)
        return cost

    def _march(self, most_limits: int) -> None:
        """From the cheapest layout to the top cost, in about so many limits."""
        tree, axis = self.tree, self.axis
        limit, bound = self.proved[0]
        stride, least_step, overshoots = math.ceil(limit * tuning.FIRST_STRIDE), 1, 0
        for left in range(most_limits, 0, -1):
            cost = self._cost_at(limit)
            rise = max(tuning.LEAST_RISE, gap_between(self.top, cost) / left)
            covered = min(max(bound + tuning.COVERED * abs(bound), cost + rise * abs(cost)), self.top)
            if axis == TYPES:
                covered = cost
            elif least_step == 1 or left % 2:
                stride = self._predict(covered, stride)
            uncovered = tree.tightest(axis, max(covered, cost)) - 1
            if (tighter := min(uncovered, max(limit - least_step, 1))) < 1:
                return
            known, step = self._cost_at(tighter), limit - tighter
            # Where the curve is steep, a bound covers few limits, and is not worth persisting for.
            is_steep = step < tuning.LEAST_STRETCH * (self.proved[0][0] - tighter)
            budget = replace(self.budget, persists=False) if is_steep else self.budget
            found = self._prove(tighter, limit, budget)
            if (
                found > self.top
                and tighter == uncovered
                and gap_between(self.top, tree.bound) > tuning.DIVE_GAP
            ):
                # The bound leaves room for more of the curve.
                found = self._prove(tighter, limit, replace(self.budget, roundings=tuning.FRESH_NODES))
            if found > self.top:
                # A long step may have gone past the end.
                least_step, overshoots = step // 2, overshoots + 1
                if tighter == uncovered or overshoots > 2:
                    return
                continue
            least_step = 1
            if axis != TYPES and (
                tighter < uncovered or gap_between(known, found) > tuning.POINT_SPACING / 3
            ):
                # Rounding falls short of what the tree finds, so the last slope sets the next step.
                least_step = max(
                    round(step * rise / max(gap_between(found, cost), rise / tuning.MOST_GROWTH)), 1
                )
            limit, bound = tighter, self.proved[-1][1]

    def _most_in_doubt(self) -> int | None:
        """The loosest limit of the longest stretch that no bound covers. Each try halves its length."""
        results = self.tree.results()
        rows = self.axis.front(results)
        rows = rows[results.cost[rows] <= self.top]
        steps, proved = self.axis.steps(results)[rows], np.array(self.proved)
        limits = np.arange(steps[0], steps[-1] - 1, -1)
        costs = results.cost[rows][np.searchsorted(-steps, -limits)]
        bounds = np.where(proved[:, :1] >= limits, proved[:, 1:], -np.inf).max(axis=0)
        in_doubt = costs - bounds > tuning.COVERED * np.abs(costs)
        starts, ends = np.flatnonzero(np.diff(in_doubt, prepend=False, append=False)).reshape(-1, 2).T
        tries = (proved[1:, :1] == limits[starts]).sum(axis=0)
        lengths = np.where(tries < 2, (ends - starts) / 2.0**tries, 0)
        return (
            int(limits[starts[lengths.argmax()]])
            if lengths.max(initial=0) > tuning.LEAST_STRETCH * len(limits)
            else None
        )

    def trace(self, bound: float, nodes: Sequence[Node], most_limits: int) -> None:
        """`bound` is that of the cheapest layout, and `nodes` cover every layout up to the top cost."""
        first = self.tree.tightest(self.axis, self.tree.cost)
        self.proved.append((first, bound))
        # A limit on types is best branched on first.
        if self.axis != TYPES:
            self._nodes[first] = tuple(nodes)
        self._march(most_limits)
        for _ in range(round(tuning.REVISITS * most_limits)):
            if (limit := self._most_in_doubt()) is None:
                break
            self._prove(limit, min(own for own, _ in self.proved if own >= limit), self.budget)
