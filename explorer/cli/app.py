"""`menshin app`."""

from pathlib import Path
from typing import Annotated

from explorer.cli.options import Json
from explorer.cli.serve import Port, announce
from explorer.cli.terminal.usage import argument, described
from explorer.text import Text

Folder = Annotated[Path, argument(Text("Keeps the studies and runs.", "作業フォルダ。"), "[FOLDER]")]


@described(Text("Draft, run and export studies in a browser.", "入力から図面の出力までブラウザで行います。"))
def command(folder: Folder = Path(), port: Port = 0, as_json: Json = False) -> int:
    from dashboards.app.routes import serve

    serve(folder, port, lambda url: announce(url, as_json), browse=not as_json)
    return 0
