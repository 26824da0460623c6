"""Bringing a table to one row of names over one row for each record."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from explorer.errors import InputError
from explorer.sheets.formats.grid import MAX_COLUMNS, MAX_TITLE_ROWS, Grid, Line
from explorer.sheets.grid_lines import as_list, with_crossings
from explorer.sheets.headers import best_fit, header_index, match_header
from explorer.sheets.numerals import numeral
from explorer.sheets.schema import Record
from explorer.text import Text


@dataclass
class Reshaped:
    """`upper` is the number of a header's first row. `by_lines` is whether grid lines gave the names."""

    grid: Grid
    notices: list[Text] = field(default_factory=list)
    upper: int | None = None
    by_lines: bool = False
    # Whether it was a grid of lines, so that its columns are no longer the file's.
    listed: bool = False
    # Whether each record stood in a column, so that rows and columns have changed places.
    turned: bool = False


def reshaped(model: type[Record], grid: Grid, ids: Sequence[str] = ()) -> Reshaped:
    """Raises `InputError` for a grid of lines that cannot be listed. `ids` are names that hold no count."""
    shape = Reshaped(grid)
    if turned := _turned(model, grid):
        said = Text(
            "Each column was read as one row, so a row in these notes is a column: 2 is B.",
            "各列を 1 行として読みました。以下の注記の行番号は列を指します（2 は B 列）。",
        )
        shape = Reshaped(turned, [said], turned=True)
    if stacked := _with_one_header(model, shape.grid):
        shape.grid, shape.upper, lower = stacked
        shape.notices.append(
            Text(
                f"Rows {shape.upper} and {lower} were read as one header.",
                f"{shape.upper} 行目と {lower} 行目を 1 つの見出しとして読みました。",
            )
        )
    if named := with_crossings(model, shape.grid):
        said = Text(
            "Each row was named for its two grid lines.", "各行の名前は X 通りと Y 通りから付けました。"
        )
        return Reshaped(named, [*shape.notices, said], shape.upper, by_lines=True)
    share, columns = best_fit(model, shape.grid.lines[:MAX_TITLE_ROWS])
    if (share < 1 or columns < 2) and (listed := as_list(model, grid, ids)):
        said = Text(
            "The table was read as a grid of X by Y lines.", "表を X 通り × Y 通りの形式として読みました。"
        )
        return Reshaped(listed, [said], by_lines=True, listed=True)
    return shape


def reshaped_fit(model: type[Record], lines: Sequence[Line]) -> tuple[float, int]:
    """How well these rows hold the table, in any of its shapes."""
    fit = best_fit(model, lines)
    if fit[0] < 1:
        numbered = [Line(number, line.cells) for number, line in enumerate(lines, 1) if any(line.cells)]
        with suppress(InputError):
            fit = max(fit, best_fit(model, reshaped(model, Grid(None, numbered)).grid.lines[: len(lines)]))
    return fit


def _turned(model: type[Record], grid: Grid) -> Grid | None:
    """A data sheet with one model in each column, as rows. Its titles and notes become titles, numbered 0."""
    if "id" not in model.model_fields or not grid.lines or grid.lines[-1].number > MAX_COLUMNS:
        return None
    if (fit := best_fit(model, grid.lines[:MAX_TITLE_ROWS])) >= (1, 2):
        return None
    titles, rows = [], [list[str]() for _ in range(grid.lines[-1].number)]
    for line in grid.lines:
        if len(filled := [cell for cell in line.cells if cell]) == 1 and not match_header(model, filled[0]):
            titles.append(Line(0, filled))
        else:
            rows[line.number - 1] = grid.spread(line).cells
    lines = [
        Line(at, list(cells)) for at, cells in enumerate(zip_longest(*rows, fillvalue=""), 1) if any(cells)
    ]
    if best_fit(model, lines[:MAX_TITLE_ROWS]) <= max(fit, (1, 1)):
        return None
    return replace(grid, lines=[*titles, *lines], hidden_rows=set(), spans={}, hidden_columns=set())


def _with_one_header(model: type[Record], grid: Grid) -> tuple[Grid, int, int] | None:
    """The lower of two rows takes the whole names, if together they name more columns than either.

    The upper stays, so that a unit in it which reaches no column is still refused.
    """
    if (start := header_index(model, grid.lines)) is None:
        return None
    most, best = best_fit(model, [grid.lines[start]])[1], None
    for at in range(max(start, 1), min(start + 2, len(grid.lines))):
        upper, lower = grid.spread(grid.lines[at - 1]), grid.spread(grid.lines[at])
        if any((found := numeral(cell)) and not found["unit"] for cell in lower.cells):
            continue
        header = Line(lower.number, _joined(model, upper, lower))
        if (count := best_fit(model, [header])[1]) > most:
            lines = [*grid.lines[:at], header, *grid.lines[at + 1 :]]
            most, best = count, (replace(grid, lines=lines), upper.number, lower.number)
    return best


def _joined(model: type[Record], upper: Line, lower: Line) -> list[str]:
    cells, alone, group = [], [], ""
    for at in range(max(len(upper.cells), len(lower.cells))):
        above, below = upper.cell(at), lower.cell(at)
        # In CSV a merged cell is its text and then blanks; so too is "centre across selection".
        group = above or (group if below else "")
        if not below or not group or below == group:
            cells.append(below or above)
        elif whole := next((name for name in _wholes(group, below) if match_header(model, name)), None):
            cells.append(whole)
        else:
            cells.append(below if not above else f"{above} {below}")
            alone += [at] if above else []
    taken = {match.name for cell in cells if (match := match_header(model, cell))}
    for at in alone:
        if (match := match_header(model, lower.cells[at])) and match.name not in taken:
            cells[at] = lower.cells[at]
    return cells


def _wholes(group: str, part: str) -> list[str]:
    """剛性(kN/m) over X may be 剛性X(kN/m) or X剛性(kN/m). Either row may hold the unit."""
    (first, unit), (second, own_unit) = (_name_and_unit(cell) for cell in (group, part))
    # Two units are left for the row above to be checked against.
    return [
        f"{a} {b} {own_unit or unit}".replace("  ", " ").strip()
        for a, b in ((first, second), (second, first))
    ]


def _name_and_unit(cell: str) -> tuple[str, str]:
    start = found.start() if (found := re.search(r"[(\[【〔]", cell)) else len(cell)
    return cell[:start].strip(), cell[start:]
