"""Whole searches, saved as each ends, so that a resumed command does not repeat them."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from explorer.runs.search.checkpoint import WRITER
from explorer.runs.writing import newest, write_file
from explorer.search.request import Outcome, SearchAll, SearchRequest
from explorer.study.model import Layout, Option, Study
from explorer.version import RULES_REVISION

SIDE_SEARCHES = "side-searches.json"


def _outcome(fields: dict[str, Any]) -> Outcome:
    layouts: dict[str, Any] = {
        name: Layout(own["plan"], tuple(option and Option(*option) for option in own["options"]))
        for name in ("layout", "nearest")
        if (own := fields[name])
    }
    return replace(Outcome(**(fields | layouts)), blocking=tuple(fields["blocking"]))


class SavedSearches:
    """`digest` gives a hash of all that a search reads in a study."""

    def __init__(self, path: Path, digest: Callable[[Study], str]) -> None:
        self.path, self.digest = path, digest
        self.known: dict[str, Outcome] = {}
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            self.known = {
                key: _outcome(fields) for key, fields in json.loads(newest(path).read_bytes()).items()
            }
        self._plain = {key: json.dumps(asdict(outcome)) for key, outcome in self.known.items()}

    def _key(self, request: SearchRequest) -> str:
        fields = vars(request) | {"study": self.digest(request.study)}
        return hashlib.sha256(repr((WRITER, RULES_REVISION, fields)).encode()).hexdigest()

    def outcomes(self, search_all: SearchAll, asked: list[SearchRequest]) -> Iterator[Outcome]:
        """Each as soon as it is known."""
        keys = [self._key(request) for request in asked]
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
