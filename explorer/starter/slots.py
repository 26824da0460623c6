"""Where dampers may go: under the outer beams, in opposite pairs so that they do not twist the building."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from explorer.rules.arrays import Array
from explorer.starter.frame import Grid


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


def damper_slots(grid: Grid, outline: BaseGeometry) -> list[DamperSlot]:
    points = np.array([(column.x_m, column.y_m) for column in grid.columns])
    middles, runs_in_y = _mid_spans(points, outline)
    low, high = points.min(axis=0), points.max(axis=0)
    taken = {column.name for column in grid.columns}
    wanted = round(np.sqrt(len(points)) / 2)
    slots: list[DamperSlot] = []
    for along, axis in enumerate("xy"):
        free = middles[runs_in_y == bool(along)]
        pairs = min(wanted, len(free) // 2)
        for pair in range(pairs):
            target = low.copy()
            target[along] += (high - low)[along] * (pair + 0.5) / pairs
            for side in "ab":
                nearest = np.hypot(*(free - target).T).round(6).argmin()
                group = f"D{axis.upper()}{pair + 1}"
                name = group + side
                while name in taken:
                    name += "_"
                x, y = free[nearest].round(3).tolist()
                slots.append(DamperSlot(name, x, y, axis, group))
                target, free = low + high - free[nearest], np.delete(free, nearest, axis=0)
    return slots
