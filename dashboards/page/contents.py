"""What a run's page is about: the layouts that have names, and those chosen from the rest."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dashboards.page.selection import Selection, select
from dashboards.words import WORDS
from explorer.checking.layout import Sheet, check_layout
from explorer.runs.standing import VERIFY
from explorer.runs.stored import StoredRun
from explorer.study.model import Layout
from explorer.study.shortlist import RECOMMENDED, shortlisted
from explorer.text import Text
from explorer.wording.price_curves import PriceCurve, curves_of
from explorer.wording.run import SHORTLIST_LABELS, shortlist_of
from explorer.wording.systems import GROUPS, compared_label
from explorer.wording.unfinished import is_running

MAX_LAYOUTS = 750
# A run's page has its price curves, and must not keep the answer waiting. A layout takes about 2 ms.
MAX_RUN_LAYOUTS = 100
# With this many positions a layout takes twice the work and the room, so the page gets half as many.
HALVING_POSITIONS = 500


@dataclass(frozen=True)
class Contents:
    """`names` has the shortlist or the nearest misses, then the baseline, then the systems and makers.

    The first `picks` of them come before the systems. `offered` are the layouts of the price curves.
    """

    run: StoredRun
    selection: Selection
    names: dict[Layout, list[Text]]
    offered: list[Layout]
    picks: int

    @cached_property
    def layouts(self) -> list[Layout]:
        return list(dict.fromkeys([*self.names, *self.offered, *self.selection.layouts]))

    @cached_property
    def front(self) -> set[Layout]:
        return {*self.offered, *self.selection.layouts[: self.selection.front]}

    @cached_property
    def brief(self) -> set[Layout]:
        """The layouts whose warnings are not calculated, since few of them are ever opened."""
        return set(self.layouts) - {*self.names, *self.offered} if self.run.kind == "run" else set()

    @cached_property
    def first(self) -> Sheet | None:
        return check_layout(self.run.study, self.layouts[0]) if self.layouts else None

    @property
    def best(self) -> Sheet | None:
        """Checked again here, so that "best" never rests on a stored verdict."""
        return self.first if self.run.result.get("layout") and self.first and self.first.compliant else None

    @cached_property
    def recommended(self) -> int | None:
        """Its place among `layouts`, which is 0 if it is the cheapest too."""
        entry = shortlisted(self.run.result).get(RECOMMENDED) if self.best else None
        return self.layouts.index(self.run.layout(entry)) if entry else None

    @cached_property
    def lead(self) -> Sheet | None:
        """The layout that the page opens on, and that `report` and `export` take."""
        if not self.recommended:
            return self.best
        return check_layout(self.run.study, self.layouts[self.recommended])

    @cached_property
    def histories(self) -> dict[Layout, dict[str, Any]]:
        """For each named layout that `verify` ran."""
        if not (self.run.folder / VERIFY).exists():
            return {}
        # Slow to import.
        from dashboards.page.verification import history_data

        return {layout: found for layout in self.names if (found := history_data(self.run, layout))}

    @cached_property
    def curves(self) -> list[PriceCurve]:
        return curves_of(self.run.result) if self.best else []


def contents_of(run: StoredRun) -> Contents:
    positions = max(len(plan.positions) for plan in run.study.plans)
    most = min(MAX_LAYOUTS, MAX_RUN_LAYOUTS) if run.kind == "run" else MAX_LAYOUTS
    count = round(most / (1 + positions / HALVING_POSITIONS))
    result = run.result
    selection = Selection([], 0, [], 0) if is_running(result) else select(run.study, run.explored, count)
    names: dict[Layout, list[Text]] = {}
    if result.get("layout"):
        names[run.layout(result)] = []
        for entry, labels in shortlist_of(result) or [(result, [SHORTLIST_LABELS["cheapest"]])]:
            names.setdefault(run.layout(entry), []).extend(labels)
    else:
        nearest = [run.layout(entry) for entry in result.get("nearest") or ()]
        for layout in nearest or selection.nearest:
            names.setdefault(layout, [WORDS["nearest_miss"].format(number=len(names) + 1)])
    if result.get("baseline") and not result["baseline"].get("bare"):
        names.setdefault(run.layout(result["baseline"]), []).append(WORDS["baseline"])
    picks = len(names)
    for entry in (own for key in GROUPS for own in result.get(key) or () if own["layout"]):
        names.setdefault(run.layout(entry), []).append(compared_label(entry))
    offered = [run.layout(offer) for curve in curves_of(result) for offer in curve.offers]
    return Contents(run, selection, names, offered, picks)
