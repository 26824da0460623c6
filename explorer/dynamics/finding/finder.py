"""The cheapest layout that we can find within the limits: on the curves, by searches and by sampling."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from explorer.checking.layout import check_layout
from explorer.dynamics.cases import BATCH_SIZE, Spread
from explorer.dynamics.finding.asks import Ask, answer
from explorer.dynamics.finding.steering import Line, lines_from
from explorer.dynamics.finding.trials import Shake, Trial
from explorer.layouts.files import broken_rules
from explorer.rules.arrays import Array
from explorer.study.model import Layout, Study

# Of a curve's points that are nearer in cost than this share, only the first is worked.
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
    """Every trial complies with the study as written. `tell` hears of each piece of work as it ends."""

    def __init__(self, study: Study, seed: int, shake: Shake, spread: Spread, tell: Callable[..., None]):
        self.study, self.shake, self.spread, self.tell = study, shake, spread, tell
        self.trials: dict[Layout, Trial] = {}
        self.answers: dict[Ask, Layout | None] = {}
        self._shared = study, seed

    @property
    def best(self) -> Trial | None:
        """Among equal costs, the fewest types, and then the most room."""
        within = (trial for trial in self.trials.values() if not trial.exceeds)
        return min(within, key=lambda own: (own.sheet.cost, len(own.sheet.bill), own.ratio), default=None)

    @property
    def cost(self) -> float:
        return best.sheet.cost if (best := self.best) else math.inf

    @property
    def cheapest(self) -> Trial:
        return min(self.trials.values(), key=lambda own: own.sheet.cost)

    @property
    def nearest(self) -> Trial:
        return min(self.trials.values(), key=lambda own: (own.ratio, own.sheet.cost))

    @property
    def _batch(self) -> int:
        """The layouts that fill one batch of analyses."""
        return max(BATCH_SIZE // len(self.nearest.entry["cases"]), LEAST_BATCH)

    def _report(self) -> None:
        best = self.best
        self.tell(tried=len(self.trials), searches=len(self.answers), cost=best and best.sheet.cost)

    def add(self, trials: Iterable[Trial]) -> None:
        self.trials |= {trial.sheet.layout: trial for trial in trials if trial.sheet.compliant}
        self._report()

    def _try(self, layouts: Iterable[Layout]) -> None:
        """Work those that are new, comply as `check` says, and would be the cheapest so far."""
        new = [own for own in dict.fromkeys(layouts) if own not in self.trials]
        sheets = [check_layout(self.study, own) for own in new if not broken_rules(self.study, own)]
        if sheets := [sheet for sheet in sheets if sheet.compliant and sheet.cost < self.cost]:
            self.add(self.shake(sheets))

    def climb(self, curves: Iterable[Iterable[tuple[float, Layout]]]) -> None:
        """Up the price curves, a batch at a time, until a layout keeps the limits."""
        points = sorted((point for curve in curves for point in thinned(curve)), key=lambda point: point[0])
        for at in range(0, len(points), size := self._batch):
            self._try(layout for cost, layout in points[at : at + size] if cost < self.cost)

    def _starts(self, ask: Ask) -> list[Layout]:
        """The search mends the first, and keeps any that already answers the ask."""
        admitted = {device.id for device in self.study.catalogue if ask.admits(device)}
        usable = [
            own for own in self.trials.values() if {row["device"] for row in own.sheet.bill} <= admitted
        ]
        return [own.sheet.layout for own in sorted(usable, key=lambda own: own.sheet.cost)]

    def _answer(self, asks: Sequence[Ask]) -> list[Trial | None]:
        new, best, top = [ask for ask in dict.fromkeys(asks) if ask not in self.answers], self.best, self.cost
        tasks = [(ask, self._starts(ask), top if best else None) for ask in new]
        for ask, layout in zip(new, self.spread(answer, self._shared, tasks), strict=True):
            self.answers[ask] = layout
            self._report()
        layouts = [self.answers[ask] for ask in asks]
        self._try(layout for layout in layouts if layout)
        trials = (layout and self.trials.get(layout) for layout in layouts)
        return [own if own and own.sheet.cost <= self.cost else None for own in trials]

    def search(self, searched: bool) -> None:
        """The lines take their steps together, so that the answer does not depend on the workers."""
        replies: dict[Line, Any] = dict.fromkeys(lines_from(self.cheapest, searched))
        while replies:
            asks = {}
            for line, reply in replies.items():
                with suppress(StopIteration):
                    asks[line] = line.send(reply)
            replies = dict(zip(asks, self._answer(list(asks.values())), strict=True))

    def sample(self, costs: Array, layout_at: Callable[[int], Layout]) -> None:
        """Spread over known layouts, given by rising cost, that are cheaper than the best so far.

        No value of the notification's predicts a floor's acceleration well, so the lines can miss one.
        """
        left = np.arange(len(costs))
        for _ in range(SAMPLES):
            left = left[costs[left] < self.cost]
            count = min(self._batch, len(left))
            taken = np.linspace(0, len(left), count, endpoint=False).astype(int)
            self._try(map(layout_at, left[taken].tolist()))
            left = np.delete(left, taken)
