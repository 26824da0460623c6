"""Branch and bound. The open nodes always cover every compliant layout at or under the cutoff."""

import heapq
import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from explorer.evaluation.compiled.switch import RESPONSE_WORK
from explorer.layouts.space import counting
from explorer.rules.arrays import Array
from explorer.search.bound import branching, linear
from explorer.search.bound.relaxation import Box, Relaxation
from explorer.search.finds import Recorder
from explorer.search.problem import Problem

# A node with no more layouts than this is settled by evaluating them all.
ENUMERATED = 1500
EXHAUSTED_AT_ONCE = 50_000
# Expanding a node takes about as long as evaluating this many positions.
NODE_WORK = 150_000
# A dive takes a node that is one level deeper as if it were this much cheaper.
DIVE_BIAS = 0.004
DIVE_TOLERANCE = 0.012


@dataclass(frozen=True)
class Lead:
    """A layout to build on: its variables and their shares, which may be fractions."""

    plan: int
    cost: float
    variables: Array
    shares: Array
    steepness: float = 0.0

    def spread(self, problem: Problem) -> Array:
        """A share for every variable."""
        return np.bincount(self.variables, self.shares, problem.size)


@dataclass(frozen=True)
class Node:
    """`active` marks its variables, packed in bits. `lead` is its solution, or None until it is solved.

    `depth` counts the cuts in a row that were made because the solution did not comply.
    """

    plan: int
    oil: bool
    bound: float
    box: Box
    active: Array
    lead: Lead | None = None
    depth: int = 0


def rounded_up(bound: float, step: float) -> float:
    """To the step that the prices share."""
    return round(math.ceil(bound / step - 1e-6) * step, 6) if step and math.isfinite(bound) else bound


def cutoff_below(cost: float, step: float) -> float:
    """The most that a layout cheaper than this can cost."""
    return cost - step / 2 if step else math.nextafter(cost, -math.inf)


def ceiling(problem: Problem) -> float:
    """A bound above this shows that there is no layout at all."""
    return problem.dearest + 1e-6 * (1 + abs(problem.dearest))


def root(relaxation: Relaxation) -> list[Node]:
    problem = relaxation.problem
    if relaxation.oil and not problem.is_oil.any():
        return []
    cheapest = float(np.minimum.reduceat(problem.cost, problem.first).sum() + problem.extra_cost)
    return [Node(problem.number, relaxation.oil, cheapest, relaxation.widest, np.packbits(relaxation.usable))]


def _count(problem: Problem, active: Array) -> float:
    """The layouts of these variables."""
    return math.exp(min(np.log(np.maximum(problem.counts(active), 1e-300)).sum(), 700))


def exhaust(recorder: Recorder, active: Array) -> None:
    """Evaluate every layout of these variables."""
    problem, variables = recorder.problem, np.flatnonzero(active)
    counts = problem.counts(active)
    total, starts = math.prod(counts.tolist()), np.cumsum(counts) - counts
    for start in range(0, total, EXHAUSTED_AT_ONCE):
        recorder(
            problem.picks(variables[starts + counting(counts, start, min(start + EXHAUSTED_AT_ONCE, total))])
        )


def open_variables(problem: Problem, nodes: Iterable[Node]) -> Array:
    """Those that any of this plan's nodes may still take."""
    packed = np.packbits(np.zeros(problem.size, bool))
    for node in nodes:
        if node.plan == problem.number:
            packed |= node.active
    return np.unpackbits(packed, count=problem.size).view(bool)


def nodes_worth(problem: Problem, active: Array) -> float:
    """How many nodes could be expanded in the time that it takes to `exhaust` these variables."""
    return _count(problem, active) * (len(problem.space.choice_of) + RESPONSE_WORK) / NODE_WORK


def _solved(
    relaxation: Relaxation, recorder: Recorder, node: Node, active: Array, cutoff: float, enumerated: int
) -> list[Node]:
    """The node with its own bound and solution, or nothing if that settles it."""
    problem = relaxation.problem
    if (programme := relaxation.programme(node.box, active)) is None:
        return []
    bound, reduced, shares, steepness = linear.solve(problem, programme, cutoff)
    if bound > cutoff:
        return []
    active = programme.active & (reduced <= cutoff - bound)
    if _count(problem, active) < enumerated + 0.5:
        exhaust(recorder, active)
        return []
    variables = np.flatnonzero(shares)
    if len(variables) == len(problem.first):
        recorder(problem.picks(variables)[None])
    lead = Lead(problem.number, bound, variables, shares[variables], steepness)
    return [
        replace(node, bound=max(bound, node.bound), box=programme.box, active=np.packbits(active), lead=lead)
    ]


def expand(
    relaxation: Relaxation,
    recorder: Recorder,
    node: Node,
    cutoff: float,
    tolerance: float = branching.TOLERANCE,
    enumerated: int = ENUMERATED,
    fine: bool = False,
) -> tuple[list[Node], bool]:
    """What takes the node's place: itself solved, or else its halves. And whether its lead about complies."""
    problem = relaxation.problem
    cutoff, active = min(cutoff, ceiling(problem)), np.unpackbits(node.active, count=problem.size).view(bool)
    if node.lead is None:
        node = replace(node, box=relaxation.within_goal(node.box))
        return _solved(relaxation, recorder, node, active, cutoff, enumerated), False
    halves, complies = branching.cut(
        relaxation, node.box, active, node.lead.spread(problem), tolerance, node.lead.steepness, fine
    )
    children = []
    for box, own in halves:
        half = replace(node, box=box, depth=0 if complies else node.depth + 1)
        children += _solved(relaxation, recorder, half, own, cutoff, enumerated)
    return children, complies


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

    @property
    def bound(self) -> float:
        """The lowest, if there is no bias."""
        return self._heap[0][0] if self._heap else math.inf

    def pop(self) -> Node:
        return heapq.heappop(self._heap)[-1]

    def nodes(self) -> list[Node]:
        return [entry[-1] for entry in sorted(self._heap)]


def dive(relaxation: Relaxation, recorder: Recorder, start: Node, budget: int) -> Lead | None:
    """A cheap fractional layout that about complies; failing that the last one met, or None if none can."""
    frontier, last = Frontier([replace(start, depth=0)], DIVE_BIAS), None
    for _ in range(budget):
        if not frontier:
            return None
        node = frontier.pop()
        children, complies = expand(relaxation, recorder, node, math.inf, DIVE_TOLERANCE)
        if complies:
            return node.lead
        frontier.extend(children)
        last = node.lead or last
    return last
