"""`verify --find` on a stored run: the keys that it adds to the verification's result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.checking.layout import Sheet
from explorer.dynamics.comparison import Entry, motion_entry
from explorer.dynamics.exceedance import peaks_by_limit
from explorer.dynamics.finding.candidates import Candidate
from explorer.dynamics.finding.finder import Finder
from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.motions.suite import Suite, motions_of
from explorer.rules.arrays import Array
from explorer.runs.entries import entry
from explorer.runs.folder import RESULT, damaged
from explorer.runs.standing import VERIFY
from explorer.runs.stored import StoredRun
from explorer.study.model import Layout

FRESH = 6
# Layouts respond alike if these are within about this share of each other's.
RESPONSES, ALIKE = ("delta_r_m", "ts_s", "tt_s", "mu", "base_shear_coefficient"), 0.01
# The layout found, or else the nearest.
FILES = {"found": "found.csv", "nearest": "nearest.csv"}


def _stored(run: StoredRun, curves: Any) -> list[list[tuple[float, Layout]]]:
    """The costs and layouts of each list. A sweep, a quick run and an earlier release's have none."""
    try:
        return [[(float(p["cost"]), run.layout(p)) for p in own if p["layout"]] for own in curves.values()]
    except (AttributeError, LookupError, TypeError, ValueError):
        raise damaged(run.folder / RESULT) from None


def _unlike(run: StoredRun) -> tuple[Array, Callable[[int], Layout]]:
    """The compliant layouts that a run kept, by rising cost: of those that respond alike, the cheapest."""
    import pandas as pd

    from explorer.layouts.frames import row_layout, without_results

    try:
        table = pd.read_parquet(run.explored)
        table = table[table["compliant"]].sort_values("cost", kind="stable")
        bins = np.log(table[list(RESPONSES)].clip(lower=ALIKE)) // ALIKE
    except (OSError, LookupError, TypeError, ValueError):
        raise damaged(run.explored) from None
    table = table[~bins.duplicated()]
    return table["cost"].to_numpy(), lambda row: row_layout(run.study, without_results(table.iloc[row]))


def fresh_suite(suite: Suite, motions: Sequence[Motion]) -> Suite:
    """The next seed's. They are scaled as the fitted motions were: a record's factor means nothing here."""
    fresh = Suite(fitted=FRESH, seed=suite.seed + 1)
    if any(motion.source == "fitted" for motion in motions):
        return replace(fresh, scale=suite.scale, pgv_cm_s=suite.pgv_cm_s)
    return fresh


def _entry(candidate: Candidate, name: str) -> Entry:
    """As on a run's shortlist, with the keys of a verified layout too."""
    return entry(candidate.sheet) | candidate.entry | {"names": [name], "file": f"{VERIFY}/{FILES[name]}"}


def _fresh(candidate: Candidate, suite: Suite, motions: Sequence[Motion]) -> Entry:
    study = candidate.sheet.study
    peaks = peaks_by_limit(study, candidate.entry)
    failed = {peak.case["motion"] for name in candidate.peaks for peak in peaks[name] if peak.over}
    return {
        "seed": suite.seed,
        "motions": [motion_entry(study, motion) for motion in motions],
        "within": len(motions) - len(failed),
        "ratios": {name: peak.ratio for name, peak in candidate.peaks.items()},
        "exceeds": candidate.entry["exceeds"],
        "peaks": candidate.entry["peaks"],
        "cases": candidate.entry["cases"],
    }


def search_from(run: StoredRun, finder: Finder) -> None:
    """The systems come last, so that they can only add to what the rest finds."""
    if not finder.candidates:
        raise damaged(run.folder / RESULT)
    finder.scan_curves(_stored(run, run.result.get("price_curves") or {}))
    finder.search(from_search=run.kind == "run" and bool(run.result.get("finished")))
    # A sweep's table may be of any size.
    if run.explored.is_file():
        finder.sample(*_unlike(run))
    finder.scan_curves(_stored(run, {"schemes": run.result.get("schemes") or ()}))
    finder.search_systems()


def findings(
    finder: Finder,
    best: Candidate | None,
    cheapest: Candidate,
    suite: Suite,
    motions: Sequence[Motion],
    under: Callable[[Sequence[Motion], Sequence[Sheet]], list[Candidate]],
) -> tuple[Candidate, Entry]:
    """The layout found or else the nearest, and the keys `found` and `finding`."""
    candidates, shown, fresh = finder.candidates.values(), best or finder.nearest, None
    if best:
        finder.tell({"stage": "fresh"})
        others = motions_of(finder.study, other_suite := fresh_suite(suite, motions))
        fresh = _fresh(under(others, [best.sheet])[0], other_suite, others)
    return shown, {
        "found": best and _entry(best, "found"),
        "finding": {
            "layouts_tried": len(candidates),
            "searches": len(finder.searched),
            "cheapest_cost": cheapest.sheet.cost,
            "cheapest_exceeds": cheapest.exceeds,
            "ratios": {name: peak.ratio for name, peak in shown.peaks.items()},
            # A layout with no oil damper cannot exceed a limit velocity.
            "least_ratios": {
                name: min(c.peaks[name].ratio if name in c.peaks else 0.0 for c in candidates)
                for name in shown.peaks
            },
            "blocking": shown.exceeds,
            "nearest": None if best else _entry(shown, "nearest"),
            "fresh": fresh,
        },
    }
