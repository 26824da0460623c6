"""Seismic diagnosis of timber buildings (No. 184 別添 第1第1号), with the annex's tables."""

from collections.abc import Iterable

import numpy as np

from explorer.rules.arrays import Real
from explorer.rules.diagnosis import band

MAX_STOREYS = 3
KN_M_PER_MULTIPLIER = 1.96
MAX_WALL_STRENGTH_KN_M = 9.8
# 別表第2, rows 1 to 14, in kN/m.
WALL_STRENGTH = (3.9, 1.6, 1.9, 2.6, 2.9, 1.6, 1.7, 1.7, 1.2, 1.2, 1.3, 2.5, 1.4, 1.0)

STRENGTH_EDGES = (2.5, 4.0, 6.0)
FOUNDATIONS = ("reinforced", "cracked", "other")
JOINTS = ("compliant", "hardware", "through_column", "other")
# By wall strength, foundation and joint. 別表第3-1 is for a top storey, and 別表第3-2 for one below.
TOP_REDUCTION = np.array(
    [
        [[1.0, 1.0, 0.7, 0.7], [0.85, 0.85, 0.7, 0.7], [0.7] * 4],
        [[1.0, 0.8, 0.6, 0.35], [0.7, 0.6, 0.5, 0.35], [0.35] * 4],
        [[1.0, 0.65, 0.45, 0.25], [0.6, 0.45, 0.35, 0.25], [0.25] * 4],
        [[1.0, 0.5, 0.35, 0.2], [0.6, 0.35, 0.3, 0.2], [0.2] * 4],
    ]
)
LOWER_REDUCTION = np.array(
    [
        [[1.0] * 4] * 3,
        [[1.0, 1.0, 0.8, 0.8], [0.9, 0.9, 0.8, 0.8], [0.8] * 4],
        [[1.0, 0.9, 0.7, 0.7], [0.85, 0.8, 0.7, 0.7], [0.7] * 4],
        [[1.0, 0.8, 0.6, 0.6], [0.8, 0.7, 0.6, 0.6], [0.6] * 4],
    ]
)

FILL_EDGES = (0.33, 0.66, 1.0)
FLOORS = ("plywood", "braced", "other")
# 別表第4, by the band of the emptier side, that of the fuller side, and the floor above.
BALANCE = np.ones((4, 4, 3))
BALANCE[0, 1] = 0.7, 0.5, 0.3
BALANCE[0, 2:] = 0.6, 0.45, 0.3
BALANCE[1, 2] = 0.8, 0.8, 0.75
BALANCE[1, 3] = 0.75

# 別表第5: Cr in kN/m², by the number of storeys, lowest storey first.
UNIT_STRENGTH = {
    "heavy_walls": ((0.64,), (1.41, 0.78), (2.07, 1.59, 0.91)),
    "light_roof": ((0.28,), (0.83, 0.37), (1.34, 0.98, 0.43)),
    "other": ((0.40,), (1.06, 0.53), (1.66, 1.25, 0.62)),
}
SNOW_KN_M3 = 0.26
NARROW_M, NARROW_FACTOR = 4.0, 1.13
SOFT_GROUND_FACTOR = 1.5
PODIUM_FACTOR = 1.2
OTHER_STRENGTH_SHARE = 0.25


def wall_strength(multiplier: float, types: Iterable[int]) -> float:
    """壁強さ倍率 in kN/m, from the multiplier of Order Art. 46 and rows of 別表第2 (its row 15 adds them)."""
    total = KN_M_PER_MULTIPLIER * multiplier + sum(WALL_STRENGTH[row - 1] for row in types)
    return min(total, MAX_WALL_STRENGTH_KN_M)


def joint_reduction(strength: Real, foundation: str, joint: str, level: int, storeys: int) -> Real:
    """別表第3-1 and 3-2. `level` is 0 for the ground storey, which alone feels the foundation.

    [reading] A one-storey building takes its own foundation's row, though its storey is also the top one.
    """
    table = TOP_REDUCTION if level == storeys - 1 else LOWER_REDUCTION
    row = FOUNDATIONS.index(foundation) if level == 0 else 0
    return table[band(strength, STRENGTH_EDGES), row, JOINTS.index(joint)]


def balance_reduction(one_side: Real, other_side: Real, floor: str) -> Real:
    """E, from the wall sufficiency of the two sides (別表第4)."""
    first, second = band(one_side, FILL_EDGES), band(other_side, FILL_EDGES)
    return BALANCE[np.minimum(first, second), np.maximum(first, second), FLOORS.index(floor)]


def narrowness_factor(short_side: float, level: int, storeys: int) -> float:
    """Cd (第1号ハ)."""
    return NARROW_FACTOR if short_side < NARROW_M and level < storeys - 1 else 1.0


def required_strength(unit: Real, snow: Real, area: Real, zone: Real, narrow: Real, ground: Real) -> Real:
    """Qr from Cr, Ws, Af, Z, Cd and Cg (第1号ハ)."""
    return (unit + snow) * area * zone * narrow * ground


def held_strength(walls: Real, required: Real, balance: Real) -> Real:
    """Pd, with Pe a quarter of Qr (第1号ロ)."""
    return (walls + OTHER_STRENGTH_SHARE * required) * balance


def timber_index(held: Real, required: Real) -> Real:
    """Iw (第1号イ)."""
    return held / required
