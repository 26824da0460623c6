"""The recommended layout, and what each wish cost, as `result.json` gives them."""

import math
from typing import Any

import numpy as np

from explorer.evaluation.assumptions import AS_WRITTEN
from explorer.layouts.space import is_searched
from explorer.runs.entries import confirmed
from explorer.search.driver import Search
from explorer.search.finding.tidy import tidiest
from explorer.search.finds import Finds, Recorder
from explorer.search.wishing import MET, NOT_APPLICABLE, most_cost, wished_study
from explorer.search.workshop import Workshop
from explorer.study.model import Layout
from explorer.study.wishes import obstacle, settings_of, wished_value, wishes_of


def recommended(search: Search, cheapest: Layout) -> Layout | None:
    """None until every wish has had its turn. Of equal costs, the cheapest layout itself is preferred."""
    study, granted = search.study, search.state.wishes
    top = most_cost(study, search.state.cost)
    unfinished = len(granted) < len(wishes_of(study)) or any(w.state == MET and w.cost > top for w in granted)
    if unfinished or not search.effort.rungs:
        return None
    workshop = Workshop(wished := wished_study(study, granted), (AS_WRITTEN,), search.workshop.baseline)
    if any(own.name == cheapest.plan for own in wished.plans) and is_searched(wished, cheapest):
        plan, picks = workshop.picks(cheapest)
        if workshop.problem(plan).evaluate(picks[None]).compliant[0]:
            return cheapest
    plan, picks = workshop.picks(search.standing(granted))
    recorder, random = Recorder(workshop.problem(plan)), np.random.default_rng(search.seed)
    tidy = tidiest(recorder, Finds(picks[None], recorder(picks[None])), workshop.usable(plan), random)
    return confirmed(wished, recorder.problem.space.layout(tidy.picks[0])).layout


def wish_entries(search: Search, cost: float | None) -> dict[str, Any]:
    """`cost` is the recommended layout's. It meets the earlier wishes too, so none of them costs more."""
    study, granted = search.study, search.state.wishes if cost is not None else []
    entries, paid, bound = [], search.state.cost, search.state.lower_bound()
    for at, own in enumerate(granted):
        why = obstacle(wished_study(study, granted[:at]), own.name)
        price = own.cost
        if own.state == MET:
            price = max(paid, min(cost or 0.0, *(w.cost for w in granted[at:] if w.state == MET)))
        entries.append(
            {
                "name": own.name,
                "value": wished_value(study, own.name),
                "state": own.state,
                "cost": price,
                "added_cost": price - paid if math.isfinite(price) else None,
                "lower_bound": None
                if own.state == NOT_APPLICABLE
                else min(max(own.lower_bound, bound), price),
                "reason": why and why.en,
                "reason_ja": why and why.ja,
            }
        )
        paid = price if own.state == MET else paid
    return {"wishes": entries, "max_premium": settings_of(study).max_premium}
