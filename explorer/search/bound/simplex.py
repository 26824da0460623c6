"""A compiled dual simplex for programmes with a few rows, and one option to take from each of many choices.

A general solver spends its time on the row that each choice needs. Here each choice has a `key` option, its
cheapest at the present multipliers, and the basis holds only the few options that tie with their key.
Nothing rests on this code being right: `linear.lagrangian` calculates the bound afresh from the multipliers.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from explorer.evaluation.compiled.jit import OPTIONS, kernel
from explorer.rules.arrays import Array
from explorer.search.bound.rows import Programme

MOST_PIVOTS = 600
FEASIBLE = 1e-9
LEAST_PIVOT = 1e-11
TIED = 2e-12

# Not forced inline, which would double the time to compile.
helper: Any = register_jitable(**OPTIONS)


class Work(NamedTuple):
    """Kernels allocate nothing, so they are given these."""

    # By variable: its choice, its cost with the rows priced in, and how fast that moves along a step.
    choice: Array
    priced: Array
    rate: Array
    # By choice: its first variable, its key, and the option that next undercuts the key, with the step.
    edges: Array
    key: Array
    rival: Array
    meeting: Array
    # By row: the keys' sum less the limit.
    excess: Array
    # The basis: as many tight rows as tied options, the ties' shares, and the rows' direction.
    tight: Array
    ties: Array
    tie_shares: Array
    direction: Array
    inverse: Array


@helper
def _add_multiple(total: Array, factor: float, values: Array) -> None:
    for index in range(len(total)):
        total[index] += factor * values[index]


@helper
def _against_key(matrix: Array, work: Work, row: int, variable: int) -> float:
    return matrix[row, variable] - matrix[row, work.key[work.choice[variable]]]


@helper
def _make_key(matrix: Array, work: Work, variable: int) -> None:
    for row in range(len(matrix)):
        work.excess[row] += _against_key(matrix, work, row, variable)
    work.key[work.choice[variable]] = variable


@helper
def _invert(matrix: Array, work: Work, size: int) -> bool:
    """By Gauss and Jordan. `inverse[tie, size + row]` is the result; False if there is none."""
    table = work.inverse
    for row in range(size):
        for tie in range(size):
            table[row, tie] = _against_key(matrix, work, work.tight[row], work.ties[tie])
            table[row, size + tie] = 1.0 if row == tie else 0.0
    for column in range(size):
        largest = column
        for row in range(column, size):
            if abs(table[row, column]) > abs(table[largest, column]):
                largest = row
        pivot = table[largest, column]
        if not abs(pivot) > 1e-15:
            return False
        for index in range(column, 2 * size):
            value = table[largest, index] / pivot
            table[largest, index] = table[column, index]
            table[column, index] = value
        for row in range(size):
            factor = table[row, column]
            if row != column and factor != 0.0:
                for index in range(column, 2 * size):
                    table[row, index] -= factor * table[column, index]
    for tie in range(size):
        share = 0.0
        for row in range(size):
            share -= table[tie, size + row] * work.excess[work.tight[row]]
        work.tie_shares[tie] = share
    return True


@helper
def _recover_basis(work: Work, multipliers: Array, penalty: float) -> int:
    """The size of the basis that these multipliers came from, or 0. It saves most pivots of a warm start."""
    size, ties = 0, 0
    for row in range(len(multipliers)):
        if 0 < multipliers[row] < penalty:
            work.tight[size] = row
            size += 1
    for variable in range(len(work.priced) if size else 0):
        key = work.key[work.choice[variable]]
        if variable != key and work.priced[variable] - work.priced[key] < TIED * (1 + abs(work.priced[key])):
            if ties == size:
                return 0
            work.ties[ties] = variable
            ties += 1
    return size if ties == size else 0


@helper
def _overfull(work: Work, size: int) -> int:
    """A tie whose choice leaves its key less than nothing, or -1."""
    for tie in range(size):
        left = 1.0
        for other in range(size):
            if work.choice[work.ties[other]] == work.choice[work.ties[tie]]:
                left -= work.tie_shares[other]
        if left < -FEASIBLE and work.tie_shares[tie] > 0:
            return tie
    return -1


@helper
def _most_broken(matrix: Array, work: Work, size: int, multipliers: Array, penalty: float) -> tuple:
    """The row or the tie to let go, the other being -1, and the slope of the bound if it is."""
    best_row, best_tie, slope, score = -1, -1, 0.0, FEASIBLE
    for row in range(len(matrix)):
        excess = work.excess[row]
        for tie in range(size):
            excess += work.tie_shares[tie] * _against_key(matrix, work, row, work.ties[tie])
        may_move = multipliers[row] < penalty if excess > 0 else multipliers[row] > 0
        for index in range(size):
            may_move = may_move and work.tight[index] != row
        if may_move and abs(excess) > score:
            best_row, slope, score = row, excess, abs(excess)
    for tie in range(size):
        length = 0.0
        for row in range(size):
            length += work.inverse[tie, size + row] ** 2
        share = work.tie_shares[tie]
        if share < -FEASIBLE and -share > score * np.sqrt(length):
            best_row, best_tie, slope, score = -1, tie, -share, -share / np.sqrt(length)
    return best_row, best_tie, slope


@helper
def _meet(work: Work, choice: int, least_gain: float) -> None:
    key, rival, behind, gaining = work.key[choice], -1, np.inf, 1.0
    key_price, key_rate = work.priced[key], work.rate[key]
    for variable in range(work.edges[choice], work.edges[choice + 1]):
        gain, lag = key_rate - work.rate[variable], work.priced[variable] - key_price
        if (gain > least_gain) & (lag * gaining < behind * gain):
            rival, behind, gaining = variable, lag, gain
    work.rival[choice], work.meeting[choice] = rival, max(behind / gaining, 0.0)


@helper
def _walk(
    matrix: Array, work: Work, size: int, leaving: int, slope: float, longest: float, tiny: float
) -> tuple:
    """Go on while the bound rises, changing keys on the way. The step, and the new tie or -1."""
    for choice in range(len(work.key)):
        _meet(work, choice, tiny)
    while True:
        first = 0
        for choice in range(len(work.key)):
            if work.meeting[choice] < work.meeting[first]:
                first = choice
        step, rival = work.meeting[first], work.rival[first]
        if not step < longest:
            return longest, -1
        slope -= work.rate[work.key[first]] - work.rate[rival]
        for tie in range(size):
            if tie != leaving and work.choice[work.ties[tie]] == first:
                slope = 0.0
        if not slope > 0:
            return step, rival
        _make_key(matrix, work, rival)
        _meet(work, first, tiny)


@kernel
def _ascend(
    matrix: Array,
    limits: Array,
    cost: Array,
    penalty: float,
    enough: float,
    multipliers: Array,
    shares: Array,
    work: Work,
) -> float:
    """Raise the bound from these multipliers, up to `enough`. They and `shares` are written in place.

    Breaking a row costs `penalty` a unit.
    """
    rows, choices, value = len(matrix), len(work.key), 0.0
    for variable in range(len(cost)):
        work.priced[variable], shares[variable] = cost[variable], 0.0
    for row in range(rows):
        if multipliers[row] > 0:
            _add_multiple(work.priced, multipliers[row], matrix[row])
        work.excess[row] = -limits[row]
    for choice in range(choices):
        key = work.edges[choice]
        for variable in range(key, work.edges[choice + 1]):
            if work.priced[variable] < work.priced[key]:
                key = variable
        work.key[choice] = key
        for row in range(rows):
            work.excess[row] += matrix[row, key]
    size = _recover_basis(work, multipliers, penalty)

    for pivots in range(MOST_PIVOTS + 1):
        value = 0.0
        for choice in range(choices):
            value += work.priced[work.key[choice]]
        for row in range(rows):
            value -= multipliers[row] * limits[row]
        if not _invert(matrix, work, size):
            size = 0
        if value > enough or pivots == MOST_PIVOTS:
            break
        tie = _overfull(work, size)
        if tie >= 0:
            old_key = work.key[work.choice[work.ties[tie]]]
            _make_key(matrix, work, work.ties[tie])
            work.ties[tie] = old_key
            continue
        entering_row, leaving, slope = _most_broken(matrix, work, size, multipliers, penalty)
        if entering_row < 0 and leaving < 0:
            break

        # The direction keeps every other tie.
        sign, moving = 1.0 if slope > 0 else -1.0, size + (entering_row >= 0)
        work.tight[size], work.direction[size] = entering_row, sign
        for index in range(size):
            along = work.inverse[leaving, size + index] if leaving >= 0 else 0.0
            for tie in range(size if leaving < 0 else 0):
                along -= (
                    sign
                    * work.inverse[tie, size + index]
                    * _against_key(matrix, work, entering_row, work.ties[tie])
                )
            work.direction[index] = along
        for variable in range(len(cost)):
            work.rate[variable] = 0.0
        longest, blocking, length = np.inf, 0, 0.0
        for index in range(moving):
            row, along = work.tight[index], work.direction[index]
            _add_multiple(work.rate, along, matrix[row])
            length += abs(along)
            room = (penalty - multipliers[row] if along > 0 else multipliers[row]) / abs(along)
            if room < longest:
                longest, blocking = room, index
        for tie in range(size):
            if tie != leaving:
                work.rate[work.ties[tie]] = work.rate[work.key[work.choice[work.ties[tie]]]]

        step, entering = _walk(matrix, work, size, leaving, abs(slope), longest, LEAST_PIVOT * length)
        if not step < np.inf:
            size = 0
            break
        _add_multiple(work.priced, step, work.rate)
        for index in range(moving):
            row = work.tight[index]
            multipliers[row] = min(max(multipliers[row] + step * work.direction[index], 0.0), penalty)
        if entering >= 0:
            work.ties[leaving if leaving >= 0 else size] = entering
            size = moving
        else:
            multipliers[work.tight[blocking]] = penalty if work.direction[blocking] > 0 else 0.0
            size = moving - 1
            work.tight[blocking] = work.tight[size]
            if leaving >= 0:
                work.ties[leaving] = work.ties[size]

    for choice in range(choices):
        shares[work.key[choice]] = 1.0
    for tie in range(size):
        variable = work.ties[tie]
        key = work.key[work.choice[variable]]
        if work.tie_shares[tie] > 0:
            shares[variable] = min(work.tie_shares[tie], shares[key])
            shares[key] -= shares[variable]
    return value


def solve_linear(
    programme: Programme, cost: Array, penalty: float, enough: float, start: Array
) -> tuple[float, Array, Array]:
    """The least cost, the rows' multipliers and the columns' shares."""
    matrix, limits = programme.matrix, programme.limits
    (rows, size), choices = matrix.shape, len(programme.edges) - 1
    work = Work(
        choice=programme.choice,
        priced=np.empty(size),
        rate=np.empty(size),
        edges=programme.edges,
        key=np.empty(choices, np.intp),
        rival=np.empty(choices, np.intp),
        meeting=np.empty(choices),
        excess=np.empty(rows),
        tight=np.empty(rows + 1, np.intp),
        ties=np.empty(rows + 1, np.intp),
        tie_shares=np.empty(rows + 1),
        direction=np.empty(rows + 1),
        inverse=np.empty((rows, 2 * rows)),
    )
    multipliers, shares = start.copy(), np.empty(size)
    return _ascend(matrix, limits, cost, penalty, enough, multipliers, shares, work), multipliers, shares
