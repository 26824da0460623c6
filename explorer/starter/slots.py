"""Where dampers may go: under the outer beams, in pairs about the centre of mass, so as not to twist it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from explorer.rules.arrays import Array
from explorer.starter.frame import Grid

# A metre of imbalance in a pair counts as this many metres from the place that is wanted.
BALANCE = 2


class DamperSlot(NamedTuple):
    name: str
    x_m: float
    y_m: float
    axis: str
    group: str


def _mid_spans(points: Array, outline: BaseGeometry) -> tuple[Array, Array]:
    """The points half-way between neighbouring supports, and whether each span runs nearer to y than x."""
    edges = shapely.delaunay_triangles(shapely.multipoints(points), only_edges=True)
    ends = shapely.get_coordinates(edges).reshape(-1, 2, 2)
    middles, spans = ends.mean(axis=1), np.abs(ends[:, 1] - ends[:, 0])
    # A bay's diagonal has other supports as near to its middle as its own ends are.
    reach = np.hypot(*spans.T) / 2 * 1.001
    near, _ = shapely.STRtree(shapely.points(points)).query(shapely.points(middles), "dwithin", reach)
    keep = (np.bincount(near, minlength=len(middles)) == 2) & shapely.intersects_xy(outline, middles)
    order = np.lexsort(middles[keep].T)
    return middles[keep][order], (spans[:, 1] > spans[:, 0])[keep][order]


def _pair(free: Array, target: Array, centre: Array) -> list[int]:
    """The two places that best stand opposite about the centre, the first of them near the target."""
    misses, nearest = KDTree(free).query(2 * centre - free, k=2)
    own = np.arange(len(free))
    # A place cannot be its own opposite.
    choice = (nearest[:, 0] == own).astype(int)
    first = (np.hypot(*(free - target).T) + BALANCE * misses[own, choice]).round(2).argmin()
    return [first, nearest[first, choice[first]]]


def damper_slots(grid: Grid, outline: BaseGeometry, loads_kn: Sequence[float]) -> list[DamperSlot]:
    points = np.array([(column.x_m, column.y_m) for column in grid.columns])
    middles, runs_in_y = _mid_spans(points, outline)
    low, high = points.min(axis=0), points.max(axis=0)
    centre = np.average(points, axis=0, weights=loads_kn)
    taken = {column.name for column in grid.columns}
    wanted = round(np.sqrt(len(points)) / 2)
    slots: list[DamperSlot] = []
    for along, axis in enumerate("xy"):
        free = middles[runs_in_y == bool(along)]
        pairs = min(wanted, len(free) // 2)
        # What the earlier pairs are off centre by, which the next makes up for.
        off = np.zeros(2)
        for pair in range(pairs):
            target = low.copy()
            target[along] += (high - low)[along] * (pair + 0.5) / pairs
            chosen = _pair(free, target, centre - off)
            off += free[chosen].mean(axis=0) - centre
            for side, nearest in zip("ab", chosen, strict=True):
                group = f"D{axis.upper()}{pair + 1}"
                name = group + side
                while name in taken:
                    name += "_"
                x, y = free[nearest].round(3).tolist()
                slots.append(DamperSlot(name, x, y, axis, group))
            free = np.delete(free, chosen, axis=0)
    return slots
