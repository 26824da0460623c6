"""Tables that name each place by its grid lines: in two columns, or as a grid of X by Y lines."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from explorer.errors import InputError
from explorer.sheets.asides import is_total
from explorer.sheets.columns import is_blank
from explorer.sheets.formats.grid import MAX_ROWS, MAX_TITLE_ROWS, Grid, Line, Unusable
from explorer.sheets.headers import column_names, header_index, header_matches, is_numeric, match_header
from explorer.sheets.schema import Record
from explorer.sheets.spelling import Names, folded, word_key
from explorer.text import Text, quoted

_LINE = re.compile(
    r"(?:(?P<axis>[a-z]{1,2})(?:[0-9]{1,3}[a-z]?|(?<=[xy])[a-z])|(?P<number>[0-9]{1,2}[a-z]?)"
    r"|(?P<letter>[a-z])|[ぁ-ん])['’]?(?:通り?)?"
)
_LINE_HEADER = "{0}(方向)?(軸|通り?芯?|axis|line|grid|gridline)名?|(軸|通り芯?|axis|line|grid){0}(方向)?"
_WITH_COUNT = re.compile(r"(.+?)(?: *[*×✕] *| +[xX] *)([0-9]+) *基?")
# Columns of coordinates, or an empty margin, may stand left of the lines' names.
MAX_MARGIN = 4


def crossing(first: str, second: str) -> str:
    """X2Y1, or 2-A."""
    names = [re.sub("通り?$", "", name) for name in (first, second)]
    return ("" if all(re.match(r"\D+\d", name) for name in names) else "-").join(names)


def by_crossing(names: Iterable[str]) -> dict[tuple[str, ...], str]:
    """Each name under its `lines_in`, unless another shares them."""
    found: dict[tuple[str, ...], list[str]] = {}
    for name in names:
        found.setdefault(lines_in(name), []).append(name)
    return {lines: own[0] for lines, own in found.items() if len(own) == 1 and lines}


def lines_in(name: str) -> tuple[str, ...]:
    """What X2Y1, X2-Y1 and Y1/X2 share. Nothing for 1-2, whose order matters."""
    lines = re.findall(r"[^\W\d_]+\d*['’]?|\d+['’]?", folded(name))
    return () if all(line[0].isdigit() for line in lines) else tuple(sorted(lines))


def with_crossings(model: type[Record], grid: Grid) -> Grid | None:
    """With one column of names in place of X通り and Y通り, where no other column tells the rows apart."""
    if model.PLACE is None or (start := header_index(model, grid.lines)) is None:
        return None
    header, body = grid.lines[start], grid.lines[start + 1 :]
    keys = [word_key(cell) for cell in header.cells]
    found = [[at for at, key in enumerate(keys) if re.fullmatch(_LINE_HEADER.format(a), key)] for a in "xy"]
    if any(len(own) != 1 for own in found):
        return None
    (x,), (y,) = found
    cells = list(header.cells)
    for at, match in enumerate(header_matches(model, header)):
        if match and match.name == model.PLACE:
            # A column's mark, such as C1, is shared by many.
            marks = [line.cell(at) for line in body if line.cell(x) and line.cell(y)]
            if len(set(marks)) == len(marks):
                return None
            cells[at] = f"# {cells[at]}"

    def renamed(line: Line) -> Line:
        if line.cells == header.cells:
            own = list(cells)
            own[x], own[y] = model.PLACE or "", "note"
        elif is_blank(line.cell(x)) or is_blank(line.cell(y)):
            return line
        else:
            own = list(line.cells)
            # A cell that cannot be used, or a ditto mark, stays to be refused.
            odd = [cell for cell in (own[x], own[y]) if isinstance(cell, Unusable) or not cell.isalnum()]
            plain = all(_family(cell) for cell in odd)
            own[x], own[y] = crossing(own[x], own[y]) if plain else odd[0], ""
        return Line(line.number, own)

    return replace(grid, lines=[*grid.lines[:start], *map(renamed, [header, *body])])


def _family(cell: str) -> str | None:
    """What the names of parallel lines share, or None if this names no line."""
    if isinstance(cell, Unusable) or len(cell) > 8 or not (found := _LINE.fullmatch(folded(cell))):
        return None
    return found["axis"] or ("1" if found["number"] else "a" if found["letter"] else "い")


def _axes(lines: Sequence[Line]) -> tuple[Line, list[int], int, str] | None:
    """The row that names lines and its columns, and the column and the family of those across them."""
    # A drawing has the names under the plan.
    for row in (*lines[:MAX_TITLE_ROWS], *lines[MAX_TITLE_ROWS:][-5:]):
        named = [at for at, cell in enumerate(row.cells) if at and _family(cell)]
        families, names = {_family(row.cells[at]) for at in named}, {row.cells[at] for at in named}
        if len(named) < 2 or len(families) > 1 or len(names) < len(named) or _family(row.cells[0]):
            continue
        found = [
            # Coordinates may pass for numbered lines, so other names come first.
            (family != "1", count, side, family)
            for side in range(min(named[0], MAX_MARGIN))
            for family, count in Counter(_family(line.cell(side)) for line in lines).items()
            if family and family not in families and count > 1
        ]
        if found:
            return row, named, *max(found)[2:]
    return None


def as_list(model: type[Record], grid: Grid, ids: Sequence[str]) -> Grid | None:
    """A grid of X by Y lines as a row for each filled cell, under the number of the row that it is in."""
    if model.PLACE is None or model.AT_CROSSING is None or not (axes := _axes(grid.lines)):
        return None
    top, named, side, family = axes
    rows = [line for line in grid.lines if _family(line.cell(side)) == family]
    first = min(top.number, rows[0].number)
    titles = [line for line in grid.lines if line.number < first or line is top]
    # As in X2Y1 and 2-A.
    order = {"x": 0, "1": 1, "y": 3}
    x_on_top = order.get(_family(top.cells[named[0]]) or "", 2) <= order.get(family, 2)
    header = [model.PLACE, _quantity(model, titles), *([model.COUNT] if model.COUNT else [])]
    along, down = _coordinates(model, grid, top, side) if "x_m" in column_names(model) else (None, None)
    if along and down is not None:
        header += [along.cell(side), top.cells[down]]

    lines = [Line(line.number, [" ".join(filter(None, line.cells))]) for line in titles if line is not top]
    lines = [line for line in lines if along is None or line.number != along.number]
    corner = " ".join(cell for at, cell in enumerate(top.cells[: named[0]]) if cell and at != down)
    lines += [Line(top.number, [corner])] if corner and corner != header[1] else []
    lines.append(Line(first, header))
    in_grid, known = {line.number for line in rows}, Names(ids)
    for line in grid.lines:
        if line.number < first or line.number == top.number == first:
            continue
        if line.cells == top.cells or line is along or is_total(line.cell(side)):
            lines.append(Line(line.number, header))
        elif line.number not in in_grid:
            # A note, or a place that is on no crossing, as in a list.
            lines.append(Line(line.number, line.cells[side:] if any(line.cells[side:]) else line.cells))
        else:
            _check_no_stray(grid, top, line, named[0])
            for at in (at for at in named if not is_blank(line.cell(at))):
                pair = top.cells[at], line.cells[side]
                cells = [crossing(*(pair if x_on_top else pair[::-1])), line.cells[at]]
                counted = not isinstance(cells[1], Unusable) and _WITH_COUNT.fullmatch(cells[1])
                # An id may itself end as a count does.
                if model.COUNT and counted and known.spelt(cells[1]) not in ids:
                    cells[1:] = counted.groups()
                if along and down is not None:
                    cells += [along.cell(at), line.cell(down)]
                lines.append(Line(line.number, cells))
            if len(lines) > MAX_ROWS:
                break
    return replace(grid, lines=lines, spans={}, hidden_columns=set())


def _quantity(model: type[Record], titles: Sequence[Line]) -> str:
    """The header that the corner or a title gives the cells, which holds their unit."""
    default = model.AT_CROSSING or ""
    if not is_numeric(model, default):
        return default
    for cell in (cell for line in reversed(titles) for cell in line.cells):
        match = match_header(model, cell)
        if match and is_numeric(model, match.name) and match.name not in ("x_m", "y_m"):
            return cell
    # With no unit, so that a notice says which is taken.
    return default.partition("_")[0]


def _coordinates(model: type[Record], grid: Grid, top: Line, side: int) -> tuple[Line, int]:
    """The row that holds the coordinates of the lines on top, and the column for those at the side."""

    def axis(cell: str) -> str | None:
        return match.name if (match := match_header(model, cell)) and match.name in ("x_m", "y_m") else None

    for line in grid.lines:
        if line is not top and (own := axis(line.cell(side))):
            for at, cell in enumerate(top.cells):
                if at != side and axis(cell) not in (None, own):
                    return line, at
    cause = Text(
        "The table is a grid of X by Y lines, and does not give the lines' coordinates",
        "表は X 通り × Y 通りの形式ですが、各通りの座標がありません",
    )
    remedy = Text(
        'Add a row named "X (m)" and a column headed "Y (m)", or the other way round, that hold them.',
        "「X座標(m)」の行と「Y座標(m)」の列（またはその逆）を追加し、座標を記入してください。",
    )
    raise InputError.of(cause, remedy, grid.file, top.number)


def _check_no_stray(grid: Grid, top: Line, line: Line, start: int) -> None:
    for at, cell in enumerate(line.cells[start:], start):
        head = top.cell(at)
        known = _family(head) or is_total(head) or re.match("#|備考|note|[xy](?![a-z0-9])", folded(head))
        # A drawing may name a line at both ends.
        if not is_blank(cell) and not known and cell not in line.cells[:start]:
            cause = Text(
                f"{quoted(cell)}, in column {at + 1}, is under no grid line",
                f"{at + 1} 列目の {quoted(cell)} は、どの通りの列にもありません",
            )
            remedy = Text(
                "Name its line, or start its header with #. Put a number that holds a comma in quotes.",
                "通り名を付けるか、見出しの先頭に # を付けてください。"
                "カンマを含む数値は引用符で囲んでください。",
            )
            raise InputError.of(cause, remedy, grid.file, line.number)
