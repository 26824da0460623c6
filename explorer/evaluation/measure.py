"""What a criterion is, and the values that it compares."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from explorer.evaluation.response import Response
from explorer.rules.arrays import Array
from explorer.study.model import Study
from explorer.text import Text

PASS_LIMIT = 1 + 1e-9


@dataclass(frozen=True)
class Measure:
    """A value and its limit, which broadcast to (state, direction, item, layout).

    Fewer axes mean (state, direction, layout), (layout,) or a constant. `items` names the supports or
    storeys. `per` turns both into the criterion's unit, and is worked only for a report.
    """

    value: Array
    limit: Array
    at_least: bool = False
    items: tuple[str, ...] = ()
    directions: tuple[str, ...] = ("x", "y")
    per: Callable[[], Array] | None = None

    @property
    def utilisation(self) -> Array:
        if self.at_least:
            # A value that rounding took below zero must not pass with a negative ratio.
            return in_full(np.where(self.value > 0, np.divide(self.limit, self.value), np.inf))
        return in_full(self.value / self.limit)

    @property
    def worst(self) -> Array:
        """The largest utilisation of each layout."""
        if not self.at_least and isinstance(self.limit, float) and self.limit > 0:
            return _largest(np.asarray(self.value, float)) / self.limit
        return _largest(self.utilisation)


def _largest(values: Array) -> Array:
    rows = values.reshape(-1, values.shape[-1] if values.ndim else 1)
    return rows[0] if len(rows) == 1 else rows.max(axis=0)


def in_full(values: Array) -> Array:
    """With all four axes of a measure."""
    values = np.asarray(values, float)
    return values[:, :, None] if values.ndim == 3 else values.reshape((1,) * (4 - values.ndim) + values.shape)


@dataclass(frozen=True)
class Criterion:
    """`source` tells the law's criteria from common practice and from the user's own."""

    name: str
    label: Text
    symbol: str
    unit: str
    clause: str
    measures: Callable[[Response], Iterable[Measure]]
    applies: Callable[[Study], bool] = lambda study: True
    source: Literal["law", "practice", "user"] = "law"

    def utilisation(self, response: Response) -> Array:
        """The worst over states, directions and items. What cannot be computed is infinite."""
        worst = np.zeros(response.layer.size)
        for measure in self.measures(response):
            np.maximum(worst, measure.worst, out=worst)
        return np.fmin(worst, np.inf, out=worst)
