"""The app's runs: ordinary run folders, and the job at work on each."""

import os
from contextlib import suppress
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from dashboards.app.folder import TABLES, AppFolder, refusal, saved_at
from dashboards.app.jobs import Job
from explorer.errors import InputError
from explorer.layouts.files import own_layout
from explorer.runs.corrections import is_old
from explorer.runs.folder import INPUTS, MANIFEST, PAGE, RESULT, read_json
from explorer.runs.writing import newest, remove, write_file, write_json
from explorer.study.archive import digest, input_files
from explorer.study.shortlist import RECOMMENDED, shortlisted
from explorer.study_reader import load_study
from explorer.version import FORMAT
from explorer.wording.run import headline

RUNS = "runs"
# Among the app's records of a run: what was asked for, and the job that is wanted now.
ORDER, TICKET = "order.json", "ticket.json"


@lru_cache(maxsize=1000)
def _summary(path: Path, saved: float) -> dict[str, Any]:
    """`saved` is in the key so that a new result is seen."""
    result, old = read_json(path / RESULT), is_old(read_json(path / MANIFEST))
    found = {key: result.get(key) for key in ("inputs_hash", "finished", "quick", "cost", "provisos")}
    found["recommended"] = RECOMMENDED in shortlisted(result)
    # What an earlier release found may be withdrawn. Only its page, drawn afresh, can say.
    return found | {"saved": saved, "old": old, "headline": None if old else headline(result)}


class Runs(AppFolder):
    def __init__(self, root: Path) -> None:
        super().__init__(root)
        self._jobs: dict[str, Job] = {}

    def listed(self) -> set[str]:
        """The app's own, which may have no folder yet, and those that the commands wrote."""
        ordered = self.names(self.own(RUNS), lambda path: os.path.isfile(path / ORDER))
        return {*ordered, *self.names(self.root / RUNS, lambda path: os.path.isfile(path / RESULT))}

    def path(self, run: str) -> Path:
        if run not in self.listed():
            raise refusal("missing", run)
        return self.inside(RUNS, run)

    def _going(self, run: str) -> bool:
        return run in self._jobs and self._jobs[run].is_alive()

    def begin(self, source: Path, baseline: str, job: str, language: str) -> dict[str, Any]:
        """The job reads a copy of the study, so a later save changes neither it nor its resumption."""
        study = load_study(source)
        # A quick run gives another baseline once it is completed.
        quick = baseline and read_json(self.path(baseline) / RESULT).get("quick")
        identity = f"{digest(study)} {baseline or own_layout(study, whole=False) or ''} {quick}"
        run = f"{source.name}-{sha256(identity.encode()).hexdigest()[:8]}"
        if not self._going(run):
            for name, content in input_files(study).items():
                write_file(self.own(RUNS, run, INPUTS, name), content)
            order = {"format": FORMAT, "study": source.name, "baseline": baseline, "search": job}
            write_json(self.own(RUNS, run, ORDER), order)
            self.start(run, job, language)
        return {"run": run}

    def start(self, run: str, job: str, language: str, entry: str = "") -> None:
        path, place, ticket = self.path(run), self.root, self.own(RUNS, run, TICKET)
        if self._going(run):
            raise refusal("busy", run)
        wanted = {"format": FORMAT, "job": job, "language": language, "entry": entry}
        arguments = [word.format(run=path, **wanted) for word in TABLES["jobs"][job]["arguments"]]
        if arguments[0] == "run":
            place = self.own(RUNS, run, INPUTS)
            if baseline := read_json(self.own(RUNS, run, ORDER))["baseline"]:
                arguments += ["--baseline", str(self.path(baseline))]
        write_json(ticket, wanted)
        self._jobs[run] = Job(job, [*arguments, "--language", language], place, ticket)
        self._jobs[run].start()

    def stop(self, run: str) -> None:
        if self._going(run):
            remove(self._jobs[run].ticket)

    def resume(self) -> None:
        """Take up the jobs that were going when the app last ended."""
        for run in self.listed():
            with suppress(InputError, KeyError, OSError):
                ticket = read_json(self.own(RUNS, run, TICKET))
                self.start(run, ticket["job"], ticket["language"], ticket["entry"])

    def state(self, run: str) -> dict[str, Any]:
        path = self.inside(RUNS, run)
        # The job is asked first, so that the files of one that has ended are its last.
        found: dict[str, Any] = {"name": run, "job": self._jobs[run].state() if run in self._jobs else None}
        with suppress(InputError):
            found |= read_json(self.own(RUNS, run, ORDER))
        with suppress(InputError, KeyError, TypeError):
            found |= _summary(path, saved_at(newest(path / RESULT)))
        exports = {f"exports/{file.name}": saved_at(newest(file)) for file in path.glob("exports/*")}
        return found | {"page": saved_at(newest(path / PAGE)), "files": exports}
