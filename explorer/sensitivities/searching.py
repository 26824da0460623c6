"""The searches of a sensitivity study, and a layout as a result stores it."""

from collections.abc import Callable, Iterable, Sequence

from explorer.search.request import Outcome, SearchAll, SearchRequest, in_this_process
from explorer.search.tuning import Budget
from explorer.sensitivities.bench import Entry, MapAll, here
from explorer.sensitivities.inputs import Point, assumed
from explorer.study.model import Layout, Study


class Searcher:
    """`tell` is given a line of progress.

    A job puts its own in place of `search_all`, which may stop at a time limit, and `search_here`, which
    may not.
    """

    def __init__(
        self, study: Study, seed: int, map_all: MapAll = here, tell: Callable[[str], None] = lambda line: None
    ) -> None:
        self.study, self.seed, self.map_all, self.tell = study, seed, map_all, tell
        self.search_here: SearchAll = in_this_process
        self.search_all: SearchAll = in_this_process

    def request(self, points: Sequence[Point], budget: Budget, starts: Iterable[Layout]) -> SearchRequest:
        """For the cheapest layout that complies at every one of `points`."""
        return SearchRequest(self.study, budget, tuple(starts), tuple(map(assumed, points)), seed=self.seed)

    def search(self, points: Sequence[Point], budget: Budget, starts: Iterable[Layout]) -> Outcome:
        (outcome,) = self.search_all([self.request(points, budget, starts)])
        return outcome


def entry(study: Study, layout: Layout | None, cost: float | None) -> Entry:
    if layout is None:
        return {"cost": None, "plan": None, "layout": None}
    return {"cost": cost, "plan": layout.plan, "layout": layout.rows(study)}
