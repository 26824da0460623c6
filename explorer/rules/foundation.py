"""[practice] What a bearing puts on the beams above and below it."""

from explorer.rules.arrays import Real


def p_delta_share_above(plate_side: str | None) -> float:
    """Rubber, which has no plate, puts half of P·δr on each side. Other bearings put all on the plate's."""
    return {None: 0.5, "above": 1.0, "below": 0.0}[plate_side]


def beam_moment(shear: Real, depth: float, p_delta: Real) -> Real:
    """At a beam's centre, `depth` from the bearing's mid-height. `p_delta` is this side's part of P·δr."""
    return shear * depth + p_delta
