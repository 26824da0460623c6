"""Where a search stands: what it has found, and what it has proved."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT
from explorer.search import tuning
from explorer.search.archive import Population, together
from explorer.search.problem import excess, ratios
from explorer.study.model import Layout
from explorer.text import Text


def status(cost: float, lower_bound: float) -> str:
    """An infinite cost means that no layout is known, and an infinite bound that none exists."""
    if cost == math.inf:
        return "impossible" if lower_bound == cost else "none_found"
    if cost + 1e-9 * abs(cost) < lower_bound:
        raise RuntimeError("A compliant layout costs less than the lower bound. Please report this.")
    return "optimal" if lower_bound >= cost else "compliant"


class Candidate(NamedTuple):
    """One layout: its plan, and a batch of one."""

    plan: int
    population: Population

    @property
    def cost(self) -> float:
        return float(self.population.results.cost[0])

    @property
    def rank(self) -> tuple[float, float, float]:
        """Among equal costs, the nearest to a baseline, and then the one of fewest types."""
        results = self.population.results
        return self.cost, 0 if results.changes is None else results.changes[0], results.of("types")[0]

    @property
    def picks(self) -> Array:
        return self.population.picks[0]

    @property
    def failing(self) -> tuple[str, ...]:
        results = self.population.results
        rows = zip(results.names, results.enforced, results.utilisations[:, 0], strict=True)
        return tuple(name for name, enforced, used in rows if enforced and not used <= PASS_LIMIT)


def nearest(populations: Mapping[int, Population], count: int) -> list[Candidate]:
    """The failing layouts that miss by least: the best for each set of failing criteria."""
    by_failures: dict[bytes, tuple[float, Candidate]] = {}
    for plan, own in sorted(populations.items()):
        ratio = ratios(own.results)
        misses = excess(ratio)
        for row in np.lexsort((own.results.cost, misses))[:2000]:
            key = (ratio[:, row] > 1).tobytes()
            if misses[row] > 0 and misses[row] < by_failures.get(key, (math.inf,))[0]:
                by_failures[key] = misses[row], Candidate(plan, own.take(np.array([row])))
    return [found for _, found in sorted(by_failures.values(), key=lambda pair: pair[0])[:count]]


@dataclass(frozen=True)
class Known:
    """What tasks start from: the least cost, its bound, and by plan the picks of the curves' layouts."""

    cost: float
    bound: float
    picks: Mapping[int, Array]


class WishResult(NamedTuple):
    """One wish on top of those met before it. `cost` is infinite where no layout was found."""

    name: str
    value: Any
    state: str
    cost: float
    lower_bound: float
    # Why it does not apply.
    reason: Text | None = None


class Recommendation(NamedTuple):
    layout: Layout
    wishes: list[WishResult]


class Compared(NamedTuple):
    """The cheapest layout found of one system or maker, in the zones of `level`, or what blocks it."""

    level: int
    layout: Layout | None
    lower_bound: float
    blocking: tuple[str, ...]


@dataclass
class State:
    """`bounds` has each plan's lower bound, and `settled` says that the first phase is over."""

    bounds: list[float]
    populations: dict[int, Population] = field(default_factory=dict)
    evaluated: int = 0
    settled: bool = False
    # Of the layouts of the least cost, the one to report.
    tidiest: Candidate | None = None
    known: Known | None = None
    # Every layout has been evaluated, so the curves are exact.
    exhausted: bool = False
    # By axis: the (limit in steps, lower bound) that have been proved.
    proved: dict[str, list[tuple[int, float]]] = field(default_factory=dict)
    recommendation: Recommendation | None = None
    # Optuna's journal once its trials are over, and their best layouts.
    journal: list[str] | None = None
    zoned: list[Layout] = field(default_factory=list)
    # In the order of the systems and then the makers.
    compared: list[Compared] = field(default_factory=list)
    # The zoned layout of the fewest changes from a baseline, or none, once it has been sought.
    rezoned: list[Layout] | None = None
    # The result's `performance`, once the recommendation has been held to the study's.
    performance: dict[str, Any] | None = None

    def add(self, plan: int, population: Population) -> None:
        merged = together([*filter(None, [self.populations.get(plan)]), population]).distinct()
        if len(merged.picks) > tuning.KEPT_LAYOUTS:
            merged = merged.take(np.union1d(merged.notable(), np.arange(0, len(merged.picks), 2)))
        self.populations[plan] = merged

    def cheapest_of(self, plan: int) -> Candidate | None:
        if plan not in self.populations or not (results := self.populations[plan].results).compliant.any():
            return None
        rows = np.flatnonzero(results.compliant)
        ties = [own[rows] for own in (results.of("types"), results.changes) if own is not None]
        return Candidate(plan, self.populations[plan].take(rows[np.lexsort((*ties, results.cost[rows]))[:1]]))

    @property
    def best(self) -> Candidate | None:
        found = [each for plan in sorted(self.populations) if (each := self.cheapest_of(plan))]
        best = min(found, key=lambda each: each.rank, default=None)
        return self.tidiest if best and self.tidiest and self.tidiest.cost <= best.cost else best

    @property
    def cost(self) -> float:
        return best.cost if (best := self.best) else math.inf

    def nearest(self, count: int) -> list[Candidate]:
        return nearest(self.populations, count)

    def lower_bound(self, plan: int | None = None) -> float:
        """No compliant layout (of this plan) costs less; infinite if there is none."""
        return min(min(self.bounds) if plan is None else self.bounds[plan], self.cost)

    @property
    def status(self) -> str:
        return status(self.cost, self.lower_bound())
