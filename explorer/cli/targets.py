"""What `report` and `export` share: which layout is meant, and the files that they are asked to write."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from explorer.cli import console
from explorer.cli.terminal.usage import argument, option
from explorer.errors import InputError
from explorer.text import Text, both, joined

if TYPE_CHECKING:
    from explorer.export.subject import Subject

SOURCE = Text(
    "A run folder; or a study, followed by a layout.", "実行結果のフォルダ。配置表を続ける場合は入力データ。"
)
LAYOUT = Text("A table of position, device, count.", "位置・免震材料・基数を記した配置表。")
ENTRY = Text(
    "An entry of the run's shortlist, such as most_margin. By default recommended, or else cheapest.",
    "候補案の名前（例：most_margin）。省略時は recommended、なければ cheapest です。",
)
NOTHING = Text(
    "This run found no compliant layout, so nothing was written.",
    "この実行では適合する配置が見つかっていないため、何も書き出していません。",
)
MARKED = Text("Every file is marked as not compliant.", "書き出したファイルには不適合と明記しています。")
Source = Annotated[Path, argument(SOURCE, "RUN|STUDY")]
OwnLayout = Annotated[Path | None, argument(LAYOUT, "[LAYOUT]")]
Entry = Annotated[str | None, option(ENTRY, metavar="NAME")]


def chosen_layout(source: Path, layout_path: Path | None, entry: str | None) -> "Subject | None":
    """None for a run in which nothing complied."""
    from explorer.export.subject import from_files, from_run

    if layout_path and entry:
        cause = Text("A layout is given as well", "配置表も指定されています")
        remedy = Text("Give either LAYOUT or --entry.", "LAYOUT と --entry の一方だけを指定してください。")
        raise InputError.of(cause, remedy, column="--entry")
    return from_files(source, layout_path) if layout_path else from_run(source, entry)


def tell_nothing(keys: Iterable[str], as_json: bool) -> int:
    """Of a run in which nothing complied. `keys` are those of the JSON that would name files."""
    if as_json:
        console.print_json(dict.fromkeys(keys) | {"compliant": False})
    else:
        console.say(NOTHING, console.STYLES["fail"])
    return 1


def tell(subject: "Subject", files: Mapping[str, Path | None], as_json: bool) -> int:
    """Says which layout it was, how it stands and what was written. Gives the exit code."""
    from explorer.checking.advice import waiver_notices
    from explorer.runs.time_histories import history_warnings
    from explorer.runs.writing import newest
    from explorer.wording.warnings import in_view

    sheet, in_history = subject.sheet, history_warnings(subject.history)
    written = {key: path and str(newest(path)) for key, path in files.items()}
    if as_json:
        console.print_json(written | {"entry": subject.entry} | sheet.to_dict())
    else:
        console.say(subject.origin, "bold")
        tone = "fail" if not sheet.compliant else "warning" if in_history else "pass"
        console.say(sheet.verdict, console.STYLES[tone])
        if not sheet.compliant:
            console.say(MARKED, console.STYLES["fail"])
        for path in filter(None, written.values()):
            console.say(console.WROTE.format(path))
    console.notify([*subject.notices, *waiver_notices(sheet.study)])
    console.caution(*in_view(sheet, in_history), "" if as_json else "menshin check --full")
    return 0 if sheet.compliant else 1


def check_target(path: Path, option: str, suffixes: tuple[str, ...], inputs: Iterable[Path]) -> None:
    """Refuse a name of the wrong kind, and that of a file which the command read."""
    if path.suffix.lower() not in suffixes:
        kinds = joined(map(both, suffixes), " or ", " または ")
        cause = Text("This is not a {} file", "{} ファイルではありません").format(kinds)
        remedy = Text(
            "Give {} the name of a file that ends in {}.",
            "{} には拡張子が {} のファイル名を指定してください。",
        )
        raise InputError.of(cause, remedy.format(option, kinds), path)
    if os.path.exists(path) and any(os.path.exists(own) and path.samefile(own) for own in inputs):
        cause = Text("This file is one of the inputs", "このファイルは入力ファイルの 1 つです")
        remedy = Text(f"Give {option} another name.", f"{option} には別の名前を指定してください。")
        raise InputError.of(cause, remedy, path)
