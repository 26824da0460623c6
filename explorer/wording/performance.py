"""A run against the study's `[performance]` in words, and the price of lower floor accelerations."""

from typing import Any

from explorer.document import Block, Cell, Column, Paragraph, Table, amount
from explorer.text import Text, both, joined


def performance(result: dict[str, Any]) -> list[Block]:
    if not (goal := result.get("performance")):
        return []
    blocks: list[Block] = [Paragraph(Text(own["text"], own["text_ja"]), own["tone"]) for own in goal["said"]]
    columns = [
        Column(Text("Floor acceleration", "床加速度"), "m/s²", 2),
        Column(Text("Cost", "コスト"), result["currency"], 0),
        Column(Text("Over the cheapest", "増加額"), result["currency"], 0),
        Column(Text("Devices", "免震材料")),
    ]
    rows: list[list[Cell]] = []
    for own in goal["prices"]:
        devices = joined(map(both, dict.fromkeys(device for _, device, _ in own["layout"])))
        costs = amount(own["cost"]), amount(own["cost"] - result["cost"])
        rows.append([own["floor_acceleration_m_s2"], *costs, devices])
    title = Text("The price of lower floor accelerations", "床加速度の低減に要するコスト")
    table = Table(title, columns, rows, ["plain" if own["within"] else "fail" for own in goal["prices"]])
    return [*blocks, table] if rows else blocks
