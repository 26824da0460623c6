"""A file's columns: those that are read and in what unit, and those that are skipped."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, get_args, get_origin

from explorer.errors import Report
from explorer.sheets.formats.grid import Line, Unusable, error_cell
from explorer.sheets.headers import (
    Match,
    column_names,
    header_like,
    header_matches,
    is_numeric,
    match_header,
    required_names,
    resembled,
    sign_of,
)
from explorer.sheets.numerals import PLAIN, BadCell, Notation, not_a_number, numeral
from explorer.sheets.schema import EitherSign, Printed, Record, field_type, mark_of
from explorer.sheets.spelling import word_key
from explorer.sheets.units import before_multiplier, is_money, same_money, scale_of, unit_name
from explorer.sheets.values import chosen
from explorer.text import Text, both, joined, listed, printable, quoted

_SKIP = Text("start its header with # to have it skipped", "見出しの先頭に # を付けて読み飛ばしてください")
_BRACKETED = Text(
    "Write a negative number with - or ▲, not in brackets.",
    "負の数は括弧ではなく - または ▲ で表してください。",
)
# Columns for people, which are skipped with no notice.
REMARKS = ("note", "備考")
UNIT_WORDS = ("単位", "unit", "units")
_DITTOS = ("〃", "同上", "同左", "″", "仝", "↑", '"', "ditto")
_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|#+)|Err:\d+")
_SMALL_COUNT = re.compile(r"[x×*]? ?([0-9]{1,3})(?:\.0+)? ?(?:[基個台本]|pcs|units?)?")
MAX_SMALL_COUNT = 20
_TRUTH = dict.fromkeys(("true", "yes", "1", "○", "〇", "有", "あり", "有り", "はい"), True)
_TRUTH |= dict.fromkeys(("false", "no", "0", "×", "無", "なし", "無し", "いいえ"), False)


def is_blank(cell: str) -> bool:
    """Empty, or the dash that stands for nothing in a printed table."""
    return not cell.strip("-–—―ー─ｰ")


@dataclass
class Column:
    """`scale` takes the stated unit to the column's own, and is None if no unit is stated."""

    model: type[Record]
    name: str
    index: int
    header: str
    unit: str
    scale: Fraction | None
    loose: bool = False
    symbol: str = ""

    @classmethod
    def of(cls, model: type[Record], header: Line, index: int, match: Match) -> "Column":
        cell = header.cell(index)
        return cls(model, match.name, index, cell, match.unit, match.scale, match.loose, match.symbol)

    @property
    def numeric(self) -> bool:
        return is_numeric(self.model, self.name)

    def value(self, cell: str, notation: Notation) -> object:
        """Raises `BadCell` for a cell that cannot be used."""
        cell = error_cell(cell) if _ERROR.fullmatch(cell) else cell
        if isinstance(cell, Unusable):
            raise BadCell(cell.cause, cell.remedy)
        if cell in _DITTOS:
            raise BadCell(
                Text(f"{quoted(cell)} is a ditto mark", f"{quoted(cell)} は「同上」を表す記号です"),
                Text("Write the value in every row.", "すべての行に値を記入してください。"),
            )
        kind = field_type(self.model, self.name)
        if kind is bool:
            if cell.casefold() not in _TRUTH:
                cause = Text(
                    f"{quoted(cell)} is not true or false",
                    f"{quoted(cell)} は true でも false でもありません",
                )
                remedy = Text("Write true or false.", "true または false と記入してください。")
                raise BadCell(cause, remedy)
            return _TRUTH[cell.casefold()]
        if get_origin(kind) is Literal:
            cell = next((option for option in get_args(kind) if str(option) == cell), cell)
        if not self.numeric:
            return chosen(self.model, self.name, cell)
        printed = mark_of(self.model, self.name, Printed)
        if printed and (found := printed.pattern.fullmatch(cell)) and not (cell := found.groups()[-1]):
            return None
        number = self._number(cell, notation)
        if kind is int and not number.is_integer():
            raise BadCell(
                Text(f"{quoted(cell)} is not a whole number", f"{quoted(cell)} は整数ではありません"),
                Text("Write one such as 2.", "2 のような整数を記入してください。"),
            )
        return kind(number)

    def _number(self, cell: str, notation: Notation) -> float:
        found = numeral(cell)
        if found is None or (found["money"] and self.name != "price"):
            raise BadCell(not_a_number(cell), _BRACKETED if re.fullmatch(r"\(.*\d\)", cell) else PLAIN)
        scale = self.scale
        if unit := found["unit"]:
            suits = word_key(unit) and is_money(unit) == (self.name == "price")
            scale = scale_of(unit, self.name) if suits else None
            if scale is None:
                cause = Text(
                    f"{quoted(cell)} is not a number, or not in a unit of {self.name}",
                    f"{quoted(cell)} は数値でないか、単位が {self.name} に合いません",
                )
                raise BadCell(cause, PLAIN)
            if self.scale not in (None, scale) or (is_money(unit) and not same_money(unit, self.unit)):
                cause = Text(
                    f"{quoted(cell)} is in another unit than its column, {quoted(self.header)}",
                    f"{quoted(cell)} の単位が列 {quoted(self.header)} の単位と異なります",
                )
                raise BadCell(cause, Text("Give it in the column's unit.", "列の単位で記入してください。"))
        return notation.value(found, scale or Fraction(1))


@dataclass
class Columns:
    """`missing` are required columns whose absence has been reported."""

    read: list[Column] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    missing: set[str] = field(default_factory=set)
    # The place from 0 of each column that a header names, even if it cannot be read.
    places: dict[str, int] = field(default_factory=dict)


def with_skipped(remedy: Text, headers: Iterable[str]) -> Text:
    """Notices are not shown beside faults, and one of these may be the column that is wanted next."""
    unknown = (own for own in headers if own and own[0] != "#" and word_key(own) not in REMARKS)
    if not (names := listed(map(quoted, unknown), 30)):
        return remedy
    return Text("{} Unknown, and skipped: {}.", "{}不明なため読み飛ばす列：{}。").format(remedy, names)


def columns_of(model: type[Record], header: Line, report: Report) -> Columns:
    faults: list[tuple[str | None, Text, Text]] = []
    columns = _columns(model, header, lambda name, cause, remedy: faults.append((name, cause, remedy)))
    for at, (name, cause, remedy) in enumerate(faults, 1):
        report(name, cause, with_skipped(remedy, columns.skipped if at == len(faults) else ()))
    return columns


def _columns(model: type[Record], header: Line, report: Report) -> Columns:
    matches = header_matches(model, header)
    columns = Columns()
    claimed = set()
    named = {match.name for match in matches if match}
    for name in column_names(model):
        if model.FALLBACKS.get(name) in named:
            continue
        rivals = [(index, match) for index, match in enumerate(matches) if match and match.name == name]
        best = [pair for pair in rivals if pair[1].rank == min(match.rank for _, match in rivals)]
        if any(match.loose and (len(best) > 1 or match.rank[0]) for _, match in best):
            continue
        signs = sorted(sign_of(header.cells[index]) for index, _ in rivals)
        opposite = signs == [-1, 1] and mark_of(model, name, EitherSign) is not None
        best = rivals if opposite else best
        claimed |= {index for index, _ in best}
        if best:
            columns.places[name] = best[-1][0]
        if len(best) > 1 and not opposite:
            twins = joined((both(quoted(header.cells[index])) for index, _ in best[:2]), " and ", " と ")
            cause = Text(f"The column appears twice, as {twins}", f"同じ列が重複しています：{twins.ja}")
            remedy = Text(f"Remove one, or {_SKIP}.", f"一方を削除するか、{_SKIP.ja}。")
            report(name, cause, remedy)
            columns.missing.add(name)
            continue
        for index, match in best:
            if match.unit and match.scale is None and is_numeric(model, name):
                report_unit(name, header.cells[index], report)
                columns.missing.add(name)
            else:
                columns.read.append(Column.of(model, header, index, match))

    taken = {column.name for column in columns.read} | columns.missing
    unused = [name for name in column_names(model) if name not in taken]
    for index, cell in enumerate(header.cells):
        # Whether a formula with no value, or a name struck through, is meant as a column cannot be told.
        if isinstance(cell, Unusable) and (index in claimed or cell == "="):
            cause = Text(
                f"{cell.cause}, in column {index + 1} of the header",
                f"見出しの {index + 1} 列目：{cell.cause.ja}",
            )
            report(None, cause, cell.remedy)
            continue
        if not cell or index in claimed:
            continue
        multiplied = match_header(model, before_multiplier(cell)) if not cell.startswith("#") else None
        if multiplied and multiplied.name in unused and not multiplied.loose:
            report_unit(multiplied.name, cell, report)
            columns.missing.add(multiplied.name)
        elif not cell.startswith("#") and (meant := resembled(model, cell, unused)):
            hint = quoted(header_like(model, meant, cell))
            remedy = Text(
                f"Did you mean {hint}? If not, {_SKIP}.",
                f"{hint} の誤りではありませんか？そうでなければ、{_SKIP.ja}。",
            )
            cause = Text(f"Unknown column {quoted(cell)}", f"{quoted(cell)} は不明な列です")
            report(printable(cell[:60]), cause, remedy)
            columns.missing.add(meant)
        elif word_key(cell) not in REMARKS:
            columns.skipped.append(cell)
    for name in required_names(model):
        if name in unused and name not in columns.missing:
            cause = Text(f"The column {name} is missing", f"列 {name} がありません")
            remedy = Text("Add it: it is required.", "必須のため、追加してください。")
            report(name, cause, remedy)
            columns.missing.add(name)
    columns.read.sort(key=lambda column: column.index)
    return columns


def check_counts(
    model: type[Record], header: Line, columns: Columns, data: list[Line], report: Report
) -> None:
    """Where no count is read, a skipped column of small whole numbers may be it under another name."""
    read = {column.index for column in columns.read}
    if model.COUNT in (None, *columns.missing, *(column.name for column in columns.read)):
        return
    for index in range(max((len(line.cells) for line in data), default=0)):
        if index in read or header.cell(index).startswith("#"):
            continue
        cells = [line.cell(index) for line in data if not is_blank(line.cell(index))]
        counts = [int(found[1]) for cell in cells if (found := _SMALL_COUNT.fullmatch(cell))]
        serial = len(counts) > 2 and counts == list(range(counts[0], counts[0] + len(data)))
        if counts and 2 * len(counts) > len(cells) and 1 < max(counts) <= MAX_SMALL_COUNT and not serial:
            name = quoted(header.cell(index)) if header.cell(index) else str(index + 1)
            cause = Text(
                f"The column {name} holds small whole numbers, which may be counts",
                f"列 {name} には小さな整数が並んでおり、基数の可能性があります",
            )
            remedy = Text(
                f"Head it {model.COUNT} if so. If not, {_SKIP}.",
                f"基数であれば見出しを {model.COUNT} にしてください。そうでなければ、{_SKIP.ja}。",
            )
            report(printable(header.cell(index)[:60]) or None, cause, remedy)


def report_unit(name: str, written: str, report: Report) -> None:
    unit = unit_name(name)
    remedy = (
        Text(f"State one unit, such as {unit}.", f"{unit} のように単位を 1 つ記載してください。")
        if unit
        else Text("Give a plain number, with no unit.", "単位を付けず、数値だけを記入してください。")
    )
    cause = Text(
        f"{quoted(written)} does not give one known unit for {name}",
        f"{quoted(written)} からは {name} の単位を特定できません",
    )
    report(name, cause, remedy)
