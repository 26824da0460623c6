"""Where compiled code is kept, so that it never meets other rules and is never loaded damaged.

Numba alone notices a change only in a kernel's own file, and runs whatever bytes it finds.
"""

import functools
import hashlib
import inspect
import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np


def _modules(module: ModuleType, found: dict[str, ModuleType]) -> dict[str, ModuleType]:
    """The module, and those of its package whose functions it can reach."""
    found[module.__name__] = module
    package = module.__name__.partition(".")[0]
    for value in list(vars(module).values()):
        other = sys.modules.get(value.__module__) if inspect.isfunction(value) else value
        if (
            inspect.ismodule(other)
            and other.__name__.startswith(f"{package}.")
            and other.__name__ not in found
        ):
            _modules(other, found)
    return found


def _content(value: Any) -> Any:
    """What the compiler could take from a value, in a form that is the same in every process."""
    if inspect.isfunction(value):
        return _content(value.__code__), _content(value.__defaults__)
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _content(value.co_consts)
    if isinstance(value, tuple):
        return [_content(item) for item in value]
    if isinstance(value, np.ndarray):
        return value.tolist()
    return value if isinstance(value, int | float | str | np.number) else None


@functools.cache
def digest(module_name: str) -> str:
    """Of the code and constants in memory as well as the files: an upgrade may have replaced those since."""
    total = hashlib.sha256()
    for _, module in sorted(_modules(sys.modules[module_name], {}).items()):
        held = [(name, _content(value)) for name, value in vars(module).items() if not name.startswith("__")]
        total.update(repr(held).encode())
        with suppress(OSError, TypeError):
            total.update(Path(inspect.getfile(module)).read_bytes())
    return total.hexdigest()[:12]


def _homes(chosen: str, source: Path) -> Iterator[Path]:
    if chosen:
        yield Path(chosen)
    yield source.parent / "__pycache__"
    user = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME")
    with suppress(RuntimeError):  # The user has no home.
        yield Path(user or Path.home() / ".cache") / "menshin"


def _seals(folder: Path) -> Iterator[tuple[Path, Path]]:
    """Each of Numba's files, and the empty file whose name vouches for its bytes."""
    for path in folder.glob("*/*.nb[ic]"):
        with suppress(FileNotFoundError):
            yield (
                path,
                folder / f"{hashlib.sha256(path.name.encode() + path.read_bytes()).hexdigest()[:16]}.ok",
            )


def sound_folder(function: Any, chosen: str) -> Path | None:
    """A folder for this kernel under these rules, which can be written and holds only sealed files."""
    for home in _homes(chosen, Path(inspect.getfile(function))):
        folder = home / digest(function.__module__) / function.__name__
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            # One try. Numba's own probe, a TemporaryFile, retries almost for ever in a locked Windows folder.
            # The name is as long as those that Numba adds, since Windows ends a path at 260 characters.
            (probe := folder / (uuid.uuid4().hex * 4)).touch()
            probe.unlink()
            for path, mark in _seals(folder):
                if not mark.exists():
                    path.unlink(missing_ok=True)
            return folder
    return None


def seal(folder: Path) -> None:
    """Vouch for what Numba has just written."""
    with suppress(OSError):
        for _, mark in _seals(folder):
            mark.touch()
