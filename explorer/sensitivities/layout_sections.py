"""What was found of one layout, in words and tables. `brief` is for the terminal, which has no charts."""

from collections import Counter

from explorer.checking.layout import check_layout
from explorer.document import Block, Cell, Column, Paragraph, Section, Table, Tone, money, number
from explorer.layouts.files import layout_of
from explorer.rules.limits import PASS_LIMIT
from explorer.sensitivities import words
from explorer.sensitivities.bench import Entry
from explorer.sensitivities.cuts import range_cuts, width_cut
from explorer.sensitivities.examination import EXAMINED
from explorer.sensitivities.inputs import FLOORS
from explorer.sensitivities.words import label, value_text
from explorer.study.criteria import labels
from explorer.study.kinds import KINDS
from explorer.study.model import Study
from explorer.study.records import CAUSES
from explorer.text import Text, joined, listed
from explorer.wording.check import STATES

BRIEF_BARS = 5


def _critical(row: Entry) -> Paragraph:
    name, own = label(row["name"]), row["assumed"]
    floor, end = FLOORS[row["name"]], row["scanned_to"]
    if row["status"] == "never_passes":
        en, ja = (
            f"none, as it fails all the way from {floor:g} to {end:g}",
            f"{floor:g}〜{end:g} のすべてで不適合",
        )
    elif row["status"] == "never_fails":
        en, ja = f"none up to {end:g}, where the scan ends", f"{end:g}（検討の上限）まで限界なし"
    else:
        fails = labels(row["fails"])
        en = f"{value_text(row['value'])} (the study has {own:g}); beyond it {fails.en} fails"
        ja = f"{value_text(row['value'])}（検討条件は {own:g}）。これを超えると{fails.ja}が不適合"
    if len(passing := row["passing"]) > 1 or (passing and passing[0][0] > floor):
        stretches = listed((f"{value_text(low)}–{value_text(high)}" for low, high in passing), 4)
        en, ja = f"{en}. It passes only at {stretches}", f"{ja}。適合する範囲は {stretches.ja}"
    return Paragraph(Text(f"Critical {name.en}: {en}.", f"{name.ja} の限界値：{ja}。"))


def _map_cell(cell: Entry) -> Cell:
    if not cell["lawful"]:
        return words.NOT_LAWFUL
    return words.worst_text(cell) + ("" if cell["compliant"] else "*")


def _map(study: Study, part: Entry, brief: bool) -> list[Block]:
    examined, cells = part[EXAMINED], part["map"]
    sheet = check_layout(study, layout_of(study, examined))
    cost, passing = money(sheet.cost, study.currency), sum(cell["compliant"] for cell in cells)
    file = Text(" ({})", "（{}）").format(examined["file"]) if examined["file"] else Text("", "")
    opening = Text(
        f"The layout{file} costs {cost}. As the study is written: {sheet.verdict.en}.",
        f"この配置{file.ja}のコストは {cost.ja}、検討条件での判定は「{sheet.verdict.ja}」です。",
    )
    en, ja = (
        f"It complies in {passing} of {len(cells)} cells.",
        f"{len(cells)} ケース中 {passing} ケースで適合します。",
    )
    if causes := Counter(cell["governing"] for cell in cells if cell["lawful"] and not cell["compliant"]):
        counts = [Text(*(f"{own} ({count})" for own in labels(name))) for name, count in causes.most_common()]
        listing = joined(counts)
        en, ja = f"{en} Where it fails, the worst is {listing.en}.", f"{ja}不適合の決定要因は {listing.ja}。"
    blocks: list[Block] = [Paragraph(opening, "pass" if sheet.compliant else "fail")]
    blocks += [*map(_critical, part["critical"]), Paragraph(Text(en, ja))]
    blocks += [Paragraph(text, "warning") for text in width_cut(study, cells)]
    if note := words.floor_note(cells):
        blocks.append(Paragraph(note, "warning"))
    if brief:
        if part.get("steps"):
            # The cost surface has the terminal's one grid.
            return blocks
        title = Text("Worst utilisation; * fails", "最大検定比（* は不適合）")
        return [*blocks, words.grid_table(title, cells, _map_cell)]
    return blocks + [Paragraph(warning, "warning") for warning in sheet.warnings]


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
    en = f"The worst utilisation that these inputs move is {base} as written."
    ja = f"入力によって変わる検定比の最大値は、検討条件で {base} です。"
    shares = sorted(
        (row for row in part["sobol"] if row["output"] == "utilisation"), key=lambda r: -r["total"]
    )
    if shares:
        first = joined(
            Text(
                *(
                    f"{own} {r['total']:.2f} ({r['total_low']:.2f}–{r['total_high']:.2f})"
                    for own in label(r["input"])
                )
            )
            for r in shares[:3]
            if r["total"] >= 0.005
        )
        en += f" Its largest total Sobol indices, with 95 % intervals: {first.en}."
        ja += f"総合 Sobol 指標の上位（95 % 信頼区間）は {first.ja}。"
    ends = [Column(Text("Worst", "最大検定比"), digits=3), Column(Text("Verdict", "判定"))]
    columns = [
        Column(Text("Input", "入力")),
        Column(Text("Low", "下限")),
        *ends,
        Column(Text("High", "上限")),
        *ends,
    ]
    shown = bars(part)[: BRIEF_BARS if brief else None]
    rows: list[list[Cell]] = [
        [label(low["input"]), *_end_cells(low), *_end_cells(high)] for low, high in shown
    ]
    said = width_cut(study, part["map"])
    cuts = [Paragraph(text, "warning") for text in range_cuts(study, part["ranges"]) if text not in said]
    return [Paragraph(Text(en, ja)), *cuts, *([Table(None, columns, rows)] if rows else [])]


def _rival(name: str) -> Text:
    return Text("this layout", "この配置") if name == EXAMINED else Text(name, name)


def _switch(row: Entry, way: str) -> Cell:
    if row[way] is None:
        return "-"
    return Text(*(f"{row[way]:.1%}: {own}" for own in _rival(row[f"{way}_to"])))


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
        "Most of α goes to {0}, and most of γ to {1}. Each cause is worked alone, so the shares of the "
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
    keys = {"nominal": Text("No scatter", "ばらつきなし")} | {
        f"p{level:02}": Text(f"{level} %", f"{level} %") for level in (5, 50, 95)
    }
    columns = [
        Column(Text("Percentile", "パーセンタイル")),
        *(Column(each, digits=4) for each in keys.values()),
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
    return [
        Section("sensitivity-map", Text("Where the layout fails", "配置の余裕"), _map(study, part, brief)),
        Section(
            "sensitivity-influence",
            Text("What matters most", "影響の大きい入力"),
            _influence(study, part, brief),
        ),
        Section("sensitivity-prices", Text("Prices", "価格の感度"), _prices(part)),
        Section("sensitivity-implied", Text("Are α and γ enough?", "α と γ は十分か"), implied),
        Section(
            "sensitivity-scatter", Text("Scatter between units", "個体差"), _scatter(part["scatter"], brief)
        ),
    ]
