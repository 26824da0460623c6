"""The recommended layout: the study's wishes in order, each kept if it can be met within the premium."""

import math
from collections.abc import Sequence

import numpy as np

from explorer.checking.layout import check_layout
from explorer.layouts.space import is_searched
from explorer.search.formulation import Formulation
from explorer.search.heuristics.tidy import tidied
from explorer.search.problem import cost_step
from explorer.search.request import SearchRequest, cheapest
from explorer.search.state import Recommendation, WishResult
from explorer.search.tuning import Budget
from explorer.study.model import Layout, Study
from explorer.study.wishes import obstacle, settings_of, wishes_of, with_wish, with_wishes

MET, DROPPED, NOT_APPLICABLE = "met", "dropped", "not_applicable"


def most_cost(study: Study, cheapest_cost: float) -> float:
    return cheapest_cost + settings_of(study).max_premium * abs(cheapest_cost)


def wished_study(study: Study, wishes: Sequence[WishResult]) -> Study:
    return with_wishes(study, [wish.name for wish in wishes if wish.state == MET])


def fits(study: Study, layout: Layout) -> bool:
    """Whether a search of this study covers the layout."""
    return any(plan.name == layout.plan for plan in study.plans) and is_searched(study, layout)


def recommend(
    study: Study, known: Sequence[Layout], top: float, budget: Budget, seed: int
) -> tuple[Recommendation, int]:
    """With the count of layouts evaluated. The first of the `known` layouts is the cheapest."""
    layout, wishes, evaluated, bound = known[0], list[WishResult](), 0, -math.inf
    # A layout at `top` itself would do, so only a bound beyond it proves that there is none.
    beyond = top + max(1e-3 * cost_step(study), 1e-6 * abs(top))
    for name in wishes_of(study):
        if obstacle(study, name):
            wishes.append(WishResult(name, NOT_APPLICABLE, math.inf, -math.inf))
            continue
        wished = with_wish(study, name)
        if fits(wished, layout) and (sheet := check_layout(wished, layout)).compliant:
            study = wished
            wishes.append(WishResult(name, MET, sheet.cost, bound))
            continue
        starts = tuple(own for own in dict.fromkeys([layout, *known]) if fits(wished, own))
        outcome = cheapest(SearchRequest(wished, budget, starts, top=beyond, seed=seed))
        cost, evaluated = math.inf if outcome.cost is None else outcome.cost, evaluated + outcome.evaluated
        wishes.append(
            WishResult(name, MET if cost <= top else DROPPED, cost, max(bound, outcome.lower_bound))
        )
        if outcome.layout and cost <= top:
            study, layout, bound = wished, outcome.layout, wishes[-1].lower_bound
    if layout != known[0]:
        formulation = Formulation(study)
        plan, picks = formulation.picks(layout)
        tidy = tidied(formulation, plan, picks[None], np.random.default_rng(seed))
        layout = formulation.layout(plan, tidy.picks[0])
    return Recommendation(layout, wishes), evaluated
