"""Seismic diagnosis of steel and concrete buildings, and the risk classes (No. 184 別添 第1)."""

import numpy as np

from explorer.rules.arrays import Array, Floats, Real

RISKS = ("high", "some", "low")
# [unchecked] Tc by soil class (No. 1793 第2).
CORNER_PERIOD_S = {1: 0.4, 2: 0.6, 3: 0.8}
# F by the row of 別表第7 (steel) or 別表第8 (the others), from row 1.
DUCTILITY = {
    "steel": (4.0, 3.0, 2.5, 2.0, 1.5, 1.0),
    "src": (3.5, 3.5, 2.4, 2.0, 1.3, 1.3, 1.0, 3.5, 2.5, 1.3),
    "rc": (3.2, 3.0, 2.2, 1.5, 1.3, 1.0, 0.8, 3.0, 2.0, 1.0),
}
# The row of those tables whose members lose their strength suddenly.
SUDDEN_LOSS_ROW = {"steel": 5, "src": 7, "rc": 7}
# The rows of 別表第8 whose beams, columns or walls readily fail in shear, though not suddenly by its words.
SHEAR_FAILURE_ROWS = (4, 6, 10)
# St (第2号ニ).
STRENGTH_COEFFICIENT = {"steel": 0.25, "src": 0.25, "rc": 0.3}
# The least index of the classes "some" and "low" (別表第1, 別表第6).
IW_EDGES = (0.7, 1.0)
IS_EDGES = (0.3, 0.6)
Q_EDGES = (0.5, 1.0)


def band(value: Floats, edges: tuple[float, ...]) -> Array:
    """How many edges the value has reached. Rounding in its last bits does not move it across one."""
    return np.searchsorted(edges, np.round(value, 12), side="right")


def timber_risk(iw: Floats) -> Array:
    """An index into RISKS (別表第1)."""
    return band(iw, IW_EDGES)


def risk(seismic_index: Floats, strength_index: Floats) -> Array:
    """An index into RISKS, from Is and q (別表第6)."""
    return np.minimum(band(seismic_index, IS_EDGES), band(strength_index, Q_EDGES))


def vibration_factor(period: Floats, soil_class: int) -> Array:
    """[unchecked] Rt (No. 1793 第2)."""
    ratio = period / CORNER_PERIOD_S[soil_class]
    return np.where(ratio < 2, 1 - 0.2 * np.maximum(ratio - 1, 0) ** 2, 1.6 / ratio)


def stiffness_ratios(drift_angles: Array) -> Array:
    """[unchecked] Rs: each storey's reciprocal of its drift angle, over their mean (Order Art. 82-6)."""
    return (1 / drift_angles) / np.mean(1 / drift_angles)


def stiffness_factor(stiffness_ratio: Real) -> Real:
    """[unchecked] Fs (No. 1792 第7)."""
    return np.maximum(1.0, 2 - stiffness_ratio / 0.6)


def basic_index(strength: Real, ductility: Real, weight: Real, ai: Real) -> Real:
    """Eo from Qu and F (第2号ロ(1))."""
    return strength * ductility / (weight * ai)


def grouped_index(strengths: Array, ductilities: Array, weight: float, ai: float) -> float:
    """[unchecked] Eo from up to three groups, which run along the last axis (第2号ロ(2))."""
    return np.linalg.norm(strengths * ductilities, axis=-1) / (weight * ai)


def loses_strength_suddenly(structure: str, ductility: float) -> bool:
    """[reading] By F: 別表第7 rows 5 and 6 (joints that fracture), or 別表第8 row 7 (第2号ロ)."""
    return ductility <= DUCTILITY[structure][SUDDEN_LOSS_ROW[structure] - 1]


def increase_factor(storeys: int) -> float:
    """α (第2号ロ(3))."""
    return 2 * (2 * storeys + 1) / (3 * (storeys + 1))


def seismic_index(basic: Real, shape: Real, zone: Real, vibration: Real) -> Real:
    """Is (第2号イ)."""
    return basic / (shape * zone * vibration)


def strength_index(
    strength: Real, shape: Real, weight: Real, zone: Real, vibration: Real, ai: Real, st: Real
) -> Real:
    """q (第2号ニ)."""
    return strength / (shape * weight * zone * vibration * ai * st)
