"""The page's first screen: the verdict, the main figures, and what binds or blocks."""

import math
from typing import Any

from dashboards.page.contents import Contents
from dashboards.page.records import clearance_text
from dashboards.page.sections import folded
from dashboards.words import WORDS
from explorer.checking import advice
from explorer.checking.layout import Sheet, check_layout
from explorer.document import Paragraph, amount, money, number, unit_text, utilisation_text
from explorer.runs.standing import cautions, corrected, solver_notices, withdrawn_notices
from explorer.study.criteria import criteria_of, with_margin
from explorer.study.model import Study
from explorer.text import Text, joined
from explorer.wording.run import bound_sentence, conflict, summary_sections
from explorer.wording.unfinished import is_running, unfinished_text

MAX_REASONS = 5
AREA_NOT_REQUIRED = Text(
    "Waived, as the calculation route (第6) allows: Area per bearing.",
    "支承材1基あたりの建築面積は適用外です（第6による）。",
)


def _tile(label: str, value: str, unit: str, note: Text, tone: str = "") -> dict[str, Any]:
    return {
        "label": WORDS[label],
        "value": value,
        "unit": unit and unit_text(unit),
        "note": note,
        "tone": tone,
    }


def _gap_tile(result: dict[str, Any], best: Sheet) -> dict[str, Any]:
    bound, gap = result.get("lower_bound"), result.get("gap")
    if result["status"] == "optimal":
        return _tile("gap", "0", "%", WORDS["gap_proved"], "pass")
    if bound is None or gap is None:
        return _tile("gap", "–", "", WORDS["gap_none"])
    # Both are rounded away from the claim: the gap up, the bound down.
    shown = math.floor(bound) if best.cost >= 1000 else math.floor(bound * 100) / 100
    return _tile(
        "gap", number(math.ceil(gap * 1e4) / 100, 2), "%", WORDS["gap_note"].format(bound=amount(shown))
    )


def _saving_tile(baseline: dict[str, Any], best: Sheet) -> dict[str, Any]:
    saving, cost = baseline["cost"] - best.cost, amount(baseline["cost"])
    share = f"{abs(saving) / baseline['cost']:.1%}" if baseline["cost"] > 0 else "–"
    note = WORDS["saving_note" if baseline["compliant"] else "saving_note_failing"].format(
        share=share, cost=cost
    )
    label = "saving" if saving >= 0 else "dearer"
    return _tile(label, amount(abs(saving)), best.study.currency, note, "pass" if saving > 0 else "")


def _tiles(result: dict[str, Any], best: Sheet) -> list[dict[str, Any]]:
    units, types = sum(line["count"] for line in best.bill), len(best.bill)
    made_of = WORDS["cost_note" if types > 1 else "cost_note_one"].format(units=units, types=types)
    delta, given = number(best.results.of("delta_r_m")[0], 3), best.study.isolation.clearance_m
    room = WORDS["clearance_open" if given is None else "clearance_given"].format(
        delta=delta, given=number(given or 0, 3)
    )
    if best.study.route == "prescriptive":
        room = WORDS["clearance_prescribed"]
    if result.get("baseline"):
        third = _saving_tile(result["baseline"], best)
    else:
        case = max(best.cases, key=lambda own: own["delta_r_m"])
        note = WORDS["movement_note"].format(limit=number(case["delta_max_m"], 3))
        third = _tile("movement", delta, "m", note, "fail" if case["delta_r_m"] > case["delta_max_m"] else "")
    return [
        _tile("cost", amount(best.cost), best.study.currency, made_of),
        _gap_tile(result, best),
        third,
        _tile("clearance_needed_m", clearance_text(best), "m", room),
    ]


def _reason(name: str, sheet: Sheet | None) -> dict[str, Any]:
    if sheet is None or name not in sheet.rows:
        return {"name": name, "text": ""}
    worst = sheet.rows[name].worst
    return {
        "name": name,
        "utilisation": worst.utilisation if math.isfinite(worst.utilisation) else None,
        "text": utilisation_text(worst.utilisation, worst.passed),
        "tone": "plain" if worst.passed else "fail",
    }


def _reasons(contents: Contents) -> dict[str, Any]:
    result, sheet = contents.run.result, contents.first
    rows = sheet.rows if sheet else {}
    tightest = sorted((n for n in rows if not rows[n].waived), key=lambda n: -rows[n].worst.utilisation)
    tightest = [name for name in tightest if name in with_margin(contents.run.study)]
    if not contents.best:
        names = result.get("blocking") or (sheet.failing if sheet else [])
        note = joined(filter(None, (conflict(result), WORDS["blocking_note"])), " ", "") if sheet else None
        return {"title": WORDS["blocking"], "rows": [_reason(name, sheet) for name in names], "note": note}
    binding = [_reason(name, sheet) for name in result.get("binding") or ()]
    others = [_reason(name, sheet) for name in tightest if name not in (result.get("binding") or ())]
    if not binding:
        return {"title": WORDS["tightest"], "rows": others[:MAX_REASONS], "note": None}
    slack = [row | {"tone": "slack"} for row in others[: max(0, MAX_REASONS - len(binding))]]
    return {"title": WORDS["binding"], "rows": binding + slack, "note": WORDS["slack"] if slack else None}


def _waived(study: Study, sheet: Sheet | None) -> list[Text]:
    labels = []
    for criterion in criteria_of(study):
        # The law itself does not ask for that one.
        if criterion.name in study.waive and criterion.name != "area_per_bearing":
            worst = sheet.rows[criterion.name].worst if sheet else None
            fails = worst and not worst.passed
            value = utilisation_text(worst.utilisation, False) if worst else ""
            labels.append(
                WORDS["waived_fails"].format(name=criterion.label, value=value) if fails else criterion.label
            )
    names = joined(labels)
    return [WORDS["waived"].format(names=names)] if labels else []


def _reservations(sheet: Sheet) -> list[Text]:
    """A verdict may have a proviso, such as the clearance that this layout needs."""
    return [text for text in (sheet.verdict, *sheet.warnings) if text != WORDS["compliant"]]


def _warnings(contents: Contents) -> list[Text]:
    """With two layouts on the screen, each warning says whose it is."""
    cheapest = _reservations(contents.best) if contents.best else []
    if not contents.recommended:
        return cheapest
    recommended = _reservations(check_layout(contents.run.study, contents.layouts[contents.recommended]))
    return [
        *(text if text in recommended else WORDS["of_cheapest"].format(text=text) for text in cheapest),
        *(WORDS["of_recommended"].format(text=text) for text in recommended if text not in cheapest),
    ]


def _notices(contents: Contents) -> dict[str, Any]:
    study, result, sheet, best = contents.run.study, contents.run.result, contents.first, contents.best
    folder = contents.run.folder
    grave = [*corrected(folder, study), *advice.waiver_notices(study)]
    texts = withdrawn_notices(folder, study)
    texts += [*advice.study_notices(study), *_waived(study, sheet), *_warnings(contents)]
    if not best and "area_per_bearing" in (result.get("blocking") or ()) and study.route == "calculation":
        texts.append(advice.AREA_WAIVER)
    texts += [*cautions(folder, study), *solver_notices(result.get("solver"))]
    # What only the run knew comes in English alone.
    known = {text.en for text in (*texts, *(sheet.warnings if sheet else ()))}
    stored = [*(result.get("notices") or ()), *(result.get("warnings") or ())]
    texts += [Text(text, text) for text in stored if text not in known]
    in_verdict = best.provisos if best else []
    found = folded([text for text in dict.fromkeys(texts) if text not in in_verdict])
    toned = [{"text": text, "tone": "fail" if text in grave else "warning"} for text in found["notices"]]
    lawful = [{"text": AREA_NOT_REQUIRED, "tone": "plain"}] if "area_per_bearing" in study.waive else []
    return found | {"notices": toned + lawful}


def answer(contents: Contents) -> dict[str, Any]:
    run, best = contents.run, contents.best
    result = run.result
    if run.withdrawn:
        title, basis = "title_withdrawn", WORDS["withdrawn_passes" if best else "withdrawn_fails"]
    elif result.get("layout") and not best:
        title, basis = "title_stale", WORDS["stale"]
    elif result["status"] == "none_found" and is_running(result):
        title, basis = "title_none_yet", bound_sentence(result)
    elif run.kind == "sweep":
        title, basis = (
            f"title_{result['status']}",
            WORDS["sweep_basis"].format(count=f"{result['layouts_evaluated']:,}"),
        )
    else:
        title, basis = f"title_{result['status']}", bound_sentence(result)
    remedies = [
        {
            "text": Text(remedy["text"], remedy["text_ja"]),
            "cost": WORDS["remedy_cost"].format(cost=money(remedy["cost"], run.study.currency)),
        }
        for remedy in result.get("remedies") or ()
    ]
    summary = summary_sections(run.result) if run.kind == "run" else []
    told = {own.key: [block for block in own.blocks if isinstance(block, Paragraph)] for own in summary}
    return {
        "compliant": best is not None,
        "title": WORDS[title],
        "basis": basis,
        "unfinished": unfinished_text(result),
        "running": is_running(result),
        **_notices(contents),
        "tiles": _tiles(result, best) if best else [],
        "reasons": _reasons(contents),
        "remedies": remedies,
        "remedy_notes": [block.text for block in told.get("remedies", ())],
        "recommended": contents.recommended,
        "wishes": [{"text": own.text, "tone": own.tone} for own in told.get("wishes", ()) if best],
    }
