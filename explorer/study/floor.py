"""[practice] Where a plan has floor, judged from its supports alone.

The supports are put on their grid lines, and the lines are spaced evenly, so that neither a column off its
line nor a long span matters. Of the Delaunay triangles, those that make up no bay are then open air.
"""

from typing import NamedTuple

import numpy as np

from explorer.rules.arrays import Array

# Columns this near to one line stand on it: a distance, up to a share of the usual one between columns.
SAME_LINE_M, SAME_LINE_SHARE = 1.0, 0.45
# The directions in which a grid is looked for, 0.05° apart.
TURNS = np.radians(np.arange(0, 90, 0.05))
# A line with fewer columns than its neighbours only divides a bay, if they are the usual span apart.
SPAN_TOLERANCE_M = 0.5
# On a grid, at least this share of the columns stand at the corner of a bay that has all four.
ON_A_GRID = 0.75
# In usual spans: a side this long may cross open air, and a column this near a bay's corner stands at it.
LONG_SIDE, NEAR_CORNER = 1.6, 0.3
# In usual bays. One column left out makes a hall of four, which is no courtyard.
LEAST_COURTYARD = 4.5
# Cosines of a triangle's widest angle: past 75° it is half a bay, and past 150° three columns in a line.
NEARLY_SQUARE, FLAT = 0.26, -0.87


class Floor(NamedTuple):
    """`triangles` and `outer` index the supports. `degrees` is the angle that the floor fills round each."""

    triangles: Array
    outer: frozenset[int]
    degrees: Array


def _on_lines(points: Array) -> Array:
    """The points turned to the axes of their grid, each moved onto its lines."""
    from scipy.spatial import KDTree

    near = min(SAME_LINE_M, SAME_LINE_SHARE * np.median(KDTree(points).query(points, k=2)[0][:, 1]))

    def turned(angles: Array) -> Array:
        moved = np.multiply.outer(np.exp(-1j * angles), points @ (1, 1j))
        return np.stack([moved.real, moved.imag], axis=-1)

    # Seen along a grid's lines, the columns hide each other most.
    gaps = (np.diff(np.sort(turned(some), axis=1), axis=1) for some in np.array_split(TURNS, 18))
    seen = np.concatenate([own.clip(0, near).sum(axis=(1, 2)) for own in gaps])
    moved = turned(TURNS[seen.argmin()])
    for along in moved.T:
        order = np.argsort(along)
        for line in np.split(order, np.flatnonzero(np.diff(along[order]) > near) + 1):
            if np.ptp(along[line]) < 1.5 * near:
                along[line] = along[line].mean()
    return moved


def _main_lines(along: Array) -> Array:
    """The places of one direction's grid lines, less those of a lone column or within a bay."""
    lines, counts = np.unique(along, return_counts=True)
    lines, counts = lines[counts > 1], counts[counts > 1]
    spans, minor = np.diff(lines), []
    for at in range(1, len(lines) - 1):
        others = np.delete(spans, [at - 1, at])
        fewer = counts[at] < min(counts[at - 1], counts[at + 1])
        if fewer and len(others) and spans[at - 1] + spans[at] <= np.median(others) + SPAN_TOLERANCE_M:
            minor.append(at)
    return np.delete(lines, minor)


def _in_bays(points: Array) -> Array:
    """The points with their grid lines one unit apart. With no such grid, the usual bay is the unit."""
    numbered = []
    for along in points.T:
        if len(lines := _main_lines(along)) < 2:
            return _in_spans(points)
        beyond = (along - along.clip(lines[0], lines[-1])) / np.median(np.diff(lines))
        numbered.append(np.interp(along, lines, np.arange(len(lines))) + beyond)
    columns = set(zip(*numbered, strict=True))
    bays = ({(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)} for x, y in columns)
    at_a_bay = {corner for bay in bays if bay <= columns for corner in bay}
    return np.column_stack(numbered) if len(at_a_bay) >= ON_A_GRID * len(columns) else _in_spans(points)


def _in_spans(points: Array) -> Array:
    """The points scaled so that the usual bay is a unit square."""
    from scipy.spatial import Delaunay

    triangles = Delaunay(points).simplices
    sides = np.abs(points[triangles] - points[np.roll(triangles, 1, axis=1)])
    usual = np.median(np.median(np.linalg.norm(sides, axis=2), axis=1))
    along = [sides[..., axis][sides[..., 1 - axis] < 0.1 * sides[..., axis]] for axis in (0, 1)]
    on_a_grid = min(map(len, along)) >= len(triangles) / 2
    return points / ([np.median(spans) for spans in along] if on_a_grid else usual)


def _open_air(points: Array, triangles: Array, neighbours: Array, flat: float = FLAT) -> Array:
    """Which triangles lie in a notch or a courtyard. Side i, and neighbour i, are opposite corner i."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    count, corners = len(triangles), points[triangles]
    sides = np.roll(corners, 1, axis=1) - np.roll(corners, 2, axis=1)
    lengths = np.linalg.norm(sides, axis=2)
    long, longest = lengths > LONG_SIDE, lengths.argmax(axis=1)
    short, middle, most = np.sort(lengths, axis=1).T
    cosine = (short**2 + middle**2 - most**2) / (2 * short * middle)
    # A bay is two triangles. Where its fourth corner has no column, the floor is taken to stop.
    distance, nearest = KDTree(points).query(corners.sum(axis=1) - 2 * corners[np.arange(count), longest])
    whole = (distance < NEAR_CORNER) & (triangles != nearest[:, None]).all(axis=1) & (cosine > FLAT)
    unfloored = ~whole & ((cosine < NEARLY_SQUARE) | long.any(axis=1))

    def regions(linked: Array) -> Array:
        """A label for each triangle, and last for the outside, joined across these sides."""
        own, side = np.nonzero(linked)
        links = coo_array((np.ones(len(own)), (own, neighbours[own, side] % (count + 1))), (count + 1,) * 2)
        return connected_components(links, directed=False)[1]

    spanned = regions(long & (neighbours >= 0))[:count]
    # Open air spreads across long sides, but not from the sliver beside a column that is off its line.
    unfloored |= np.isin(spanned, spanned[unfloored & (cosine > flat)])
    both = unfloored[:, None] & np.append(unfloored, True)[neighbours]
    region = regions(both & (long | (np.arange(3) == longest[:, None])))
    area = np.bincount(region[:count], np.abs(np.linalg.det(sides[:, :2])) / 2)
    return unfloored & ((region[:count] == region[count]) | (area[region[:count]] > LEAST_COURTYARD))


def _degrees_filled(points: Array, triangles: Array) -> Array:
    """The sum of the triangles' angles at each point."""
    corners = (points @ (1, 1j))[triangles]
    angles = np.angle((np.roll(corners, 1, axis=1) - corners) / (np.roll(corners, 2, axis=1) - corners))
    return np.bincount(triangles.ravel(), np.degrees(np.abs(angles)).ravel(), len(points))


def find_floor(supports: Array) -> Floor:
    """`supports` has a row of x and y for each, in metres."""
    from scipy.spatial import Delaunay

    points, first, of_support = np.unique(
        _on_lines(supports - supports.min(axis=0)), axis=0, return_index=True, return_inverse=True
    )
    if np.linalg.matrix_rank(points - points[0], tol=1e-6) < 2:
        # A single row, whose ends are its corners.
        degrees = np.where(np.isin(of_support, (0, len(points) - 1)), 0, 180)
        return Floor(np.empty((0, 3), np.intp), frozenset(range(len(supports))), degrees)
    mesh = Delaunay(points := _in_bays(points))
    air = _open_air(points, mesh.simplices, mesh.neighbors)
    outer = np.flatnonzero(np.isin(of_support, np.append(mesh.convex_hull, mesh.simplices[air])))
    floored = mesh.simplices[~air]
    return Floor(first[floored], frozenset(outer.tolist()), _degrees_filled(points, floored)[of_support])


def uncorrected_perimeter(supports: Array) -> frozenset[int]:
    """The perimeter under revision 2 of the rules, to tell whether a stored result used a wrong one."""
    from scipy.spatial import Delaunay, QhullError

    points, of_support = np.unique(supports - supports.min(axis=0), axis=0, return_inverse=True)
    try:
        mesh = Delaunay(points := _in_spans(points))
    except QhullError:
        return frozenset(range(len(supports)))
    air = _open_air(points, mesh.simplices, mesh.neighbors, flat=-np.inf)
    outer = np.isin(of_support, np.append(mesh.convex_hull, mesh.simplices[air]))
    return frozenset(np.flatnonzero(outer).tolist())
