"""The superstructure, and what it puts on the supports."""

import numpy as np

from explorer.rules.arrays import Array, Floats, Real

LOW_HEIGHT_M = 13.0
LOW_EAVES_M = 9.0
# [practice] A support is on its neighbour's line within this distance, and this share of the usual span.
LINE_OFFSET_M, LINE_OFFSET_SHARE = 0.6, 0.2


def is_low(height: float, eaves: float) -> bool:
    """Whether the gentler limits on Tt and drift apply (No. 2009 第6第2項第9号, 第3項第3号)."""
    return height <= LOW_HEIGHT_M and eaves <= LOW_EAVES_M


def design_period(structure: str, height: float) -> float:
    """T, for Ai (No. 1793 第2)."""
    return (0.03 if structure in ("steel", "timber") else 0.02) * height


def weight_above(weights: Array) -> Array:
    """Wi: each storey and all above it. Storeys are lowest first."""
    return np.cumsum(weights[::-1])[::-1]


def shear_distribution(weight_ratio: Array, period: Floats) -> Array:
    """Ai from Wi/W (No. 1793 第3)."""
    return 1 + (1 / np.sqrt(weight_ratio) - weight_ratio) * 2 * period / (1 + 3 * period)


def eccentricity_factor(eccentricity: Real) -> Real:
    """[unchecked] Fe of a storey in a fixed building, from its Re (No. 1792 第7)."""
    return np.interp(eccentricity, (0.15, 0.30), (1.0, 1.5))


def axial_per_moment(coordinate: Array) -> Array:
    """[practice] Each support's seismic axial force under a unit overturning moment, for a rigid base."""
    arm = coordinate - coordinate.mean()
    return np.abs(arm) / np.sum(arm * arm)


def frames(along: Array, across: Array) -> list[Array]:
    """[practice] The supports of each line along a direction. A line with no length is not a frame."""
    distances = np.hypot(along - along[:, None], across - across[:, None])
    usual_span = np.median(np.where(distances > 0, distances, np.inf).min(axis=1))
    offset = min(LINE_OFFSET_M, LINE_OFFSET_SHARE * usual_span) + 1e-9
    order = np.argsort(across, kind="stable")
    lines = np.split(order, np.flatnonzero(np.diff(across[order]) > offset) + 1)
    return [line for line in lines if np.ptp(along[line]) > offset]


def frame_axial_per_moment(along: Array, across: Array) -> Array:
    """[practice] As `axial_per_moment`, each frame taking a share of the moment by its number of supports."""
    lines, axial = frames(along, across), np.zeros(len(along))
    for line in lines:
        axial[line] = len(line) / sum(map(len, lines)) * axial_per_moment(along[line])
    return axial


def usual_isolation_depth(structure: str) -> float:
    """[practice] h0, from the foot of the first storey down to the bearings' mid-height."""
    return 0.3 if structure == "timber" else 1.0


def resisted_moment(coordinate: Array, axial: Array) -> float:
    """[practice] The largest overturning moment that these axial forces can resist, whatever their signs."""
    return float(np.sum(np.abs(axial * (coordinate - coordinate.mean()))))


def diagonal_axial(axial_x: Real, axial_y: Real) -> Real:
    """[practice] The seismic axial force under an input at 45°."""
    return (axial_x + axial_y) / np.sqrt(2)


def basement_coefficient(depth: Real, zone: Real) -> Real:
    """Twice the Order's seismic coefficient below ground (No. 2009 第6第4項第3号)."""
    return 2 * 0.1 * (1 - np.minimum(depth, 20) / 40) * zone
