"""`menshin dashboard`."""

from pathlib import Path
from typing import Annotated

from explorer.cli import console
from explorer.cli.options import Json
from explorer.cli.terminal.usage import argument, described
from explorer.text import Text

RunPath = Annotated[
    Path, argument(Text("The folder that a command wrote.", "コマンドが出力した結果のフォルダ。"), "RUN")
]


@described(Text("Rebuild the page in a folder of results.", "フォルダの結果画面を作り直します。"))
def command(run_path: RunPath, as_json: Json = False) -> int:
    from dashboards.page.rebuilding import rebuild_page

    path, notices = rebuild_page(run_path)
    console.notify(notices)
    if as_json:
        console.print_json({"page": str(path)})
    else:
        console.say(console.WROTE.format(path))
    return 0
