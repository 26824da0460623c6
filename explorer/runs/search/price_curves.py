"""The price curves as `result.json` gives them."""

from typing import Any

from explorer.runs.search.driver import Search
from explorer.search.axes import AXES
from explorer.search.curves import Curve
from explorer.search.problem import meets
from explorer.search.state import Candidate


def _point(search: Search, curve: Curve, limit: int, found: Candidate) -> dict[str, Any]:
    results, layout = found.population.results, search.layout(found)
    if not meets(results, curve.axis.goal(limit))[0]:
        raise RuntimeError("A layout of a price curve is not within its limit. Please report this.")
    return {
        "limit": curve.axis.limit(limit),
        "cost": found.cost,
        "lower_bound": float(curve.bound(limit)),
        "value": float(curve.axis.values(results)[0]),
        "plan": layout.plan,
        "layout": layout.rows(search.study),
    }


def _end(curve: Curve) -> dict[str, Any] | None:
    """What is known just past the last point. The bound is infinite if nothing complies there."""
    limit = int(curve.steps[-1]) - 1
    return {"limit": curve.axis.limit(limit), "lower_bound": float(curve.bound(limit))} if limit > 0 else None


def price_curves(search: Search, best: Candidate | None) -> dict[str, Any]:
    """Each starts at `best`, unless a layout of the same cost does better on it."""
    curves = (
        search.curves() if best and (search.state.exhausted or set(AXES) & set(search.state.proved)) else {}
    )
    points: dict[str, list[dict[str, Any]]] = {name: [] for name in curves}
    for name, curve in curves.items():
        assert best is not None
        if (own := int(curve.axis.steps(best.population.results)[0])) > curve.steps[0]:
            points[name].append(_point(search, curve, own, best))
        for limit in curve.limits():
            points[name].append(
                _point(search, curve, limit, best if limit == own else curve.layout_at(limit))
            )
    return {"price_curves": points, "price_curve_ends": {name: _end(curve) for name, curve in curves.items()}}
