"""The recommended layout in words: its premium, what each wish cost, and the wishes that were dropped."""

from typing import Any

from explorer.document import Block, Cell, Column, Paragraph, Table, Tone, amount, money
from explorer.study.shortlist import RECOMMENDED, shortlisted
from explorer.study.wishes import wish_label
from explorer.text import Text, joined

Result = dict[str, Any]


def _over(cost: float, cheapest: float, digits: int = 1) -> str:
    return f"{100 * (cost - cheapest) / abs(cheapest):+.{digits}f} %" if cheapest else f"+{amount(cost)}"


def _why_dropped(result: Result, wish: Result) -> Text:
    """A layout at the premium itself would do, so the proof is a bound beyond it."""
    premium = result["max_premium"]
    top, bound = result["cost"] + premium * abs(result["cost"]), wish["lower_bound"]
    why = Text("none found within +{:g} %", "+{:g} % 以内では見つからず")
    if bound is None or bound > top + 1e-9 * abs(top):
        why = Text("not possible within +{:g} %", "+{:g} % 以内では不可能")
    why = why.format(round(100 * premium, 6))
    if wish["cost"] is None:
        return why
    return Text("{}; found at {}", "{}、{} で可能").format(why, _over(wish["cost"], result["cost"]))


def _row(result: Result, wish: Result) -> tuple[list[Cell], Tone]:
    label = wish_label(wish["name"], wish["value"])
    if wish["state"] == "not_applicable":
        why = Text("does not apply: {}", "対象外：{}").format(Text(wish["reason"], wish["reason_ja"]))
        return [label, why, None, None], "plain"
    if wish["state"] == "dropped":
        return [
            label,
            Text("dropped: {}", "見送り：{}").format(_why_dropped(result, wish)),
            None,
            None,
        ], "warning"
    return [
        label,
        Text("met", "採用"),
        amount(wish["added_cost"]),
        _over(wish["cost"], result["cost"]),
    ], "plain"


def recommendation(result: Result) -> list[Block]:
    entry = shortlisted(result).get(RECOMMENDED)
    if entry is None:
        return []
    first = Text("It costs {}, {} on the cheapest.", "コストは {}で、最小コストに対して {} です。").format(
        money(entry["cost"], result["currency"]), _over(entry["cost"], result["cost"])
    )
    if "cheapest" in entry["names"]:
        first = Text("It is the cheapest layout itself.", "最小コストの配置がそのまま推奨案です。")
    wishes, lines = result["wishes"], [first]
    met = [
        Text("{} ({})", "{}（{}）").format(
            wish_label(own["name"], own["value"]), _over(result["cost"] + own["added_cost"], result["cost"])
        )
        for own in wishes
        if own["state"] == "met"
    ]
    if met:
        lines.append(Text("It has {}.", "採用した要望：{}。").format(joined(met)))
    blocks: list[Block] = [Paragraph(joined(lines, " ", ""))]
    for own in wishes:
        label = wish_label(own["name"], own["value"])
        if own["state"] == "dropped":
            line = Text("Dropped: {} ({}).", "見送った要望：{}（{}）。")
            blocks.append(Paragraph(line.format(label, _why_dropped(result, own)), "warning"))
    if idle := [wish_label(own["name"], own["value"]) for own in wishes if own["state"] == "not_applicable"]:
        blocks.append(Paragraph(Text("Does not apply: {}.", "対象外の要望：{}。").format(joined(idle))))
    columns = [
        Column(Text("Wish, in order", "要望（優先順）")),
        Column(Text("Outcome", "結果")),
        Column(Text("It added", "増加額"), result["currency"], 0),
        Column(Text("Premium so far", "累計の増加率"), digits=1),
    ]
    rows = [_row(result, own) for own in wishes]
    if rows:
        blocks.append(Table(None, columns, [cells for cells, _ in rows], [tone for _, tone in rows]))
    return blocks
