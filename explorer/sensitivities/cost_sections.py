"""The cost surface and the robust layout, in words and tables."""

import math
from collections import Counter

from explorer.checking.layout import check_layout
from explorer.document import Block, Cell, Column, Paragraph, Section, Table, amount, money
from explorer.layouts.files import layout_of
from explorer.sensitivities import words
from explorer.sensitivities.bench import Entry
from explorer.sensitivities.cuts import grid_warnings, range_cuts
from explorer.sensitivities.inputs import FLOORS, assumed
from explorer.sensitivities.words import label, value_text
from explorer.study.criteria import labels
from explorer.study.model import Study
from explorer.text import Text, both, joined

NO_LAYOUT = {"impossible": Text("impossible", "解なし"), "none_found": Text("none found", "未発見")}


def cost_cell(cell: Entry) -> Text:
    if cell["cost"] is None:
        return NO_LAYOUT.get(cell["status"], words.NOT_LAWFUL)
    return Text(amount(cell["cost"]), amount(cell["cost"]))


def occupied(cells: list[Entry]) -> list[Entry]:
    """The cells without any row or column in which none has a cost."""
    priced = [cell for cell in cells if cell["cost"] is not None or cell["unlawful_cost"] is not None]
    kept = {name: {cell[name] for cell in priced} for name in FLOORS}
    return [cell for cell in cells if all(cell[name] in own for name, own in kept.items())]


def _no_layout(row: Entry) -> Text:
    if row["status"] == "impossible":
        text = Text("no layout complies (proved)", "適合する配置は存在しません（証明済み）")
    else:
        text = Text(
            "no layout was found, though one may exist",
            "適合する配置は見つかりませんでした（存在する可能性はあります）",
        )
    nearest = Text("{}; the nearest miss fails {}", "{}。最も近い案は{}が不適合です")
    return nearest.format(text, labels(*row["blocking"]))


def _share(extra: float, cost: float) -> str:
    return f" ({extra / cost:+.1%})" if cost > 0 else ""


def _step(study: Study, row: Entry, plain: float | None) -> Paragraph:
    if row["cost"] is None:
        price = _no_layout(row)
    elif plain is None:
        price = Text("a layout complies, at {}", "{} で適合する配置があります")
        price = price.format(money(row["cost"], study.currency))
    else:
        price = both("{}{}").format(
            money(row["extra_cost"], study.currency), _share(row["extra_cost"], plain)
        )
        if row["extra_cost_low"] < row["extra_cost_high"]:
            low, high = amount(math.floor(row["extra_cost_low"])), amount(math.ceil(row["extra_cost_high"]))
            proved = Text("{}; proved to lie between {} and {}", "{}。真の値は {}～{}（証明済み）")
            price = proved.format(price, low, high)
    text = Text("The price of 0.1 more {} ({} to {}): {}.", "{} を 0.1 増やすコスト（{} → {}）：{}。")
    return Paragraph(text.format(label(row["name"]), value_text(row["from"]), value_text(row["to"]), price))


def _coverage(cells: list[Entry]) -> Paragraph:
    found = [cell for cell in cells if cell["cost"] is not None]
    proof = Text(", each proved the cheapest", "（すべて最小と証明済み）") if found else ""
    if any(cell["status"] != "optimal" for cell in found):
        gap = max((cell["cost"] - cell["lower_bound"]) / (abs(cell["cost"]) or 1) for cell in found)
        proof = Text(
            ", each proved within {:.2f} % of its cheapest", "（最小コストとの差は {:.2f} % 以内と証明済み）"
        ).format(math.ceil(gap * 1e4) / 100)
    text = Text("{0} of {1} cells have a layout{2}.", "{1} ケース中 {0} ケースに適合案があります{2}。")
    said, statuses = [text.format(len(found), len(cells), proof)], Counter(cell["status"] for cell in cells)
    if causes := words.tally(name for cell in cells if cell["lawful"] for name in cell["blocking"]):
        text = Text(
            "Proved impossible: {}; undecided: {}. There the nearest miss fails {}.",
            "解なし（証明済み）は {} ケース、未発見は {} ケースで、最も近い案が満たさない項目は {}。",
        )
        said.append(text.format(statuses["impossible"], statuses["none_found"], causes))
    if 0 < len(occupied(cells)) < len(cells):
        said.append(
            Text("Rows and columns with no layout are left out.", "適合案のない行と列は省いています。")
        )
    return Paragraph(joined(said, " ", ""))


def _warnings(study: Study, entry: Entry) -> tuple[Text, ...]:
    """Worked again, since a stored result has only their English."""
    point = {name: entry[name] for name in FLOORS if entry.get(name) is not None}
    return check_layout(study, layout_of(study, entry), assumed(point)).warnings


def _layouts(study: Study, cells: list[Entry]) -> list[Block]:
    by_file: dict[str, list[Entry]] = {}
    for cell in sorted((cell for cell in cells if cell["file"]), key=lambda cell: cell["cost"]):
        by_file.setdefault(cell["file"], []).append(cell)
    rows: list[list[Cell]] = []
    for file, own in by_file.items():
        warnings = joined(_warnings(study, own[-1]), " ", "")
        spans = (
            Text(*(f"{sign} {'–'.join(map(value_text, sorted({at[0], at[-1]})))}" for sign in label(name)))
            for name, at in words.axis_values(own).items()
        )
        rows.append([file, amount(own[0]["cost"]), len(own), joined(spans), warnings])
    columns = [
        Column(Text("File", "ファイル")),
        Column(Text("Cost", "コスト"), study.currency, 0),
        Column(Text("Cells", "ケース数"), digits=0),
        Column(Text("Within", "範囲")),
        Column(Text("Warnings, at its last cell", "警告（最後のケース）")),
    ]
    return [Table(Text("The cells' layouts", "各ケースの配置"), columns, rows)] if rows else []


def surface_section(study: Study, part: Entry, brief: bool = False) -> Section:
    cells, own = part["cells"], part["as_written"]
    outcome = _no_layout(own)
    if own["cost"] is not None:
        outcome = Text("the cheapest layout found costs {}", "見つかった最小コストは {} です")
        outcome = outcome.format(money(own["cost"], study.currency))
    opening = Text("As the study is written, {}.", "検討条件では、{}。").format(outcome)
    blocks: list[Block] = [Paragraph(opening, "fail" if own["cost"] is None else "plain")]
    blocks += [] if brief or part.get("finished", True) else [Paragraph(words.UNFINISHED, "warning")]
    blocks += [*(_step(study, row, own["cost"]) for row in part["steps"]), _coverage(cells)]
    blocks += grid_warnings(study, cells)
    if not brief:
        blocks += _layouts(study, cells)
    elif shown := occupied(cells):
        title = Text(*map(Column(Text("Cost", "コスト"), study.currency).heading, Text._fields))
        blocks.append(words.grid_table(title, shown, cost_cell))
    return Section("sensitivity-surface", Text("What safety costs", "α・γ割増しによるコスト増"), blocks)


def _ranges(found: Entry) -> Paragraph:
    """Kinds that share a range are named once."""
    spans: dict[tuple[str, float, float], list[str]] = {}
    for name, (low, high) in found["ranges"].items():
        spans.setdefault((name.rpartition(".")[2], low, high), []).append(name)
    alike = Counter(own for own, *_ in spans)
    parts = []
    for (own, low, high), names in spans.items():
        subject = label(own) if alike[own] == 1 else joined(map(label, names), " and ", "・")
        if own in ("stiffness", "strength") and alike[own] == 1:
            subject = Text(f"each kind's {subject.en}", f"種類別の{subject.ja}")
        span = ("" if own in FLOORS else "×") + "–".join(map(value_text, sorted({low, high})))
        parts.append(Text(*(f"{each} {span}" for each in subject)))
    listing = joined(parts, "; ")
    return Paragraph(Text(f"Ranges: {listing.en}.", f"範囲：{listing.ja}。"))


def _covering(study: Study, found: Entry) -> list[Block]:
    cost, extra, counts = money(found["cost"], study.currency), found["extra_cost"], found["checked"]
    reach = Text("{file} complies over these ranges", "{file} はこの範囲で適合します")
    if found["share"] != 1:
        reach = Text(
            "With each range cut to {share:.0%} of its reach from the study as written, {file} complies",
            "各範囲を検討条件から {share:.0%} に狭めると、{file} が適合します",
        )
    if extra is not None:
        more = Text("{}, which is {} more than the cheapest as written", "{}（最小コスト案より {} 増）")
        cost = more.format(cost, amount(extra) + _share(extra, found["cost"] - extra))
    opening = Text(
        "{}. It costs {}. None does so for less than {}.", "{}。コストは {}。{} 未満の案はありません。"
    ).format(reach.format(**found), cost, amount(math.floor(found["lower_bound"])))
    some = (
        Text("all {:,}", "全 {:,}") if counts["every_corner"] else Text("a sample of {:,}", "抽出した {:,}")
    )
    some = some.format(counts["corners"])
    governs = words.worst_name(found["worst"])
    checked = Text(
        f"It was checked as written, in {counts['map_cells']} of the map's cells, at {some.en} corners "
        f"of the ranges and at {counts['inside']:,} points inside them (robust-points.csv), and nowhere "
        f"else. The worst utilisation there is {words.worst_text(found['worst'])} ({governs.en}).",
        f"確認した点は、検討条件、マップの {counts['map_cells']} ケース、範囲の{some.ja} 頂点、内部の "
        f"{counts['inside']:,} 点（robust-points.csv）だけです。"
        f"その最大検定比は {words.worst_text(found['worst'])}（{governs.ja}）です。",
    )
    warnings = [Paragraph(warning, "warning") for warning in _warnings(study, found)]
    lead = Paragraph(opening, "pass" if found["share"] == 1 else "plain")
    return [lead, _ranges(found), Paragraph(checked), *warnings]


def robust_section(study: Study, part: Entry) -> Section:
    found = part["robust"]
    if found["layout"]:
        blocks = _covering(study, found)
    else:
        en, ja = _no_layout(found)
        blocks = [Paragraph(Text(f"Over the whole of the ranges, {en}.", f"範囲全体では、{ja}。"), "fail")]
        blocks += [_ranges(found), *(_covering(study, found["narrower"]) if found["narrower"] else [])]
    blocks += [Paragraph(text, "warning") for text in range_cuts(study, found["ranges"])]
    return Section("sensitivity-robust", Text("A robust layout", "頑健な配置"), blocks)
