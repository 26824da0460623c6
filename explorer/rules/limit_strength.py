"""The limit strength calculation of a fixed building. Clauses are those of the draft of No. 1457.

Arrays run over storeys, lowest first, and leave the base slab out.
"""

import numpy as np

from explorer.rules.arrays import Array, Floats, Real
from explorer.rules.building import shear_distribution, weight_above
from explorer.rules.response import bedrock_acceleration

MAX_DAMAGE_DRIFT = 1 / 200  # [unchecked] Order Art. 82-5
MOST_STOREYS_BY_AI = 5  # [unchecked] 第2
MIN_EFFECTIVE_MASS_RATIO = 0.75  # 第2
ELASTIC_DAMPING = 0.05  # 第6第2号
DAMPING_FACTORS = (0.2, 0.25)  # [unchecked] γ1


def max_safety_drift(structure: str) -> float:
    """[unchecked] The largest drift angle that may be taken as a safety limit (第3)."""
    return 1 / 30 if structure == "timber" else 1 / 75


def rare_acceleration(period: Real) -> Real:
    """[unchecked] The spectrum of the damage limit, in m/s² (Order Art. 82-5)."""
    return bedrock_acceleration(period) / 5


def safety_base_shears(strength: Array, fe: Floats, shear_share: Array) -> Array:
    """qsi times the building's weight, whose least is Qs (第4第1号イ)."""
    return strength / (fe * shear_share)


def representative_displacement(mass: Array, displacement: Array) -> float:
    """Δd or Δs (第1第1号ロ, 第4第1号ロ)."""
    return (mass @ displacement**2) / (mass @ displacement)


def effective_mass(mass: Array, displacement: Array) -> float:
    """Mud or Mus (第1第1号ハ, 第4第1号ハ)."""
    return (mass @ displacement) ** 2 / (mass @ displacement**2)


def representative_height(heights: Array, displacement: Array, representative: float) -> float:
    """The height at which the building has moved by Δ (第1第2号)."""
    return np.interp(representative, np.append(0, displacement), np.append(0, np.cumsum(heights)))


def distribution_by_ai(mass: Array, design_period: float) -> Array:
    """[unchecked] bdi up to five storeys (第2): the floor forces whose shears follow Ai."""
    above = weight_above(mass)
    shear = shear_distribution(above / above[0], design_period) * above
    return (shear - np.append(shear[1:], 0)) / mass


def distribution_by_mode(mass: Array, displacement: Array) -> Array:
    """[unchecked] bdi above five storeys (第2): times Mud/Σm, it is the participation function."""
    return displacement * mass.sum() / (mass @ displacement)


def storey_count_factor(storeys: int, period: Real) -> Real:
    """[unchecked] p (第2)."""
    full = min(1.0, (15 + storeys) / 20)
    return 1 - (1 - full) * np.minimum(period / 0.16, 1)


def mass_ratio_factor(mass_ratio: Real) -> Real:
    """q (第2), from Mud/Σm."""
    return np.maximum(1, MIN_EFFECTIVE_MASS_RATIO / mass_ratio)


def acceleration_distribution(p: Floats, q: Floats, mass_ratio: Floats, distribution: Array) -> Array:
    """[unchecked] Bdi or Bsi (第2, 第5)."""
    return p * q * mass_ratio * distribution


def period_adjustment(period: Real, sway_period: Real, rocking_period: Real) -> Real:
    """r (第1第2号, 第4第2号)."""
    return np.sqrt(1 + (sway_period / period) ** 2 + (rocking_period / period) ** 2)


def ductility(displacement: Real, shear: Real, damage_displacement: Real, damage_shear: Real) -> Real:
    """Df (第6第2号)."""
    return np.maximum(1, displacement * damage_shear / (damage_displacement * shear))


def frame_damping(ductility: Real, factor: float) -> Real:
    """h of the building by itself (第6第2号). The factor is γ1."""
    return factor * (1 - 1 / np.sqrt(ductility)) + ELASTIC_DAMPING


def damping_with_ground(frame: float, period: float, ground_periods: Array, ground_damping: Array) -> float:
    """h with sway and rocking (第6第3号). The ground's arrays are for those two."""
    ground = float(ground_damping @ (ground_periods / period) ** 2)
    return (ground + frame) / period_adjustment(period, *ground_periods) ** 2


def floor_accelerations(spectrum: Floats, distribution: Array, zone: float, gs: Floats, fh: Floats) -> Array:
    """[unchecked] Pdi/mi or Psi/mi (Order Art. 82-5), which roofing takes too (第8第2号イ)."""
    return spectrum * distribution * fh * zone * gs


def cladding_accelerations(floors: Array, ground: Floats) -> Array:
    """[reading] For each storey, the larger of the floors above and below it (第8第2号ロ)."""
    return np.maximum(floors, np.append(ground, floors[:-1]))
