"""A plan's shape, from its supports: which positions mirror each other, and which are on its outline."""

from functools import lru_cache

import numpy as np

from explorer.rules.arrays import Array
from explorer.study.model import Plan

# A position mirrors another if it is this near its image: a share of the plan's length, up to a distance.
MIRROR_SHARE, MIRROR_M = 0.02, 0.5
# Partners' loads may differ by less than one size of bearing, if their centre stays this near the axis,
# as a share of the plan's length: further off, no symmetric layout would meet the limit on eccentricity.
LOAD_TOLERANCE, OFF_CENTRE = 0.2, 0.01
# Each maps (x, y), measured from the middle of the supports.
CENTRE_LINES = (((-1, 0), (0, 1)), ((1, 0), (0, -1)))
DIAGONALS = (((0, 1), (1, 0)), ((0, -1), (-1, 0)))
HALF_TURN = ((-1, 0), (0, -1))

# In usual spans: a side this long may cross open air, and a column this near a bay's corner stands at it.
LONG_SIDE, NEAR_CORNER = 1.6, 0.3
# In usual bays. One column left out makes a hall of four, which is no courtyard.
LEAST_COURTYARD = 4.5
# Cosines of a triangle's widest angle: past 75° it is half a bay, and past 150° three columns in a line.
NEARLY_SQUARE, FLAT = 0.26, -0.87


def _points(plan: Plan) -> Array:
    return np.array([(position.x_m, position.y_m) for position in plan.positions])


def _partners(plan: Plan, mapping: Array) -> Array:
    """For each position, the one at its image, or -1. A slot's partner has the image of its axis."""
    from scipy.spatial import KDTree

    points, supports = _points(plan), len(plan.supports)
    low, high = points[:supports].min(axis=0), points[:supports].max(axis=0)
    points = points - (low + high) / 2
    near = min(MIRROR_SHARE * (high - low).max(), MIRROR_M)

    def located(at: Array, axes: tuple[str, str]) -> Array:
        """With a third coordinate that keeps unlike positions far apart."""
        sort = [0] * supports + [1 + (None, *axes).index(slot.axis) for slot in plan.slots]
        return np.column_stack([at, 10 * MIRROR_M * np.array(sort)])

    images = located(points @ np.array(mapping), ("y", "x") if mapping in DIAGONALS else ("x", "y"))
    distance, nearest = KDTree(located(points, ("x", "y"))).query(images)
    return np.where((distance <= near) & (nearest[nearest] == np.arange(len(points))), nearest, -1)


def _pairs(partners: list[Array]) -> Array:
    pairs = [(one, other) for own in partners for one, other in enumerate(own.tolist()) if other > one]
    return np.array(pairs, np.intp).reshape(-1, 2)


def facing_pairs(plan: Plan) -> Array:
    """Positions that face each other across a centre line or the centre, be the plan symmetric or not."""
    return _pairs([_partners(plan, mapping) for mapping in (*CENTRE_LINES, HALF_TURN)])


@lru_cache(maxsize=16)
def mirror_pairs(plan: Plan) -> Array:
    """The positions that a symmetric layout holds alike: none unless every support and load has its image.

    The diagonals count only where neither centre line does, as in an L with equal wings.
    """
    loads = np.array([(own.load_kn, own.seismic_load_kn or own.load_kn) for own in plan.supports])
    points = _points(plan)[: len(loads)]
    furthest = OFF_CENTRE * np.ptp(points, axis=0).max()

    def balanced(images: Array) -> bool:
        # The centre of the mirrored loads is twice as far from their own as the axis is.
        shift = np.linalg.norm((loads - images).T @ points, axis=1) / loads.sum(axis=0)
        return bool((loads <= (1 + LOAD_TOLERANCE) * images).all() and (shift <= 2 * furthest).all())

    def holding(*mappings: Array) -> list[Array]:
        found = []
        for partners in (_partners(plan, mapping) for mapping in mappings):
            facing = partners[: len(loads)]
            if (facing >= 0).all() and balanced(loads[facing]):
                found.append(partners)
        return found

    return _pairs((holding(*CENTRE_LINES) or holding(*DIAGONALS)) + holding(HALF_TURN))


def _in_spans(points: Array, triangles: Array) -> Array:
    """The points scaled so that the usual bay is a unit square."""
    sides = np.abs(points[triangles] - points[np.roll(triangles, 1, axis=1)])
    usual = np.median(np.median(np.linalg.norm(sides, axis=2), axis=1))
    along = [sides[..., axis][sides[..., 1 - axis] < 0.1 * sides[..., axis]] for axis in (0, 1)]
    on_a_grid = min(map(len, along)) >= len(triangles) / 2
    return points / ([np.median(spans) for spans in along] if on_a_grid else usual)


def _open_air(points: Array, triangles: Array, neighbours: Array) -> Array:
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
    unfloored = np.isin(spanned, spanned[unfloored])
    both = unfloored[:, None] & np.append(unfloored, True)[neighbours]
    region = regions(both & (long | (np.arange(3) == longest[:, None])))
    area = np.bincount(region[:count], np.abs(np.linalg.det(sides[:, :2])) / 2)
    return unfloored & ((region[:count] == region[count]) | (area[region[:count]] > LEAST_COURTYARD))


@lru_cache(maxsize=16)
def perimeter(plan: Plan) -> frozenset[int]:
    """The supports on the outline, those round a notch or a courtyard included."""
    from scipy.spatial import Delaunay, QhullError

    points = _points(plan)[: len(plan.supports)]
    points, of_support = np.unique(points - points.min(axis=0), axis=0, return_inverse=True)
    try:
        points = _in_spans(points, Delaunay(points).simplices)
        mesh = Delaunay(points)
    except QhullError:
        # They stand in one line.
        return frozenset(range(len(plan.supports)))
    outer = np.append(mesh.convex_hull, mesh.simplices[_open_air(points, mesh.simplices, mesh.neighbors)])
    return frozenset(np.flatnonzero(np.isin(of_support, outer)).tolist())
