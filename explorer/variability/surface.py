"""The cheapest layout in every cell of a map. Each layout that any cell finds is tried in all of them."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from explorer.checking.layout import check_layout
from explorer.evaluation.evaluator import Results
from explorer.search.problem import excess, ratios
from explorer.search.state import status
from explorer.study.model import Layout
from explorer.text import Line, Text
from explorer.variability.axes import DECIMALS, Axes, grid
from explorer.variability.bench import Bench, Row, failing, place, verdict
from explorer.variability.inputs import STEP, assumed, most_width, own_values
from explorer.variability.searching import HOPELESS, ORDINARY, THOROUGH, Query, Searcher, entry

MOST_CELLS = 900


class Surface:
    """Cells are numbered. Beside the grid's, there are the study as written and a step along each axis."""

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
        self.bounds = np.full(len(self.points), -math.inf)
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

    def _query(self, cell: int) -> Query | None:
        """None if the other cells' layouts and bounds settle this one."""
        cost, bound = float(self.costs[cell]), float(self.bounds[cell])
        effort = THOROUGH if cell in self.thorough else ORDINARY
        if bound == math.inf or (math.isfinite(cost) and cost - bound <= effort.gap * abs(cost)):
            return None
        if cost == math.inf and cell not in self.thorough:
            column = self._column(cell)
            effort = HOPELESS if (self.costs[column[: column.index(cell)]] == math.inf).any() else effort
        start = self.best.get(cell) or self._nearest(cell)
        return Query((self.points[cell],), effort, (start,) if start else ())

    def search(self) -> None:
        """In waves of rising γ, which are the same however many workers there are."""
        waves: dict[int, list[int]] = {}
        for cell in range(len(self.points)):
            waves.setdefault(self._column(cell).index(cell), []).append(cell)
        done = 0
        for _, cells in sorted(waves.items()):
            line = Text("Cost surface: {} of {} cells", "ケースごとの最小コストを探索中：{} / {}")
            self.searcher.tell(Line(line.format(done, len(self.points))))
            queries = {cell: query for cell in cells if (query := self._query(cell))}
            for cell, outcome in zip(queries, self.searcher(list(queries.values())), strict=True):
                self._prove(cell, outcome.lower_bound)
                if found := outcome.layout or outcome.nearest:
                    self._share(found)
            done += len(cells)

    def cell(self, cell: int) -> Row:
        """Where nothing complies, the verdict is that of the nearest miss."""
        point, layout = self.points[cell], self.best.get(cell)
        where, cost, bound = place(point), float(self.costs[cell]), float(self.bounds[cell])
        shown = layout or self._nearest(cell)
        assert shown is not None, "a search gives a layout or a nearest miss"
        given = layout if where["lawful"] else None
        return (
            where
            | verdict(self.tried[shown], cell, where["lawful"])
            | {"status": status(cost, bound) if where["lawful"] else "not_lawful"}
            | entry(self.study, given, cost)
            | {
                "lower_bound": min(bound, cost) if where["lawful"] else None,
                "unlawful_cost": None if where["lawful"] else cost,
                "blocking": failing(self.tried[shown], cell),
                "warnings": check_layout(self.study, given, assumed(point)).warnings if given else [],
            }
        )

    def step(self, name: str) -> Row:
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


def cost_surface(searcher: Searcher, axes: Axes, known: Sequence[Layout] = ()) -> Row:
    """`known` layouts must keep the study's `group`, `allowed` and `max_count`."""
    surface = Surface(searcher, axes, known)
    surface.search()
    return {
        "cells": [surface.cell(cell) for cell in range(surface.shown)],
        "as_written": surface.cell(surface.own),
        "steps": [surface.step(name) for name in surface.steps],
    }
