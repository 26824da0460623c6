"""The recommended layout: the study's wishes in order, each kept if it can be met within the premium."""

import math
from collections.abc import Sequence

from explorer.layouts.space import Space
from explorer.search.question import Effort, cheapest
from explorer.search.state import Granted
from explorer.search.workshop import Workshop
from explorer.study.model import Layout, Study
from explorer.study.wishes import obstacle, settings_of, with_wish, with_wishes

WISH = Effort(nodes=40, refinements=1, gap=0.006, wide=0.025, presses=1, screenings=2)
MET, DROPPED, NOT_APPLICABLE = "met", "dropped", "not_applicable"


def most_cost(study: Study, cheapest_cost: float) -> float:
    return cheapest_cost + settings_of(study).max_premium * abs(cheapest_cost)


def wished_study(study: Study, granted: Sequence[Granted]) -> Study:
    return with_wishes(study, [own.name for own in granted if own.state == MET])


def grant(
    workshop: Workshop,
    before: Sequence[Granted],
    name: str,
    known: Sequence[Layout],
    top: float,
    effort: Effort,
    seed: int,
) -> tuple[Granted, int]:
    """With the count of layouts evaluated. The first `known` layout is the one that stands so far."""
    study, (plan, picks) = wished_study(workshop.study, before), workshop.picks(known[0])
    if obstacle(study, name):
        return Granted(name, NOT_APPLICABLE, math.inf, -math.inf, plan, picks.tolist()), 0
    study = with_wish(study, name)
    spaces = {own.name: Space(study, own) for own in study.plans}
    starts = [layout for layout in known if layout.plan in spaces]
    starts = [layout for layout in starts if spaces[layout.plan].picks(layout).min() >= 0]
    bound = max((own.lower_bound for own in before if own.state == MET), default=-math.inf)
    if starts[:1] == [known[0]]:
        space = spaces[known[0].plan]
        results = space.evaluator()(space.codes(space.picks(known[0])[None]))
        if results.compliant[0]:
            return Granted(name, MET, float(results.cost[0]), bound, plan, picks.tolist()), 1
    # A layout at `top` itself would do, so only a bound beyond it proves that there is none.
    beyond = top + max(1e-3 * workshop.step, 1e-6 * abs(top))
    outcome = cheapest(study, seed=seed, effort=effort, starts=starts, top=beyond)
    cost = math.inf if outcome.cost is None else outcome.cost
    if outcome.layout and cost <= top:
        plan, picks = workshop.picks(outcome.layout)
    state, bound = MET if cost <= top else DROPPED, max(bound, outcome.lower_bound)
    return Granted(name, state, cost, bound, plan, picks.tolist()), outcome.evaluated
