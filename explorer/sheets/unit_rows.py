"""Units and multipliers that stand outside a column's own header. Each applies, or is a fault."""

import re
from collections.abc import Sequence
from fractions import Fraction

from explorer.errors import Report
from explorer.sheets.columns import UNIT_WORDS, Column, is_blank, report_unit
from explorer.sheets.formats.grid import Line
from explorer.sheets.headers import match_header
from explorer.sheets.numerals import numeral
from explorer.sheets.spelling import word_key
from explorer.sheets.units import before_multiplier, is_unit, multiplier_in, own_unit, scale_of, with_powers
from explorer.text import Text, quoted

_IN_HEADER = Text(
    "Put the column's unit in its header, in brackets.", "列の単位は、見出しに括弧書きで記載してください。"
)
_WITH_UNIT = Text(
    "Put it with the unit in the header of each column that it is for, as in (×10^3 kN/m).",
    "(×10^3 kN/m) のように、該当する各列の見出しに単位と併せて記載してください。",
)
# Where a unit may start after a label. Not at a stroke: kN/mm does not end in a length.
_START = re.compile(r"^|(?=[\s,:(\[{<【〔])|(?<=[^\x00-\x7f·・×])(?=[a-z%])")
_FOREIGN = re.compile(r"(?<![a-z])(kips?|lbf?|lbs|ft|inch|psi|ksi)(?![a-z])")
_KANA = {"トン": "t", "ミリメートル": "mm", "センチメートル": "cm", "ミリ": "mm", "センチ": "cm"}
# With no brackets, these are more often symbols: N for an axial force, G and S for loads.
_SYMBOLS = ("n", "g", "s")


def _plain(cell: str) -> str:
    return re.sub("|".join(_KANA), lambda word: _KANA[word[0]], with_powers(cell[:500]))


def _ending_unit(cell: str) -> str:
    """The unit that a cell is or ends in, as in 座標(mm); or nothing."""
    text = _plain(cell)[-80:]
    ends = (text[start.start() :].strip() for start in _START.finditer(text))
    return next((end for end in ends if is_unit(end) and end not in _SYMBOLS), "")


def is_bare(cell: str) -> bool:
    """A multiplier or a bracketed unit, with no name before it."""
    if multiplier_in(cell):
        return not before_multiplier(cell)
    return cell.startswith(("(", "[", "単位")) and bool(_ending_unit(cell))


def _state(column: Column, cell: str, scale: Fraction | None, report: Report) -> None:
    if scale is None:
        report_unit(column.name, cell, report)
    elif column.scale not in (None, scale):
        cause = Text(
            f"The unit {quoted(cell)} is not that of the header, {quoted(column.header)}",
            f"単位 {quoted(cell)} が見出し {quoted(column.header)} の単位と異なります",
        )
        report(
            column.name, cause, Text("State one unit for the column.", "列の単位を 1 つに統一してください。")
        )
    else:
        column.unit, column.scale = cell if multiplier_in(cell) else column.unit or cell, scale


def take_units(columns: Sequence[Column], line: Line, report: Report) -> bool:
    """Whether the row goes on with the header, as units or as the names again. Its units then hold."""
    cells = [(column, line.cell(column.index)) for column in columns]
    cells = [(column, cell) for column, cell in cells if word_key(cell) and not is_blank(cell)]
    units: list[tuple[Column, str, Fraction | None]] = []
    known = False
    for column, cell in cells:
        match = match_header(column.model, cell)
        if match and match.name == column.name:
            known = True
            if column.numeric and (match.unit or match.scale):
                units.append((column, cell, match.scale))
        elif column.numeric and (scale := scale_of(cell, column.name)):
            known = True
            units.append((column, cell, scale))
        elif column.numeric and not numeral(cell):
            known = known or bool(multiplier_in(cell))
            units.append((column, cell, None))
        elif column.numeric or not (word_key(cell) in UNIT_WORDS or cell[0] in "(["):
            return False
    for column, cell, scale in units if known else ():
        _state(column, cell, scale, report)
    return known


def take_units_above(columns: Sequence[Column], line: Line, report: Report) -> None:
    """A unit in brackets over a column holds for it. One with no brackets may only agree."""
    # Merged over the names too, it is a title and not a column's heading.
    titles = {line.cell(column.index) for column in columns if not column.numeric}
    for column in columns:
        if not (cell := line.cell(column.index)) or cell in titles:
            continue
        unit = _ending_unit(cell)
        scale = scale_of(unit, column.name) if unit else None
        if scale is None:
            unstated = column.scale is None and own_unit(column.name)[0]
            bare_power = re.fullmatch(r"1,?000(,?000)*|0\.0+1", cell)
            if bare_power or (unstated and (unit or _FOREIGN.search(_plain(cell)))):
                report_unit(column.name, cell, report)
        elif column.scale is not None or unit[-1] in ")]}>】〕":
            _state(column, unit, scale, report)
        elif scale != 1:
            _report_unstated(column, cell, report)


def check_units_beside(columns: Sequence[Column], line: Line, report: Report) -> None:
    """In CSV a merged cell is its text and then blanks, so a blank may stand for the unit next to it."""
    for column in columns:
        if not column.numeric or line.cell(column.index):
            continue
        left = next(filter(None, reversed(line.cells[: column.index])), "")
        right = next(filter(None, line.cells[column.index :]), "")
        for cell in (left, right):
            unit = _ending_unit(cell)
            scale = scale_of(unit, column.name) if unit else None
            # A ratio beside a percentage is usual, and one that is a percentage is out of its range.
            fits = scale is not None and bool(own_unit(column.name)[0] or multiplier_in(unit))
            if multiplier_in(cell):
                alone = not unit or not multiplier_in(unit)
                doubtful = (fits or alone) and (
                    column.scale is None or (cell is left and scale != column.scale)
                )
            else:
                doubtful = fits and scale != 1 and column.scale is None
            if doubtful:
                cause = Text(
                    f"{quoted(cell)} may be meant for {quoted(column.header)} too, whose cell is blank",
                    f"{quoted(cell)} は、セルが空欄の列 {quoted(column.header)} にも掛かる可能性があります",
                )
                remedy = Text(
                    "Write each column's own unit in this row.", "この行には列ごとに単位を記入してください。"
                )
                report(column.name, cause, remedy)
                break


def check_multipliers(columns: Sequence[Column], line: Line, report: Report) -> None:
    """Refuse a multiplier that no column has taken."""
    stated = {multiplier_in(column.unit) for column in columns}
    read = {column.index: column for column in columns}
    for index, cell in enumerate(line.cells):
        if not (multiplier := multiplier_in(cell)):
            continue
        column = read.get(index)
        if column and column.numeric and line.cells.count(cell) < len(columns):
            taken = multiplier == multiplier_in(column.unit)
        else:
            column, taken = None, multiplier in stated
        if not taken:
            cause = Text(
                f"{quoted(cell)} holds a multiplier that is not in a column's unit",
                f"{quoted(cell)} の倍率が、どの列の単位にも含まれていません",
            )
            report(column.name if column else None, cause, _WITH_UNIT)


def check_units_in_words(columns: Sequence[Column], line: Line, report: Report) -> None:
    """A title or a note such as "単位: tf" does not say which columns it is about."""
    about_units = re.search("単位|unit", " ".join(line.cells).casefold())
    for cell in line.cells:
        text = _plain(cell)
        if not about_units:
            text = " ".join(re.findall(r"[(\[【〔]([^)\]】〕]*)", text)) or (text if " " not in text else "")
        for unit in (*re.findall(r"(?<![a-z0-9])[a-z%][a-z0-9/・·^]*", text), _ending_unit(cell)):
            for column in columns:
                unstated = column.numeric and column.scale is None and own_unit(column.name)[0]
                if unstated and scale_of(unit, column.name) not in (None, 1):
                    _report_unstated(column, cell, report)


def _report_unstated(column: Column, cell: str, report: Report) -> None:
    cause = Text(
        f"{quoted(cell)} names a unit, and the header {quoted(column.header)} has none",
        f"{quoted(cell)} に単位の記載がありますが、見出し {quoted(column.header)} には単位がありません",
    )
    report(column.name, cause, _IN_HEADER)
