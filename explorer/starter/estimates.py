"""[practice] Weights, stiffnesses and support loads from a frame's floor areas."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import Voronoi
from shapely.geometry.base import BaseGeometry

from explorer.rules import building
from explorer.rules.arrays import Array
from explorer.rules.building import usual_isolation_depth
from explorer.starter.frame import Frame, Grid
from explorer.starter.typical import (
    CONSTRUCTIONS,
    DESIGN_SHEAR_COEFFICIENT,
    FLOOR_ABOVE_GROUND_M,
    ROOF_LIVE,
    USES,
)

WALL_STRIP_M = 0.002


class Load(NamedTuple):
    """A load in kN, spread evenly over an area or along a line, at one level."""

    level: int
    shape: BaseGeometry
    long_term: float
    seismic: float


def rounded(value: float, figures: int = 4) -> float:
    """To a few significant figures, so that an estimate does not look exact."""
    value = float(f"{value:.{figures}g}")
    return int(value) if value.is_integer() else value


def _tributary_cells(grid: Grid, outline: BaseGeometry) -> list[BaseGeometry]:
    """Each column's Voronoi cell. Shapely's own can cross itself where four columns lie on one circle."""
    points = np.array([(column.x_m, column.y_m) for column in grid.columns])
    centre = points.mean(axis=0)
    reach = np.abs(np.vstack([points, shapely.get_coordinates(outline)]) - centre).max()
    # Four far points close the outer cells, and are nearest to no part of the building.
    far = 4 * reach * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
    diagram = Voronoi(np.vstack([points - centre, far]))
    corners = (diagram.vertices[diagram.regions[at]] + centre for at in diagram.point_region[: len(points)])
    return [shapely.multipoints(own).convex_hull for own in corners]


class Estimate:
    """A frame built in one way and put to one use."""

    def __init__(self, frame: Frame, structure: str, use: str) -> None:
        self.frame, self.structure, self.use = frame, structure, use
        self.construction = CONSTRUCTIONS[structure]
        self.floors = [
            level.floor.buffer(self.construction.edge_m, join_style="mitre", mitre_limit=2)
            for level in frame.levels
        ]
        self.outline = shapely.union_all(self.floors)
        self.storey_heights = [round(upper.z_m - lower.z_m, 3) for lower, upper in pairwise(frame.levels)]
        self.isolation_depth_m = usual_isolation_depth(self.structure)
        self.eaves_m = round(frame.levels[-1].z_m - frame.first_floor_m + FLOOR_ABOVE_GROUND_M, 3)
        self.height_m = round(self.eaves_m + self.construction.roof_m, 3)
        self.loads = list(self._loads())
        # The base slab first, then the top of each storey.
        self.weights = np.bincount([load.level for load in self.loads], [load.seismic for load in self.loads])

    def _loads(self) -> Iterator[Load]:
        for level, floor in enumerate(self.floors):
            dead = self.construction.floor_load if level else self.construction.base_load
            indoors = floor & shapely.union_all(self.floors[level + 1 :])
            for part, live in ((indoors, USES[self.use].live), (floor - indoors, ROOF_LIVE)):
                if part.area > 1e-6:
                    yield Load(
                        level, part, (dead + live.columns) * part.area, (dead + live.seismic) * part.area
                    )
        for storey, height in enumerate(self.storey_heights):
            wall = self.floors[storey + 1].boundary
            half = self.construction.wall_load * wall.length * height / 2
            yield Load(storey, wall, half, half)
            yield Load(storey + 1, wall, half, half)

    def stiffnesses(self) -> Array:
        """Each storey's, such that it drifts the usual amount under the Order's design shear."""
        above = building.weight_above(self.weights[1:])
        ai = building.shear_distribution(
            above / above[0], building.design_period(self.structure, self.height_m)
        )
        drift = np.array(self.storey_heights) / self.construction.drift_one_in
        return DESIGN_SHEAR_COEFFICIENT * ai * above / drift

    def support_loads(self, grid: Grid) -> Array:
        """Long-term loads: the tributary ones, with the frame's own weight moved to where its members are."""
        cells, built = _tributary_cells(grid, self.outline), self.construction
        points = [(column.x_m, column.y_m) for column in grid.columns]
        total = self.tributary_loads(grid)
        for at, (level, floor) in enumerate(zip(self.frame.levels, self.floors, strict=True)):
            dead = (built.floor_load if at else built.base_load) * floor.area
            areas = shapely.area(shapely.intersection(cells, floor))
            columns = shapely.intersects_xy(floor, points)
            # On a grid, a column's half-spans add up to half the way round its part of the floor.
            girders = shapely.length(shapely.intersection(cells, level.floor)) * columns
            girder_share = built.girder_share if at else built.base_girder_share
            for share, members in ((built.column_share, columns), (girder_share, girders)):
                if members.any():
                    total += share * dead * (members / members.sum() - areas / areas.sum())
        return total

    def tributary_loads(self, grid: Grid) -> Array:
        """Long-term loads, if every piece of floor and wall goes to the nearest support."""
        cells = _tributary_cells(grid, self.outline)
        by_shape: dict[BaseGeometry, float] = {}
        for load in self.loads:
            by_shape[load.shape] = by_shape.get(load.shape, 0) + load.long_term
        total = np.zeros(len(cells))
        for shape, load_kn in by_shape.items():
            # As a thin strip, a wall half-way between two supports is shared equally.
            area = shape if shape.area else shape.buffer(WALL_STRIP_M / 2, join_style="mitre")
            share = shapely.area(shapely.intersection(cells, area))
            total += load_kn * share / share.sum()
        return total
