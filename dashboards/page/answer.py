"""The page's first screen: the layout to take, the systems beside it, and the cheapest with its bound."""

import math
from typing import Any

from dashboards.page.contents import Contents
from dashboards.words import WORDS
from explorer.checking import advice
from explorer.checking.layout import COMPLIANT, Sheet
from explorer.document import Paragraph, amount, money, number, unit_text, utilisation_text
from explorer.runs.standing import corrected, folder_notices, solver_notices, without_layout
from explorer.study.criteria import criteria_of, with_margin
from explorer.study.model import Study
from explorer.text import Text, joined
from explorer.wording.check import main_figures
from explorer.wording.recommendation import with_losses
from explorer.wording.run import bound_sentence, conflict, summary_sections
from explorer.wording.systems import GROUPS, SCOPE, bound_text, compared_label
from explorer.wording.unfinished import is_running, unfinished_text
from explorer.wording.warnings import in_view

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


def _saving_tile(baseline: dict[str, Any], sheet: Sheet) -> dict[str, Any]:
    saving, cost = baseline["cost"] - sheet.cost, amount(baseline["cost"])
    share = f"{abs(saving) / baseline['cost']:.1%}" if baseline["cost"] > 0 else "–"
    note = WORDS["saving_note" if baseline["compliant"] else "saving_note_failing"].format(
        share=share, cost=cost
    )
    label = "saving" if saving >= 0 else "dearer"
    return _tile(label, amount(abs(saving)), sheet.study.currency, note, "pass" if saving > 0 else "")


def _tiles(result: dict[str, Any], sheet: Sheet) -> list[dict[str, Any]]:
    units, types, figures = sum(line["count"] for line in sheet.bill), len(sheet.bill), main_figures(sheet)
    made_of = WORDS["cost_note" if types > 1 else "cost_note_one"].format(units=units, types=types)
    given = sheet.study.isolation.clearance_m
    room = WORDS["clearance_open" if given is None else "clearance_given"].format(given=number(given or 0, 3))
    if sheet.study.route == "prescriptive":
        room = WORDS["clearance_prescribed"]
    case = max(sheet.cases, key=lambda own: own["delta_r_m"])
    allowed = WORDS["movement_note"].format(limit=number(case["delta_max_m"], 3))
    beyond = "fail" if case["delta_r_m"] > case["delta_max_m"] else ""
    return [
        _tile("cost", amount(sheet.cost), sheet.study.currency, made_of),
        _tile("clearance_needed_m", figures["clearance_needed_m"], "m", room),
        _tile("delta_r_m", figures["delta_r_m"], "m", allowed, beyond),
        _tile("base_shear_coefficient", figures["base_shear_coefficient"], "", WORDS["shear_note"]),
        _tile("ts_s", figures["ts_s"], "s", WORDS["period_note"].format(**figures)),
        *([_saving_tile(result["baseline"], sheet)] if (result.get("baseline") or {}).get("cost") else []),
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


def _notices(contents: Contents) -> dict[str, Any]:
    """What the verdict rests on always shows. Then come the few gravest warnings of the layout shown."""
    run, study, lead = contents.run, contents.run.study, contents.lead
    grave = [*corrected(run.folder, study), *advice.waiver_notices(study)]
    standing = [lead.verdict] if lead and lead.verdict is not COMPLIANT else []
    standing += [*grave, *folder_notices(run.folder, study), *_waived(study, lead or contents.first)]
    standing += solver_notices(run.result.get("solver"))
    if lead:
        in_history = contents.histories.get(lead.layout, {}).get("warnings", [])
        shown, folded = in_view(lead, in_history)
        grave += in_history
    else:
        shown, folded = in_view(None, (own for own in without_layout(study, run.result) if own not in grave))
    toned = [(text, "fail" if text in grave else "warning") for text in dict.fromkeys([*standing, *shown])]
    toned += [(AREA_NOT_REQUIRED, "plain")] if "area_per_bearing" in study.waive else []
    return {"notices": [{"text": text, "tone": tone} for text, tone in toned], "folded": folded}


def _compared(contents: Contents, key: str) -> list[dict[str, Any]]:
    return [
        {
            "label": compared_label(own),
            "bound": bound_text(own),
            "layout": own["layout"] and contents.layouts.index(contents.run.layout(own)),
        }
        for own in contents.run.result[key]
    ]


def answer(contents: Contents) -> dict[str, Any]:
    run, best, lead = contents.run, contents.best, contents.lead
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
    if run.kind == "run":
        basis = joined([basis, *advice.bound_notices(run.study)], " ", "")
    summary = summary_sections(run.result) if run.kind == "run" else []
    told = {own.key: [block for block in own.blocks if isinstance(block, Paragraph)] for own in summary}
    recommends = contents.recommended is not None
    return {
        "compliant": bool(lead and lead.compliant),
        "title": with_losses(result, WORDS["recommended"]) if recommends else WORDS[title],
        "basis": basis,
        "unfinished": unfinished_text(result),
        "running": is_running(result),
        **_notices(contents),
        "tiles": _tiles(result, lead) if lead else [],
        "reasons": _reasons(contents),
        "remedies": remedies,
        "remedy_notes": [block.text for block in told.get("remedies", ())],
        "recommended": contents.recommended,
        "dropped": [own.text for own in told.get("wishes", ()) if own.tone == "warning"],
        "compared": [
            {"title": title, "scope": SCOPE, "cards": _compared(contents, key)}
            for key, title in GROUPS.items()
            if result.get(key)
        ],
    }
