"""The same word or name, however it was typed."""

import re
import unicodedata
from collections.abc import Iterable

# Narrower than NFKC, which would turn 10² into 102 and ① into 1.
_HALF_WIDTH: dict[int, int | None] = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_HALF_WIDTH |= dict.fromkeys(map(ord, "\u3000\u00a0\u2009\u202f"), ord(" "))
_HALF_WIDTH |= dict.fromkeys(map(ord, "\u2212\u2010\u2011"), ord("-"))
_HALF_WIDTH |= dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def half_width(text: str) -> str:
    """Full-width letters, digits and signs as ASCII, with no invisible marks."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_HALF_WIDTH))


def folded(text: str) -> str:
    """Without width or letter case."""
    return unicodedata.normalize("NFKC", half_width(text)).casefold()


def word_key(text: str) -> str:
    """What two spellings of a header, a unit or a choice share."""
    return re.sub(r"[\s_\-./:()\[\]{}<>【】〔〕・·⋅*^]", "", folded(text))


class Names:
    """Finds the name that another file means: as written, or else the only one in any case or spacing."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(names)
        self._folded: dict[str, list[str]] = {}
        for name in self._exact:
            self._folded.setdefault(half_width(name).casefold().replace(" ", ""), []).append(name)

    def spelt(self, written: str) -> str:
        """The known spelling, or the text itself if it names nothing or several."""
        found = self._folded.get(half_width(written).casefold().replace(" ", ""), [])
        return found[0] if len(found) == 1 and written not in self._exact else written
