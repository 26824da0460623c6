"""Shading, rules, drop-down lists and hints, which the settings and the tables share."""

from collections.abc import Sequence
from typing import Any

from openpyxl.styles import Border, Font, PatternFill, Side
from openpyxl.worksheet.datavalidation import DataValidation

from explorer.starter.workbook.guesses import ASSUMED, ESTIMATE

FONT_NAME = "Yu Gothic"
PLAIN, BOLD = Font(FONT_NAME, 10), Font(FONT_NAME, 10, b=True)
FAINT, TITLE = Font(FONT_NAME, 9, color="595959"), Font(FONT_NAME, 14, b=True)
HEADER, HEADING = PatternFill("solid", fgColor="D9D9D9"), PatternFill("solid", fgColor="DDEBF7")
SHADES = {ESTIMATE: PatternFill("solid", fgColor="FFF2CC"), ASSUMED: PatternFill("solid", fgColor="FCE4D6")}
_RULE = Side("thin", "BFBFBF")
BOX = Border(_RULE, _RULE, _RULE, _RULE)
# Excel calls a workbook damaged if a list or a hint is longer.
MAX_TEXT = 255


def drop_down(sheet: Any, cells: str, choices: Sequence[str], strict: bool = True) -> None:
    """Unless `strict`, other text may be typed too."""
    if len(listed := ",".join(choices)) <= MAX_TEXT and not any({*choice} & {*',"'} for choice in choices):
        rule = DataValidation(
            type="list", formula1=f'"{listed}"', allow_blank=True, showErrorMessage=strict, sqref=cells
        )
        rule.error = "リストから選択してください。"
        sheet.add_data_validation(rule)


def hint(sheet: Any, cells: str, title: str, text: str) -> None:
    """Shown while one of the cells is selected."""
    rule = DataValidation(promptTitle=title[:32], prompt=text[:MAX_TEXT], showInputMessage=True, sqref=cells)
    sheet.add_data_validation(rule)


def fold(line: Any, before: Any) -> None:
    """Puts a row or a column in a collapsed group, which opens at the last one in view before it."""
    line.outlineLevel, line.hidden, before.collapsed = 1, True, not before.hidden


def fit_for_printing(sheet: Any, header_row: int, landscape: bool) -> None:
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = sheet.PAPERSIZE_A4, 0
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.print_title_rows = f"{header_row}:{header_row}"
