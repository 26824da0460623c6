"""A project's price list, which takes the place of the catalogue's prices."""

from collections.abc import Sequence
from typing import Any

from explorer.sheets.tables import Row, Table, check_unique
from explorer.study.readers.catalogue.rows import PriceRow
from explorer.text import Notice, Text, Weight, listed


def quoted_prices(table: Table[PriceRow], devices: Sequence[Row[Any]]) -> dict[str, float]:
    """By id, for the devices that have one."""
    ids = dict.fromkeys(row.cells["id"] for row in devices if "id" in row.cells)
    table.respell("id", ids)
    check_unique(
        table.rows, "id", Text("Keep one price for each device.", "価格は免震材料ごとに 1 つとしてください。")
    )
    prices = {own.id: own.price for own in table.records or () if own.price is not None}
    if table.records is None or not ids:
        return prices
    if not prices.keys() & ids:
        cause = Text(
            "No device of the catalogue has a price", "価格のある免震材料がカタログに 1 つもありません"
        )
        table.report("id", cause, Text("Use the catalogue's ids.", "カタログの id を使用してください。"))
    if names := listed(name for name in ids if name not in prices):
        said = Text(
            f"Left out, since they have no price: {names}.", f"価格がないため除外しました: {names.ja}。"
        )
        table.notice(Notice.of("unpriced", Weight.NOTE, said))
    if names := listed(name for name in prices if name not in ids):
        said = Text("Priced, but not in the catalogue: {}.", "価格がありますが、カタログにありません: {}。")
        table.notice(Notice.of("only_priced", Weight.NOTE, said.format(names)))
    if any("price" in row.cells for row in devices):
        said = Text(
            "These prices are used, and the catalogue's own are not.",
            "この表の価格を用い、カタログの価格は使用しません。",
        )
        table.notice(Notice.of("price_list", Weight.NOTE, said))
    return prices
