"""Programmes through HiGHS: the integer ones, and the linear ones where Numba cannot be loaded."""

from typing import Any

import highspy
import numpy as np

from explorer.rules.arrays import Array
from explorer.search.problem import Problem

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


def _checked(status: highspy.HighsStatus, what: str) -> None:
    """HiGHS reports a refusal by its status alone."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS {highspy.Highs().version()} refused {what}. Please report this.")


class _Model:
    """The rows, each with a column that breaks it at a price, and then a row for each choice."""

    def __init__(self, limits: Array, choices: int, penalty: float) -> None:
        self.solver, self.height, ones = highspy.Highs(), len(limits), np.ones(choices)
        self.set(output_flag=False, threads=1)
        self.add_rows(np.append(np.full(self.height, -np.inf), ones), np.append(limits, ones))
        if height := self.height:
            self.add_columns(np.full(height, penalty), -np.eye(height), np.full((height, 1), -1), np.inf)

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            _checked(self.solver.setOptionValue(name, value), f"the option {name}")

    def add_rows(self, lower: Array, upper: Array) -> None:
        nothing = np.zeros(len(lower), np.int32), np.zeros(0, np.int32), np.zeros(0)
        _checked(self.solver.addRows(len(lower), lower, upper, 0, *nothing), "some rows")

    def add_columns(self, costs: Array, dense: Array, rows: Array, upper: float) -> None:
        """With these coefficients in the first rows, and a 1 in each of `rows` that is not negative."""
        count, height = len(costs), len(dense)
        values = np.hstack([np.clip(dense.T, -1e9, 1e9), np.where(rows >= 0, 1.0, 0.0)])
        index = np.hstack([np.broadcast_to(np.arange(height), (count, height)), rows])
        kept = np.abs(values) > 1e-9
        starts = np.concatenate([[0], np.cumsum(kept.sum(axis=1))[:-1]]).astype(np.int32)
        sparse = int(kept.sum()), starts, index[kept].astype(np.int32), values[kept]
        _checked(
            self.solver.addCols(count, costs, np.zeros(count), np.full(count, upper), *sparse), "columns"
        )

    def solution(self) -> highspy.HighsSolution:
        if self.solver.run() == highspy.HighsStatus.kError:
            # One scheduler serves the process, and refuses us if the caller started it with more threads.
            # We then work within theirs: resetting it would break their next solve, or one under way.
            self.set(threads=0, parallel="off")
            self.solver.run()
            if self.solver.getModelStatus() == highspy.HighsModelStatus.kNotset:
                _checked(highspy.HighsStatus.kError, "to solve")
        return self.solver.getSolution()


def solve_linear(
    problem: Problem, matrix: Array, limits: Array, cost: Array, penalty: float, enough: float, start: Array
) -> tuple[float, Array, Array]:
    """As `simplex.solve_linear`, but many times slower."""
    model, columns = _Model(limits, len(problem.first), penalty), np.flatnonzero(cost < np.inf)
    model.add_columns(cost[columns], matrix[:, columns], model.height + problem.choice[columns, None], np.inf)
    solution, shares = model.solution(), np.zeros(problem.size)
    if not (solution.value_valid and solution.dual_valid):
        shares[problem.best_of_each(cost, cost < np.inf)] = 1.0
        return float(cost[shares > 0].sum()), np.zeros(len(limits)), shares
    shares[columns] = solution.col_value[model.height :]
    multipliers = np.maximum(-np.array(solution.row_dual[: model.height]), 0.0)
    return model.solver.getObjectiveValue(), multipliers, shares


def solve_whole(
    problem: Problem,
    matrix: Array,
    limits: Array,
    columns: Array,
    penalty: float,
    max_types: float,
    **options: Any,
) -> Array | None:
    """A cheap layout, as variables, from these columns. It may be short of the best, or break a row."""
    height, choices = len(limits), len(problem.first)
    model = _Model(limits, choices, penalty)
    rows = height + problem.choice[columns, None]
    devices, device_of = np.unique(problem.device[columns], return_inverse=True)
    placed = devices < len(problem.study.catalogue)
    limited = placed.sum() > max_types
    if limited:
        # A row for each column holds it under its device's switch, and the last row counts the switches.
        links = len(columns)
        model.add_rows(np.full(links + 1, -np.inf), np.append(np.zeros(links), max_types))
        rows = np.hstack([rows, height + choices + np.arange(links)[:, None]])
    model.add_columns(problem.cost[columns] / problem.unit, matrix[:, columns], rows, 1.0)
    for device in range(len(devices) if limited else 0):
        own = np.flatnonzero(device_of == device)
        index = (height + choices + np.append(own, len(columns))).astype(np.int32)
        values = np.append(-np.ones(len(own)), float(placed[device]))
        _checked(model.solver.addCol(0.0, 0.0, 1.0, len(index), index, values), "a column")
    whole = np.arange(height, model.solver.getNumCol(), dtype=np.int32)
    _checked(model.solver.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8)), "integers")
    model.set(**WHOLE_OPTIONS, **options)
    solution = model.solution()
    if not solution.value_valid:
        return None
    chosen = columns[np.array(solution.col_value[height : height + len(columns)]) > 0.5]
    return chosen if np.array_equal(problem.choice[chosen], np.arange(choices)) else None
