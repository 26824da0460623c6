"""The files that a command is asked to write."""

import os
from collections.abc import Iterable
from pathlib import Path

from explorer.errors import Fault, InputError
from explorer.text import Text, both, joined


def check_target(path: Path, option: str, suffixes: tuple[str, ...], inputs: Iterable[Path]) -> None:
    """Refuse a name of the wrong kind, and that of a file which the command read."""
    if path.suffix.lower() not in suffixes:
        kinds = joined(map(both, suffixes), " or ", " または ")
        cause = Text("This is not a {} file", "{} ファイルではありません").format(kinds)
        remedy = Text(
            "Give {} the name of a file that ends in {}.",
            "{} には拡張子が {} のファイル名を指定してください。",
        )
        raise InputError(Fault(cause, remedy.format(option, kinds), str(path)))
    if os.path.exists(path) and any(os.path.exists(own) and path.samefile(own) for own in inputs):
        cause = Text("This file is one of the inputs", "このファイルは入力ファイルの 1 つです")
        remedy = Text(f"Give {option} another name.", f"{option} には別の名前を指定してください。")
        raise InputError(Fault(cause, remedy, str(path)))
