"""Whole searches, saved as each ends, so that a resumed command does not repeat them."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from explorer.runs.search.checkpoint import WRITER
from explorer.runs.writing import newest, write_file
from explorer.search.question import Outcome
from explorer.search.remedies.reasons import Trial
from explorer.study.archive import digest
from explorer.study.model import Layout, Option

SIDE_SEARCHES = "side-searches.json"
Asked = TypeVar("Asked")


def _outcome(fields: dict[str, Any]) -> Outcome:
    layouts: dict[str, Any] = {
        name: Layout(own["plan"], tuple(option and Option(*option) for option in own["options"]))
        for name in ("layout", "nearest")
        if (own := fields[name])
    }
    return replace(Outcome(**(fields | layouts)), blocking=tuple(fields["blocking"]))


class SavedSearches(Generic[Asked]):
    """`identity` gives all that a search's outcome depends on, as values with a lasting `repr`."""

    def __init__(self, path: Path, identity: Callable[[Asked], object]) -> None:
        self.path, self.identity = path, identity
        self.known: dict[str, Outcome] = {}
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            self.known = {
                key: _outcome(fields) for key, fields in json.loads(newest(path).read_bytes()).items()
            }
        self._plain = {key: json.dumps(asdict(outcome)) for key, outcome in self.known.items()}

    def outcomes(
        self, search_all: Callable[[list[Asked]], Iterable[Outcome]], asked: list[Asked]
    ) -> Iterator[Outcome]:
        """Each as soon as it is known."""
        keys = [hashlib.sha256(repr((WRITER, self.identity(each))).encode()).hexdigest() for each in asked]
        new = {key: each for key, each in zip(keys, asked, strict=True) if key not in self.known}
        fresh = iter(search_all(list(new.values())) if new else ())
        for key in keys:
            if key not in self.known:
                self.known[key] = next(fresh)
                self._plain[key] = json.dumps(asdict(self.known[key]))
                pairs = ", ".join(f'"{own}": {text}' for own, text in self._plain.items())
                write_file(self.path, f"{{{pairs}}}".encode())
            yield self.known[key]
        next(fresh, None)


class SideSearches:
    def __init__(self, folder: Path, search_all: Callable[[list[Trial]], Iterable[Outcome]]) -> None:
        self.saved = SavedSearches[Trial](folder / SIDE_SEARCHES, lambda own: (digest(own[0]), *own[1:]))
        self.search_all = search_all

    def __call__(self, trials: list[Trial]) -> Iterator[Outcome]:
        return iter(list(self.saved.outcomes(self.search_all, trials)))
