"""A plan's shape, from its supports: which positions mirror each other, and which are on its outline."""

from functools import lru_cache
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from explorer.rules.arrays import Array
from explorer.study.floor import Floor, find_floor, uncorrected_perimeter
from explorer.study.model import Plan

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

Role = Literal["corner", "edge", "interior"]

# A position mirrors another if it is this near its image: a share of the plan's length, up to a distance.
MIRROR_SHARE, MIRROR_M = 0.02, 0.5
# Partners' loads may differ by less than one size of bearing, if their centre stays this near the axis,
# as a share of the plan's length: further off, no symmetric layout would meet the limit on eccentricity.
LOAD_TOLERANCE, OFF_CENTRE = 0.2, 0.01
# Each maps (x, y), measured from the middle of the supports.
CENTRE_LINES = (((-1, 0), (0, 1)), ((1, 0), (0, -1)))
DIAGONALS = (((0, 1), (1, 0)), ((0, -1), (-1, 0)))
HALF_TURN = ((-1, 0), (0, -1))
# At a corner the floor fills less than this angle. An octagon has corners, and a round plan none.
CORNER_DEGREES = 140


def _points(plan: Plan) -> Array:
    return np.array([(position.x_m, position.y_m) for position in plan.positions])


def _partners(plan: Plan, mapping: ArrayLike) -> Array:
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

    def holding(*mappings: ArrayLike) -> list[Array]:
        found = []
        for partners in (_partners(plan, mapping) for mapping in mappings):
            facing = partners[: len(loads)]
            if (facing >= 0).all() and balanced(loads[facing]):
                found.append(partners)
        return found

    return _pairs((holding(*CENTRE_LINES) or holding(*DIAGONALS)) + holding(HALF_TURN))


@lru_cache(maxsize=16)
def _floor(plan: Plan) -> Floor:
    return find_floor(_points(plan)[: len(plan.supports)])


def perimeter(plan: Plan) -> frozenset[int]:
    """The supports on the outline, those round a notch or a courtyard included."""
    return _floor(plan).outer


def perimeter_names(plan: Plan) -> list[str]:
    return [plan.supports[at].name for at in sorted(perimeter(plan))]


def perimeter_was_wrong(plan: Plan) -> bool:
    """Whether revision 2 of the rules took other supports for the perimeter."""
    return perimeter(plan) != uncorrected_perimeter(_points(plan)[: len(plan.supports)])


def support_roles(plan: Plan) -> list[Role]:
    """Each support's place. Only a convex corner of the outline is a corner: a re-entrant one is an edge."""
    floor = _floor(plan)
    return [
        "interior" if at not in floor.outer else "corner" if degrees < CORNER_DEGREES else "edge"
        for at, degrees in enumerate(floor.degrees)
    ]


def outline(plan: Plan) -> "BaseGeometry":
    """The floor as a polygon through the supports, in metres, with a hole for each courtyard.

    Blocks that stand apart make a MultiPolygon. Supports with no bay give their hull: for a row, a line.
    """
    import shapely

    points, triangles = _points(plan)[: len(plan.supports)], _floor(plan).triangles
    if not len(triangles):
        return shapely.multipoints(points).convex_hull
    return shapely.union_all(shapely.polygons(points[triangles]))
