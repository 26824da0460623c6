"""Where a search stands: what it has found, what it has yet to rule out, and what it has spent."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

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


class Found(NamedTuple):
    """One layout: its plan, and a batch of one."""

    plan: int
    finds: Finds

    @property
    def cost(self) -> float:
        return float(self.finds.results.cost[0])

    @property
    def picks(self) -> np.ndarray:
        return self.finds.picks[0]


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

    def add(self, plan: int, finds: Finds) -> None:
        merged = together([self.finds[plan], finds]).distinct() if plan in self.finds else finds.distinct()
        if len(merged.picks) > KEPT_LAYOUTS:
            merged = merged.take(np.union1d(merged.notable(), np.arange(0, len(merged.picks), 2)))
        self.finds[plan] = merged

    def cheapest_of(self, plan: int) -> Found | None:
        if plan not in self.finds or not (results := self.finds[plan].results).compliant.any():
            return None
        order = np.lexsort((results.of("types"), results.cost, ~results.compliant))
        return Found(plan, self.finds[plan].take(order[:1]))

    @property
    def best(self) -> Found | None:
        found = [each for plan in sorted(self.finds) if (each := self.cheapest_of(plan))]
        return min(found, key=lambda each: (each.cost, each.finds.results.of("types")[0]), default=None)

    @property
    def cost(self) -> float:
        return best.cost if (best := self.best) else math.inf

    def nearest(self, count: int) -> list[Found]:
        """The failing layouts that miss by least: the best for each set of failing criteria."""
        by_failures: dict[bytes, tuple[float, Found]] = {}
        for plan, finds in sorted(self.finds.items()):
            ratio = ratios(finds.results)
            misses = excess(ratio)
            for row in np.lexsort((finds.results.cost, misses))[:2000]:
                key = (ratio[:, row] > 1).tobytes()
                if misses[row] > 0 and misses[row] < by_failures.get(key, (math.inf,))[0]:
                    by_failures[key] = misses[row], Found(plan, finds.take(np.array([row])))
        return [found for _, found in sorted(by_failures.values(), key=lambda pair: pair[0])[:count]]

    def prune(self) -> None:
        cutoff = tree.cutoff_below(self.cost, self.step)
        self.nodes = sorted(
            (node for node in self.nodes if node.bound <= cutoff), key=lambda node: node.bound
        )
        self.leads = [lead for lead in self.leads if lead.cost <= cutoff]

    def lower_bound(self, plan: int | None = None) -> float:
        """No compliant layout (of this plan) costs less; infinite if there is none."""
        bound = min((node.bound for node in self.nodes if plan in (None, node.plan)), default=math.inf)
        if self.step and math.isfinite(bound):
            bound = round(math.ceil(bound / self.step - 1e-6) * self.step, 6)
        return min(bound, self.cost)

    @property
    def status(self) -> str:
        return status(self.cost, self.lower_bound())
