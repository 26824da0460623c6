"""Fractional layouts, and their responses by the evaluator. These guide the search, and prove nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.evaluation.convergence import overshoot
from explorer.evaluation.criteria import MEASURES
from explorer.evaluation.layer import Layer
from explorer.evaluation.response import Response
from explorer.rules.arrays import Array
from explorer.search.bound.case import Case
from explorer.search.bound.enclosures import MILLIMETRE
from explorer.search.problem import COUNTED, Goal, Problem

HUGE = 1e12
SECANT_STEPS = 3
# δs may converge to this many times δmax, which shows by how much a layout misses.
BEYOND_LIMIT = 1.5
# These need whole devices at known positions. The weight tolerance's ends are scenarios of their own.
NOT_FRACTIONAL = COUNTED | {
    "displacement",
    "long_term_pressure",
    "short_term_pressure",
    "ultimate_pressure",
    "weight_tolerance",
}


@dataclass(frozen=True)
class Fractional:
    """A layout whose choices may be shared among options, as a linear programme's solution is.

    `steepness` is about the share of the cost that the same share of the dearest row's limit is worth.
    """

    plan: int
    variables: Array
    shares: Array
    steepness: float = 0.0

    @classmethod
    def whole(cls, problem: Problem, picks: Array) -> "Fractional":
        return cls(problem.number, problem.first + picks, np.ones(len(picks)))


class Point(NamedTuple):
    """A layout's own value for each of a case's `Ranges`."""

    delta_s: float
    delta_r: float
    force: float
    shear: float
    viscous: float
    moment: float


@dataclass(frozen=True)
class Assessed:
    """A fractional layout with its response. `values` is (state, direction, column) for each scenario.

    The columns are those of `Point`, then the base shear, then the utilisation of each of `criteria`.
    """

    layout: Fractional
    entries: Array
    entry_shares: Array
    delta_max: float
    criteria: list[str]
    values: dict[int, Array]

    def point(self, case: Case) -> Point:
        return Point(
            *self.values[case.scenario][case.state, case.directions[0], : len(Point._fields)].tolist()
        )

    def ratios(self, case: Case) -> dict[str, float]:
        """Each criterion's utilisation over its target, the goal's limits included."""
        worst = self.values[case.scenario][case.state, list(case.directions)].max(axis=0).tolist()
        point, (base_shear, *used) = Point(*worst[: len(Point._fields)]), worst[len(Point._fields) :]
        ratios = {name: own / case.target(name) for name, own in zip(self.criteria, used, strict=True)}
        room = min(self.delta_max * case.target("displacement"), case.goal.delta_r_m)
        ratios["displacement"] = point.delta_r / room
        ratios["base_shear"] = max(base_shear / case.goal.base_shear, ratios.get("base_shear", 0.0))
        return ratios


class _Unrounded(Response):
    """δs is where δr = δs. A whole millimetre would put a layout that is just on its limit past it."""

    def _converged(self) -> Array:
        before = self.delta_max / BEYOND_LIMIT
        over_before = overshoot(before, self.at_limit(before).delta_r)
        at = np.clip(before + over_before, MILLIMETRE, self.delta_max)
        for _ in range(SECANT_STEPS):
            over = overshoot(at, self.at_limit(at).delta_r)
            step = np.nan_to_num(over * (at - before) / (over - over_before), posinf=0.0, neginf=0.0)
            before, over_before, at = at, over, np.clip(at - step, at / 2, self.delta_max)
        return at


def _values(response: Response, criteria: list[str]) -> Array:
    """(layout, state, direction, column)."""
    limit = response.limit
    columns = [limit.delta_s, limit.delta_r, limit.force, response.force, response.qv, response.overturning]
    columns.append(response.base_shear)
    values = np.zeros((len(columns) + len(criteria), response.layer.states, 2, response.layer.size))
    for row, column in zip(values, columns, strict=False):
        row[:] = column
    for row, name in zip(values[len(columns) :], criteria, strict=True):
        for measure in MEASURES[name](response):
            np.maximum(row, measure.utilisation.max(axis=2), out=row)
    return np.fmin(values, HUGE).transpose(3, 1, 2, 0)


def assess(problem: Problem, goal: Goal, layouts: Sequence[Fractional]) -> list[Assessed]:
    """All in one batch, which takes little longer than one alone."""
    held, shares = [], []
    for layout in layouts:
        by_entry = np.bincount(layout.variables, layout.shares, problem.size)[problem.variable_of_entry]
        held.append(np.flatnonzero(by_entry))
        shares.append(by_entry[held[-1]])
    # A short row is padded with no share of its first entry.
    entries = np.array([own[:1] for own in held]).repeat(max(map(len, held)), axis=1)
    weights = np.zeros(entries.shape)
    for row, own in enumerate(held):
        entries[row, : len(own)], weights[row, : len(own)] = own, shares[row]
    isolation = problem.study.isolation
    delta_max = np.minimum(
        problem.tables.design_limit[entries].min(axis=1), isolation.max_delta_s_m or np.inf
    )
    ceiling = delta_max * BEYOND_LIMIT if isolation.converge else delta_max
    criteria, values = sorted(problem.enforced - NOT_FRACTIONAL), {}
    for scenario in problem.bounded(goal):
        tables = problem.scenarios[scenario]
        values[scenario] = _values(
            _Unrounded(Layer(tables, entries, weights), tables.assumptions, ceiling), criteria
        )
    return [
        Assessed(
            layout,
            held[row],
            shares[row],
            float(delta_max[row]),
            criteria,
            {scenario: own[row] for scenario, own in values.items()},
        )
        for row, layout in enumerate(layouts)
    ]
