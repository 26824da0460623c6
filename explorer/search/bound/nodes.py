"""The nodes of the branch and bound. The open ones always cover every compliant layout within the cutoff."""

import heapq
import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from explorer.rules.arrays import Array
from explorer.search.bound.fractional import Fractional
from explorer.search.bound.linear import WarmStart
from explorer.search.bound.relaxation import Box, Relaxation
from explorer.search.problem import Problem


@dataclass(frozen=True, eq=False)
class Node:
    """A box with its bound. `packed` marks, in bits, the variables that its layouts may still take.

    `layout` solves its programme, and is None until that has been solved under the present goal.
    `origin` is the first node above it that was split for whole numbers. The splits since then
    are of no use under another goal.
    """

    plan: int
    oil: bool
    bound: float
    box: Box
    packed: Array
    layout: Fractional | None = None
    warm_start: WarmStart = field(default_factory=dict)
    origin: "Node | None" = None

    def active(self, problem: Problem) -> Array:
        return np.unpackbits(self.packed, count=problem.size).view(bool)


def root(relaxation: Relaxation) -> Node:
    problem = relaxation.problem
    return Node(
        problem.number, relaxation.oil, problem.cheapest, relaxation.widest, np.packbits(relaxation.usable)
    )


def unsolved(nodes: Iterable[Node]) -> list[Node]:
    """Nodes that cover these, for a tighter goal. Those of one origin become one again."""
    bounds: dict[Node, float] = {}
    for node in nodes:
        whole = node.origin or node
        bounds[whole] = min(node.bound, bounds.get(whole, math.inf))
    return [replace(node, bound=bound, layout=None) for node, bound in bounds.items()]


def rounded_up(bound: float, step: float) -> float:
    """To the step that the prices share."""
    return round(math.ceil(bound / step - 1e-6) * step, 6) if step and math.isfinite(bound) else bound


def cutoff_below(cost: float, step: float) -> float:
    """The most that a layout cheaper than this can cost."""
    return cost - step / 2 if step else math.nextafter(cost, -math.inf)


class OpenNodes:
    """A queue, lowest bound first, and among equals the newest."""

    def __init__(self, nodes: Iterable[Node] = ()) -> None:
        self._heap: list[tuple[float, int, Node]] = []
        self._numbers = itertools.count()
        self.extend(nodes)

    def __iter__(self) -> Iterator[Node]:
        return (entry[-1] for entry in self._heap)

    def extend(self, nodes: Iterable[Node]) -> None:
        for node in nodes:
            heapq.heappush(self._heap, (node.bound, -next(self._numbers), node))

    @property
    def bound(self) -> float:
        return self._heap[0][0] if self._heap else math.inf

    def pop(self, cutoff: float) -> Node | None:
        """The lowest, if its bound is within the cutoff."""
        return heapq.heappop(self._heap)[-1] if self._heap and self.bound <= cutoff else None
