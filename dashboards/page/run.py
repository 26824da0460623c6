"""`dashboard.html`: a run or a sweep as one offline page."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from dashboards.figures.grid import grid_axes
from dashboards.figures.response import response_charts
from dashboards.page.answer import answer
from dashboards.page.contents import Contents, contents_of
from dashboards.page.packing import pack
from dashboards.page.price_curves import curves_data
from dashboards.page.records import value_columns
from dashboards.page.run_sections import run_sections
from dashboards.page.sections import sections_data
from dashboards.page.shell import render
from dashboards.words import WORDS
from explorer.checking.advice import waiver_notices
from explorer.document import unit_text
from explorer.evaluation.structure import Structure
from explorer.layouts.frames import position_column
from explorer.runs.folder import PAGE, RESULT, damaged, write_file
from explorer.runs.standing import before_drawing
from explorer.runs.stored import StoredRun, open_run
from explorer.sheets.formats.writing import guarded
from explorer.study.criteria import BY_NAME, ESTIMATED, criteria_of
from explorer.study.marks import marks_of
from explorer.study.model import Plan, Study
from explorer.text import Text
from explorer.wording.unfinished import is_running
from explorer.wording.warnings import MOST_SHOWN

MAX_BYTES = 12_000_000
SLACK_BYTES = 2_000
SCRIPTS = ("layouts", "plan", "answer", "trade_offs", "price_curves", "filters", "detail", "compare")


def _spacing(plan: Plan) -> float:
    """The usual distance between neighbours, which sets the size of the marks."""
    points = np.unique([(position.x_m, position.y_m) for position in plan.positions], axis=0)
    return float(np.median([np.partition(np.hypot(*(points - point).T), 1)[1] for point in points]))


def _plan_data(study: Study, plan: Plan) -> dict[str, Any]:
    positions = plan.positions
    return {
        "name": plan.name,
        "supports": len(plan.supports),
        "names": [position.name for position in positions],
        "x": [position.x_m for position in positions],
        "y": [position.y_m for position in positions],
        "axes": [getattr(position, "axis", None) for position in positions],
        "groups": [position.group for position in positions],
        "grid": grid_axes(plan),
        "spacing": _spacing(plan),
        "centre_of_mass": Structure(study, plan).centre_of_mass.tolist(),
        "csv": guarded(plan.name),
        "csv_names": [guarded(position.name) for position in positions],
        "csv_columns": [guarded(position_column(position.name)) for position in positions],
    }


def _study_data(study: Study) -> dict[str, Any]:
    # An edit can bring in a criterion that the study leaves out.
    criteria = BY_NAME | {criterion.name: criterion for criterion in criteria_of(study)}
    if any(any(plan.axial_estimated) for plan in study.plans):
        criteria["uplift"] = replace(criteria["uplift"], label=ESTIMATED.format(criteria["uplift"].label))
    marks = marks_of(study.catalogue)
    return {
        "study": study.name,
        "currency": unit_text(study.currency),
        "waivers": waiver_notices(study),
        "plans": [_plan_data(study, plan) for plan in study.plans],
        "devices": [
            {"id": device.id, "kind": device.kind, "label": device.traits.label, "csv": guarded(device.id)}
            for device in study.catalogue
        ],
        "marks": [
            {"symbol": marks[own.id].symbol, "colour": marks[own.id].colour} for own in study.catalogue
        ],
        "criteria": {
            name: {"label": own.label, "waived": name in study.waive} for name, own in criteria.items()
        },
        "columns": value_columns(study),
        "most_warnings": MOST_SHOWN,
    }


def _run_data(contents: Contents) -> dict[str, Any]:
    first = contents.first
    return {
        "lower_bound": contents.run.result.get("lower_bound"),
        "names": list(contents.names.values()),
        "picks": contents.picks,
        "response_charts": [response_charts(first.batch, language) for language in Text._fields]
        if first
        else None,
        "sections": sections_data(run_sections(contents)),
    }


def _layout_data(contents: Contents, room: int) -> dict[str, Any]:
    needed = len(contents.front | set(contents.names))
    packed = pack(contents, needed, room)
    total = max(contents.selection.total, len(contents.layouts))
    if is_running(contents.run.result):
        key = "showing_named"
    elif packed.count == total:
        key = "showing_all"
    elif packed.count < needed or contents.selection.thinned:
        key = "showing_part"
    else:
        key = "showing" if contents.front else "showing_misses"
    return {
        "packed": packed.parts,
        "with_supports": packed.with_supports,
        "showing": WORDS[key].format(count=f"{packed.count:,}", total=f"{total:,}"),
    }


def page_of(run: StoredRun, editing: dict[str, Any] | None = None) -> bytes:
    """With `editing`, the page that `menshin serve` shows."""
    try:
        contents = contents_of(run)
        opening = {"answer": answer(contents), **curves_data(contents)}
    except (KeyError, TypeError) as error:
        raise damaged(run.folder / RESULT) from error
    data = _study_data(run.study) | _run_data(contents) | opening | {"editing": editing}
    scripts = [*SCRIPTS, *(["editor"] if editing else []), "dashboard"]

    def html(more: dict[str, Any]) -> bytes:
        return render(
            "dashboard.html", f"{run.study.name} · Menshin Explorer", data | more, scripts, bool(editing)
        )

    return html(_layout_data(contents, MAX_BYTES - SLACK_BYTES - len(html({}))))


def write_page(folder: str | os.PathLike[str]) -> Path:
    run = open_run(folder)
    before_drawing(run.folder, run.study, run.folder / PAGE)
    write_file(run.folder / PAGE, page_of(run))
    return run.folder / PAGE
