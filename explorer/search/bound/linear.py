"""A box's linear programme. Its bound never rests on the solver's word."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from explorer.rules.arrays import Array
from explorer.search.bound.relaxation import Programme
from explorer.search.problem import Problem

# What breaking a row by its whole scale costs, in dearest layouts. It keeps every programme solvable.
PENALTY = 300.0
ROUNDING = 1e-11


class Solution(NamedTuple):
    """`shares` is a fractional layout. Using a variable costs at least its `reduced` cost above `bound`.

    `steepness` is about the share of the cost that the same share of the dearest row's limit is worth.
    """

    bound: float
    reduced: Array
    shares: Array
    steepness: float


class Estimate(NamedTuple):
    """The solver's own word, in `Problem.unit`s. It is good enough for finding layouts."""

    value: float
    multipliers: Array
    shares: Array


@cache
def _solver() -> Callable[..., tuple[float, Array, Array]]:
    try:
        from explorer.search.bound.simplex import solve_linear
    # Numba refuses a NumPy that is newer than itself, and a locked-down PC may refuse its library.
    except (ImportError, OSError):
        from explorer.search.bound.highs import solve_linear
    return solve_linear


def estimate(
    problem: Problem, programme: Programme, cost: Array, start: Array = None, enough: float = math.inf
) -> Estimate:
    """`cost` is infinite for a variable that may not be taken. `start` has multipliers to begin from."""
    start = np.zeros(len(programme.limits)) if start is None else start
    penalty = PENALTY * len(problem.first)
    return Estimate(*_solver()(problem, programme.matrix, programme.limits, cost, penalty, enough, start))


def lagrangian(problem: Problem, programme: Programme, multipliers: Array) -> tuple[float, Array]:
    """A lower bound on the cost of any layout that meets the rows. It holds for any multipliers ≥ 0."""
    used = np.flatnonzero(multipliers > 0)
    # Not through BLAS, whose rounding may depend on its number of threads.
    priced = problem.cost + np.einsum("i,ij->j", multipliers[used], programme.matrix[used])
    priced[~programme.active] = np.inf
    least = np.minimum.reduceat(priced, problem.first)
    paid = multipliers[used] * programme.limits[used]
    doubt = ROUNDING * (np.abs(least).sum() + np.abs(paid).sum() + multipliers[used].sum())
    return float(least.sum() - paid.sum() - doubt + problem.extra_cost), priced - least[problem.choice]


def solve(problem: Problem, programme: Programme, cutoff: float = math.inf) -> Solution:
    """It stops once the bound is past `cutoff`, and the shares then mean nothing."""
    enough = (cutoff - problem.extra_cost) / problem.unit * (1 + 1e-6) + 1e-4
    found = estimate(problem, programme, np.where(programme.active, problem.unit_cost, np.inf), enough=enough)
    bound, reduced = lagrangian(problem, programme, problem.unit * found.multipliers)
    if not math.isfinite(bound):
        bound, reduced = lagrangian(problem, programme, np.zeros(len(programme.limits)))
    steepness = float(found.multipliers.max(initial=0.0) / (abs(found.value) or 1.0))
    return Solution(bound, reduced, np.where(found.shares > 1e-7, found.shares, 0.0), steepness)
