"""The ranges of a response, and the linear rows that follow from them."""

import math
from typing import NamedTuple

import numpy as np

from explorer.rules.arrays import Array
from explorer.search.bound.enclosures import Span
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
        self.matrix: list[Array] = []
        self.limits: list[float] = []

    def at_most(self, by_entry: Array, limit: float, scale: float | None = None) -> None:
        if math.isfinite(limit):
            scale = max(abs(limit) if scale is None else scale, TINY)
            self.matrix.append(self.problem.total(by_entry) / scale)
            self.limits.append(limit / scale + (EASE - 1))

    def at_least(self, by_entry: Array, limit: float) -> None:
        if limit > 0:
            self.at_most(-by_entry, -limit)


def clip(span: Span, low: float = 0.0, high: float = math.inf) -> Span:
    return Span(float(max(span.low, low)), float(min(span.high, high)))


def empty(*spans: Span) -> bool:
    return any(span.low > span.high for span in spans)


def weighted(span: Span, weight: Array) -> Array:
    """The least that weight × value can be."""
    return np.minimum(weight * span.low, weight * span.high)
