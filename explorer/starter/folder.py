"""Writing a drafted study: all of it or none, and never over an existing file."""

import os
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from explorer.errors import Fault, InputError
from explorer.loading import load_study
from explorer.text import listed, printable


def write_study(folder: Path, files: Mapping[str, bytes]) -> None:
    place = printable(str(folder))
    if existing := [name for name in files if os.path.lexists(folder / name)]:
        cause = f"The folder already has {listed(existing)}, and init never overwrites a file"
        raise InputError(Fault(cause, "Name a new folder.", place))
    _check_readable(files)
    written = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            with open(folder / name, "xb") as file:
                written.append(folder / name)
                file.write(content)
    except OSError as error:
        for path in written:
            with suppress(OSError):
                path.unlink()
        cause = f"The folder cannot be written ({error.strerror})"
        raise InputError(Fault(cause, "Name a new folder, in a place where you may write.", place)) from None


def _check_readable(files: Mapping[str, bytes]) -> None:
    """A frame that no building has is refused now, and not by the next command."""
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in files.items():
            Path(scratch, name).write_bytes(content)
        try:
            load_study(scratch)
        except InputError as error:
            causes = dict.fromkeys(fault.cause for fault in error.faults)
            remedy = "Check the frame's size and units, or write the study by hand."
            raise InputError(
                Fault(f"No study can be made of this frame. {c}", remedy) for c in causes
            ) from None
