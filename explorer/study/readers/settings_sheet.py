"""A workbook's settings sheet in place of `study.toml`. Each cell takes the type of its record's field."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from explorer.errors import Findings, InputError, suggestion
from explorer.sheets.columns import Column
from explorer.sheets.formats.cells import read_cells
from explorer.sheets.formats.files import ZIP, Source, read_source
from explorer.sheets.formats.grid import Grid, Line, Respelt, Unusable, cell_name
from explorer.sheets.numerals import BadCell, Notation
from explorer.sheets.schema import Record, field_type
from explorer.sheets.spelling import Names, word_key
from explorer.sheets.tables import Table, read_table
from explorer.sheets.toml_sections import Section, Sections
from explorer.sheets.units import scale_of
from explorer.sheets.unread import without_struck
from explorer.sheets.values import R, chosen
from explorer.study.model import LAYOUT_SHEET, SETTINGS_SHEET, STUDY_FILE
from explorer.study.readers.leftovers import beside_notices, sheet_notices
from explorer.study.readers.settings_rows import Entry, SettingsRows, column_places
from explorer.study.setting_words import CHOICES, COLUMNS, FIXED_UNITS, TRUTH, unit_shown
from explorer.text import Notice, Text, quoted

# In place of a value whose cell has been reported. No field takes it.
_UNREAD = object()


class _Part(Record):
    """What a part of a key may be: a margin or an end of a range, or whether a list has a member."""

    number: float
    member: bool


class _BadUnit(BadCell):
    pass


def sheets_of(source: Source) -> list[str]:
    """None for a file of another kind, which reading its cells then refuses."""
    from explorer.sheets.formats.workbook import sheet_names

    return sheet_names(source) if source.content.startswith(ZIP) else []


def _settings_grid(source: Source, names: list[str]) -> Grid:
    if names and Names(names).spelt(SETTINGS_SHEET) not in names:
        cause = Text(
            f"This is a table, not a study: the workbook has no sheet {SETTINGS_SHEET}",
            f"検討ブックではありません。シート「{SETTINGS_SHEET}」がありません",
        )
        remedy = Text(
            f"Give the study first: a {STUDY_FILE}, a workbook from init --excel, or its folder.",
            f"最初に検討（{STUDY_FILE}、init --excel で作成したブック、またはそのフォルダ）"
            "を指定してください。",
        )
        raise source.refusal(cause, remedy)
    return read_cells(replace(source, sheet=SETTINGS_SHEET), lambda lines: (0, 0))


def is_study_book(path: Path) -> bool:
    try:
        source = read_source(path)
        return column_places(_settings_grid(source, sheets_of(source))) is not None
    except InputError:
        return False


class SettingsSheet(Sections):
    def __init__(self, book: Source, findings: Findings) -> None:
        self._book, self._names, self._findings = book, sheets_of(book), findings
        grid = without_struck(_settings_grid(book, self._names), findings)
        self._named = {Names(self._names).spelt(SETTINGS_SHEET), LAYOUT_SHEET}
        sheet = replace(book, name=grid.file or book.name)
        if (header := column_places(grid)) is None:
            names = "、".join(headers[0] for headers in COLUMNS.values())
            cause = Text(f"No row has the headers {names}", f"見出し（{names}）の行がありません")
            remedy = Text(
                "Put each back once, as in a workbook from init --excel.",
                "init --excel で作成したブックと同じように、各見出しを 1 つずつ記入してください。",
            )
            raise sheet.refusal(cause, remedy)
        self._rows = SettingsRows(grid, *header, findings, self._names)
        for notice in beside_notices(grid, *header):
            findings.notice(notice)
        findings.cells[grid.file] = self._rows.cell_of
        super().__init__(sheet, findings)

    def table(self, section: Section[Any], key: str, model: type[R], optional: bool) -> Table[R]:
        """The sheet that a key names. No other file is read, so the workbook stands alone."""
        source, labels = None, self._findings.labels
        if written := section.values.get(key):
            if (name := Names(self._names).spelt(written)) in self._names:
                source = replace(self._book, sheet=name)
                self._named.add(name)
                # In this sheet's faults, a key is one of the section that names it.
                ours = [own for own in labels if own.startswith(f"{section.prefix}.")]
                labels |= {name + own.removeprefix(section.prefix): labels[own] for own in ours}
            else:
                cause = Text(
                    f"The workbook has no sheet {quoted(name)}", f"ブックにシート {quoted(name)} がありません"
                )
                copy = Text(
                    "Copy that table into a sheet of this workbook, and give the sheet's name.",
                    "その表をこのブックのシートにコピーし、シート名を記入してください。",
                )
                is_path = re.search(r"\.(csv|tsv|txt|xls[xm]?)(#|$)", name, re.IGNORECASE)
                section.report(key, cause, copy if is_path else suggestion(name, self._names))
        table = read_table(source, model, self._findings, may_be_empty=optional)
        # The user's name for a device or a place stays, though a key is spelt the same.
        labels |= {row.cells.get(own, ""): "" for row in table.rows for own in ("id", "name")}
        if places := table.places:
            self._findings.cells[table.file] = lambda fault: (
                cell_name(places[fault.column], fault.row) if fault.column in places else None
            )
        return table

    def unread_sheets(
        self, tables: Mapping[str, Table[Any]], models: Mapping[str, type[Record]]
    ) -> list[Notice]:
        """Of the sheets that no key names. `tables` were read, and `models` asked for, by key."""
        from explorer.sheets.formats.workbook import sheet_tops

        tops: dict[str, list[Line]] = {}
        if names := [name for name in self._names if name not in self._named]:
            # No sheet that is not read may keep a study from opening.
            with suppress(InputError):
                tops = sheet_tops(self._book, names)
        return list(sheet_notices(tops, tables, models))

    def _parsed(self, source: Source) -> tuple[dict[str, Any], dict[str, int]]:
        document = self._rows.document
        if isinstance(version := document.get("format"), Entry) and re.fullmatch("[0-9]{1,9}", version.value):
            document["format"] = int(version.value)
        return document, self._rows.lines

    def _section(self, prefix: str, model: type[R], given: object, whole: bool = True) -> Section[R]:
        if not isinstance(given, dict):
            return super()._section(prefix, model, given, whole)
        bad: dict[str, tuple[Entry, BadCell]] = {}
        typed = dict(given)
        for key, value in given.items():
            dotted = f"{prefix}.{key}".lstrip(".")
            if key in model.model_fields:
                typed[key] = _typed(model, key, value, dotted, bad)
            elif isinstance(value, Entry):
                self._rows.key_rows.add(value.row)
        faults, before = self._findings.faults, len(self._findings.faults)
        section = super()._section(prefix, model, typed, whole)
        # The cell's own fault says it better.
        faults[before:] = [fault for fault in faults[before:] if fault.column not in bad]
        for dotted, (entry, error) in bad.items():
            self._rows.report(
                entry.row, "unit" if isinstance(error, _BadUnit) else "value", dotted, *error.args
            )
        return section


def _typed(
    model: type[Record], key: str, given: Any, dotted: str, bad: dict[str, tuple[Entry, BadCell]]
) -> Any:
    """A key's value as TOML would give it. `bad` takes each cell that cannot be read."""
    if isinstance(given, Entry):
        try:
            return _value(model, key, given)
        except BadCell as error:
            bad[dotted] = given, error
            return _UNREAD
    kind = field_type(model, key)
    if not isinstance(given, dict) or get_origin(kind) not in (list, dict) or Any in get_args(kind):
        # Its parts are sections, which are typed when they are asked for.
        return given
    part = "member" if get_origin(kind) is list else "number"
    parts = {name: _typed(_Part, part, value, f"{dotted}.{name}", bad) for name, value in given.items()}
    if part == "number":
        return parts
    # A part with parts of its own stays, to be refused.
    return [
        name if value is True else value for name, value in parts.items() if value not in (False, _UNREAD)
    ]


def _value(model: type[Record], key: str, entry: Entry) -> object:
    kind, cell = field_type(model, key), entry.value
    if isinstance(cell, Unusable):
        raise BadCell(cell.cause, cell.remedy)
    scale = _scale(key, entry.unit, numeric=kind in (int, float))
    if kind is str:
        text = cell.written.strip() if isinstance(cell, Respelt) else cell
        return next((own for own, word in CHOICES.get(key, {}).items() if word == text), text)
    if get_origin(kind) is Literal:
        return _choice(model, key, cell)
    if get_origin(kind) in (list, tuple) or kind is Any:
        parts = [part for part in re.split(r"[\s,、~〜]+", cell.strip("[]")) if part]
        if get_args(kind) == (str,):
            return [part.strip("\"'") for part in parts]
        return [Column(_Part, "number", 0, "", "", None).value(part, Notation()) for part in parts]
    try:
        return Column(model, key, 0, entry.unit, entry.unit, scale).value(cell, Notation())
    except BadCell:
        if kind is bool:
            raise _no_choice(cell, list(TRUTH.values())) from None
        raise


def _scale(key: str, unit: str, numeric: bool) -> Fraction | None:
    """What takes a value in the row's unit to the key's own. None if the row has no unit."""
    own = unit_shown(key) if numeric else ""
    if not word_key(unit):
        return None
    if word_key(unit) == word_key(own) and key in FIXED_UNITS:
        return None
    if numeric and key not in FIXED_UNITS and (scale := scale_of(unit, key)):
        return scale
    cause = Text(
        f"{quoted(unit)} is not a unit of this key", f"{quoted(unit)} はこの項目の単位ではありません"
    )
    if own:
        raise _BadUnit(cause, Text(f"Give the value in {own}.", f"単位を {own} として記入してください。"))
    raise _BadUnit(cause, Text("Leave the unit blank.", "単位は空欄にしてください。"))


def _choice(model: type[Record], key: str, cell: str) -> object:
    words = {
        option: CHOICES.get(key, {}).get(option, str(option)) for option in get_args(field_type(model, key))
    }
    for option, word in words.items():
        # `word_key` drops signs, and "-1" or ".1" is not 1.
        if cell == str(option) or (word_key(cell) == word_key(word) and not word.isdigit()):
            return option
    if (option := chosen(model, key, cell)) in words:
        return option
    raise _no_choice(cell, list(words.values()))


def _no_choice(cell: str, words: list[str]) -> BadCell:
    names = ", ".join(words)
    return BadCell(
        Text(f"{quoted(cell)} is not one of the choices", f"{quoted(cell)} は選択肢にありません"),
        Text(f"Use one of: {names}.", f"次のいずれかを指定してください：{names}。"),
    )
