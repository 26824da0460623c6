"""A run on a small budget, with no page. As a script: short_run.py STUDY OUT SIGNAL TASK."""

import os
import signal
import sys
from dataclasses import replace

import explorer
from explorer.runs.search.job import Request, run_study
from explorer.search.tuning import Budget, RunBudget

FEW = Budget(8, 1, persists=False, enumerates=False)
SHORT = RunBudget(
    shared=replace(FEW, polish=2),
    cheapest=replace(FEW, nodes=24, roundings=2, persists=True),
    limit=FEW,
    limits=1,
    wish=FEW,
    revision=FEW,
    trials=3,
    system=FEW,
)


def short_run(study, out, **request):
    return run_study(explorer.load_study(study), out, Request(budget=SHORT, **request), lambda folder: None)[
        1
    ]


def after_task(number, action):
    """A watcher of progress that acts once, when it has been called this many times."""
    calls = iter(range(10**6))
    return lambda progress: next(calls) == number and action()


if __name__ == "__main__":
    study, out, name, task = sys.argv[1:]
    # A test run in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    short_run(study, out, watch=after_task(int(task), lambda: os.kill(os.getpid(), getattr(signal, name))))
