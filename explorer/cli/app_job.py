"""A command that the app started. It interrupts itself, since Windows cannot send Ctrl-C to one process."""

import _thread
import os
import signal
import sys
import threading
import time
from contextlib import suppress

import psutil
from filelock import FileLock

from explorer.cli.endings import INTERRUPTED
from explorer.cli.main import main

WATCH_S = 0.2
# To write the result so far. A job that is ended outright still resumes from its last round.
GRACE_S = 30


def _interrupt_when_unwanted(app: int, ticket: str) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(app)
        while os.path.exists(ticket) and process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(WATCH_S)
    _thread.interrupt_main()
    time.sleep(GRACE_S)
    os._exit(INTERRUPTED)


if __name__ == "__main__":
    app, ticket, *arguments = sys.argv[1:]
    # A program started in the background inherits an ignored Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The job of an app that was killed may still be writing its result.
    with suppress(KeyboardInterrupt), FileLock(f"{ticket}.lock"):
        threading.Thread(target=_interrupt_when_unwanted, args=(int(app), ticket), daemon=True).start()
        sys.exit(main(arguments))
    sys.exit(INTERRUPTED)
