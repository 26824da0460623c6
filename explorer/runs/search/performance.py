"""A study's `[performance]`: the zoned layout to recommend that keeps its limits in time history too."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from explorer.checking.layout import check_layout
from explorer.dynamics.cases import Spread, Watch
from explorer.dynamics.finding.candidates import Candidate
from explorer.dynamics.finding.finder import Finder
from explorer.dynamics.finding.report import Finding
from explorer.dynamics.finding.restrictions import BUDGET, restricted_request
from explorer.dynamics.finding.systems import systems_of
from explorer.dynamics.frame import DEFAULT_DAMPING
from explorer.dynamics.motions.suite import Suite, motions_of
from explorer.runs.entries import Result, entry
from explorer.runs.finding import findings
from explorer.runs.search.driver import Search
from explorer.runs.search.result import shortlist_sheets
from explorer.runs.search.tasks import Report, populations_of
from explorer.runs.verify import Request, analysed, store_verification
from explorer.schemes.recommendation import DROPPED, MET, Recommender, most_cost
from explorer.schemes.systems import FINEST
from explorer.search.request import Outcome, SearchRequest
from explorer.search.state import Recommendation, WishResult
from explorer.study.model import Study
from explorer.study.wishes import PERFORMANCE, ZONES, settings_of

ACCELERATION = "floor_acceleration_m_s2"
# A dearer layout is priced only if its floors' acceleration is under this share of the last one's.
WORTH_A_PRICE = 0.97


class _Vetted(Recommender):
    """The wishes on top of the finder's best, each kept only if the limits still are. It proves no bound."""

    def __init__(self, finder: Finder, top: float) -> None:
        assert finder.best is not None
        self.finder, self.kept = finder, finder.best.sheet.layout
        gave_it = [restriction for restriction, layout in finder.searched.items() if layout == self.kept]
        self.restriction = [*gave_it, *systems_of(finder.study, self.kept)][0]
        study = replace(finder.study, recommend=settings_of(finder.study).model_copy(update={"zones": True}))
        super().__init__(study, [self.kept], top, BUDGET, finder.seed)

    def _request(self, study: Study) -> SearchRequest:
        usual = super()._request(study)
        return restricted_request(study, self.restriction, usual.starts, usual.top, self.seed) or usual

    def _takes(self, study: Study, outcome: Outcome) -> bool:
        if outcome.layout and (outcome.cost or 0) <= self.top and self.finder.keeps(outcome.layout):
            self.kept = outcome.layout
            return super()._takes(study, outcome)
        return False

    def _zone(self) -> WishResult:
        self.level = FINEST
        return WishResult(ZONES, True, MET, self.cost, -math.inf)

    def recommend(self) -> Recommendation:
        """The layout is the last that was analysed, and is not tidied."""
        wishes = [own._replace(lower_bound=-math.inf) for own in super().recommend().wishes]
        return Recommendation(self.kept, [w if w.state == MET else w._replace(cost=math.inf) for w in wishes])


def _prices(candidates: Iterable[Candidate]) -> list[Result]:
    """Of those that keep every other limit, each that is the cheapest for its floors' acceleration."""
    points, least = list[Result](), math.inf
    for own in sorted(candidates, key=lambda own: (own.sheet.cost, own.entry["peaks"][ACCELERATION])):
        peak = own.entry["peaks"][ACCELERATION]
        is_first = not own.exceeds and not any(point["within"] for point in points)
        if set(own.exceeds) <= {"acceleration"} and (is_first or peak < WORTH_A_PRICE * least):
            points.append(entry(own.sheet) | {ACCELERATION: peak, "within": not own.exceeds})
            least = peak
    return points


def _recommended(search: Search, finder: Finder, usual: Recommendation) -> Recommendation:
    """The usual one stays if it is zoned and keeps the limits, or if nothing zoned does."""
    has_zones = any(wish.name == ZONES and wish.state == MET for wish in usual.wishes)
    if (has_zones or not finder.best) and finder.keeps(usual.layout):
        found = usual
    elif finder.best:
        top = max(most_cost(search.study, search.state.cost), finder.cost)
        found = _Vetted(finder, top).recommend()
    else:
        dropped = WishResult(PERFORMANCE, True, DROPPED, math.inf, -math.inf)
        return usual._replace(wishes=[dropped, *usual.wishes])
    wishes = [WishResult(PERFORMANCE, True, MET, finder.cost, -math.inf), *found.wishes]
    return found._replace(wishes=[own._replace(cost=max(own.cost, finder.cost)) for own in wishes])


def meet_performance(folder: Path, search: Search, map_all: Spread, tell: Watch) -> None:
    """A run's last phase. It is in no checkpoint, so a resumed run does it again from the same start."""
    study, state, goal = search.study, search.state, search.study.performance
    assert goal and state.recommendation and state.best
    suite = Suite(fitted=goal.fitted, seed=search.seed)
    request = Request(suite, DEFAULT_DAMPING, goal.max_acceleration_m_s2, watch=tell)
    motions, under = motions_of(study, suite), partial(analysed, request, map_all, False)
    finder = Finder(study, search.seed, partial(under, motions), map_all, tell)
    known = [state.recommendation.layout, *(own.layout for own in state.compared)]
    finder.consider(layout for layout in known if layout and systems_of(study, layout))
    # Dearer systems are analysed too, for the price of lower accelerations.
    finder.search_systems(math.inf)
    if finder.candidates:
        finder.scan_curves([[(check_layout(study, t).cost, t) for t in state.zoned if systems_of(study, t)]])
    recommended = _recommended(search, finder, state.recommendation)
    best = finder.candidates[recommended.layout] if finder.best else None
    search.absorb(Report(populations_of(search.formulation, finder.candidates), recommendation=recommended))
    search.tidy()
    prices = _prices(finder.candidates.values())
    state.performance = dict(goal) | {"met": bool(best), "prices": prices, "said": []}

    shortlist = shortlist_sheets(search)
    candidates = finder.analyse([sheet for sheet, _ in shortlist])
    found = findings(finder, best, candidates[0], suite, motions, under)
    names = {sheet.layout: own for sheet, own in shortlist}
    said = Finding(study, store_verification(folder, request, motions, names, candidates, *found)).summary
    state.performance["said"] = [{"text": p.text.en, "text_ja": p.text.ja, "tone": p.tone} for p in said]
