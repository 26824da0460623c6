"""A box's linear programme. Its bound never rests on the solver's word."""

import math
from collections.abc import Callable, Hashable, Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from explorer.evaluation.compiled.switch import numba_loads
from explorer.rules.arrays import Array
from explorer.search.bound.fractional import Fractional
from explorer.search.bound.rows import Programme

# What breaking a row by its whole scale costs, in dearest layouts. It keeps every programme solvable.
PENALTY = 300.0
ROUNDING = 1e-11
LEAST_SHARE = 1e-7
# The multipliers that are not zero, by the keys of their rows.
WarmStart = Mapping[Hashable, float]
COLD: WarmStart = MappingProxyType({})


def _rows_priced(programme: Programme, multipliers: Array) -> Array:
    used = np.flatnonzero(multipliers > 0)
    # Not through BLAS, whose rounding may depend on its number of threads.
    return np.einsum("i,ij->j", multipliers[used], programme.matrix[used])


class Solution(NamedTuple):
    """The solver's own word, in `Problem.unit`s. It is good enough for finding layouts."""

    programme: Programme
    value: float
    multipliers: Array
    shares: Array

    @property
    def warm_start(self) -> WarmStart:
        pairs = zip(self.programme.keys, self.multipliers.tolist(), strict=True)
        return {key: multiplier for key, multiplier in pairs if multiplier}

    def priced(self) -> Array:
        """Each column's cost, with the rows priced in."""
        return self.programme.cost + _rows_priced(self.programme, self.multipliers)

    def reduced(self) -> Array:
        priced = self.priced()
        return priced - self.programme.lowest(priced)[self.programme.choice]

    @property
    def layout(self) -> Fractional:
        used, programme = self.shares > LEAST_SHARE, self.programme
        steepness = float(self.multipliers.max(initial=0.0) / (abs(self.value) or 1.0))
        return Fractional(programme.problem.number, programme.columns[used], self.shares[used], steepness)


def _solver() -> Callable[..., tuple[float, Array, Array]]:
    if numba_loads():
        from explorer.search.bound.simplex import solve_linear
    else:
        from explorer.search.bound.highs import solve_linear
    return solve_linear


def solve(
    programme: Programme, start: WarmStart = COLD, enough: float = math.inf, cost: Array | None = None
) -> Solution:
    """It stops once the value is past `enough`, and the shares then mean nothing."""
    multipliers = np.array([start.get(key, 0.0) for key in programme.keys])
    penalty, cost = PENALTY * len(programme.problem.first), programme.cost if cost is None else cost
    return Solution(programme, *_solver()(programme, cost, penalty, enough, multipliers))


def lagrangian(programme: Programme, multipliers: Array) -> tuple[float, Array]:
    """A lower bound on the cost of any layout that meets the rows, and each column's reduced cost.

    It holds for any multipliers ≥ 0. A layout costs at least the bound plus its reduced costs.
    """
    problem, used = programme.problem, np.flatnonzero(multipliers > 0)
    priced = problem.cost[programme.columns] + _rows_priced(programme, multipliers)
    least, paid = programme.lowest(priced), multipliers[used] * programme.limits[used]
    doubt = ROUNDING * (np.abs(least).sum() + np.abs(paid).sum() + multipliers[used].sum())
    return float(least.sum() - paid.sum() - doubt + problem.extra_cost), priced - least[programme.choice]


def bound_of(solution: Solution) -> tuple[Array, float, Array]:
    """The solver's multipliers, or none if those give no number; and `lagrangian` at them."""
    programme = solution.programme
    multipliers = programme.problem.unit * solution.multipliers
    bound, reduced = lagrangian(programme, multipliers)
    if not math.isfinite(bound):
        multipliers = np.zeros(len(programme.limits))
        bound, reduced = lagrangian(programme, multipliers)
    return multipliers, bound, reduced
