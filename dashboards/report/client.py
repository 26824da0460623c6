"""One A4 page that compares layouts for a client. Its words are in templates/client.html."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dashboards.page.shell import filled
from explorer.checking.advice import DISCLAIMER, waiver_notices
from explorer.checking.layout import Sheet
from explorer.document import number, unit_text
from explorer.dynamics.advice import worth_saying
from explorer.dynamics.report import Shown
from explorer.runs.time_histories import history_warnings
from explorer.starter.devices import has_made_up_price
from explorer.study.geometry import outline
from explorer.study.kinds import KINDS
from explorer.study.marks import marks_of
from explorer.study.systems import SYSTEMS
from explorer.text import Text, Weight, both, printable, weight_of
from explorer.version import __version__

LETTERS = "ABC"


class Compared(NamedTuple):
    """One layout of the page. It is named by its `entry` in a run, or else by its file's `stem`."""

    entry: str | None
    stem: str
    sheet: Sheet
    history: Shown | None
    notices: Sequence[Text]


def _column(letter: str, subject: Compared) -> dict[str, Any]:
    sheet, history = subject.sheet, subject.history
    plan, waivers = sheet.study.plan(sheet.layout.plan), waiver_notices(sheet.study)
    grave = [text for text in sheet.warnings if weight_of(text) >= Weight.GRAVE]
    return {
        "letter": letter,
        "subject": subject,
        "sheet": sheet,
        "plan": plan,
        "outline": outline(plan),
        "placed": [pair for pair in zip(plan.positions, sheet.layout.options, strict=True) if pair[1]],
        "peaks": history and history.entry["peaks"],
        "exceeds": worth_saying(history.exceeds) if history else [],
        "grave": grave,
        "waives_law": bool(waivers),
        "small_print": [*sheet.provisos, *waivers, *history_warnings(history), *grave, *subject.notices],
    }


def client_page(subjects: Sequence[Compared], language: str, prices: bool = True) -> bytes:
    """Up to three layouts of one study, side by side."""
    study = subjects[0].sheet.study
    columns = [_column(letter, subject) for letter, subject in zip(LETTERS, subjects, strict=False)]
    used = {line["device"] for subject in subjects for line in subject.sheet.bill}

    def said(text: Text | str) -> str:
        return printable(both(text).in_language(language))

    values = {"study": study, "columns": columns, "language": language, "prices": prices}
    generic = any(has_made_up_price(device) for device in study.catalogue if device.id in used)
    values["made_up"] = generic or study.currency.startswith("made-up")
    names = {"marks": marks_of(study.catalogue), "kinds": KINDS, "systems": SYSTEMS}
    wording = {"said": said, "unit_text": unit_text, "number": number, "disclaimer": DISCLAIMER}
    return filled(
        "client.html", {}, ["client"], ["client"], version=__version__, **values, **names, **wording
    )
