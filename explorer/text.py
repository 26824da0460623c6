"""Words for people, in both languages."""

from collections.abc import Iterable
from typing import NamedTuple


class Text(NamedTuple):
    """Plain text, never markup. The terminal and JSON take the English."""

    en: str
    ja: str

    def __str__(self) -> str:
        return self.en


def joined(texts: Iterable[Text], en: str = ", ", ja: str = "、") -> Text:
    texts = list(texts)
    return Text(en.join(text.en for text in texts), ja.join(text.ja for text in texts))
