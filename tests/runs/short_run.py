"""A run on a small budget, with no page. As a script: short_run.py STUDY OUT SIGNAL TASK."""

import os
import signal
import sys

import explorer
from explorer.runs.search.job import Request, run_study
from explorer.search.question import Effort

SHORT = Effort(nodes=24, refinements=3, rungs=1, trials=2, width=2, rounds=3, enumerated=1)


def short_run(study, out, **request):
    return run_study(explorer.load_study(study), out, Request(effort=SHORT, **request), lambda folder: None)[
        1
    ]


def after_task(number, action):
    """A watcher of progress that acts once, when this many tasks are done."""
    calls = iter(range(10**6))
    return lambda progress: next(calls) == number and action()


if __name__ == "__main__":
    study, out, name, task = sys.argv[1:]
    # A test run in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    short_run(study, out, watch=after_task(int(task), lambda: os.kill(os.getpid(), getattr(signal, name))))
