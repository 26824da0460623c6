"""Words for people, in both languages."""

from typing import NamedTuple


class Text(NamedTuple):
    """Plain text, never markup. The terminal and JSON take the English."""

    en: str
    ja: str

    def __str__(self) -> str:
        return self.en
