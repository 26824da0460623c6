"""Which warnings stand in view beside a layout, and which fold away."""

from collections.abc import Iterable

from explorer.checking.advice import waiver_notices
from explorer.checking.layout import Sheet
from explorer.text import Text, Weight, weight_of

MOST_SHOWN = 3
FOLDED = Text("Further warnings and notes", "その他の警告・注記")


def _ranked(texts: Iterable[Text]) -> list[Text]:
    """The gravest first. A text with no weight counts as a warning, so that it is not folded as a note."""
    return sorted(dict.fromkeys(texts), key=lambda text: -weight_of(text, Weight.WARNING))


def sifted(sheet: Sheet | None, more: Iterable[Text] = ()) -> tuple[list[Text], list[Text]]:
    """Of the sheet's texts and `more`: the warnings that concern its layout, and all the rest.

    Its provisos and waivers are in neither, since they stand with its verdict.
    """
    own = [*sheet.warnings, *sheet.notices] if sheet else []
    said = [*sheet.provisos, *waiver_notices(sheet.study)] if sheet else []
    used = {line["device"] for line in sheet.bill} if sheet else None
    warnings, rest = list[Text](), list[Text]()
    for text in (text for text in _ranked([*more, *own]) if text not in said):
        devices = getattr(text, "devices", ())
        concerns = used is None or not devices or not used.isdisjoint(devices)
        (warnings if concerns and weight_of(text, Weight.WARNING) >= Weight.WARNING else rest).append(text)
    return warnings, rest


def in_view(sheet: Sheet | None, more: Iterable[Text] = ()) -> tuple[list[Text], list[Text]]:
    """The few warnings that show, and what is folded. A proviso that no verdict carries always shows."""
    warnings, rest = sifted(sheet, more)
    count = max(MOST_SHOWN, sum(weight_of(text) == Weight.PROVISO for text in warnings))
    return warnings[:count], warnings[count:] + rest
