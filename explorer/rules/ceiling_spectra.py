"""The two spectrum methods for a fixed building's ceilings (No. 1457 第11第2号).

Equation and table numbers are those of the commentary on No. 771.
"""

import numpy as np

from explorer.rules import ceilings
from explorer.rules.arrays import GRAVITY, Array, Floats, Real
from explorer.rules.site import LONG_PERIOD_GS

RIGID_PERIOD_S = 0.1
RESONANCE_BAND_S = 0.1
MIN_ACCELERATION = 0.5 * GRAVITY
MIN_MODES = 3
# [reading] The commentary rules out close periods, and does not say how close.
CLOSE_PERIOD_RATIO = 0.9


def corner_period(soil_class: int) -> float:
    """TG, where Sa·Gs starts to fall. [reading] Table 3.1 gives the value of class 2 only."""
    return 0.64 * LONG_PERIOD_GS[soil_class] / 1.5


def resonance_coefficients(
    floor: int, floors: int, zone: float, first: float, corner: float
) -> tuple[float, float, float]:
    """A row of table 3.1: in resonance with the first mode, with the second, and rigid."""
    band, rigid = ceilings.floor_band(floor, floors), ceilings.LOWEST_COEFFICIENT
    if band == ceilings.LOWER:
        return rigid, rigid, rigid
    factor = ceilings.height_factor(floors) if first <= corner else corner / first
    second = 1.1 * min(0.2 * floors, 1.0) if band == ceilings.UPPER else 0.66
    return float(ceilings.BAND_COEFFICIENTS[band] * factor * zone), second * zone, rigid


def simplified_coefficient(period: Floats, first: float, second: float, row: tuple[float, ...]) -> Array:
    """k at the ceiling's period, linear between the bands. [reading] Where they overlap, the larger."""
    period = np.asarray(period)
    in_first, in_second, rigid = row
    low, high = max(second - RESONANCE_BAND_S, RIGID_PERIOD_S), second + RESONANCE_BAND_S
    start = first - RESONANCE_BAND_S
    banded = np.max(
        [
            in_first * (period >= start),
            in_second * ((period >= low) & (period <= high)),
            rigid * (period <= RIGID_PERIOD_S),
        ],
        axis=0,
    )
    below = np.interp(period, (RIGID_PERIOD_S, low), (rigid, in_second))
    above = np.interp(period, (high, max(high, start)), (in_second, in_first))
    return np.where(banded > 0, banded, np.where(period < low, below, above))


def resonance_ratio(mode_period: Array, period: Floats, band: float = RESONANCE_BAND_S) -> Array:
    """R by (3.4), or by (3.3) with a band of 0."""
    rising = 1 + 5 * (period / np.maximum(mode_period - band, period)) ** 3
    return np.where(period > mode_period + band, 6 * ((mode_period + band) / period) ** 3, rising)


def floor_spectrum(period: Real, mode_periods: Array, modal: Array, band: float = RESONANCE_BAND_S) -> Real:
    """Saf (3.1). `modal` is βU·Sa of each mode, at the floor that the ceiling hangs from."""
    return np.linalg.norm(resonance_ratio(mode_periods, np.asarray(period)[..., None], band) * modal, axis=-1)


def least_acceleration(period: Real, mode_periods: Array, modal: Array) -> Real:
    """SafL (3.2). [reading] Below the shortest mode it is 0.5g."""
    peaks = floor_spectrum(mode_periods, mode_periods, modal, 0.0)
    between = np.interp(period, mode_periods[::-1], peaks[::-1]) * (period > mode_periods[-1])
    return np.maximum(0.75 * between, MIN_ACCELERATION)


def ceiling_acceleration(period: Real, mode_periods: Array, modal: Array) -> Real:
    """By the response spectrum method, in m/s²."""
    arguments = period, mode_periods, modal
    return np.maximum(floor_spectrum(*arguments), least_acceleration(*arguments))


def has_close_modes(mode_periods: Array) -> bool:
    """Whether the method's premise fails, among the modes that it must take."""
    leading = mode_periods[:MIN_MODES]
    return bool(np.any(leading[1:] > CLOSE_PERIOD_RATIO * leading[:-1]))


def wall_gap(period: Real, acceleration: Real, hanging: Real, drift_angle: Real) -> Real:
    """dcl in m (第11第2号ハ)."""
    return 1.5 * (period / (2 * np.pi)) ** 2 * acceleration + 1.5 * hanging * drift_angle
