"""A study's inputs as a copy that stands alone, and as a hash."""

import dataclasses
import hashlib
import json
import os
import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from pydantic import BaseModel

from explorer.sheets.formats.files import Source, forward_slashes, split_sheet
from explorer.sheets.schema import Form, mark_of
from explorer.sheets.toml_text import toml_text
from explorer.study.model import STUDY_BOOK, STUDY_FILE, BuildingStudy, Study

# What Windows refuses in a name, which takes in ".." and a drive's colon.
_UNSAFE_SIGNS = r'[<>:"|?*/]'
_UNSAFE_NAME = re.compile(rf"{_UNSAFE_SIGNS}|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def holds_study(folder: Path) -> bool:
    return any(os.path.isfile(folder / name) for name in (STUDY_FILE, STUDY_BOOK))


def input_files(study: BuildingStudy) -> dict[str, bytes]:
    """The inputs by relative path. Written to any folder, they load as the same study."""
    if STUDY_FILE not in study.sources:
        return dict(study.sources)
    files = {STUDY_FILE: study.sources[STUDY_FILE]}
    outside = []
    for written, content in study.sources.items():
        path = PurePosixPath(forward_slashes(written))
        if files.get(str(path)) == content:
            continue
        if any(_UNSAFE_NAME.search(part) for part in path.parts) or _taken(str(path), files):
            outside.append(written)
        else:
            files[str(path)] = content

    moved = {}
    for written in outside:
        name = PurePosixPath(forward_slashes(written)).name
        if _UNSAFE_NAME.search(name):
            name = "table.xlsx" if split_sheet(f"{name}#sheet")[1] else "table.csv"
        first = name
        number = 1
        while _taken(name, files):
            number += 1
            name = f"{number}-{first}"
        files[name] = study.sources[written]
        moved[written] = name
    if moved:
        files[STUDY_FILE] = _with_paths(files[STUDY_FILE], study.table_keys, moved)
    return files


def _taken(path: str, files: dict[str, bytes]) -> bool:
    """Whether the path meets a file or folder in use, on a system that ignores letter case."""
    new = f"{path.casefold()}/"
    return any(
        new.startswith(old) or old.startswith(new) for old in (f"{name.casefold()}/" for name in files)
    )


def _with_paths(content: bytes, keys: tuple[str, ...], moved: dict[str, str]) -> bytes:
    import tomlkit

    document = tomlkit.parse(toml_text(Source(STUDY_FILE, content)))
    for dotted in keys:
        *steps, key = re.findall(r"\w+", dotted)
        section: Any = document
        for step in steps:
            section = section[int(step) - 1 if step.isdigit() else step]
        path, sheet = split_sheet(str(section[key]))
        if path in moved:
            section[key] = moved[path] if sheet is None else f"{moved[path]}#{sheet}"
    return tomlkit.dumps(document).encode("utf-8")


def stated(study: BuildingStudy) -> dict[str, Any]:
    """What the study says: not its paths, comments, encodings or values at their default."""
    bare = dataclasses.replace(study, waive=tuple(sorted(study.waive)), notices=(), sources={}, table_keys=())
    bare = dataclasses.replace(bare, labels={})
    if isinstance(bare, Study):
        bare = dataclasses.replace(bare, unpriced=())
    return _plain(bare)


def digest(study: BuildingStudy) -> str:
    return hashlib.sha256(json.dumps(stated(study), sort_keys=True).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        model = type(value)
        return {
            name: _plain(item)
            for name, item in value
            if item != model.model_fields[name].get_default(call_default_factory=True)
            and not mark_of(model, name, Form)
        }
    if dataclasses.is_dataclass(value):
        pairs = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
        return {field.name: _plain(item) for field, item in pairs if item not in (field.default, {})}
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    # Adding zero makes -0.0 the same as 0.0.
    return value + 0.0 if isinstance(value, float) else value
