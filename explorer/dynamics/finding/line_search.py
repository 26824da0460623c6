"""Line searches over restrictions, each step sized by the last candidate's ratios of peak to limit.

A line search tightens until a layout keeps its limits, or none is left that is worth its cost. Then it
interpolates back towards the last layout that exceeded them.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from explorer.dynamics.finding.candidates import OF_FORCE, OF_MOVEMENT, Candidate
from explorer.dynamics.finding.restrictions import (
    CAPS,
    Restriction,
    delta_max_of,
    force_caps,
    is_rigid,
    narrowed,
    value_of,
)
from explorer.study.model import Study

# It is sent None where no layout was found that costs less than the best so far.
LineSearch: TypeAlias = Generator[Restriction, Candidate | None, None]

STEPS = 5
# The values of δmax that are tried above the cheapest layout's own.
LARGER_SIZES = 3
# A step aims this far under a limit, or the steps would only ever approach it.
AIM = 0.995
# A cap moves by the ratio to a power within these, and by no more than half at a time.
LEAST_POWER, MOST_POWER, DEEPEST = 0.3, 4.0, 0.5
# Restrictions this near each other are not worth another between them.
RESOLUTION = 0.005


@dataclass(frozen=True)
class Strategy:
    """How a line search meets an excess. One that `swaps` takes larger or faster devices where it can."""

    force_cap: str
    swaps: bool


def _sizes(study: Study, restriction: Restriction) -> list[float]:
    """Each δmax that the catalogue can give at every position, rising."""
    most = study.isolation.max_delta_s_m or math.inf
    sizes = sorted({min(delta_max_of(device), most) for device in study.catalogue})
    return [size for size in sizes if narrowed(study, replace(restriction, least_delta_max_m=size))]


def _swapped(restriction: Restriction, candidate: Candidate) -> tuple[Restriction, set[str]]:
    """Without the devices that the peaks were too much for, and the limits that this should settle."""
    study, settled = candidate.sheet.study, set()
    if "delta_max" in candidate.exceeds:
        peak = candidate.peaks["delta_max"]
        if larger := [size for size in _sizes(study, restriction) if size > peak.limit]:
            enough = next((size for size in larger if size >= peak.value), larger[-1])
            restriction, settled = replace(restriction, least_delta_max_m=enough), {"delta_max"}
    if "limit_velocity" in candidate.exceeds:
        faster = replace(restriction, least_velocity_m_s=candidate.peaks["limit_velocity"].value)
        if narrowed(study, faster):
            restriction, settled = faster, settled | {"limit_velocity"}
    return restriction, settled


def _tightened(
    restriction: Restriction, candidate: Candidate, strategy: Strategy, power: float
) -> Restriction:
    restriction, settled = _swapped(restriction, candidate) if strategy.swaps else (restriction, set())
    if "delta_max" in set(candidate.exceeds) - settled:
        # Or less movement would be spent on smaller bearings.
        restriction = replace(restriction, least_delta_max_m=candidate.peaks["delta_max"].limit)
    caps: dict[str, Any] = {}
    for cap, limits in (("delta_r_m", OF_MOVEMENT), (strategy.force_cap, OF_FORCE)):
        if over := [candidate.peaks[name].ratio for name in set(candidate.exceeds) & set(limits) - settled]:
            caps[cap] = value_of(candidate.sheet, cap) * max((AIM / max(over)) ** power, DEEPEST)
    return replace(restriction, **caps)


def _between(candidate: Candidate, tight: Restriction, share: float) -> Restriction | None:
    """This share of the way from a layout's values to a tighter restriction. None if they are too near."""
    caps: dict[str, Any] = {
        name: value ** (1 - share) * getattr(tight, name) ** share
        for name in CAPS
        if getattr(tight, name) < math.inf
        and (value := value_of(candidate.sheet, name)) > getattr(tight, name) * (1 + RESOLUTION)
    }
    return replace(tight, **caps) if caps else None


def _line_search(restriction: Restriction, loose: Candidate | None, strategy: Strategy) -> LineSearch:
    """`loose` is the candidate for `restriction`, if that is known."""
    loose = loose or (yield restriction)
    if not loose or not loose.exceeds:
        return
    power, tight, kept = 1.0, None, None
    for _ in range(STEPS):
        if tight is None:
            step: Restriction | None = _tightened(restriction, loose, strategy, power)
        else:
            share = (loose.ratio - AIM) / (loose.ratio - kept.ratio) if kept else 0.5
            step = _between(loose, tight, min(max(share, 0.2), 0.8))
        if step is None:
            return
        candidate = yield step
        if not candidate or not candidate.exceeds:
            tight, kept = step, candidate
            continue
        if set(candidate.exceeds) - set(loose.exceeds):
            # Another limit has come into play, of which the steps so far say nothing.
            power, tight = 1.0, None
        elif any(getattr(step, name) != getattr(restriction, name) for name in CAPS):
            if candidate.ratio >= loose.ratio:
                # The cap has gone past where it helps.
                tight, kept = step, None
                continue
            power *= math.log(loose.ratio / AIM) / math.log(loose.ratio / candidate.ratio)
            power = min(max(power, LEAST_POWER), MOST_POWER)
        restriction, loose = step, candidate


def line_searches(base: Restriction, cheapest: Candidate, from_search: bool) -> list[LineSearch]:
    """One for each strategy. `from_search` says that a search under `base`, no mere sample, found it."""
    study, known = cheapest.sheet.study, cheapest if from_search else None
    (first, *others), swapped = force_caps(study), _swapped(base, cheapest)[0]
    starts = [(swapped, Strategy(first, True))]
    if swapped != base:
        peak = cheapest.peaks["delta_max"]
        short = [size for size in _sizes(study, base) if peak.limit < size < swapped.least_delta_max_m]
        sizes = (0.0, *short[1 - LARGER_SIZES :])
        starts += [(replace(base, least_delta_max_m=size), Strategy(first, False)) for size in sizes]
    if set(OF_FORCE) & set(cheapest.exceeds):
        starts += [(swapped, Strategy(cap, True)) for cap in others]
        if any(map(is_rigid, filter(base.admits, study.catalogue))):
            starts.append((replace(swapped, rigid_friction=False), Strategy(first, True)))
    return [
        _line_search(restriction, known if restriction == base else None, strategy)
        for restriction, strategy in starts
    ]
