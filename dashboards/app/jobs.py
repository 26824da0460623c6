"""A command at work on a run, as a process of its own."""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from explorer.errors import InputError
from explorer.runs.writing import remove
from explorer.workers.processes import out_of_reach_of_ctrl_c

SHOWN_LINES = 60


class Job(threading.Thread):
    """The command goes on while `ticket` exists. If the app ends first, the ticket stays for the next."""

    def __init__(self, name: str, arguments: list[str], place: Path, ticket: Path) -> None:
        super().__init__(name=name, daemon=True)
        self.ticket = ticket
        self.lines: list[str] = []
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "explorer.cli.app_job", str(os.getpid()), str(ticket), *arguments],
            cwd=place,
            env=os.environ | {"PYTHONPATH": path, "PYTHONIOENCODING": "utf-8"},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            **out_of_reach_of_ctrl_c(),
        )

    def run(self) -> None:
        with self.process:
            for line in self.process.stderr or ():
                self.lines.append(line.decode(errors="replace").strip())
        with suppress(InputError):
            remove(self.ticket)

    def state(self) -> dict[str, Any]:
        now = {"name": self.name, "going": self.is_alive(), "wanted": self.ticket.exists()}
        return now | {"exit": self.process.returncode, "lines": self.lines[-SHOWN_LINES:]}
