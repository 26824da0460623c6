"""A layout's verdict over α and γ, and the values at which it first fails."""

import numpy as np

from explorer.sensitivities.axes import Axes, grid
from explorer.sensitivities.bench import Bench, Entry, failing, loading, place, verdict
from explorer.sensitivities.inputs import FLOORS, most_width, own_values
from explorer.study.readers.uncertainty import LIMITS

STEPS_PER_UNIT = 1000


def layout_map(bench: Bench, axes: Axes) -> list[Entry]:
    cells = grid(axes)
    results = bench({name: np.array([cell[name] for cell in cells]) for name in axes})
    places = enumerate(map(place, cells))
    return [where | verdict(results, at, where["lawful"]) | loading(results, at) for at, where in places]


def _critical(bench: Bench, name: str, own: float) -> Entry:
    """Every thousandth is worked, since δs moves with α and a criterion may then go either way."""
    end = max(own, most_width(bench.study) if name == "width" else LIMITS[name].high)
    first, last = (round(min(value, LIMITS[name].high) * STEPS_PER_UNIT) for value in (FLOORS[name], end))
    values = np.union1d(np.arange(first, last + 1) / STEPS_PER_UNIT, [own])
    if own > LIMITS[name].high:
        # Nothing between the two was worked, so no stretch may span them.
        values = np.array([own])
    results = bench({name: values})
    edges = np.flatnonzero(np.diff(results.compliant, prepend=False, append=False)).reshape(-1, 2)
    passing = [[float(values[start]), float(values[stop - 1])] for start, stop in edges]
    row: Entry = {"name": name, "assumed": own, "value": None, "fails": None, "passing": passing}
    if not passing:
        return row | {"status": "never_passes", "scanned_to": end}
    # The stretch that holds the study's own value, else the nearest below it, else the first above.
    stop = edges[max(0, sum(low <= own for low, _ in passing) - 1), 1]
    if stop == len(values):
        return row | {"status": "never_fails", "scanned_to": end}
    found = {"value": float(values[stop - 1]), "fails": failing(results, stop)[0]}
    return row | found | {"status": "found", "scanned_to": end}


def critical_values(bench: Bench) -> list[Entry]:
    """For each axis, with the other as written: the last lawful value at which the layout passes."""
    return [_critical(bench, name, own) for name, own in own_values(bench.study).items()]
