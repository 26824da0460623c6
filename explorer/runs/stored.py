"""A run folder, opened for reading."""

import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from explorer.errors import Fault, InputError
from explorer.layouts.files import layout_of
from explorer.runs.corrections import LAYOUTS, Record, is_old
from explorer.runs.entries import without_proof
from explorer.runs.folder import EXPLORED, INPUTS, MANIFEST, RESULT, earlier_result, read_json
from explorer.runs.withdrawal import layout_faults, withdrawal
from explorer.runs.writing import newest
from explorer.study.archive import digest
from explorer.study.model import Layout, Study
from explorer.study_reader import load_study
from explorer.text import Text

SEARCHES = ("run", "sweep")


class RefusedInputs(InputError):
    """An earlier release took inputs that this one refuses, so the folder's results cannot stand."""


@dataclass(frozen=True)
class StoredRun:
    """`kind` is the command that made the folder, and `result` its `result.json`.

    If that is `withdrawn`, `result` has only what holds under today's rules.
    """

    folder: Path
    kind: str
    study: Study
    result: dict[str, Any]
    withdrawn: bool = False

    @property
    def explored(self) -> Path:
        """A Parquet file, or for a sweep a folder of them."""
        return newest(self.folder / EXPLORED)

    def layout(self, entry: dict[str, Any]) -> Layout:
        """The layout of the result itself, or of any entry in it with `layout` and `plan`."""
        return layout_of(self.study, entry)


def kind_of(folder: str | os.PathLike[str]) -> str | None:
    """The command that made a folder, if one did."""
    manifest = Path(folder) / MANIFEST
    return str(read_json(manifest).get("kind")) if os.path.isfile(manifest) else None


def stored_kind(folder: Path) -> str:
    if (kind := kind_of(folder)) is None:
        raise InputError.of(
            Text("This is not a run folder", "実行結果のフォルダではありません"),
            Text(
                "Give a folder that menshin run wrote.", "menshin run が出力したフォルダを指定してください。"
            ),
            folder,
        )
    return kind


def unfinished(folder: Path) -> InputError:
    remedy = Text("Give its command again to go on.", "同じコマンドをもう一度実行すると再開します。")
    if is_old(read_json(folder / MANIFEST)) and (folder / INPUTS / "study.toml").is_file():
        faults = faults_of(folder, stored_study(folder))
        remedy = withdrawal(LAYOUTS, faults) if faults else remedy
    return InputError.of(
        Text("This run has no result yet", "この実行にはまだ結果がありません"), remedy, folder
    )


@lru_cache(maxsize=1)
def _loaded(inputs: Path, contents: frozenset[tuple[Path, bytes]]) -> Study:
    """A run opens its folder for each page. `contents` is in the key so that an edit is seen."""
    return load_study(inputs)


def copied_study(folder: Path) -> Study:
    inputs = folder / INPUTS
    try:
        return _loaded(inputs, frozenset((p, p.read_bytes()) for p in inputs.rglob("*") if p.is_file()))
    except OSError:
        # The reader says which file, and why.
        return load_study(inputs)
    except InputError as error:
        if not is_old(read_json(folder / MANIFEST)) or not (folder / INPUTS / "study.toml").is_file():
            raise
        cause = Text(
            "The earlier release's results here, and any proof, are withdrawn: its inputs are now refused",
            "入力が現在は受け付けられないため、ここにある旧版の結果と証明は撤回されます",
        )
        remedy = Text(
            "Mend the study as below, and run it into a new folder. The files here are kept.",
            "以下のとおり検討ファイルを修正し、"
            "新しいフォルダに出力して実行してください。ここのファイルは残ります。",
        )
        raise RefusedInputs([Fault(cause, remedy, str(folder)), *error.faults]) from None


def stored_study(folder: Path) -> Study:
    """An earlier release may have misread the same files. Then they open, and `faults_of` says so."""
    study, manifest = copied_study(folder), read_json(folder / MANIFEST)
    if digest(study) != manifest.get("inputs_hash") and not is_old(manifest):
        remedy = Text(
            "Undo the edit, or run the edited study into a new folder.",
            "編集を元に戻すか、編集後の検討を新しいフォルダに出力して実行してください。",
        )
        raise InputError.of(
            Text("The copy of the inputs was edited after the run", "入力のコピーが実行後に編集されています"),
            remedy,
            folder / INPUTS,
        )
    return study


def faults_of(folder: Path, study: Study) -> list[Text]:
    """Why nothing that an earlier release left in this folder stands. `study` is the folder's own."""
    manifest = read_json(folder / MANIFEST)
    return layout_faults(study, manifest, earlier_result(folder)) if is_old(manifest) else []


def stands(folder: Path, record: Record) -> bool:
    """Whether an add-on's record, stored in this folder, escapes the withdrawal of the folder's layouts."""
    if not is_old(record) or not (folder / INPUTS).is_dir():
        return True
    return not faults_of(folder, stored_study(folder))


def open_run(path: str | os.PathLike[str]) -> StoredRun:
    folder = Path(path)
    if (kind := stored_kind(folder)) not in SEARCHES:
        cause = Text(
            f"This folder holds the results of menshin {kind}, not those of a search",
            f"このフォルダにあるのは探索の結果ではなく、menshin {kind} の結果です",
        )
        raise InputError.of(
            cause,
            Text(
                "Give a folder that menshin run or menshin sweep wrote.",
                "menshin run または menshin sweep が出力したフォルダを指定してください。",
            ),
            folder,
        )
    if not (folder / RESULT).is_file():
        raise unfinished(folder)
    study, result = stored_study(folder), read_json(folder / RESULT)
    if faults_of(folder, study):
        return StoredRun(folder, kind, study, without_proof(study, result), withdrawn=True)
    return StoredRun(folder, kind, study, result)
