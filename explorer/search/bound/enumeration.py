"""Settling a box by listing its cheap layouts, for the evaluator to judge."""

import math

import numpy as np

from explorer.rules.arrays import Array
from explorer.search import tuning
from explorer.search.bound.rows import TINY, Programme
from explorer.search.kernels import Levels, Path, depth_first


def within_gap(
    programme: Programme, multipliers: Array, reduced: Array, gap: float, max_types: float
) -> Array | None:
    """The picks of every layout that meets the rows and is at most `gap` above these multipliers' bound.

    None if there are too many to list.
    """
    problem, kept = programme.problem, np.flatnonzero(reduced <= gap)
    counts = np.bincount(programme.choice[kept])
    if np.log10(counts).sum() > tuning.ENUMERATION_DIGITS:
        return None
    # The settled choices go first, and then those that move the rows most, so that a broken row shows early.
    order = np.lexsort((-problem.spread, counts > 1))
    kept = kept[np.lexsort((reduced[kept], np.argsort(order)[programme.choice[kept]]))]
    edges, variables = np.append(0, counts[order].cumsum()), programme.columns[kept]
    # A row's slack costs its multiplier too, so the gap holds a priced row from below.
    priced = np.flatnonzero(multipliers > 0)
    matrix = programme.matrix[:, kept]
    rows = np.vstack([matrix, -matrix[priced]]).T.copy()
    limits = np.append(programme.limits, gap / multipliers[priced] - programme.limits[priced] + TINY)
    least = np.minimum.reduceat(rows, edges[:-1])
    to_come = least[::-1].cumsum(axis=0)[::-1] - least
    counted = problem.placed[variables] & math.isfinite(max_types)
    devices = np.where(counted, problem.device[variables], -1)
    levels = Levels(edges, reduced[kept], rows, devices, limits - to_come)
    size = len(order)
    path = Path(np.zeros(size, np.intp), np.zeros(size), np.zeros(size), np.zeros((size + 1, rows.shape[1])))
    found = np.empty((tuning.ENUMERATED_LAYOUTS, size), np.intp)
    count = depth_first(levels, path, gap, max_types, tuning.ENUMERATION_STEPS, found)
    return None if count < 0 else problem.picks(variables[found[:count, np.argsort(order)]])
