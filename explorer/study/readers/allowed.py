"""The words of `allowed` lists, in the catalogue's own spelling."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from explorer.sheets.spelling import Names
from explorer.sheets.tables import Row
from explorer.sheets.values import chosen
from explorer.study.choices import EMPTY, EMPTY_WORDS, SPACE, matches
from explorer.study.records import Device

# In one id or kind.
MAX_WORDS = 4


def respell_allowed(rows: Iterable[Row[Any]], catalogue: Sequence[Device]) -> None:
    """A word that names a device as it stands is never changed, and nor is one that names nothing."""
    ids = Names(device.id for device in catalogue)

    @cache
    def names_some(word: str) -> bool:
        return any(matches(device, word) for device in catalogue)

    @cache
    def spelt(word: str) -> str:
        if word == EMPTY:
            return word
        for other in (word, ids.spelt(word), chosen(Device, "kind", word), word.upper(), word.lower()):
            if names_some(other):
                return other
        return EMPTY if word.casefold() in EMPTY_WORDS else word

    @cache
    def joined(text: str) -> str:
        """Words that name nothing apart may do so together, as LRB 700 or Lead rubber."""
        written, words = [piece for word in text.split() for piece in pieces(word)], []
        while written:
            runs = (written[:count] for count in range(min(len(written), MAX_WORDS), 1, -1))
            whole = (run for run in runs if names_some(spelt(" ".join(run))))
            run = next((run for run in whole if not all(names_some(spelt(own)) for own in run)), written[:1])
            words.append(SPACE.join(spelt(" ".join(run)).split(" ")))
            del written[: len(run)]
        return " ".join(words)

    def pieces(word: str) -> list[str]:
        return [word] if names_some(spelt(word)) else re.findall("[^,、;]+", word) or [word]

    for row in rows:
        row.respell("allowed", joined(row.values.get("allowed", "")))
