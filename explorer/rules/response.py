"""The response of the isolation layer (No. 2009 第6第2項 and 第3項)."""

import numpy as np

from explorer.rules.arrays import Array, Floats, Real

MIN_ALPHA = 1.2
MIN_GAMMA = 1.3
MIN_REDUCTION = 0.4
DISPLACEMENT_FACTOR = 1.1
RELIEVED_COUPLING = 0.5


def period(mass: Real | float, stiffness: Real) -> Real:
    """Ts from the secant stiffness (第6第2項第5号イ), or Tt from the tangent stiffness (第9号)."""
    return 2 * np.pi * np.sqrt(mass / stiffness)


def hysteretic_damping(loop_area: Real, force: Real, displacement: Real) -> Real:
    """hd (第6第2項第5号ロ(1)). [reading] Restorers count in the force, which is the safer choice."""
    return 0.8 / (2 * np.pi) * loop_area / (force * displacement)


def equivalent_velocity(displacement: Real, period: Real) -> Real:
    """Veq (第6第2項第5号ロ(2))."""
    return 2 * np.pi * displacement / period


def viscous_damping(period: Real, viscous_force: Real, velocity: Real, mass: Real | float) -> Real:
    """hv, with ΣCv the dampers' force at Veq over Veq (第6第2項第5号ロ(2))."""
    return period * viscous_force / (velocity * (4 * np.pi * mass))


def damping_reduction(damping: Real) -> Real:
    """Fh, the cut in acceleration that hd + hv gives (第6第2項第5号ロ(3))."""
    return np.maximum(MIN_REDUCTION, 1.5 / (1 + 10 * damping))


def damping_for(reduction: Floats) -> Array:
    """The least damping that brings Fh down to `reduction`; infinite where none does."""
    return np.where(reduction >= MIN_REDUCTION, (1.5 / reduction - 1) / 10, np.inf)


def bedrock_acceleration(period: Real) -> Real:
    """Sa in m/s² (第6第2項第5号ロ(4)). The three branches meet at 0.16 s and 0.64 s."""
    return np.minimum(np.minimum(3.2 + 30 * period, 8.0), 5.12 / period)


def seismic_force(
    period: Real, mass: Real | float, reduction: Real | float, zone: Real | float, gs: Real
) -> Real:
    """Q (第6第2項第5号ロ(4))."""
    return bedrock_acceleration(period) * reduction * (mass * zone * gs)


def response_displacement(displacement: Real, alpha: Real | float) -> Real:
    """δr from δ = Q/K (第6第2項第5号ハ)."""
    return DISPLACEMENT_FACTOR * alpha * displacement


def response_velocity(force: Real, displacement: Real, mass: Real | float) -> Real:
    """Vr with δr (第6第2項第7号), or Vr' with δ (第8号). The force is Qh + Qe."""
    return 2 * np.sqrt(force * displacement / mass)


def coupling(velocity: Real, lowest_relief: Real) -> Real:
    """ε (第6第2項第8号)."""
    return RELIEVED_COUPLING * (velocity > lowest_relief)


def combined_force(force: Real, viscous: Real, coupling: Real) -> Real:
    """R, the root that μ, Cri and Qiso share (第6第2項第8号). The force is Qh + Qe."""
    return np.sqrt(force * force + 2 * coupling * force * viscous + viscous * viscous)


def damping_fraction(hysteretic: Real, elastic: Real, viscous: Real) -> Real:
    """(Qh + Qv)/(Qh + Qv + Qe), the part of the shear that damping carries."""
    return (hysteretic + viscous) / (hysteretic + viscous + elastic)


def damper_share(combined: Real, weight: Real | float, fraction: Real) -> Real:
    """μ (第6第2項第8号)."""
    return combined / weight * fraction


def isolation_shear(combined: Real, gamma: Real | float) -> Real:
    """Qiso (第6第4項第3号)."""
    return gamma * combined


def storey_shear_coefficient(base_shear: Real, ai: Real | float, fraction: Real) -> Real:
    """Cri (第6第3項第1号): Ai acts on the part of the shear that damping carries."""
    return base_shear * (1 + (ai - 1) * fraction)


def eccentricity_ratio(offset: Real, torsional_stiffness: Real, stiffness: Real) -> Real:
    """Re (第6第2項第3号): the offset across the input, over the elastic radius."""
    return np.abs(offset) / np.sqrt(torsional_stiffness / stiffness)


def elastic_radius(stiffness: Array, about_x: Array, about_y: Array, polar: Array) -> Array:
    """[practice] The radius of gyration of stiffnesses about their own centre, from Σk, Σk·x, Σk·y, Σk·r².

    It is 0 where nothing is stiff.
    """
    square = (polar - (about_x * about_x + about_y * about_y) / stiffness) / stiffness
    return np.sqrt(np.where(stiffness > 0, np.maximum(square, 0), 0.0))
