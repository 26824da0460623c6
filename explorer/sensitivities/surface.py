"""The cheapest layout in every cell of a map. Each layout that any cell finds is tried in all of them."""

import math
from collections.abc import Iterable

import numpy as np

from explorer.checking.layout import check_layout
from explorer.evaluation.evaluator import Results
from explorer.search import tuning
from explorer.search.formulation import Formulation
from explorer.search.problem import excess, ratios
from explorer.search.request import Outcome, SearchRequest
from explorer.search.solver import gap_between
from explorer.search.state import status
from explorer.search.tuning import Budget
from explorer.sensitivities.axes import DECIMALS, Axes, grid
from explorer.sensitivities.bench import Bench, Entry, failing, loading, place, verdict
from explorer.sensitivities.inputs import STEP, assumed, most_width, own_values
from explorer.sensitivities.searching import Searcher, entry
from explorer.study.model import Layout
from explorer.text import Line, Text

MOST_CELLS = 900
# Long searches go in batches, each of which learns from the last. One cell in so many may have one.
NARROWED_AT_ONCE, NARROWED_SHARE = 8, 4


class Surface:
    """Cells are numbered. Beside the grid's, there are the study as written and a step along each axis.

    `known` layouts must keep the study's `group`, `allowed` and `max_count`.
    """

    def __init__(self, searcher: Searcher, axes: Axes, known: Iterable[Layout] = ()) -> None:
        self.searcher, self.study, self.axes = searcher, searcher.study, axes
        own, self.points = own_values(self.study), grid(axes)
        self.shown = len(self.points)
        self.own = self._number(own)
        steps = {name: round(value + STEP, DECIMALS) for name, value in own.items()}
        self.steps = {
            name: self._number(own | {name: value})
            for name, value in steps.items()
            if name != "width" or value <= most_width(self.study)
        }
        corners = grid({name: (values[0], values[-1]) for name, values in axes.items()})
        self.thorough = {self.own, *self.steps.values(), *map(self._number, corners)}
        self.arrays = {name: np.array([point[name] for point in self.points]) for name in axes}
        # Until a cell is searched, its bound is the cheapest option of every position.
        least = min(root.bound for root in Formulation(self.study).roots())
        self.bounds = np.full(len(self.points), least - 1e-9 * abs(least))
        self.costs = np.full(len(self.points), math.inf)
        self.best: dict[int, Layout] = {}
        self.tried: dict[Layout, Results] = {}
        for layout in known:
            self._share(layout)

    def _number(self, point: dict[str, float]) -> int:
        if point not in self.points:
            self.points.append(point)
        return self.points.index(point)

    def _share(self, layout: Layout) -> None:
        if layout not in self.tried:
            self.tried[layout] = results = Bench(self.study, layout)(self.arrays)
            for cell in np.flatnonzero(results.compliant & (results.cost < self.costs)).tolist():
                self.best[cell], self.costs[cell] = layout, results.cost[cell]

    def _column(self, cell: int) -> list[int]:
        """The cells that differ from this one in γ alone, by rising γ."""
        if "gamma" not in self.axes:
            return [cell]
        cells = np.flatnonzero(self.arrays["alpha"] == self.arrays["alpha"][cell])
        return cells[np.argsort(self.arrays["gamma"][cells])].tolist()

    def _prove(self, cell: int, bound: float) -> None:
        # γ only multiplies forces that are held to a limit, so what fails at one γ fails at any higher.
        # No such thing holds for α, which moves δs.
        column = self._column(cell)
        higher = column[column.index(cell) :]
        self.bounds[higher] = np.maximum(self.bounds[higher], bound)

    def _nearest(self, cell: int) -> Layout | None:
        return min(
            self.tried, key=lambda each: excess(ratios(self.tried[each].take([cell])))[0], default=None
        )

    def _gap(self, cell: int) -> float:
        """0 where it is proved that nothing complies."""
        return 0.0 if self.bounds[cell] == math.inf else gap_between(self.costs[cell], self.bounds[cell])

    def _request(self, cell: int, budget: Budget) -> SearchRequest:
        start = self.best.get(cell) or self._nearest(cell)
        return self.searcher.request([self.points[cell]], budget, [start] if start else [])

    def _take(self, cell: int, outcome: Outcome) -> None:
        self._prove(cell, outcome.lower_bound)
        if found := outcome.layout or outcome.nearest:
            self._share(found)

    def _search(self, budgets: dict[int, Budget]) -> None:
        requests = [self._request(cell, budget) for cell, budget in budgets.items()]
        for cell, outcome in zip(
            budgets, self.searcher.search_all(requests) if requests else (), strict=True
        ):
            self._take(cell, outcome)

    def _first_budget(self, cell: int) -> Budget:
        column = self._column(cell)
        return (
            tuning.HOPELESS_CELL
            if (self.costs[column[: column.index(cell)]] == math.inf).any()
            else tuning.CELL
        )

    def _survey(self) -> None:
        """A short search of each cell that the others leave open, in waves of rising γ."""
        waves: dict[int, list[int]] = {}
        for cell in range(len(self.points)):
            waves.setdefault(self._column(cell).index(cell), []).append(cell)
        done, line = 0, Text("Cost surface: {} of {} cells", "ケースごとの最小コストを探索中：{} / {}")
        for _, cells in sorted(waves.items()):
            self.searcher.tell(Line(line.format(done, len(self.points))))
            if not done:
                # So that a surface that is stopped at once has a layout to show.
                self._take(self.own, *self.searcher.search_here([self._request(self.own, tuning.CELL)]))
            open_ = [cell for cell in cells if cell != self.own and self._gap(cell) > tuning.CELL.gap]
            self._search({cell: self._first_budget(cell) for cell in open_})
            done += len(cells)

    def _narrow(self) -> None:
        """A long search of the cells that others are measured against, and of the widest gaps."""
        left, room = (
            set(range(len(self.points))),
            max(NARROWED_AT_ONCE * 2, len(self.points) // NARROWED_SHARE),
        )
        line = Text("Cost surface: narrowing {} cells", "下限値との差が大きいケースを再探索中：残り {}")
        while room > 0:
            wide = [
                cell
                for cell in sorted(left, key=lambda cell: (cell not in self.thorough, -self._gap(cell), cell))
                if self._gap(cell) > (tuning.KEY_CELL.gap if cell in self.thorough else tuning.WIDE_CELL.gap)
            ]
            # Of a column's cells with no layout, the lowest γ goes first: its proof would settle the rest.
            empty = {cell for cell in wide if self.costs[cell] == math.inf}
            due = [c for c in wide if c not in empty or next(n for n in self._column(c) if n in empty) == c]
            if not (due := due[:NARROWED_AT_ONCE]):
                break
            self.searcher.tell(Line(line.format(len(wide))))
            self._search(
                {cell: tuning.KEY_CELL if cell in self.thorough else tuning.WIDE_CELL for cell in due}
            )
            left, room = left - set(due), room - len(due)

    def search(self) -> None:
        """What is searched, and from which layout, is the same however many workers there are."""
        self._survey()
        self._narrow()

    def cell(self, cell: int) -> Entry:
        """Where nothing complies, the verdict is that of the nearest miss."""
        point, layout = self.points[cell], self.best.get(cell)
        where, cost, bound = place(point), float(self.costs[cell]), float(self.bounds[cell])
        shown = layout or self._nearest(cell)
        assert shown is not None, "a search gives a layout or a nearest miss"
        given = layout if where["lawful"] else None
        return (
            where
            | verdict(self.tried[shown], cell, where["lawful"])
            | loading(self.tried[shown], cell)
            | {"status": status(cost, bound) if where["lawful"] else "not_lawful"}
            | entry(self.study, given, cost)
            | {
                "lower_bound": min(bound, cost) if where["lawful"] else None,
                "unlawful_cost": None if where["lawful"] else cost,
                "blocking": failing(self.tried[shown], cell),
                "warnings": check_layout(self.study, given, assumed(point)).warnings if given else [],
            }
        )

    def step(self, name: str) -> Entry:
        """The price of one step up from the study's own value, and the range that the bounds prove for it."""
        before, after = self.cell(self.own), self.cell(self.steps[name])
        row = {"name": name, "from": before[name], "to": after[name]}
        row |= {key: after[key] for key in ("status", "cost", "blocking")}
        if before["cost"] is None or after["cost"] is None:
            return row | dict.fromkeys(("extra_cost", "extra_cost_low", "extra_cost_high"))
        return row | {
            "extra_cost": after["cost"] - before["cost"],
            "extra_cost_low": after["lower_bound"] - before["cost"],
            "extra_cost_high": after["cost"] - before["lower_bound"],
        }

    def found(self) -> Entry:
        """As far as the search has come."""
        return {
            "cells": [self.cell(cell) for cell in range(self.shown)],
            "as_written": self.cell(self.own),
            "steps": [self.step(name) for name in self.steps],
        }
