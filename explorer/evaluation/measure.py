"""The values that a criterion compares."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from explorer.rules.arrays import Array, Floats


@dataclass(frozen=True)
class Measure:
    """A value and its limit, which broadcast to (state, direction, item, layout).

    Fewer axes mean (state, direction, layout), (layout,) or a constant. `items` names the supports or
    storeys. `per` turns both into the criterion's unit, and is worked only for a report.
    """

    value: Floats
    limit: Floats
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


def in_full(values: Floats) -> Array:
    """With all four axes of a measure."""
    values = np.asarray(values, float)
    return values[:, :, None] if values.ndim == 3 else values.reshape((1,) * (4 - values.ndim) + values.shape)
