"""The recommended layout: in zones, with the study's wishes in order, each kept if within the premium."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.checking.layout import check_layout
from explorer.layouts.space import searched_among
from explorer.schemes.systems import COARSE, in_zones, refined
from explorer.search import tuning
from explorer.search.formulation import Formulation
from explorer.search.heuristics.tidy import tidied
from explorer.search.problem import cost_step
from explorer.search.request import Outcome, SearchRequest, cheapest
from explorer.search.state import Recommendation, WishResult
from explorer.search.tuning import Budget
from explorer.study.model import Layout, Study
from explorer.study.systems import SYSTEMS
from explorer.study.wishes import ZONES, obstacle, settings_of, steps_of, wishes_of, with_wish
from explorer.study.zones import split_zones, zoned, zones_of

MET, DROPPED, NOT_APPLICABLE = "met", "dropped", "not_applicable"
DAMPER_SORTS = (("steel_damper", "lead_damper"), ("oil_damper",))


def most_cost(study: Study, cheapest_cost: float) -> float:
    return cheapest_cost + settings_of(study).max_premium * abs(cheapest_cost)


class Recommender:
    """`study` has the wishes met so far as its rules, and `level` is that of its zones, if it has any."""

    def __init__(self, study: Study, known: Sequence[Layout], top: float, budget: Budget, seed: int) -> None:
        self.study, self.known, self.top, self.budget, self.seed = study, tuple(known), top, budget, seed
        self.layout, self.cost = known[0], check_layout(study, known[0]).cost
        self.level: int | None = None
        self.bound, self.evaluated, self.wishes = -math.inf, 0, list[WishResult]()

    def _request(self, study: Study) -> SearchRequest:
        # A layout at `top` itself would do, so only a bound beyond it proves that there is none.
        beyond = self.top + max(1e-3 * cost_step(study), 1e-6 * abs(self.top))
        return SearchRequest(study, self.budget, (self.layout, *self.known), top=beyond, seed=self.seed)

    def _takes(self, study: Study, outcome: Outcome) -> bool:
        self.evaluated += outcome.evaluated
        if outcome.layout is None or outcome.cost is None or outcome.cost > self.top:
            return False
        self.study, self.layout, self.cost = study, outcome.layout, outcome.cost
        return True

    def _search(self, study: Study) -> Outcome:
        searched = study if self.level is None else zoned(study, self.level)
        if searched_among(searched, [self.layout]) and check_layout(study, self.layout).compliant:
            return Outcome("compliant", self.layout, self.cost, self.bound, None, (), 0)
        request = self._request(study)
        if self.level is None:
            return cheapest(replace(request, starts=searched_among(study, request.starts)))
        return in_zones(request, self.level)

    def _zone(self) -> WishResult:
        """A pendulum rises as it slides, so it goes with no other bearing."""
        catalogue, pendulums, least = self.study.catalogue, SYSTEMS["pendulum"].kinds, math.inf
        parts = [d for d in catalogue if d.kind != "pendulum"], [d for d in catalogue if d.kind in pendulums]
        for devices in (part for part in parts if any(device.traits.bearing for device in part)):
            study = replace(self.study, catalogue=tuple(devices))
            level, outcome = refined(self._request(study), self.cost + tuning.DEAR_ZONES * abs(self.cost))
            if self._takes(study, outcome):
                self.level, self.bound = level, outcome.lower_bound
                return WishResult(ZONES, True, MET, self.cost, self.bound)
            least = min(least, math.inf if outcome.cost is None else outcome.cost)
        # Other zones might do, so nothing is proved.
        return WishResult(ZONES, True, DROPPED, least, -math.inf)

    def _wish(self, name: str, steps: Sequence[Any]) -> WishResult:
        """The first of its steps that can be met. One that is dropped is told of by its last."""
        result = WishResult(
            name, steps[0], NOT_APPLICABLE, math.inf, -math.inf, obstacle(self.study, name, steps[0])
        )
        for value in (own for own in steps if not obstacle(self.study, name, own)):
            outcome = self._search(wished := with_wish(self.study, name, value))
            bound = max(self.bound, outcome.lower_bound)
            if self._takes(wished, outcome):
                self.bound = bound
                return WishResult(name, value, MET, self.cost, bound)
            result = WishResult(
                name, value, DROPPED, math.inf if outcome.cost is None else outcome.cost, bound
            )
        return result

    def _simpler(self, study: Study, level: int, whole: Sequence[str], worth: float) -> bool:
        """Take a simpler layout if it adds at most this share, which is put down to the wish for zones."""
        before, top = self.cost, min(self.top, self.cost + worth * abs(self.cost))
        request = replace(self._request(study), top=top, budget=replace(self.budget, persists=False))
        outcome = in_zones(request, level, whole)
        if outcome.cost is None or outcome.cost > top or not self._takes(study, outcome):
            return False
        rise = max(self.cost - before, 0.0)
        self.wishes = [own._replace(cost=own.cost + rise) if own.state == MET else own for own in self.wishes]
        return True

    def _simplify(self, level: int) -> Study:
        """The zoned study, with no split that is not needed, and one type of each sort of damper."""
        coarse = set(zones_of(self.study.plan(self.layout.plan), COARSE))
        self.study = replace(self.study, plans=(self.study.plan(self.layout.plan),))

        def unsplit() -> list[str]:
            return sorted(coarse - set(split_zones(self.study, self.layout)))

        for name in split_zones(self.study, self.layout):
            if name not in unsplit():
                self._simpler(self.study, level, [*unsplit(), name], tuning.WORTH_A_SPLIT)
        for kinds in DAMPER_SORTS:
            held = {option.device for option in self.layout.options if option}
            used = [device for device in self.study.catalogue if device.kind in kinds and device.id in held]
            for kept in used if len(used) > 1 else ():
                devices = tuple(own for own in self.study.catalogue if own is kept or own.kind not in kinds)
                if self._simpler(
                    replace(self.study, catalogue=devices), level, unsplit(), tuning.WORTH_A_TYPE
                ):
                    break
        return zoned(self.study, level, unsplit())

    def recommend(self) -> Recommendation:
        asked = self.study
        for name in wishes_of(asked):
            self.wishes.append(self._zone() if name == ZONES else self._wish(name, steps_of(asked, name)))
        study = self.study if self.level is None else self._simplify(self.level)
        if self.layout != self.known[0]:
            formulation = Formulation(replace(study, plans=(study.plan(self.layout.plan),)))
            picks = formulation.picks(self.layout)[1]
            self.layout = formulation.layout(
                0, tidied(formulation, 0, picks[None], np.random.default_rng(self.seed)).picks[0]
            )
        if not check_layout(study, self.layout).compliant:
            raise RuntimeError(
                "The recommended layout fails a wish that it is said to meet. Please report this."
            )
        return Recommendation(self.layout, self.wishes)
