"""The terminal's language: `--language`, else MENSHIN_LANGUAGE, else the system's."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from explorer.errors import InputError
from explorer.text import Text, both

OPTION, VARIABLE = "--language", "MENSHIN_LANGUAGE"
_WINDOWS_JAPANESE = 0x11
_spoken = "en"


def spoken() -> str:
    return _spoken


def said(text: Text | str) -> str:
    return both(text).in_language(_spoken)


@contextmanager
def speaking(language: str) -> Iterator[None]:
    global _spoken
    before, _spoken = _spoken, language
    try:
        yield
    finally:
        _spoken = before


def of_system() -> str:
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if sys.platform == "win32" and locale.partition(".")[0] in ("", "C", "POSIX"):
        primary = ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF
        return "ja" if primary == _WINDOWS_JAPANESE else "en"
    return "ja" if locale.lower().startswith("ja") else "en"


def before_options() -> str:
    """For a message that cannot wait for the arguments to be read."""
    name = os.environ.get(VARIABLE, "").lower()
    return name if name in Text._fields else of_system()


def _known(name: str, source: str) -> str:
    if name.lower() in Text._fields:
        return name.lower()
    cause = Text(f"{name!r} is not one of the languages", f"{name!r} は対応していない言語です")
    raise InputError.of(cause, Text("Give en or ja.", "ja または en を指定してください。"), column=source)


def chosen(arguments: list[str]) -> tuple[str, list[str]]:
    """The language and the other arguments. It is read before Typer runs, whose errors need it."""
    language, rest, words = None, [], iter(arguments)
    for word in words:
        name, equals, value = word.partition("=")
        if name == OPTION:
            language = _known(value if equals else next(words, ""), OPTION)
        else:
            rest += [word, *words] if word == "--" else [word]
    return language or _known(os.environ.get(VARIABLE) or of_system(), VARIABLE), rest
