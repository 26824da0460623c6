"""Ctrl-C repeats until it takes effect: Python drops one that meets a finaliser, as some libraries do."""

import _thread
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

REPEAT_S = 0.25
_pressed = False


def _repeat() -> None:
    time.sleep(REPEAT_S)
    if _pressed:
        _thread.interrupt_main()


def _open_imports() -> int:
    return sum("importlib._" in f.f_code.co_filename for f, _ in traceback.walk_stack(sys._getframe()))


@contextmanager
def ctrl_c(waits: bool = False) -> Iterator[None]:
    """Ctrl-C leaves the block as KeyboardInterrupt: once no import is half done, or at the end if `waits`."""
    global _pressed
    outer, report, imports = signal.getsignal(signal.SIGINT), sys.unraisablehook, _open_imports()

    def handle(*_: object) -> None:
        global _pressed
        _pressed = True
        _thread.start_new_thread(_repeat, ())
        if not (waits or _open_imports() > imports or isinstance(sys.exception(), KeyboardInterrupt)):
            raise KeyboardInterrupt

    is_ours = outer is signal.default_int_handler or getattr(outer, "__module__", "") == __name__
    if not is_ours or threading.current_thread() is not threading.main_thread():
        yield
        return
    try:
        signal.signal(signal.SIGINT, handle)
        sys.unraisablehook = lambda lost: lost.exc_type is KeyboardInterrupt or report(lost)
        yield
    finally:
        pressed, _pressed, sys.unraisablehook = _pressed, False, report
        signal.signal(signal.SIGINT, outer)
        if pressed:
            raise KeyboardInterrupt
