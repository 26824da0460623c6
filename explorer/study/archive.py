"""A study's inputs as a copy that stands alone, and as a hash."""

import dataclasses
import hashlib
import json
import re
from pathlib import PurePosixPath
from typing import Any

from pydantic import BaseModel

from explorer.study.files import STUDY_FILE, Source, forward_slashes
from explorer.study.model import Study
from explorer.study.study_file import PATH_KEYS

# What Windows refuses in a name, which takes in ".." and a drive's colon.
_UNSAFE_SIGNS = r'[<>:"|?*/]'
_UNSAFE_NAME = re.compile(rf"{_UNSAFE_SIGNS}|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def input_files(study: Study) -> dict[str, bytes]:
    """The inputs by relative path. Written to any folder, they load as the same study."""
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
        name = first = "table.csv" if _UNSAFE_NAME.search(name) else name
        number = 1
        while _taken(name, files):
            number += 1
            name = f"{number}-{first}"
        files[name] = study.sources[written]
        moved[written] = name
    if moved:
        files[STUDY_FILE] = _with_paths(files[STUDY_FILE], moved)
    return files


def _taken(path: str, files: dict[str, bytes]) -> bool:
    """Whether the path meets a file or folder in use, on a system that ignores letter case."""
    new = f"{path.casefold()}/"
    return any(
        new.startswith(old) or old.startswith(new) for old in (f"{name.casefold()}/" for name in files)
    )


def _with_paths(content: bytes, moved: dict[str, str]) -> bytes:
    import tomlkit

    document: Any = tomlkit.parse(Source(STUDY_FILE, content).text())
    for name, keys in PATH_KEYS.items():
        for section in document.get(name, []) if name == "plans" else [document[name]]:
            for key in keys:
                if section.get(key) in moved:
                    section[key] = moved[section[key]]
    return tomlkit.dumps(document).encode("utf-8")


def digest(study: Study) -> str:
    """SHA-256 of what the study says: not its paths, comments, encodings or values at their default."""
    content = _plain(dataclasses.replace(study, waive=tuple(sorted(study.waive)), notices=(), sources={}))
    del content["sources"]
    for name in ("building", "isolation"):
        content[name] = {key: value for key, value in content[name].items() if key not in PATH_KEYS[name]}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(exclude_defaults=True)
    if dataclasses.is_dataclass(value):
        pairs = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
        return {field.name: _plain(item) for field, item in pairs if item != field.default}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value
