"""Linear programmes through HiGHS, where Numba cannot be loaded."""

import highspy
import numpy as np
from scipy import sparse

from explorer.rules.arrays import Array
from explorer.search.bound.rows import Programme


def _checked(status: highspy.HighsStatus, what: str) -> None:
    """HiGHS reports a refusal by its status alone."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS {highspy.Highs().version()} refused {what}. Please report this.")


def _set(solver: highspy.Highs, **options: bool | int | str) -> None:
    for name, value in options.items():
        _checked(solver.setOptionValue(name, value), f"the option {name}")


def _run(solver: highspy.Highs) -> highspy.HighsSolution:
    if solver.run() == highspy.HighsStatus.kError:
        # One scheduler serves the process, and refuses us if the caller started it with more threads.
        # We then work within theirs: resetting it would break their next solve, or one under way.
        _set(solver, threads=0, parallel="off")
        solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kNotset:
            _checked(highspy.HighsStatus.kError, "to solve")
    return solver.getSolution()


def solve_linear(
    programme: Programme, cost: Array, penalty: float, enough: float, start: Array
) -> tuple[float, Array, Array]:
    """As `simplex.solve_linear`, but many times slower. Each row has a column that breaks it at a price."""
    (height, width), ones = programme.matrix.shape, np.ones(len(programme.edges) - 1)
    solver = highspy.Highs()
    _set(solver, output_flag=False, threads=1)
    lower, upper = np.append(np.full(height, -np.inf), ones), np.append(programme.limits, ones)
    nothing = np.zeros(len(lower), np.int32), np.zeros(0, np.int32), np.zeros(0)
    _checked(solver.addRows(len(lower), lower, upper, 0, *nothing), "the rows")
    one_each = sparse.csc_array((np.ones(width), (programme.choice, np.arange(width))))
    rows = np.where(np.abs(programme.matrix) > 1e-9, np.clip(programme.matrix, -1e9, 1e9), 0.0)
    matrix = sparse.block_array(
        [[sparse.csc_array(rows), -sparse.eye_array(height)], [one_each, None]]
    ).tocsc()
    costs = np.append(cost, np.full(height, penalty))
    bounds = np.zeros(len(costs)), np.full(len(costs), np.inf)
    entries = matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
    _checked(solver.addCols(len(costs), costs, *bounds, *entries), "the columns")
    solution = _run(solver)
    if not (solution.value_valid and solution.dual_valid):
        shares = np.zeros(width)
        shares[programme.edges[:-1]] = 1.0
        return float(programme.lowest(cost).sum()), np.zeros(height), shares
    multipliers = np.maximum(-np.array(solution.row_dual[:height]), 0.0)
    return solver.getObjectiveValue(), multipliers, np.array(solution.col_value[:width])
