"""A whole search as one task, and a layout as a result stores it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from explorer.search.question import QUICK, Effort, Outcome, cheapest
from explorer.study.model import Layout, Study
from explorer.variability.bench import MapAll, Row, here
from explorer.variability.inputs import Point, assumed

# The time goes on cells at the edge of what is possible, which spend three times their budget.
ORDINARY = replace(QUICK, nodes=200, wide=0.025, gap=0.01)
# For the few searches that others are measured against.
THOROUGH = replace(QUICK, nodes=300, gap=0.001)
# Where an easier cell had no layout, there is little to do but try for a proof.
HOPELESS = replace(ORDINARY, refinements=1)


@dataclass(frozen=True)
class Query:
    """The cheapest layout that complies at every one of `points`."""

    points: tuple[Point, ...]
    effort: Effort
    starts: tuple[Layout, ...] = ()


def _search(shared: tuple[Study, int], query: Query) -> Outcome:
    study, seed = shared
    return cheapest(study, [assumed(point) for point in query.points], seed, query.effort, query.starts)


class Searcher:
    """`tell` is given a line of progress."""

    def __init__(
        self, study: Study, seed: int, map_all: MapAll = here, tell: Callable[[str], None] = lambda line: None
    ) -> None:
        self.study, self.seed, self.map_all, self.tell = study, seed, map_all, tell
        self._shared = study, seed

    def __call__(self, queries: Sequence[Query]) -> list[Outcome]:
        return list(self.map_all(_search, self._shared, queries)) if queries else []


def entry(study: Study, layout: Layout | None, cost: float | None) -> Row:
    if layout is None:
        return {"cost": None, "plan": None, "layout": None}
    return {"cost": cost, "plan": layout.plan, "layout": layout.rows(study)}
