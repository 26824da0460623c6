"""Verifying layouts into a folder: a run's `verify/`, or one of their own."""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from explorer import strict_json
from explorer.checking.advice import study_notices
from explorer.checking.layout import Sheet, check_layout
from explorer.dynamics import advice, plots
from explorer.dynamics.cases import BATCH_SIZE, Spread, plan_cases, work_cases
from explorer.dynamics.comparison import Entry, motion_entry
from explorer.dynamics.exceedance import peaks_by_limit
from explorer.dynamics.finding.candidates import Candidate, candidates_of
from explorer.dynamics.finding.finder import Finder
from explorer.dynamics.finding.report import FOUND, Finding
from explorer.dynamics.frame import frame_of
from explorer.dynamics.motions.column_records import columns_bytes
from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.motions.suite import Suite, motions_of
from explorer.dynamics.report import Shown, warnings_of
from explorer.evaluation.structure import DIRECTIONS
from explorer.layouts.files import layout_csv, layout_of
from explorer.runs.corrections import STAMP
from explorer.runs.entries import identity
from explorer.runs.finding import FILES, findings, search_from
from explorer.runs.folder import RESULT, damaged, write_file, write_json
from explorer.runs.job import Execution, Out, job_folder
from explorer.runs.standing import make_room
from explorer.runs.stored import StoredRun
from explorer.runs.writing import discard, remove
from explorer.study.archive import digest
from explorer.study.model import Layout, Study
from explorer.text import Text, joined
from explorer.version import FORMAT
from explorer.wording.run import SHORTLIST_LABELS, shortlist_labels
from explorer.workers.pool import InProcess

KIND = "verify"
SUBFOLDER = "verify"
PLOTS = "plots.json"
LAYOUT = Text("This layout", "この配置")

# Each layout's names on a run's shortlist, if it has any.
Named = Mapping[Layout, Sequence[str]]


@dataclass(frozen=True)
class Request(Execution):
    suite: Suite
    damping: float
    max_acceleration: float | None = None
    find: bool = False


def shortlist_of(run: StoredRun) -> Named:
    """A sweep has only its cheapest."""
    result = run.result
    try:
        entries = result.get("shortlist") or ([result | {"names": ["cheapest"]}] if result["layout"] else [])
        return {
            run.layout(entry): [name for name in SHORTLIST_LABELS if name in entry["names"]]
            for entry in entries
        }
    except (KeyError, TypeError):
        raise damaged(run.folder / RESULT) from None


def shown_layouts(study: Study, entries: Sequence[Entry]) -> list[Shown]:
    high_damping = {device.id for device in study.catalogue if device.kind == "high_damping"}
    return [
        Shown(
            entry,
            joined(shortlist_labels([n for n in entry["names"] if n not in FILES]) or [LAYOUT]),
            check_layout(study, layout_of(study, entry)).verdict,
            # Worked again, since a stored result may have been held against fewer limits.
            peaks_by_limit(study, entry),
            any(device in high_damping for _, device, _ in layout_of(study, entry).rows(study)),
        )
        for entry in entries
    ]


def _settings(layouts: Named, motions: Sequence[Motion], request: Request) -> dict[str, Any]:
    """Fitted motions count by their seed: their last digits may differ between machines."""
    identities = [
        (motion.name, motion.step_s, hashlib.sha256(motion.acceleration.tobytes()).hexdigest())
        if motion.source != "fitted"
        else (motion.name, request.suite.seed, request.suite.scale, request.suite.pgv_cm_s)
        for motion in motions
    ]
    placed = hashlib.sha256(json.dumps([(own.plan, own.options) for own in layouts]).encode()).hexdigest()
    # Left out unless given, so that an earlier release's folder is still this command's own.
    more = {key: value for key in ("max_acceleration", "find") if (value := getattr(request, key))}
    return {"damping": request.damping, "motions": identities, "layouts": placed, **more}


def analysed(
    request: Request, map_all: Spread, in_process: bool, motions: Sequence[Motion], sheets: Sequence[Sheet]
) -> list[Candidate]:
    histories = work_cases(plan_cases(sheets, motions, request.damping), map_all, request.watch, in_process)
    return candidates_of(sheets, histories, request.max_acceleration)


def _result(
    study: Study, entries: list[Entry], finding: Entry, motions: Sequence[Motion], request: Request
) -> Entry:
    periods = {way: frame_of(study, way, request.damping).fixed_period_s for way in DIRECTIONS}
    result = strict_json.plain(
        {
            **identity(KIND, study, request.suite.seed),
            **STAMP,
            "inputs_hash": digest(study),
            "compliant": all(entry["compliant"] for entry in entries),
            "damping": request.damping,
            "fixed_base_period_s": periods,
            "motions": [motion_entry(study, motion) for motion in motions],
            "layouts": entries,
            **finding,
        }
    )
    of_found = Finding(study, result).warnings if finding else []
    shown = shown_layouts(study, result["layouts"])
    warnings = [Text("{}: {}", "{}：{}").format(FOUND, own) for own in of_found]
    warnings += warnings_of(result, shown)
    notes = [advice.ADVICE, *advice.model_notes(result, any(own.high_damping for own in shown))]
    return result | strict_json.plain({"warnings": warnings, "notes": notes, "not_modelled": advice.LEFT_OUT})


def _store(folder: Path, study: Study, result: Entry, plotted: Entry, motions: Sequence[Motion]) -> None:
    """The result goes first and comes back last, so that it is never read with another's plots."""
    remove(folder / RESULT)
    for number, motion in enumerate(motions, 1):
        write_file(folder / f"motion-{number}.csv", columns_bytes(motion))
    number = len(motions)
    while (spare := folder / f"motion-{(number := number + 1)}.csv").exists():
        discard(spare)
    for name, file in FILES.items():
        if entry := result.get(name) or result.get("finding", {}).get(name):
            write_file(folder / file, layout_csv(study, layout_of(study, entry)))
        else:
            discard(folder / file)
    write_file(folder / PLOTS, json.dumps(strict_json.plain(plotted), separators=(",", ":")).encode())
    write_json(folder / RESULT, result)


def store_verification(
    folder: Path,
    request: Request,
    motions: Sequence[Motion],
    layouts: Named,
    candidates: Sequence[Candidate],
    shown: Candidate | None,
    finding: Entry,
) -> Entry:
    """Write the folder's `verify/`. `shown` is the layout that `finding` speaks of."""
    study = candidates[0].sheet.study
    entries = [candidate.entry | {"names": list(layouts[candidate.sheet.layout])} for candidate in candidates]
    read = [*(layout.notices for layout in layouts), *(motion.notices for motion in motions)]
    notices = [*study_notices(study), *(text for texts in read for text in texts)]
    result = _result(study, entries, finding, motions, request) | {"notices": notices}
    plotted = {
        "format": FORMAT,
        "spectra": plots.spectra(study, motions),
        "layouts": [candidate.plots for candidate in candidates],
        "finding": shown and shown.plots,
    }
    make_room(folder, study, KIND)
    _store(folder / SUBFOLDER, study, result, plotted, motions)
    return result


def verify_layouts(
    study: Study,
    layouts: Named,
    request: Request,
    draw: Callable[[Path], object],
    *,
    run: StoredRun | None = None,
    run_folder: Path | None = None,
    out: Out = None,
) -> tuple[Path, Entry]:
    """The folder whose `verify/` was written, and the result. `draw` writes that folder's page.

    `run` is the one whose shortlist the layouts are, and `run_folder` its folder if the result goes there.
    """
    motions = motions_of(study, request.suite)
    sheets = [check_layout(study, layout) for layout in layouts]
    small = not request.find and sum(len(sheet.cases) for sheet in sheets) * len(motions) <= BATCH_SIZE
    settings = _settings(layouts, motions, request)
    with request.pool(small) as pool, job_folder(KIND, study, settings, out, run_folder) as folder:
        in_process = isinstance(pool, InProcess)
        candidates = analysed(request, pool.map, in_process, motions, sheets)
        found: tuple[Candidate | None, Entry] = None, {}
        if run and request.find:
            now = {"stage": "finding", "round": 1, "analyses": 0, "share": 1.0}

            def tell(news: Entry) -> None:
                now.update(news)
                request.watch(dict(now))

            under = partial(analysed, replace(request, watch=tell), pool.map, in_process)
            finder = Finder(study, request.suite.seed, partial(under, motions), pool.map, tell)
            finder.add(candidates)
            search_from(run, finder)
            found = findings(finder, finder.best, finder.cheapest, request.suite, motions, under)
        result = store_verification(folder, request, motions, layouts, candidates, *found)
        draw(folder)
    return folder, result
