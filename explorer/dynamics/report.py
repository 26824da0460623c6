"""A verification as the paragraphs and tables that the terminal and the page show."""

from collections.abc import Sequence
from typing import NamedTuple

from explorer.document import Block, Cell, Column, Paragraph, Section, Table, Tone, amount, angle_text, number
from explorer.dynamics import advice
from explorer.dynamics.comparison import Entry, worst_case
from explorer.dynamics.exceedance import Peak, exceeded
from explorer.dynamics.motions.motion import CM_PER_M, motion_label
from explorer.text import Text, both, joined
from explorer.wording.check import STATES

TITLE = Text("Time history", "時刻歴応答解析")
NOTIFICATION = Text("Notification", "告示")
MOTION = Text("Motion", "地震動")
COLUMNS = {
    "displacement_m": Column(Text("Displacement", "免震層変位"), "m", 3),
    "base_shear": Column(Text("Base shear", "免震層せん断力係数"), "", 3),
    "drift": Column(Text("Storey drift", "層間変形角"), "", 5),
    "floor_acceleration_m_s2": Column(Text("Floor acceleration", "床加速度"), "m/s²", 2),
    "damper_velocity_m_s": Column(Text("Damper velocity", "減衰材の応答速度"), "m/s", 2),
    "residual_m": Column(Text("Residual", "残留変位"), "m", 3),
}
# Limit → its name, and the quantity whose row it marks.
LIMITS = {
    "delta_max": (Text("δmax", "δmax"), "displacement_m"),
    "clearance": (Text("the clearance", "クリアランス"), "displacement_m"),
    "clearance_gap": (Text("the clearance less its gap", "余裕を除いたクリアランス"), None),
    "limit_velocity": (Text("a damper's limit velocity", "減衰材の限界速度"), "damper_velocity_m_s"),
    "drift": (Text("the storey drift limit", "層間変形角の制限値"), "drift"),
    "storey_strength": (Text("a storey's allowable shear", "層の短期許容せん断力"), "drift"),
    "base_shear": (Text("the study's base shear limit", "指定したせん断力係数の上限"), "base_shear"),
    "acceleration": (Text("the floor acceleration limit", "床加速度の上限"), "floor_acceleration_m_s2"),
}
SOURCES = {
    "fitted": Text("fitted", "告示波"),
    "peer": Text("PEER AT2", "PEER AT2"),
    "knet": Text("K-NET", "K-NET"),
    "jma": Text("JMA", "気象庁"),
    "bri": Text("BRI", "建築研究所"),
    "columns": Text("text", "テキスト"),
}


class Shown(NamedTuple):
    """A layout of the result, with its words in both languages."""

    entry: Entry
    label: Text
    verdict: Text
    peaks: dict[str, list[Peak]]
    high_damping: bool = False

    @property
    def exceeds(self) -> dict[str, list[Peak]]:
        return exceeded(self.peaks)


def peak_text(quantity: str, value: float | None) -> str:
    if value is None:
        return "-"
    if quantity == "drift" and value > 0:
        return angle_text(value)
    return number(value, COLUMNS[quantity].digits)


class Nearest(NamedTuple):
    """The peak that comes nearest to a limit or exceeds it furthest, in words."""

    what: Text
    value: str
    limit: str
    peak: Peak

    def __str__(self) -> str:
        return f"{self.value} {'>' if self.peak.over else '≤'} {self.limit}"


def nearest_peaks(layout: Shown) -> dict[str, Nearest]:
    found = {}
    for name, peaks in layout.peaks.items():
        peak = max(peaks, key=lambda own: own.ratio)
        if name == "storey_strength":
            what = Text("Storey shear (kN)", "層せん断力 (kN)")
            found[name] = Nearest(what, f"{peak.value:,.0f}", f"{peak.limit:,.0f}", peak)
        elif quantity := LIMITS[name][1]:
            what = Text(*map(COLUMNS[quantity].heading, Text._fields))
            found[name] = Nearest(
                what, peak_text(quantity, peak.value), peak_text(quantity, peak.limit), peak
            )
    return found


def _comparison(layouts: Sequence[Shown]) -> Table:
    nearest = [nearest_peaks(own) for own in layouts]
    heads = {
        name: both("{} / {}").format(it.what, LIMITS[name][0]) for own in nearest for name, it in own.items()
    }
    rows: list[list[Cell]] = [
        [layout.label, amount(layout.entry["cost"]), *(str(own.get(name, "-")) for name in heads)]
        for layout, own in zip(layouts, nearest, strict=True)
    ]
    columns = [
        Column(Text("Layout", "配置案")),
        *(Column(it, digits=0) for it in (Text("Cost", "コスト"), *heads.values())),
    ]
    tones: list[Tone] = ["fail" if any(it.peak.over for it in own.values()) else "plain" for own in nearest]
    return Table(
        Text("Each layout's peaks, beside their limits", "各案の最大応答と制限値"), columns, rows, tones
    )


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
            *(motion_label(own["name"]), SOURCES[own["source"]], own["points"], own["step_s"], own["scale"]),
            *(own["pga_m_s2"] * CM_PER_M, own["pgv_m_s"] * CM_PER_M, own["level"]),
        ]
        for own in result["motions"]
    ]
    return Table(
        Text("Motions, each applied in x and in y", "入力地震動（x、y 方向に別々に入力）"), columns, rows
    )


def peak_table(layout: Shown) -> Table:
    entry = layout.entry
    columns = [
        Column(Text("Largest", "最大値")),
        Column(Text("Unit", "単位")),
        Column(Text("Time history", "時刻歴"), digits=0),
        Column(NOTIFICATION, digits=0),
        Column(Text("Ratio", "比"), digits=2),
        Column(Text("Where", "決定ケース")),
    ]
    rows: list[list[Cell]] = []
    tones: list[Tone] = []
    marked = {LIMITS[name][1] for name in layout.exceeds}
    for name, column in COLUMNS.items():
        peak, estimate = entry["peaks"][name], entry["notification"][name]
        if peak is not None:
            ratio, case = peak / estimate if estimate else None, worst_case(entry["cases"], name)
            values = (peak_text(name, value) for value in (peak, estimate))
            rows.append([column.label, column.unit, *values, ratio, advice.where(case)])
            tones.append("fail" if name in marked else "plain")
    cost, limit = amount(entry["cost"]), number(entry["delta_max_m"], 3)
    title = Text(
        f"{layout.label.en}: cost {cost}, δmax {limit} m. By the notification: {layout.verdict.en}",
        f"{layout.label.ja}：コスト {cost}、δmax {limit} m。告示による判定：{layout.verdict.ja}",
    )
    return Table(title, columns, rows, tones)


def _case_table(layout: Shown) -> Table:
    entry = layout.entry
    names = [name for name in COLUMNS if entry["peaks"][name] is not None]

    def cells(values: Entry) -> list[str]:
        return [peak_text(name, values[name]) for name in names]

    rows: list[list[Cell]] = []
    tones: list[Tone] = []
    place = None
    marked = [peak.case for name, own in layout.exceeds.items() if LIMITS[name][1] for peak in own]
    for case in entry["cases"]:
        if place != (place := [STATES[case["state"]], case["direction"]]):
            rows.append([*place, NOTIFICATION, *cells(case["notification"])])
            tones.append("plain")
        rows.append([None, None, motion_label(case["motion"]), *cells(case["peaks"])])
        tones.append("fail" if case in marked else "plain")
    columns = [Column(Text("State", "状態")), Column(Text("Direction", "方向")), Column(MOTION)]
    title = Text(f"{layout.label.en}: each case", f"{layout.label.ja}：ケース別の最大値")
    return Table(title, [*columns, *(COLUMNS[name] for name in names)], rows, tones)


def warnings_of(result: Entry, layouts: Sequence[Shown]) -> list[Text]:
    warnings = [
        Text(f"{own.label.en}: {text.en}", f"{own.label.ja}：{text.ja}") if own.entry["names"] else text
        for own in layouts
        for text in advice.layout_warnings(own.entry, own.exceeds)
    ]
    return [*warnings, *(text for motion in result["motions"] for text in advice.motion_warnings(motion))]


def series(names: Sequence[Text], last: str) -> Text:
    return joined([joined(names[:-1]), names[-1]], last, "、") if len(names) > 1 else names[0]


def headline(layouts: Sequence[Shown]) -> Paragraph:
    """It names every limit that is passed or, with none, every limit that was compared."""
    passed = []
    for name, (limit, _) in LIMITS.items():
        if labels := [own.label for own in layouts if name in advice.worth_saying(own.exceeds)]:
            named = Text("{} ({})", "{}（{}）").format(limit, joined(labels, "; ", "／"))
            passed.append(named if len(layouts) > 1 else limit)
    held = [
        limit for name, (limit, row) in LIMITS.items() if row and any(name in own.peaks for own in layouts)
    ]
    tone: Tone = "plain"
    if passed:
        names = series(passed, " and ")
        en, ja = f"A motion takes the building past {names.en}.", f"{names.ja}を超える地震動があります。"
        tone = "fail" if any(LIMITS[name][1] for own in layouts for name in own.exceeds) else "warning"
    else:
        names = series(held, " or ")
        en, ja = f"No motion takes the building past {names.en}.", f"どの地震動でも、{names.ja}を超えません。"
    return Paragraph(Text(f"{en} {advice.ADVICE.en}", ja + advice.ADVICE.ja), tone)


def verification_section(
    result: Entry, layouts: Sequence[Shown], warnings: Sequence[Text] = (), charts: Sequence[Block] = ()
) -> Section:
    """Each case is listed for the first layout only; the rest are in the result."""
    blocks = [
        headline(layouts),
        *([_comparison(layouts)] if len(layouts) > 1 else []),
        *(Paragraph(text, "warning") for text in warnings),
        *map(peak_table, layouts),
        *charts,
        _case_table(layouts[0]),
        _motion_table(result),
        Paragraph(Text("", "")),
        *map(Paragraph, advice.model_notes(result, any(own.high_damping for own in layouts))),
    ]
    return Section("verification", TITLE, blocks)
