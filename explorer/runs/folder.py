"""The run folder: claimed by one command at a time, and written so that a crash loses nothing."""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from explorer import strict_json
from explorer.errors import InputError, unreadable
from explorer.runs import corrections
from explorer.runs.withdrawal import layout_faults, withdrawal
from explorer.runs.writing import (
    PARTIAL,
    catch_up,
    newest,
    patiently,
    write_error,
    write_file,
    write_json,
    writing_in,
)
from explorer.runs.writing import replacing as replacing
from explorer.study.archive import digest, input_files
from explorer.study.model import STUDY_BOOK, STUDY_FILE, Study
from explorer.text import Text
from explorer.version import FORMAT

MANIFEST = "manifest.json"
INPUTS = "inputs"
RESULT = "result.json"
BEST = "best.csv"
EXPLORED = "layouts.parquet"
PAGE = "dashboard.html"
LOCK = ".lock"
WITHDRAWN = "withdrawn"
# What Finder, Explorer and their like leave in any folder that they show.
LITTER = re.compile(r"\.DS_Store|\._.*|\.localized|Icon\r|(eh)?thumbs\.db|desktop\.ini|\.directory", re.I)
# What the commands write, beside the manifest and the inputs. The user's own files stay where they are.
SENSITIVITY_FILES = (
    *("surface.json", "layout.json", "robust.json", "layouts", "sensitivity.html", "robust-points.csv"),
    *(f"{name}.csv" for name in ("surface", "steps", "map", "critical", "tornado", "sobol", "prices")),
    *("implied.csv", "scatter.csv", "searches.json"),
)
RESULT_FILES = (
    *(
        PAGE,
        BEST,
        EXPLORED,
        "front.csv",
        "shortlist",
        "schemes",
        "best-calculation.csv",
        "best-prescriptive.csv",
    ),
    *("checkpoint.npz", "journal.log", "side-searches.json", "sensitivity", "verify", *SENSITIVITY_FILES),
    RESULT,
)


def damaged(path: Path) -> InputError:
    remedy = Text("Run again into a new folder.", "新しいフォルダに出力して実行し直してください。")
    return InputError.of(Text("The file is damaged", "ファイルが破損しています"), remedy, path)


def read_json(path: Path) -> dict[str, Any]:
    """One of the folder's own JSON files, of a format that this release knows."""
    try:
        value = json.loads(patiently(newest(path).read_bytes))
        known = value["format"] <= FORMAT
    except (FileNotFoundError, NotADirectoryError):
        raise InputError.of(
            Text("The file does not exist", "ファイルがありません"),
            Text("Give the folder of a run.", "実行結果のフォルダを指定してください。"),
            path,
        ) from None
    except OSError as error:
        remedy = Text(
            "Check its permissions, close any program that has it open, and try again.",
            "アクセス権を確認し、このファイルを開いているプログラムを閉じて、もう一度実行してください。",
        )
        cause = unreadable(error)
        raise InputError.of(cause, remedy, path) from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise damaged(path) from None
    if not known:
        raise InputError.of(
            Text("A newer release wrote this", "より新しいバージョンで書き出されています"),
            Text("Install that release.", "そのバージョンをインストールしてください。"),
            path,
        )
    return value


def manifest_of(study: Study, kind: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    """What a folder is for. `settings` holds all else that the answer depends on, such as the seed."""
    return strict_json.plain(
        {"format": FORMAT, "kind": kind, "inputs_hash": digest(study), "settings": settings}
    )


def default_folder(study: Study, kind: str, settings: Mapping[str, Any]) -> Path:
    identity = json.dumps(manifest_of(study, kind, settings) | {"format": 1}, sort_keys=True)
    name = "".join(sign if sign.isalnum() or sign in "-_" else "_" for sign in study.name)[:40].lstrip("-")
    return Path("runs") / f"{name}-{hashlib.sha256(identity.encode()).hexdigest()[:8]}"


@contextmanager
def locked(folder: Path) -> Iterator[Path]:
    """The system drops the lock when its process dies, so a killed run never blocks the next."""
    lock = FileLock(folder / LOCK, timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        remedy = Text(
            "Wait for it to end, or give another folder with --out.",
            "終了を待つか、--out で別のフォルダを指定してください。",
        )
        raise InputError.of(
            Text("Another command is working in this folder", "このフォルダは別のコマンドが使用中です"),
            remedy,
            folder,
        ) from None
    except OSError as error:
        raise write_error(folder, error) from None
    try:
        with writing_in(folder):
            catch_up(folder)
            yield folder
    finally:
        with suppress(OSError):
            lock.release()


def kept_folder(folder: Path) -> Path:
    """Where the withdrawn files of this folder go."""
    return folder / f"{WITHDRAWN}-{corrections.revision_of(read_json(folder / MANIFEST))}"


def set_aside(folder: Path, scope: str, faults: list[Text], names: Iterable[str]) -> None:
    """Move withdrawn files out of the way, with a note of why. Nothing is ever written over."""
    kept = kept_folder(folder)
    note = withdrawal(scope, faults, kept)
    write_json(kept / f"why-{scope}.json", {"format": FORMAT, **note._asdict()})
    for name in names:
        if (folder / name).exists():
            target, number = kept / name, 1
            while target.exists():
                target = kept / f"again-{(number := number + 1)}" / name
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
                patiently(os.replace, folder / name, target)
            except OSError as error:
                raise write_error(folder / name, error) from None


def withdrawals(folder: Path) -> list[Text]:
    """The notes that `set_aside` left."""
    notes = []
    for path in sorted(folder.glob(f"{WITHDRAWN}-*/why-*.json")):
        with suppress(InputError, KeyError):
            note = read_json(path)
            notes.append(Text(str(note["en"]), str(note["ja"])))
    return notes


def _start_afresh_if_withdrawn(folder: Path, study: Study, manifest: dict[str, Any]) -> None:
    """The manifest changes last, so a crash on the way leaves a folder that is still known as withdrawn."""
    if not corrections.is_old(held := read_json(folder / MANIFEST)):
        return
    if not (faults := layout_faults(study, held, earlier_result(folder))):
        return
    kept = kept_folder(folder)
    write_json(kept / MANIFEST, held)
    if (folder / INPUTS).is_dir():
        try:
            shutil.copytree(folder / INPUTS, kept / INPUTS, copy_function=shutil.copyfile, dirs_exist_ok=True)
        except OSError as error:
            raise write_error(kept / INPUTS, error) from None
    set_aside(folder, corrections.LAYOUTS, faults, RESULT_FILES)
    write_json(folder / MANIFEST, manifest | corrections.STAMP)


def _was_misread(folder: Path, held: dict[str, Any], study: Study) -> bool:
    """Whether an earlier release took other values from these very files."""
    copies = ((folder / INPUTS / name, content) for name, content in input_files(study).items())
    return corrections.is_old(held) and all(
        path.is_file() and path.read_bytes() == own for path, own in copies
    )


def _contents(folder: Path) -> set[str]:
    names = {name for name in os.listdir(folder) if not LITTER.fullmatch(name)}
    return names - {LOCK, f".{MANIFEST}{PARTIAL}"}


def _refuse_if_foreign(folder: Path, study: Study, manifest: dict[str, Any]) -> None:
    cause = None
    if (folder / MANIFEST).is_file():
        held = read_json(folder / MANIFEST)
        if held.get("kind") != manifest["kind"]:
            cause = Text(
                f"This folder holds the results of another command, not of {manifest['kind']}",
                f"このフォルダには {manifest['kind']} ではなく別のコマンドの結果があります",
            )
        elif held.get("inputs_hash") != manifest["inputs_hash"] and not _was_misread(folder, held, study):
            cause = Text(
                "This folder holds the results of other inputs",
                "このフォルダには別の入力による結果があります",
            )
        elif held.get("settings") != manifest["settings"]:
            cause = Text(
                "This folder holds results for another seed or other options",
                "このフォルダには別のシードまたはオプションによる結果があります",
            )
    elif folder.is_dir():
        if _contents(folder):
            cause = Text("This folder holds other files", "このフォルダには他のファイルがあります")
    elif folder.exists():
        cause = Text("This is a file, not a folder", "これはフォルダではなくファイルです")
    if cause:
        raise InputError.of(
            cause,
            Text(
                "Give a new or empty folder with --out.",
                "--out で新しいフォルダか空のフォルダを指定してください。",
            ),
            folder,
        )


def _copy_inputs(folder: Path, study: Study) -> None:
    """The study file goes last, so that its presence means a whole copy.

    The copy may be there in the other form, TOML or workbook, which has the same hash.
    """
    (first, study_file), *tables = input_files(study).items()
    study_files = {STUDY_FILE, STUDY_BOOK} - dict(tables).keys()
    if not any((folder / INPUTS / name).is_file() for name in study_files):
        for name, content in [*tables, (first, study_file)]:
            write_file(folder / INPUTS / name, content)


def _give_up(folder: Path, study: Study) -> None:
    """Undo a new claim if no work was saved, as when the scheduler cannot be reached."""
    with suppress(OSError):
        if _contents(folder) <= {MANIFEST, INPUTS}:
            if (folder / INPUTS).exists():
                (folder / INPUTS / next(iter(input_files(study)))).unlink(missing_ok=True)
                shutil.rmtree(folder / INPUTS)
            (folder / MANIFEST).unlink()


def _remove_if_unused(folder: Path, made: list[Path]) -> None:
    with suppress(OSError):
        if not _contents(folder):
            (folder / LOCK).unlink(missing_ok=True)
            for each in made:
                each.rmdir()


@contextmanager
def claim(
    out: str | os.PathLike[str] | None, study: Study, kind: str, settings: Mapping[str, Any]
) -> Iterator[Path]:
    """A folder for this work, with a copy of the inputs: new, or left by the same command."""
    folder = default_folder(study, kind, settings) if out is None else Path(out)
    manifest = manifest_of(study, kind, settings)
    with writing_in(folder):
        _refuse_if_foreign(folder, study, manifest)
        made = [each for each in (folder, *folder.parents) if not each.exists()]
    new = False
    try:
        with locked(folder):
            _refuse_if_foreign(folder, study, manifest)
            new = not (folder / MANIFEST).is_file()
            try:
                if new:
                    write_json(folder / MANIFEST, manifest | corrections.STAMP)
                else:
                    _start_afresh_if_withdrawn(folder, study, manifest)
                _copy_inputs(folder, study)
                yield folder
            except BaseException:
                if new:
                    _give_up(folder, study)
                raise
    finally:
        if new:
            _remove_if_unused(folder, made)


def earlier_result(folder: Path) -> dict[str, Any]:
    """Empty if there is none."""
    return read_json(folder / RESULT) if (folder / RESULT).is_file() else {}


def page_is_stale(folder: Path) -> bool:
    page = newest(folder / PAGE)
    return not page.is_file() or page.stat().st_mtime < newest(folder / RESULT).stat().st_mtime
