"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from explorer.cli.terminal.usage import argument, option
from explorer.text import Text

_STUDY = Text(
    "A study.toml or a study's workbook, or its folder.", "study.toml、検討ブック、またはそのフォルダ。"
)
_JSON = Text("Print one JSON object instead of the report.", "結果を JSON（英語）で出力します。")
_FULL = Text("Print the whole check sheet and every notice.", "検定表の全体とすべての注記を表示します。")
_OUT = Text("The folder for the results.", "結果を保存するフォルダ。")
_SEED = Text("The same seed gives the same answer.", "乱数の種。同じ値なら同じ結果になります。")
_TIME_LIMIT = Text("Stop after this many seconds.", "制限時間（秒）。")
_WORKERS = Text("Local worker processes.", "このコンピュータで並列に動かすプロセスの数。")
_SCHEDULER = Text("Use a running Dask cluster.", "起動済みの Dask クラスタを使います。")

StudyPath = Annotated[Path, argument(_STUDY, "STUDY")]
Json = Annotated[bool, option(_JSON, "--json")]
Full = Annotated[bool, option(_FULL, "--full")]
Out = Annotated[Path | None, option(_OUT, metavar="DIR")]
Seed = Annotated[int, option(_SEED, min=0, metavar="N")]
TimeLimit = Annotated[float | None, option(_TIME_LIMIT, metavar="S")]
Workers = Annotated[int | None, option(_WORKERS, min=1, metavar="N")]
Scheduler = Annotated[str | None, option(_SCHEDULER, metavar="ADDRESS")]
