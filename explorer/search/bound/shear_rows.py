"""The rows at δ: the damper share, and the limits on Cri that shear, drift and Mot come to."""

import numpy as np

from explorer.rules import limits
from explorer.rules import response as rules
from explorer.rules.arrays import Array
from explorer.search import tuning
from explorer.search.bound.case import Case
from explorer.search.bound.enclosures import LoopSpans, Span, Spans
from explorer.search.bound.rows import EASE, TINY, Ranges, Rows


def combination(case: Case, ranges: Ranges) -> tuple[Span, Span]:
    """The ranges of ε, and of R/(Qh + Qe + Qv)."""
    if not case.oil or ranges.viscous.high == 0:
        return Span(0.0, 0.0), Span(1.0, 1.0)
    slowest, fastest = velocities(case, ranges)
    reliefs = case.devices.oil[2]
    coupling = Span(
        rules.coupling(slowest / EASE, reliefs.max()), rules.coupling(fastest * EASE, reliefs.min())
    )
    least = ranges.viscous.low / max(ranges.shear.high, TINY)
    most = min(ranges.viscous.high / max(ranges.shear.low, TINY), 1 / TINY)

    def share(ratio: float, epsilon: float) -> float:
        return float(rules.combined_force(1.0, ratio, epsilon) / (1 + ratio))

    lowest = share(min(max(1.0, least), most), coupling.low)
    return coupling, Span(lowest, max(share(least, coupling.high), share(most, coupling.high)))


def velocities(case: Case, ranges: Ranges) -> Span:
    """Of Vr'."""
    pairs = zip(ranges.shear, ranges.delta_r, strict=True)
    return Span(*(rules.response_velocity(shear, at / case.magnification, case.mass) for shear, at in pairs))


def tangent_plane(case: Case, ranges: Ranges, coupling: float) -> tuple[float, float]:
    """The weights of Qh + Qe and of Qv. R is convex in them, so it is never below a tangent plane."""
    viscous = min(sum(ranges.viscous) / 2, 1.2 * ranges.viscous.low + 0.1 * ranges.shear.high)
    ratio = min(2 * viscous / max(sum(ranges.shear), TINY), 1.0)
    length = rules.combined_force(1.0, ratio, coupling)
    return (1 + coupling * ratio) / length, (ratio + coupling) / length


def shear_rows(case: Case, rows: Rows, ranges: Ranges, loops: LoopSpans, inner: bool) -> Array:
    nothing = np.zeros(len(loops.force.low))
    viscous = Spans(nothing, nothing)
    if case.oil:
        viscous = Spans(*(case.devices.viscous(at, case.directions[0]) for at in velocities(case, ranges)))
        if not inner:
            for own, span in ((loops.force, ranges.shear), (viscous, ranges.viscous)):
                rows.at_most(own.low, span.high, max(span.high, 0.01 * case.weight))
                rows.at_least(own.high, span.low)
        elif ranges.viscous.high > 0:
            # The rows are tangent at one Qv. It may move only if a whole damper more or less keeps it near.
            forces = case.problem.total(viscous.low)
            is_fine = forces[forces > 0].min(initial=np.inf) < tuning.VISCOUS_SPREAD[1] * ranges.viscous.low
            spread = 1 + (tuning.VISCOUS_SPREAD[1] if is_fine else tuning.VISCOUS_SPREAD[0])
            rows.at_most(viscous.low, ranges.viscous.high * spread)
            rows.at_least(viscous.low, ranges.viscous.low / spread)
    coupling, share = combination(case, ranges)
    rows.at_least(
        share.high * (loops.hysteretic.high + viscous.high),
        limits.MIN_DAMPER_SHARE * case.weight / case.target("damper_share"),
    )
    of_force, of_viscous = tangent_plane(case, ranges, coupling.low)
    combined = of_force * loops.force.low + of_viscous * viscous.low
    carried = share.low * (loops.hysteretic.low + viscous.low)
    moment = (case.structure.moment_ai, case.most_shear_moment(ranges) / case.moment_weight)
    for ai, most in (*case.shear_limits, moment):
        rows.at_most(combined + (ai - 1) * carried, most * case.weight / case.gamma)
        if case.oil and not inner and ranges.viscous.high > 0:
            # However large Qv is, it adds at least ε·Qv both to R and to the part of R that damping carries.
            plain = loops.force.low + (ai - 1) * loops.hysteretic.low
            rows.at_most(plain + ai * coupling.low * viscous.low, most * case.weight / case.gamma)
    return (combined + (moment[0] - 1) * carried) * (case.gamma / case.weight * case.moment_weight)
