"""The recommended layout, what each wish cost, and the systems side by side, as `result.json` gives them."""

import math
from pathlib import Path
from typing import Any

from explorer.layouts.files import layout_csv
from explorer.runs import folder as files
from explorer.runs.entries import confirmed, entry
from explorer.runs.search.driver import Search
from explorer.schemes.recommendation import MET, NOT_APPLICABLE, most_cost
from explorer.schemes.systems import parts_of
from explorer.search.problem import REQUIRED
from explorer.search.state import Recommendation, status
from explorer.study.wishes import ZONES, settings_of, wished_value
from explorer.study.zones import named_positions, zones_in, zones_of


def recommendation(search: Search) -> Recommendation | None:
    """None until every wish has had its turn, and while one costs more than a cheaper layout now allows."""
    if search.study.performance:
        return search.state.recommendation if search.state.performance else None
    found, top = search.state.recommendation, most_cost(search.study, search.state.cost)
    return None if found and any(wish.state == MET and wish.cost > top for wish in found.wishes) else found


def recommended_zones(search: Search) -> dict[str, list[str]] | None:
    found = recommendation(search)
    if found and any(wish.name == ZONES and wish.state == MET for wish in found.wishes):
        return zones_in(search.study, found.layout)
    return None


def wish_entries(search: Search, cost: float | None) -> dict[str, Any]:
    """`cost` is the recommended layout's. It meets the earlier wishes too, so none of them costs more."""
    found, entries = recommendation(search), []
    wishes, paid, bound = found.wishes if found else [], search.state.cost, search.state.lower_bound()
    for at, wish in enumerate(wishes):
        price = wish.cost
        if wish.state == MET:
            price = max(paid, min(cost or 0.0, *(later.cost for later in wishes[at:] if later.state == MET)))
        entries.append(
            {
                "name": wish.name,
                "value": wish.value,
                "asked": wished_value(search.study, wish.name),
                "state": wish.state,
                "cost": price,
                "added_cost": price - paid if math.isfinite(price) else None,
                "lower_bound": None
                if wish.state == NOT_APPLICABLE
                else min(max(wish.lower_bound, bound), price),
                "reason": wish.reason and wish.reason.en,
                "reason_ja": wish.reason and wish.reason.ja,
            }
        )
        paid = price if wish.state == MET else paid
    return {"wishes": entries, "max_premium": settings_of(search.study).max_premium}


def scheme_entries(folder: Path, search: Search) -> dict[str, Any]:
    """Each layout is checked again, and saved in `schemes/`. With none, the zones are the first plan's."""
    study, entries = search.study, {"schemes": list[dict[str, Any]](), "makers": []}
    for part, found in zip(parts_of(study), search.state.compared, strict=False):
        listed = entries["schemes" if part.key == "system" else "makers"]
        own: dict[str, Any] = dict.fromkeys(("cost", "layout", "file")) | {"plan": study.plan().name}
        own["zones"] = named_positions(study.plan(), zones_of(study.plan(), found.level))
        if found.layout:
            name = f"schemes/{part.name if part.key == 'system' else f'maker-{len(listed) + 1}'}.csv"
            own = entry(confirmed(study, found.layout)) | {
                "file": name,
                "zones": zones_in(study, found.layout),
            }
            files.write_file(folder / name, layout_csv(study, found.layout))
        cost = math.inf if own["cost"] is None else own["cost"]
        bound = min(max(found.lower_bound, search.state.lower_bound()), cost)
        blocking = [name for name in found.blocking if name != REQUIRED] or list(found.blocking)
        listed.append(
            own
            | {part.key: part.name, "status": status(cost, bound), "lower_bound": bound, "blocking": blocking}
        )
    return entries
