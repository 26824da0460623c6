"""What a search leaves in its folder: `result.json`, the layouts and the table of what was explored."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from explorer.checking import advice
from explorer.checking.layout import Sheet, check_layout
from explorer.evaluation.compiled.switch import numba_loads
from explorer.evaluation.evaluator import joined
from explorer.layouts.files import layout_csv
from explorer.layouts.frames import explored_frame, layouts_frame, results_frame, stack_plans
from explorer.runs import folder as files
from explorer.runs.entries import confirmed, entry, heading
from explorer.runs.search.baseline import Earlier, baseline_entry, fewest_changes
from explorer.runs.search.driver import Search
from explorer.runs.search.price_curves import price_curves
from explorer.runs.search.recommendation import (
    recommendation,
    recommended_zones,
    scheme_entries,
    wish_entries,
)
from explorer.runs.standing import solver_notices
from explorer.runs.writing import discard
from explorer.schemes.recommendation import NOT_APPLICABLE
from explorer.schemes.systems import parts_of
from explorer.search import tradeoffs
from explorer.search.axes import AXES, CHANGES
from explorer.search.problem import COUNTED
from explorer.search.remedies.reasons import Remedy
from explorer.search.request import Outcome
from explorer.search.state import Candidate
from explorer.sheets.formats.writing import csv_bytes
from explorer.strict_json import plain
from explorer.study.criteria import with_margin
from explorer.study.geometry import perimeter_names
from explorer.study.model import Layout, Study
from explorer.study.shortlist import RECOMMENDED, ZONED_CHANGES
from explorer.study.zones import zones_in
from explorer.wording.run import bound_sentence

FRONT = "front.csv"
SHORTLIST = "shortlist"
NEAREST_MISSES = 5
# A criterion this near its limit binds.
BINDING = 0.97
FINISHED = ("proof", "budget")


@dataclass
class Ending:
    """What a run knows beside its search."""

    quick: bool = False
    # None while the search goes on.
    stopped: str | None = None
    seconds: float = 0.0
    progress: list[dict[str, Any]] = field(default_factory=list)
    phases: dict[str, float] = field(default_factory=dict)
    earlier: Earlier | None = None
    blocking: list[str] = field(default_factory=list)
    misses: list[Layout] = field(default_factory=list)
    remedies: list[Remedy] = field(default_factory=list)
    other_route: tuple[Study, Outcome] | None = None


def _binding(sheet: Sheet) -> list[str]:
    margins, binding = sheet.study.limits.margin, {}
    moved = with_margin(sheet.study) | {"device_types", "margin", "weight_tolerance"}
    for name, row in sheet.rows.items():
        used = row.worst.utilisation / margins.get(name, 1.0)
        if not row.waived and name in moved and used >= (1 - 1e-9 if name == "device_types" else BINDING):
            binding[name] = used - (name in COUNTED)
    return sorted(binding, key=lambda name: -binding[name])


def shortlist_sheets(search: Search) -> list[tuple[Sheet, list[str]]]:
    if (best := search.state.best) is None:
        return []
    parts = [best, *(Candidate(*pair) for pair in sorted(search.state.populations.items()))]
    starts = np.cumsum([0, *(len(part.population.picks) for part in parts)])
    chosen: dict[Layout, list[str]] = {}
    for row, names in tradeoffs.shortlist(joined([part.population.results for part in parts]), 0).items():
        index = int(np.searchsorted(starts, row, side="right")) - 1
        found = Candidate(parts[index].plan, parts[index].population.take(np.array([row - starts[index]])))
        chosen.setdefault(search.layout(found), []).extend(names)
    cheapest = search.layout(best)
    wished = recommendation(search)
    for name, layout in (
        (RECOMMENDED, wished and wished.layout),
        (CHANGES.bargain, fewest_changes(search, cheapest)),
        *((ZONED_CHANGES, layout) for layout in search.state.rezoned or ()),
    ):
        if layout:
            chosen.setdefault(layout, []).append(name)
    order = tradeoffs.SHORTLIST_NAMES.index
    entries = [(confirmed(search.study, own), sorted(names, key=order)) for own, names in chosen.items()]
    return sorted(entries, key=lambda pair: order(pair[1][0]))


def _nearest(search: Search, ending: Ending) -> list[Sheet]:
    """The least miss for each set of failing criteria, those that fail fewest first."""
    layouts = [*ending.misses, *map(search.layout, search.state.nearest(NEAREST_MISSES))]
    sheets = [check_layout(search.study, layout) for layout in layouts]
    nearest: dict[tuple[str, ...], Sheet] = {}
    for sheet in sorted(sheets, key=lambda each: (len(each.failing), each.utilisation, each.cost)):
        nearest.setdefault(tuple(sheet.failing), sheet)
    return list(nearest.values())[:NEAREST_MISSES]


def _plans(search: Search) -> list[dict[str, Any]]:
    state = search.state
    return [
        {
            "name": plan.name,
            "extra_cost": plan.extra_cost,
            "cost": found.cost if (found := state.cheapest_of(number)) else None,
            "lower_bound": state.lower_bound(number),
        }
        for number, plan in enumerate(search.study.plans)
    ]


def _perimeters(search: Search) -> dict[str, list[str]]:
    """Each plan's supports that were taken as its perimeter, if a rule or a wish used it."""
    study, recommendation = search.study, search.state.recommendation
    wishes = recommendation.wishes if recommendation else []
    wished = any(own.name == "perimeter_kinds" and own.state != NOT_APPLICABLE for own in wishes)
    if study.limits.perimeter_kinds is None and not wished:
        return {}
    return {plan.name: perimeter_names(plan) for plan in study.plans}


def _pending(search: Search, ending: Ending) -> list[str]:
    state = search.state
    if ending.quick or ending.stopped in FINISHED:
        return []
    done = {
        "schemes": len(state.compared) == len(parts_of(search.study)),
        "recommendation": recommendation(search),
        "curves": state.exhausted or set(AXES) <= set(state.proved),
        "performance": state.performance or not search.study.performance,
    }
    return [phase for phase, is_done in done.items() if not is_done]


def _routes(
    folder: Path, route: str, result: dict[str, Any], other: Study, outcome: Outcome
) -> list[dict[str, Any]]:
    """This study's answer beside that of the other route, whose layout is saved too."""
    name = f"best-{other.route}.csv"
    if outcome.layout:
        files.write_file(folder / name, layout_csv(other, confirmed(other, outcome.layout).layout))
    keys = ("status", "cost", "lower_bound", "blocking")
    return [
        {"route": route, **{key: result[key] for key in keys}, "file": result["layout"] and files.BEST},
        {
            "route": other.route,
            **{key: getattr(outcome, key) for key in keys},
            "file": outcome.layout and name,
        },
    ]


def _write_explored(folder: Path, search: Search, best: Candidate | None) -> None:
    study, populations = search.study, dict(sorted(search.state.populations.items()))
    frames = {}
    for plan, own in populations.items():
        space = search.formulation.problem(plan).space
        if best and best.plan == plan:
            # First among its equals, so that it is the one on the front.
            populations[plan] = own = own.take(
                np.argsort((own.picks != best.picks).any(axis=1), kind="stable")
            )
        frames[space.plan.name] = layouts_frame(space.plan, space.options, space.codes(own.picks))
    results = joined([own.results for own in populations.values()])
    explored = explored_frame(stack_plans(study, frames), results_frame(results))
    with files.replacing(folder / files.EXPLORED) as partial:
        explored.to_parquet(partial, index=False, compression="zstd")
    front = explored.iloc[tradeoffs.front(results)].astype(object)
    rows = np.where(pd.notna(front), front.to_numpy(), np.array(None)).tolist()
    files.write_file(folder / FRONT, csv_bytes(list(front.columns), rows))


def _filed(shortlist: list[list[str]]) -> set[str]:
    # These are asked for by name, so they have a file even where they are another entry too.
    by_name = (RECOMMENDED, CHANGES.bargain, ZONED_CHANGES)
    return {name for names in shortlist for name in names if name == names[0] or name in by_name}


def write_result(folder: Path, search: Search, ending: Ending) -> dict[str, Any]:
    """Every layout that is named goes through `check` again. `result.json` is written last."""
    study, state = search.study, search.state
    found = state.best
    shortlist = shortlist_sheets(search)
    best = shortlist[0][0] if shortlist else None
    named = {name: sheet for sheet, names in shortlist for name in names}
    wished = named.get(RECOMMENDED)
    shown = [] if best else _nearest(search, ending)
    blocking = [] if best else ending.blocking or (shown[0].failing if shown else [])
    warnings = list(best.warnings) if best else []
    if "area_per_bearing" in blocking and study.route == "calculation":
        warnings.append(advice.AREA_WAIVER)
    bound = state.lower_bound()
    solver = "numba" if numba_loads() else "highs"

    result = heading("run", study, search.seed, best) | {
        "status": state.status,
        "finished": ending.stopped in FINISHED,
        "stopped": ending.stopped,
        "lower_bound": bound,
        "gap": search.gap if math.isfinite(search.gap) else None,
        "bound": None,
        "solver": solver,
        "layouts_evaluated": state.evaluated,
        "seconds": round(ending.seconds, 2),
        "blocking": blocking,
        "conflict": not best and len(ending.blocking) > 1,
        "axial_forces_estimated": any(any(plan.axial_estimated) for plan in study.plans),
        "binding": _binding(best) if best else [],
        "clearance_needed_m": best and best.clearance_needed_m,
        "shortlist": [
            entry(sheet)
            | {"names": names, "file": f"{SHORTLIST}/{names[0]}.csv"}
            | ({"zones": recommended_zones(search)} if RECOMMENDED in names else {})
            | ({"zones": zones_in(study, sheet.layout)} if ZONED_CHANGES in names else {})
            for sheet, names in shortlist
        ],
        "nearest": [entry(sheet) for sheet in shown],
        "remedies": [
            entry(each.sheet)
            | {"change": each.change, "text": each.text.en, "text_ja": study.in_own_labels([each.text])[0].ja}
            for each in ([] if best else ending.remedies)
        ],
        **wish_entries(search, wished.cost if wished else None),
        **scheme_entries(folder, search),
        "performance": state.performance,
        "perimeter": _perimeters(search),
        "baseline": baseline_entry(search, ending.earlier, best, named.get(CHANGES.bargain)),
        "plans": _plans(search),
        "progress": ending.progress,
        "phases": {name: round(seconds, 2) for name, seconds in ending.phases.items()},
        "pending": _pending(search, ending),
        "quick": ending.quick,
        **price_curves(search, found),
        "notices": [*files.withdrawals(folder), *advice.study_notices(study), *solver_notices(solver)],
        "warnings": warnings,
    }
    result["routes"] = _routes(folder, study.route, result, *ending.other_route) if ending.other_route else []
    result = plain(result)
    result["bound"] = bound_sentence(result).en

    if state.populations and ending.stopped:
        _write_explored(folder, search, found)
    if best:
        files.write_file(folder / files.BEST, layout_csv(study, best.layout))
    for name in sorted(_filed([names for _, names in shortlist])):
        files.write_file(folder / SHORTLIST / f"{name}.csv", layout_csv(study, named[name].layout))
    files.write_json(folder / files.RESULT, result)
    return result


def discard_unnamed(folder: Path, result: dict[str, Any]) -> None:
    """The shortlist files of an earlier, unfinished result, which may have been held open until now."""
    for name in set(tradeoffs.SHORTLIST_NAMES) - _filed([own["names"] for own in result["shortlist"]]):
        discard(folder / SHORTLIST / f"{name}.csv")
