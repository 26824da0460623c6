"""Everything that the page shows of one layout, worked and worded here so that its script only draws."""

import math
from collections.abc import Container, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from dashboards.figures.curves import curves_of, rounded, stiffness_centres, with_gaps
from dashboards.page.batch_checks import ByItem, batch_response, batch_sheets
from dashboards.page.sections import table_data
from explorer.checking.layout import Sheet
from explorer.document import amount, number, utilisation_text
from explorer.evaluation.evaluator import RESPONSES
from explorer.evaluation.response import Response
from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT
from explorer.study.criteria import OF_SUPPORTS, criteria_of
from explorer.study.model import Layout, Study
from explorer.wording.check import bill_table, criteria_table, main_figures, response_table, weight_range_text
from explorer.wording.warnings import sifted

BATCH_POSITIONS = 20_000


class Record(NamedTuple):
    """The charts of all layouts need only `summary`. The rest is read when a layout is shown."""

    summary: dict[str, Any]
    detail: dict[str, Any]
    supports: dict[str, Any]


def value_columns(study: Study) -> list[str]:
    """What a summary's `values` are, named as `evaluate` names them, and then the margin that is shown."""
    names = (criterion.name for criterion in criteria_of(study))
    return ["cost", "utilisation", *RESPONSES, *names, "loading"]


def _tightest(sheet: Sheet) -> tuple[str | None, float]:
    """The criterion behind the margin, and its utilisation. A layout that fails shows what fails most."""
    results = sheet.results
    if not sheet.compliant:
        return sheet.governing, sheet.utilisation
    names = [name for name in results.names if name in results.with_margin]
    return max(names, key=lambda name: results.of(name)[0], default=None), float(results.loading[0])


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _summary(sheet: Sheet, cheapest: float | None, named: bool) -> dict[str, Any]:
    responses = dict(zip(RESPONSES, sheet.results.responses[:, 0].tolist(), strict=True))
    cost, utilisation = sheet.cost, sheet.utilisation
    tightest, loading = _tightest(sheet)
    facts = main_figures(sheet) | {
        "cost": amount(cost),
        "extra": f"{(cost - cheapest) / cheapest:+.1%}" if cheapest and 0 < cheapest != cost else "",
        "loading": utilisation_text(loading, sheet.compliant),
        "torsion_ratio": number(sheet.torsion_ratio, 2),
    }
    if named:
        facts["weight_range"] = weight_range_text(sheet)
    # A utilisation that fails must never be rounded down to 1.
    ratios = np.array([utilisation, *sheet.results.utilisations[:, 0], loading])
    worst, *each = rounded(np.where(ratios > PASS_LIMIT, np.maximum(ratios, 1.00001), ratios), 5)
    return {
        "plan": [plan.name for plan in sheet.study.plans].index(sheet.layout.plan),
        "compliant": sheet.compliant,
        "provisos": len(sheet.provisos),
        "governing": sheet.governing,
        "tightest": tightest,
        "values": [round(cost, 6), worst, *(_finite(round(value, 5)) for value in responses.values()), *each],
        "facts": facts,
    }


def _detail(sheet: Sheet, brief: bool) -> dict[str, Any]:
    return {
        "verdict": sheet.verdict,
        "warnings": None if brief else sifted(sheet)[0],
        "usage": {name: _finite(round(row.worst.utilisation, 2)) for name, row in sheet.rows.items()},
        "checks": table_data(criteria_table(sheet)),
        "response": table_data(response_table(sheet)),
        "bill": table_data(bill_table(sheet)),
    }


def _whole(values: Array) -> list[Any]:
    """Whole numbers by layout, with None for what is not finite."""
    usable = np.abs(values) < 2**53
    whole = np.rint(np.where(usable, values, 0)).astype(np.int64)
    return with_gaps(whole.T, ~usable.T)


def _supports(response: Response, cases: dict[str, ByItem]) -> list[dict[str, Any]]:
    """By criterion of the supports: utilisations in thousandths, pressures in hundredths of a MPa."""
    found: list[dict[str, Any]] = [{} for _ in range(response.layer.size)]
    for criterion in criteria_of(response.study):
        own = cases[criterion.name]
        if criterion.name not in OF_SUPPORTS:
            continue
        usage = np.where(own.utilisation > PASS_LIMIT, np.maximum(own.utilisation, 1.001), own.utilisation)
        columns = {"usage": usage * 1000} | ({"pressure": own.value * 100} if criterion.unit == "MPa" else {})
        for key, values in columns.items():
            for layout, row in zip(found, _whole(values), strict=True):
                layout.setdefault(criterion.name, {})[key] = row
    return found


def _batch(
    study: Study,
    layouts: Sequence[Layout],
    cheapest: float | None,
    named: Container[Layout],
    brief: Container[Layout],
) -> Iterator[Record]:
    response = batch_response(study, layouts)
    sheets, cases = batch_sheets(response, layouts, brief)
    tables, entries = response.layer.tables, response.layer.entries
    drawn = {
        "devices": np.where(tables.placed, tables.device, -1)[entries].tolist(),
        "counts": tables.count[entries].tolist(),
        "centre_of_stiffness": stiffness_centres(response),
        "curves": curves_of(response),
    }
    for at, (sheet, supports) in enumerate(zip(sheets, _supports(response, cases), strict=True)):
        detail = _detail(sheet, sheet.layout in brief) | {key: values[at] for key, values in drawn.items()}
        yield Record(_summary(sheet, cheapest, sheet.layout in named), detail, supports)


def records(
    study: Study,
    layouts: Sequence[Layout],
    cheapest: float | None,
    named: Container[Layout] = (),
    brief: Container[Layout] = (),
) -> Iterator[Record]:
    """In the layouts' order, a batch at a time. Each cost is also given against `cheapest`.

    Only the `named` have their weight range, which takes as long as hundreds of checks.
    The `brief` have None for their warnings, which would double their time.
    """
    step = max(1, min(500, BATCH_POSITIONS // max(len(plan.positions) for plan in study.plans)))
    for start in range(0, len(layouts), step):
        part = layouts[start : start + step]
        by_plan = {}
        for plan in dict.fromkeys(layout.plan for layout in part):
            with np.errstate(all="ignore"):
                on_plan = [own for own in part if own.plan == plan]
                by_plan[plan] = iter(list(_batch(study, on_plan, cheapest, named, brief)))
        yield from (next(by_plan[layout.plan]) for layout in part)
