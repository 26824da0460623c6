"""The one way in for every table: file → cells → named columns → values → records."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from pathlib import PurePath
from typing import Any, Generic

from explorer.errors import CHECK_THE_FILE, Fault, Findings, InputError, Report
from explorer.sheets import asides, unit_rows
from explorer.sheets.columns import (
    UNIT_WORDS,
    Column,
    Columns,
    check_counts,
    columns_of,
    is_blank,
    with_skipped,
)
from explorer.sheets.formats.cells import read_cells
from explorer.sheets.formats.files import Source
from explorer.sheets.formats.grid import Grid, Line, Unusable, cell_name
from explorer.sheets.headers import column_labels, header_index, required_names
from explorer.sheets.notices import skipped_notices, unit_notices
from explorer.sheets.numerals import BadCell, Notation, notation_of, numeral
from explorer.sheets.reshaping import reshaped, reshaped_fit
from explorer.sheets.spelling import Names, word_key
from explorer.sheets.units import unit_name
from explorer.sheets.unread import Place, Unread, unread_cells, without_struck
from explorer.sheets.values import R, validate
from explorer.text import Notice, Text, Weight, listed, quoted

_IDLE = Text(
    "{} is skipped where the row has no use for it. Clear it, or check the row.",
    "{} は、この行では使用しないため読み飛ばしました。空欄にするか、行の内容を確認してください。",
)
UNUSABLE = Text("{} is not used. {}.", "{} は使用していません。{}。")
_TOLERANCE = re.compile(
    r"(?P<value>[^±(]*[^±( ]) ?(?P<open>\()?± ?[0-9.,]+ ?(?:(?P<share>%)|(?P<unit>[^()%]*))(?(open)\))"
)
_NO_TOLERANCE = Text(
    "The tolerance after ± is not used. A device's spread belongs in the variations table.",
    "± の後の許容差は使用していません。免震材料のばらつきは、ばらつきの表に記入してください。",
)
_TAKEN_FOR_NOTE = Text(
    "Skipped as a note, though it holds data. Remove its ※, or start the row with # and a space.",
    "データがありますが、注記として読み飛ばしました。※ を除くか、行の先頭に「# 」を付けてください。",
)


@dataclass
class Row(Generic[R]):
    """`cells` has what was filled in, `values` what is sound of that, and `record` the whole if all is."""

    findings: Findings
    file: str | None
    number: int
    cells: dict[str, str]
    values: dict[str, Any] = field(default_factory=dict)
    record: R | None = None
    # Those of its table.
    places: dict[str, int] = field(default_factory=dict)
    unread: list[Unread] = field(default_factory=list)
    # What a reader made no use of: the column, or None for the whole row, why, and how much it matters.
    left: list[tuple[str | None, Text, Weight]] = field(default_factory=list)
    # The columns under a loose header, whose cells are skipped where others would be refused.
    loose: frozenset[str] = frozenset()
    # Whether it is a column of its file.
    turned: bool = False

    def place(self, column: str | None) -> Place:
        index = self.places.get(column or "")
        if self.turned:
            return Place((self.places.get("id", 0) if index is None else index) + 1, self.number - 1)
        return Place(self.number, index)

    def leave(self, column: str | None, why: Text, weight: Weight) -> None:
        self.left.append((column, why, weight))

    def skip(self, column: str, cause: Text, weight: Weight = Weight.PROVISO) -> None:
        """Go on as if the cell were blank, and name it."""
        del self.cells[column]
        self.values.pop(column, None)
        self.leave(column, UNUSABLE.format(column, cause), weight)

    def report(self, column: str | None, cause: Text, remedy: Text) -> None:
        if column and column not in (*self.places, *self.cells):
            remedy = with_skipped(remedy, (cell.header for cell in self.unread))
        row, index = self.place(column)
        cell = cell_name(index or 0, row) if self.turned else None
        self.findings.add(Fault(cause, remedy, self.file, row, column, cell=cell))

    def respell(self, column: str, text: str) -> None:
        """Put another table's spelling of a name in place of this row's."""
        if column in self.values and self.values[column] != text:
            self.cells[column] = self.values[column] = text
            self.record = self.record and self.record.model_copy(update={column: text})


@dataclass
class Table(Generic[R]):
    """`records` is None unless every row could be read, so that sums are never taken over a part."""

    findings: Findings
    file: str | None = None
    rows: list[Row[R]] = field(default_factory=list)
    readable: bool = True
    # Whether its rows were named for their grid lines.
    by_lines: bool = False
    turned: bool = False
    # The place of each column from 0, by its name and by its header.
    places: dict[str, int] = field(default_factory=dict)
    # The rows below the header that were taken for notes.
    dropped: list[Row[R]] = field(default_factory=list)

    @property
    def records(self) -> tuple[R, ...] | None:
        records = tuple(row.record for row in self.rows if row.record is not None)
        return records if self.readable and len(records) == len(self.rows) else None

    def report(self, column: str | None, cause: Text, remedy: Text) -> None:
        self.findings.add(Fault(cause, remedy, self.file, None, column))

    def respell(self, column: str, known: Iterable[str]) -> None:
        """Spell each row's name in this column as another table does."""
        names = Names(known)
        for row in self.rows:
            row.respell(column, names.spelt(row.cells.get(column, "")))

    def notice(self, text: Text) -> None:
        # Without its folder, so that a copy of the study says the same.
        name = PurePath(self.file or "layout").name
        said = Text(f"{name}: {text.en}", f"{name}：{text.ja}")
        if isinstance(text, Notice):
            said = Notice.of(text.code, text.weight, said, text.devices, text.cells)
        self.findings.notice(said)

    def at(self, line: Line) -> Report:
        """Reports a fault in a row that gives no record, after which the table cannot be trusted."""

        def report(column: str | None, cause: Text, remedy: Text) -> None:
            self.readable = False
            self.findings.add(Fault(cause, remedy, self.file, None if self.turned else line.number, column))

        return report


def read_table(
    source: Source | None,
    model: type[R],
    findings: Findings,
    may_be_empty: bool = False,
    ids: Sequence[str] = (),
) -> Table[R]:
    """Read a file's rows as records. A source of None is a file whose absence was reported already."""
    if source is None:
        return Table(findings, readable=False)
    try:
        grid = without_struck(read_cells(source, partial(reshaped_fit, model)), findings)
    except InputError as error:
        for fault in error.faults:
            findings.add(fault)
        return Table(findings, source.name, readable=False)
    table = table_of(grid, model, findings, ids)
    if table.readable and not table.rows and not may_be_empty:
        cause = Text("The table has no rows", "表にデータの行がありません")
        remedy = Text("Add them below the column names.", "列名の下に行を追加してください。")
        table.report(None, cause, remedy)
        table.readable = False
    return table


def table_of(grid: Grid, model: type[R], findings: Findings, ids: Sequence[str] = ()) -> Table[R]:
    """Records from text cells, wherever those came from."""
    table: Table[R] = Table(findings, grid.file)
    try:
        shape = reshaped(model, grid, ids)
    except InputError as error:
        findings.add(error.faults[0])
        return Table(findings, grid.file, readable=False)
    grid, table.by_lines, table.turned = shape.grid, shape.by_lines, shape.turned
    start = header_index(model, grid.lines)
    if start is None:
        remedy = Text(
            f"Give a header row that has {listed(required_names(model))}, then the data.",
            f"{listed(required_names(model)).ja} を含む見出し行と、それに続くデータを記入してください。",
        )
        if grid.lines:
            first = quoted(next(cell for cell in grid.lines[0].cells if cell))
            cause = Text(
                f"No row has the column names: the first starts {first}",
                f"列名の行がありません。最初の行は {first} で始まっています",
            )
            table.at(grid.lines[0])(None, cause, remedy)
        else:
            table.report(None, Text("The file is empty", "ファイルが空です"), remedy)
        return Table(findings, grid.file, readable=False)

    header = grid.lines[start]
    columns = columns_of(model, header, table.at(header))
    if not shape.listed:
        table.places = {cell: index for index, cell in enumerate(header.cells)} | columns.places
    if findings.labels:
        labels = column_labels(model, {name: header.cell(at) for name, at in columns.places.items()})
        sheet = (grid.file or "").rpartition("#")[2]
        findings.labels |= labels | {f"{sheet}.{name}": label for name, label in labels.items()}
    numeric = [column for column in columns.read if column.numeric]
    cells = (line.cell(column.index) for line in grid.lines[start + 1 :] for column in numeric)
    notation = notation_of(cells, grid.separator)
    data, skipped = _sort_rows(table, grid, start, columns.read, notation)
    if len(data) > model.MAX_ROWS:
        cause = Text(
            f"The table has {len(data):,} rows, more than the limit of {model.MAX_ROWS:,}",
            f"表が {len(data):,} 行あり、上限の {model.MAX_ROWS:,} 行を超えています",
        )
        table.at(data[model.MAX_ROWS])(None, cause, CHECK_THE_FILE)
        return table
    for column in (column for column in numeric if column.name == "price" and not column.unit):
        # With no unit in the header, every price must have the first one's, or none may.
        prices = [numeral(cell) for line in data if not is_blank(cell := line.cell(column.index))]
        units = [found["unit"] for found in prices if found]
        column.unit = units[0] if units and all(units) else ""
    check_counts(model, header, columns, data, table.at(header))
    for index in (index for index, cell in enumerate(header.cells) if word_key(cell) in UNIT_WORDS):
        for unit, line in {line.cell(index): line for line in reversed(data)}.items():
            unit_rows.check_units_in_words(numeric, Line(line.number, [unit]), table.at(line))
            unit_rows.check_multipliers(numeric, Line(line.number, [*[""] * index, unit]), table.at(line))

    def row_of(line: Line) -> Row[R]:
        named = {column.name: line.cell(column.index) for column in asides.filled(line, columns.read)}
        unread = unread_cells(line, header, columns.read, model, notation)
        if shape.turned:
            unread = [
                own._replace(place=Place((own.place.index or 0) + 1, line.number - 1)) for own in unread
            ]
        return Row(
            findings, grid.file, line.number, named, places=table.places, unread=unread, turned=shape.turned
        )

    notes = set(skipped.get(asides.NOTE, ()))
    for line in (line for line in grid.lines if line.number in notes):
        # A row that starts with # is put aside on purpose. ※ may only point to a footnote.
        if not next(filter(None, line.cells), "").startswith("#"):
            table.dropped.append(row := row_of(line))
            if asides.looks_like_data(line, columns.read):
                row.leave(None, _TAKEN_FOR_NOTE, Weight.PROVISO)
    for line in data:
        table.rows.append(row := row_of(line))
        if stray := _stray_cell(line, header, columns.read, grid.separator):
            cause = Text(
                f"{quoted(stray)} is under no column name, or has slipped into the next",
                f"{quoted(stray)} は列名のない列にあるか、隣の列にずれています",
            )
            remedy = Text(
                "Name its column or remove it. Put a number or a name that holds a comma in quotes.",
                "列名を付けるか、値を削除してください。カンマを含む数値や名前は引用符で囲んでください。",
            )
            row.report(None, cause, remedy)
        else:
            _fill(row, line, model, columns, notation)
    skipped = {
        kind: own for kind, rows in skipped.items() if (own := [n for n in rows if n and n != shape.upper])
    }
    for text in (
        *shape.notices,
        *skipped_notices(grid, header, columns, data, skipped),
        *unit_notices(numeric, data),
    ):
        table.notice(Notice.of("file", Weight.FILE, text))
    return table


def _sort_rows(
    table: Table[Any], grid: Grid, start: int, columns: Sequence[Column], notation: Notation
) -> tuple[list[Line], dict[Text, list[int]]]:
    """The rows of data, and the numbers of the others by what they are."""
    header, body = grid.lines[start], grid.lines[start + 1 :]
    kinds: list[tuple[Line, Text]] = [(line, asides.TITLE) for line in grid.lines[:start]]
    last_full = max((line.number for line in body if len(asides.filled(line, columns)) > 1), default=0)
    heading: list[list[str]] = [header.cells]
    data: list[Line] = []
    below = False
    for above, line in pairwise([header, *body]):
        below = below or (0 < last_full < line.number and line.number > above.number + 1)
        if line.cells in heading or (
            not data and unit_rows.take_units(columns, grid.spread(line), table.at(line))
        ):
            kinds.append((line, asides.UNITS))
            heading += [line.cells] if len(heading) < 5 else []
        elif asides.total_label(line, columns):
            kinds.append((line, asides.TOTAL))
        elif asides.is_note(line, columns, below):
            kinds.append((line, asides.NOTE))
        else:
            data.append(line)

    _settle_units(table, grid, header, columns, kinds)
    skipped: dict[Text, list[int]] = {}
    totals = asides.Totals(data, columns, notation)
    for line, kind in kinds:
        skipped.setdefault(kind, []).append(line.number)
        if kind == asides.TITLE and asides.looks_like_data(line, columns):
            cause = Text(
                f"This row looks like data, but stands above the header in row {header.number}",
                f"この行はデータのようですが、{header.number} 行目の見出しより上にあります",
            )
            remedy = Text("Move it below the header, or remove it.", "見出しの下へ移すか、削除してください。")
            table.at(line)(None, cause, remedy)
        elif kind == asides.TOTAL and totals.may_be_data(line):
            label = quoted(asides.total_label(line, columns) or "")
            cause = Text(
                f"{label} marks a row of totals, but the row does not hold the sums of the others",
                f"{label} は合計行を表しますが、値が他の行の合計と一致しません",
            )
            remedy = Text(
                "Remove the row, or give it another name if it is data.",
                "この行を削除するか、データであれば別の名前にしてください。",
            )
            table.at(line)(None, cause, remedy)
    present = {line.number for line in grid.lines}
    if data and (gaps := [n for n in range(header.number + 1, data[-1].number) if n not in present]):
        skipped[asides.EMPTY] = gaps
    return data, skipped


def _settle_units(
    table: Table[Any], grid: Grid, header: Line, columns: Sequence[Column], kinds: Sequence[tuple[Line, Text]]
) -> None:
    """Take the units above the header, then refuse each unit or multiplier that has reached no column."""
    for line, kind in kinds:
        if kind == asides.TITLE:
            unit_rows.take_units_above(columns, grid.spread(line), table.at(line))
    read = {column.index for column in columns}
    # What stands over or under a skipped column's name is that column's own.
    skipped = {index for index, cell in enumerate(header.cells) if index and cell and index not in read}
    loose = [
        "" if index in read or not unit_rows.is_bare(cell) else cell
        for index, cell in enumerate(header.cells)
    ]
    for line, kind in (*kinds, (Line(header.number, loose), asides.NOTE)):
        if kind == asides.TOTAL or line.cells == header.cells:
            continue
        line, report = grid.spread(line), table.at(line)
        faults = len(table.findings.faults)
        if kind != asides.UNITS:
            unit_rows.check_units_in_words(columns, line, report)
        if len(table.findings.faults) == faults:
            stacked = line.number != header.number and (
                kind == asides.UNITS or abs(line.number - header.number) <= 2
            )
            own = skipped if stacked else ()
            cells = ["" if index in own else cell for index, cell in enumerate(line.cells)]
            unit_rows.check_multipliers(columns, Line(line.number, cells), report)
        if len(table.findings.faults) == faults and line.number != header.number:
            unit_rows.check_units_beside(columns, line, report)


def _stray_cell(line: Line, header: Line, columns: Sequence[Column], separator: str | None) -> str | None:
    """A cell that an unquoted separator, as in 2,296, has pushed out of its place."""
    if separator is None:
        return None
    if stray := next((cell for cell in line.cells[len(header.cells) :] if cell), None):
        return stray
    for column in columns if separator == "," else ():
        cell, following = line.cell(column.index), line.cell(column.index + 1)
        if not column.numeric or not re.fullmatch(r"[-▲△]?[0-9]+", cell):
            continue
        if header.cell(column.index + 1) == "" and numeral(following):
            return following
        # The row is too long though its last cell is empty, so a later column may have taken the piece.
        overlong = len(line.cells) > len(header.cells)
        if overlong and len(cell) < 5 and cell != "0" and re.fullmatch(r"[0-9]{3}(\.[0-9]*)?", following):
            last = next((other for other in columns if other.index == len(header.cells) - 1), None)
            if last is None or last.name not in required_names(last.model):
                return following
    return None


def _nominal(row: Row[R], column: Column, cell: str) -> str:
    """The cell without its tolerance, which is named."""
    if column.name not in column.model.TOLERANCED or isinstance(cell, Unusable):
        return cell
    found = _TOLERANCE.fullmatch(cell[:80])
    # In a friction of 0.5±0.1%, the per cent may be the value's too.
    if not found or (found["share"] and not found["open"] and not unit_name(column.name)):
        return cell
    row.leave(column.name, _NO_TOLERANCE, Weight.WARNING)
    return found["value"] + (found["unit"] if found["unit"] and found["value"][-1].isdigit() else "")


def _fill(row: Row[R], line: Line, model: type[R], columns: Columns, notation: Notation) -> None:
    values: dict[str, Any] = {}
    bad_cells = []
    for column in asides.filled(line, columns.read):
        try:
            value: Any = column.value(_nominal(row, column, line.cell(column.index)), notation)
        except BadCell as bad:
            bad_cells.append((column.name, bad.args))
            continue
        # Only a load case and its opposite share a name.
        values[column.name] = max(values[column.name], value, key=abs) if column.name in values else value
        row.cells[column.name] = value if isinstance(value, str) else row.cells[column.name]
    idle = [name for name in model.passed_over(values) if name in row.cells]
    for name in idle:
        del row.cells[name]
        row.leave(name, _IDLE.format(name), Weight.PROVISO if values.pop(name, None) else Weight.NOTE)
    row.loose = frozenset(column.name for column in columns.read if column.loose and column.name in row.cells)
    causes = {name: words[0] for name, words in bad_cells}
    if row.loose:
        validate(model, values, lambda name, cause, _: causes.update({name or "": cause}))
    for name in row.loose & causes.keys():
        values.pop(name, None)
        row.skip(name, causes[name])
    unread = {name for name, _ in bad_cells if name in row.cells}
    for name, words in bad_cells:
        if name in unread:
            row.report(name, *words)

    def report(name: str | None, cause: Text, remedy: Text) -> None:
        if name not in unread and name not in columns.missing:
            row.report(name, cause, remedy)

    record, row.values = validate(model, values, report)
    row.record = None if unread else record


def check_unique(rows: Iterable[Row[Any]], column: str, remedy: Text) -> None:
    """Report each row that repeats an earlier one's value in this column."""
    seen: dict[str, Row[Any]] = {}
    for row in rows:
        if column in row.cells and (first := seen.setdefault(row.cells[column], row)) is not row:
            where = Text(f"row {first.number}", f"{first.number} 行目")
            if first.file != row.file:
                where = Text(f"{where} of {first.file}", f"{first.file} の {where.ja}")
            cause = Text(
                f"{quoted(row.cells[column])} is repeated from {where}",
                f"{quoted(row.cells[column])} は {where.ja}と重複しています",
            )
            row.report(column, cause, remedy)
