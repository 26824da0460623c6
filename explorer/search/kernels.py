"""The search's compiled loops, and what runs in their place where Numba cannot be loaded."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from explorer.evaluation.compiled.switch import numba_loads
from explorer.rules.arrays import Array

# Single precision doubles the speed of `best_pair`, and the evaluator has the last word.
REAL = np.float32
# Plain Python gets this share of the steps of `depth_first`.
INTERPRETED_SHARE = 0.01


@cache
def _compiled(loop: Callable[..., Any], instead: Callable[..., Any]) -> Callable[..., Any]:
    """`instead` takes the same arguments."""
    if not numba_loads():
        return instead
    from explorer.evaluation.compiled.jit import kernel

    return kernel(loop)


class Levels(NamedTuple):
    """A level for each choice, whose columns are sorted by reduced cost.

    `room` is the most that each row may have summed to after a level, with the least of the levels to come.
    """

    edges: Array
    reduced: Array
    rows: Array
    device: Array
    room: Array


class Path(NamedTuple):
    """By level: the column taken, and the reduced cost, the types and the rows' sums of those before it."""

    column: Array
    spent: Array
    types: Array
    sums: Array


def _depth_first(levels: Levels, path: Path, gap: float, max_types: float, steps: int, found: Array) -> int:
    level, count, last = 0, 0, len(path.column) - 1
    for _ in range(steps):
        column = path.column[level]
        if column == levels.edges[level + 1] or path.spent[level] + levels.reduced[column] > gap:
            if level == 0:
                return count
            level -= 1
            path.column[level] += 1
            continue
        before, after, own, room = (
            path.sums[level],
            path.sums[level + 1],
            levels.rows[column],
            levels.room[level],
        )
        broken = 0
        for row in range(len(own)):
            after[row] = before[row] + own[row]
            broken += after[row] > room[row]
        is_new = levels.device[column] >= 0
        for earlier in range(level if is_new else 0):
            is_new = is_new and levels.device[path.column[earlier]] != levels.device[column]
        if broken or path.types[level] + is_new > max_types:
            path.column[level] += 1
        elif level < last:
            path.spent[level + 1] = path.spent[level] + levels.reduced[column]
            path.types[level + 1] = path.types[level] + is_new
            level += 1
            path.column[level] = levels.edges[level]
        elif count == len(found):
            return -1
        else:
            for each in range(last + 1):
                found[count, each] = path.column[each]
            count += 1
            path.column[level] += 1
    return -1


def _interpreted(levels: Levels, path: Path, gap: float, max_types: float, steps: int, found: Array) -> int:
    return _depth_first(levels, path, gap, max_types, round(steps * INTERPRETED_SHARE), found)


def depth_first(levels: Levels, path: Path, gap: float, max_types: float, steps: int, found: Array) -> int:
    """Write each layout that meets the rows within `gap`. Their number, or -1 if steps or space ran out."""
    return _compiled(_depth_first, _interpreted)(levels, path, gap, max_types, steps, found)


def _best_pair(
    changes: Array, costs: Array, excess: Array, later: Array, scores: Array
) -> tuple[int, int, float]:
    first, second, least = 0, 0, np.inf
    for one in range(len(costs)):
        if costs[one] == np.inf:
            continue
        own, their_costs = scores[later[one] :], costs[later[one] :]
        for other in range(len(own)):
            own[other] = costs[one] + their_costs[other]
        for row in range(len(excess)):
            after_one, theirs = excess[row] + changes[row, one], changes[row][later[one] :]
            for other in range(len(own)):
                own[other] += max(after_one + theirs[other], REAL(0))
        for other in range(len(own)):
            if own[other] < least:
                first, second, least = one, later[one] + other, own[other]
    return first, second, least


def _best_pair_by_arrays(
    changes: Array, costs: Array, excess: Array, later: Array, scores: Array
) -> tuple[int, int, float]:
    pairs = np.where(np.arange(len(costs)) >= later[:, None], costs[:, None] + costs, REAL(np.inf))
    for row, own in zip(changes, excess, strict=True):
        pairs += np.maximum((own + row)[:, None] + row, 0)
    first, second = divmod(int(pairs.argmin()), len(costs))
    return first, second, pairs[first, second]


def best_pair(changes: Array, costs: Array, excess: Array, later: Array) -> tuple[int, int, float]:
    """The two columns, of different choices, with the least cost plus excess of the rows; and that sum.

    `changes` is (row, column), and `later` has, for each column, the first of the next choice.
    """
    return _compiled(_best_pair, _best_pair_by_arrays)(changes, costs, excess, later, np.empty_like(costs))
