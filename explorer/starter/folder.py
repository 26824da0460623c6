"""Writing a drafted study: all of it or none, and never over an existing file."""

import os
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from explorer.errors import Fault, InputError, system_reason
from explorer.study.model import STUDY_FILE
from explorer.study.readers.context import Reading
from explorer.study_reader import read_whole
from explorer.text import Text, both, listed, printable


def write_study(folder: Path, files: Mapping[str, bytes]) -> None:
    place = printable(str(folder))
    # A folder that has a study file would go on standing for that study.
    if existing := [name for name in dict.fromkeys([*files, STUDY_FILE]) if os.path.lexists(folder / name)]:
        cause = Text(
            f"The folder already has {listed(existing)}, and init never overwrites a file",
            f"フォルダに {listed(existing).ja} がすでにあります。init はファイルを上書きしません",
        )
        raise InputError.of(cause, Text("Name a new folder.", "新しいフォルダを指定してください。"), place)
    reading_of(files)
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
        unwritten = Text("The folder cannot be written ({})", "フォルダに書き込めません（{}）")
        cause = unwritten.format(system_reason(error))
        remedy = Text(
            "Name a new folder, in a place where you may write.",
            "書き込みできる場所に、新しいフォルダを指定してください。",
        )
        raise InputError.of(cause, remedy, place) from None


def reading_of(files: Mapping[str, bytes]) -> Reading:
    """A frame that no building has is refused now, and not by the next command."""
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in files.items():
            Path(scratch, name).write_bytes(content)
        try:
            return read_whole(Path(scratch))[1]
        except InputError as error:
            causes = dict.fromkeys(both(fault.why) for fault in error.faults)
            remedy = Text(
                "Check the frame's size and units, or write the study by hand.",
                "架構の寸法と単位を確認するか、検討ファイルを手で作成してください。",
            )
            raise InputError(
                Fault(
                    Text(
                        f"No study can be made of this frame. {c}",
                        f"この架構からは検討ファイルを作成できません。{c.ja}",
                    ),
                    remedy,
                )
                for c in causes
            ) from None
