"""Why nothing complies, and the smallest changes that help. Each answer is a layout that a search found."""

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from explorer.checking.layout import Sheet, check_layout
from explorer.layouts.space import is_searched, searched_among
from explorer.search.remedies.changes import Change, changes
from explorer.search.request import Outcome, SearchAll, SearchRequest
from explorer.search.tuning import ANY_LAYOUT, SHORT
from explorer.study.criteria import FIXED
from explorer.study.model import Layout, Study
from explorer.text import Text

# With δr ≤ δs waived the method says nothing, and the margin only sums up other criteria.
NEVER_WAIVED = ("displacement", "margin")
MOST_WAIVERS = 6
# Searches for a first layout, before a waiver or a change is given up.
TRIES = 3

# An inquiry asks for one search after another, and returns its answer.
Inquiry: TypeAlias = Generator[SearchRequest, Outcome, Any]


@dataclass(frozen=True)
class Remedy:
    """`sheet` is the check of the changed study's layout."""

    change: str
    text: Text
    sheet: Sheet


def _side_by_side(inquiries: Sequence[Inquiry], search_all: SearchAll) -> list[Any]:
    answers: list[Any] = [None] * len(inquiries)
    outcomes: dict[int, Any] = dict.fromkeys(range(len(inquiries)))
    while outcomes:
        requests = {}
        for index, outcome in outcomes.items():
            try:
                requests[index] = inquiries[index].send(outcome)
            except StopIteration as end:
                answers[index] = end.value
        outcomes = dict(zip(requests, search_all(list(requests.values())), strict=True))
    return answers


def _applied(study: Study, steps: Iterable[tuple[Change, int]]) -> Study:
    for change, step in steps:
        if step >= 0:
            study = change.apply(study, change.steps[step])
    return study


def _any_layout(study: Study, starts: Iterable[Layout], tries: int = 1) -> Inquiry:
    """A layout that complies, or None. Each try begins from the next of the starts.

    Near the edge of what is possible, a short search succeeds only from a layout that nearly complies.
    """
    usable = searched_among(study, starts)
    for first in range(min(tries, len(usable)) or 1):
        outcome = yield SearchRequest(study, ANY_LAYOUT, usable[first:])
        if outcome.status != "none_found":
            break
    return outcome.layout


def _smallest(study: Study, offered: Sequence[Change], misses: Sequence[Layout]) -> Inquiry:
    """Take every change in full, then each in turn as little as will do, the most drastic first."""
    steps = [len(change.steps) - 1 for change in offered]
    layout = yield from _any_layout(_applied(study, zip(offered, steps, strict=True)), misses, TRIES)
    if layout is None:
        return None
    for index in reversed(range(len(offered))):
        failed = -1 if len(offered) == 1 else -2
        while steps[index] - failed > 1:
            tried = list(steps)
            tried[index] = -1 if failed == -2 else (failed + steps[index]) // 2
            changed = _applied(study, zip(offered, tried, strict=True))
            if found := (yield from _any_layout(changed, (layout, *misses))):
                steps, layout = tried, found
            else:
                failed = tried[index]
    changed = _applied(study, zip(offered, steps, strict=True))
    sheet = check_layout(
        changed, (yield SearchRequest(changed, replace(SHORT, persists=False), (layout,))).layout or layout
    )
    taken = [(change, change.steps[step]) for change, step in zip(offered, steps, strict=True) if step >= 0]
    if not sheet.compliant or not taken:
        return None
    texts = [change.text(step) for change, step in taken]
    words = Text(", and ".join(text.en for text in texts), "、かつ".join(text.ja for text in texts))
    return Remedy("+".join(change.key for change, _ in taken), words, sheet)


def _without(study: Study, criterion: str, misses: Sequence[Sheet]) -> Inquiry:
    margin = {name: target for name, target in study.limits.margin.items() if name != criterion}
    limits = study.limits.model_copy(update={"margin": margin})
    waived = replace(study, waive=(*study.waive, criterion), limits=limits)

    def remaining(miss: Sheet) -> float:
        return max(
            (miss.rows[name].worst.utilisation for name in miss.failing if name != criterion), default=0
        )

    return (yield from _any_layout(waived, (miss.layout for miss in sorted(misses, key=remaining)), TRIES))


def blockers(study: Study, misses: Sequence[Layout], search_all: SearchAll) -> dict[str, Layout]:
    """The criteria that block, each with a layout that meets all the others. Several are a conflict."""
    sheets = [check_layout(study, miss) for miss in misses]
    suspects = dict.fromkeys(name for sheet in sheets for name in sheet.failing)
    names = [name for name in suspects if name not in NEVER_WAIVED][:MOST_WAIVERS]
    layouts = _side_by_side([_without(study, name, sheets) for name in names], search_all)
    return {name: layout for name, layout in zip(names, layouts, strict=True) if layout}


def remedies(
    study: Study, blocking: Sequence[str], search_all: SearchAll, misses: Sequence[Layout] = ()
) -> list[Remedy]:
    """Each change that is enough alone; if none is, the fewest that are enough together."""
    if FIXED.intersection(blocking) - {"prescribed_clearance"}:
        return []
    offered = changes(study, blocking)
    found = [
        each for each in _side_by_side([_smallest(study, [c], misses) for c in offered], search_all) if each
    ]
    if not found and len(offered) > 1:
        found = [each for each in _side_by_side([_smallest(study, offered, misses)], search_all) if each]
    return found


def blockers_shown(study: Study, found: Iterable[Remedy]) -> dict[str, Layout]:
    """As `blockers`, from each remedy whose layout fails a single criterion of the unchanged study."""
    layouts = (each.sheet.layout for each in found)
    sheets = (check_layout(study, layout) for layout in layouts if is_searched(study, layout))
    alone = {sheet.failing[0]: sheet.layout for sheet in sheets if len(sheet.failing) == 1}
    return {name: layout for name, layout in alone.items() if name not in NEVER_WAIVED}
