"""Words for people, in both languages."""

import re
from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import NamedTuple

# A value as TOML has it, a [section], or a key. A word of a path, a flag or an id is none of these.
_TOML = re.compile(
    r' ?(?:(?:\["(?P<member>\w+)"\]|"(?P<choice>[^"]*)")|(?P<key>\[\[?[a-z_.]+\]\]?'
    r"|`?(?<!menshin )(?<![\w./\\#-])[a-z][a-z0-9_]+(?:\.[a-z]\w+)*(?![\w./\\-])`?)) ?",
    re.ASCII,
)


class Text(NamedTuple):
    """Plain text, never markup. JSON takes the English."""

    en: str
    ja: str

    def __str__(self) -> str:
        return self.en

    def __bool__(self) -> bool:
        return bool(self.en)

    def in_language(self, language: str) -> str:
        return {"en": self.en, "ja": self.ja}[language]

    def format(self, *values: object, **named: object) -> "Text":
        """With its {blanks} filled. A value that is a Text goes in in the same language."""

        def filled(language: str) -> str:
            def own(value: object) -> object:
                return value.in_language(language) if isinstance(value, Text) else value

            return self.in_language(language).format(
                *map(own, values), **{name: own(value) for name, value in named.items()}
            )

        return Text(filled("en"), filled("ja"))


class Weight(IntEnum):
    """How much a notice matters. Outputs show the heaviest first."""

    # How a file was read.
    FILE = 0
    NOTE = 1
    WARNING = 2
    # The layout may fail in a way that its verdict does not show.
    GRAVE = 3
    # The verdict holds only if this does. It is never folded away.
    PROVISO = 4


class Notice(Text):
    """A sentence with what it is about, so that outputs sort and filter it without reading it."""

    # `dataclasses.asdict` and the like rebuild a tuple from its items alone. Such a copy gets these
    # defaults, which show it with every verdict: a proviso must never be lost.
    code: str = ""
    weight: Weight = Weight.PROVISO
    # The catalogue's ids. A notice that names some concerns only the layouts that use one of them.
    devices: tuple[str, ...] = ()
    # Such as "study.xlsx#設定!C12" or "devices.csv, row 4".
    cells: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, code: str, weight: Weight, text: Text, devices: Iterable[str] = (), cells: Iterable[str] = ()
    ) -> "Notice":
        notice = cls(text.en, text.ja)
        notice.code, notice.weight = code, weight
        notice.devices, notice.cells = tuple(devices), tuple(cells)
        return notice

    def _replace(self, **words: str) -> "Notice":
        return Notice.of(self.code, self.weight, Text(*self)._replace(**words), self.devices, self.cells)


def weight_of(text: Text | str, default: Weight = Weight.NOTE) -> Weight:
    return text.weight if isinstance(text, Notice) else default


class Line(str):
    """A Text for a caller who was promised a str. It is the English, and `both` gets the rest back."""

    text: Text

    def __new__(cls, text: Text) -> "Line":
        line = super().__new__(cls, text.en)
        line.text = text
        return line


def both(text: Text | str) -> Text:
    """A str is the user's own text or a symbol, which is the same in either language."""
    if isinstance(text, Line):
        return text.text
    return text if isinstance(text, Text) else Text(text, text)


def joined(texts: Iterable[Text], en: str = ", ", ja: str = "、") -> Text:
    texts = list(texts)
    return Text(en.join(text.en for text in texts), ja.join(text.ja for text in texts))


def relabelled(text: Text, labels: Mapping[str, str], *scopes: str) -> Text:
    """The Japanese with a workbook's labels for its keys. The English keeps the keys, as the manual has them.

    `labels` goes by "key", by "scope.key" where a section or a sheet has its own, and by "key.choice".
    """
    last, within = "", [*scopes]

    def label(found: re.Match[str]) -> str:
        nonlocal last
        names = [f"{last}.{found['member'] or found['choice'] or found['key']}"]
        if found["key"] not in (None, "true", "false"):
            last = found["key"].strip("`")
            # The keys that follow a [section] are its own.
            within[:0] = [last.strip("[]")] if last.startswith("[") else []
            names = [*(f"{scope}.{last}" for scope in within), last]
        return next((f"「{labels[name]}」" for name in names if labels.get(name)), found[0])

    return text._replace(ja=_TOML.sub(label, text.ja)) if labels else text


def printable(text: str) -> str:
    """The text with its control characters spelt out, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() or c == "\u3000" else ascii(c)[1:-1] for c in text)


def quoted(text: str) -> str:
    """The user's own text, fit for a message."""
    return f'"{printable(text[:60])}{"..." if len(text) > 60 else ""}"'


def counted(count: int, noun: str) -> str:
    """Such as "1 storey" and "3 storeys"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def listed(names: Iterable[str], most: int = 8) -> Text:
    """The first few names. A Japanese sentence takes `.ja`, since a bare Text formats as English."""
    names = list(names)
    shown = ", ".join(map(printable, names[:most]))
    more = len(names) - most
    return Text(f"{shown} and {more} more", f"{shown} ほか {more} 件") if more > 0 else both(shown)
