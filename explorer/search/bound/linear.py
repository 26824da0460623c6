"""Linear and integer programmes through HiGHS. A bound never rests on the solver's word."""

import itertools
import math
from typing import NamedTuple

import highspy
import numpy as np

from explorer.rules.arrays import Array
from explorer.search.bound.relaxation import Programme
from explorer.search.problem import Problem

# What breaking a row by its whole scale costs, in dearest layouts. It keeps every programme solvable.
PENALTY = 300.0
PRICING_ROUNDS = 60
MOST_SINGLE_CHOICES, BUNDLES = 200, 40
ROUNDING = 1e-11
# HiGHS's own heuristics took five times as long as these few nodes, for much the same layouts.
WHOLE_OPTIONS = {
    "mip_max_nodes": 120,
    "mip_rel_gap": 2e-4,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Solution(NamedTuple):
    """`shares` is a fractional layout. Using a variable costs at least its `reduced` cost above `bound`."""

    bound: float
    reduced: Array
    shares: Array


def _solver() -> highspy.Highs:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    return solver


def _add_columns(solver: highspy.Highs, costs: Array, dense: Array, rows: Array, upper: float) -> None:
    """Columns with these coefficients in the first rows, and a 1 in each of `rows` that is not negative."""
    count, height = len(costs), len(dense)
    values = np.hstack([dense.T, np.where(rows >= 0, 1.0, 0.0)])
    index = np.hstack([np.broadcast_to(np.arange(height), (count, height)), rows])
    kept = np.abs(values) > 1e-9
    starts = np.concatenate([[0], np.cumsum(kept.sum(axis=1))[:-1]]).astype(np.int32)
    bounds = np.zeros(count), np.full(count, upper)
    solver.addCols(count, costs, *bounds, int(kept.sum()), starts, index[kept].astype(np.int32), values[kept])


def _add_rows(solver: highspy.Highs, lower: Array, upper: Array) -> None:
    nothing = np.zeros(0, np.int32)
    solver.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), nothing, np.zeros(0))


def _start(limits: Array, choices: int, penalty: float) -> highspy.Highs:
    """The rows, each with a column that breaks it at a price, and then a row for each choice."""
    solver, height, ones = _solver(), len(limits), np.ones(choices)
    _add_rows(solver, np.append(np.full(height, -np.inf), ones), np.append(limits, ones))
    if height:
        _add_columns(solver, np.full(height, penalty), -np.eye(height), np.full((height, 1), -1), np.inf)
    return solver


def _unit(problem: Problem) -> float:
    """A cost that brings the programme's numbers near 1."""
    return (problem.dearest - problem.extra_cost) / len(problem.first) or 1.0


def lagrangian(problem: Problem, programme: Programme, multipliers: Array) -> tuple[float, Array]:
    """A lower bound on the cost of any layout that meets the rows. It holds for any multipliers ≥ 0."""
    used = np.flatnonzero(multipliers > 0)
    # Not through BLAS, whose rounding may depend on its number of threads.
    priced = problem.cost + np.einsum("i,ij->j", multipliers[used], programme.matrix[used])
    least = problem.lowest(priced, programme.active)
    paid = multipliers[used] * programme.limits[used]
    doubt = ROUNDING * (np.abs(least).sum() + np.abs(paid).sum() + multipliers[used].sum())
    bound = float(least.sum() - paid.sum() - doubt + problem.extra_cost)
    return bound, np.where(programme.active, priced - least[problem.choice], np.inf)


class _Bundles:
    """The columns of a linear programme. Each takes one option for every choice of one bundle.

    A large problem has a few bundles of many choices, since the solver's time grows fast with its rows.
    """

    def __init__(self, problem: Problem, programme: Programme) -> None:
        self.problem, self.programme = problem, programme
        choices = len(problem.first)
        self.count = choices if choices <= MOST_SINGLE_CHOICES else BUNDLES
        self.edges = np.arange(self.count + 1) * choices // self.count
        self.columns: dict[bytes, Array] = {}

    def add(self, solver: highspy.Highs, variables: Array) -> bool:
        """From one variable for each choice. Whether any column was new."""
        parts = (variables[start:stop] for start, stop in itertools.pairwise(self.edges.tolist()))
        new = {bundle: part for bundle, part in enumerate(parts) if part.tobytes() not in self.columns}
        if new:
            self.columns |= {part.tobytes(): part for part in new.values()}
            taken = np.concatenate(list(new.values()))
            starts = np.cumsum([0, *map(len, new.values())])[:-1]
            costs = np.add.reduceat(self.problem.cost[taken], starts) / _unit(self.problem)
            dense = np.add.reduceat(self.programme.matrix[:, taken], starts, axis=1)
            _add_columns(solver, costs, dense, len(dense) + np.array(list(new))[:, None], np.inf)
        return bool(new)

    def shares(self, values: Array) -> Array:
        parts = list(self.columns.values())[: len(values)]
        weights = np.repeat(values, [len(part) for part in parts])
        return np.bincount(np.concatenate(parts), weights, self.problem.size)


def solve(problem: Problem, programme: Programme, hint: Array, cutoff: float = math.inf) -> Solution:
    """Start from the `hint` variables, and bring in others as the multipliers ask for them."""
    active, height, unit = programme.active, len(programme.limits), _unit(problem)
    bundles = _Bundles(problem, programme)
    solver = _start(programme.limits, bundles.count, PENALTY * len(problem.first))
    solver.setOptionValue("presolve", "off")
    bound, reduced = lagrangian(problem, programme, np.zeros(height))
    hinted = problem.best_of_each(problem.cost, active)
    bundles.add(solver, hinted)
    values, hint = np.ones(bundles.count), hint[active[hint]]
    while len(hint):
        choices, first = np.unique(problem.choice[hint], return_index=True)
        hinted = hinted.copy()
        hinted[choices] = hint[first]
        bundles.add(solver, hinted)
        hint = np.delete(hint, first)
    # Large problems need not be solved to the last part of one device's price.
    enough = max(1e-3, 2e-5 * len(problem.first) ** 1.2) * unit
    for _ in range(PRICING_ROUNDS):
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        solution = solver.getSolution()
        values = np.array(solution.col_value[height:])
        own_bound, own_reduced = lagrangian(problem, programme, -unit * np.array(solution.row_dual[:height]))
        if own_bound >= bound:
            bound, reduced = own_bound, own_reduced
        value = solver.getObjectiveValue() * unit + problem.extra_cost
        if bound > cutoff or value - bound < enough:
            break
        if not bundles.add(solver, problem.best_of_each(own_reduced, active)):
            break
    shares = bundles.shares(values)
    return Solution(bound, reduced, np.where(shares > 1e-7, shares, 0.0))


def solve_whole(
    problem: Problem, programme: Programme, columns: Array, max_types: float, thorough: bool, seed: int
) -> Array | None:
    """A cheap layout, as variables, from these columns. It may be short of the best, or break a row."""
    unit, limits = _unit(problem), programme.limits
    height, choices = len(limits), len(problem.first)
    solver = _start(limits, choices, PENALTY * choices)
    rows = height + problem.choice[columns, None]
    devices, device_of = np.unique(problem.device[columns], return_inverse=True)
    placed = devices < len(problem.study.catalogue)
    limited = placed.sum() > max_types
    if limited:
        # A row for each column holds it under its device's switch, and the last row counts the switches.
        links = len(columns)
        _add_rows(solver, np.full(links + 1, -np.inf), np.append(np.zeros(links), max_types))
        rows = np.hstack([rows, height + choices + np.arange(links)[:, None]])
    _add_columns(solver, problem.cost[columns] / unit, programme.matrix[:, columns], rows, 1.0)
    for device in range(len(devices) if limited else 0):
        own = np.flatnonzero(device_of == device)
        index = (height + choices + np.append(own, len(columns))).astype(np.int32)
        solver.addCol(0.0, 0.0, 1.0, len(index), index, np.append(-np.ones(len(own)), float(placed[device])))
    whole = np.arange(height, solver.getNumCol(), dtype=np.int32)
    solver.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
    for name, value in (WHOLE_OPTIONS | {"mip_heuristic_run_rens": thorough, "random_seed": seed}).items():
        solver.setOptionValue(name, value)
    solver.run()
    chosen = columns[np.array(solver.getSolution().col_value[height : height + len(columns)]) > 0.5]
    return chosen if np.array_equal(problem.choice[chosen], np.arange(choices)) else None
