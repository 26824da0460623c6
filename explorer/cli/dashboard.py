"""`menshin dashboard`."""

from pathlib import Path
from typing import Annotated

import typer

from explorer.cli import console
from explorer.cli.options import Json

RunPath = Annotated[Path, typer.Argument(metavar="RUN", help="The folder that a command wrote.")]


def command(run_path: RunPath, as_json: Json = False) -> int:
    """Rebuild the page in a folder of results."""
    from dashboards.page.rebuilding import rebuild_page

    path, notices = rebuild_page(run_path)
    console.warn(notices, "Notice")
    if as_json:
        console.print_json({"page": str(path)})
    else:
        console.say(f"Wrote {path}")
    return 0
