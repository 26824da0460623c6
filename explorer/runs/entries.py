"""The layouts that a stored result names: as entries, and checked again under today's rules."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from explorer.checking import advice
from explorer.checking.layout import Sheet, check_layout
from explorer.errors import InputError
from explorer.evaluation.evaluator import joined
from explorer.layouts.files import layout_of
from explorer.search import tradeoffs
from explorer.strict_json import plain
from explorer.study.archive import digest
from explorer.study.model import Layout, Study
from explorer.version import EDITION, FORMAT, __version__

Result = dict[str, Any]


def entry(sheet: Sheet) -> dict[str, Any]:
    results = sheet.results
    return {
        "plan": sheet.layout.plan,
        "layout": sheet.layout.rows(sheet.study),
        "cost": sheet.cost,
        "compliant": sheet.compliant,
        "utilisation": sheet.utilisation,
        "loading": results.loading[0],
        "governing": sheet.governing,
        "failing": sheet.failing,
        "delta_r_m": results.of("delta_r_m")[0],
        "base_shear_coefficient": results.of("base_shear_coefficient")[0],
        "ts_s": results.of("ts_s")[0],
        "provisos": sheet.provisos,
        "types": int(results.of("types")[0]),
    }


def confirmed(study: Study, layout: Layout) -> Sheet:
    """A layout that a batch passed, checked again as `check` would."""
    sheet = check_layout(study, layout)
    if not sheet.compliant:
        raise RuntimeError(f"A batch passed a layout that fails {sheet.failing}. Please report this.")
    return sheet


def identity(kind: str, study: Study, seed: int) -> Result:
    """The keys that every kind of result starts with."""
    return {
        "format": FORMAT,
        "kind": kind,
        "study": study.name,
        "currency": study.currency,
        "version": __version__,
        "edition": EDITION,
        "seed": seed,
    }


def _answer(study: Study, best: Sheet | None) -> Result:
    """What a result says of its best layout."""
    return {
        "cost": best and best.cost,
        "verdict": best and best.verdict,
        "provisos": best.provisos if best else [],
        "plan": best and best.layout.plan,
        "layout": best and best.layout.rows(study),
        "notices": advice.study_notices(study),
        "warnings": best.warnings if best else [],
    }


def heading(kind: str, study: Study, seed: int, best: Sheet | None) -> Result:
    """The keys that the results of a run and of a sweep share."""
    basis = {"not_checked": advice.not_checked(study), "inputs_hash": digest(study)}
    return identity(kind, study, seed) | _answer(study, best) | basis


def passed_sheets(study: Study, result: Result) -> Iterator[tuple[Result, Sheet | None]]:
    """Each entry that the result called compliant, with today's check, or None if it no longer reads."""
    cheapest = [result | {"file": "best.csv"}] if result.get("layout") else []
    for own in result.get("shortlist") or cheapest:
        sheet = None
        with suppress(InputError, KeyError, TypeError):
            sheet = check_layout(study, layout_of(study, own))
        yield own, sheet


def with_loadings(study: Study, result: Result) -> Result:
    """An earlier release stored no `loading`, which is the margin that is shown."""
    if all("loading" in own for own in result.get("shortlist") or ()):
        return result
    checked = passed_sheets(study, result)
    return result | {
        "shortlist": [own | {"loading": sheet.results.loading[0]} if sheet else own for own, sheet in checked]
    }


def without_proof(study: Study, result: Result) -> Result:
    """What can still be said of a withdrawn search: those of its layouts that pass today, and no bound."""
    checked = [(own, sheet) for own, sheet in passed_sheets(study, result) if sheet]
    passing = sorted((pair for pair in checked if pair[1].compliant), key=lambda pair: pair[1].cost)
    chosen = tradeoffs.shortlist(joined([sheet.results for _, sheet in passing]), 0) if passing else {}
    best, baseline = passing[0][1] if passing else None, None
    with suppress(InputError, KeyError, TypeError):
        baseline = entry(check_layout(study, layout_of(study, result["baseline"])))
    return plain(
        result
        | {key: [] for key in ("binding", "blocking", "remedies", "routes", "plans", "progress", "wishes")}
        | {"price_curves": {}, "price_curve_ends": {}, "schemes": [], "makers": []}
        | dict.fromkeys(("lower_bound", "gap", "bound", "stopped", "layouts_compliant", "finished"))
        | {"performance": None}
        | _answer(study, best)
        | {
            "status": "compliant" if best else "none_found",
            "clearance_needed_m": best and best.clearance_needed_m,
            "shortlist": [
                passing[row][0] | entry(passing[row][1]) | {"names": names} for row, names in chosen.items()
            ],
            "nearest": [] if best else [entry(sheet) for _, sheet in checked],
            "baseline": baseline and baseline | {"saving": None, "changes": []},
            "failing_share": {},
        }
    )
