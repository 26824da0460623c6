"""A smooth function as the few points of a polyline."""

import math
from collections.abc import Callable

import numpy as np

from explorer.rules.arrays import Array

# With the rounding and what falls between the probes, this keeps within 0.5 %.
TOLERANCE = 0.004
NARROWEST_OCTAVES = 1 / 256
_PROBES = np.linspace(0, 1, 17)


def figures(value: float, count: int = 6) -> float:
    """Rounded, so that a study's hash does not hang on the last bit of a power."""
    return float(f"{value:.{count}g}")


def sampled(
    values_at: Callable[[Array], Array], low: float, high: float, floors: tuple[float, ...] = (0.0,)
) -> list[list[float]]:
    """Rows of x and the values there, from `low` to `high`. Each value's error is judged against its floor.

    Octaves are halved until they fit, so that all devices share their points: the evaluator and the bound
    slow with each distinct displacement in the catalogue.
    """
    low, high = figures(low, 12), figures(high, 12)

    def points(octaves: Array) -> Array:
        return np.clip([figures(2**octave, 4) for octave in octaves], low, high)

    left = np.arange(math.floor(math.log2(low)), math.ceil(math.log2(high)), dtype=float)
    found, width = {low, high}, 1.0
    while len(left):
        start, end = points(left), points(left + width)
        values = values_at((start[:, None] + (end - start)[:, None] * _PROBES).ravel())
        values = values.reshape(len(values), len(left), len(_PROBES))
        chord = values[..., :1] + (values[..., -1:] - values[..., :1]) * _PROBES
        room = TOLERANCE * np.maximum(np.abs(values), np.reshape(floors, (-1, 1, 1)))
        fits = (np.abs(chord - values) <= room).all(axis=(0, 2)) | (width <= NARROWEST_OCTAVES)
        found.update(end[fits].tolist())
        width /= 2
        left = np.concatenate([left[~fits], left[~fits] + width])
    at = sorted(found)
    return [[x, *map(figures, own)] for x, own in zip(at, values_at(np.array(at)).T.tolist(), strict=True)]
