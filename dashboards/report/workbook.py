"""The sections as an Excel workbook, a sheet for each. Numbers are stored unrounded."""

import re
from collections.abc import Iterator, Sequence

from dashboards.report.printing import TITLE, heading
from explorer.document import Cell, Paragraph, Section, Table
from explorer.sheets.formats.writing import workbook_bytes
from explorer.text import Text

MAX_SHEET_NAME = 31


def _value(cell: Cell, language: str) -> object:
    if isinstance(cell, Text):
        return cell.in_language(language)
    return float(cell) if isinstance(cell, float) else cell


def _rows(section: Section, language: str) -> Iterator[Sequence[object]]:
    yield [section.title.in_language(language)]
    for block in section.blocks:
        if isinstance(block, Paragraph):
            yield [block.text.in_language(language)]
        elif isinstance(block, Table):
            yield []
            if block.title:
                yield [block.title.in_language(language)]
            yield [heading(column, language) for column in block.columns]
            yield from ([_value(cell, language) for cell in row] for row in block.rows)
            yield []


def xlsx_bytes(name: str, sections: Sequence[Section], language: str) -> bytes:
    sheets = {}
    for number, section in enumerate(sections, 1):
        title = re.sub(r"[\[\]:*?/\\']", "", f"{number} {section.title.in_language(language)}")
        top: list[Sequence[object]] = [[name], [TITLE.in_language(language)], []] if number == 1 else []
        sheets[title[:MAX_SHEET_NAME].rstrip()] = [*top, *_rows(section, language)]
    return workbook_bytes(sheets)
