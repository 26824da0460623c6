"""Local search with the real evaluator: a batch of neighbours at each step."""

import itertools
import math

import numpy as np

from explorer.rules.arrays import Array
from explorer.search import tuning
from explorer.search.archive import Archive
from explorer.search.problem import Goal, Problem, excess, ratios


def moved(problem: Problem, picks: Array, moves: Array) -> Array:
    """A layout for each row of `moves`, which lists the variables to take."""
    layouts = np.tile(picks, (len(moves), 1))
    for variables in moves.T:
        choices = problem.choice[variables]
        layouts[np.arange(len(moves)), choices] = variables - problem.first[choices]
    return layouts


def _distinct(pairs: Array) -> Array:
    """Whichever way round. `np.unique` along an axis is many times slower."""
    keys = np.unique(pairs.min(axis=1).astype(np.int64) << 32 | pairs.max(axis=1))
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def swaps(problem: Problem, picks: Array, usable: Array, count: int, random: np.random.Generator) -> Array:
    """Pairs of variables that exchange what two choices hold."""
    one, other = random.integers(len(picks), size=(2, 3 * count))
    held = problem.option[problem.first + picks]
    pairs = np.column_stack([problem.variable_for[one, held[other]], problem.variable_for[other, held[one]]])
    pairs = pairs[(held[one] != held[other]) & (pairs >= 0).all(axis=1)]
    return _distinct(pairs[usable[pairs].all(axis=1)][:count])


def single_moves(problem: Problem, picks: Array, usable: Array, random: np.random.Generator) -> Array:
    held = problem.first + picks
    others = usable.copy()
    others[held] = False
    moves = np.flatnonzero(others)
    if len(moves) > tuning.SINGLE_MOVES:
        change = np.abs(problem.cost[moves] - problem.cost[held[problem.choice[moves]]])
        rank = (change + change.mean() / 4) * random.exponential(size=len(moves))
        if problem.baseline:
            # A way back to the baseline is always tried.
            rank *= problem.changes[moves] > 0
        moves = moves[np.argsort(rank)[: tuning.SINGLE_MOVES]]
    return moves


def best_pairs(
    problem: Problem, moves: Array, ratio: Array, changes: Array, savings: Array, weight: float
) -> Array:
    """The pairs of moves that look best if their effects add up. A move is a row of two variables."""
    live = ratio + 2 * changes.max(axis=1) > 1
    ratio, changes = ratio[live], changes[live].astype(np.float32)
    merit = weight * excess(ratio[:, None] + changes) - savings
    gentle = np.argsort(merit + np.where(savings > 0, 0, np.inf), kind="stable")[: tuning.PAIRED_MOVES // 2]
    order = np.argsort(merit, kind="stable")
    first, second = np.union1d(gentle, order[: tuning.PAIRED_MOVES // 2]), order[: tuning.PAIRS]
    both = (ratio[:, None] + changes[:, first]).astype(np.float32)[:, :, None] + changes[:, None, second]
    merit = weight * excess(both) - savings[first, None] - savings[second]
    for mine, theirs in itertools.product(problem.choice[moves[first].T], problem.choice[moves[second].T]):
        merit[mine[:, None] == theirs] = np.inf
    last = min(tuning.PAIRS, merit.size) - 1
    best = np.flatnonzero(merit <= np.partition(merit, last, axis=None)[last])[: 2 * tuning.PAIRS]
    one, other = np.unravel_index(best[np.isfinite(merit.ravel()[best])], merit.shape)
    return moves[_distinct(np.column_stack([first[one], second[other]]))].reshape(-1, 4)


def _runs(problem: Problem, picks: Array, moves: Array, gains: Array) -> Array:
    """The best 3, 4, 6, 9 … moves at once, so that a large layout does not creep."""
    good = moves[np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)]]
    good = good[np.sort(np.unique(problem.choice[good], return_index=True)[1])]
    lengths = np.unique(np.geomspace(3, max(len(good), 3), 16).astype(int))
    layouts = np.tile(picks, (len(lengths), 1))
    for layout, length in zip(layouts, lengths, strict=True):
        layout[problem.choice[good[:length]]] = good[:length] - problem.first[problem.choice[good[:length]]]
    return layouts


def improve(
    archive: Archive, picks: Array, usable: Array, goal: Goal, steps: int, random: np.random.Generator
) -> Array:
    """Repair the layout if it misses the goal, then make it cheaper. Returns the last layout."""
    problem = archive.problem
    results = archive.evaluate(picks[None])
    cost, ratio = results.cost[0], ratios(results, goal)[:, 0]
    scale, weight = abs(cost - problem.extra_cost) or 1.0, tuning.EXCESS_WEIGHT
    stuck = False
    for _ in range(steps):
        miss, alone = excess(ratio), single_moves(problem, picks, usable, random)
        if not len(alone):
            break
        # Swaps cost nothing, and move the forces by little: two of them often repair a near miss.
        moves = np.vstack(
            [np.column_stack([alone, alone]), swaps(problem, picks, usable, tuning.SWAPS, random)]
        )
        singles = moved(problem, picks, moves)
        results = archive.evaluate(singles)
        single_ratios, savings = ratios(results, goal), (cost - results.cost) / scale
        pairs = best_pairs(
            problem, moves, ratio, single_ratios - ratio[:, None], savings, weight if miss else 4 * weight
        )
        gains = savings + weight * (miss - excess(single_ratios))
        others = np.vstack([moved(problem, picks, pairs), _runs(problem, picks, alone, gains[: len(alone)])])
        more = archive.evaluate(others)
        costs, all_ratios = np.append(results.cost, more.cost), np.hstack([single_ratios, ratios(more, goal)])
        misses = excess(all_ratios)
        if (misses == 0).any() or not miss:
            best = np.where(misses == 0, costs, np.inf).argmin()
            if not miss and (misses[best] > 0 or costs[best] >= cost):
                break
        else:
            best = (costs / scale + weight * misses).argmin()
            while misses[best] > 0.98 * miss and weight < tuning.MOST_EXCESS_WEIGHT:
                weight *= 4
                best = (costs / scale + weight * misses).argmin()
            if misses[best] >= miss * (1 - 1e-4):
                # The pairs were chosen by the old weight, so they get one more try.
                if stuck:
                    break
                stuck = True
                continue
        picks = singles[best] if best < len(singles) else others[best - len(singles)]
        cost, ratio = costs[best], all_ratios[:, best]
    return picks


def sampled_start(archive: Archive, usable: Array, random: np.random.Generator) -> Array:
    """Of many random layouts, the one that comes nearest to complying."""
    problem = archive.problem
    # Each draw ranks the options at random, and every position takes the best that it can.
    count = math.ceil(min(tuning.SAMPLED_STARTS, 3e6 / problem.size))
    ranks = random.random((count, problem.option.max() + 1))[:, problem.option]
    ranks += random.random((count, 1)) * random.random((count, problem.size)) * 0.3
    starts = problem.picks(np.array([problem.best_of_each(rank, usable) for rank in ranks]))
    return starts[excess(ratios(archive.evaluate(starts))).argmin()]
