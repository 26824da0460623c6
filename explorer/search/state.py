"""Where a search stands: what it has found, what it has yet to rule out, and what it has spent."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from explorer.rules.limits import PASS_LIMIT
from explorer.search.bound import tree
from explorer.search.bound.tree import Lead, Node
from explorer.search.finds import Finds, together
from explorer.search.problem import excess, ratios

KEPT_LAYOUTS = 20_000


def status(cost: float, lower_bound: float) -> str:
    """An infinite cost means that no layout is known, and an infinite bound that none exists."""
    if cost == math.inf:
        return "impossible" if lower_bound == cost else "none_found"
    if cost + 1e-9 * abs(cost) < lower_bound:
        raise RuntimeError("A compliant layout costs less than the lower bound. Please report this.")
    return "optimal" if lower_bound >= cost else "compliant"


class Foothold(NamedTuple):
    """A ladder's last limit and its bound. `stride` and `push` are how far it tries next, in steps."""

    limit: int
    bound: float
    stride: int = 1
    push: int = 1
    rungs: int = 0


class Granted(NamedTuple):
    """One wish on top of those met before it. `cost` is infinite where no layout was found.

    `plan` and `picks`, in the study's own space, are the layout that stands after it.
    """

    name: str
    state: str
    cost: float
    lower_bound: float
    plan: int
    picks: list[int]


class Found(NamedTuple):
    """One layout: its plan, and a batch of one."""

    plan: int
    finds: Finds

    @property
    def cost(self) -> float:
        return float(self.finds.results.cost[0])

    @property
    def rank(self) -> tuple[float, float, float]:
        """Among equal costs, the nearest to a baseline, and then the one of fewest types."""
        results = self.finds.results
        return self.cost, 0 if results.changes is None else results.changes[0], results.of("types")[0]

    @property
    def picks(self) -> np.ndarray:
        return self.finds.picks[0]

    @property
    def failing(self) -> tuple[str, ...]:
        results = self.finds.results
        rows = zip(results.names, results.enforced, results.utilisations[:, 0], strict=True)
        return tuple(name for name, enforced, used in rows if enforced and not used <= PASS_LIMIT)


def nearest(finds: Mapping[int, Finds], count: int) -> list[Found]:
    """The failing layouts that miss by least: the best for each set of failing criteria."""
    by_failures: dict[bytes, tuple[float, Found]] = {}
    for plan, own in sorted(finds.items()):
        ratio = ratios(own.results)
        misses = excess(ratio)
        for row in np.lexsort((own.results.cost, misses))[:2000]:
            key = (ratio[:, row] > 1).tobytes()
            if misses[row] > 0 and misses[row] < by_failures.get(key, (math.inf,))[0]:
                by_failures[key] = misses[row], Found(plan, own.take(np.array([row])))
    return [found for _, found in sorted(by_failures.values(), key=lambda pair: pair[0])[:count]]


@dataclass
class State:
    """`step` is the study's `cost_step`."""

    step: float
    nodes: list[Node]
    finds: dict[int, Finds] = field(default_factory=dict)
    leads: list[Lead] = field(default_factory=list)
    rounds: int = 0
    evaluated: int = 0
    expanded: int = 0
    refined: int = 0
    trials: int = 0
    mended: bool = False
    knees_tried: bool = False
    # Every layout has been evaluated, so the curves are exact.
    exhausted: bool = False
    # By axis: where its ladder goes on, and the (limit in steps, lower bound) that have been proved.
    ladders: dict[str, Foothold | None] = field(default_factory=dict)
    proved: dict[str, list[tuple[int, float]]] = field(default_factory=dict)
    wishes: list[Granted] = field(default_factory=list)

    def add(self, plan: int, finds: Finds) -> None:
        merged = together([self.finds[plan], finds]).distinct() if plan in self.finds else finds.distinct()
        if len(merged.picks) > KEPT_LAYOUTS:
            merged = merged.take(np.union1d(merged.notable(), np.arange(0, len(merged.picks), 2)))
        self.finds[plan] = merged

    def cheapest_of(self, plan: int) -> Found | None:
        if plan not in self.finds or not (results := self.finds[plan].results).compliant.any():
            return None
        ties = [own for own in (results.of("types"), results.changes) if own is not None]
        order = np.lexsort((*ties, results.cost, ~results.compliant))
        return Found(plan, self.finds[plan].take(order[:1]))

    @property
    def best(self) -> Found | None:
        found = [each for plan in sorted(self.finds) if (each := self.cheapest_of(plan))]
        return min(found, key=lambda each: each.rank, default=None)

    @property
    def cost(self) -> float:
        return best.cost if (best := self.best) else math.inf

    def nearest(self, count: int) -> list[Found]:
        return nearest(self.finds, count)

    def prune(self) -> None:
        cutoff = tree.cutoff_below(self.cost, self.step)
        self.nodes = sorted(
            (node for node in self.nodes if node.bound <= cutoff), key=lambda node: node.bound
        )
        self.leads = [lead for lead in self.leads if lead.cost <= cutoff]

    def lower_bound(self, plan: int | None = None) -> float:
        """No compliant layout (of this plan) costs less; infinite if there is none."""
        bound = min((node.bound for node in self.nodes if plan in (None, node.plan)), default=math.inf)
        return min(tree.rounded_up(bound, self.step), self.cost)

    @property
    def status(self) -> str:
        return status(self.cost, self.lower_bound())
