"""Branch and bound. The open nodes always cover every compliant layout at or under the cutoff."""

import heapq
import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from explorer.layouts.space import counting
from explorer.rules.arrays import Array
from explorer.search.bound import branching, linear
from explorer.search.bound.relaxation import Box, Relaxation
from explorer.search.finds import Recorder
from explorer.search.problem import Problem

# A node with no more layouts than this is settled by evaluating them all.
ENUMERATED = 1500
# A dive takes a node that is one level deeper as if it were this much cheaper.
DIVE_BIAS = 0.004
DIVE_TOLERANCE = 0.012


@dataclass(frozen=True)
class Node:
    """`active` marks its variables, packed in bits. `hint` has those of its parent's solution.

    `depth` counts the cuts in a row that were made because the solution did not comply.
    """

    plan: int
    oil: bool
    bound: float
    box: Box
    active: Array
    hint: Array
    depth: int = 0


@dataclass(frozen=True)
class Lead:
    """A layout to build on: its variables and their shares, which may be fractions."""

    plan: int
    cost: float
    variables: Array
    shares: Array


def cutoff_below(cost: float, step: float) -> float:
    """The most that a layout cheaper than this can cost."""
    return cost - step / 2 if step else math.nextafter(cost, -math.inf)


def ceiling(problem: Problem) -> float:
    """A bound above this shows that there is no layout at all."""
    return problem.dearest + 1e-6 * (1 + abs(problem.dearest))


def root(relaxation: Relaxation, active: Array = True) -> list[Node]:
    problem = relaxation.problem
    if relaxation.oil and not problem.is_oil.any():
        return []
    cheapest = float(np.minimum.reduceat(problem.cost, problem.first).sum() + problem.extra_cost)
    packed = np.packbits(np.broadcast_to(active, problem.size))
    return [Node(problem.number, relaxation.oil, cheapest, relaxation.widest(), packed, np.zeros(0, np.intp))]


def _enumerate(recorder: Recorder, active: Array, most: int) -> bool:
    """Evaluate every layout of these variables, if they are few."""
    problem = recorder.problem
    counts = problem.counts(active)
    if np.log(counts).sum() > math.log(most + 0.5):
        return False
    variables = np.flatnonzero(active)
    recorder(problem.picks(variables[np.cumsum(counts) - counts + counting(counts, 0, int(counts.prod()))]))
    return True


def expand(
    relaxation: Relaxation,
    recorder: Recorder,
    node: Node,
    cutoff: float,
    tolerance: float = branching.TOLERANCE,
    enumerated: int = ENUMERATED,
) -> tuple[list[Node], Lead | None, bool]:
    """The node's two halves, or none if it is settled; its solution; and whether that about complies."""
    problem = relaxation.problem
    cutoff = min(cutoff, ceiling(problem))
    programme = relaxation.programme(node.box, np.unpackbits(node.active, count=problem.size).astype(bool))
    if programme is None:
        return [], None, False
    bound, reduced, shares = linear.solve(problem, programme, node.hint, cutoff)
    if bound > cutoff:
        return [], None, False
    programme = programme._replace(active=programme.active & (bound + reduced <= cutoff))
    variables = np.flatnonzero(shares)
    lead = Lead(problem.number, bound, variables, shares[variables])
    if _enumerate(recorder, programme.active, enumerated):
        return [], lead, True
    if len(variables) == len(problem.first):
        recorder(problem.picks(variables)[None])
    miss, halves = branching.cut(relaxation, programme, shares, tolerance)
    bound = max(bound, node.bound)
    children = [
        Node(node.plan, node.oil, bound, box, np.packbits(active), variables, node.depth + 1 if miss else 0)
        for box, active in halves
    ]
    return children, lead, miss == 0


class Frontier:
    """Open nodes, lowest bound first."""

    def __init__(self, nodes: Iterable[Node], depth_bias: float = 0.0) -> None:
        self._heap: list[tuple[float, int, Node]] = []
        self._numbers, self._bias = itertools.count(), depth_bias
        self.extend(nodes)

    def __bool__(self) -> bool:
        return bool(self._heap)

    def extend(self, nodes: Iterable[Node]) -> None:
        for node in nodes:
            priority = node.bound - abs(node.bound) * self._bias * node.depth
            heapq.heappush(self._heap, (priority, -next(self._numbers), node))

    def pop(self) -> Node:
        return heapq.heappop(self._heap)[-1]

    def nodes(self) -> list[Node]:
        return [entry[-1] for entry in sorted(self._heap)]


def dive(relaxation: Relaxation, recorder: Recorder, active: Array, budget: int) -> Lead | None:
    """A cheap fractional layout that about complies; failing that the last one met, or None if none can."""
    frontier, last = Frontier(root(relaxation, active), DIVE_BIAS), None
    for _ in range(budget):
        if not frontier:
            return None
        children, lead, complies = expand(relaxation, recorder, frontier.pop(), math.inf, DIVE_TOLERANCE)
        if complies:
            return lead
        frontier.extend(children)
        last = lead or last
    return last
