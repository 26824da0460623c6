"""The rows that one case puts on every compliant layout whose response is in given ranges."""

import math
from typing import NamedTuple

import numpy as np

from explorer.rules import limits
from explorer.rules import response as rules
from explorer.rules.arrays import Array
from explorer.search.bound.case import Case
from explorer.search.bound.displacement_rows import damping_rows, displacements, force_cells, highest_rows
from explorer.search.bound.enclosures import Span, Spans
from explorer.search.bound.rows import EASE, TINY, Ranges, Rows, clip, empty, weighted
from explorer.search.bound.shear_rows import shear_rows, velocities

# A layout that is being built leaves this much room for its springs to be off centre.
TORSION_ROOM = 1.01
# Only the scale of a row.
USUAL_TANGENT_PERIOD_S = 4.0


class CaseRows(NamedTuple):
    """`ranges` are those given, narrowed by what follows from them.

    `moment` is at most Mot less its P-δ part, by entry.
    """

    ranges: Ranges
    rows: Rows
    allowed: Array
    moment: Array


def eccentricity_rows(case: Case, rows: Rows, force: Spans, scale: float, inner: bool) -> None:
    """|Σk·y| ≤ Re·√(K·KR), and √(K·KR) ≤ (r·K + Σk·r²/r)/2 for any radius r."""
    ratio = limits.MAX_ECCENTRICITY * case.target("eccentricity") * (0.96 if inner else 1.0)
    if math.isfinite(ratio):
        radius = math.sqrt(np.mean(np.sum(case.structure.offset**2, axis=0))) * 0.95
        allowance = ratio * (radius + case.tables.arms[2] / radius) / 2
        for direction in case.directions:
            for sign in (1, -1):
                rows.at_most(
                    weighted(force, sign * case.tables.arms[1 - direction] - allowance),
                    0.0,
                    scale * radius,
                )


def _period_rows(case: Case, rows: Rows, tangent: Spans) -> None:
    shortest = limits.min_tangent_period(case.structure.low) / case.target("tangent_period")
    longest = case.study.limits.max_tangent_period_s * case.target("restoring_force")
    at_one_second = rules.period(case.mass, 1.0) ** 2
    if shortest > 0:
        rows.at_most(tangent.low, at_one_second / shortest**2)
    rows.at_least(tangent.high, at_one_second / longest**2)


def _torsion_row(case: Case, rows: Rows, tangent: Spans, inner: bool) -> None:
    """Σkt·r² is least about the stiffness's own centre, so about that of mass it is at least (Ω·rm)²·Σkt."""
    if ratio := (case.study.limits.min_torsion_ratio or 0.0) / case.target("torsion"):
        square = (ratio * case.structure.mass_radius * (TORSION_ROOM if inner else 1.0)) ** 2
        usual = (rules.period(case.mass, 1.0) / USUAL_TANGENT_PERIOD_S) ** 2
        rows.at_most(weighted(tangent, square - case.tables.arms[2]), 0.0, 2 * usual * square)


def _allowed(case: Case, ranges: Ranges) -> Array:
    tables = case.tables
    allowed = tables.design_limit >= max(ranges.delta_s.low, ranges.delta_r.low / case.target("displacement"))
    allowed &= case.moment_capacity(ranges.delta_r.low) >= ranges.moment.low
    if case.oil:
        oiled, direction = case.devices.oiled, case.directions[0]
        speed = rules.response_velocity(ranges.shear.low, ranges.delta_r.low, case.mass)
        too_fast = speed > case.devices.oil[3] * case.target("damper_velocity")
        allowed[oiled[too_fast & (tables.axis[oiled] == direction)]] = False
        if ranges.viscous.high == 0:
            allowed &= ~case.along
    return case.problem.total(~allowed) == 0


def case_rows(case: Case, ranges: Ranges, inner: bool) -> CaseRows | None:
    """None if no layout can be in these ranges.

    `inner` is for building layouts, and proves nothing: the ranges are then a point to stay near.
    """
    if not inner:
        shear = clip(ranges.shear, high=case.most_shear(ranges))
        ranges = ranges._replace(
            shear=shear, delta_r=clip(ranges.delta_r, case.least_displacement(shear.high))
        )
        if empty(ranges.shear, ranges.delta_r):
            return None
    delta_s, delta_r = (ranges.delta_s, ranges.delta_r) if inner else displacements(case, ranges)
    if empty(delta_s, delta_r, *ranges) or delta_r.high <= 0:
        return None
    problem, at_limit = case.problem, case.devices.loops(*delta_s).force
    reach = Span(
        np.minimum.reduceat(problem.total(at_limit.low), problem.first).sum() / EASE,
        np.maximum.reduceat(problem.total(at_limit.high), problem.first).sum() * EASE,
    )
    at_delta = case.devices.loops(
        max(delta_r.low / case.magnification, TINY), delta_r.high / case.magnification
    )
    force, shear, moment = clip(ranges.force, *reach), ranges.shear, ranges.moment
    # Qh + Qe is between these multiples of ΣF(δs).
    acting = at_limit.low > 0
    least = (at_delta.force.low[acting] / at_limit.high[acting]).min(initial=math.inf) / EASE
    most = (at_delta.force.high[acting] / at_limit.low[acting]).max(initial=0.0) * EASE
    if not inner:
        force = clip(force, shear.low / max(most, TINY), shear.high / least)
    cells = (
        None
        if empty(force)
        else force_cells(case, force, delta_s, Span(0, delta_r.high) if inner else delta_r)
    )
    if cells is None:
        return None
    force = Span(float(cells[0][0]), float(cells[0][-1]))
    if not inner:
        shear = clip(shear, force.low * least, force.high * most)
        of_shear = case.gamma * shear.low / case.weight * case.moment_weight
        moment = clip(moment, low=(of_shear + case.p_delta * delta_r.low) / EASE)
    ranges = Ranges(delta_s, delta_r, force, shear, ranges.viscous, moment)
    if case.oil and not inner and not empty(*ranges):
        levels = case.viscous_levels(velocities(case, ranges))
        met = (levels.low <= ranges.viscous.high) & (levels.high >= ranges.viscous.low)
        viscous = clip(
            ranges.viscous, levels.low[met].min(initial=math.inf), levels.high[met].max(initial=0.0)
        )
        ranges = ranges._replace(viscous=viscous)
    if empty(*ranges):
        return None
    rows = Rows(problem)
    rows.at_least(at_limit.high, force.low)
    rows.at_most(at_limit.low, force.high)
    damping_rows(case, rows, *cells, delta_s, inner)
    if not inner and not highest_rows(case, rows, force, delta_s):
        return None
    least_moment = shear_rows(case, rows, ranges, at_delta, inner)
    _period_rows(case, rows, at_delta.tangent)
    _torsion_row(case, rows, at_delta.tangent, inner)
    eccentricity_rows(case, rows, at_limit, math.sqrt(force.low * force.high), inner)
    return CaseRows(ranges, rows, _allowed(case, ranges), least_moment)
