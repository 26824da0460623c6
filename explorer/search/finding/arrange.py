"""Building near the edge of what is possible, where the limits leave the force a window of a thousandth.

First the number of each device is settled, with a little to spare. Which supports then hold the sliders
decides whether the layout is in the window. The evaluator is a poor guide to that, since δr jumps with each
millimetre of δs, so this search follows the rows of a programme.
"""

import math

import numpy as np

from explorer.rules.arrays import Array
from explorer.search.bound import linear
from explorer.search.bound.relaxation import Programme, Relaxation
from explorer.search.finding.build import pinned
from explorer.search.finding.improve import SWAPS, best_pairs, moved, single_moves, swaps
from explorer.search.finding.rounding import counts_of, whole_counts
from explorer.search.problem import Problem, excess

PINS, FORCE_ROOM = 4, (0.004, 0.02)
# The share of each limit that the counts leave for the places to use. It is drawn between these.
SPARE = (3e-5, 6e-4)
COUNT_NODES, WHOLE, STEPS = 200, 1e-3, 16
# Counts that cost more than this times the lead are only breaking a row at its price.
MOST_RISE = 1.1
# What one whole unit of excess counts as, in costs of the layout. It grows whenever the search is stuck.
FIRST_WEIGHT, GROWTH = 10.0, 2.5
CLOSE_ENOUGH = 0.002
# What chance adds to the reduced cost of a device that the lead lacks, in units.
LUCK = 0.05


def _only(problem: Problem, programme: Programme, devices: Array) -> Programme:
    active = programme.active & (np.isin(problem.device, devices) | ~problem.placed)
    return programme._replace(active=active) if problem.counts(active).all() else programme


def _of_few_types(
    relaxation: Relaxation, programme: Programme, shares: Array, random: np.random.Generator
) -> Programme:
    """Whole counts would bring in more types, so they are chosen first: mostly the lead's, some by chance."""
    problem, count = relaxation.problem, len(relaxation.study.catalogue)
    solution, rank = linear.solve(problem, programme), np.full(count + 1, np.inf)
    np.minimum.at(rank, problem.device, solution.reduced)
    use = np.bincount(problem.device, shares, count + 1) * (rank < np.inf)
    luck = random.exponential(size=count + 1)
    rank = np.where(use > 0, -use * luck, rank + problem.unit * LUCK * luck)
    # The least wanted go first, unless some position could then take nothing.
    devices = [device for device in np.argsort(rank[:-1], kind="stable").tolist() if rank[device] < np.inf]
    for device in devices[::-1]:
        fewer = programme.active & (problem.device != device)
        if len(devices) > relaxation.max_types and problem.counts(fewer).all():
            programme = programme._replace(active=fewer)
            devices.remove(device)
    return programme


def _placed(problem: Problem, programme: Programme, shares: Array, random: np.random.Generator) -> Array:
    """The picks of a layout near this one: the cheapest to meet the rows, or else the nearest."""
    active, columns = programme.active, np.vstack([programme.matrix, problem.cost]).T.copy()
    picks, wanted = problem.picks(problem.best_of_each(-shares, active)), float((shares * problem.cost).sum())
    scale, weight, best = abs(wanted) or 1.0, FIRST_WEIGHT, ((np.inf, np.inf), picks)

    def changes(moves: Array) -> Array:
        """Of each row and of the cost. A move of one variable names it twice."""
        gains = columns[moves] - columns[(problem.first + picks)[problem.choice[moves]]]
        gains[:, 1::2] *= (moves[:, 1::2] != moves[:, ::2])[:, :, None]
        return gains.sum(axis=1).T

    for _ in range(STEPS):
        totals = columns[problem.first + picks].sum(axis=0)
        ratio, cost = 1 + totals[:-1] - programme.limits, totals[-1]
        miss, alone = float(excess(ratio)), single_moves(problem, picks, active, random)
        best = min(best, ((miss, cost), picks), key=lambda pair: pair[0])
        if not len(alone) or (not miss and cost <= wanted + CLOSE_ENOUGH * scale):
            break
        moves = np.vstack([np.column_stack([alone, alone]), swaps(problem, picks, active, SWAPS, random)])
        each = changes(moves)
        pairs = best_pairs(problem, moves, ratio, each[:-1], -each[-1] / scale, weight)
        both = np.hstack([each, changes(pairs)])
        merit = weight * (excess(ratio[:, None] + both[:-1]) - miss) + both[-1] / scale
        if merit.min() > -1e-5:
            weight = weight * GROWTH if miss else FIRST_WEIGHT
            # A swap at random shakes the layout loose.
            move = moves[-1 - random.integers(max(len(moves) - len(alone), 1))]
        else:
            move = moves[at] if (at := merit.argmin()) < len(moves) else pairs[at - len(moves)]
        picks = moved(problem, picks, move[None])[0]
    return best[1]


def arranged(
    relaxation: Relaxation,
    shares: Array,
    active: Array,
    random: np.random.Generator,
    known: float,
    tried: set[tuple[int, ...]],
) -> Array | None:
    """As `build`, but surer where there is little room. None if it meets no counts cheaper than `known`.

    Counts that may fit no places would come up every time, so they join those `tried`.
    """
    problem = relaxation.problem
    if (found := pinned(relaxation, shares, active, random, PINS, FORCE_ROOM)) is None:
        return None
    programme = found.programme
    if math.isfinite(relaxation.max_types):
        programme = _of_few_types(relaxation, programme, shares, random)
    # The first rows only count devices, and may be met exactly.
    spared = np.arange(len(programme.limits)) >= len(relaxation.fixed_rows.limits)
    spare = programme._replace(limits=programme.limits - spared * np.exp(random.uniform(*np.log(SPARE))))
    most = min(known, float((shares * problem.cost).sum()) * MOST_RISE + problem.extra_cost)
    held = whole_counts(relaxation, spare, COUNT_NODES, WHOLE, most, tried)
    if held is spare:
        return None
    counted = linear.solve(problem, held).shares
    tried.add(counts_of(problem, counted))
    return _placed(problem, _only(problem, programme, problem.device[counted > 0]), counted, random)
