"""Output that cannot be delivered. Left alone it ends a command with exit 1, which means "not compliant"."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any, TextIO

from explorer.errors import InputError, system_reason
from explorer.text import Text

# Windows gives EINVAL for a pipe whose reader has gone.
READER_GONE = (errno.EPIPE, errno.EINVAL)


class _Tolerant:
    """A stream that keeps its first error, and drops what follows."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _trying(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure = self.failure or error
            # Python flushes once more as it exits.
            with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())

    def write(self, text: str) -> int:
        with self._trying():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._trying():
            self._stream.flush()


@contextmanager
def tolerant() -> Iterator[None]:
    """A reader that leaves early, as `head` does, changes nothing. Results lost otherwise are an error."""
    results, messages = _Tolerant(sys.stdout), _Tolerant(sys.stderr)
    with redirect_stdout(results), redirect_stderr(messages):
        yield
        results.flush()
    if (failure := results.failure) and failure.errno not in READER_GONE:
        lost = Text("The output cannot be written ({})", "出力を書き込めません（{}）")
        cause = lost.format(system_reason(failure))
        raise InputError.of(cause, Text("Send it to another place.", "別の場所に出力してください。"))
