"""A run from start to end: claim the folder, search, save after every round, and explain the outcome."""

import hashlib
import math
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from explorer.errors import InputError
from explorer.layouts.files import layout_csv
from explorer.runs import folder as files
from explorer.runs.job import Execution, Out, resumable_job
from explorer.runs.search import checkpoint
from explorer.runs.search.baseline import Earlier
from explorer.runs.search.result import Ending, discard_unnamed, write_result
from explorer.runs.search.side_searches import SIDE_SEARCHES, SideSearches
from explorer.runs.writing import remove
from explorer.search.driver import FULL, SMALL, Search
from explorer.search.finding.tidy import tidiest
from explorer.search.finds import Recorder
from explorer.search.problem import Goal
from explorer.search.question import Effort, Outcome
from explorer.search.remedies import reasons
from explorer.search.state import Found
from explorer.search.tasks import perform
from explorer.study.archive import digest
from explorer.study.model import Layout, Study
from explorer.study.routes import other_route
from explorer.workers.pool import Pool, TimeLimitReached


@dataclass(frozen=True)
class Request(Execution):
    """`watch` is given the progress so far, after each task."""

    seed: int = 0
    baseline: Layout | None = None
    effort: Effort = FULL
    earlier: Earlier | None = None


class _Run:
    def __init__(self, folder: Path, study: Study, request: Request, started: float) -> None:
        self.folder, self.request = folder, request
        self.deadline = request.deadline()
        self.search = search = Search(
            study, seed=request.seed, effort=request.effort, baseline=request.baseline
        )
        self.ending = Ending(earlier=request.earlier, progress=checkpoint.restore(folder, search))
        self.started = started - (self.ending.progress[-1]["seconds"] if self.ending.progress else 0.0)
        self._saved = math.inf

    def _note_progress(self) -> None:
        search, state, progress = self.search, self.search.state, self.ending.progress
        now = {
            "layouts_evaluated": state.evaluated,
            "seconds": round(time.monotonic() - self.started, 2),
            "cost": state.cost,
            "lower_bound": state.lower_bound(),
        }
        # Of a stretch with no change, the first and the last point are enough to draw it.
        if len(progress) > 1 and all(
            p[key] == now[key] for p in progress[-2:] for key in ("cost", "lower_bound")
        ):
            progress.pop()
        progress.append(now)
        if (best := state.best) and best.cost < self._saved:
            files.write_file(self.folder / files.BEST, layout_csv(search.study, search.layout(best)))
            self._saved = best.cost
        self.request.watch(now)

    def _map(
        self, pool: Pool, function: Callable[[Any, Any], Any], shared: Any, items: list[Any]
    ) -> Iterable[Any]:
        return pool.map(function, shared, items, deadline=self.deadline)

    def begin(self) -> None:
        """While the workers start, so that even a run that is stopped at once has a layout to show."""
        search = self.search
        if not search.state.rounds:
            search.open([self.request.baseline] if self.request.baseline else [])
            checkpoint.save(self.folder, search, self.ending.progress)
        self._note_progress()

    def go_on(self, pool: Pool) -> None:
        search = self.search
        for whole_round in search.rounds(lambda tasks: self._map(pool, perform, search.workshop, tasks)):
            self._note_progress()
            if whole_round:
                checkpoint.save(self.folder, search, self.ending.progress)
        search_all = SideSearches(self.folder, lambda trials: self._search_all(pool, trials))
        if not search.state.best:
            self._explain(pool, search_all)
        if best := search.state.best:
            self._tidy(best)
        if other := other_route(search.study):
            trial = (other, replace(search.effort, rungs=0, trials=0), ())
            (outcome,) = search_all([trial])
            self.ending.other_route = other, outcome
        self._note_progress()
        self.ending.stopped = "proof" if search.state.status in ("optimal", "impossible") else "budget"

    def _tidy(self, best: Found) -> None:
        search, state = self.search, self.search.state
        finds, recorder = state.finds[best.plan], Recorder(search.workshop.problem(best.plan))
        equals = finds.take(np.flatnonzero(finds.results.compliant & (finds.results.cost <= best.cost)))
        tidy = tidiest(
            recorder, equals, search.workshop.usable(best.plan), np.random.default_rng(search.seed)
        )
        state.add(best.plan, tidy)
        state.evaluated += recorder.evaluated
        self.ending.tidiest = Found(best.plan, tidy)

    def _search_all(self, pool: Pool, trials: list[reasons.Trial]) -> Iterable[Outcome]:
        for outcome in self._map(pool, reasons.search_one, self.search.seed, trials):
            yield outcome
            self._note_progress()

    def _explain(self, pool: Pool, search_all: reasons.SearchAll) -> None:
        search, ending = self.search, self.ending
        misses = search.state.nearest(8)
        nearest = [search.layout(miss) for miss in misses]
        alone = reasons.blockers(search.study, nearest, search_all)
        ending.blocking, ending.misses = list(alone), list(alone.values())
        mends = [
            replace(search.start_from(layout), goal=Goal(forgiven=name)) for name, layout in alone.items()
        ]
        for mend, report in zip(mends, self._map(pool, perform, search.workshop, mends), strict=True):
            search.absorb(mend, report)
            ending.misses.append(search.layout(Found(mend.plan, report.reached)))
        if not search.state.best:
            blocking = [*alone, *(name for miss in misses for name in miss.failing)]
            ending.remedies = reasons.remedies(search.study, blocking, search_all, [*nearest, *ending.misses])
            shown = reasons.blockers_shown(search.study, ending.remedies)
            ending.blocking = list(alone | shown)
            ending.misses += shown.values()


def _search(folder: Path, study: Study, request: Request, started: float) -> dict[str, Any]:
    run = _Run(folder, study, request, started)
    try:
        with request.pool(run.search.size <= SMALL) as pool:
            run.begin()
            run.go_on(pool)
    except TimeLimitReached:
        run.ending.stopped = run.ending.stopped or "time_limit"
    except KeyboardInterrupt:
        run.ending.stopped = run.ending.stopped or "interrupt"
    run.ending.seconds = time.monotonic() - run.started
    result = write_result(folder, run.search, run.ending)
    # A quick run keeps its checkpoint, for the same command without --quick to go on from.
    if result["finished"] and not result["quick"]:
        for name in (checkpoint.CHECKPOINT, SIDE_SEARCHES):
            with suppress(InputError):
                remove(folder / name)
    return result


def run_study(
    study: Study, out: Out, request: Request, draw: Callable[[Path], object]
) -> tuple[Path, dict[str, Any]]:
    """The folder and its result. `draw` writes the page."""
    started = time.monotonic()
    settings: dict[str, Any] = {"seed": request.seed}
    if request.baseline:
        rows = repr((request.baseline.plan, request.baseline.rows(study)))
        settings["baseline"] = hashlib.sha256(rows.encode()).hexdigest()
    if request.earlier:
        settings["earlier_inputs"] = digest(request.earlier.study)

    def resume(folder: Path, result: dict[str, Any]) -> dict[str, Any]:
        if not result.get("finished") or (result.get("quick") and request.effort.rungs):
            result = _search(folder, study, request, started)
            draw(folder)
        discard_unnamed(folder, result)
        return result

    return resumable_job("run", study, settings, out, resume, draw)
