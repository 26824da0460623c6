"""Sections of `explorer.document` as data for the page's script, and a page of nothing else."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from dashboards.page.shell import render
from explorer.checking.advice import study_notices
from explorer.document import Block, Chart, Paragraph, Section, Table, shown, unit_text
from explorer.runs.folder import write_file
from explorer.strict_json import plain
from explorer.study.model import Study
from explorer.text import Text, Weight, weight_of


def table_data(table: Table) -> dict[str, Any]:
    """Numbers are formatted here, so that the page shows the digits that the terminal does."""
    columns = [
        {"label": column.label, "unit": column.unit and unit_text(column.unit), "numeric": numeric}
        for column, numeric in zip(table.columns, table.numeric, strict=True)
    ]
    rows = [
        [
            cell if isinstance(cell, Text) else shown(cell, column)
            for cell, column in zip(row, table.columns, strict=True)
        ]
        for row in table.rows
    ]
    return {"type": "table", "title": table.title, "columns": columns, "rows": rows, "tones": [*table.tones]}


def _figure_data(figure: Any) -> dict[str, Any]:
    data = figure if isinstance(figure, dict) else figure.to_dict()
    # The page holds the theme once.
    layout = {key: value for key, value in data.get("layout", {}).items() if key != "template"}
    return plain({"data": data["data"], "layout": layout})


def block_data(block: Block) -> dict[str, Any]:
    if isinstance(block, Paragraph):
        return {"type": "paragraph", "text": block.text, "tone": block.tone}
    if isinstance(block, Chart):
        figures = [_figure_data(block.figure(language)) for language in Text._fields]
        heading = {"key": block.key, "title": block.title, "caption": block.caption}
        return {"type": "chart", **heading, "figure": figures}
    return table_data(block)


def sections_data(sections: Iterable[Section]) -> list[dict[str, Any]]:
    return [
        {"key": section.key, "title": section.title, "blocks": [block_data(b) for b in section.blocks]}
        for section in sections
    ]


def folded(notices: Sequence[Text]) -> dict[str, Any]:
    """The notices that stand in view, and those on reading files, which open on a click."""
    asides = [text for text in notices if weight_of(text) == Weight.FILE]
    summary = Text("Notes on reading the files: {}", "ファイルの読み込みに関する注記 {} 件").format(
        len(asides)
    )
    return {
        "notices": [text for text in notices if text not in asides],
        "file_notes": {"summary": summary, "texts": asides},
    }


def write_sections_page(
    path: str | os.PathLike[str],
    study: Study,
    title: Text,
    sections: Iterable[Section],
    notices: Iterable[Text] = (),
) -> Path:
    """An offline page in both languages. The study's notices stand at its top."""
    return write_named_page(path, study.name, title, sections, [*notices, *study_notices(study)])


def write_named_page(
    path: str | os.PathLike[str], name: str, title: Text, sections: Iterable[Section], notices: list[Text]
) -> Path:
    data = {"study": name, "heading": title, **folded(notices), "sections": sections_data(sections)}
    full_title = Text(*(f"{name} · {own}" for own in title))
    write_file(Path(path), render("sections.html", full_title, data, ["sections_page"]))
    return Path(path)
