"""What a range of δs and δr asks of the layer's force and damping."""

import math

import numpy as np

from explorer.rules import response as rules
from explorer.rules.arrays import Array
from explorer.search.bound.case import Case
from explorer.search.bound.enclosures import MILLIMETRE, Slopes, Span, Spans, response_slopes
from explorer.search.bound.rows import EASE, TINY, Ranges, Rows, clip, empty, weighted

FORCE_STEPS = np.linspace(0, 1, 161)
# The row at the highest δs is left out where it would have to allow for more than this.
MOST_BEYOND = 1.15


def _slopes(case: Case, force: float, delta_s: Span, low: float) -> tuple[Slopes, Span]:
    """Those of the devices and of δr from `low` to the highest δs, with ΣF(δs) at most `force`."""
    own, spread = case.devices.slopes(low, delta_s.high, case.latest_yield), delta_s.high / low
    stiffest = force / delta_s.low * max((delta_s.low / low) ** own.falls, 1.0) * spread**own.rises
    shortest = rules.period(case.mass, stiffest * (1 + MILLIMETRE / low) ** own.falls) / EASE
    return own, response_slopes(own, case.spectrum.displacement_slopes(shortest))


def _least_response(case: Case, force: float, delta_s: Span) -> float:
    """The least δr of a layout whose converged δs is in this range.

    One millimetre below its δs, δr exceeded that displacement, and δr cannot fall fast over one millimetre.
    """
    if (below := delta_s.low - MILLIMETRE) < MILLIMETRE:
        return 0.0
    return float(below * (below / delta_s.low) ** _slopes(case, force, delta_s, below)[1].low)


def displacements(case: Case, ranges: Ranges) -> tuple[Span, Span]:
    delta_s, delta_r = ranges.delta_s, clip(ranges.delta_r, high=ranges.delta_s.high * EASE)
    delta_s, force = clip(delta_s, low=delta_r.low / EASE), max(ranges.force.high, TINY)
    if case.converges and not empty(delta_s, delta_r):
        for step in (2, 3, 5, 9, 17):
            beyond = (math.floor(delta_r.high / MILLIMETRE) + step) * MILLIMETRE
            if beyond >= delta_s.high:
                break
            if _least_response(case, force, Span(beyond / EASE, delta_s.high)) > delta_r.high * EASE:
                # Below δmax, δs is a whole millimetre, and δmax is that of some device or the study's cap.
                between = case.design_limits[case.design_limits < beyond].max(initial=0.0)
                delta_s = clip(delta_s, high=max((beyond - MILLIMETRE) * EASE, between))
                break
        if not empty(delta_s):
            delta_r = clip(delta_r, low=_least_response(case, force, delta_s) / EASE)
    return delta_s, delta_r


def _reductions(case: Case, grid: Array, delta_s: Span, delta_r: Span, beyond: float) -> Spans:
    """In each cell of ΣF, the range that Fh must be in for δr to be in its range, and within `beyond`·δs."""
    short, long = (
        rules.period(case.mass, grid[1:] / delta_s.low),
        rules.period(case.mass, grid[:-1] / delta_s.high),
    )
    gs = case.spectrum.amplification(short, long)
    # δr·K at Fh = 1 and Gs = 1, at each end of the periods.
    zone, gs_factor = case.study.site.zone_factor, np.array(case.gs_factor)
    at_short = rules.seismic_force(short, case.mass, case.magnification, zone, gs_factor)
    at_long = rules.seismic_force(long, case.mass, case.magnification, zone, gs_factor)
    within_limit = beyond * grid[1:] / (np.minimum(at_short, at_long) * gs.low)
    within_range = delta_r.high * (grid[1:] / delta_s.low) / (at_short * gs.low)
    reaching = delta_r.low * (grid[:-1] / delta_s.high) / (at_long * gs.high)
    return Spans(reaching / EASE, np.minimum(within_limit, within_range) * EASE)


def force_cells(
    case: Case, force: Span, delta_s: Span, delta_r: Span, beyond: float = 1.0
) -> tuple[Array, Spans] | None:
    """A grid over the ΣF that can give such a δr at all, and the Fh of its cells."""
    for _ in range(3):
        start = max(force.low, force.high * 1e-4)
        grid = start * (force.high / start) ** FORCE_STEPS
        grid[0], grid[-1] = max(force.low, TINY), force.high
        reduction = _reductions(case, grid, delta_s, delta_r, beyond)
        possible = (reduction.high >= rules.MIN_REDUCTION) & (reduction.low <= rules.damping_reduction(0.0))
        cells = np.flatnonzero(possible & (reduction.low <= reduction.high))
        if not len(cells):
            return None
        first, last = cells[0], cells[-1] + 1
        force = Span(grid[first], grid[last])
        if first == 0 or grid[first + 1] < 1.001 * grid[first]:
            break
    return grid[first : last + 1], Spans(reduction.low[first:last], reduction.high[first:last])


def viscous_damping(case: Case, force: float, delta_s: float) -> Array:
    """By entry: its part of hv·ΣF, which rises with both arguments."""
    period = rules.period(case.mass, force / delta_s)
    velocity = rules.equivalent_velocity(delta_s, period)
    viscous = case.devices.viscous(velocity, case.directions[0])
    return viscous * (force * rules.viscous_damping(period, 1.0, velocity, case.mass))


def damping_rows(case: Case, rows: Rows, grid: Array, reduction: Spans, delta_s: Span, inner: bool) -> None:
    """(hd + hv)·ΣF is a sum over the devices, which δr holds between two lines in ΣF."""
    loops = case.devices.loops(*delta_s)
    damping = loops.damping
    if case.oil:
        ends = [viscous_damping(case, force, at) for force, at in zip(grid[[0, -1]], delta_s, strict=True)]
        ends = [(ends[0] + ends[1]) / 2] * 2 if inner else ends
        damping = Spans(damping.low + ends[0], damping.high + ends[1])
    least = np.maximum(rules.damping_for(np.maximum(reduction.high, rules.MIN_REDUCTION)), 0)
    sides = [(-1.0, least)]
    if not inner and reduction.low.min() > rules.MIN_REDUCTION:
        sides.append((1.0, rules.damping_for(reduction.low)))
    for sign, ratio in sides:
        left, right = ratio * grid[:-1], ratio * grid[1:]
        slope = (right[-1] - left[0]) / max(grid[-1] - grid[0], TINY) if grid[-1] > grid[0] * EASE else 0.0
        heights = sign * np.concatenate([left - slope * grid[:-1], right - slope * grid[1:]])
        row = weighted(damping, sign) + weighted(loops.force, -sign * slope)
        rows.at_most(row, heights.min() if inner else heights.max(), 0.3 * math.sqrt(grid[0] * grid[-1]))


def highest_rows(case: Case, rows: Rows, force: Span, delta_s: Span) -> bool:
    """δr ≤ δs again, at the highest δs of the range, where no force is in doubt. False if no ΣF can meet it.

    δr rises no faster than δs, or by a known power faster, so what holds at a layout's own δs holds there.
    """
    (own, slopes), spread = _slopes(case, force.high, delta_s, delta_s.low), delta_s.high / delta_s.low
    if spread == 1 or (slopes.high - 1) * math.log(spread) > math.log(MOST_BEYOND):
        return True
    there = Span(force.low * spread ** (1 - own.falls) / EASE, force.high * spread ** (1 + own.rises) * EASE)
    highest = Span(delta_s.high, delta_s.high)
    cells = force_cells(case, there, highest, Span(0.0, math.inf), spread ** (slopes.high - 1))
    if cells:
        damping_rows(case, rows, *cells, highest, inner=False)
    return cells is not None
