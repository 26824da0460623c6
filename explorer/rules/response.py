"""The response of the isolation layer (No. 2009 第6第2項 and 第3項)."""

import numpy as np

from explorer.rules.arrays import Array

MIN_ALPHA = 1.2
MIN_GAMMA = 1.3
MIN_REDUCTION = 0.4
DISPLACEMENT_FACTOR = 1.1
RELIEVED_COUPLING = 0.5


def period(mass: Array, stiffness: Array) -> Array:
    """Ts from the secant stiffness (第6第2項第5号イ), or Tt from the tangent stiffness (第9号)."""
    return 2 * np.pi * np.sqrt(mass / stiffness)


def hysteretic_damping(loop_area: Array, force: Array, displacement: Array) -> Array:
    """hd (第6第2項第5号ロ(1)). [reading] Restorers count in the force, which is the safer choice."""
    return 0.8 / (2 * np.pi) * loop_area / (force * displacement)


def equivalent_velocity(displacement: Array, period: Array) -> Array:
    """Veq (第6第2項第5号ロ(2))."""
    return 2 * np.pi * displacement / period


def viscous_damping(period: Array, viscous_force: Array, velocity: Array, mass: Array) -> Array:
    """hv, with ΣCv the dampers' force at Veq over Veq (第6第2項第5号ロ(2))."""
    return period * viscous_force / (velocity * (4 * np.pi * mass))


def damping_reduction(damping: Array) -> Array:
    """Fh, the cut in acceleration that hd + hv gives (第6第2項第5号ロ(3))."""
    return np.maximum(MIN_REDUCTION, 1.5 / (1 + 10 * damping))


def damping_for(reduction: Array) -> Array:
    """The least damping that brings Fh down to `reduction`; infinite where none does."""
    return np.where(reduction >= MIN_REDUCTION, (1.5 / reduction - 1) / 10, np.inf)


def bedrock_acceleration(period: Array) -> Array:
    """Sa in m/s² (第6第2項第5号ロ(4)). The three branches meet at 0.16 s and 0.64 s."""
    return np.minimum(np.minimum(3.2 + 30 * period, 8.0), 5.12 / period)


def seismic_force(period: Array, mass: Array, reduction: Array, zone: Array, gs: Array) -> Array:
    """Q (第6第2項第5号ロ(4))."""
    return bedrock_acceleration(period) * reduction * (mass * zone * gs)


def response_displacement(displacement: Array, alpha: Array) -> Array:
    """δr from δ = Q/K (第6第2項第5号ハ)."""
    return DISPLACEMENT_FACTOR * alpha * displacement


def response_velocity(force: Array, displacement: Array, mass: Array) -> Array:
    """Vr with δr (第6第2項第7号), or Vr' with δ (第8号). The force is Qh + Qe."""
    return 2 * np.sqrt(force * displacement / mass)


def coupling(velocity: Array, lowest_relief: Array) -> Array:
    """ε (第6第2項第8号)."""
    return RELIEVED_COUPLING * (velocity > lowest_relief)


def combined_force(force: Array, viscous: Array, coupling: Array) -> Array:
    """R, the root that μ, Cri and Qiso share (第6第2項第8号). The force is Qh + Qe."""
    return np.sqrt(force * force + 2 * coupling * force * viscous + viscous * viscous)


def damping_fraction(hysteretic: Array, elastic: Array, viscous: Array) -> Array:
    """(Qh + Qv)/(Qh + Qv + Qe), the part of the shear that damping carries."""
    return (hysteretic + viscous) / (hysteretic + viscous + elastic)


def damper_share(combined: Array, weight: Array, fraction: Array) -> Array:
    """μ (第6第2項第8号)."""
    return combined / weight * fraction


def isolation_shear(combined: Array, gamma: Array) -> Array:
    """Qiso (第6第4項第3号)."""
    return gamma * combined


def storey_shear_coefficient(base_shear: Array, ai: Array, fraction: Array) -> Array:
    """Cri (第6第3項第1号): Ai acts on the part of the shear that damping carries."""
    return base_shear * (1 + (ai - 1) * fraction)


def eccentricity_ratio(offset: Array, torsional_stiffness: Array, stiffness: Array) -> Array:
    """Re (第6第2項第3号): the offset across the input, over the elastic radius."""
    return np.abs(offset) / np.sqrt(torsional_stiffness / stiffness)


def elastic_radius(stiffness: Array, about_x: Array, about_y: Array, polar: Array) -> Array:
    """[practice] The radius of gyration of stiffnesses about their own centre, from Σk, Σk·x, Σk·y, Σk·r².

    It is 0 where nothing is stiff.
    """
    square = (polar - (about_x * about_x + about_y * about_y) / stiffness) / stiffness
    return np.sqrt(np.where(stiffness > 0, np.maximum(square, 0), 0.0))
