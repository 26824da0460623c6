"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from explorer.cli.terminal.usage import argument, option
from explorer.text import Text

StudyPath = Annotated[
    Path,
    argument(
        Text(
            "A study.toml or a study's workbook, or its folder.",
            "study.toml、検討ブック、またはそのフォルダ。",
        ),
        "STUDY",
    ),
]
Json = Annotated[
    bool,
    option(
        Text("Print one JSON object instead of the report.", "結果を JSON（英語）で出力します。"), "--json"
    ),
]
Full = Annotated[
    bool,
    option(
        Text("Print the whole check sheet and every notice.", "検定表の全体とすべての注記を表示します。"),
        "--full",
    ),
]
Out = Annotated[
    Path | None, option(Text("The folder for the results.", "結果を保存するフォルダ。"), metavar="DIR")
]
Seed = Annotated[
    int,
    option(
        Text("The same seed gives the same answer.", "乱数の種。同じ値なら同じ結果になります。"),
        min=0,
        metavar="N",
    ),
]
TimeLimit = Annotated[
    float | None, option(Text("Stop after this many seconds.", "制限時間（秒）。"), metavar="S")
]
Workers = Annotated[
    int | None,
    option(
        Text("Local worker processes.", "このコンピュータで並列に動かすプロセスの数。"), min=1, metavar="N"
    ),
]
Scheduler = Annotated[
    str | None,
    option(Text("Use a running Dask cluster.", "起動済みの Dask クラスタを使います。"), metavar="ADDRESS"),
]
