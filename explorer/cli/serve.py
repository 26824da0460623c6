"""`menshin serve`."""

import sys
from typing import Annotated

from explorer.cli import console
from explorer.cli.dashboard import RunPath
from explorer.cli.options import Json
from explorer.cli.terminal.usage import described, option
from explorer.text import Text

PORT = Text("By default, any free port.", "ポート番号。0 なら空いているポートを使います。")
ABOUT = Text(
    "Serve a run's page to this computer, made editable.",
    "配置を編集できる結果画面を、このコンピュータ内で開きます。",
)
Port = Annotated[int, option(PORT, min=0, max=65535, metavar="N")]


def announce(url: str, as_json: bool) -> None:
    if as_json:
        console.print_json({"url": url})
    else:
        console.say(Text(f"Open {url} in a browser.", f"ブラウザで {url} を開いてください。"))
    sys.stdout.flush()
    console.tell(Text("Press Ctrl-C to stop.", "Ctrl-C で終了します。"))


@described(ABOUT)
def command(run_path: RunPath, port: Port = 0, as_json: Json = False) -> int:
    from dashboards.server.app import listen, until_ctrl_c
    from explorer.runs.standing import folder_notices
    from explorer.runs.stored import open_run

    run = open_run(run_path)
    console.notify(folder_notices(run.folder, run.study))
    until_ctrl_c(listen(run, port, lambda url: announce(url, as_json)))
    return 0
