"""A run from start to end. The result and its page are written as soon as each answer is known."""

import hashlib
import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from explorer.errors import InputError
from explorer.layouts.files import layout_csv
from explorer.runs import folder as files
from explorer.runs.corrections import is_old
from explorer.runs.job import Execution, Out, resumable_job
from explorer.runs.search import checkpoint
from explorer.runs.search.baseline import Earlier
from explorer.runs.search.driver import Search
from explorer.runs.search.result import Ending, discard_unnamed, write_result
from explorer.runs.search.side_searches import SIDE_SEARCHES, SavedSearches
from explorer.runs.search.tasks import Compare, Recommend, Repair, perform
from explorer.runs.writing import remove
from explorer.schemes.systems import parts_of
from explorer.search import tuning
from explorer.search.problem import Goal
from explorer.search.remedies import reasons
from explorer.search.request import Outcome, SearchRequest, answer
from explorer.search.tuning import RunBudget
from explorer.study.archive import digest
from explorer.study.model import Layout, Study
from explorer.study.routes import other_route
from explorer.workers.pool import Pool, TimeLimitReached, check_deadline

# Near misses whose failures are tried as blockers.
SUSPECTS = 8


@dataclass(frozen=True)
class Request(Execution):
    """`watch` is given the progress so far, after each batch of nodes and each task."""

    seed: int = 0
    baseline: Layout | None = None
    quick: bool = False
    earlier: Earlier | None = None
    budget: RunBudget = tuning.RUN


class _Run:
    def __init__(self, folder: Path, study: Study, request: Request, draw: Callable[[Path], object]) -> None:
        self.folder, self.request, self.draw = folder, request, draw
        self.deadline, self._lap_started = request.deadline(), time.monotonic()
        self.search = Search(study, request.seed, request.budget, request.baseline)
        log = checkpoint.restore(folder, self.search)
        self.ending = Ending(quick=request.quick, earlier=request.earlier, **log)
        self.started = self._lap_started - sum(self.ending.phases.values())
        self._saved = math.inf

    def _lap(self, phase: str) -> None:
        """Count the time since the last call to this phase."""
        now, phases = time.monotonic(), self.ending.phases
        phases[phase], self._lap_started = phases.get(phase, 0.0) + now - self._lap_started, now

    def _note_progress(self, _news: object = None) -> None:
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

    def _save(self, phase: str) -> None:
        self._lap(phase)
        checkpoint.save(
            self.folder, self.search, {"progress": self.ending.progress, "phases": self.ending.phases}
        )
        self._note_progress()

    def _publish(self) -> dict[str, Any]:
        self.ending.seconds = time.monotonic() - self.started
        result = write_result(self.folder, self.search, self.ending)
        self.draw(self.folder)
        self._lap("pages")
        if not self.ending.stopped:
            self.request.watch(self.ending.progress[-1] | {"page": str(self.folder / files.PAGE)})
        return result

    def _search_all(self, pool: Pool, requests: list[SearchRequest]) -> Iterator[Outcome]:
        seeded = [replace(request, seed=self.request.seed) for request in requests]
        for outcome in pool.map(answer, None, seeded, self.deadline):
            yield outcome
            self._note_progress()

    def _explain(self, pool: Pool, search_all: reasons.SearchAll) -> None:
        """What blocks, and what would help. The search for that may turn up a layout after all."""
        search, ending = self.search, self.ending
        misses = search.state.nearest(SUSPECTS)
        nearest = [search.layout(miss) for miss in misses]
        alone = reasons.blockers(search.study, nearest, search_all)
        ending.blocking, ending.misses = list(alone), list(alone.values())
        repairs = [Repair(layout, Goal(forgiven=name), (search.seed,)) for name, layout in alone.items()]
        for report in pool.map(perform, search.formulation, repairs, self.deadline):
            search.absorb(report)
            ending.misses += filter(None, [report.reached])
        if not search.state.best:
            blocking = [*alone, *(name for miss in misses for name in miss.failing)]
            ending.remedies = reasons.remedies(search.study, blocking, search_all, [*nearest, *ending.misses])
            shown = reasons.blockers_shown(search.study, ending.remedies)
            ending.blocking = list(alone | shown)
            ending.misses += shown.values()
        search.tidy()
        self._lap("remedies")

    def _beyond_the_cheapest(self, pool: Pool) -> None:
        search = self.search
        self._note_progress()
        self._publish()
        if search.state.journal is None:
            search.try_schemes(pool, self.deadline)
            self._save("trials")
        while tasks := search.tasks():
            reports = pool.map(perform, search.formulation, tasks, self.deadline)
            for task, following, report in zip(tasks, [*tasks[1:], None], reports, strict=True):
                search.absorb(report)
                self._save(task.phase)
                if isinstance(task, Recommend | Compare) and following and not isinstance(following, Compare):
                    self._publish()
        if search.study.performance and search.state.best:
            from explorer.runs.search.performance import meet_performance

            self._publish()
            meet_performance(
                self.folder, search, partial(pool.map, deadline=self.deadline), self._note_progress
            )
            self._lap("performance")

    def _search(self, pool: Pool) -> None:
        search, saved = self.search, SavedSearches(self.folder / SIDE_SEARCHES, digest)

        def search_all(requests: list[SearchRequest]) -> Iterable[Outcome]:
            return list(saved.outcomes(lambda new: self._search_all(pool, new), requests))

        if not search.state.settled:
            for _ in search.find_cheapest():
                self._note_progress()
                check_deadline(self.deadline)
            self._save("cheapest")
        if not search.state.best:
            self._explain(pool, search_all)
        if other := other_route(search.study):
            (outcome,) = search_all([SearchRequest(other, self.request.budget.cheapest)])
            self.ending.other_route = other, outcome
            self._lap("other_route")
        if not self.request.quick:
            self._beyond_the_cheapest(pool)
        self._note_progress()
        self.ending.stopped = "proof" if search.state.status in ("optimal", "impossible") else "budget"

    def result(self) -> dict[str, Any]:
        # A quick run has work for others only if nothing complies.
        small = self.search.size <= tuning.SMALL
        try:
            with self.request.pool(small, idle=self.request.quick) as pool:
                self._search(pool)
        except TimeLimitReached:
            self.ending.stopped = self.ending.stopped or "time_limit"
        except KeyboardInterrupt:
            self.ending.stopped = self.ending.stopped or "interrupt"
        checkpoint.write_journal(self.folder, self.search)
        result = self._publish()
        # A quick run keeps its checkpoint, for the same command without --quick to go on from.
        if result["finished"] and not result["quick"]:
            for name in (checkpoint.CHECKPOINT, SIDE_SEARCHES):
                with suppress(InputError):
                    remove(self.folder / name)
        return result


def run_study(
    study: Study, out: Out, request: Request, draw: Callable[[Path], object]
) -> tuple[Path, dict[str, Any]]:
    """The folder and its result. `draw` writes the page."""
    settings: dict[str, Any] = {"seed": request.seed}
    if request.baseline:
        rows = repr((request.baseline.plan, request.baseline.rows(study)))
        settings["baseline"] = hashlib.sha256(rows.encode()).hexdigest()
    if request.earlier:
        settings["earlier_inputs"] = digest(request.earlier.study)

    # A maker is outside the study's hash. A folder from before makers were compared goes on as it is.
    makers = [
        [device.id for device in part.devices] + [part.name]
        for part in parts_of(study)
        if part.key == "maker"
    ]
    manifest = Path(out or "", files.MANIFEST)
    if makers and not (out and manifest.is_file() and is_old(files.read_json(manifest))):
        settings["makers"] = hashlib.sha256(repr(makers).encode()).hexdigest()

    def resume(folder: Path, result: dict[str, Any]) -> dict[str, Any]:
        if not result.get("finished") or (result.get("quick") and not request.quick):
            result = _Run(folder, study, request, draw).result()
        discard_unnamed(folder, result)
        return result

    return resumable_job("run", study, settings, out, resume, draw)
