"""A diagnosis, and the retrofit that follows it, as sections of text and tables."""

import math
from collections.abc import Sequence

from explorer.checking.checklist import checklist_table
from explorer.checking.layout import Sheet
from explorer.document import Block, Cell, Column, Paragraph, Section, Table, Tone, utilisation_text
from explorer.evaluation.structure import DIRECTIONS
from explorer.rules.arrays import stated
from explorer.study.model import Study
from explorer.text import Text
from explorer.topics.diagnosis.indices import FrameStorey, TimberStorey, design_period, worked_wall
from explorer.topics.diagnosis.verdict import CHECKLIST, EDITION, Diagnosis, diagnose

PLACE = (Column(Text("Storey", "階")), Column(Text("Direction", "方向")))
RISK = Column(Text("Risk", "危険性"))
RISKS = {"high": Text("high", "高い"), "some": Text("some", "ある"), "low": Text("low", "低い")}
TONES: dict[str, Tone] = {"high": "fail", "some": "warning", "low": "plain"}
JOINTS = {
    "compliant": Text("compliant", "告示適合"),
    "hardware": Text("hardware", "金物"),
    "through_column": Text("through column", "通し柱"),
    "other": Text("other", "その他"),
}
FLOORS = {
    "plywood": Text("plywood", "合板"),
    "braced": Text("braced", "火打ち"),
    "other": Text("other", "その他"),
}

FRAME_METHOD = Text(
    "Eo(1) = Qu·F/(W·Ai) and Eo(2) = √Σ(Qj·Fj)²/(W·Ai). Eo is α times the larger, but a brittle storey takes "
    "Eo(1). Is = D·Eo/(Fes·Z·Rt) and q = D·Qu/(Fes·W·Z·Rt·Ai·St). The risk is low with Is ≥ 0.6 and q ≥ 1.0, "
    "and high with Is < 0.3 or q < 0.5 (第1第2号, 別表第6).",
    "Eo(1) = Qu·F/(W·Ai)、Eo(2) = √Σ(Qj·Fj)²/(W·Ai) とし、大きい方（脆性的な柱がある階は Eo(1)）に"
    " α を乗じて Eo とします。Is = D·Eo/(Fes·Z·Rt)、q = D·Qu/(Fes·W·Z·Rt·Ai·St) です。"
    "Is ≥ 0.6 かつ q ≥ 1.0 で危険性は低く、Is < 0.3 または q < 0.5 で高いと判定します（第1第2号、別表第6）。",
)
TIMBER_METHOD = Text(
    "Qr = (Cr + Ws)·Af·Z·Cd·Cg, times 1.2 above a steel or concrete storey. Pd = (Pw + Pe)·E, with "
    "Pe = 0.25·Qr. Iw = D·Pd/Qr. The risk is low from 1.0, and high below 0.7 (第1第1号, 別表第1).",
    "Qr = (Cr + Ws)·Af·Z·Cd·Cg（1階が鉄骨造・RC造のときは 1.2 倍）、Pe = 0.25·Qr、Pd = (Pw + Pe)·E、"
    "Iw = D·Pd/Qr です。1.0 以上で危険性は低く、0.7 未満で高いと判定します（第1第1号、別表第1）。",
)


def _floored(index: float) -> float:
    """Rounded down, so that an index never seems to reach an edge that it misses."""
    return math.floor(round(index * 1000, 9)) / 1000


def _table(
    title: Text, storeys: Sequence[FrameStorey | TimberStorey], *fields: tuple[str, str, str, int]
) -> Table:
    """Each field is a name, its symbol, its unit and its decimals. A table with an index shows the risk."""
    indices = {"is_", "q", "iw"} & {name for name, *_ in fields}
    rows: list[list[Cell]] = [
        [
            own.storey,
            own.direction,
            *(_floored(getattr(own, name)) if name in indices else getattr(own, name) for name, *_ in fields),
            *([RISKS[own.risk]] if indices else []),
        ]
        for own in storeys
    ]
    columns = [*PLACE, *(Column(Text(symbol, symbol), unit, digits) for _, symbol, unit, digits in fields)]
    if not indices:
        return Table(title, columns, rows)
    return Table(title, [*columns, RISK], rows, [TONES[own.risk] for own in storeys])


def _frames(diagnosis: Diagnosis) -> list[Block]:
    frames, period = diagnosis.frames, design_period(diagnosis.study, diagnosis.survey)
    blocks: list[Block] = [
        Paragraph(FRAME_METHOD),
        _table(
            Text("Steel and concrete storeys", "木造以外の階の構造耐震指標"),
            frames,
            ("eo_1", "Eo(1)", "", 3),
            ("eo_2", "Eo(2)", "", 3),
            ("increase", "α", "", 3),
            ("eo", "Eo", "", 3),
            *(("is_", "Is", "", 3), ("q", "q", "", 3)),
        ),
        _table(
            Text(f"What they come from, with T = {period:.3f} s", f"算定に用いた数値（T = {period:.3f} 秒）"),
            frames,
            *(("qu_kn", "Qu", "kN", 0), ("f", "F", "", 2), ("w_kn", "W", "kN", 0), ("ai", "Ai", "", 3)),
            *(("rt", "Rt", "", 3), ("rs", "Rs", "", 3), ("fes", "Fes", "", 3), ("st", "St", "", 2)),
        ),
    ]
    names = ("eccentricity", "q1_kn", "f1", "q2_kn", "f2", "q3_kn", "f3")
    rows: list[list[Cell]] = [
        [own.storey, own.direction, *(getattr(own, name) for name in names)]
        for own in diagnosis.survey.strengths
        if own.groups or own.eccentricity is not None
    ]
    columns = [*PLACE, Column(Text("Re", "Re"), "", 3)]
    for n in "123":
        columns += [Column(Text(f"Q{n}", f"Q{n}"), "kN", 0), Column(Text(f"F{n}", f"F{n}"), "", 2)]
    title = Text("Eccentricity and groups, as given", "偏心率とグループごとの耐力（入力値）")
    return [*blocks, Table(title, columns, rows)] if rows else blocks


def _timber(diagnosis: Diagnosis) -> list[Block]:
    survey = diagnosis.survey
    walls: list[list[Cell]] = [
        [
            wall.storey,
            wall.direction,
            wall.multiplier,
            wall.wall_types,
            own.strength_kn_m,
            wall.length_m,
            *(JOINTS[wall.joint], own.reduction, own.force_kn),
        ]
        for wall in survey.walls
        for own in [worked_wall(diagnosis.study, survey, wall)]
    ]
    wall_columns = [
        *PLACE,
        Column(Text("Multiplier", "壁倍率"), "", 2),
        Column(Text("別表第2", "別表第2")),
        Column(Text("Strength", "壁強さ倍率"), "kN/m", 2),
        Column(Text("Length", "長さ"), "m", 3),
        Column(Text("Joint", "接合方法")),
        Column(Text("Reduction", "低減係数"), "", 2),
        Column(Text("Share of Pw", "耐力"), "kN", 2),
    ]
    sides = [Column(Text(f"Side {side}", f"側端部分 {side}"), "", 3) for side in "ab"]
    return [
        Paragraph(TIMBER_METHOD),
        _table(
            Text("Timber storeys", "木造の階の構造耐震指標"),
            diagnosis.timber,
            ("pw_kn", "Pw", "kN", 2),
            ("pe_kn", "Pe", "kN", 2),
            ("e", "E", "", 2),
            ("pd_kn", "Pd", "kN", 2),
            *(("qr_kn", "Qr", "kN", 2), ("iw", "Iw", "", 3)),
        ),
        _table(
            Text("Required strength", "必要保有耐力の算定に用いた数値"),
            diagnosis.timber,
            *(("cr_kn_m2", "Cr", "kN/m²", 2), ("ws_kn_m2", "Ws", "kN/m²", 3), ("area_m2", "Af", "m²", 2)),
            *(("cd", "Cd", "", 2), ("cg", "Cg", "", 1)),
        ),
        Table(
            Text("Wall sufficiency, for E (別表第4)", "壁量充足率（別表第4）"),
            [*PLACE, *sides, Column(Text("Floor above", "直上階の床"))],
            [[f.storey, f.direction, f.side_a, f.side_b, FLOORS[f.floor_above]] for f in survey.floors],
        ),
        Table(
            Text("Walls (別表第2, 第3-1, 第3-2)", "壁等の耐力（別表第2、第3-1、第3-2）"), wall_columns, walls
        ),
    ]


def diagnosis_section(diagnosis: Diagnosis) -> Section:
    zone, sound = diagnosis.study.site.zone_factor, diagnosis.survey.settings.deterioration
    basis = Text(
        f"The building as it stands, without isolation, by {EDITION.en}. Z = {zone:g}, and the factor for "
        f"deterioration is D = {sound:g} [practice].",
        f"免震化しない現状の建築物を{EDITION.ja}により診断します。Z = {zone:g}、劣化による低減係数は "
        f"D = {sound:g} [実務慣行] です。",
    )
    blocks: list[Block] = [
        Paragraph(diagnosis.verdict, "pass" if diagnosis.compliant else "fail"),
        *(Paragraph(text, "warning") for text in diagnosis.warnings),
        Paragraph(basis),
        *(_frames(diagnosis) if diagnosis.frames else []),
        *(_timber(diagnosis) if diagnosis.timber else []),
        checklist_table(CHECKLIST),
        *map(Paragraph, diagnosis.notes),
    ]
    return Section("diagnosis", Text("Seismic diagnosis, before isolation", "耐震診断（免震化前）"), blocks)


def retrofit_section(sheet: Sheet) -> Section:
    row, structure = sheet.rows["storey_strength"], sheet.batch.structure
    shears = sheet.batch.storey_shear[..., 0].max(axis=0)[[0, -1]]
    rows: list[list[Cell]] = []
    for at, reading in enumerate(row.readings):
        pairs = (
            float(own[way, at]) for way in range(2) for own in (shears, stated(structure.allowable_shear))
        )
        rows.append([reading.item, *pairs, utilisation_text(reading.utilisation, reading.passed)])
    columns = [PLACE[0]]
    columns += [Column(Text(f"{q} {way}", f"{q} {way}"), "kN", 0) for way in DIRECTIONS for q in ("Qi", "Qa")]
    tones: list[Tone] = ["plain" if reading.passed else "fail" for reading in row.readings]
    weak = [reading.item or "" for reading in row.readings if not reading.passed]
    verdict = Text(
        "With this layout, every storey's shear is within its short-term allowable shear Qa.",
        "この配置では、すべての階の層せん断力が短期許容せん断力 Qa 以下です。",
    )
    if weak:
        verdict = Text(
            f"These storeys need strengthening: {', '.join(weak)}.", f"補強が必要な階：{'、'.join(weak)}。"
        )
    table = Table(None, [*columns, Column(Text("Qi/Qa", "Qi/Qa"), digits=3)], rows[::-1], tones[::-1])
    blocks: list[Block] = [Paragraph(verdict, "fail" if weak else "pass"), table]
    return Section("retrofit", Text("Storey strength, with isolation", "免震化後の層せん断力の検定"), blocks)


def sections(study: Study, sheet: Sheet | None) -> list[Section]:
    before = [diagnosis_section(diagnose(study))] if study.diagnosis else []
    return before + ([retrofit_section(sheet)] if study.retrofit and sheet else [])
