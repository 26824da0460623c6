"""What was found of one layout, in words and tables. `brief` is for the terminal, which has no charts."""

from heapq import nlargest
from operator import itemgetter

from explorer.checking.layout import check_layout
from explorer.document import Block, Cell, Column, Paragraph, Section, Table, Tone, money, number
from explorer.layouts.files import layout_of
from explorer.rules.limits import PASS_LIMIT
from explorer.sensitivities import words
from explorer.sensitivities.bench import Entry
from explorer.sensitivities.cuts import grid_warnings, range_cuts, width_cut
from explorer.sensitivities.examination import EXAMINED
from explorer.sensitivities.inputs import FLOORS
from explorer.sensitivities.scatter import PERCENTILES
from explorer.sensitivities.words import label, value_text
from explorer.study.criteria import labels
from explorer.study.kinds import KINDS
from explorer.study.model import Study
from explorer.study.records import CAUSES
from explorer.text import Text, both, joined, listed
from explorer.wording.check import STATES

BRIEF_BARS = 5


def _critical(row: Entry) -> Paragraph:
    name, own, floor = label(row["name"]), row["assumed"], FLOORS[row["name"]]
    if row["status"] == "never_passes":
        text = Text(
            "Critical {0}: none, as it fails all the way from {1:g} to {2:g}.",
            "{0} の限界値：{1:g}〜{2:g} のすべてで不適合。",
        ).format(name, floor, row["scanned_to"])
    elif row["status"] == "never_fails":
        text = Text(
            "Critical {}: none up to {:g}, where the scan ends.",
            "{} の限界値：{:g}（検討の上限）まで限界なし。",
        ).format(name, row["scanned_to"])
    else:
        text = Text(
            "It complies up to {0} = {1}, which is {2:+.1%} on the study's {3:g}. Beyond that it fails {4}.",
            "{0} = {1} まで適合します（検討条件の {3:g} に対し {2:+.1%}）。これを超えると{4}が不適合です。",
        ).format(name, value_text(row["value"]), row["value"] / own - 1, own, labels(row["fails"]))
    if len(passing := row["passing"]) > 1 or (passing and passing[0][0] > floor):
        stretches = listed((f"{value_text(low)}–{value_text(high)}" for low, high in passing), 4)
        text = Text("{} It complies only at {}.", "{}適合する範囲は {} だけです。").format(text, stretches)
    return Paragraph(text)


def _map_cell(cell: Entry) -> Cell:
    if not cell["lawful"]:
        return words.NOT_LAWFUL
    return words.worst_text(cell) + ("" if cell["compliant"] else "*")


def _map(study: Study, part: Entry, brief: bool) -> list[Block]:
    examined, cells = part[EXAMINED], part["map"]
    sheet = check_layout(study, layout_of(study, examined))
    name = (
        Text("The recommended layout", "推奨案")
        if examined.get("recommended")
        else Text("The layout", "この配置")
    )
    file = Text(" ({})", "（{}）").format(examined["file"]) if examined["file"] else ""
    opening = Text(
        "{}{} costs {}. As the study is written: {}.", "{}{}のコストは {}、検討条件での判定は「{}」です。"
    ).format(name, file, money(sheet.cost, study.currency), sheet.verdict)
    count = Text(
        "Each limit takes all else as written. On the map, it complies in {0} of {1} cells.",
        "各限界値は、他の値が検討条件のままの場合です。マップでは {1} ケース中 {0} ケースで適合します。",
    ).format(sum(cell["compliant"] for cell in cells), len(cells))
    if causes := words.tally(cell["governing"] for cell in cells if cell["lawful"] and not cell["compliant"]):
        count = Text("{} Where it fails, the worst is {}.", "{}不適合の決定要因は {}。").format(count, causes)
    blocks: list[Block] = [Paragraph(opening, "pass" if sheet.compliant else "fail")]
    blocks += [*map(_critical, part["critical"]), Paragraph(count), *grid_warnings(study, cells)]
    if not brief:
        return blocks + [Paragraph(warning, "warning") for warning in sheet.warnings]
    title = Text("Worst utilisation; * fails", "最大検定比（* は不適合）")
    return [*blocks, words.grid_table(title, cells, _map_cell)]


def end_text(row: Entry) -> str:
    """The value of one end of a bar: stiffness, then strength, where it has both."""
    sign = "" if row["input"] in FLOORS else "×"
    return " ".join(f"{sign}{value_text(row[key])}" for key in ("value", "strength") if row[key] is not None)


def bars(part: Entry) -> list[tuple[Entry, Entry]]:
    return list(zip(part["tornado"][1::2], part["tornado"][2::2], strict=True))


def _end_cells(row: Entry) -> list[Cell]:
    names = labels(row["governing"])
    state = Text("passes", "適合") if row["compliant"] else Text(f"fails {names.en}", f"不適合：{names.ja}")
    if not row["compliant"] and words.worst(row) <= PASS_LIMIT:
        state = Text("fails a fixed rule", "不適合（入力によらない規定）")
    return [end_text(row), words.worst_text(row), state if row["lawful"] else words.NOT_LAWFUL]


def _influence(study: Study, part: Entry, brief: bool) -> list[Block]:
    base = words.worst_text(part["tornado"][0])
    text = Text(
        "The worst utilisation that these inputs move is {} as written.",
        "入力によって変わる検定比の最大値は、検討条件で {} です。",
    ).format(base)
    shares = [row for row in part["sobol"] if row["output"] == "utilisation" and row["total"] >= 0.005]
    index = both("{} {total:.2f} ({total_low:.2f}–{total_high:.2f})")
    if first := joined(
        index.format(label(r["input"]), **r) for r in nlargest(3, shares, itemgetter("total"))
    ):
        text = Text(
            "{} Its largest total Sobol indices, with 95 % intervals: {}.",
            "{}総合 Sobol 指標の上位（95 % 信頼区間）は {}。",
        ).format(text, first)
    ends = [Column(Text("Worst", "最大検定比"), digits=3), Column(Text("Verdict", "判定"))]
    columns = [Column(Text("Input", "入力"))]
    for end in (Text("Low", "下限"), Text("High", "上限")):
        columns += [Column(end), *ends]
    shown = bars(part)[: BRIEF_BARS if brief else None]
    rows: list[list[Cell]] = [
        [label(low["input"]), *_end_cells(low), *_end_cells(high)] for low, high in shown
    ]
    said = width_cut(study, part["map"])
    cuts = [Paragraph(cut, "warning") for cut in range_cuts(study, part["ranges"]) if cut not in said]
    return [Paragraph(text), *cuts, *([Table(None, columns, rows)] if rows else [])]


def _rival(name: str) -> Text:
    return Text("this layout", "この配置") if name == EXAMINED else both(name)


def _switch(row: Entry, way: str) -> Cell:
    return "-" if row[way] is None else both("{:.1%}: {}").format(row[way], _rival(row[f"{way}_to"]))


def _prices(part: Entry) -> list[Block]:
    if not (prices := part["prices"]):
        text = Text(
            "There are not two compliant layouts to compare. Give a run's folder to bring in its shortlist.",
            "比較できる適合案が 2 つありません。実行フォルダを指定すると、その候補案と比較します。",
        )
        return [Paragraph(text)]
    winner = _rival(prices[0]["winner"])
    text = Text(
        f"The cheapest of those compared is {winner.en}. Another draws level when one kind's prices move by:",
        f"比較した中の最小コスト案は {winner.ja} です。1 種類の価格が次の割合だけ動くと、別の案が並びます。",
    )
    labels = (Text("Kind", "種類"), Text("A rise of", "値上がり"), Text("A fall of", "値下がり"))
    rows: list[list[Cell]] = [
        [KINDS[r["kind"]].label, _switch(r, "rise"), _switch(r, "fall")] for r in prices
    ]
    return [Paragraph(text), Table(None, [Column(each) for each in labels], rows)]


def _implied(study: Study, found: Entry, brief: bool) -> list[Block]:
    if names := listed(found["lacking"]):
        text = Text(
            f"No α or γ can be implied: the catalogue has no usable low and high factors for {names}.",
            f"カタログに {names.ja} の有効なばらつき係数がないため、相当する α と γ は求められません。",
        )
        return [Paragraph(text, "warning")]
    bounds, blocks = study.isolation.variation == "bounds", list[Block]()
    basis = Text("the legal floor is", "告示の下限値は") if bounds else Text("the study has", "検討条件は")
    for name in ("alpha", "gamma"):
        implied, own, sign = found[name], found[f"assumed_{name}"], label(name).en
        enough = implied is not None and implied <= own
        # Never shown as equal to the study's own when it is more.
        shown = "-" if implied is None else number(implied if enough else max(implied, own + 0.001), 3)
        text = Text(
            f"The catalogue's soft and stiff states imply {sign} = {shown}; {basis.en} {own:g}, "
            f"which is {'enough' if enough else 'not enough'}.",
            f"カタログのばらつきに相当する {sign} は {shown} です。{basis.ja} {own:g} で、"
            f"{'足りています' if enough else '不足しています'}。",
        )
        blocks.append(Paragraph(text, "plain" if enough or bounds else "warning"))
    if found["failing"] and not bounds:
        fails = labels(*found["failing"])
        text = Text(
            f'With variation = "bounds" this layout would fail {fails.en}.',
            f'variation = "bounds" では、この配置は{fails.ja}が不適合になります。',
        )
        blocks.append(Paragraph(text, "warning"))
    keys = {
        "delta_r_m": Column(label("delta_r_m"), "m", 3),
        "delta_r_ratio": Column(Text("Over nominal", "標準との比"), digits=3),
        "alpha": Column(Text("Implied α", "相当する α"), digits=3),
        "base_shear_coefficient": Column(label("base_shear_coefficient"), digits=3),
        "base_shear_ratio": Column(Text("Over nominal", "標準との比"), digits=3),
        "gamma": Column(Text("Implied γ", "相当する γ"), digits=3),
    }
    rows: list[list[Cell]] = [[STATES[row["state"]], *(row[key] for key in keys)] for row in found["states"]]
    return blocks if brief else [*blocks, Table(None, [Column(Text("State", "状態")), *keys.values()], rows)]


def _causes(found: Entry) -> list[Block]:
    if not (causes := found.get("causes")):
        return []
    whole = Text("factors given whole", "要因別でない係数")
    names = [CAUSES.get(row["cause"], whole) for row in causes]
    largest = [
        names[max(range(len(causes)), key=lambda at: causes[at][key] or 0)] for key in ("alpha", "gamma")
    ]
    text = Text(
        "Most of α goes to {0}, and most of γ to {1}. Each cause is taken alone, so the shares of the "
        "allowance need not add up to the whole.",
        "α を最も多く使う要因は{0}、γ では{1}です。要因ごとに単独で計算しているため、"
        "割増し分に占める割合の和は、全体と一致するとは限りません。",
    )
    columns = [Column(Text("Cause", "要因"))]
    for sign in "αγ":
        columns += [Column(Text(f"Implied {sign}", f"相当する {sign}"), digits=3)]
        columns += [Column(Text("Share of its allowance", "割増し分に占める割合"), "%", 0)]
    rows: list[list[Cell]] = [[name] for name in names]
    for cells, row in zip(rows, causes, strict=True):
        for key in ("alpha", "gamma"):
            cells += [row[key], row[f"{key}_share"] and 100 * row[f"{key}_share"]]
    return [Paragraph(text.format(*largest)), Table(None, columns, rows)]


def _decimals(value: float | None) -> str:
    return "-" if value is None else number(value, 3)


def _scatter(found: Entry, brief: bool) -> list[Block]:
    scatter, samples = f"{found['variation_coefficient'] * 100:g} %", f"{found['samples']:,}"
    method = Text(
        f"Each unit's stiffness and strength are independent and lognormal, with a coefficient of "
        f"variation of {scatter} [practice], on top of the study's own allowance for variation.",
        f"各免震材料の剛性と切片荷重を、変動係数 {scatter} の独立な対数正規分布とします [実務慣行]。"
        "検討条件のばらつきの考慮に上乗せしています。",
    )
    share = f"{found['failing_share']:.2%}"
    interval = f"{found['failing_share_low']:.2%}–{found['failing_share_high']:.2%}"
    causes = joined(Text(*(f"{own} {of:.2%}" for own in labels(n))) for n, of in found["failing"].items())
    by_cause = Text(f": {causes.en}" if causes else "", causes.ja)
    outcome = Text(
        f"Of {samples} samples, {share} fail (95 % interval {interval}){by_cause.en}.",
        f"{samples} 例中 {share} が不適合です（95 % 信頼区間 {interval}）。{by_cause.ja}",
    )
    keys = {"nominal": Text("No scatter", "ばらつきなし")} | {f"p{n:02}": both(f"{n} %") for n in PERCENTILES}
    columns = [
        Column(Text("Percentile", "パーセンタイル")),
        *(Column(own, digits=4) for own in keys.values()),
    ]
    names = {"delta_r_m": Text("δr (m)", "δr (m)"), "eccentricity": label("eccentricity")}
    rows: list[list[Cell]] = [[names[r["quantity"]], *(r[key] for key in keys)] for r in found["quantities"]]
    tone: Tone = "warning" if found["failing_share"] else "plain"
    spreads = joined(
        Text(*(f"{own} {_decimals(row['p05'])}–{_decimals(row['p95'])}" for own in names[row["quantity"]]))
        for row in found["quantities"]
    )
    middle = Paragraph(Text(f"The middle 90 % have {spreads.en}.", f"中央の 90 % は {spreads.ja}。"))
    return [Paragraph(method), Paragraph(outcome, tone), middle if brief else Table(None, columns, rows)]


def layout_sections(study: Study, part: Entry, brief: bool = False) -> list[Section]:
    implied = _implied(study, part["implied"], brief) + _causes(part["implied"])
    sections = {
        "map": (Text("Where the layout fails", "配置の余裕"), _map(study, part, brief)),
        "implied": (Text("Are α and γ enough?", "α と γ は十分か"), implied),
        "influence": (Text("What matters most", "影響の大きい入力"), _influence(study, part, brief)),
        "scatter": (Text("Scatter between units", "個体差"), _scatter(part["scatter"], brief)),
        "prices": (Text("Prices", "価格の感度"), _prices(part)),
    }
    return [Section(f"sensitivity-{key}", *own) for key, own in sections.items()]
