"""The rows of the prescriptive route, which is worked at δs = δmax and puts no limit on δr."""

import math

import numpy as np

from explorer.evaluation.prescriptive import bands_of, own_yield_forces
from explorer.rules.prescriptive import MIN_DAMPING
from explorer.search.bound.case import Case
from explorer.search.bound.case_rows import eccentricity_rows
from explorer.search.bound.displacement_rows import viscous_damping
from explorer.search.bound.enclosures import Span, Spans
from explorer.search.bound.rows import EASE, Rows


def _band(case: Case, band: tuple[float, float], criterion: str) -> Span:
    area, target = case.study.building.area_m2, case.target(criterion)
    return Span(band[0] * area / target, band[1] * area * target)


def _yield_forces(case: Case, delta_s: Span) -> Spans:
    """By entry. A curve's depends on δs, which is some device's design limit or the study's cap."""
    tables = case.tables
    limits = np.unique(np.minimum(tables.design_limit, case.study.isolation.max_delta_s_m or math.inf))
    inside = limits[(limits >= delta_s.low / EASE) & (limits <= delta_s.high * EASE)]
    tried = np.append(inside, delta_s)[:, None] if tables.is_curve.any() else np.array([[delta_s.low]])
    forces = np.nan_to_num(own_yield_forces(tables, np.arange(len(tables.device)), tried))
    return Spans(forces.min(axis=0), forces.max(axis=0))


def band_rows(rows: Rows, case: Case, delta_s: Span) -> None:
    bands, loops = bands_of(case.study), case.devices.loops(*delta_s)
    at_limit = _band(case, bands.at_limit, "limit_force")
    # The sum when the last device yields is at least this one, in which each is at its own yield.
    yielding = _yield_forces(case, delta_s)
    for force, band in ((loops.force, at_limit), (yielding, _band(case, bands.at_yield, "yield_force"))):
        rows.at_least(force.high, band.low)
        rows.at_most(force.low, band.high)
    scale = bands.at_limit[0] * case.study.building.area_m2
    if math.isfinite(at_limit.high):
        damping = loops.damping.high + viscous_damping(case, at_limit.high, delta_s.high)
        rows.at_most(
            MIN_DAMPING / case.target("damping") * loops.force.low - damping, 0.0, MIN_DAMPING * scale
        )
    eccentricity_rows(case, rows, loops.force, scale, inner=False)
