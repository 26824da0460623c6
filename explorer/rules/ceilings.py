"""Suspended ceilings (No. 771), and those of an isolated building (No. 2009 第6第3項第8号)."""

import numpy as np

from explorer.rules.arrays import GRAVITY, Array, Floats, Real

SPECIFIED_HEIGHT_M = 6.0  # 第2第2号
SPECIFIED_AREA_M2 = 200.0  # 第2第2号
SPECIFIED_MASS_KG_M2 = 2.0  # 第2第3号
MAX_MASS_KG_M2 = 20.0  # 第3第1項第1号
LIGHT_MASS_KG_M2 = 6.0  # 第3第1項第6号
MAX_HANGING_M = 3.0  # 第3第1項第8号
MIN_GAP_M = 0.06  # 第3第1項第10号
LONG_SPAN_M = 15.0  # 第3第2項第1号ロ
VERTICAL_COEFFICIENT = 1.0  # 第3第2項第1号ロ
LOWEST_COEFFICIENT = 0.5  # 第3第1項第9号
ISOLATED_COEFFICIENT = 0.5  # No. 2009 第6第3項第8号
SLENDER_BRACE = 130.0  # 第3第1項第9号
UNIT_INERTIA_MM4 = 1080.0  # 第3第1項第9号
# [practice] How much of the hanging length a brace's fittings may take up: the less of these.
FITTINGS_M, FITTINGS_SHARE = 0.15, 0.1
# Height × width × thickness in mm → α (第3第1項第9号).
CHANNELS = {"38x12x1.2": 0.785, "38x12x1.6": 1.0, "40x20x1.6": 4.361}

LOWER, MIDDLE, UPPER = range(3)
BAND_COEFFICIENTS = np.array([LOWEST_COEFFICIENT, 1.3, 2.2])


def is_specified(occupied: bool, height: float, high_area: float, mass: float) -> bool:
    """Whether a suspended ceiling is a specified one (第2). The area is that of the part above 6 m."""
    large = (height > SPECIFIED_HEIGHT_M) & (high_area > SPECIFIED_AREA_M2)
    return occupied & large & (mass > SPECIFIED_MASS_KG_M2)


def weight(mass: Real, area: Real) -> Real:
    """W in kN, from kg/m² (第3第1項第9号)."""
    return mass * area * GRAVITY / 1000


def min_hangers(mass: Floats) -> Array:
    """Hangers for each m² (第3第1項第6号)."""
    return np.where(mass <= LIGHT_MASS_KG_M2, 0.5, 1.0)


def floor_band(floor: Floats, floors: int) -> Array:
    """LOWER, MIDDLE or UPPER, for a floor counted from 1 (第3第1項第9号)."""
    span = 2 * floors + 1
    return np.where(floor > 3 * span // 10, UPPER, np.where(floor > 11 * span // 100, MIDDLE, LOWER))


def height_factor(floors: Real) -> Real:
    """r (第3第1項第9号), which is r1 in the simplified spectrum."""
    return np.minimum((1 + 0.125 * (floors - 1)) / 1.5, 1.0)


def seismic_coefficient(floor: Floats, floors: int, zone: Floats = 1.0) -> Array:
    """k in a fixed building: with Z in 第3第2項第1号ロ, and without it in 第3第1項第9号."""
    band = floor_band(floor, floors)
    return BAND_COEFFICIENTS[band] * np.where(band == LOWER, 1.0, height_factor(floors) * zone)


def channel_area(channel: str) -> float:
    """[reading] In mm², with square corners, for the slenderness."""
    height, width, thickness = map(float, channel.split("x"))
    return thickness * (height + 2 * width - 2 * thickness)


def least_brace_length(run: Real, hanging: Real) -> Real:
    """[practice] The shortest Lb that reaches from the ceiling to what it hangs from."""
    return np.hypot(run, hanging - np.minimum(FITTINGS_M, FITTINGS_SHARE * hanging))


def slenderness(length: Real, inertia: Real, area: Real) -> Real:
    """λ about the weak axis, from m, mm⁴ and mm²."""
    return 1000 * length / np.sqrt(inertia / area)


def slenderness_factor(slenderness: Floats) -> Array:
    """γ (第3第1項第9号). [unchecked] The denominator below λ = 130, which the scan of the text lost."""
    x = np.minimum(slenderness / SLENDER_BRACE, 1) ** 2
    return np.where(x < 1, 18 / (65 * x) * (3 / 2 + 2 * x / 3) / (1 - 2 * x / 5), 1.0)


def pair_capacity(alpha: Real, run: Real, length: Real, factor: Real) -> Real:
    """The kN that one V of two braces carries, so that n = kW over this (第3第1項第9号)."""
    return 3 * alpha * run / (factor * length**3)


def brace_pairs(force: Real, capacity: Real) -> Real:
    """n in each direction, rounded up (第3第1項第9号)."""
    return np.ceil(force / capacity - 1e-9)


def allowable_strength(damage_strength: Real) -> Real:
    """From the force at which a part is damaged or a joint slips (第3第2項第1号ロ)."""
    return 2 / 3 * damage_strength


def vertical_force(weight: Real, span: Real) -> Real:
    """The seismic force, up or down, that joins the horizontal one (第3第2項第1号ロ)."""
    return VERTICAL_COEFFICIENT * weight * (span > LONG_SPAN_M)


def wall_gap(hanging: Real) -> Real:
    """The least gap in m (第3第2項第1号ハ; No. 2009 第6第3項第8号ニ)."""
    return MIN_GAP_M + np.maximum(hanging - MAX_HANGING_M, 0) * 1.5 / 200
