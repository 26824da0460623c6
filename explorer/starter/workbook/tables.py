"""A drafted table as a sheet, under the Japanese headers that the readers know."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, Literal, get_args, get_origin

from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter

from explorer.sheets.formats.writing import put, width_of
from explorer.sheets.headers import column_names, is_numeric, japanese_headers, match_header
from explorer.sheets.schema import Record, Words, field_type, mark_of
from explorer.starter.workbook import look
from explorer.starter.workbook.guesses import Guess
from explorer.starter.workbook.labels import REMARKS
from explorer.study.setting_words import TRUTH, unit_shown

NOTE = "note"
# Drop-down lists reach this far below the data.
SPARE_ROWS = 500
# A wider table has its blank columns folded away, but for those that most data sheets fill.
MOST_COLUMNS, USUAL_COLUMNS = 14, ("ultimate_m", "area_m2", "k1_kn_m", "k2_kn_m", "qd_kn")


def header_of(model: type[Record], name: str) -> str:
    """The first Japanese header that reads back as this column in its own unit, or else its name."""
    known = japanese_headers(model, name)
    if known and known[0][0] in "xy":
        axis, quantity = known[0][0].upper(), known[0][1:]
        known.insert(0, f"{axis}{quantity}" if quantity == "座標" else f"{axis}方向{quantity}")
    unit = unit_shown(name) if is_numeric(model, name) else ""
    for header in (f"{label} ({unit})" if unit else label for label in known):
        if (match := match_header(model, header)) and match.name == name and (match.scale == 1 or not unit):
            return header
    return name


def _choices(model: type[Record], name: str) -> dict[str, str]:
    """Each choice as a CSV file has it → its Japanese."""
    kind, mark = field_type(model, name), mark_of(model, name, Words)
    if kind is bool:
        return {str(truth).lower(): word for truth, word in TRUTH.items()}
    words = mark.words if mark else {}
    options = get_args(kind) if get_origin(kind) is Literal else words
    return {
        str(option): next((word for word in words.get(option, ()) if not word.isascii()), str(option))
        for option in options
    }


def write_table(
    sheet: Any,
    rows: Sequence[Sequence[str]],
    model: type[Record] | None,
    guesses: Mapping[tuple[type[Record], str], Guess],
) -> None:
    """Every column of the record is there to be filled in: first those that the rows have."""
    given = {name: list(cells) for name, *cells in zip(*rows, strict=True)}
    known = column_names(model) if model else ()
    names = list(dict.fromkeys([*given, *known]))
    blank = [name for name in names if not any(given.get(name, ())) and name not in USUAL_COLUMNS]
    folded = blank if len(names) > MOST_COLUMNS else []
    names.sort(key=lambda name: (name in folded, name == NOTE))
    for column, name in enumerate(names, 1):
        cells = given.get(name, [""] * (len(rows) - 1))
        if model and name in known:
            _write_column(sheet, column, model, name, cells, guesses.get((model, name)))
        elif name == NOTE:
            _fill(sheet, column, "備考", [REMARKS.get(cell, cell) for cell in cells])
        else:
            _fill(sheet, column, name, cells)
        if name in folded:
            look.fold(*(sheet.column_dimensions[get_column_letter(at)] for at in (column, column - 1)))
    sheet.sheet_properties.outlinePr.summaryRight = False
    sheet.freeze_panes = "B2"
    sheet.row_dimensions[1].height = 42
    look.fit_for_printing(sheet, 1, landscape=len(names) > 7)


def _write_column(
    sheet: Any, column: int, model: type[Record], name: str, cells: Sequence[str], guess: Guess | None
) -> None:
    choices, numeric = _choices(model, name), is_numeric(model, name)
    values = [_number(cell) if numeric else choices.get(cell, cell) for cell in cells]
    letter = _fill(sheet, column, header_of(model, name), values, numeric, guess)
    if choices:
        look.drop_down(sheet, f"{letter}2:{letter}{len(cells) + SPARE_ROWS}", list(choices.values()))
    # Faults and the manual call the column by its own name.
    need = "必須の列です" if model.model_fields[name].is_required() else "必要な行だけ記入します"
    look.hint(sheet, f"{letter}1", name, f"{guess.kind}：{guess.basis}" if guess else need)


def _number(cell: str) -> object:
    with suppress(ValueError):
        return float(cell)
    return cell


def _fill(
    sheet: Any,
    column: int,
    header: str,
    values: Sequence[object],
    numeric: bool = False,
    guess: Guess | None = None,
) -> str:
    """Writes a column, and gives its letter."""
    top = put(sheet, 1, column, header)
    top.font, top.fill, top.border = look.BOLD, look.HEADER, look.BOX
    top.alignment = Alignment("center", "center", wrap_text=True)
    # Or Excel would make a number of a name such as 001, and a date of 1-2.
    style = "General" if numeric else "@"
    for row, value in enumerate(values, 2):
        cell = put(sheet, row, column, None if value == "" else value)
        cell.font, cell.border, cell.number_format = look.PLAIN, look.BOX, style
        if guess and value != "":
            cell.fill = look.SHADES[guess.kind]
    whole = sheet.column_dimensions[top.column_letter]
    label = header.partition(" (")[0]
    whole.width = max(8, min(width_of(label), 16), *map(width_of, values)) + 2
    whole.font, whole.number_format = look.PLAIN, style
    return str(top.column_letter)
