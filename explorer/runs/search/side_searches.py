"""The searches of changed studies, saved as each ends, so that a resumed run does not repeat them."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from explorer.runs.search.checkpoint import WRITER
from explorer.runs.writing import newest, write_file
from explorer.search.question import Outcome
from explorer.search.remedies.reasons import Trial
from explorer.study.archive import digest
from explorer.study.model import Layout, Option

SIDE_SEARCHES = "side-searches.json"


def _key(trial: Trial) -> str:
    study, effort, starts = trial
    return hashlib.sha256(repr((WRITER, digest(study), effort, starts)).encode()).hexdigest()


def _outcome(fields: dict[str, Any]) -> Outcome:
    layouts: dict[str, Any] = {
        name: Layout(own["plan"], tuple(option and Option(*option) for option in own["options"]))
        for name in ("layout", "nearest")
        if (own := fields[name])
    }
    return replace(Outcome(**(fields | layouts)), blocking=tuple(fields["blocking"]))


class SideSearches:
    def __init__(self, folder: Path, search_all: Callable[[list[Trial]], Iterable[Outcome]]) -> None:
        self.path, self.search_all = folder / SIDE_SEARCHES, search_all
        self.known: dict[str, Outcome] = {}
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            self.known = {
                key: _outcome(fields) for key, fields in json.loads(newest(self.path).read_bytes()).items()
            }

    def __call__(self, trials: list[Trial]) -> Iterator[Outcome]:
        keys = [_key(trial) for trial in trials]
        new = {key: trial for key, trial in zip(keys, trials, strict=True) if key not in self.known}
        for key, outcome in zip(new, self.search_all(list(new.values())), strict=True):
            self.known[key] = outcome
            write_file(
                self.path, json.dumps({key: asdict(each) for key, each in self.known.items()}).encode()
            )
        return (self.known[key] for key in keys)
