"""The recommended layout in words: its premium, what each wish cost, and the wishes that were dropped."""

from typing import Any

from explorer.document import Block, Cell, Column, Paragraph, Table, Tone, amount, money
from explorer.study.shortlist import RECOMMENDED, shortlisted
from explorer.study.wishes import PERFORMANCE, ZONES, wish_label
from explorer.text import Text, joined

Result = dict[str, Any]

LOSSES = {
    PERFORMANCE: Text("misses the performance goal", "目標性能を満たさない"),
    ZONES: Text("not in zones", "ゾーン分けなし"),
    "weight_tolerance": Text("no weight tolerance", "重量変動の余裕なし"),
}


def with_losses(result: Result, name: Text) -> Text:
    """The recommended layout's name, which says if it has lost its goal, zones or weight tolerance."""
    dropped = [own["name"] for own in result.get("wishes") or () if own["state"] == "dropped"]
    lost = joined(LOSSES[key] for key in dropped if key in LOSSES)
    return Text("{} ({})", "{}（{}）").format(name, lost) if lost else name


def _label(wish: Result) -> Text:
    label = wish_label(wish["name"], wish["value"])
    if wish["state"] == "met" and wish.get("asked", wish["value"]) != wish["value"]:
        return Text("{} [eased]", "{}［緩和］").format(label)
    return label


def _over(cost: float, cheapest: float, digits: int = 1) -> str:
    return f"{100 * (cost - cheapest) / abs(cheapest):+.{digits}f} %" if cheapest else f"+{amount(cost)}"


def _why_dropped(result: Result, wish: Result) -> Text:
    """A layout at the premium itself would do, so the proof is a bound beyond it."""
    if wish["name"] == PERFORMANCE:
        return Text("none found in zones, at any cost", "ゾーン分けではコストを問わず見つからず")
    premium = result["max_premium"]
    top, bound = result["cost"] + premium * abs(result["cost"]), wish["lower_bound"]
    why = Text("none found within +{:g} %", "+{:g} % 以内では見つからず")
    if bound is None or bound > top + 1e-9 * abs(top):
        why = Text("not possible within +{:g} %", "+{:g} % 以内では不可能")
        # Zones are the first wish, and the later ones are searched only in them.
        if any(own["name"] == ZONES and own["state"] == "met" for own in result["wishes"]):
            why = Text("{} in these zones", "このゾーン分けでは {}").format(why)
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
        why = Text("dropped: {}", "満足せず：{}").format(_why_dropped(result, wish))
        return [label, why, None, None], "warning"
    met = Text("met", "満足")
    if (asked := wish.get("asked", wish["value"])) != wish["value"]:
        met = Text("met, in place of {}", "「{}」に代えて満足").format(wish_label(wish["name"], asked))
    return [label, met, amount(wish["added_cost"]), _over(wish["cost"], result["cost"])], "plain"


def _wish_lines(result: Result) -> list[Paragraph]:
    wishes, pair, cost = result["wishes"], Text("{} ({})", "{}（{}）"), result["cost"]
    met = (pair.format(_label(w), _over(cost + w["added_cost"], cost)) for w in wishes if w["state"] == "met")
    dropped = (pair.format(_label(w), _why_dropped(result, w)) for w in wishes if w["state"] == "dropped")
    lines: list[tuple[Text, Text, Tone]] = [
        (Text("It has {}.", "満足した条件：{}。"), joined(met), "plain"),
        (Text("Dropped: {}.", "満足できなかった条件：{}。"), joined(dropped, "; "), "warning"),
    ]
    return [Paragraph(line.format(names), tone) for line, names, tone in lines if names]


def recommendation(result: Result) -> list[Block]:
    entry = shortlisted(result).get(RECOMMENDED)
    if entry is None:
        return []
    cost, wishes = money(entry["cost"], result["currency"]), result["wishes"]
    first = Text("It costs {}, {} on the cheapest.", "コストは {}で、最小コスト案に対して {} です。")
    if "cheapest" in entry["names"]:
        first = Text(
            "It costs {}, and is the cheapest layout itself.", "コストは {}で、最小コスト案と同じ配置です。"
        )
    blocks: list[Block] = [
        Paragraph(first.format(cost, _over(entry["cost"], result["cost"]))),
        *_wish_lines(result),
    ]
    if idle := [_label(own) for own in wishes if own["state"] == "not_applicable"]:
        blocks.append(Paragraph(Text("Does not apply: {}.", "対象外の条件：{}。").format(joined(idle))))
    columns = [
        Column(Text("Wish, in order", "条件（優先順）")),
        Column(Text("Outcome", "結果")),
        Column(Text("It added", "増加額"), result["currency"], 0),
        Column(Text("Premium so far", "累計の増加率"), digits=1),
    ]
    rows = [_row(result, own) for own in wishes]
    if rows:
        blocks.append(Table(None, columns, [cells for cells, _ in rows], [tone for _, tone in rows]))
    return blocks
