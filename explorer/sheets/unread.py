"""Filled cells that were not used, and the one way in which a notice names them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from explorer.errors import Findings
from explorer.sheets.columns import Column, is_blank
from explorer.sheets.formats.files import split_sheet
from explorer.sheets.formats.grid import Grid, Line, PartlyStruck, Unusable, cell_name
from explorer.sheets.headers import is_numeric, match_header
from explorer.sheets.numerals import BadCell, Notation
from explorer.sheets.schema import Record
from explorer.text import Notice, Text, Weight, listed, quoted

STRUCK = "struck"


class Place(NamedTuple):
    """`index` is the column from 0, or None for a whole row."""

    row: int
    index: int | None = None  # type: ignore[assignment]


class Unread(NamedTuple):
    """A filled cell that went into no record. Under a column's second header, it has a name and value."""

    place: Place
    header: str
    text: str
    name: str | None = None
    value: float | None = None


def unread_cells(
    line: Line, header: Line, read: Sequence[Column], model: type[Record], notation: Notation
) -> list[Unread]:
    used, found = {column.index for column in read}, []
    for index, cell in enumerate(line.cells):
        if index in used or is_blank(cell) or isinstance(cell, Unusable):
            continue
        unread = Unread(Place(line.number, index), head := header.cell(index), cell)
        match = match_header(model, head)
        if match and is_numeric(model, match.name) and (match.scale or not match.unit):
            with suppress(BadCell):
                value = Column.of(model, header, index, match).value(cell, notation)
                if isinstance(value, int | float):
                    unread = unread._replace(name=match.name, value=value)
        found.append(unread)
    return found


def cell_notice(
    code: str,
    weight: Weight,
    file: str | None,
    places: Iterable[Place],
    said: Text,
    devices: Iterable[str] = (),
) -> Notice:
    """A sentence after its file and cells. A text file has rows, so there the sentence names the column."""
    # Without its folder, so that a copy of the study says the same.
    name, places = PurePath(file or "layout").name, sorted(set(places), key=lambda p: (p.row, p.index or 0))
    if split_sheet(name)[1] is not None and all(place.index is not None for place in places):
        names = [cell_name(place.index or 0, place.row) for place in places]
        word, cells = Text("cell", "セル"), [f"{name}!{own}" for own in names]
    else:
        names = list(dict.fromkeys(str(place.row) for place in places))
        word, cells = Text("row", "行"), [f"{name}, row {own}" for own in names]
    word = Text(f"{word.en}s", word.ja) if len(names) > 1 else word
    where = Text("{} {}", "{} {}").format(word, listed(names, 5))
    return Notice.of(code, weight, Text("{}, {}: {}", "{}、{}：{}").format(name, where, said), devices, cells)


def without_struck(grid: Grid, findings: Findings) -> Grid:
    """The grid without the words that are struck through, each of which is named."""
    lines = [Line(line.number, _live_cells(grid, line, findings)) for line in grid.lines]
    return replace(grid, lines=[line for line in lines if any(line.cells)])


def _live_cells(grid: Grid, line: Line, findings: Findings) -> list[str]:
    cells: Sequence[str] = line.cells
    for index, cell in enumerate(line.cells):
        if not isinstance(cell, PartlyStruck):
            continue
        if findings.keeps_struck:
            weight = Weight.PROVISO
            said = Text(
                "{} is struck through, but is read, since the study has a fault without its struck words.",
                "{} には取り消し線がありますが、除くと入力に誤りが生じるため読み込みました。",
            )
        else:
            weight = Weight.WARNING
            said = Text("{} is struck through, and is left out.", "{} は取り消し線があるため除きました。")
            cells = [*cells[:index], cell.live, *cells[index + 1 :]]
        place = Place(line.number, index)
        findings.notice(cell_notice(STRUCK, weight, grid.file, [place], said.format(quoted(cell.struck))))
    return list(cells)
