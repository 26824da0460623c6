"""From a path to bytes, and from bytes to text."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from explorer.errors import CHECK_THE_FILE, InputError, did_you_mean, nearest, unreadable
from explorer.sheets.formats.decoding import Undecodable, decoded
from explorer.text import Text, printable

MAX_FILE_MB = 20
TOO_LARGE = Text("The file is larger than {}", "ファイルが {} を超えています")
_CHECK_THE_PATH = Text("Check the path.", "パスを確認してください。")
# How a file of each kind starts.
ZIP, OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Source:
    """A file's content, and its name as messages give it."""

    name: str
    content: bytes
    sheet: str | None = None

    def refusal(self, cause: Text, remedy: Text, row: int | None = None) -> InputError:
        return InputError.of(cause, remedy, self.name, row)

    def too_many(self, what: Text, most: int, remedy: Text, row: int | None = None) -> InputError:
        """`what` says so, with a place for the limit."""
        return self.refusal(what.format(f"{most:,}"), remedy, row)

    def text(self) -> str:
        remedy = Text(
            'Save it as UTF-8 text (in Excel, as "CSV UTF-8").',
            "UTF-8 のテキスト（Excel では「CSV UTF-8」）で保存してください。",
        )
        if self.content.startswith((ZIP, OLD_OFFICE)):
            cause = Text(
                "This is a workbook or an archive, not a text file",
                "テキストファイルではなく、ブックまたは圧縮ファイルです",
            )
            raise self.refusal(cause, remedy)
        try:
            return decoded(self.content)
        except Undecodable as error:
            raise self.refusal(error.cause, remedy, error.row) from None


def forward_slashes(written: str) -> str:
    """A path from a study, which means the same on every system whichever slash it uses."""
    return written.replace("\\", "/")


def split_sheet(written: str) -> tuple[str, str | None]:
    """The file and the sheet of a path such as "book.xlsx#Supports"."""
    match = re.fullmatch(r"(.*?\.xls[xm])#([^/\\]+)", written, re.IGNORECASE)
    return (match[1], match[2]) if match else (written, None)


def read_source(path: Path) -> Source:
    name = printable(str(path))
    most = MAX_FILE_MB * 2**20
    try:
        if path.is_file():
            with path.open("rb") as file:
                content = file.read(most + 1)
            if len(content) <= most:
                return Source(name, content)
            cause, remedy = TOO_LARGE.format(f"{MAX_FILE_MB} MB"), CHECK_THE_FILE
        elif path.exists():
            cause = Text(
                "This is a folder or a device, not a file", "ファイルではなく、フォルダまたはデバイスです"
            )
            remedy = Text("Give the path of a file.", "ファイルのパスを指定してください。")
        else:
            guess = nearest(path.name, os.listdir(path.parent) if path.parent.is_dir() else ())
            cause = Text("The file does not exist", "ファイルが存在しません")
            remedy = did_you_mean(guess) if guess else _CHECK_THE_PATH
    except OSError as error:
        cause = unreadable(error)
        remedy = Text(
            "Check the path and its permissions, and close any program that locks the file.",
            "パスとアクセス権を確認し、ファイルを使用中のプログラムを閉じてください。",
        )
    except ValueError:
        cause = Text(
            "The path holds a sign that this system cannot use",
            "このシステムで使用できない文字がパスに含まれています",
        )
        remedy = _CHECK_THE_PATH
    raise InputError.of(cause, remedy, name)
