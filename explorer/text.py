"""Words for people, in both languages."""

from collections.abc import Iterable
from typing import NamedTuple


class Text(NamedTuple):
    """Plain text, never markup. The terminal and JSON take the English."""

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


def both(text: Text | str) -> Text:
    """A str is the user's own text or a symbol, which is the same in either language."""
    return text if isinstance(text, Text) else Text(text, text)


def joined(texts: Iterable[Text], en: str = ", ", ja: str = "、") -> Text:
    texts = list(texts)
    return Text(en.join(text.en for text in texts), ja.join(text.ja for text in texts))


def printable(text: str) -> str:
    """The text with its control characters spelt out, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() or c == "\u3000" else ascii(c)[1:-1] for c in text)


def quoted(text: str) -> str:
    """The user's own text, fit for a message."""
    return f'"{printable(text[:60])}{"..." if len(text) > 60 else ""}"'


def listed(names: Iterable[str], most: int = 8) -> Text:
    """The first few names. A Japanese sentence takes `.ja`, since a bare Text formats as English."""
    names = list(names)
    shown = ", ".join(map(printable, names[:most]))
    more = len(names) - most
    return Text(f"{shown} and {more} more", f"{shown} ほか {more} 件") if more > 0 else both(shown)
