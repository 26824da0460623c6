"""A search against a baseline, as `result.json` gives it: what changed, and the fewest changes that do."""

import math
from dataclasses import dataclass
from typing import Any

from explorer.checking.layout import Sheet, check_layout
from explorer.layouts.space import is_searched
from explorer.runs.entries import confirmed, entry
from explorer.runs.search.driver import Search
from explorer.search.axes import CHANGES
from explorer.search.curves import Curve
from explorer.study.differences import differences
from explorer.study.model import Layout, Study
from explorer.study.zones import zones_in


@dataclass(frozen=True)
class Earlier:
    """The run that a baseline came from: its study, its layout there, and that layout's shortlist name."""

    study: Study
    layout: Layout
    name: str


def changes_between(study: Study, old: Layout, new: Layout) -> list[dict[str, Any]]:
    before, after = (
        {p.name: o and str(o) for p, o in zip(study.plan(each.plan).positions, each.options, strict=True)}
        for each in (old, new)
    )
    return [
        {"position": name, "from": before.get(name), "to": after.get(name)}
        for name in before | after
        if before.get(name) != after.get(name)
    ]


def _curve(search: Search) -> Curve | None:
    state = search.state
    asked = state.exhausted or CHANGES.name in state.proved
    return Curve(CHANGES, state) if search.baseline and state.best and asked else None


def fewest_changes(search: Search, cheapest: Layout) -> Layout | None:
    if (curve := _curve(search)) is None:
        return None
    return cheapest if len(curve.steps) == 1 else search.layout(curve.layout_at(int(curve.steps[-1])))


def _steps(search: Search, baseline: Layout, curve: Curve) -> dict[str, Any]:
    study, steps = search.study, list[dict[str, Any]]()
    for count in curve.steps[::-1].tolist():
        sheet = confirmed(study, search.layout(curve.layout_at(count)))
        changes = changes_between(study, baseline, sheet.layout)
        steps.append(entry(sheet) | {"changes": changes, "lower_bound": float(curve.bound(count))})
    impossible = [count for count in range(int(curve.steps[-1])) if curve.bound(count) == math.inf]
    # The search does not count the positions that differ on another plan, so it proves nothing of them.
    counted = steps[0]["plan"] == baseline.plan
    return {"steps": steps, "least_changes": max(impossible, default=-1) + 1 if counted else None}


def _utilisations(sheets: dict[str, Sheet | None]) -> list[dict[str, Any]]:
    used = {
        key: {name: row.worst.utilisation for name, row in sheet.rows.items() if not row.waived}
        for key, sheet in sheets.items()
        if sheet
    }
    names = dict.fromkeys(name for own in used.values() for name in own)
    return [{"name": name, **{key: own[name] for key, own in used.items() if name in own}} for name in names]


def baseline_entry(
    search: Search, earlier: Earlier | None, best: Sheet | None, fewest: Sheet | None
) -> dict[str, Any] | None:
    study, layout = search.study, search.baseline
    if layout is None:
        return None
    supports = study.plan(layout.plan).supports
    bare = [support.name for support, held in zip(supports, layout.options, strict=False) if not held]
    # With a bare support there is nothing to check, and no cost to compare.
    unchecked = {"plan": layout.plan, "layout": layout.rows(study), "cost": None, "compliant": False}
    sheet, curve, zoned = None if bare else check_layout(study, layout), _curve(search), None
    for own in search.state.rezoned or ():
        changes = changes_between(study, layout, own)
        zoned = entry(confirmed(study, own)) | {"changes": changes, "zones": zones_in(study, own)}
    before = check_layout(earlier.study, earlier.layout) if earlier else None
    return (entry(sheet) if sheet else unchecked) | {
        "bare": bare,
        "zoned": zoned,
        "saving": sheet.cost - best.cost if best and sheet else None,
        "changes": changes_between(study, layout, best.layout) if best else [],
        "within_rules": is_searched(study, layout),
        **(_steps(search, layout, curve) if curve else {"steps": [], "least_changes": None}),
        "earlier_run": earlier
        and {
            "entry": earlier.name,
            "inputs": differences(earlier.study, study),
            "utilisations": _utilisations({"before": before, "now": sheet, "fewest_changes": fewest}),
        },
    }
