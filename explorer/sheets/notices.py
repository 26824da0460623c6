"""Saying what the reading of a table skipped, converted or assumed."""

from collections.abc import Iterable, Iterator, Sequence

from explorer.sheets.columns import Column, Columns, is_blank
from explorer.sheets.formats.grid import Grid, Line, Unusable
from explorer.sheets.numerals import numeral
from explorer.sheets.units import is_money, unit_name, with_powers
from explorer.text import Text, listed, quoted


def skipped_notices(
    grid: Grid,
    header: Line,
    columns: Columns,
    data: Sequence[Line],
    rows: dict[Text, list[int]],
) -> Iterator[Text]:
    if grid.picked:
        yield Text(
            "No sheet is named, so this one was read.", "シートの指定がないため、このシートを読みました。"
        )
    parts = []
    for kind, numbers in rows.items():
        shown = listed(map(str, numbers))
        noun = Text("rows" if len(numbers) > 1 else "row", "行目")
        parts.append(Text(f"{noun} {shown} ({kind.en})", f"{shown.ja} {noun.ja} ({kind.ja})"))
    if names := listed(map(quoted, columns.skipped), 30):
        noun = Text("columns" if len(columns.skipped) > 1 else "column", "列")
        parts.append(Text(f"{noun} {names}", f"{noun.ja} {names.ja}"))
    unnamed = {
        index + 1
        for line in data
        for index, cell in enumerate(line.cells)
        if not header.cell(index) and not is_blank(cell) and not isinstance(cell, Unusable)
    }
    if places := listed(map(str, sorted(unnamed))):
        parts.append(Text(f"column {places} (no header)", f"{places.ja} 列目 (見出しなし)"))
    if parts:
        en, ja = zip(*parts, strict=True)
        yield Text(f"Skipped {'; '.join(en)}.", f"読み飛ばし: {'、'.join(ja)}。")
    if hidden := listed(str(line.number) for line in data if line.number in grid.hidden_rows):
        yield Text(f"Hidden rows are read too: {hidden}.", f"非表示の行も読み込みました: {hidden.ja}。")
    folded = (own for own in columns.read if own.index + 1 in grid.hidden_columns)
    if hidden := listed(own.name for own in folded if any(line.cell(own.index) for line in data)):
        yield Text(f"Hidden columns are read too: {hidden}.", f"非表示の列も読み込みました: {hidden.ja}。")


def unit_notices(numeric: Sequence[Column], data: Sequence[Line]) -> Iterator[Text]:
    def bare(column: Column) -> bool:
        return any((found := numeral(line.cell(column.index))) and not found["unit"] for line in data)

    def told(columns: Iterable[Column]) -> Text:
        headers = (
            (c, c.header if c.unit in with_powers(c.header) else f"{c.header} {c.unit}") for c in columns
        )
        return listed((f"{quoted(header)} → {unit_name(c.name) or c.name}" for c, header in headers), 30)

    if names := told(column for column in numeric if column.scale not in (None, 1)):
        yield Text(f"Converted {names}.", f"単位を換算しました: {names.ja}。")
    if names := told(c for c in numeric if c.scale is None and unit_name(c.name) and bare(c)):
        yield Text(
            f"No unit is stated, so taken as: {names}.", f"単位の記載がないため次とします: {names.ja}。"
        )
    if names := listed((f"{quoted(c.header)} → {c.name}" for c in numeric if c.symbol), 30):
        yield Text(
            f"Read by their words, not their symbols: {names}.", f"記号ではなく名称で判断した列: {names.ja}。"
        )
    for column in numeric:
        if is_money(column.unit):
            yield Text(
                f"Prices are taken as written, in {quoted(column.unit)}: `currency` only labels them.",
                f"価格は {quoted(column.unit)} のまま用い、currency への換算はしません。",
            )
