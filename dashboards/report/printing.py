"""The sections as one HTML file for A4. Only the charts need a script."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from dashboards.page.sections import sections_data
from dashboards.page.shell import filled
from dashboards.report.steps import STEP_COLUMNS, Figure
from explorer import theme
from explorer.checking.advice import DISCLAIMER
from explorer.document import Block, Cell, Chart, Column, Paragraph, Section, Table, shown, unit_text
from explorer.text import Text, printable
from explorer.version import EDITION, EDITION_JA, __version__

TITLE = Text("Calculation sheet of the isolation layer", "免震層の構造計算書")
CONTENTS = Text("Contents", "目次")
# A table no longer than this is kept on one page; a longer narrow one is set in two halves.
SHORT_ROWS = 16
NARROW_COLUMNS = 4
MAX_RUNNING_TITLE = 40


def printed(cell: Cell, column: Column, language: str) -> str:
    return cell.text if isinstance(cell, Figure) else printable(shown(cell, column, language))


def heading(column: Column, language: str) -> str:
    return printable(column.heading(language))


def _table(table: Table, language: str) -> dict[str, Any]:
    numeric = table.numeric
    rows = [
        (tone, [printed(cell, column, language) for cell, column in zip(row, table.columns, strict=True)])
        for tone, row in zip(table.tones or ["plain"] * len(table.rows), table.rows, strict=True)
    ]
    halved = len(rows) > SHORT_ROWS and any(numeric) and all(numeric[1:]) and len(numeric) <= NARROW_COLUMNS
    middle = -(-len(rows) // 2)
    return {
        "type": "table",
        "title": table.title and printable(table.title.in_language(language)),
        "steps": table.columns is STEP_COLUMNS,
        "short": len(rows) <= SHORT_ROWS,
        "narrow": len(numeric) <= NARROW_COLUMNS and any(numeric),
        "heads": [
            (printable(c.label.in_language(language)), printable(unit_text(c.unit).in_language(language)))
            for c in table.columns
        ],
        "numeric": numeric,
        "parts": [rows[:middle], rows[middle:]] if halved else [rows],
    }


def _chart(chart: Chart, language: str, figures: list[Any]) -> dict[str, Any]:
    (section,) = sections_data([Section("", chart.title, [chart])])
    figures.append(figure := section["blocks"][0]["figure"][Text._fields.index(language)])
    return {
        "number": len(figures) - 1,
        "title": chart.title.in_language(language),
        "caption": chart.caption and chart.caption.in_language(language),
        "wide": figure["layout"].get("meta", {}).get("wide", False),
        "height": figure["layout"].get("height", 260),
    }


def _blocks(blocks: Sequence[Block], language: str, figures: list[Any]) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = []
    for _, run in groupby(blocks, type):
        charts = []
        for block in run:
            if isinstance(block, Paragraph):
                text = printable(block.text.in_language(language))
                found.append({"type": "paragraph", "text": text, "tone": block.tone})
            elif isinstance(block, Table):
                found.append(_table(block, language))
            else:
                charts.append(_chart(block, language, figures))
        found += [{"type": "charts", "charts": charts}] if charts else []
    return found


def _css_string(text: str) -> str:
    """Every sign is escaped, so that none can end the string or the style element."""
    return '"' + "".join(f"\\{ord(sign):06x}" for sign in text) + '"'


def html_bytes(name: str, sections: Sequence[Section], language: str) -> bytes:
    figures: list[Any] = []
    content = [
        {"title": own.title.in_language(language), "blocks": _blocks(own.blocks, language, figures)}
        for own in sections
    ]
    name, title = printable(name), TITLE.in_language(language)
    running = name if len(name) <= MAX_RUNNING_TITLE else f"{name[:MAX_RUNNING_TITLE]}…"
    return filled(
        "sheet.html",
        {"figures": figures, "template": theme.TEMPLATE},
        ["sheet"],
        ["sheet"],
        language=language,
        name=name,
        title=title,
        edition=Text(EDITION, EDITION_JA).in_language(language),
        contents=CONTENTS.in_language(language),
        sections=content,
        top_left=_css_string(running),
        top_right=_css_string(title),
        bottom_left=_css_string(f"Menshin Explorer {__version__} · {DISCLAIMER.in_language(language)}"),
    )
