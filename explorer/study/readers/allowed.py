"""The words of `allowed` lists, in the catalogue's own spelling."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from explorer.sheets.spelling import Names
from explorer.sheets.tables import Row
from explorer.sheets.values import chosen
from explorer.study.choices import EMPTY, EMPTY_WORDS, matches
from explorer.study.records import Device


def respell_allowed(rows: Iterable[Row[Any]], catalogue: Sequence[Device]) -> None:
    """A word that names a device as it stands is never changed, and nor is one that names nothing."""
    ids = Names(device.id for device in catalogue)

    def names_some(word: str) -> bool:
        return any(matches(device, word) for device in catalogue)

    @cache
    def spelt(word: str) -> str:
        if word == EMPTY:
            return word
        for other in (word, ids.spelt(word), chosen(Device, "kind", word), word.upper(), word.lower()):
            if names_some(other):
                return other
        if word.casefold() in EMPTY_WORDS:
            return EMPTY
        pieces = [piece for piece in re.split("[,、;]", word) if piece]
        return " ".join(map(spelt, pieces)) if pieces and pieces != [word] else word

    for row in rows:
        row.respell("allowed", " ".join(map(spelt, row.values.get("allowed", "").split())))
