"""Each support's load, against a raster of the floors and walls that gives each point to the nearest."""

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

from explorer.starter.estimates import Estimate
from explorer.starter.frame import Column, Frame, Grid, Level
from explorer.starter.outlines import cut_frame
from explorer.starter.spans import frame_from_spans
from explorer.text import both
from tests.random_plans import OUTLINES, random_blocks

PIXEL_M = 0.1


def rastered(estimate, grid):
    columns = KDTree([column[1:] for column in grid.columns])
    total, shares = np.zeros(columns.n), {}
    for load in estimate.loads:
        if (shape := load.shape) not in shares:
            if shape.area:
                west, south, east, north = np.add(shape.bounds, PIXEL_M / 2)
                points = np.mgrid[west:east:PIXEL_M, south:north:PIXEL_M].reshape(2, -1).T
                points = points[shapely.contains_xy(shape, points)]
            else:
                along = np.arange(0.005, shape.length, 0.01)
                points = shapely.get_coordinates(shapely.line_interpolate_point(shape, along))
            shares[shape] = np.bincount(columns.query(points)[1], minlength=columns.n) / len(points)
        total += load.long_term * shares[shape]
    return total


@pytest.mark.parametrize("span", [7.1, 7.2, 7.3])
def test_the_edge_columns_of_an_l_are_alike(span):
    frame = cut_frame(frame_from_spans([f"6@{span}x4@{span}"], 4, 3.5), ["X4-X7,Y3-Y5"], [])
    names = [column.name for column in frame.grids[0].columns]
    loads = dict(zip(names, Estimate(frame, "rc", "office").support_loads(frame.grids[0]), strict=True))
    for name in ("X5Y3", "X6Y3", "X4Y4", "X1Y2"):
        assert loads[name] == pytest.approx(loads["X2Y1"])


@pytest.mark.parametrize("shape", OUTLINES)
def test_loads_match_a_raster(shape):
    random = np.random.default_rng(OUTLINES.index(shape))
    # Equal spans put the most columns on one circle. In steps of 0.2 m, no pixel straddles two bays' halves.
    for kinds in (1, 3):
        spans = random.integers(15, 40, kinds) / 5
        nx, ny = random.integers(5, 7, 2)
        written = "x".join("+".join(map(str, random.choice(spans, count))) for count in (nx, ny))
        blocks = [
            f"X{w + 1}-X{e + 1},Y{s + 1}-Y{n + 1}" for w, e, s, n in random_blocks(random, shape, nx, ny)
        ]
        cuts = (blocks, []) if kinds == 1 else (blocks[1:], [f"2F:{own}" for own in blocks[:1]])
        frame = cut_frame(frame_from_spans([written], 2, 3.5), *cuts)
        estimate, grid = Estimate(frame, "rc", "office"), frame.grids[0]
        assert estimate.tributary_loads(grid) == pytest.approx(rastered(estimate, grid), rel=0.01)


def test_a_models_columns_may_stand_anywhere():
    points = np.random.default_rng(0).uniform(0, 30, (20, 2)) + 40_000
    grid = Grid("", tuple(Column(str(at), x, y) for at, (x, y) in enumerate(points)))
    floor = shapely.multipoints(points).convex_hull
    estimate = Estimate(
        Frame(both(""), (grid,), (Level("1", 0, floor), Level("R", 4, floor))), "rc", "office"
    )
    assert estimate.tributary_loads(grid) == pytest.approx(rastered(estimate, grid), rel=0.01)
