"""Progress on stderr: one live line on a terminal, and in a log a line now and then."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from explorer.cli import console
from explorer.cli.terminal.language import said
from explorer.text import Text

LOG_EVERY_S = 5.0

Now = dict[str, Any]


@contextmanager
def progress(
    line: Callable[[Now], Text | str], news: Callable[[Now], object]
) -> Iterator[Callable[[Now], None]]:
    """A log also gets a line whenever `news` changes."""
    terminal = console.console(stderr=True)
    if terminal.is_terminal:
        with terminal.status(said(Text("Starting", "準備中")), spinner="line") as status:
            yield lambda now: status.update(said(line(now)))
        return
    due, told = 0.0, None

    def log(now: Now) -> None:
        nonlocal due, told
        if time.monotonic() >= due or news(now) != told:
            due, told = time.monotonic() + LOG_EVERY_S, news(now)
            console.tell(line(now))

    yield log
