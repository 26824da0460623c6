"""The branching rule. Any split is sound, since its parts cover the box; a good one is quick."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.rules.arrays import Array
from explorer.search import tuning
from explorer.search.bound.fractional import Assessed, Fractional
from explorer.search.bound.range_splits import by_range
from explorer.search.bound.relaxation import Box, Count, Relaxation


class Part(NamedTuple):
    box: Box
    active: Array


def _by_type(relaxation: Relaxation, whole: Part, layout: Fractional) -> tuple[float, list[Part]]:
    """Forbid the device on which most is spent, or count it as used. With the miss of the limit on types."""
    problem, (box, active), variables = relaxation.problem, whole, layout.variables
    if relaxation.max_types == math.inf:
        return 0.0, []
    # A device that is free of charge counts too.
    spent = layout.shares * problem.placed[variables] * (problem.cost[variables] + 1e-9)
    use = np.bincount(problem.device[variables], spent, len(relaxation.study.catalogue) + 1)
    use[list(box.committed)] = 0
    too_many = np.count_nonzero(use) + len(box.committed) - relaxation.max_types
    if too_many <= 0 or not use.any():
        return 0.0, []
    device = int(use.argmax())
    committed = replace(box, committed=(*box.committed, device))
    parts = [Part(box, active & (problem.device != device)), Part(committed, active)]
    return tuning.TYPES_MISS * too_many / max(relaxation.max_types, 1), parts


def _by_count(relaxation: Relaxation, whole: Part, layout: Fractional, oil: bool) -> tuple[float, list[Part]]:
    """Settle how many units of a family there are, the broadest first. With the cost that is in doubt."""
    if (parted := relaxation.parted_family(layout, oil)) is None:
        return 0.0, []
    (box, active), (family, count) = whole, parted
    old = next((own for own in box.counts if own.family == family), Count(family, 0, math.inf))
    if not old.low <= math.floor(count) < old.high:
        return 0.0, []
    others = tuple(own for own in box.counts if own is not old)
    halves = (old._replace(high=math.floor(count)), old._replace(low=math.ceil(count)))
    spent = (layout.shares * relaxation.problem.cost[layout.variables])[
        relaxation.family(family)[layout.variables] > 0
    ]
    in_doubt = spent.sum() / count * max(abs(count - round(count)), tuning.LEAST_DOUBT)
    return in_doubt, [Part(replace(box, counts=(*others, half)), active) for half in halves]


def _by_option(relaxation: Relaxation, whole: Part, layout: Fractional) -> list[Part]:
    """Part one choice's options: its least settled, or if all are settled, the one with most left."""
    problem, (box, active) = relaxation.problem, whole
    shares, left = np.bincount(layout.variables, layout.shares, problem.size), problem.counts(active)
    doubt = (1 - problem.highest(shares, active)) * (problem.spread + 1e-9) + 1e-6 * left
    own = active & (problem.choice == np.where(left > 1, doubt, -1).argmax())
    favourite = np.arange(problem.size) == np.where(own, shares, -1).argmax()
    return [Part(box, active & ~favourite), Part(box, active & (favourite | ~own))]


def branch(relaxation: Relaxation, whole: Part, assessed: Assessed) -> tuple[list[Part], float]:
    """The parts, and the miss, which is infinite if unknown. Some choice must have two options."""
    layout = assessed.layout
    types_miss, by_type = _by_type(relaxation, whole, layout)
    if types_miss and relaxation.goal.types < math.inf:
        # Here the types are what costs. Their splits leave the rows as they are, and so are quick.
        if whole.box.committed:
            return by_type, math.inf
        types_miss *= 2
    miss, boxes = by_range(relaxation, *whole, assessed)
    if relaxation.oil:
        # Oil dampers are few and dear, and narrow ranges round a part of one are no use for a whole one.
        in_doubt, by_count = _by_count(relaxation, whole, layout, oil=True)
        if (
            tuning.OIL_MISS * in_doubt
            > miss * (layout.shares * relaxation.problem.cost[layout.variables]).sum()
        ):
            return by_count, math.inf
    # Near the edge of what is possible, a small miss hides a large cost.
    miss *= min(max(1.0, tuning.STEEPNESS * layout.steepness), tuning.MOST_STEEPNESS)
    if types_miss > miss:
        return by_type, miss
    if miss > tuning.TOLERATED_MISS:
        return [Part(box, whole.active) for box in boxes], miss
    return _by_count(relaxation, whole, layout, oil=False)[1] or _by_option(relaxation, whole, layout), miss
