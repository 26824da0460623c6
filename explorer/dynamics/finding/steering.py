"""Lines of asks, each steered by the ratios of peak to limit that the last answer had.

A line tightens until a layout keeps its limits, or none is left that is worth its cost. Then it goes back
towards the last layout that did not keep them.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from explorer.dynamics.finding.asks import (
    LEVERS,
    Ask,
    force_levers,
    is_rigid,
    lever_of,
    narrowed,
    travel_of,
)
from explorer.dynamics.finding.trials import OF_FORCE, OF_MOVEMENT, Trial
from explorer.study.model import Study

# It is sent None where no layout was found that costs less than the best so far.
Line: TypeAlias = Generator[Ask, Trial | None, None]

STEPS = 5
# The values of δmax that are tried above the cheapest layout's own.
LARGER_SIZES = 3
# A step aims this far under a limit, or the steps would only ever approach it.
AIM = 0.995
# A lever moves by the ratio to a power within these, and by no more than half at a time.
LEAST_POWER, MOST_POWER, DEEPEST = 0.3, 4.0, 0.5
# Asks this near each other are not worth another between them.
RESOLUTION = 0.005


@dataclass(frozen=True)
class Way:
    """How a line meets an excess. One that `swaps` takes larger or faster devices where it can."""

    force_lever: str
    swaps: bool


def _travels(study: Study, ask: Ask) -> list[float]:
    """Each δmax that the catalogue can give at every position, rising."""
    cap = study.isolation.max_delta_s_m or math.inf
    travels = sorted({min(travel_of(device), cap) for device in study.catalogue})
    return [own for own in travels if narrowed(study, replace(ask, least_travel_m=own))]


def _swapped(ask: Ask, trial: Trial) -> tuple[Ask, set[str]]:
    """Without the devices that the peaks were too much for, and the limits that this should settle."""
    study, settled = trial.sheet.study, set()
    if "delta_max" in trial.exceeds:
        peak = trial.peaks["delta_max"]
        if larger := [own for own in _travels(study, ask) if own > peak.limit]:
            enough = next((own for own in larger if own >= peak.value), larger[-1])
            ask, settled = replace(ask, least_travel_m=enough), {"delta_max"}
    if "limit_velocity" in trial.exceeds:
        faster = replace(ask, least_velocity_m_s=trial.peaks["limit_velocity"].value)
        if narrowed(study, faster):
            ask, settled = faster, settled | {"limit_velocity"}
    return ask, settled


def _tightened(ask: Ask, trial: Trial, way: Way, power: float) -> Ask:
    ask, settled = _swapped(ask, trial) if way.swaps else (ask, set())
    if "delta_max" in set(trial.exceeds) - settled:
        # Or less movement would be spent on smaller bearings.
        ask = replace(ask, least_travel_m=trial.peaks["delta_max"].limit)
    levers: dict[str, Any] = {}
    for lever, limits in (("delta_r_m", OF_MOVEMENT), (way.force_lever, OF_FORCE)):
        if over := [trial.peaks[name].ratio for name in set(trial.exceeds) & set(limits) - settled]:
            levers[lever] = lever_of(trial.sheet, lever) * max((AIM / max(over)) ** power, DEEPEST)
    return replace(ask, **levers)


def _between(trial: Trial, tight: Ask, share: float) -> Ask | None:
    """This share of the way from a layout's own values to a tighter ask. None if they are too near."""
    levers: dict[str, Any] = {
        name: own ** (1 - share) * getattr(tight, name) ** share
        for name in LEVERS
        if getattr(tight, name) < math.inf
        and (own := lever_of(trial.sheet, name)) > getattr(tight, name) * (1 + RESOLUTION)
    }
    return replace(tight, **levers) if levers else None


def _follow(ask: Ask, loose: Trial | None, way: Way) -> Line:
    """`loose` is the answer to `ask`, if that is known."""
    loose = loose or (yield ask)
    if not loose or not loose.exceeds:
        return
    power, tight, kept = 1.0, None, None
    for _ in range(STEPS):
        if tight is None:
            step: Ask | None = _tightened(ask, loose, way, power)
        else:
            share = (loose.ratio - AIM) / (loose.ratio - kept.ratio) if kept else 0.5
            step = _between(loose, tight, min(max(share, 0.2), 0.8))
        if step is None:
            return
        trial = yield step
        if not trial or not trial.exceeds:
            tight, kept = step, trial
            continue
        if set(trial.exceeds) - set(loose.exceeds):
            # Another limit has come into play, of which the steps so far say nothing.
            power, tight = 1.0, None
        elif any(getattr(step, name) != getattr(ask, name) for name in LEVERS):
            if trial.ratio >= loose.ratio:
                # The lever has gone past where it helps.
                tight, kept = step, None
                continue
            power *= math.log(loose.ratio / AIM) / math.log(loose.ratio / trial.ratio)
            power = min(max(power, LEAST_POWER), MOST_POWER)
        ask, loose = step, trial


def lines_from(cheapest: Trial, searched: bool) -> list[Line]:
    """One for each way out. `searched` says that a search, and no mere sample, found nothing cheaper."""
    study, known = cheapest.sheet.study, cheapest if searched else None
    (first, *others), swapped = force_levers(study), _swapped(Ask(), cheapest)[0]
    starts = [(swapped, Way(first, True))]
    if swapped != Ask():
        peak = cheapest.peaks["delta_max"]
        short = [own for own in _travels(study, Ask()) if peak.limit < own < swapped.least_travel_m]
        starts += [(Ask(own), Way(first, False)) for own in (0.0, *short[1 - LARGER_SIZES :])]
    if set(OF_FORCE) & set(cheapest.exceeds):
        starts += [(swapped, Way(lever, True)) for lever in others]
        if any(map(is_rigid, study.catalogue)):
            starts.append((replace(swapped, rigid_friction=False), Way(first, True)))
    return [_follow(ask, known if ask == Ask() else None, way) for ask, way in starts]
