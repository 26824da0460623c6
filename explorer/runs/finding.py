"""`verify --find` on a stored run: the keys that it adds to the verification's result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from explorer.checking.layout import Sheet
from explorer.dynamics.cases import Spread, Watch
from explorer.dynamics.comparison import Entry, motion_entry
from explorer.dynamics.exceedance import exceeded, peaks_by_limit
from explorer.dynamics.finding.candidates import Candidate
from explorer.dynamics.finding.finder import Finder
from explorer.dynamics.finding.report import by_motion
from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.motions.suite import Suite, motions_of
from explorer.errors import InputError
from explorer.rules.arrays import Array
from explorer.runs.entries import entry
from explorer.runs.folder import RESULT
from explorer.runs.standing import VERIFY
from explorer.runs.stored import StoredRun
from explorer.study.model import Layout
from explorer.text import Text

FRESH = 6
# Layouts respond alike if these are within about this share of each other's.
RESPONSES, ALIKE = ("delta_r_m", "ts_s", "tt_s", "mu", "base_shear_coefficient"), 0.01
# The layout found, or else the nearest.
FILES = {"found": "found.csv", "nearest": "nearest.csv"}


def _damaged(path: Path) -> InputError:
    cause = Text("This run's layouts are damaged", "この実行結果の配置データが破損しています")
    remedy = Text("Run the study into a new folder.", "新しいフォルダに出力して再実行してください。")
    return InputError.of(cause, remedy, path)


def _curves(run: StoredRun) -> list[list[tuple[float, Layout]]]:
    """A sweep, a quick run and an earlier release's have none."""
    try:
        curves = (run.result.get("price_curves") or {}).values()
        return [[(float(point["cost"]), run.layout(point)) for point in curve] for curve in curves]
    except (AttributeError, LookupError, TypeError, ValueError):
        raise _damaged(run.folder / RESULT) from None


def _unlike(run: StoredRun) -> tuple[Array, Callable[[int], Layout]]:
    """The compliant layouts that a run kept, by rising cost: of those that respond alike, the cheapest."""
    import pandas as pd

    from explorer.layouts.frames import row_layout, without_results

    try:
        table = pd.read_parquet(run.explored)
        table = table[table["compliant"]].sort_values("cost", kind="stable")
        bins = np.log(table[list(RESPONSES)].clip(lower=ALIKE)) // ALIKE
    except (OSError, LookupError, TypeError, ValueError):
        raise _damaged(run.explored) from None
    table = table[~bins.duplicated()]
    return table["cost"].to_numpy(), lambda row: row_layout(run.study, without_results(table.iloc[row]))


def fresh_suite(suite: Suite, motions: Sequence[Motion]) -> Suite:
    """The next seed's. They are scaled as the fitted motions were: a record's factor means nothing here."""
    fresh = Suite(fitted=FRESH, seed=suite.seed + 1)
    if any(motion.source == "fitted" for motion in motions):
        return replace(fresh, scale=suite.scale, pgv_cm_s=suite.pgv_cm_s)
    return fresh


def _exceeds(candidate: Candidate) -> list[str]:
    return list(exceeded(peaks_by_limit(candidate.sheet.study, candidate.entry)))


def _entry(candidate: Candidate, name: str) -> Entry:
    """As on a run's shortlist, with the keys of a verified layout too."""
    keys = {"names": [name], "file": f"{VERIFY}/{FILES[name]}", "exceeds": _exceeds(candidate)}
    return entry(candidate.sheet) | candidate.entry | keys


def _fresh(candidate: Candidate, suite: Suite, motions: Sequence[Motion]) -> Entry:
    study = candidate.sheet.study
    each = by_motion(study, candidate.entry).values()
    return {
        "seed": suite.seed,
        "motions": [motion_entry(study, motion) for motion in motions],
        "within": sum(not any(peak.over for peak in peaks.values()) for peaks in each),
        "ratios": {name: peak.ratio for name, peak in candidate.peaks.items()},
        "exceeds": _exceeds(candidate),
        "peaks": candidate.entry["peaks"],
        "cases": candidate.entry["cases"],
    }


def find(
    run: StoredRun,
    shortlist: Sequence[Candidate],
    suite: Suite,
    motions: Sequence[Motion],
    analyse: Callable[[Sequence[Sheet], Sequence[Motion], Watch], list[Candidate]],
    map_all: Spread,
    watch: Watch | None,
) -> tuple[Candidate, Entry]:
    """The layout found or else the nearest, and the keys `found` and `finding`."""
    now: dict[str, Any] = {"stage": "finding", "round": 1, "analyses": 0, "share": 1.0}

    def tell(**news: Any) -> None:
        now.update(news)
        if watch:
            watch(dict(now))

    def under(group: Sequence[Motion], sheets: Sequence[Sheet]) -> list[Candidate]:
        return analyse(sheets, group, lambda news: tell(**news))

    finder = Finder(run.study, suite.seed, lambda sheets: under(motions, sheets), map_all, tell)
    finder.add(shortlist)
    if not finder.candidates:
        raise _damaged(run.folder / RESULT)
    finder.scan_curves(_curves(run))
    finder.search(from_search=run.kind == "run" and bool(run.result.get("finished")))
    # A sweep's table may be of any size.
    if run.explored.is_file():
        finder.sample(*_unlike(run))

    candidates, best, fresh = finder.candidates.values(), finder.best, None
    if best:
        tell(stage="fresh")
        others = motions_of(run.study, other_suite := fresh_suite(suite, motions))
        fresh = _fresh(under(others, [best.sheet])[0], other_suite, others)
    shown, cheapest = best or finder.nearest, finder.cheapest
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
