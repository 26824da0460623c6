"""A layout under every motion, and how near it comes to each limit that a found layout must keep."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from explorer.checking.layout import Sheet
from explorer.dynamics.cases import Case
from explorer.dynamics.comparison import Entry, layout_entry
from explorer.dynamics.exceedance import Peak, exceeded, peaks_by_limit
from explorer.dynamics.plots import layout_plots
from explorer.dynamics.recorder import History
from explorer.study.model import Study

# The limits to keep: those that less movement of the layer helps, and those that less force does.
OF_MOVEMENT = ("delta_max", "clearance", "limit_velocity")
OF_FORCE = ("drift", "storey_strength", "acceleration")


def worst_peaks(study: Study, entry: Entry) -> dict[str, Peak]:
    """For each limit to keep, the case that comes nearest to it or goes furthest past it."""
    peaks = peaks_by_limit(study, entry)
    if not entry["clearance_m"]:
        # What stands for it is δr plus a gap, so keeping it would reward a larger δr.
        del peaks["clearance"]
    names = (name for name in (*OF_MOVEMENT, *OF_FORCE) if name in peaks)
    return {name: max(peaks[name], key=lambda peak: peak.ratio) for name in names}


@dataclass(frozen=True, eq=False)
class Candidate:
    """`entry` and `plots` are what a verification stores of a layout."""

    sheet: Sheet
    entry: Entry
    plots: Entry
    peaks: dict[str, Peak]

    @property
    def ratio(self) -> float:
        return max(peak.ratio for peak in self.peaks.values())

    @property
    def exceeds(self) -> list[str]:
        return [name for name, peak in self.peaks.items() if peak.over]


# Analyses these layouts under one suite of motions.
Analyse: TypeAlias = Callable[[Sequence[Sheet]], list[Candidate]]


def candidates_of(
    sheets: Sequence[Sheet], histories: Mapping[Case, History], max_acceleration: float | None
) -> list[Candidate]:
    candidates = []
    for sheet in sheets:
        cases = {case: history for case, history in histories.items() if case.sheet is sheet}
        entry = layout_entry(sheet, (), cases) | {"max_acceleration_m_s2": max_acceleration}
        entry["exceeds"] = list(exceeded(peaks_by_limit(sheet.study, entry)))
        candidates.append(Candidate(sheet, entry, layout_plots(cases), worst_peaks(sheet.study, entry)))
    return candidates
