"""Where to cut a box in two. Any cut is sound, since the halves cover the box; a good one is quick."""

import math
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from explorer.rules.arrays import Array
from explorer.search.bound.case import Case
from explorer.search.bound.enclosures import MILLIMETRE, Span
from explorer.search.bound.probe import Probe
from explorer.search.bound.relaxation import Box, Relaxation, Tally
from explorer.search.bound.rows import EASE, Ranges
from explorer.search.bound.shear_rows import combination, tangent_plane, velocities

# A miss by less than this is not worth a cut in the response, while whole numbers remain to be settled.
TOLERANCE = 0.004
LEAST_MISS = 0.0005
# A range that hides less than the first is cut only as a last resort, and less than the second never.
FINE, FINEST = 1e-4, 1e-5
# What one overloaded bearing, and twice the device types, count as beside the other misses.
OVERLOAD_MISS = 0.006
TYPES_MISS = 0.02
# What the share of the cost that a part of an oil damper leaves in doubt counts as.
OIL_MISS = 3.0
# A count this near a whole number is taken for one.
WHOLE = 0.02
STEEP, MOST_STEEP = 2.0, 20.0
# A cut keeps this share of a range from its end, and more if the layout is beyond that end.
EDGE, EDGE_FROM_OUTSIDE = 0.1, 0.3


# A miss, and the range to cut for it with the place.
Choice: TypeAlias = tuple[float, tuple[str, float] | None]
Halves: TypeAlias = list[tuple[Box, Array]]


def _log_width(span: Span) -> float:
    return min(math.log(span.high / span.low), 3.0) if span.low > 0 else 3.0 * (span.high > 0)


def _within(span: Span, wanted: float) -> float:
    """Near `wanted`, but well inside the span."""
    high = min(span.high, 4 * max(wanted, span.low)) or min(span.high, 1.0)
    edge = (high - span.low) * (EDGE if span.low < wanted < high else EDGE_FROM_OUTSIDE)
    return float(min(max(wanted, span.low + edge), high - edge))


def _halves(span: Span, at: float, above: float | None = None) -> list[Span]:
    return [Span(span.low, at), Span(math.nextafter(at, math.inf) if above is None else above, span.high)]


def _cut_range(relaxation: Relaxation, box: Box, index: int, name: str, at: float) -> list[Box]:
    above, cases = None, [index]
    if name == "delta_s":
        # δs is δmax or, if it converges, a whole millimetre: nothing lies between two such values.
        values = np.append(relaxation.design_limit, relaxation.study.isolation.max_delta_s_m or math.inf)
        if relaxation.cases[index].converges:
            values = np.append(
                values, (math.floor(at / MILLIMETRE) + np.arange(-1, 3)) / round(1 / MILLIMETRE)
            )
        else:
            cases = list(range(len(box.cases)))
        at, above = float(values[values <= at].max(initial=0.0)), float(values[values > at].min())
    boxes = []
    for side in range(2):
        ranges = list(box.cases)
        for case in cases:
            span = getattr(ranges[case], name)
            half = _halves(span, at, above)[side]
            ranges[case] = ranges[case]._replace(
                **{name: Span(max(half.low, span.low), min(half.high, span.high))}
            )
        boxes.append(replace(box, cases=tuple(ranges)))
    return boxes


def _oil_errors(case: Case, ranges: Ranges, point: dict[str, float]) -> dict[str, float]:
    """How much of R the ranges of Qv and of Qh + Qe hide."""
    own = Ranges(*(Span(value, value) for value in point.values()))
    at_point = (point["shear"], point["viscous"])
    (coupling, share), (own_coupling, own_share) = combination(case, ranges), combination(case, own)
    plane = np.dot(tangent_plane(case, ranges, coupling.low), at_point)
    true = np.dot(tangent_plane(case, own, own_coupling.low), at_point)
    # The better of the two rows of `shear_rows` counts.
    plain = 1 - (point["shear"] + (coupling.low - 0.1) * point["viscous"]) / true
    hidden = min(1 - plane / true + 0.3 * (own_share.low - share.low), plain)
    slowest, speed = (
        case.devices.viscous(velocities(case, each).low, case.directions[0]).sum() for each in (ranges, own)
    )
    slowed = (1 - slowest / max(speed, 1e-12)) * point["viscous"] / sum(at_point)
    if not point["viscous"]:
        return {"viscous": hidden}
    if coupling.low == own_coupling.low and _log_width(ranges.viscous) > _log_width(ranges.shear):
        return {"viscous": hidden, "shear": slowed}
    return {"shear": (hidden + slowed) * min(1.0, 10 * _log_width(ranges.shear))}


def _loosest(case: Case, ranges: Ranges, point: dict[str, float], miss: float) -> Choice:
    """The range whose width does most to let the layout miss, and where to cut it."""
    width, force = _log_width(ranges.delta_s), _log_width(ranges.force)
    # How far δr is past its range, which the displacement row let by.
    beyond = max(point["delta_r"] / ranges.delta_r.high - 1, 0.0)
    chord = force**2 / 8 + force * min(0.3 * point["viscous"] / point["shear"], 0.2)
    # Both widths lengthen the chord of the row at the highest δs.
    stretch = 3 * width**2 / 8 + 0.01 * width if case.converges else width
    share = chord / (chord + stretch + 1e-12)
    # A layout on its limit is rounded a millimetre past it, which is no range's doing.
    scores = {
        "force": min(beyond * share, chord) + 0.02 * chord,
        "delta_s": min(beyond * (1 - share), width) + 0.02 * stretch,
    }
    if beyond < 0.8 * miss:
        # The rows at δ take the low end of each range.
        below = _log_width(Span(ranges.delta_r.low, min(point["delta_r"], ranges.delta_r.high)))
        name = "delta_s" if case.converges else "delta_r"
        scores[name] = scores.get(name, 0.0) + (0.6 * min(below, width) if case.converges else 0.6 * below)
        if ranges.viscous.high > 0:
            scores |= _oil_errors(case, ranges, point)
    if case.converges and not width:
        # δs is settled, yet the rows at δ take the least δr that rounds up to it.
        hidden = 0.6 * _log_width(ranges.delta_r)
        scores["delta_r"] = hidden if miss > beyond else min(hidden / 4, FINE / 2)
    name = max(scores, key=lambda key: scores[key])
    if scores[name] < FINEST:
        return 0.0, None
    # What this case's ranges cannot explain is another's doing.
    miss = min(miss, scores[name] * (4 if scores[name] >= FINE else 0.01))
    if not point[name]:
        return miss, (name, 0.0)
    span, wanted = getattr(ranges, name), point[name]
    if name.startswith("delta"):
        wanted = max(wanted * (1 - min(2 * miss, 0.2)), (span.low + wanted) / 2)
    return miss, (name, _within(span, wanted))


def _case_cut(probe: Probe, case: Case, ranges: Ranges) -> Choice:
    point, ratios = probe.point(case), probe.ratios(case)
    ratios.pop("wind", None)
    # Re is a small difference of large sums, which narrower ranges do little for.
    ratios["eccentricity"] = 1 + 0.003 * min(ratios.get("eccentricity", 0.0) - 1, 1.0)
    worst = max(ratios, key=lambda name: ratios[name])
    miss = ratios[worst] - 1
    overloaded = case.moment_capacity(point["delta_r"], probe.entries) < point["moment"]
    overload = OVERLOAD_MISS * math.sqrt(probe.entry_shares[overloaded].sum())
    moment = ranges.moment
    if overload > miss:
        miss = overload
        capacities = case.moment_capacity(ranges.delta_r.low, probe.entries[overloaded])
        cutting = capacities[(capacities >= moment.low) & (capacities < min(moment.high, point["moment"]))]
        if 2 * len(cutting) >= len(capacities) > 0:
            return miss, ("moment", float(np.sort(cutting)[len(cutting) // 2]))
        if (
            case.converges
            and ranges.delta_s.high > ranges.delta_s.low
            and point["delta_r"] < ranges.delta_r.high * 1.01
        ):
            return miss, ("delta_s", _within(ranges.delta_s, 0.97 * point["delta_s"]))
    elif worst == "displacement" and case.target(worst) < 1:
        # Beyond this δr, the shortest device of the layout is ruled out.
        if ranges.delta_r.low <= (room := probe.delta_max * case.target(worst) * EASE) < ranges.delta_r.high:
            return miss, ("delta_r", float(room))
    elif worst == "displacement" and ranges.delta_s.low <= probe.delta_max < ranges.delta_s.high:
        return miss, ("delta_s", float(probe.delta_max))
    elif worst == "damper_velocity" and _log_width(Span(ranges.shear.low, point["shear"])) > 2 * _log_width(
        ranges.delta_r
    ):
        return miss, ("shear", _within(ranges.shear, point["shear"] / ratios[worst]))
    return _loosest(case, ranges, point, miss)


def _diagonal_cut(probe: Probe, index: int, box: Box) -> Choice:
    """With oil dampers, the pressure at 45° rests on the least moments of two cases."""
    cases, moment = probe.relaxation.cases, box.cases[index].moment
    in_x, in_y = (probe.point(cases[index - index % 2 + side]) for side in (0, 1))
    overloaded = cases[index].overloaded_at_45(
        in_x["moment"], in_y["moment"], max(in_x["delta_r"], in_y["delta_r"])
    )
    own = min((in_x, in_y)[index % 2]["moment"], moment.high)
    slack = min(1 - moment.low / own, 0.2)
    miss = OVERLOAD_MISS * math.sqrt(probe.entry_shares[overloaded[probe.entries]].sum()) * 10 * slack
    return miss, ("moment", own * (1 - slack / 4)) if slack > 0.005 else None


def _response_cuts(
    relaxation: Relaxation, box: Box, active: Array, shares: Array
) -> list[tuple[float, list[Box]]]:
    probe = Probe(relaxation, shares)
    cuts = []
    for index, (case, ranges) in enumerate(zip(relaxation.cases, box.cases, strict=True)):
        miss, cut = _case_cut(probe, case, ranges)
        if relaxation.oil and relaxation.study.isolation.diagonal:
            miss, cut = max((miss, cut), _diagonal_cut(probe, index, box), key=lambda pair: pair[0])
        if cut and miss > 0:
            boxes = _cut_range(relaxation, box, index, *cut)
            if box not in boxes:
                cuts.append((miss, boxes))
    reach = float(relaxation.travel[shares > 0].min())
    travels = np.unique(relaxation.travel[active])
    travels = travels[(travels >= box.reach.low) & (travels <= box.reach.high)]
    if relaxation.prescriptive:
        miss, reach = math.inf, float(np.median(travels[:-1])) if len(travels) > 1 else box.reach.high
        if len(travels) == 1 and box.reach.low < box.reach.high:
            cuts.append((miss, [replace(box, reach=Span(float(travels[0]), float(travels[0])))]))
    else:
        miss = max((probe.ratios(case).get("wind", 0.0) for case in relaxation.cases), default=0.0) - 1
    if reach < box.reach.high:
        above = float(relaxation.travel[relaxation.travel > reach].min())
        cuts.append((miss, [replace(box, reach=half) for half in _halves(box.reach, reach, above)]))
    return cuts


def _types_cut(relaxation: Relaxation, box: Box, active: Array, shares: Array) -> tuple[float, Halves]:
    problem = relaxation.problem
    use = np.bincount(problem.device, shares * problem.placed * (problem.cost + 1e-9))
    use[[device for device in box.committed if device < len(use)]] = 0
    too_many = np.count_nonzero(use) + len(box.committed) - relaxation.max_types
    if too_many <= 0 or not use.any():
        return 0.0, []
    device = int(use.argmax())
    committed = replace(box, committed=(*box.committed, device))
    halves = [(box, active & (problem.device != device)), (committed, active)]
    return TYPES_MISS * too_many / max(relaxation.max_types, 1), halves


def _tally_cut(
    relaxation: Relaxation, box: Box, active: Array, shares: Array, oil: bool = False, whole: float = WHOLE
) -> tuple[float, Halves]:
    """Settle how many units of a family there are, the broadest first. With the cost that is in doubt."""
    problem = relaxation.problem
    levels = np.where(problem.is_oil, relaxation.families[1:], -1) if oil else relaxation.families
    for families, lots in zip(levels, relaxation.lots[-len(levels) :], strict=True):
        tallies = np.bincount(families + 1, shares * lots)[1:]
        doubt = np.abs(tallies - np.round(tallies))
        if doubt.max(initial=0.0) > whole:
            family, count = int(doubt.argmax()), math.floor(tallies[doubt.argmax()])
            old = next((tally for tally in box.tallies if tally.family == family), Tally(family, 0, math.inf))
            if old.low <= count < old.high:
                others = tuple(tally for tally in box.tallies if tally is not old)
                halves = (old._replace(high=count), old._replace(low=count + 1))
                price = (shares * problem.cost)[families == family].sum() / tallies[family]
                return price * max(doubt[family], 0.25), [
                    (replace(box, tallies=(*others, half)), active) for half in halves
                ]
    return 0.0, []


def _option_cut(relaxation: Relaxation, box: Box, active: Array, shares: Array) -> Halves:
    """Part one choice's options: its least settled, or if all are settled, the one with most left."""
    problem = relaxation.problem
    open_ = problem.counts(active)
    doubt = 1 - problem.highest(shares, active) + 1e-6 * open_
    choice = int(np.where(open_ > 1, doubt, -1).argmax())
    own = active & (problem.choice == choice)
    favourite = np.arange(problem.size) == np.where(own, shares, -1).argmax()
    return [(box, active & ~favourite), (box, active & (favourite | ~own))]


def cut(
    relaxation: Relaxation,
    box: Box,
    active: Array,
    shares: Array,
    tolerance: float,
    steepness: float,
    fine: bool,
) -> tuple[Halves, bool]:
    """The halves, and whether the layout's response about complies. Some choice must have two options.

    `fine` cuts for any miss or part of a device at all, before it parts one position's options.
    """
    types_miss, by_type = _types_cut(relaxation, box, active, shares)
    if types_miss and relaxation.goal.types < math.inf:
        # Here the types are what costs. Their cuts leave the rows as they are, and so are quick.
        if box.committed:
            return by_type, False
        types_miss *= 2
    miss, boxes = max(
        _response_cuts(relaxation, box, active, shares), key=lambda cut: cut[0], default=(0.0, [])
    )
    if relaxation.oil:
        # Oil dampers are few and dear, and narrow ranges round a part of one are no use for a whole one.
        problem = relaxation.problem
        in_doubt, by_count = _tally_cut(relaxation, box, active, shares, oil=True)
        if OIL_MISS * in_doubt > max(miss, 0.0) * (shares * problem.cost).sum():
            return by_count, False
    # Near the edge of what is possible, a small miss hides a large cost.
    miss *= min(max(1.0, STEEP * steepness), MOST_STEEP)
    halves, complies = [(half, active) for half in boxes], miss <= tolerance
    if types_miss > max(miss, LEAST_MISS):
        return by_type, complies
    if complies:
        tally = _tally_cut(relaxation, box, active, shares)[1]
        if fine and not tally:
            tally = _tally_cut(relaxation, box, active, shares, whole=FINEST)[1]
        least = 0.0 if fine else LEAST_MISS
        halves = tally or (halves if miss > least else _option_cut(relaxation, box, active, shares))
    return halves, complies
