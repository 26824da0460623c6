"""Menshin Explorer. The names below are the public interface; everything else is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from explorer.version import __version__

if TYPE_CHECKING:
    from explorer.api.checking import check
    from explorer.api.layouts import evaluate, sample
    from explorer.api.optimising import optimise
    from explorer.api.sweeping import sweep
    from explorer.api.varying import sensitivity
    from explorer.api.verifying import verify
    from explorer.errors import InputError
    from explorer.study_reader import load_study

# Each name is imported on first use, so that a command pays only for the libraries that it needs.
_HOMES = {
    "InputError": "explorer.errors",
    "check": "explorer.api.checking",
    "evaluate": "explorer.api.layouts",
    "load_study": "explorer.study_reader",
    "optimise": "explorer.api.optimising",
    "sample": "explorer.api.layouts",
    "sensitivity": "explorer.api.varying",
    "sweep": "explorer.api.sweeping",
    "verify": "explorer.api.verifying",
}

__all__ = [
    "InputError",
    "__version__",
    "check",
    "evaluate",
    "load_study",
    "optimise",
    "sample",
    "sensitivity",
    "sweep",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
