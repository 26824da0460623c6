"""A run folder, opened for reading."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from explorer.errors import Fault, InputError
from explorer.runs.folder import EXPLORED, INPUTS, MANIFEST, RESULT, read_json
from explorer.study.archive import digest
from explorer.study.layouts import layout_of
from explorer.study.model import Layout, Study
from explorer.study.reader import load_study

SEARCHES = ("run", "sweep")


@dataclass(frozen=True)
class StoredRun:
    """`kind` is the command that made the folder, and `result` its `result.json`."""

    folder: Path
    kind: str
    study: Study
    result: dict[str, Any]

    @property
    def explored(self) -> Path:
        """A Parquet file, or for a sweep a folder of them."""
        return self.folder / EXPLORED

    def layout(self, entry: dict[str, Any]) -> Layout:
        """The layout of the result itself, or of any entry in it with `layout` and `plan`."""
        return layout_of(self.study, entry)


def kind_of(folder: str | os.PathLike[str]) -> str | None:
    """The command that made a folder, if one did."""
    manifest = Path(folder) / MANIFEST
    return str(read_json(manifest).get("kind")) if os.path.isfile(manifest) else None


def stored_kind(folder: Path) -> str:
    if (kind := kind_of(folder)) is None:
        raise InputError(
            Fault("This is not a run folder", "Give a folder that menshin run wrote.", str(folder))
        )
    return kind


def unfinished(folder: Path) -> InputError:
    return InputError(Fault("This run has no result yet", "Give its command again to go on.", str(folder)))


def stored_study(folder: Path) -> Study:
    study = load_study(folder / INPUTS)
    if digest(study) != read_json(folder / MANIFEST).get("inputs_hash"):
        remedy = "Undo the edit, or run the edited study into a new folder."
        raise InputError(
            Fault("The copy of the inputs was edited after the run", remedy, str(folder / INPUTS))
        )
    return study


def open_run(path: str | os.PathLike[str]) -> StoredRun:
    folder = Path(path)
    if (kind := stored_kind(folder)) not in SEARCHES:
        cause = f"This folder holds the results of menshin {kind}, not those of a search"
        raise InputError(Fault(cause, "Give a folder that menshin run or menshin sweep wrote.", str(folder)))
    if not (folder / RESULT).is_file():
        raise unfinished(folder)
    return StoredRun(folder, kind, stored_study(folder), read_json(folder / RESULT))
