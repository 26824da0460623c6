"""The thresholds of the calculation route (No. 2009), each in one place in case the law moves."""

import numpy as np

from explorer.rules.arrays import Real

MIN_DAMPER_SHARE = 0.03  # 第6第2項第8号
MAX_ECCENTRICITY = 0.03  # 第6第2項第3号
MAX_AREA_PER_BEARING_M2 = 15.0  # 第4第1号ホ
MAX_HEIGHT_M = 60.0  # 第2
WIND_FACTOR = 1.6  # 第6第2項第6号イ
CLEARANCE_GAP_M = {"none": 0.1, "people": 0.2, "passage": 0.8}  # 第6第3項第5号
HEAVY_LOAD_FACTOR = 1.3  # 第6第2項第10号イ
LIGHT_LOAD_FACTOR = 0.7  # 第6第2項第10号ロ
SHORT_TERM_FACTOR = 2 / 3  # 第6第6項
# A criterion passes up to this utilisation, which allows for rounding.
PASS_LIMIT = 1 + 1e-9


def min_tangent_period(low: bool) -> float:
    """The least Tt (第6第2項第9号)."""
    return 2.0 if low else 2.5


def max_drift(low: bool) -> float:
    """The largest storey drift angle (第6第3項第3号)."""
    return 1 / 200 if low else 1 / 300


def long_term_allowable(fc: Real, max_pressure: Real) -> Real:
    """Fc/3 (第6第6項), or the maker's own limit where that is lower."""
    return np.minimum(fc / 3, max_pressure)


def hold_down(seismic_load: Real, snow: Real) -> Real:
    """The weight that resists uplift (第6第2項第10号ロ)."""
    return LIGHT_LOAD_FACTOR * (seismic_load - snow)


def in_scope(height: float, soil_class: int, liquefiable: bool) -> bool:
    """Whether the notification covers this building and site at all (第2, 第3第2号)."""
    return height <= MAX_HEIGHT_M and soil_class != 3 and not liquefiable
