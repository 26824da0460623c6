"""What every job that fills a folder shares: its workers, its time limit, its folder and its notices."""

import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from explorer.runs import folder as files
from explorer.runs.entries import Result
from explorer.runs.standing import corrected
from explorer.runs.writing import held_notices
from explorer.study.model import Study
from explorer.workers.interrupts import ctrl_c
from explorer.workers.opening import check_choice, open_pool
from explorer.workers.pool import Pool

Out = str | os.PathLike[str] | None


@dataclass(frozen=True, kw_only=True)
class Execution:
    """Where a job runs, for how long, and who is told its progress. No finished result depends on these."""

    workers: int | None = None
    scheduler: str | None = None
    client: Any = None
    time_limit_s: float | None = None
    watch: Callable[[Any], None] = lambda progress: None

    def __post_init__(self) -> None:
        check_choice(self.workers, self.scheduler, self.client)

    @contextmanager
    def pool(self, small: bool, idle: bool = False) -> Iterator[Pool]:
        with ctrl_c(), open_pool(self.workers, self.scheduler, self.client, small, idle) as pool:
            yield pool

    def deadline(self) -> float | None:
        """For work that starts now, in `time.monotonic()` seconds."""
        return None if self.time_limit_s is None else time.monotonic() + self.time_limit_s


@contextmanager
def job_folder(
    kind: str, study: Study, settings: Mapping[str, Any], out: Out, run_folder: Path | None = None
) -> Iterator[Path]:
    """The locked folder to write in: that of the run which the job adds to, or else the job's own."""
    with files.locked(run_folder) if run_folder else files.claim(out, study, kind, settings) as folder:
        yield folder


def resumable_job(
    kind: str,
    study: Study,
    settings: Mapping[str, Any],
    out: Out,
    resume: Callable[[Path, Result], Result],
    draw: Callable[[Path], object],
) -> tuple[Path, Result]:
    """Claim the folder, do the work that is left, and bring the page up to date.

    `resume` takes the folder and its stored result, empty at first, and gives the result as it now stands.
    """
    with job_folder(kind, study, settings, out) as folder:
        # Ctrl-C stops only the work with the pool, so what is written after that is whole.
        with ctrl_c(waits=True):
            result = resume(folder, files.earlier_result(folder))
            corrections = corrected(folder, study)
            # After Ctrl-C the user is waiting for the prompt, and a sweep's page reads every part.
            if result["finished"] and (corrections or files.page_is_stale(folder)):
                draw(folder)
        notices = map(str, [*held_notices(folder), *corrections, *result["notices"]])
        return folder, result | {"notices": list(dict.fromkeys(notices))}
