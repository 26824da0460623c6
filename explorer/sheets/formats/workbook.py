"""One sheet of an xlsx workbook as rows of text. Imported only when a workbook is met."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook

from explorer.errors import InputError, suggestion
from explorer.sheets.formats.files import Source
from explorer.sheets.formats.grid import (
    MAX_COLUMNS,
    MAX_TITLE_ROWS,
    Fit,
    Grid,
    Line,
    PartlyStruck,
    error_cell,
    respelt,
    unusable,
)
from explorer.sheets.formats.workbook_xml import (
    MAX_CELLS,
    STRUCK_MARK,
    Outline,
    awaits_calculation,
    data_alone,
    outline_of,
)
from explorer.sheets.spelling import Names, half_width
from explorer.sheets.units import is_unit, multiplier_in
from explorer.text import Text, listed, printable, quoted

_JAPANESE_DATES = (*range(27, 37), *range(50, 59))
_LITERALS = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_UNSAVED = unusable(
    "=",
    Text("The formula has no saved value", "数式の計算結果が保存されていません"),
    Text("Open the workbook in Excel and save it again.", "ブックを Excel で開き、保存し直してください。"),
)
_MERGED = unusable(
    "(merged)",
    Text("The cell is merged with another", "セルが結合されています"),
    Text("Unmerge them, and give each its value.", "結合を解除し、各セルに値を記入してください。"),
)


@contextmanager
def _opened(source: Source) -> Iterator[tuple[ZipFile, Any]]:
    try:
        content = data_alone(source)
        with ZipFile(io.BytesIO(content)) as package, warnings.catch_warnings():
            # openpyxl warns of features that it would lose on saving.
            warnings.simplefilter("ignore")
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            yield package, book
    except InputError:
        raise
    # A damaged file can fail anywhere in zipfile, the XML parser or openpyxl, with any kind of error.
    except Exception:
        remedy = Text(
            "Open it in Excel and save it as an Excel workbook (.xlsx), or as CSV.",
            "Excel で開き、Excel ブック（.xlsx）または CSV で保存してください。",
        )
        cause = Text(
            "The file is damaged, or is not an xlsx workbook",
            "ファイルが破損しているか、xlsx ブックではありません",
        )
        raise source.refusal(cause, remedy) from None


def sheet_names(source: Source) -> list[str]:
    with _opened(source) as (_, book):
        return [sheet.title for sheet in book.worksheets]


def sheet_tops(source: Source, names: list[str]) -> dict[str, list[Line]]:
    """The words in the first rows of each of these sheets."""
    with _opened(source) as (_, book):
        return {name: _top(book[name]) for name in names}


def read_sheet(source: Source, fit: Fit) -> Grid:
    with _opened(source) as (package, book):
        sheet = _chosen(source, book.worksheets, fit)
        source = replace(source, name=f"{source.name}#{printable(sheet.title)}")
        # Private, so openpyxl's version is capped: nothing public says which part a sheet is read from.
        with package.open(sheet._worksheet_path) as xml:
            outline = outline_of(source, xml)
        lines, spans = _lines(sheet, outline, awaits_calculation(package))
    picked = source.sheet is None and len(book.worksheets) > 1
    return Grid(source.name, lines, None, outline.hidden_rows, picked, spans, outline.hidden_columns)


def _chosen(source: Source, sheets: list[Any], fit: Fit) -> Any:
    """The named sheet, or else the only visible one that has the table's columns."""
    by_name = {sheet.title: sheet for sheet in sheets}
    if source.sheet is not None:
        if (name := Names(by_name).spelt(source.sheet)) not in by_name:
            cause = Text(
                f"The workbook has no sheet {quoted(name)}", f"ブックにシート {quoted(name)} がありません"
            )
            raise source.refusal(cause, suggestion(name, by_name))
        return by_name[name]
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    if len(visible) == 1:
        return visible[0]
    shares = {sheet.title: fit(_top(sheet))[0] for sheet in visible}
    fitting = [name for name, share in shares.items() if share == 1]
    fitting = fitting or [name for name, share in shares.items() if share]
    if len(fitting) == 1:
        return by_name[fitting[0]]
    cause = Text(
        f"The workbook has the sheets {listed(by_name)}, and the path does not say which to read",
        f"ブックにはシート {listed(by_name).ja} がありますが、どれを読むかがパスに指定されていません",
    )
    remedy = Text(
        f"Add #{printable((fitting or [*by_name])[0])} or another after .xlsx.",
        f".xlsx の後に #{printable((fitting or [*by_name])[0])} のようにシート名を付けてください。",
    )
    raise source.refusal(cause, remedy)


def _top(sheet: Any) -> list[Line]:
    rows = sheet.iter_rows(max_row=MAX_TITLE_ROWS, max_col=MAX_COLUMNS, values_only=True)
    return [
        Line(0, [cell.replace(STRUCK_MARK, "") if isinstance(cell, str) else "" for cell in row])
        for row in rows
    ]


def _lines(sheet: Any, outline: Outline, uncalculated: bool) -> tuple[list[Line], dict[int, list[range]]]:
    if not outline.rows:
        return [], {}
    rows = []
    for number, cells in enumerate(sheet.iter_rows(max_row=outline.rows, max_col=outline.columns), 1):
        row = [_text(cell) for cell in cells]
        for index, cell in enumerate(cells):
            # A formula that gave empty text has the type "str".
            unsaved = (cell.value is None and cell.data_type != "str") or (uncalculated and cell.value == 0)
            if unsaved and (number, index + 1) in outline.formulas:
                row[index] = _UNSAVED
        rows.append(row)
    filled = [any(row) for row in rows]
    spans = _spread_merged(rows, outline)
    return [Line(number, row) for number, row in enumerate(rows, 1) if filled[number - 1]], spans


def _spread_merged(rows: list[list[str]], outline: Outline) -> dict[int, list[range]]:
    """Text merged down a column holds for each row. A number might be each cell's, or their sum.

    Returns the grid's `spans`: across columns, only a heading holds for each.
    """
    spans: dict[int, list[range]] = {}
    covered = 0
    for left, top, right, bottom in outline.merged:
        if top > len(rows) or left > outline.columns or not (first := rows[top - 1][left - 1]):
            continue
        numeric = re.fullmatch(r"[-+]?[\d.,]+(e[-+]\d+)?%?", first) is not None
        for number, row in enumerate(rows[top - 1 : bottom], top):
            if (covered := covered + len(row[left - 1 : right])) > MAX_CELLS:
                raise ValueError("merged ranges overlap")
            if number > top:
                row[left - 1] = _MERGED if numeric else first
            row[left:right] = [_MERGED if numeric else ""] * len(row[left:right])
            if right > left and not numeric:
                spans.setdefault(number, []).append(range(left - 1, min(right, len(row))))
    return spans


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        text = _typed(value.replace("_x000D_", "").replace("_x005F_", "_"))
    elif isinstance(value, bool):
        text = str(value).upper()
    elif isinstance(value, int | float) and not _has_japanese_date(cell):
        text = _number(value, cell.number_format if cell.has_style else "")
    else:
        remedy = Text(
            "Excel turns text such as 1-2 into a date: format the cell as text and type it again.",
            "Excel は 1-2 などを日付に変換します。セルの書式を文字列にして入力し直してください。",
        )
        return unusable(
            str(value), Text("The cell holds a date or a time", "セルの値が日付または時刻です"), remedy
        )
    if cell.data_type == "e":
        return error_cell(text)
    if text and cell.has_style and cell.font.strike:
        cause = Text(f"{quoted(text)} is struck through", f"{quoted(text)} に取り消し線が付いています")
        remedy = Text(
            "Delete it, or clear the line through it.", "値を削除するか、取り消し線を解除してください。"
        )
        return unusable(text, cause, remedy)
    return text


def _typed(marked: str) -> str:
    pieces = marked.split(STRUCK_MARK)
    written, struck = "".join(pieces), " ".join(pieces[1::2]).strip()
    if not struck:
        return respelt(written)
    cell = PartlyStruck(respelt(written))
    cell.written, cell.struck, cell.live = written, struck, respelt("".join(pieces[::2]))
    return cell


def _has_japanese_date(cell: Any) -> bool:
    """openpyxl knows neither the built-in formats of East Asia, nor an era or a weekday alone."""
    if not cell.has_style:
        return False
    style = _LITERALS.sub("", cell.number_format).lower()
    return (
        cell.style_array.numFmtId in _JAPANESE_DATES
        or re.fullmatch(r"g*e+|g+|a{3,4}", style.partition(";")[0]) is not None
    )


def _number(value: float, style: str) -> str:
    """With Excel's 15 digits, and with what its format adds to the meaning: zeros, per cent or a unit."""
    text = f"{value:.15g}"
    if re.fullmatch("0{2,20}", style) and text.isdigit():
        return text.zfill(len(style))
    style = style.partition(";")[0]
    if "%" in _LITERALS.sub("", style):
        return f"{Decimal(text).scaleb(2):f}%"
    unit = half_width("".join(quote + escape for quote, escape in _LITERALS.findall(style))).strip()
    return f"{text} {unit}" if is_unit(unit) or multiplier_in(unit) else text
