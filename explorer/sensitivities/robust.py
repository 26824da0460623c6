"""The cheapest layout that complies all over the inputs' ranges."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from explorer.checking.layout import check_layout
from explorer.evaluation.evaluator import Results
from explorer.layouts.space import counting
from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT
from explorer.search import tuning
from explorer.search.solver import gap_between
from explorer.search.state import status
from explorer.sensitivities.axes import Axes, grid
from explorer.sensitivities.bench import Bench, Entry, governing, loading
from explorer.sensitivities.inputs import FLOORS, Input, devices_of, inputs_of, scaled, stacked
from explorer.sensitivities.searching import Searcher, entry
from explorer.study.model import Layout, Study
from explorer.text import Line, Text

# With more inputs than this, their corners are too many to check, and a sample of them stands in.
MOST_CORNER_INPUTS = 16
INSIDE_SAMPLES = 1024
MOST_SEARCHES, MOST_LONG_SEARCHES = 20, 2
POINTS_A_SEARCH = 2
# Tried in turn when nothing covers the whole of the ranges.
NARROWER = (0.5, 0.25)


class Box:
    """The lawful part of each range. `share` narrows them all towards the study as written."""

    def __init__(self, study: Study, axes: Axes, seed: int, share: float = 1.0) -> None:
        self.study, self.axes, self.seed, self.share = study, axes, seed, share
        self.inputs = [self._lawful(each).narrowed(share) for each in inputs_of(study, axes, study.catalogue)]

    @staticmethod
    def _lawful(each: Input) -> Input:
        floor = FLOORS.get(each.name, 0.0)
        return replace(each, low=max(each.low, floor), high=max(each.high, floor))

    def bearing_on(self, layout: Layout) -> list[Input]:
        names = {each.name for each in inputs_of(self.study, self.axes, devices_of(self.study, layout))}
        return [each for each in self.inputs if each.name in names]

    def points(self, layout: Layout) -> tuple[dict[str, Array], Entry]:
        """Where a layout is checked, and how many points there are of each sort."""
        inputs, random = self.bearing_on(layout), np.random.default_rng(self.seed)
        free = np.array([each.low < each.high for each in inputs])
        every_corner = free.sum() <= MOST_CORNER_INPUTS
        if every_corner:
            corners = counting(1 + free, 0, 2 ** int(free.sum()))
        else:
            corners = scipy.stats.qmc.Sobol(len(inputs), rng=random).random_base2(MOST_CORNER_INPUTS).round()
        inside = scipy.stats.qmc.Sobol(len(inputs), rng=random).random(INSIDE_SAMPLES)
        spans = {each.name: each for each in inputs}
        cells = [
            cell
            for cell in grid(self.axes)
            if all(spans[name].low <= value <= spans[name].high for name, value in cell.items())
        ]
        parts = [stacked(inputs, [{}, *cells]), scaled(inputs, corners), scaled(inputs, inside)]
        counts = {"map_cells": len(cells), "corners": len(corners), "inside": len(inside)}
        points = {name: np.concatenate([part[name] for part in parts]) for name in spans}
        return points, counts | {"every_corner": bool(every_corner)}

    def completed(self, point: dict[str, float]) -> dict[str, float]:
        """Kinds that the layout lacks move with those it has, or the next search would just swap kinds."""
        whole = dict(point)
        for name in ("stiffness", "strength"):
            drift = sum(value - 1 for key, value in point.items() if key.endswith(f".{name}"))
            for each in self.inputs:
                if each.name.endswith(f".{name}"):
                    whole.setdefault(each.name, each.high if drift > 0 else each.low)
        return whole


def _worst_samples(results: Results) -> list[int]:
    """For each criterion that fails anywhere, the sample where it is worst. The worst criterion first."""
    rows = results.utilisations[list(results.enforced)]
    rows = rows[np.argsort(-rows.max(axis=1), kind="stable")]
    return list(dict.fromkeys(int(row.argmax()) for row in rows if not row.max() <= PASS_LIMIT))


def _cover(searcher: Searcher, box: Box, known: Sequence[Layout]) -> Entry:
    """Search at a few points, check at many, add the worst of those that fail, and search again.

    Each search is over points of the box, so its bound holds for the whole box.
    A long search follows one that gives no point to add, and leaves a wide gap.
    """
    study, bound = searcher.study, -math.inf
    scenarios: list[dict[str, float]] = [{}]
    starts, blocking, budget, long_searches = tuple(known[:1]), [], tuning.CELL, 0
    found: Entry = {"share": box.share, "checked": None, "worst": None, "points": None, "warnings": []}
    inputs, layout, cost = box.inputs, None, math.inf
    line = Text(
        "Robust layout over {:.0%} of the ranges: search {}",
        "範囲の {:.0%} で適合する配置を探索中（{} 回目）",
    )
    for number in range(1, MOST_SEARCHES + 1):
        searcher.tell(Line(line.format(box.share, number)))
        outcome = searcher.search(scenarios, budget, (*starts, *filter(None, [layout])))
        bound, blocking = max(bound, outcome.lower_bound), list(outcome.blocking)
        starts = tuple(filter(None, [outcome.layout or outcome.nearest]))
        if outcome.layout and outcome.cost is not None and outcome.cost < cost:
            points, counts = box.points(outcome.layout)
            results = Bench(study, outcome.layout, searcher.map_all)(points)
            if worst := _worst_samples(results):
                blocking, budget = (
                    [name for sample in worst if (name := governing(results, sample))],
                    tuning.CELL,
                )
                for at in worst[:POINTS_A_SEARCH]:
                    scenarios.append(box.completed({name: float(own[at]) for name, own in points.items()}))
                continue
            inputs, layout, cost = box.bearing_on(outcome.layout), outcome.layout, float(results.cost[0])
            at = int(results.utilisation.argmax())
            highest = {"governing": governing(results, at), "utilisation": float(results.utilisation[at])}
            highest |= loading(results, int(results.loading.argmax()))
            found |= {"checked": counts, "worst": highest, "points": points}
            found["warnings"] = check_layout(study, layout).warnings
        settled = bound == math.inf or gap_between(cost, bound) <= tuning.WIDE_CELL.gap
        if settled or budget == tuning.WIDE_CELL or long_searches == MOST_LONG_SEARCHES:
            break
        budget, long_searches = tuning.WIDE_CELL, long_searches + 1
    return (
        {"status": status(cost, bound)}
        | entry(study, layout, cost)
        | {"lower_bound": min(bound, cost), "blocking": [] if layout else list(dict.fromkeys(blocking))}
        | {"ranges": {each.name: [each.low, each.high] for each in inputs}}
        | found
    )


def robust_layout(searcher: Searcher, axes: Axes, plain: Layout | None, plain_cost: float | None) -> Entry:
    """`plain` is the cheapest layout of the study as written. `points` has every point that was checked."""

    def cover(share: float) -> Entry:
        found = _cover(searcher, Box(searcher.study, axes, searcher.seed, share), [plain] if plain else [])
        if found["cost"] is None or plain_cost is None:
            return found | {"extra_cost": None}
        # A robust layout complies as written too, so it may itself be the cheapest known.
        return found | {"extra_cost": max(0.0, found["cost"] - plain_cost)}

    whole = cover(1.0)
    narrower = (cover(share) for share in NARROWER if plain and whole["layout"] is None)
    return whole | {"narrower": next((each for each in narrower if each["layout"]), None)}
