"""A whole layout that meets a programme's rows, by local search with constraint weighting.

Each step changes the one or two choices that most lower the cost plus the weighted excess of the rows. At a
local minimum the broken rows gain weight, or, if none is broken, every row loses some.
"""

import numpy as np

from explorer.rules.arrays import Array
from explorer.search import tuning
from explorer.search.bound.linear import Solution
from explorer.search.bound.rows import Programme
from explorer.search.kernels import REAL, best_pair

LEAST_GAIN, MOST_WEIGHT = 1e-5, 1e8


def _candidates(solution: Solution, random: np.random.Generator) -> tuple[Programme, Array]:
    """The columns of least reduced cost, and among them a column for each choice to start from."""
    programme, reduced = solution.programme, solution.reduced()
    rank = reduced * random.uniform(0.5, 1.5, len(reduced)) - solution.shares
    kept = np.zeros(len(rank), bool)
    start = np.lexsort((rank, programme.choice))[programme.edges[:-1]]
    kept[start] = kept[np.argsort(rank, kind="stable")[: len(start) + tuning.CANDIDATES]] = True
    return programme.only(kept), kept.cumsum()[start] - 1


def rounded(solution: Solution, to_beat: float, random: np.random.Generator) -> Array:
    """Layouts as rows of variables: those met that keep the rows, or else the nearest. The best is last."""
    programme, start = _candidates(solution, random)
    is_open = np.diff(programme.edges) > 1
    if is_open.sum() < 2:
        layouts = np.tile(start, (len(programme.columns), 1))
        layouts[np.arange(len(layouts)), programme.choice] = np.arange(len(layouts))
        return programme.columns[np.vstack([layouts[is_open[programme.choice]], start])]
    moving = np.flatnonzero(is_open[programme.choice])
    choice = programme.choice[moving]
    later = np.searchsorted(choice, choice, side="right")
    table, held = np.vstack([programme.matrix, programme.cost]), start.copy()
    own_table, totals = table[:, moving], table[:, held].sum(axis=1) - np.append(programme.limits, 0.0)
    least_weight = tuning.LEAST_WEIGHT * abs(solution.value)
    weights = np.clip(tuning.FIRST_WEIGHT * solution.multipliers, least_weight, 1e4 * least_weight)
    tabu_until = np.zeros(len(table[0]), int)
    met, moves, changes = list[tuple[float, float, Array]](), 0, None
    for _ in range(tuning.WEIGHTING_STEPS):
        if changes is None:
            changes = own_table - table[:, held[choice]]
            live = np.flatnonzero(totals[:-1] + 2 * changes[:-1].max(axis=1) > 0)
            costs = np.where(tabu_until[moving] > moves, np.inf, changes[-1]).astype(REAL)
            if not (totals[:-1] > 0).any():
                to_beat = min(to_beat, totals[-1])
            met.append((np.maximum(totals[:-1], 0).sum(), totals[-1], held.copy()))
        excess = (weights[live] * totals[live]).astype(REAL)
        *pair, score = best_pair((weights[live, None] * changes[live]).astype(REAL), costs, excess, later)
        if score < np.maximum(excess, 0).sum() * (1 - LEAST_GAIN) - LEAST_GAIN:
            moves += 1
            for column in pair:
                totals += changes[:, column]
                tabu_until[held[choice[column]]] = moves + random.integers(*tuning.TABU_MOVES)
                held[choice[column]] = moving[column]
            tabu_until[held], changes = 0, None
            continue
        broken, growth = totals[:-1] > 0, random.uniform(*tuning.WEIGHT_GROWTH, len(weights))
        if broken.any() and totals[-1] < to_beat:
            weights[broken] = np.minimum(weights * growth, MOST_WEIGHT)[broken]
        else:
            weights[~broken] /= growth[~broken]
    met.sort(key=lambda each: each[:2], reverse=True)
    return programme.columns[np.array([each[2] for each in met])]
