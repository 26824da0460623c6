"""Ctrl-C that is never lost, and never cuts an import or a result in half.

Python drops a KeyboardInterrupt that meets a finaliser or a callback, and some libraries catch it.
"""

import _thread
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

REPEAT_S = 0.25


def _open_imports(frame: FrameType | None) -> int:
    return sum("importlib._bootstrap" in each.f_code.co_filename for each, _ in traceback.walk_stack(frame))


class _Handler:
    def __init__(self, waits: bool) -> None:
        self.waits, self.pressed, self.over = waits, False, threading.Event()
        self.imports = _open_imports(sys._getframe())

    def __call__(self, number: int, frame: FrameType | None) -> None:
        self.pressed = True
        cleaning_up = isinstance(sys.exception(), KeyboardInterrupt)
        if not self.waits and not cleaning_up and _open_imports(frame) <= self.imports:
            raise KeyboardInterrupt

    def repeat(self) -> None:
        while not self.over.wait(REPEAT_S):
            if self.pressed and not self.waits:
                _thread.interrupt_main()


@contextmanager
def ctrl_c(waits: bool = False) -> Iterator[None]:
    """A Ctrl-C in the block always leaves it as KeyboardInterrupt: at once, or at its end if it `waits`."""
    outer, report = signal.getsignal(signal.SIGINT), sys.unraisablehook
    is_ours = outer is signal.default_int_handler or isinstance(outer, _Handler)
    if not is_ours or threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = _Handler(waits)
    (repeater := threading.Thread(target=handler.repeat, daemon=True)).start()
    try:
        signal.signal(signal.SIGINT, handler)
        sys.unraisablehook = lambda lost: lost.exc_type is KeyboardInterrupt or report(lost)
        if isinstance(outer, _Handler) and outer.pressed:
            handler.pressed, outer.pressed = True, False
        yield
    finally:
        handler.waits = True
        handler.over.set()
        repeater.join()
        sys.unraisablehook = report
        signal.signal(signal.SIGINT, outer)
        if handler.pressed:
            raise KeyboardInterrupt
