"""The layouts that no other beats on every count, and a shortlist of bargains."""

import numpy as np

from explorer.evaluation.evaluator import Results
from explorer.rules.arrays import Array
from explorer.search.axes import AXES, CHANGES, Axis, top_cost
from explorer.study.shortlist import CHEAPEST, RECOMMENDED, ZONED_CHANGES

OBJECTIVES = ("cost", "delta_r_m", "base_shear_coefficient", "types")
SHORTLIST_NAMES = (
    CHEAPEST,
    RECOMMENDED,
    CHANGES.bargain,
    ZONED_CHANGES,
    "fewest_types",
    "least_movement",
    "gentlest_ride",
    "most_margin",
)
# δr and the base shear are compared in these steps: finer differences are no reason to pay more.
DELTA_R_STEP_M = 0.001
BASE_SHEAR_STEP = 0.001
# A bargain must beat the cheapest layout by this much.
REAL_DIFFERENCE = 0.02


def non_dominated(points: Array) -> Array:
    """Which rows no other row beats in every column, lower being better. Of equal rows, the first."""
    order = np.lexsort(points.T[::-1])
    columns, kept = np.ascontiguousarray(points[order].T), np.zeros(len(points), bool)
    while len(order):
        kept[order[0]] = True
        better_somewhere = (columns < columns[:, :1]).any(axis=0)
        order, columns = order[better_somewhere], columns[:, better_somewhere]
    return kept


def front_points(cost: Array, delta_r_m: Array, base_shear: Array, types: Array) -> Array:
    steps = np.ceil(delta_r_m / DELTA_R_STEP_M), np.ceil(base_shear / BASE_SHEAR_STEP)
    return np.column_stack([cost, *steps, types])


def front(results: Results) -> Array:
    """The indices of the compliant layouts on the front, cheapest first."""
    rows = np.flatnonzero(results.compliant)
    values = (results.of(name)[rows] for name in OBJECTIVES[1:])
    rows = rows[non_dominated(front_points(results.cost[rows], *values))]
    return rows[np.argsort(results.cost[rows], kind="stable")]


def knee(axis: Axis, results: Results, cheapest: int) -> int:
    """The best bargain: the layout furthest below the line from the cheapest to the curve's end."""
    rows, values, cost = axis.front(results), axis.values(results), results.cost
    rows = rows[(cost[rows] <= top_cost(cost[cheapest])) & (values[rows] < values[cheapest])]
    gain, premium = values[cheapest] - values[rows], cost[rows] - cost[cheapest]
    real = gain >= REAL_DIFFERENCE * values[cheapest]
    if not real.any():
        return cheapest
    merit = gain / gain.max() - premium / (premium.max() or 1.0)
    return int(rows[np.where(real, merit, -np.inf).argmax()])


def shortlist(results: Results, cheapest: int) -> dict[int, list[str]]:
    """For each chosen layout, what it is the bargain of. One no better than an earlier one is left out."""
    chosen = {cheapest: [CHEAPEST]}
    for axis in sorted(AXES.values(), key=lambda axis: SHORTLIST_NAMES.index(axis.bargain)):
        row, values = knee(axis, results, cheapest), axis.values(results)
        alike = [
            old for old in chosen if values[old] <= values[row] and results.cost[old] <= results.cost[row]
        ]
        chosen.setdefault(alike[0] if alike else row, []).append(axis.bargain)
    return chosen
