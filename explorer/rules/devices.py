"""What one device does at a displacement or a velocity."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Generic, NamedTuple

import numpy as np

from explorer.rules.arrays import KN_M2_PER_MPA, Array, Real

# β, the share of δu that a design may use (No. 2009 第6第2項第4号).
BETA_RUBBER = 0.8
BETA_SLIDING = 0.9
BETA_OTHER = 1.0
FC_OVER_COMPRESSIVE_LIMIT = 0.9
# Where a curve's qd_ratio cannot hold its loop, the fit yields by this share of the amplitude.
FALLBACK_YIELD = 0.05
# Of the fixed-point iteration in `k2_and_qd_factors`, which settles in far fewer for any real bearing.
CONVERSION_STEPS = 60


class Loop(NamedTuple, Generic[Real]):
    """A cycle out to one displacement. Every field adds up over devices."""

    force: Real
    area: Real
    hysteretic: Real
    tangent: Real


def design_limit(beta: Real, ultimate: Real) -> Real:
    """mδd, a device's design limit deformation (No. 2009 第6第2項第4号)."""
    return beta * ultimate


def yield_displacement(k1: Real, k2: Real, qd: Real) -> Real:
    """dy, where the two branches of a bilinear device meet. A rigid device has an infinite k1."""
    return qd / (k1 - k2)


def yielded_loop(
    displacement: Real, qd: Real, k2: Real, qd_dy: Real | float, hysteretic_k2: Real | float
) -> Loop[Real]:
    """A bilinear device past its yield. Linear in its last four arguments, so it holds for their sums."""
    return Loop(
        force=qd + k2 * displacement,
        area=4 * (qd * displacement - qd_dy),
        hysteretic=qd + hysteretic_k2 * displacement,
        tangent=k2,
    )


def elastic_correction(displacement: Real, qd: Real, dy: Real) -> Loop[Real]:
    """What to add to `yielded_loop` below the yield, where F = k1·d and the loop has no area."""
    shortfall = np.maximum(dy - displacement, 0)
    extra_stiffness = qd * (shortfall > 0) / (dy + (dy == 0))
    force = -extra_stiffness * shortfall
    return Loop(force=force, area=4 * qd * shortfall, hysteretic=force, tangent=extra_stiffness)


def bilinear_loop(displacement: Real, k1: Real, k2: Real, qd: Real) -> Loop[Real]:
    """One bilinear device, on either side of its yield."""
    dy = yield_displacement(k1, k2, qd)
    parts = yielded_loop(displacement, qd, k2, qd * dy, 0.0), elastic_correction(displacement, qd, dy)
    return Loop(*(yielded + correction for yielded, correction in zip(*parts, strict=True)))


def intercept(yield_force: Real, k1: Real, k2: Real) -> Real:
    """Qd (切片荷重), from the force at yield (降伏荷重)."""
    return yield_force * (1 - k2 / k1)


def ring_area(outer: float, inner: float = 0.0) -> float:
    """The area of a round bearing, net of its plug or hole."""
    return np.pi / 4 * (outer**2 - inner**2)


def pressure(load: Real, area: Real | float) -> Real:
    """In MPa, from kN and m²."""
    return load / (area * KN_M2_PER_MPA)


def curve_of(displacement: Real, loop: Loop[Real]) -> tuple[Real, Real, Real]:
    """Keq, heq and u of a loop: the inverse of `curve_loop`."""
    damping = loop.area / (2 * np.pi * loop.force * displacement)
    return loop.force / displacement, damping, loop.hysteretic / loop.force


def curve_loop(displacement: Real, stiffness: Real, damping: Real, qd_ratio: Real) -> Loop[Real]:
    """A device given by its secant stiffness, damping and Qd ratio at this displacement."""
    force = stiffness * displacement
    return Loop(
        force=force,
        area=2 * np.pi * force * displacement * damping,
        hysteretic=qd_ratio * force,
        tangent=(1 - qd_ratio) * stiffness,
    )


def curve_scale(stiffness_scale: Real, loop_scale: Real, loop_share: Real | float) -> Real:
    """The scale on a curve's force, of which `loop_share` varies with the loop and the rest as a spring.

    Linear in the two scales, so it holds for their sums.
    """
    return stiffness_scale + (loop_scale - stiffness_scale) * loop_share


def k2_and_qd_factors(
    stiffness: Real, strength: Real, qd_ratio: float, yield_share: float, by_keq: bool, by_heq: bool
) -> tuple[Real, Real]:
    """The factors on k2 and Qd that give a maker's two: on Keq or else k2, and on Heq or else Qd [practice].

    Keq varies as `curve_scale`. The loop, Qd·(d − dy), varies as Keq times Heq. `yield_share` is dy/d.
    """
    on_k2, on_qd = stiffness, strength
    for _ in range(CONVERSION_STEPS):
        if by_heq:
            on_keq = stiffness if by_keq else curve_scale(on_k2, on_qd, qd_ratio)
            on_qd = on_keq * strength * (1 - yield_share) / (1 - yield_share * on_qd / on_k2)
        if by_keq:
            on_k2 = (stiffness - qd_ratio * on_qd) / (1 - qd_ratio)
    return on_k2, on_qd


def bilinear_fit(amplitude: Array, stiffness: Array, damping: Array, qd_ratio: Array) -> tuple[Array, ...]:
    """k2, qd and dy of the bilinear loop with a curve's force and area at this amplitude [practice].

    It has the curve's intercept too, unless that is too small for the area.
    """
    loop = curve_loop(amplitude, stiffness, damping, qd_ratio)
    rigid_qd = loop.area / (4 * amplitude)
    # No step: a rigid device's rounded rows fall just short of its area, and it must stay nearly rigid.
    raised = np.minimum(2 * rigid_qd - loop.hysteretic, rigid_qd / (1 - FALLBACK_YIELD))
    qd = np.maximum(loop.hysteretic, raised)
    qd = np.where(loop.area > 0, np.minimum(qd, loop.force), 0.0)
    dy = np.where(qd > 0, amplitude * np.maximum(1 - rigid_qd / np.where(qd > 0, qd, 1), 0), 0.0)
    return (loop.force - qd) / amplitude, qd, dy


def viscous_force(velocity: Real, c1: float, c2: float, relief: float) -> Real:
    """An oil damper's force. One with no relief valve has an infinite `relief`."""
    return c1 * np.minimum(velocity, relief) + c2 * np.maximum(velocity - relief, 0)


def reference_strength(compressive_limit: float) -> float:
    """The largest Fc (鉛直基準強度) that a bearing's 圧縮限界強度 allows (No. 2009 第6第8項)."""
    # Rounded, so that 0.9 × 47 is the 42.3 that an engineer would enter.
    return round(FC_OVER_COMPRESSIVE_LIMIT * compressive_limit, 10)


def limit_deformation(entered: float, strengths: Sequence[tuple[float, float]]) -> float:
    """δu, the limit deformation under a load of Fc(0)/3 (No. 2009 第6第9項). `strengths` are (d, Fc).

    [reading] It is the entered value, unless the compressive limit, Fc(d)/0.9, falls to that load sooner.
    """
    least = reference_strength(strengths[0][1] / 3)
    for (start, higher), (end, lower) in pairwise(strengths):
        if lower <= least < higher:
            return min(entered, round(start + (end - start) * (higher - least) / (higher - lower), 12))
    return entered


def least_reference_strength(long_term_allowable: Real) -> Real:
    """The least Fc that has this long-term allowable, which is a third of it (No. 2009 第6第6項)."""
    return 3 * long_term_allowable


def strength_slope(initial: Real, final: Real, length: Real) -> Real:
    """How fast a bearing loses compressive strength along one straight piece of its diagram."""
    return (initial - final) / length


def compressive_strength(displacement: Real, initial: Real, final: Real, slope: Real) -> Real:
    """Fc on one piece, whose line has `initial` at no displacement: it falls to `final`, and stays there."""
    return np.maximum(initial - slope * displacement, final)
