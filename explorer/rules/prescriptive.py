"""The thresholds of the prescriptive route (No. 2009 第2 to 第4), each in one place in case the law moves."""

from typing import NamedTuple

MIN_DESIGN_LIMIT_M = 0.35  # 第4第1号ニ
MIN_DAMPING = 0.20  # 第4第1号ト
MAX_ASPECT = 4.0  # 第4第2号ハ
MIN_SLAB_M = 0.18  # 第4第2号ト
MIN_GROUND_BEARING_KN_M2 = 50.0  # 第2第2項
# [unchecked] The Act frees no taller building from structural calculation (Art. 20).
MAX_STOREYS = 2


class Bands(NamedTuple):
    """The least and the greatest force in kN for each m² of footprint, at yield and at δs."""

    at_yield: tuple[float, float]
    at_limit: tuple[float, float]


def force_bands(light: bool, storeys: int) -> Bands:
    """The table of 第4第1号ヘ. A light building is of timber, steel or the like."""
    if light and storeys == 1:
        return Bands((0.22, 0.36), (0.72, 1.09))
    if light and storeys == 2:
        return Bands((0.29, 0.49), (0.98, 1.47))
    return Bands((0.34, 0.58), (1.17, 1.75))


def plan_aspect(size_x: float, size_y: float) -> float:
    """The longer side over the shorter (第4第2号ハ)."""
    return max(size_x, size_y) / min(size_x, size_y)


def min_clearance(people: bool) -> float:
    """第4第2号ヘ."""
    return 0.5 if people else 0.4
