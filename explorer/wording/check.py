"""A checked layout as the tables of a check sheet."""

import math

from explorer.checking import advice
from explorer.checking.checklist import checklist_of, checklist_table
from explorer.checking.layout import CriterionRow, Sheet
from explorer.document import (
    UNITS,
    Block,
    Cell,
    Column,
    Paragraph,
    Section,
    Table,
    Tone,
    amount,
    angle_text,
    money,
    number,
    utilisation_text,
)
from explorer.study.criteria import BY_NAME, ESTIMATED
from explorer.study.kinds import KINDS
from explorer.text import Text
from explorer.version import EDITION, EDITION_JA, __version__
from explorer.wording.devices import shear_table

STATES = {
    "nominal": Text("nominal", "標準"),
    "soft": Text("soft", "ばらつき（−）"),
    "stiff": Text("stiff", "ばらつき（＋）"),
}
OWN_LIMIT = Text("your own limit", "設計者の指定")
# The criteria whose items are other criteria.
OF_CRITERIA = ("margin", "weight_tolerance")
DIGITS = {"delta_r_m": 3, "base_shear_coefficient": 3, "ts_s": 2, "tt_s": 2, "types": 0}
RESPONSE_COLUMNS = {
    "delta_s_m": ("δs", "m", 3),
    "delta_r_m": ("δr", "m", 3),
    "delta_max_m": ("δmax", "m", 3),
    "ts_s": ("Ts", "s", 2),
    "tt_s": ("Tt", "s", 2),
    "hd": ("hd", "", 3),
    "hv": ("hv", "", 3),
    "fh": ("Fh", "", 3),
    "qiso_kn": ("Qiso", "kN", 0),
    "wind_displacement_m": ("δw", "m", 3),
}


def lawfully_waived(row: CriterionRow) -> bool:
    """The prescriptive route, where it binds, refuses this waiver."""
    return row.waived and row.criterion.name == "area_per_bearing"


def is_ratio(row: CriterionRow) -> bool:
    """False where the utilisation would mislead: a yes or no, a rule that does not bind, or no limit."""
    name, worst = row.criterion.name, row.worst
    unlimited = worst.passed and not worst.at_least and math.isinf(worst.limit)
    return not (name == "scope" or (name == "ceiling" and worst.passed) or unlimited or lawfully_waived(row))


def verdict_of(row: CriterionRow) -> tuple[Text, Tone]:
    verdict, tone = _verdict(row)
    return ESTIMATED.format(verdict) if row.estimated else verdict, tone


def _verdict(row: CriterionRow) -> tuple[Text, Tone]:
    if lawfully_waived(row):
        return Text("not required (第6)", "適用外（第6による）"), "plain"
    if row.waived:
        waived = Text("waived", "判定対象外")
        return waived if row.worst.passed else Text("{} (fails)", "{}（NG）").format(waived), "warning"
    if not row.worst.passed:
        return Text("FAIL", "NG"), "fail"
    if math.isinf(row.worst.limit):
        return Text("does not apply", "該当なし"), "plain"
    return Text("pass", "OK" if is_ratio(row) else "適合"), "plain"


def clause_of(row: CriterionRow) -> Cell:
    if row.criterion.source == "user":
        return OWN_LIMIT
    return Text("[practice]", "[実務慣行]") if row.criterion.clause == "[practice]" else row.criterion.clause


def where_of(row: CriterionRow) -> Text:
    worst = row.worst
    item = worst.item
    if item and row.criterion.name in OF_CRITERIA:
        name, _, weight = item.partition(", ")
        item = "、".join(filter(None, (BY_NAME[name].label.ja, weight)))
    parts = (item, STATES[worst.state].ja if worst.state else None, worst.direction)
    return Text(worst.where or "", "、".join(part for part in parts if part))


def _figures(row: CriterionRow) -> list[Cell]:
    """The value, the limit, their unit and the utilisation."""
    worst, unit = row.worst, row.criterion.unit
    if not (is_ratio(row) or lawfully_waived(row)):
        return [None] * 4
    sign = "≥ " if worst.at_least else "≤ "
    used = utilisation_text(worst.utilisation, worst.passed) if is_ratio(row) else None
    if unit == "rad":
        return [angle_text(worst.value), sign + angle_text(worst.limit), None, used]
    # What is left of a cancelled sum is no value.
    value = 0.0 if abs(worst.value) < 1e-10 else worst.value
    if row.criterion.name == "uplift":
        # 引抜き over two positive forces would read as tension, so the Japanese gives what is left.
        left = worst.limit - value
        least = f"最小軸力 {left:+,.{0 if abs(left) >= 10 else 2}f}"
        return [Text(number(value), least), Text(sign + number(worst.limit), "≥ 0"), unit, used]
    return [value, sign + number(worst.limit), UNITS.get(unit, unit), used]


def criteria_table(sheet: Sheet) -> Table:
    columns = [
        Column(Text("Criterion", "検定項目")),
        Column(Text("Value", "値")),
        Column(Text("Limit", "制限値"), digits=0),
        Column(Text("Unit", "単位")),
        Column(Text("Utilisation", "検定比"), digits=3),
        Column(Text("Verdict", "判定")),
        Column(Text("Clause", "条項")),
        Column(Text("Where", "決定位置・ケース")),
    ]
    rows: list[list[Cell]] = [
        [
            Text(name, row.criterion.label.ja),
            *_figures(row),
            verdict_of(row)[0],
            clause_of(row),
            where_of(row) if is_ratio(row) else None,
        ]
        for name, row in sheet.rows.items()
    ]
    return Table(None, columns, rows, [verdict_of(row)[1] for row in sheet.rows.values()])


def main_figures(sheet: Sheet) -> dict[str, str]:
    """The clearance is rounded up, since it is a least value."""
    needed = sheet.clearance_needed_m
    needed = math.ceil(needed * 1000 - 1e-9) / 1000 if math.isfinite(needed) else needed
    figures = {key: number(sheet.results.of(key)[0], digits) for key, digits in DIGITS.items()}
    return figures | {"clearance_needed_m": number(needed, 3)}


def weight_range_text(sheet: Sheet) -> str:
    found = sheet.weight_range
    return f"{found[0]:.3f}–{found[1]:.3f}" if found else "–"


def practice_lines(sheet: Sheet) -> list[Paragraph]:
    """What a careful engineer asks next."""
    ratio = number(sheet.torsion_ratio, 2)
    texts = [
        Text(
            f"Torsion ratio: {ratio} (under 1, twist is softer than sway) [practice].",
            f"弾力半径比：{ratio}（1 未満では並進よりねじれの周期が長い）[実務慣行]。",
        )
    ]
    if sheet.weight_range:
        low, high = (f"{factor:.3f}" for factor in sheet.weight_range)
        texts.append(
            Text(
                f"Weight range: it passes with all weights and loads from {low} to {high} times those given.",
                f"適合する重量の範囲：すべての重量と軸力が入力値の {low} 倍から {high} 倍まで。",
            )
        )
    return [Paragraph(text) for text in texts]


def response_table(sheet: Sheet) -> Table:
    columns = [Column(Text("State", "状態")), Column(Text("Direction", "方向"))]
    columns += [
        Column(Text(symbol, symbol), unit, digits) for symbol, unit, digits in RESPONSE_COLUMNS.values()
    ]
    rows = [
        [STATES[case["state"]], case["direction"], *(case[key] for key in RESPONSE_COLUMNS)]
        for case in sheet.cases
    ]
    title = Text("Response (δw: under 1.6 times the wind)", "応答（δw は暴風時の変位）")
    if sheet.study.route == "prescriptive":
        title = Text(f"{title.en}, for information", f"参考：{title.ja}")
    return Table(title, columns, rows)


def storey_shear_table(sheet: Sheet) -> Table:
    """What the design of the members needs: the largest Qi of each direction, roof first."""
    shears = [
        [
            max(shears)
            for shears in zip(*(c["qi_kn"] for c in sheet.cases if c["direction"] == way), strict=True)
        ]
        for way in "xy"
    ]
    columns = [
        Column(Text("Storey", "階")),
        *(Column(Text(f"Qi {way}", f"Qi {way}"), "kN", 0) for way in "xy"),
    ]
    rows = list(zip(sheet.batch.structure.storey_names, *shears, strict=True))
    return Table(Text("Storey shears", "層せん断力"), columns, rows[::-1])


def bill_table(sheet: Sheet, prices: bool = True) -> Table:
    study = sheet.study
    columns = [
        Column(Text("Device", "免震材料")),
        Column(Text("Kind", "種類")),
        Column(Text("Count", "基数")),
        Column(Text("Price", "単価"), digits=0),
        Column(Text("Cost", "金額"), study.currency, 0),
    ]
    rows: list[list[Cell]] = [
        [
            line["device"],
            KINDS[line["kind"]].label,
            line["count"],
            amount(line["price"]),
            amount(line["cost"]),
        ]
        for line in sheet.bill
    ]
    if prices and (extra := study.plan(sheet.layout.plan).extra_cost):
        rows.append(
            [sheet.layout.plan, Text("The plan's extra cost", "架構の追加費用"), None, None, amount(extra)]
        )
    rows.append(
        [Text("Total", "合計"), None, sum(line["count"] for line in sheet.bill), None, amount(sheet.cost)]
    )
    kept = slice(None if prices else -2)
    return Table(Text("Bill of devices", "免震材料一覧"), columns[kept], [row[kept] for row in rows])


def cost_line(sheet: Sheet) -> Text:
    said = Text("Cost of the isolation layer: {}", "免震層のコスト：{}")
    return said.format(money(sheet.cost, sheet.study.currency))


def small_print(sheet: Sheet) -> list[Paragraph]:
    left_out, basement = sheet.not_checked, f"{sheet.basement_coefficient:.3f}"
    texts = [
        *sheet.notes,
        Text(
            f"Not checked: {'; '.join(text.en for text in left_out)}.",
            f"未検討の項目：{'、'.join(text.ja for text in left_out)}。",
        ),
        Text(
            f"For the substructure, take Qiso and a seismic coefficient of {basement} at ground level, "
            "falling to half of that at a depth of 20 m.",
            f"下部構造の設計には Qiso と水平震度 {basement}（地表面。深さ 20 m でその半分）を用います。",
        ),
        Text(
            f"Menshin Explorer {__version__}, {EDITION}. {advice.DISCLAIMER.en}",
            f"Menshin Explorer {__version__}、{EDITION_JA}。{advice.DISCLAIMER.ja}",
        ),
    ]
    return [Paragraph(text) for text in texts]


def check_blocks(sheet: Sheet) -> list[Block]:
    opening: list[Block] = [criteria_table(sheet), *practice_lines(sheet), response_table(sheet)]
    if checklist := checklist_of(sheet.study):
        return [*opening, bill_table(sheet), checklist_table(checklist)]
    return [*opening, storey_shear_table(sheet), shear_table(sheet.device_shear), bill_table(sheet)]


def check_section(sheet: Sheet, full: bool = True) -> Section:
    """Short of `full`, it is what fits a screen: the verdict, the cost and the criteria."""
    name = sheet.study.name + (f", {sheet.layout.plan}" if len(sheet.study.plans) > 1 else "")
    verdict = Paragraph(sheet.verdict, "pass" if sheet.compliant else "fail")
    waivers = [Paragraph(text, "warning") for text in advice.waiver_notices(sheet.study)]
    blocks: list[Block] = [Paragraph(cost_line(sheet)), criteria_table(sheet)]
    if full:
        blocks = [*check_blocks(sheet), Paragraph(Text("", "")), *small_print(sheet)]
    return Section("check", Text(name, name), [verdict, *waivers, *blocks])
