"""The layouts that no other beats on every count, and a shortlist of those that really differ."""

import numpy as np

from explorer.evaluation.evaluator import Results
from explorer.rules.arrays import Array
from explorer.search.problem import COUNTED

OBJECTIVES = ("cost", "delta_r_m", "base_shear_coefficient", "types")
SHORTLIST_NAMES = ("cheapest", "fewest_types", "least_movement", "gentlest_ride", "most_margin")
# δr and the base shear are compared in these steps: finer differences are no reason to pay more.
DELTA_R_STEP_M = 0.001
BASE_SHEAR_STEP = 0.001
# The shortlist looks this far above the cheapest, unless nothing there differs from it.
SHORTLIST_PREMIUM = 0.25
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


def loading(results: Results) -> Array:
    """The worst utilisation among the enforced criteria that have a margin to speak of."""
    rows = [
        enforced and name not in COUNTED
        for name, enforced in zip(results.names, results.enforced, strict=True)
    ]
    return results.utilisations[rows].max(axis=0, initial=0.0)


def margin_front(results: Results) -> Array:
    rows = np.flatnonzero(results.compliant)
    return rows[non_dominated(np.column_stack([results.cost[rows], np.ceil(loading(results)[rows] * 500)]))]


def shortlist(results: Results, cheapest: int) -> dict[int, list[str]]:
    """For each chosen layout, what it is best at. One no better than an earlier one is left out."""
    aims = {
        "fewest_types": results.of("types"),
        "least_movement": results.of("delta_r_m"),
        "gentlest_ride": results.of("base_shear_coefficient"),
        "most_margin": loading(results),
    }
    chosen = {cheapest: ["cheapest"]}
    near = results.cost <= results.cost[cheapest] + SHORTLIST_PREMIUM * abs(results.cost[cheapest])
    for name, values in aims.items():
        differs = results.compliant & (values <= values[cheapest] * (1 - REAL_DIFFERENCE))
        if (differs & near).any():
            # The cheapest of those that are as good as the best, or next to it.
            rows = np.flatnonzero(differs & near & (values <= values[differs & near].min() * 1.005))
        else:
            rows = np.flatnonzero(differs)
        row = int(rows[results.cost[rows].argmin()]) if len(rows) else cheapest
        alike = [
            old for old in chosen if values[old] <= values[row] and results.cost[old] <= results.cost[row]
        ]
        chosen.setdefault(alike[0] if alike else row, []).append(name)
    return chosen
