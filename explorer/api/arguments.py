"""From what a caller passes to what the inside needs."""

import numbers
import os
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from explorer.errors import InputError
from explorer.layouts.files import layout_from_rows, read_layout
from explorer.study.model import Layout, Study
from explorer.study_reader import load_study
from explorer.text import Text

StudyLike: TypeAlias = Study | str | os.PathLike[str]


def as_study(study: StudyLike) -> Study:
    return study if isinstance(study, Study) else load_study(study)


def as_layout(study: Study, layout: Any, whole: bool = True) -> Layout:
    """A layout file, rows of position, device and count, or one row of a frame of layouts."""
    if isinstance(layout, Layout):
        return layout
    if isinstance(layout, str | os.PathLike):
        return read_layout(study, layout, whole)
    if getattr(layout, "ndim", None) == 2 and hasattr(layout, "iloc"):
        if len(layout) != 1:
            remedy = Text(
                "Give one row, or use evaluate. For a layout file, give its path.",
                "1 行だけを渡すか、evaluate を使ってください。配置ファイルはパスで指定します。",
            )
            raise InputError.of(
                Text(f"The frame has {len(layout)} layouts", f"DataFrame に配置が {len(layout)} 件あります"),
                remedy,
            )
        layout = layout.iloc[0]
    if isinstance(layout, Mapping) or hasattr(layout, "iloc"):
        from explorer.layouts.frames import row_layout, without_results

        return row_layout(study, without_results(layout))
    return layout_from_rows(study, layout, whole=whole)


def bad_argument(name: str, value: Any, remedy: Text) -> InputError:
    return InputError.of(Text(f"{name} is {value!r}", f"{name} が {value!r} です"), remedy)


def whole_number(value: Any, name: str, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        remedy = Text(f"Give a whole number, {least} or more.", f"{least} 以上の整数を指定してください。")
        raise bad_argument(name, value, remedy)
    return int(value)


def true_or_false(value: Any, name: str) -> bool:
    if not isinstance(value, bool):
        raise bad_argument(name, value, Text("Give True or False.", "True または False を指定してください。"))
    return value


def as_time_limit(seconds: Any) -> float | None:
    if seconds is not None and not (isinstance(seconds, numbers.Real) and 0 < float(seconds) < 1e9):
        raise InputError.of(
            Text(f"The time limit is {seconds!r}", f"制限時間が {seconds!r} です"),
            Text("Give a number of seconds above 0.", "0 より大きい秒数を指定してください。"),
        )
    return None if seconds is None else float(seconds)


def as_folder(out: Any) -> Any:
    if out is not None and not isinstance(out, str | os.PathLike):
        raise bad_argument(
            "out", out, Text("Give the path of a folder.", "フォルダのパスを指定してください。")
        )
    return out


def as_watcher(progress: Any) -> Callable[[Any], None]:
    if progress is not None and not callable(progress):
        remedy = Text("Give a function, such as print.", "print などの関数を指定してください。")
        raise bad_argument("progress", progress, remedy)
    return progress or (lambda now: None)
