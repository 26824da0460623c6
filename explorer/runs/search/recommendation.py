"""The recommended layout, and what each wish cost, as `result.json` gives them."""

import math
from typing import Any

from explorer.checking.layout import check_layout
from explorer.runs.entries import confirmed
from explorer.search.driver import Search
from explorer.search.wishes import MET, NOT_APPLICABLE, fits, most_cost, wished_study
from explorer.study.model import Layout
from explorer.study.wishes import obstacle, settings_of, wished_value


def recommended(search: Search, cheapest: Layout) -> Layout | None:
    """None until every wish has had its turn. The cheapest layout itself is preferred, if it meets them."""
    if (found := search.state.recommendation) is None:
        return None
    top = most_cost(search.study, search.state.cost)
    if any(wish.state == MET and wish.cost > top for wish in found.wishes):
        return None
    wished = wished_study(search.study, found.wishes)
    if fits(wished, cheapest) and check_layout(wished, cheapest).compliant:
        return cheapest
    return confirmed(wished, found.layout).layout


def wish_entries(search: Search, cost: float | None) -> dict[str, Any]:
    """`cost` is the recommended layout's. It meets the earlier wishes too, so none of them costs more."""
    study, found = search.study, search.state.recommendation
    granted = found.wishes if found and cost is not None else []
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
