"""The evaluated layouts of one plan that are worth keeping."""

from dataclasses import dataclass

import numpy as np

from explorer.evaluation.compiled import switch as compiling
from explorer.evaluation.evaluator import Results, joined
from explorer.rules.arrays import Array
from explorer.search import tradeoffs
from explorer.search.problem import Problem, excess, ratios

KEPT_CHEAPEST = 12
KEPT_MISSES = 12
SAMPLED_PER_BATCH = 12
# Only with this many positions does a search win back the loading of the compiled evaluator.
COMPILED_POSITIONS = 400
WAITING_VALUES = 4_000_000


@dataclass(frozen=True)
class Finds:
    picks: Array
    results: Results

    def take(self, rows: Array) -> "Finds":
        return Finds(self.picks[rows], self.results.take(rows))

    def distinct(self) -> "Finds":
        first: dict[bytes, int] = {}
        for row, picks in enumerate(self.picks):
            first.setdefault(picks.tobytes(), row)
        return self.take(np.fromiter(first.values(), np.intp))

    def notable(self) -> Array:
        """The rows of the fronts, the cheapest and the nearest misses."""
        results = self.results
        passing, failing = np.flatnonzero(results.compliant), np.flatnonzero(~results.compliant)
        cheapest = passing[np.argsort(results.cost[passing], kind="stable")[:KEPT_CHEAPEST]]
        misses = failing[np.argsort(excess(ratios(results))[failing], kind="stable")[:KEPT_MISSES]]
        return np.unique(
            np.concatenate([tradeoffs.front(results), tradeoffs.margin_front(results), cheapest, misses])
        )


def together(parts: list[Finds]) -> Finds:
    return Finds(np.concatenate([part.picks for part in parts]), joined([part.results for part in parts]))


class Recorder:
    """Evaluates layouts, counts them, and keeps the notable ones and a thin sample of the rest."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.evaluated = problem, 0
        self.cheapest = np.inf
        self._waiting: list[Finds] = []
        self._sample: list[Finds] = []

    def __call__(self, picks: Array) -> Results:
        if (positions := len(self.problem.space.choice_of)) > COMPILED_POSITIONS:
            compiling.expect(len(picks), positions)
        results = self.problem.evaluate(picks)
        batch = Finds(picks.astype(self.problem.space.pick_type), results)
        self.evaluated += len(picks)
        self.cheapest = min(self.cheapest, results.cost[results.compliant].min(initial=np.inf))
        self._sample.append(batch.take(np.arange(0, len(picks), len(picks) // SAMPLED_PER_BATCH + 1)))
        self._waiting.append(batch)
        if sum(part.picks.size for part in self._waiting) > WAITING_VALUES:
            self._sift()
        return results

    def _sift(self) -> None:
        waiting = together(self._waiting)
        self._waiting = [waiting.take(waiting.notable())]

    def finds(self) -> Finds | None:
        if not self._waiting:
            return None
        self._sift()
        return together(self._waiting + self._sample).distinct()
