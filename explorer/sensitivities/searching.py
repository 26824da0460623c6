"""A whole search as one task, and a layout as a result stores it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from explorer.search.question import Effort, Outcome, cheapest
from explorer.sensitivities.bench import Entry, MapAll, here
from explorer.sensitivities.inputs import Point, assumed
from explorer.study.model import Layout, Study

FIRST = Effort(nodes=100, refinements=3, gap=0.01, wide=0.025, persists=False)
# Where an easier cell had no layout, there is little to do but try for a proof.
HOPELESS = replace(FIRST, refinements=0)
# For what the first search leaves wide.
PRESSED = replace(FIRST, refinements=1, presses=30)
# For the few searches that others are measured against.
THOROUGH = replace(PRESSED, nodes=300, refinements=4, gap=0.001)


@dataclass(frozen=True)
class Query:
    """The cheapest layout that complies at every one of `points`."""

    points: tuple[Point, ...]
    effort: Effort
    starts: tuple[Layout, ...] = ()


def search_one(shared: tuple[Study, int], query: Query) -> Outcome:
    study, seed = shared
    return cheapest(study, [assumed(point) for point in query.points], seed, query.effort, query.starts)


class Searcher:
    """`tell` is given a line of progress.

    A job puts its own in place of `search_all`, which may stop at a time limit, and `search_here`, which
    may not.
    """

    def __init__(
        self, study: Study, seed: int, map_all: MapAll = here, tell: Callable[[str], None] = lambda line: None
    ) -> None:
        self.study, self.seed, self.map_all, self.tell = study, seed, map_all, tell
        self.search_here: Callable[[list[Query]], Iterable[Outcome]]
        self.search_here = partial(here, search_one, (study, seed))
        self.search_all: Callable[[list[Query]], Iterable[Outcome]] = self.search_here

    def __call__(self, queries: Sequence[Query]) -> Iterable[Outcome]:
        return self.search_all(list(queries)) if queries else ()


def entry(study: Study, layout: Layout | None, cost: float | None) -> Entry:
    if layout is None:
        return {"cost": None, "plan": None, "layout": None}
    return {"cost": cost, "plan": layout.plan, "layout": layout.rows(study)}
