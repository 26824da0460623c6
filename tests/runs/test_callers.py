"""A run in a program that uses HiGHS and Optuna itself."""

import logging

import highspy
import numpy as np
import pytest

import explorer
from explorer.search.bound import highs
from explorer.search.bound.rows import Programme
from explorer.search.problem import Problem
from tests.runs.short_run import short_run
from tests.study_files import EXAMPLES


@pytest.fixture
def fresh_highs():
    highspy.Highs.resetGlobalScheduler(True)
    yield
    highspy.Highs.resetGlobalScheduler(True)


def callers_solve():
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 3)
    solver.addVar(1, 2)
    return solver.run()


@pytest.fixture(scope="module")
def problem():
    return Problem(explorer.load_study(EXAMPLES / "tiny"), 0)


def with_no_limits(problem):
    programme = Programme(problem, np.arange(problem.size), np.zeros((1, problem.size)), np.ones(1), [0])
    return highs.solve_linear(programme, problem.cost, 1e6, np.inf, np.zeros(1))[0]


def test_highs_works_between_a_callers_solves_with_other_threads(problem, fresh_highs):
    assert callers_solve() == highspy.HighsStatus.kOk
    # With no limit to meet, the optimum takes the cheapest option of each choice.
    least = np.minimum.reduceat(problem.cost, problem.first).sum()
    assert with_no_limits(problem) == pytest.approx(least)
    assert callers_solve() == highspy.HighsStatus.kOk


def test_a_refusal_by_highs_is_an_error():
    with pytest.raises(RuntimeError, match="refused the option no_such"):
        highs._set(highspy.Highs(), no_such=1)


def test_optunas_log_is_quiet_and_keeps_its_level(tmp_path, caplog, monkeypatch):
    logger = logging.getLogger("optuna")
    monkeypatch.setattr(logger, "propagate", True)
    with caplog.at_level(logging.DEBUG, "optuna"):
        short_run(EXAMPLES / "tiny", tmp_path)
        assert logger.level == logging.DEBUG
    assert [record for record in caplog.records if record.name.startswith("optuna")] == []
