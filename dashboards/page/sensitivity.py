"""A sensitivity study on a page: its own, or that of the run whose folder holds it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from dashboards.figures import sensitivity as charts
from dashboards.page.sections import write_sections_page
from explorer.checking.advice import not_checked, study_notices
from explorer.document import Chart, Paragraph, Section
from explorer.runs.sensitivity_parts import KIND, read_parts, reading
from explorer.runs.standing import before_drawing
from explorer.sensitivities import report, words
from explorer.sensitivities.bench import Entry
from explorer.sensitivities.cost_sections import occupied
from explorer.study.model import Study
from explorer.text import Text, joined
from explorer.theme import themed

SURFACE_CAPTION = Text(
    "Each cell has its cost, and the change from the study as written. A cell with no layout names the worst "
    "criterion of its nearest miss.",
    "各ケースはコストと検討条件からの増減です。適合案のないケースには、最も近い案の決定要因を示します。",
)
MAP_CAPTION = Text(
    "Each cell has its worst utilisation and the criterion that governs.",
    "各ケースは最大検定比と決定要因です。",
)
TORNADO_CAPTION = Text(
    "One input at a time, from the study as written. The dashed line is the limit. Where a kind's two "
    "properties cross, the low end is soft and strong, and the high end stiff and weak.",
    "検討条件から入力を 1 つずつ動かした結果で、破線が許容値です。"
    "「逆方向」の下限側は剛性が小さく切片荷重が大きい場合、上限側はその逆です。",
)
SOBOL_CAPTION = Text(
    "Each input's share of the variance when all move independently and uniformly over their ranges, "
    "with 95 % intervals.",
    "すべての入力が範囲内で独立・一様に動くときの、各入力の分散への寄与と 95 % 信頼区間です。",
)
SCATTER_CAPTION = Text("The solid line is the value with no scatter.", "実線はばらつきのない場合の値です。")


def _charts(parts: Mapping[str, Entry]) -> dict[str, list[Chart]]:
    """By the key of their section."""
    found: dict[str, list[Chart]] = {}

    def add(section: str, key: str, title: Text, figure: Any, data: Any, caption: Text) -> None:
        chart = Chart(f"{KIND}-{key}", title, partial(figure, data), caption)
        found.setdefault(f"{KIND}-{section}", []).append(chart)

    if (part := parts.get("surface")) and part["cells"]:
        title = Text("The cheapest layout of each cell", "各ケースの最小コスト")
        add("surface", "surface", title, charts.surface_figure, part, SURFACE_CAPTION)
    if part := parts.get("layout"):
        title = Text("The layout in each cell", "各ケースでの判定")
        add("map", "map", title, charts.map_figure, part["map"], MAP_CAPTION)
        title = Text("Tornado", "トルネード図")
        add("influence", "tornado", title, charts.tornado_figure, part, TORNADO_CAPTION)
        if part["sobol"]:
            title = Text("Sobol indices", "Sobol 指標")
            add("influence", "sobol", title, charts.sobol_figure, part["sobol"], SOBOL_CAPTION)
        for row in part["scatter"]["quantities"]:
            name = row["quantity"]
            add("scatter", f"scatter-{name}", words.label(name), charts.scatter_figure, row, SCATTER_CAPTION)
    return found


def _sections(study: Study, parts: Mapping[str, Entry]) -> list[Section]:
    """Charts stand between a section's words and its tables. The page itself has the study's notices."""
    shown = dict(parts)
    if surface := parts.get("surface"):
        shown["surface"] = surface | {"cells": occupied(surface["cells"])}
    drawn, general, sections = _charts(shown), study_notices(study), []
    notes = [Paragraph(text, "warning") for text in words.notices(study) if text not in general]
    for section in report.sections(study, parts):
        said = [block for block in section.blocks if isinstance(block, Paragraph)]
        tables = [block for block in section.blocks if not isinstance(block, Paragraph)]
        sections.append(replace(section, blocks=[*notes, *said, *drawn.get(section.key, ()), *tables]))
        notes = []
    return sections


def stored_sections(study: Study, folder: Path) -> list[Section]:
    """For the page of the run in `folder`."""
    with reading(folder / KIND):
        return _sections(study, read_parts(study, folder / KIND))


def write_sensitivity_page(study: Study, folder: Path, page: Path) -> None:
    left_out = joined(not_checked(study), "; ")
    note = Paragraph(Text(f"Not checked: {left_out.en}.", f"未検討の項目：{left_out.ja}。"))
    with reading(folder):
        sections = [
            *_sections(study, read_parts(study, folder)),
            Section("notes", Text("Notes", "注記"), [note]),
        ]
        write_sections_page(
            page, study, Text("Sensitivity", "感度分析"), sections, before_drawing(folder, study, page)
        )


def result_figures(result: Entry, language: str) -> dict[str, Any]:
    import plotly.graph_objects as go

    return {
        chart.key.removeprefix(f"{KIND}-"): themed(go.Figure(chart.figure(language)))
        for own in _charts(report.parts_of(result)).values()
        for chart in own
    }
