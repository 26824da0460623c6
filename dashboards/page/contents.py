"""What a run's page is about: the layouts that have names, and those chosen from the rest."""

from dataclasses import dataclass
from functools import cached_property

from dashboards.page.selection import Selection, select
from dashboards.words import WORDS
from explorer.checking.layout import Sheet, check_layout
from explorer.runs.stored import StoredRun
from explorer.study.model import Layout
from explorer.study.shortlist import RECOMMENDED, shortlisted
from explorer.text import Text
from explorer.wording.price_curves import PriceCurve, curves_of
from explorer.wording.run import shortlist_labels
from explorer.wording.unfinished import is_running

MAX_LAYOUTS = 750
# A run's page has its price curves, and must not keep the answer waiting. A layout takes about 2 ms.
MAX_RUN_LAYOUTS = 120
# With this many positions a layout takes twice the work and the room, so the page gets half as many.
HALVING_POSITIONS = 500


@dataclass(frozen=True)
class Contents:
    """`names` has the shortlist or the nearest misses, then the baseline. The page opens on its first.

    `offered` are the layouts of the price curves.
    """

    run: StoredRun
    selection: Selection
    names: dict[Layout, list[Text]]
    offered: list[Layout]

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
        for entry in result.get("shortlist") or [result | {"names": ["cheapest"]}]:
            names.setdefault(run.layout(entry), []).extend(shortlist_labels(entry["names"]))
    else:
        nearest = [run.layout(entry) for entry in result.get("nearest") or ()]
        for layout in nearest or selection.nearest:
            names.setdefault(layout, [WORDS["nearest_miss"].format(number=len(names) + 1)])
    if result.get("baseline"):
        names.setdefault(run.layout(result["baseline"]), []).append(WORDS["baseline"])
    offered = [run.layout(offer) for curve in curves_of(result) for offer in curve.offers]
    return Contents(run, selection, names, offered)
