"""The cheapest layout that we can find within the limits: on the curves, by searches and by sampling."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from explorer.checking.layout import check_layout
from explorer.dynamics.cases import BATCH_SIZE, Spread, Watch
from explorer.dynamics.finding.candidates import Analyse, Candidate
from explorer.dynamics.finding.line_search import LineSearch, line_searches
from explorer.dynamics.finding.restrictions import Restriction, restricted_request
from explorer.dynamics.finding.systems import each_system, layout_for
from explorer.layouts.files import broken_rules
from explorer.rules.arrays import Array
from explorer.study.model import Layout, Study

# Of a curve's points that are nearer in cost than this share, only the first is analysed.
SPACING = 0.005
# Batches of the run's other layouts, and the fewest layouts in any batch.
SAMPLES, LEAST_BATCH = 4, 4


def thinned(curve: Iterable[tuple[float, Layout]]) -> list[tuple[float, Layout]]:
    kept: list[tuple[float, Layout]] = []
    for cost, layout in sorted(curve, key=lambda point: point[0]):
        if not kept or cost > kept[-1][0] + SPACING * abs(cost):
            kept.append((cost, layout))
    return kept


class Finder:
    """Every candidate complies with the study as written. `tell` is given the progress."""

    def __init__(self, study: Study, seed: int, analyse: Analyse, map_all: Spread, tell: Watch):
        self.study, self.seed, self.analyse, self.map_all, self.tell = study, seed, analyse, map_all, tell
        self.candidates: dict[Layout, Candidate] = {}
        self.searched: dict[Restriction, Layout | None] = {}

    @property
    def best(self) -> Candidate | None:
        """Among equal costs, the fewest types, and then the most room."""
        within = (candidate for candidate in self.candidates.values() if not candidate.exceeds)
        return min(within, key=lambda c: (c.sheet.cost, len(c.sheet.bill), c.ratio), default=None)

    @property
    def cost(self) -> float:
        return best.sheet.cost if (best := self.best) else math.inf

    @property
    def cheapest(self) -> Candidate:
        return min(self.candidates.values(), key=lambda c: c.sheet.cost)

    @property
    def nearest(self) -> Candidate:
        return min(self.candidates.values(), key=lambda c: (c.ratio, c.sheet.cost))

    @property
    def _batch(self) -> int:
        """The layouts that fill one batch of analyses."""
        return max(BATCH_SIZE // len(self.nearest.entry["cases"]), LEAST_BATCH)

    def _report(self) -> None:
        cost = self.cost if self.best else None
        self.tell({"tried": len(self.candidates), "searches": len(self.searched), "cost": cost})

    def add(self, candidates: Iterable[Candidate]) -> None:
        self.candidates |= {own.sheet.layout: own for own in candidates if own.sheet.compliant}
        self._report()

    def consider(self, layouts: Iterable[Layout], top: float = -math.inf) -> None:
        """Analyse those that are new, comply as `check` says, and cost under `top` or the best so far."""
        new = [layout for layout in dict.fromkeys(layouts) if layout not in self.candidates]
        sheets = [check_layout(self.study, one) for one in new if not broken_rules(self.study, one)]
        if sheets := [sheet for sheet in sheets if sheet.compliant and sheet.cost < max(self.cost, top)]:
            self.add(self.analyse(sheets))

    def keeps(self, layout: Layout) -> bool:
        self.consider([layout], math.inf)
        return layout in self.candidates and not self.candidates[layout].exceeds

    def scan_curves(self, curves: Iterable[Iterable[tuple[float, Layout]]]) -> None:
        """Up the price curves, a batch at a time, until a layout keeps the limits."""
        points = sorted((point for curve in curves for point in thinned(curve)), key=lambda point: point[0])
        for at in range(0, len(points), size := self._batch):
            self.consider(layout for cost, layout in points[at : at + size] if cost < self.cost)

    def _starts(self, restriction: Restriction) -> list[Layout]:
        """The search repairs the first, and keeps any that already meets the restriction."""
        admitted = {device.id for device in self.study.catalogue if restriction.admits(device)}
        sheets = sorted((own.sheet for own in self.candidates.values()), key=lambda sheet: sheet.cost)
        return [sheet.layout for sheet in sheets if {row["device"] for row in sheet.bill} <= admitted]

    def _solve(self, restrictions: Sequence[Restriction], top: float = -math.inf) -> list[Candidate | None]:
        most, requests = None if max(self.cost, top) == math.inf else self.cost, {}
        for new in [own for own in dict.fromkeys(restrictions) if own not in self.searched]:
            self.searched[new] = None
            if request := restricted_request(self.study, new, self._starts(new), most, self.seed):
                requests[new] = new, request
        for new, found in zip(requests, self.map_all(layout_for, None, list(requests.values())), strict=True):
            self.searched[new] = found
            self._report()
        layouts = [self.searched[restriction] for restriction in restrictions]
        self.consider(filter(None, layouts), top)
        candidates = (layout and self.candidates.get(layout) for layout in layouts)
        return [c if c and c.sheet.cost <= self.cost else None for c in candidates]

    def search(self, from_search: bool) -> None:
        """With a free choice at every position."""
        self._follow(line_searches(Restriction(), self.cheapest, from_search))

    def search_systems(self, top: float = -math.inf) -> None:
        """In zones, from the cheapest layout of each system."""
        bases = each_system(self.study)
        starts = zip(bases, self._solve(bases, top), strict=True)
        self._follow(line for base, start in starts if start for line in line_searches(base, start, True))

    def _follow(self, lines: Iterable[LineSearch]) -> None:
        """The line searches step together, so that the result does not depend on the workers."""
        replies: dict[LineSearch, Any] = dict.fromkeys(lines)
        while replies:
            restrictions = {}
            for line, reply in replies.items():
                with suppress(StopIteration):
                    restrictions[line] = line.send(reply)
            replies = dict(zip(restrictions, self._solve(list(restrictions.values())), strict=True))

    def sample(self, costs: Array, layout_at: Callable[[int], Layout]) -> None:
        """Sample evenly among known layouts, given by rising cost, that are cheaper than the best so far.

        No value of the notification's predicts a floor's acceleration well, so line searches can miss one.
        """
        left = np.arange(len(costs))
        for _ in range(SAMPLES):
            left = left[costs[left] < self.cost]
            count = min(self._batch, len(left))
            taken = np.linspace(0, len(left), count, endpoint=False).astype(int)
            self.consider(map(layout_at, left[taken].tolist()))
            left = np.delete(left, taken)
