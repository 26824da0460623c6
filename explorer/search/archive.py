"""The evaluated layouts of one plan that are worth keeping."""

from dataclasses import dataclass

import numpy as np

from explorer.evaluation.compiled import switch as compiling
from explorer.evaluation.evaluator import Results, joined
from explorer.rules.arrays import Array
from explorer.search import tradeoffs, tuning
from explorer.search.axes import AXES, CHANGES
from explorer.search.problem import NO_GOAL, Goal, Problem, excess, meets, ratios

WAITING_VALUES = 1_500_000


@dataclass(frozen=True)
class Population:
    """Evaluated layouts of one plan: a row of `picks` and a column of `results` for each."""

    picks: Array
    results: Results

    def take(self, rows: Array) -> "Population":
        return Population(self.picks[rows], self.results.take(rows))

    def distinct(self) -> "Population":
        first: dict[bytes, int] = {}
        for row, picks in enumerate(self.picks):
            first.setdefault(picks.tobytes(), row)
        return self.take(np.fromiter(first.values(), np.intp))

    def notable(self) -> Array:
        """The rows of the fronts, the cheapest and the nearest misses."""
        results = self.results
        passing, failing = np.flatnonzero(results.compliant), np.flatnonzero(~results.compliant)
        cheapest = passing[np.argsort(results.cost[passing], kind="stable")[: tuning.KEPT_NEAR]]
        nearest = failing[np.argsort(results.utilisation[failing], kind="stable")[: 100 * tuning.KEPT_NEAR]]
        misses = nearest[np.argsort(excess(ratios(results.take(nearest))), kind="stable")[: tuning.KEPT_NEAR]]
        # A curve's bound counts on its front being kept whole.
        fronts = [tradeoffs.front(results), *(axis.front(results) for axis in AXES.values())]
        if results.changes is not None:
            fronts.append(CHANGES.front(results))
        return np.unique(np.concatenate([*fronts, cheapest, misses]))


def together(parts: list[Population]) -> Population:
    return Population(
        np.concatenate([part.picks for part in parts]), joined([part.results for part in parts])
    )


class Archive:
    """Evaluates layouts, counts them, and keeps the notable ones and a thin sample of the rest.

    `best` has the picks of the cheapest layout that meets the goal, and `cheapest` its cost.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.evaluated = problem, 0
        self._waiting: list[Population] = []
        self._sample: list[Population] = []
        self.set_goal(NO_GOAL)

    def set_goal(self, goal: Goal) -> None:
        self.goal, self.cheapest = goal, np.inf
        self.best: Array | None = None
        if kept := self.kept():
            self._note(kept)

    def _note(self, batch: Population) -> None:
        cheaper = np.flatnonzero(batch.results.compliant & (batch.results.cost < self.cheapest))
        if len(cheaper) and len(rows := cheaper[meets(batch.results.take(cheaper), self.goal)]):
            row = rows[batch.results.cost[rows].argmin()]
            self.best, self.cheapest = batch.picks[row], float(batch.results.cost[row])

    def evaluate(self, picks: Array) -> Results:
        if (positions := len(self.problem.space.choice_of)) > tuning.COMPILED_POSITIONS:
            compiling.expect(len(picks), positions)
        results = self.problem.evaluate(picks)
        batch = Population(picks.astype(self.problem.space.pick_type), results)
        self.evaluated += len(picks)
        self._note(batch)
        self._sample.append(batch.take(np.arange(0, len(picks), len(picks) // tuning.SAMPLED_PER_BATCH + 1)))
        self._waiting.append(batch)
        if sum(part.picks.size for part in self._waiting) > WAITING_VALUES:
            self.kept()
        return results

    def kept(self) -> Population | None:
        """The notable layouts so far."""
        if len(self._waiting) > 1:
            waiting = together(self._waiting)
            self._waiting = [waiting.take(waiting.notable())]
        return self._waiting[0] if self._waiting else None

    def with_sample(self) -> Population | None:
        kept = self.kept()
        return kept and together([kept.take(kept.notable()), *self._sample]).distinct()
