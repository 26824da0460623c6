"""`menshin serve`."""

import sys
from typing import Annotated

import typer

from explorer.cli import console
from explorer.cli.dashboard import RunPath
from explorer.cli.options import Json

Port = Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="By default, any free port.")]


def command(run_path: RunPath, port: Port = 0, as_json: Json = False) -> int:
    """Serve a run's page to this computer, made editable."""
    from dashboards.server.app import serve
    from explorer.runs.standing import folder_notices
    from explorer.runs.stored import open_run

    def announce(url: str) -> None:
        if as_json:
            console.print_json({"url": url})
        else:
            console.say(f"Open {url} in a browser.")
        sys.stdout.flush()
        console.tell("Press Ctrl-C to stop.")

    run = open_run(run_path)
    console.warn(folder_notices(run.folder, run.study), "Notice")
    serve(run, port, announce)
    return 0
