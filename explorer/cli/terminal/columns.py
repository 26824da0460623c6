"""Text in columns. Rich takes δ and × for one cell, but a cp932 console gives them two."""

import ctypes
import os
import re
import sys
from collections.abc import Sequence
from unicodedata import east_asian_width

GAP = "  "
NARROWEST = 10
# A line may break at a space or beside a Japanese character, but not inside its punctuation.
_PIECES = re.compile(
    r"[（「]*(?:[\u3000-\u9fff\uff00-\uffef]|[^ \u3000-\u9fff\uff00-\uffef]+)[、。）」：・ー]* *| +"
)


def _doubles_signs() -> bool:
    if sys.platform == "win32" and sys.stdout.isatty():
        return ctypes.windll.kernel32.GetConsoleOutputCP() == 932 and "WT_SESSION" not in os.environ
    return (sys.stdout.encoding or "").lower() in ("cp932", "shift_jis", "euc_jp")


def width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = ("W", "F", "A") if _doubles_signs() else ("W", "F")
    return sum(2 if east_asian_width(sign) in wide else 1 for sign in text)


def wrapped(text: str, room: int) -> list[str]:
    lines = [""]
    for piece in _PIECES.findall(text):
        for part in piece if width(piece.rstrip()) > room else [piece]:
            if lines[-1] and width(lines[-1] + part.rstrip()) > room:
                lines.append("")
            lines[-1] += part
    return [line.rstrip() for line in lines]


def fitted(rows: Sequence[Sequence[str]], room: int) -> list[int]:
    """Each column's width. The widest give way until the table fits."""
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    while sum(widths) + len(GAP) * (len(widths) - 1) > room and max(widths) > NARROWEST:
        widths[widths.index(max(widths))] -= 1
    return widths


def row_lines(cells: Sequence[str], widths: Sequence[int], to_right: Sequence[bool]) -> list[str]:
    columns = [wrapped(cell, room) for cell, room in zip(cells, widths, strict=True)]

    def padded(lines: list[str], at: int, room: int, right: bool) -> str:
        text = lines[at] if at < len(lines) else ""
        space = " " * (room - width(text))
        return space + text if right else text + space

    return [
        GAP.join(
            padded(lines, at, room, right)
            for lines, room, right in zip(columns, widths, to_right, strict=True)
        ).rstrip()
        for at in range(max(map(len, columns)))
    ]
