"""Bad input, described well enough to mend it."""

import errno
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Protocol

from explorer.text import Notice, Text, both, joined, listed, quoted, relabelled

MAX_FAULTS = 200
CHECK_THE_FILE = Text("Check that it is the right file.", "正しいファイルか確認してください。")
_SYSTEM_JA = {
    errno.EACCES: "アクセスが拒否されました",
    errno.EPERM: "操作が許可されていません",
    errno.ENOENT: "ファイルまたはフォルダがありません",
    errno.ENOTDIR: "パスの途中がフォルダではありません",
    errno.EISDIR: "同じ名前のフォルダがあります",
    errno.EEXIST: "同じ名前のファイルがあります",
    errno.ENAMETOOLONG: "名前が長すぎます",
    errno.ENOSPC: "ディスクに空きがありません",
    errno.EROFS: "読み取り専用のディスクです",
    errno.EBUSY: "使用中です",
    errno.EADDRINUSE: "他のプログラムが使用中です",
    errno.ENOMEM: "メモリが足りません",
}


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. `row` counts as a spreadsheet or an editor does, from 1."""

    why: Text
    fix: Text
    file: str | None = None
    row: int | None = None
    column: str | None = None
    # In a study's workbook: "B12", or "D:D" for a whole column.
    cell: str | None = None
    # What the workbook calls `column`.
    label: Text | None = field(default=None, compare=False)

    @property
    def cause(self) -> str:
        return self.why.en

    @property
    def remedy(self) -> str:
        return self.fix.en

    @property
    def text(self) -> Text:
        why, fix = self.why, self.fix
        row = self.row is not None and Text(f"row {self.row}", f"{self.row} 行目")
        cell = self.cell is not None and Text(f"cell {self.cell}", f"セル {self.cell}")
        where = joined(both(part) for part in (self.file, cell or row, self.label or self.column) if part)
        said = Text(
            f"{why.en}{'' if why.en.endswith('?') else '.'} {fix.en}",
            f"{why.ja}{'' if why.ja.endswith('？') else '。'}{fix.ja}",
        )
        return joined([where, said], ": ", "：") if where.en else said

    def __str__(self) -> str:
        return self.text.en


class InputError(ValueError):
    """The input cannot be used.

    Attributes:
        faults: Everything found wrong, each with `file`, `row` (from 1), `column`, `cause` and `remedy`.

    >>> explorer.sample("studies/tiny", -1)
    Traceback (most recent call last):
    explorer.errors.InputError: count is -1. Give a whole number, 0 or more.
    """

    def __init__(self, faults: Fault | Iterable[Fault]) -> None:
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__(self.faults)

    @classmethod
    def of(
        cls, why: Text, fix: Text, file: object = None, row: int | None = None, column: str | None = None
    ) -> "InputError":
        """For a single fault. `file` is a path or a name."""
        return cls(Fault(why, fix, None if file is None else str(file), row, column))

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def system_reason(error: OSError) -> Text:
    """Why the system refused. Japanese Windows gives some reasons in Japanese, and the rest are English."""
    said, number = error.strerror or str(error), error.errno
    if number is None or not said.isascii():
        return both(said)
    return Text(said, _SYSTEM_JA.get(number, f"システムのエラー {errno.errorcode.get(number, number)}"))


def unreadable(error: OSError) -> Text:
    return Text("The file cannot be read ({})", "ファイルを読み込めません（{}）").format(system_reason(error))


def check_language(language: str) -> None:
    if language not in Text._fields:
        cause = Text(f"language is {language!r}", f"language の値が {language!r} です")
        raise InputError.of(cause, Text('Give "en" or "ja".', '"en" または "ja" を指定してください。'))


class Report(Protocol):
    """Records a fault at one key or column of a place that it already knows."""

    def __call__(self, name: str | None, cause: Text, remedy: Text, /) -> None: ...


@dataclass
class Findings:
    """Faults stop the reading at its end. Notices go with the study."""

    faults: list[Fault] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)
    # By a sheet's name in messages, what finds the cell of one of its faults.
    cells: dict[str | None, Callable[[Fault], str | None]] = field(default_factory=dict)
    # A workbook's own words for its keys and columns, as `relabelled` takes them.
    labels: dict[str, str] = field(default_factory=dict)
    # Whether words that are struck through within a cell are read all the same.
    keeps_struck: bool = False
    # Where each notice was put. A reader may take the last ones back.
    _places: dict[Text, int] = field(default_factory=dict)

    def add(self, fault: Fault) -> None:
        # Plans may share a file, whose faults are then met twice.
        if fault in self.faults:
            return
        if len(self.faults) == MAX_FAULTS:
            more = Fault(
                Text(f"There are more than {MAX_FAULTS} faults", f"誤りが {MAX_FAULTS} 件を超えています"),
                Text("Mend those above and try again.", "上記を修正して、もう一度実行してください。"),
            )
            raise InputError([*map(self.placed, self.faults), more])
        self.faults.append(fault)

    def notice(self, text: Text) -> None:
        """One sentence is kept once, and concerns every device that it was said of."""
        at = self._places.get(text, len(self.notices))
        if self.notices[at : at + 1] != [text]:
            self._places[text] = len(self.notices)
            self.notices.append(text)
            return
        known = self.notices[at]
        if isinstance(known, Notice) and isinstance(text, Notice) and known.devices:
            known.devices = tuple(dict.fromkeys(known.devices + text.devices)) if text.devices else ()

    def raise_faults(self) -> None:
        """Raise if there is any fault, listing them file by file and row by row."""
        if self.faults:
            files = [fault.file for fault in self.faults]
            faults = sorted(self.faults, key=lambda fault: (files.index(fault.file), fault.row or 0))
            raise InputError(map(self.placed, faults))

    def placed(self, fault: Fault) -> Fault:
        """With its cell, and in the workbook's labels."""
        find, column = self.cells.get(fault.file), re.sub(r"\[\d+\]", "", fault.column or "")
        scopes = (fault.file or "").rpartition("#")[2], column.rpartition(".")[0]
        texts = fault.why, fault.fix, Text(fault.column or "", column)
        why, fix, label = (relabelled(text, self.labels, *scopes) for text in texts)
        cell = fault.cell or (find(fault) if find else None)
        return replace(fault, why=why, fix=fix, cell=cell, label=label if label.ja != column else None)


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that this one most likely stands for."""
    folded = {name.casefold(): name for name in known}
    word = word.casefold()[:100]
    close = get_close_matches(word, folded, n=1) or [name for name in folded if name.startswith(f"{word}_")]
    return folded[close[0]] if close else None


def _as_number(word: str) -> float | None:
    return float(word) if re.fullmatch(r"[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?", word) else None


def did_you_mean(guess: str) -> Text:
    return Text(f"Did you mean {quoted(guess)}?", f"{quoted(guess)} の誤りではありませんか？")


def suggestion(word: str, known: Iterable[str]) -> Text:
    """The remedy for an unknown word: the nearest known one, or else the list of them."""
    known = list(known)
    if not known:
        return Text(
            "Check the name, and the table that should hold it.",
            "名前と、それを記載する表を確認してください。",
        )
    if (number := _as_number(word)) is not None:
        for name in known:
            if _as_number(name) == number:
                return Text(
                    f"Did you mean {quoted(name)}? Excel makes a number of it unless its cell is text.",
                    f"{quoted(name)} の誤りではありませんか？セルの書式が文字列でないと、"
                    "Excel が数値に変換します。",
                )
    if guess := nearest(word, known):
        return did_you_mean(guess)
    names = listed(known, 24)
    return Text(f"Use one of: {names}.", f"次のいずれかを指定してください：{names.ja}。")


def unknown(what: Text, word: str, known: Iterable[str]) -> tuple[Text, Text]:
    """The cause and the remedy for a word that names no such thing."""
    return Text("Unknown {0} {1}", "{1} は不明な{0}です").format(what, quoted(word)), suggestion(word, known)
