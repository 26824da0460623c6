"""The spring table and the reactions, as CSV files or workbooks."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from explorer.export import springs
from explorer.export.subject import Subject
from explorer.sheets.formats.writing import csv_bytes, workbook_bytes
from explorer.text import Text, joined
from explorer.wording import reactions

VERDICT, NOTE, NOTES = Text("verdict", "配置の判定"), Text("note", "備考"), Text("notes", "注記")
# Enough that a column's sum is the check's, and few enough to lose the noise of binary fractions.
FIGURES = 12


def _cell(value: Any, language: str) -> Any:
    if isinstance(value, float):
        return float(f"{value:.{FIGURES}g}") if math.isfinite(value) else None
    return value.in_language(language) if isinstance(value, Text) else value


def _file(sheets: Mapping[Text, Iterable[Iterable[Any]]], suffix: str, language: str) -> bytes:
    """A CSV file has the first sheet alone."""
    book = {
        name.in_language(language): [[_cell(value, language) for value in row] for row in rows]
        for name, rows in sheets.items()
    }
    header, *body = next(iter(book.values()))
    return csv_bytes(header, body) if suffix.lower() == ".csv" else workbook_bytes(book)


def _notes(subject: Subject, notes: Sequence[Text]) -> list[list[Any]]:
    said = (subject.verdict, *subject.statements, *subject.sheet.warnings, *notes)
    return [[subject.sheet.study.name], *([text] for text in said)]


def springs_file(subject: Subject, suffix: str, language: str) -> bytes:
    rows = [[row.get(column.en) for column in springs.COLUMNS] for row in springs.spring_rows(subject)]
    notes = _notes(subject, springs.NOTES)
    return _file({Text("springs", "ばね諸元"): [springs.COLUMNS, *rows], NOTES: notes}, suffix, language)


def reactions_file(subject: Subject, suffix: str, language: str) -> bytes:
    columns, cautions = reactions.PLACE | reactions.FORCES, reactions.reaction_cautions(subject.sheet)
    header = [*(Text(key, column.heading("ja")) for key, column in columns.items()), VERDICT, NOTE]
    ending = subject.verdict, joined(cautions, " ", "")
    rows = [[*(row[key] for key in columns), *ending] for row in reactions.reaction_rows(subject.sheet)]
    notes = _notes(subject, [reactions.METHOD, *cautions])
    return _file({Text("reactions", "支点反力"): [header, *rows], NOTES: notes}, suffix, language)
