"""The one way in for every table: file → cells → named columns → values → records."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any, Generic, get_origin

from explorer.errors import Fault, InputError
from explorer.study.cells import Line, read_cells
from explorer.study.files import Source
from explorer.study.findings import Findings, listed, nearest, printable, quoted, suggestion
from explorer.study.marks import field_type
from explorer.study.records import Record
from explorer.study.values import R, validate

# Narrower than float(), which also takes nan, inf and 1_000.
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)


@dataclass
class Row(Generic[R]):
    """`cells` has what was filled in, `values` what is sound of that, and `record` the whole if all is."""

    findings: Findings
    file: str | None
    number: int
    cells: dict[str, str]
    values: dict[str, Any] = field(default_factory=dict)
    record: R | None = None

    def report(self, column: str | None, cause: str, remedy: str) -> None:
        self.findings.add(Fault(cause, remedy, self.file, self.number, column))


@dataclass
class Table(Generic[R]):
    """`records` is None unless every row could be read, so that sums are never taken over a part."""

    findings: Findings
    file: str | None = None
    rows: list[Row[R]] = field(default_factory=list)
    readable: bool = True

    @property
    def records(self) -> tuple[R, ...] | None:
        records = tuple(row.record for row in self.rows if row.record is not None)
        return records if self.readable and len(records) == len(self.rows) else None

    def report(self, column: str | None, cause: str, remedy: str) -> None:
        self.findings.add(Fault(cause, remedy, self.file, None, column))

    def notice(self, en: str, ja: str) -> None:
        # Without its folder, so that a copy of the study says the same.
        name = PurePath(self.file or "layout").name
        self.findings.notice(f"{name}: {en}", f"{name}: {ja}")


def read_table(
    source: Source | None, model: type[R], findings: Findings, may_be_empty: bool = False
) -> Table[R]:
    """Read a file's rows as records. A source of None is a file whose absence was reported already."""
    if source is None:
        return Table(findings, readable=False)
    try:
        header, *lines = read_cells(source)
    except InputError as error:
        for fault in error.faults:
            findings.add(fault)
        return Table(findings, source.name, readable=False)
    table = table_of(header, lines, model, findings, source.name)
    if table.readable and not lines and not may_be_empty:
        table.report(None, "The table has no rows", "Add them below the column names.")
        table.readable = False
    return table


def table_of(
    header: Line, lines: Sequence[Line], model: type[R], findings: Findings, file: str | None = None
) -> Table[R]:
    """Records from text cells, wherever those came from."""
    known = [name for name in model.model_fields if get_origin(field_type(model, name)) is not tuple]
    required = [name for name in known if model.model_fields[name].is_required()]
    top: Row[R] = Row(findings, file, header.number, {})
    if not set(known) & {cell.lower() for cell in header.cells}:
        cause = f"The first row, which starts {quoted(header.cells[0])}, has none of the column names"
        top.report(None, cause, f"Start the file with a header row that has {listed(required)}.")
        return Table(findings, file, readable=False)

    table: Table[R] = Table(findings, file, readable=_check_header(header.cells, known, required, top))
    absent = set(required) - set(header.cells)
    for number, cells in lines:
        named = {
            name: cell for name, cell in zip(header.cells, cells, strict=False) if cell and name in known
        }
        row: Row[R] = Row(findings, file, number, named)
        table.rows.append(row)
        stray = [cell for i, cell in enumerate(cells) if cell and not any(header.cells[i : i + 1])]
        if stray:
            remedy = "Name its column or remove it. Look for a comma inside a number or a name."
            row.report(None, f"{quoted(stray[0])} is under no column name", remedy)
        else:
            _fill(row, model, absent)
    return table


def _check_header(names: list[str], known: list[str], required: list[str], top: Row[R]) -> bool:
    unused = [name for name in known if name not in names]
    unknown = [name for name in dict.fromkeys(names) if name and name not in known]
    for name in unknown:
        top.report(printable(name[:60]), f"Unknown column {quoted(name)}", suggestion(name, unused or known))
    repeated = [name for name in known if names.count(name) > 1]
    for name in repeated:
        top.report(name, "The column appears twice", "Keep one of them.")
    misspelt = {nearest(name, unused) for name in unknown}
    missing = [name for name in required if name in unused]
    for name in missing:
        if name not in misspelt:
            top.report(name, f"The column {name} is missing", "Add it: it is required.")
    return not (unknown or repeated or missing)


def _fill(row: Row[R], model: type[R], absent: set[str]) -> None:
    values: dict[str, object] = {}
    for name, cell in row.cells.items():
        try:
            values[name] = _value(cell, model, name)
        except ValueError as wanted:
            remedy = (
                "Write it in half-width digits, with no unit or thousands separator and a point for decimals."
            )
            row.report(name, f"{quoted(cell)} is not {wanted}", remedy)
    unread = row.cells.keys() - values.keys()

    def report(name: str | None, cause: str, remedy: str) -> None:
        if name not in unread and name not in absent:
            row.report(name, cause, remedy)

    record, row.values = validate(model, values, report)
    row.record = None if unread else record


def _value(cell: str, model: type[Record], name: str) -> object:
    kind = field_type(model, name)
    if kind not in (int, float):
        return cell
    if not _NUMBER.fullmatch(cell):
        raise ValueError("a number")
    number = float(cell)
    if kind is int and not number.is_integer():
        raise ValueError("a whole number")
    return kind(number)


def check_unique(rows: Iterable[Row[Any]], column: str, remedy: str) -> None:
    """Report each row that repeats an earlier one's value in this column."""
    seen: dict[str, Row[Any]] = {}
    for row in rows:
        if column in row.cells and (first := seen.setdefault(row.cells[column], row)) is not row:
            where = f"row {first.number}" + ("" if first.file == row.file else f" of {first.file}")
            row.report(column, f"{quoted(row.cells[column])} is repeated from {where}", remedy)
