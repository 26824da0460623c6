"""Which range of a box to split, and where: the one whose width lets its fractional layout miss."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.rules.arrays import Array
from explorer.search import tuning
from explorer.search.bound.case import Case
from explorer.search.bound.enclosures import MILLIMETRE, Span
from explorer.search.bound.fractional import Assessed, Point
from explorer.search.bound.relaxation import Box, Relaxation
from explorer.search.bound.rows import EASE, TINY, Ranges
from explorer.search.bound.shear_rows import combination, tangent_plane, velocities

# The logarithmic width of a range that starts at 0, or has no end.
WIDEST = 3.0


class Split(NamedTuple):
    """`miss` is the share of a limit that this range may hide. `name` is a field of `Ranges`."""

    miss: float
    name: str = ""
    at: float = 0.0


NO_SPLIT = Split(0.0)


def _width(span: Span) -> float:
    if span.low > 0:
        return min(math.log(span.high / span.low), WIDEST)
    return WIDEST if span.high > 0 else 0.0


def _inside(span: Span, wanted: float) -> float:
    """Near `wanted`, but well inside the span."""
    high = min(span.high, 4 * max(wanted, span.low)) or min(span.high, 1.0)
    edge = (high - span.low) * tuning.SPLIT_EDGE
    return float(min(max(wanted, span.low + edge), high - edge))


def _halves(relaxation: Relaxation, box: Box, index: int, split: Split) -> list[Box]:
    at, above, cases = split.at, math.nextafter(split.at, math.inf), [index]
    if split.name == "delta_s":
        # δs is δmax or, if it converges, a whole millimetre: nothing lies between two such values.
        values = np.append(relaxation.design_limit, relaxation.study.isolation.max_delta_s_m or math.inf)
        if relaxation.cases[index].converges:
            millimetres = math.floor(at / MILLIMETRE) + np.arange(-1, 3)
            values = np.append(values, millimetres / round(1 / MILLIMETRE))
        else:
            cases = list(range(len(box.cases)))
        at, above = float(values[values <= at].max(initial=0.0)), float(values[values > at].min())
    boxes = []
    for low, high in ((0.0, at), (above, math.inf)):
        ranges = list(box.cases)
        for case in cases:
            span = getattr(ranges[case], split.name)
            ranges[case] = ranges[case]._replace(
                **{split.name: Span(max(low, span.low), min(high, span.high))}
            )
        boxes.append(replace(box, cases=tuple(ranges)))
    return boxes


def _oil_errors(case: Case, ranges: Ranges, point: Point) -> dict[str, float]:
    """How much of R the ranges of Qv and of Qh + Qe hide."""
    own = Ranges(*(Span(value, value) for value in point))
    (coupling, share), (own_coupling, own_share) = combination(case, ranges), combination(case, own)
    of_force, of_viscous = tangent_plane(case, ranges, coupling.low)
    true_force, true_viscous = tangent_plane(case, own, own_coupling.low)
    true = true_force * point.shear + true_viscous * point.viscous
    by_plane = 1 - (of_force * point.shear + of_viscous * point.viscous) / true
    by_plane += tuning.AI_WEIGHT * (own_share.low - share.low)
    by_coupling = 1 - (point.shear + (coupling.low - tuning.COUPLING_LOSS) * point.viscous) / true
    # The better of the two rows of `shear_rows` counts.
    hidden = min(by_plane, by_coupling)
    if not point.viscous:
        return {"viscous": hidden}
    slowest, speed = (
        case.devices.viscous(velocities(case, each).low, case.directions[0]).sum() for each in (ranges, own)
    )
    slowed = (1 - slowest / max(speed, TINY)) * point.viscous / (point.shear + point.viscous)
    if coupling.low == own_coupling.low and _width(ranges.viscous) > _width(ranges.shear):
        return {"viscous": hidden, "shear": slowed}
    return {"shear": (hidden + slowed) * min(1.0, _width(ranges.shear) / tuning.NARROW_SHEAR)}


def _between_levels(case: Case, ranges: Ranges, wanted: float) -> float | None:
    """The nearest Qv in the range that no whole dampers can give."""
    levels = case.viscous_levels(velocities(case, ranges))
    below, above = np.maximum.accumulate(levels.high)[:-1], levels.low[1:]
    gaps = ((below + above) / 2)[
        (below < above) & (below >= ranges.viscous.low) & (above <= ranges.viscous.high)
    ]
    return float(gaps[np.abs(gaps - wanted).argmin()]) if len(gaps) else None


def _loosest(case: Case, ranges: Ranges, point: Point, miss: float) -> Split:
    """By how much each range's width weakens the rows. A chord sags by an eighth of its width squared."""
    width, force = _width(ranges.delta_s), _width(ranges.force)
    # How far δr is past its range, which the displacement row let by.
    beyond = max(point.delta_r / ranges.delta_r.high - 1, 0.0)
    by_force = force**2 / 8
    by_delta = 3 * width**2 / 8 if case.converges else width
    share = by_force / (by_force + by_delta + TINY)
    scores = {
        "force": min(beyond * share, by_force),
        "delta_s": min(beyond * (1 - share), width),
    }
    if beyond < tuning.MOSTLY * miss:
        # The rows at δ take the low end of each range.
        below = _width(Span(ranges.delta_r.low, min(point.delta_r, ranges.delta_r.high)))
        if case.converges and width:
            scores["delta_s"] += tuning.FORCE_SLOPE * below
        else:
            scores["delta_r"] = tuning.FORCE_SLOPE * below
        if ranges.viscous.high > 0:
            scores |= _oil_errors(case, ranges, point)
    name = max(scores, key=lambda key: scores[key])
    if scores[name] < tuning.LEAST_MISS:
        return NO_SPLIT
    span, wanted = getattr(ranges, name), getattr(point, name)
    if not wanted:
        return Split(miss, name, 0.0)
    if name == "viscous" and (gap := _between_levels(case, ranges, wanted)) is not None:
        return Split(miss, name, gap)
    if name in ("delta_s", "delta_r"):
        wanted = max(wanted * (1 - 2 * miss), (span.low + wanted) / 2)
    return Split(miss, name, _inside(span, wanted))


def _overload_split(case: Case, ranges: Ranges, assessed: Assessed, miss: float) -> Split | None:
    """Where bearings fail their pressure at the layout's own Mot and δr, if that is worse than `miss`."""
    point, moment = assessed.point(case), ranges.moment
    overloaded = case.moment_capacity(point.delta_r, assessed.entries) < point.moment
    overload = tuning.OVERLOAD_MISS * math.sqrt(assessed.entry_shares[overloaded].sum())
    if not overload or overload <= miss:
        return None
    capacities = case.moment_capacity(ranges.delta_r.low, assessed.entries[overloaded])
    parting = capacities[(capacities >= moment.low) & (capacities < min(moment.high, point.moment))]
    if 2 * len(parting) >= len(capacities):
        return Split(overload, "moment", float(np.sort(parting)[len(parting) // 2]))
    if (
        case.converges
        and ranges.delta_s.high > ranges.delta_s.low
        and point.delta_r < ranges.delta_r.high * 1.01
    ):
        return Split(overload, "delta_s", _inside(ranges.delta_s, point.delta_s * (1 - tuning.OVERLOAD_STEP)))
    return _loosest(case, ranges, point, overload)


def _case_split(case: Case, ranges: Ranges, assessed: Assessed) -> Split:
    point, ratios = assessed.point(case), assessed.ratios(case)
    ratios.pop("wind", None)
    ratios["eccentricity"] = 1 + tuning.ECCENTRICITY_MISS * min(ratios.get("eccentricity", 0.0) - 1, 1.0)
    worst = max(ratios, key=lambda name: ratios[name])
    miss = ratios[worst] - 1
    if split := _overload_split(case, ranges, assessed, miss):
        return split
    if miss <= 0:
        return NO_SPLIT
    if worst == "displacement" and case.target(worst) < 1:
        # Beyond this δr, the shortest device of the layout is ruled out.
        room = assessed.delta_max * case.target(worst) * EASE
        if ranges.delta_r.low <= room < ranges.delta_r.high:
            return Split(miss, "delta_r", room)
    elif worst == "displacement" and ranges.delta_s.low <= assessed.delta_max < ranges.delta_s.high:
        return Split(miss, "delta_s", assessed.delta_max)
    elif worst == "damper_velocity" and _width(Span(ranges.shear.low, point.shear)) > 2 * _width(
        ranges.delta_r
    ):
        return Split(miss, "shear", _inside(ranges.shear, point.shear / ratios[worst]))
    return _loosest(case, ranges, point, miss)


def _diagonal_split(relaxation: Relaxation, index: int, moment: Span, assessed: Assessed) -> Split:
    """With oil dampers, the pressure at 45° rests on the least moments of two cases."""
    in_x, in_y = (assessed.point(relaxation.cases[index - index % 2 + side]) for side in (0, 1))
    overloaded = relaxation.cases[index].overloaded_at_45(
        in_x.moment, in_y.moment, max(in_x.delta_r, in_y.delta_r), assessed.entries
    )
    own = min((in_x, in_y)[index % 2].moment, moment.high)
    slack = min(1 - moment.low / own, 0.2)
    if slack < 0.005:
        return NO_SPLIT
    miss = tuning.OVERLOAD_MISS * math.sqrt(assessed.entry_shares[overloaded].sum()) * 10 * slack
    return Split(miss, "moment", own * (1 - slack / 4))


def _travel_halves(relaxation: Relaxation, box: Box, at: float) -> list[Box]:
    above = float(relaxation.travel[relaxation.travel > at].min())
    return [replace(box, travel=half) for half in (Span(box.travel.low, at), Span(above, box.travel.high))]


def by_range(relaxation: Relaxation, box: Box, active: Array, assessed: Assessed) -> tuple[float, list[Box]]:
    """The largest miss that a range explains, and the boxes that cover this one. None if no range does."""
    if relaxation.prescriptive and box.travel.low < box.travel.high:
        # Every band is taken at δmax, so that is settled first.
        travels = np.unique(relaxation.travel[active])
        travels = travels[(travels >= box.travel.low) & (travels <= box.travel.high)]
        if len(travels) > 1:
            return math.inf, _travel_halves(relaxation, box, float(np.median(travels[:-1])))
        if len(travels):
            return math.inf, [replace(box, travel=Span(float(travels[0]), float(travels[0])))]
    splits = []
    for index, (case, ranges) in enumerate(zip(relaxation.cases, box.cases, strict=True)):
        splits.append((_case_split(case, ranges, assessed), index))
        if relaxation.oil and relaxation.study.isolation.diagonal:
            splits.append((_diagonal_split(relaxation, index, ranges.moment, assessed), index))
    miss, boxes = 0.0, list[Box]()
    for split, index in sorted(splits, key=lambda pair: -pair[0].miss):
        if split.miss > 0 and box not in (halves := _halves(relaxation, box, index, split)):
            miss, boxes = split.miss, halves
            break
    travel = float(relaxation.travel[assessed.layout.variables].min())
    if travel < box.travel.high and not relaxation.prescriptive:
        wind = max((assessed.ratios(case).get("wind", 0.0) for case in relaxation.cases), default=0.0) - 1
        if wind > miss:
            return wind, _travel_halves(relaxation, box, travel)
    return miss, boxes
