"""The cost surface and the robust layout, in words and tables."""

import math
from collections import Counter

from explorer.checking.layout import check_layout
from explorer.document import Block, Cell, Column, Paragraph, Section, Table, amount, money
from explorer.layouts.files import layout_of
from explorer.sensitivities import words
from explorer.sensitivities.bench import Entry
from explorer.sensitivities.cuts import range_cuts, width_cut
from explorer.sensitivities.inputs import FLOORS, assumed
from explorer.sensitivities.words import label, value_text
from explorer.study.criteria import labels
from explorer.study.model import Study
from explorer.text import Text, joined

NO_LAYOUT = {"impossible": Text("impossible", "解なし"), "none_found": Text("none found", "未発見")}


def cost_cell(cell: Entry) -> Text:
    if cell["cost"] is None:
        return NO_LAYOUT.get(cell["status"], words.NOT_LAWFUL)
    return Text(amount(cell["cost"]), amount(cell["cost"]))


def _no_layout(row: Entry) -> Text:
    names = labels(*row["blocking"])
    if row["status"] == "impossible":
        return Text(
            f"no layout complies (proved); the nearest miss fails {names.en}",
            f"適合する配置は存在しません（証明済み）。最も近い案は{names.ja}が不適合です",
        )
    return Text(
        f"no layout was found, though one may exist; the nearest miss fails {names.en}",
        f"適合する配置は見つかりませんでした（存在する可能性はあります）。最も近い案は{names.ja}が不適合です",
    )


def _share(extra: float, cost: float) -> str:
    return f" ({extra / cost:+.1%})" if cost > 0 else ""


def _step(study: Study, row: Entry, plain: float | None) -> Paragraph:
    name, move = label(row["name"]), f"{value_text(row['from'])} → {value_text(row['to'])}"
    if row["cost"] is None:
        en, ja = _no_layout(row)
    elif plain is None:
        cost = money(row["cost"], study.currency)
        en, ja = f"a layout complies, at {cost}", f"{cost.ja} で適合する配置があります"
    else:
        en, ja = (
            cost + _share(row["extra_cost"], plain) for cost in money(row["extra_cost"], study.currency)
        )
        if row["extra_cost_low"] < row["extra_cost_high"]:
            low, high = amount(math.floor(row["extra_cost_low"])), amount(math.ceil(row["extra_cost_high"]))
            en, ja = (
                f"{en}; proved to lie between {low} and {high}",
                f"{ja}。真の値は {low}～{high}（証明済み）",
            )
    return Paragraph(
        Text(
            f"The price of 0.1 more {name.en} ({move.replace('→', 'to')}): {en}.",
            f"{name.ja} を 0.1 増やすコスト（{move}）：{ja}。",
        )
    )


def _coverage(cells: list[Entry]) -> Paragraph:
    found = [cell for cell in cells if cell["cost"] is not None]
    en, ja = (
        f"{len(found)} of {len(cells)} cells have a layout",
        f"{len(cells)} ケース中 {len(found)} ケースに適合案があります",
    )
    if any(cell["status"] != "optimal" for cell in found):
        gaps = ((cell["cost"] - cell["lower_bound"]) / (abs(cell["cost"]) or 1) for cell in found)
        gap = f"{math.ceil(max(gaps) * 1e4) / 100:.2f} %"
        en, ja = (
            f"{en}, each proved within {gap} of its cheapest",
            f"{ja}（最小コストとの差は {gap} 以内と証明済み）",
        )
    elif found:
        en, ja = f"{en}, each proved the cheapest", f"{ja}（すべて最小と証明済み）"
    en, ja = f"{en}.", f"{ja}。"
    if causes := Counter(name for cell in cells if cell["lawful"] for name in cell["blocking"]):
        listing = joined(Text(*(f"{own} ({n})" for own in labels(name))) for name, n in causes.most_common())
        en += f" Where there is none, the nearest miss fails {listing.en}."
        ja += f"適合案のないケースで、最も近い案が満たさない項目は {listing.ja}。"
    return Paragraph(Text(en, ja))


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
    if own["cost"] is None:
        en, ja = _no_layout(own)
    else:
        cost = money(own["cost"], study.currency)
        en, ja = f"the cheapest layout found costs {cost}", f"見つかった最小コストは {cost.ja} です"
    opening = Text(f"As the study is written, {en}.", f"検討条件では、{ja}。")
    blocks: list[Block] = [Paragraph(opening, "fail" if own["cost"] is None else "plain")]
    blocks += [] if brief or part.get("finished", True) else [Paragraph(words.UNFINISHED, "warning")]
    blocks += [*(_step(study, row, own["cost"]) for row in part["steps"]), _coverage(cells)]
    blocks += [Paragraph(text, "warning") for text in width_cut(study, cells)]
    if note := words.floor_note(cells):
        blocks.append(Paragraph(note, "warning"))
    title = Text(*map(Column(Text("Cost", "コスト"), study.currency).heading, Text._fields))
    blocks += [words.grid_table(title, cells, cost_cell)] if brief else _layouts(study, cells)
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
    if found["share"] == 1:
        en, ja = f"{found['file']} complies over these ranges", f"{found['file']} はこの範囲で適合します"
    else:
        share = f"{found['share']:.0%}"
        en = f"With each range cut to {share} of its reach from the study as written"
        en += f", {found['file']} complies"
        ja = f"各範囲を検討条件から {share} に狭めると、{found['file']} が適合します"
    en, ja = f"{en}. It costs {cost}", f"{ja}。コストは {cost.ja}"
    if extra is not None:
        more = amount(extra) + _share(extra, found["cost"] - extra)
        en, ja = (
            f"{en}, which is {more} more than the cheapest as written",
            f"{ja}（最小コスト案より {more} 増）",
        )
    bound = amount(math.floor(found["lower_bound"]))
    en, ja = f"{en}. None does so for less than {bound}.", f"{ja}。{bound} 未満の案はありません。"
    corners = f"{counts['corners']:,}"
    some = (
        Text(f"all {corners}", f"全 {corners}")
        if counts["every_corner"]
        else Text(f"a sample of {corners}", f"抽出した {corners}")
    )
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
    opening = Paragraph(Text(en, ja), "pass" if found["share"] == 1 else "plain")
    return [opening, _ranges(found), Paragraph(checked), *warnings]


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
