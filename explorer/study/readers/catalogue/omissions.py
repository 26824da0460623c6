"""What a variations table leaves out. It counts as no change, so the verdict holds only if there is none."""

from collections.abc import Mapping, Sequence
from typing import Any

from explorer.sheets.tables import Row
from explorer.sheets.unread import cell_notice
from explorer.study.readers.catalogue.draft import Draft
from explorer.study.records import CAUSES
from explorer.text import Text, Weight, joined

PROPERTIES = {
    "stiffness": Text("stiffness", "剛性"),
    "strength": Text("strength (Qd, Heq, friction or damping force)", "切片荷重等"),
}


def _keep(draft: Draft, acting: str, what: Text, rows: Sequence[Row[Any]]) -> None:
    """A proviso on these rows, for a device that the property `acting` changes."""
    text = Text(
        "{} has no {}, so it is taken not to vary so. Enter the maker's value, or 0 for none.",
        "{} に{}がないため、変化しないものとしています。メーカーの値（変化がなければ 0）を記入してください。",
    ).format(rows[0].cells["id"], what)
    places = [row.place(None) for row in rows]
    proviso = cell_notice("variation_omitted", Weight.PROVISO, rows[0].file, places, text, [draft.name])
    draft.provisos.append((acting, proviso))


def _causes(names: Sequence[str]) -> Text:
    return joined((CAUSES[name] for name in names), " or ", "・")


def note_omissions(
    draft: Draft,
    rows: Sequence[tuple[Row[Any], list[tuple[float, float]]]],
    columns: Mapping[str, Sequence[str]],
) -> None:
    """A cause, a property or a side. `columns` gives each cause's two, and `rows` come with their changes."""
    by_cause = {name: [pair for pair in rows if pair[0].values["cause"] == name] for name in CAUSES}
    for at, (acting, label) in enumerate(PROPERTIES.items()):
        if missing := [name for name, own in by_cause.items() if not own]:
            what = Text("change by {}", "{}による変化率").format(_causes(missing))
            _keep(draft, acting, what, [row for row, _ in rows])
        blanks: dict[str, list[Row[Any]]] = {}
        for name, own in by_cause.items():
            blank = [row for row, _ in own if columns[name][at] not in row.cells]
            given = [
                change[at] for row, changes in own if columns[name][at] in row.cells for change in changes
            ]
            # Other causes may give each property a row of its own.
            if blank and (not given or name == "temperature"):
                blanks[name] = blank
            elif given and name == "manufacture" and not min(given) <= 0 <= max(given):
                what = Text("other side to its tolerance on {}", "{}の製造ばらつきの反対側").format(label)
                _keep(draft, acting, what, [row for row, _ in own])
        if blanks:
            what = Text("change in {0} by {1}", "{1}による{0}の変化率").format(label, _causes(list(blanks)))
            _keep(draft, acting, what, [row for own in blanks.values() for row in own])
