"""The ranges of a response, the linear rows that follow from them, and a programme of such rows."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.rules.arrays import Array, Floats
from explorer.search.bound.enclosures import Span, Spans
from explorer.search.problem import Problem

TINY = 1e-9
# Every limit is eased by this, so that rounding never cuts off a compliant layout.
EASE = 1 + 1e-7


class Ranges(NamedTuple):
    """`force` is ΣF at δs; `shear` is Qh + Qe and `viscous` is Qv, both at δ; `moment` is Mot."""

    delta_s: Span
    delta_r: Span
    force: Span
    shear: Span
    viscous: Span
    moment: Span


class Rows:
    """Σ coefficient·x ≤ limit over the variables, each scaled so that 0.01 is about one per cent."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._rows: list[Array] = []
        self.limits: list[float] = []

    @cached_property
    def matrix(self) -> Array:
        """Ask only once every row has been added."""
        rows, self._rows = self._rows, []
        return np.reshape(rows, (len(rows), self.problem.size))

    def add(self, by_variable: Array, limit: float, scale: float) -> None:
        self._rows.append(by_variable / scale)
        self.limits.append(limit / scale + (EASE - 1))

    def at_most(self, by_entry: Array, limit: float, scale: float | None = None) -> None:
        if math.isfinite(limit):
            self.add(self.problem.total(by_entry), limit, max(abs(limit) if scale is None else scale, TINY))

    def at_least(self, by_entry: Array, limit: float) -> None:
        if limit > 0:
            self.at_most(-by_entry, -limit)


def clip(span: Span, low: float = 0.0, high: float = math.inf) -> Span:
    return Span(float(max(span.low, low)), float(min(span.high, high)))


def empty(*spans: Span) -> bool:
    return any(span.low > span.high for span in spans)


def weighted(span: Spans, weight: Floats) -> Array:
    """The least that weight × value can be."""
    return np.minimum(weight * span.low, weight * span.high)


@dataclass(frozen=True)
class Programme:
    """matrix·x ≤ limits, with one column of each choice. `columns` are variables, in rising order.

    A row has the same key in the programmes of neighbouring boxes.
    """

    problem: Problem
    columns: Array
    matrix: Array
    limits: Array
    keys: list[Hashable]

    @cached_property
    def choice(self) -> Array:
        return self.problem.choice[self.columns]

    @cached_property
    def edges(self) -> Array:
        """Each choice's first column, and then the number of columns."""
        return np.searchsorted(self.columns, self.problem.edges)

    @cached_property
    def cost(self) -> Array:
        """In `Problem.unit`s."""
        return self.problem.unit_cost[self.columns]

    def only(self, kept: Array) -> "Programme":
        """With just the columns that this mask keeps."""
        return replace(self, columns=self.columns[kept], matrix=self.matrix.compress(kept, axis=1))

    def lowest(self, values: Array) -> Array:
        """For each choice, the lowest of its columns' values."""
        return np.minimum.reduceat(values, self.edges[:-1])
