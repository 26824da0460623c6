"""One layout's stored time histories, for the outputs that show that layout."""

from pathlib import Path

from explorer.document import Cell, Column, Table, Tone
from explorer.dynamics.advice import layout_warnings, where
from explorer.dynamics.comparison import QUANTITIES, worst_case
from explorer.dynamics.report import LIMITS, TITLE, Shown, nearest_peaks
from explorer.layouts.files import layout_of
from explorer.runs.folder import RESULT, damaged, read_json
from explorer.runs.stored import stands
from explorer.runs.verify import SUBFOLDER, shown_layouts
from explorer.study.model import Layout, Study
from explorer.text import Notice, Text, Weight

IN_HISTORY = "time_history"


def stored_history(folder: Path, study: Study, layout: Layout) -> Shown | None:
    """What `verify` left in this folder for this layout, or None. Its `exceeds` has the limits exceeded.

    A layout that `verify --find` found has its cases under the fresh motions too.
    """
    if not (path := folder / SUBFOLDER / RESULT).is_file() or not stands(folder, result := read_json(path)):
        return None
    try:
        finding, found = result.get("finding", {}), result.get("found")
        if found and finding["fresh"]:
            cases = found["cases"] + finding["fresh"]["cases"]
            peaks = {name: worst_case(cases, name)["peaks"][name] for name in QUANTITIES}
            found = found | {"cases": cases, "peaks": peaks}
        for entry in (found, *result["layouts"], finding.get("nearest")):
            if entry and layout_of(study, entry) == layout:
                return shown_layouts(study, [entry])[0]
    except (LookupError, TypeError, ValueError):
        raise damaged(path) from None
    return None


def history_warnings(history: Shown | None) -> list[Text]:
    """A sentence for each limit exceeded, with its peak, and for each doubt of the analysis."""
    said = layout_warnings(history.entry, history.exceeds) if history else []
    line = Text("Time history: {}", "時刻歴応答解析：{}")
    return [Notice.of(IN_HISTORY, Weight.GRAVE, line.format(text)) for text in said]


def limits_table(history: Shown) -> Table:
    """Each limit beside its nearest peak."""
    rows, tones = list[list[Cell]](), list[Tone]()
    for name, (what, value, limit, peak) in nearest_peaks(history).items():
        outcome = Text("Exceeds", "超過") if peak.over else Text("Within", "以内")
        rows.append([what, value, limit, LIMITS[name][0], outcome, where(peak.case)])
        tones.append("fail" if peak.over else "plain")
    columns = [
        Column(Text("Largest", "最大値")),
        Column(Text("Value", "応答値"), digits=0),
        Column(Text("Limit", "制限値"), digits=0),
        Column(Text("Set by", "制限の種類")),
        Column(Text("Result", "結果")),
        Column(Text("Where", "決定ケース")),
    ]
    return Table(TITLE, columns, rows, tones)
