"""A verification as the paragraphs and tables that the terminal and the page show."""

from collections.abc import Sequence
from typing import NamedTuple

from explorer.document import Block, Cell, Column, Paragraph, Section, Table, Tone, amount, number
from explorer.dynamics import advice
from explorer.dynamics.comparison import Entry, worst_case
from explorer.dynamics.motion import CM_PER_M
from explorer.evaluation.check_sheet import STATES
from explorer.text import Text

TITLE = Text("Time history", "時刻歴応答解析")
NOTIFICATION = Text("Notification", "告示")
MOTION = Text("Motion", "地震波")
COLUMNS = {
    "displacement_m": Column(Text("Displacement", "免震層変位"), "m", 3),
    "base_shear": Column(Text("Base shear", "免震層せん断力係数"), "", 3),
    "drift": Column(Text("Storey drift", "層間変形角"), "", 5),
    "floor_acceleration_m_s2": Column(Text("Floor acceleration", "床加速度"), "m/s²", 2),
    "damper_velocity_m_s": Column(Text("Damper velocity", "ダンパー速度"), "m/s", 2),
    "residual_m": Column(Text("Residual", "残留変位"), "m", 3),
}
SOURCES = {
    "fitted": Text("fitted", "告示適合波"),
    "peer": Text("PEER AT2", "PEER AT2"),
    "knet": Text("K-NET", "K-NET"),
    "jma": Text("JMA", "気象庁"),
    "columns": Text("two columns", "2列形式"),
}


class Shown(NamedTuple):
    """A layout of the result, with its words in both languages."""

    entry: Entry
    label: Text
    verdict: Text


def _cell(quantity: str, value: float | None) -> str:
    if value is None:
        return "-"
    if quantity == "drift" and value > 0:
        return f"1/{1 / value:,.0f}"
    return number(value, COLUMNS[quantity].digits)


def _tone(entry: Entry, displacement: float) -> Tone:
    limits = entry["delta_max_m"], entry["clearance_m"] or entry["clearance_needed_m"]
    return "fail" if any(limit and displacement > limit for limit in limits) else "plain"


def _motion_table(result: Entry) -> Table:
    columns = [
        Column(MOTION),
        Column(Text("Source", "種別")),
        Column(Text("Points", "データ数")),
        Column(Text("Step", "時間刻み"), "s", 3),
        Column(Text("Scale", "倍率"), "", 3),
        Column(Text("PGA", "最大加速度"), "cm/s²", 1),
        Column(Text("PGV", "最大速度"), "cm/s", 1),
        Column(Text("Spectrum / notification's, 2-5 s", "告示スペクトル比（2～5秒）"), "", 2),
    ]
    rows = [
        [
            *(own["name"], SOURCES[own["source"]], own["points"], own["step_s"], own["scale"]),
            *(own["pga_m_s2"] * CM_PER_M, own["pgv_m_s"] * CM_PER_M, own["level"]),
        ]
        for own in result["motions"]
    ]
    return Table(
        Text("Motions, each applied in x and in y", "入力地震動（x、y 方向に別々に入力）"), columns, rows
    )


def _peak_table(layout: Shown) -> Table:
    entry = layout.entry
    columns = [
        Column(Text("Largest", "最大値")),
        Column(Text("Unit", "単位")),
        Column(Text("Time history", "時刻歴"), digits=0),
        Column(NOTIFICATION, digits=0),
        Column(Text("Ratio", "比"), digits=2),
        Column(Text("Where", "ケース")),
    ]
    rows: list[list[Cell]] = []
    for name, column in COLUMNS.items():
        peak, estimate = entry["peaks"][name], entry["notification"][name]
        if peak is not None:
            ratio, case = peak / estimate if estimate else None, worst_case(entry["cases"], name)
            rows.append(
                [
                    column.label,
                    column.unit,
                    _cell(name, peak),
                    _cell(name, estimate),
                    ratio,
                    advice.where(case),
                ]
            )
    tones: list[Tone] = ["plain"] * len(rows)
    tones[0] = _tone(entry, entry["peaks"]["displacement_m"])
    cost, limit = amount(entry["cost"]), number(entry["delta_max_m"], 3)
    title = Text(
        f"{layout.label.en}: cost {cost}, δmax {limit} m. By the notification: {layout.verdict.en}",
        f"{layout.label.ja}：コスト {cost}、δmax {limit} m。告示による判定：{layout.verdict.ja}",
    )
    return Table(title, columns, rows, tones)


def _case_table(layout: Shown) -> Table:
    entry = layout.entry
    names = [name for name in COLUMNS if entry["peaks"][name] is not None]
    rows: list[list[Cell]] = []
    tones: list[Tone] = []
    place = None
    for case in entry["cases"]:
        if place != (place := [STATES[case["state"]], case["direction"]]):
            rows.append([*place, NOTIFICATION, *(_cell(name, case["notification"][name]) for name in names)])
            tones.append("plain")
        rows.append([None, None, case["motion"], *(_cell(name, case["peaks"][name]) for name in names)])
        tones.append(_tone(entry, case["peaks"]["displacement_m"]))
    columns = [Column(Text("State", "状態")), Column(Text("Direction", "方向")), Column(MOTION)]
    title = Text(f"{layout.label.en}: each case", f"{layout.label.ja}：ケース別の最大値")
    return Table(title, [*columns, *(COLUMNS[name] for name in names)], rows, tones)


def warnings_of(result: Entry, layouts: Sequence[Shown]) -> list[Text]:
    warnings = [
        Text(f"{own.label.en}: {text.en}", f"{own.label.ja}：{text.ja}") if own.entry["names"] else text
        for own in layouts
        for text in advice.layout_warnings(own.entry)
    ]
    return [*warnings, *(text for motion in result["motions"] for text in advice.motion_warnings(motion))]


def headline(layouts: Sequence[Shown]) -> Paragraph:
    over = [own.label for own in layouts if {"delta_max", "clearance"} & set(own.entry["exceeds"])]
    if not over:
        text = Text(
            "No motion takes the layer past δmax or the clearance.",
            "どの地震波でも、免震層の変位は δmax とクリアランス以内です。",
        )
    else:
        en, ja = (f" ({'; '.join(names)})" if len(layouts) > 1 else "" for names in zip(*over, strict=True))
        text = Text(
            f"A motion takes the layer past δmax or the clearance{en}.",
            f"免震層の変位が δmax またはクリアランスを超える地震波があります{ja}。",
        )
    return Paragraph(
        Text(f"{text.en} {advice.ADVICE.en}", text.ja + advice.ADVICE.ja), "fail" if over else "plain"
    )


def verification_section(
    result: Entry, layouts: Sequence[Shown], warnings: Sequence[Text] = (), charts: Sequence[Block] = ()
) -> Section:
    """Each case is listed for the first layout only; the rest are in the result."""
    blocks = [
        headline(layouts),
        *(Paragraph(text, "warning") for text in warnings),
        *map(_peak_table, layouts),
        *charts,
        _case_table(layouts[0]),
        _motion_table(result),
        Paragraph(Text("", "")),
        *map(Paragraph, advice.model_notes(result)),
    ]
    return Section("verification", TITLE, blocks)
