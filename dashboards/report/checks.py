"""The checks by storey, the check for wind, and every criterion's utilisation."""

from dashboards.report.groups import Groups
from dashboards.report.inputs import STOREY, filled_table
from dashboards.report.layer import GROUP, SUM, Charts
from dashboards.report.steps import PRACTICE, STEP_COLUMNS, Working, column, given, ratio, worked
from dashboards.words import WORDS
from explorer.checking.layout import CriterionRow, Reading, Sheet
from explorer.document import Block, Cell, Column, Paragraph, Section, Table, Tone, angle_text
from explorer.evaluation.structure import DIRECTIONS
from explorer.rules import limits
from explorer.text import Text
from explorer.wording.check import STATES, clause_of, is_ratio, verdict_of

CASE = Column(Text("Case", "ケース"))
RATIO = Column(Text("Utilisation", "検定比"))
WIND_NOTE = Text(
    "Oil dampers do not resist wind, and nor does snow: friction and a pendulum's stiffness "
    "are taken under N less the snow, NS.",
    "オイルダンパーは風荷重に抵抗しないものとします。"
    "摩擦力と球面すべり支承の剛性は、N から積雪荷重 NS を除いた軸力で求めます。",
)


def case_name(reading: Reading) -> Text:
    way = reading.direction or "x, y"
    if reading.state is None:
        return Text(way, way)
    return Text(f"{reading.state}, {way}", f"{STATES[reading.state].ja}・{way}")


def tones(row: CriterionRow) -> list[Tone]:
    failed: Tone = "warning" if row.waived else "fail"
    return ["plain" if reading.passed else failed for reading in row.readings]


def _case(sheet: Sheet, reading: Reading) -> dict:
    where = reading.state or "nominal", reading.direction or "x"
    return next(case for case in sheet.cases if (case["state"], case["direction"]) == where)


def _drifts(sheet: Sheet, row: CriterionRow) -> list[Block]:
    structure, work = sheet.batch.structure, Working()
    rows: list[list[Cell]] = []
    for at, reading in enumerate(row.readings):
        case = _case(sheet, reading)
        stiffness = structure.storey_stiffness[DIRECTIONS.index(case["direction"]), at]
        known = {
            "Qi": worked(case["qi_kn"][at]),
            "ki": given(stiffness),
            "hi": given(structure.storey_height[at]),
        }
        if reading is row.worst:
            work = Working(known)
            work.step(row.criterion.label, "θ", "{Qi} / ({ki} × {hi})", reading.value, "rad", clause_of(row))
        ending: list[Cell] = [worked(reading.value), angle_text(reading.value), angle_text(reading.limit)]
        rows.append([reading.item, case_name(reading), *known.values(), *ending])
        rows[-1].append(ratio(reading.utilisation, reading.passed))
    columns = [STOREY, CASE, column("Qi", "kN"), column("ki", "kN/m"), column("hi", "m"), column("θ", "rad")]
    columns += [Column(Text("θ", "θ"), digits=0), Column(Text("Limit", "制限値"), digits=0), RATIO]
    title = Text(f"Storey drift, calculated for {row.worst.item}", f"層間変形角（{row.worst.item} の計算例）")
    return [work.table(title), Table(row.criterion.label, columns, rows[::-1], tones(row)[::-1])]


def storeys_sections(sheet: Sheet, charts: Charts) -> list[Section]:
    if "drift" not in sheet.rows:
        return []
    blocks = [
        *_drifts(sheet, sheet.rows["drift"]),
        *(charts.chart(key, WORDS[key]) for key in ("shear", "drift")),
    ]
    return [Section("storeys", Text("Checks by storey", "上部構造の検定"), blocks)]


def wind_sections(sheet: Sheet, groups: Groups) -> list[Section]:
    if (row := sheet.rows.get("wind")) is None:
        return []
    structure, work, worst = sheet.batch.structure, Working(), row.worst
    case, clearance = _case(sheet, worst), sheet.study.isolation.clearance_m
    way, state = DIRECTIONS.index(case["direction"]), structure.states.index(case["state"])
    ultimate = min(group.device.delta_u_m for group in groups.all)
    reach, clause = min(ultimate, clearance or ultimate), "第6第2項第6号"
    work.let("δu", given(ultimate))
    work.let("Cl", given(clearance or ultimate))
    work.let(f"Qw{case['direction']}", worked(structure.wind[way]))
    formula = f"{limits.WIND_FACTOR} × {{Qw{case['direction']}}}"
    work.step(Text("Force in a storm", "暴風時の水平力"), "Pw", formula, worst.value, "kN", f"{clause}イ")
    label = Text("The least δu, or the clearance", "δu の最小値とクリアランスの小さい方")
    work.step(label, "dw", "min({δu}, {Cl})" if clearance else "{δu}", given(reach), "m", clause_of(row))
    origin = Text("the sum in the table below", "下表の合計")
    label = Text("The layer's force at dw", "dw における免震層の水平力")
    work.state(label, "ΣF(dw)", origin, worst.limit, "kN")
    label = Text("Wind displacement", "風応答変位")
    origin = Text("where ΣF reaches Pw", "ΣF が Pw に達する変位")
    work.state(label, "δw", origin, case["wind_displacement_m"], "m", clause)
    forces = groups.loop(state, reach, in_wind=True)[0]
    rows: list[list[Cell]] = [
        [g.name, g.units, worked(g.load - g.snow) if g.load else None, worked(force)]
        for g, force in zip(groups.solid, forces, strict=True)
    ]
    rows.append([SUM, None, None, worked(worst.limit)])
    name = case_name(worst)
    blocks: list[Block] = [
        Paragraph(WIND_NOTE),
        work.table(Text(f"The governing case: {name.en}", f"最も厳しいケース（{name.ja}）")),
        filled_table(None, [GROUP, column("n"), column("N − NS", "kN"), column("F(dw)", "kN")], rows),
    ]
    return [Section("wind", Text("The layer in a storm", "暴風時の検定"), blocks)]


def _values(sheet: Sheet) -> Table:
    """The values that no earlier step has given."""
    work, rows = Working(), sheet.rows
    if row := rows.get("area_per_bearing"):
        work.let("Af", given(sheet.study.building.area_m2))
        work.let("n", given(sheet.batch.layer.bearings[0]))
        work.step(row.criterion.label, "A/n", "{Af} / {n}", row.worst.value, "m²", clause_of(row))
    if sheet.study.route == "calculation":
        work.let("δr", worked(sheet.results.of("delta_r_m")[0]))
        work.let("gap", given(sheet.batch.structure.clearance_gap))
        work.let("δw", worked(max(case["wind_displacement_m"] for case in sheet.cases)))
        label, clause = Text("Clearance needed", "必要クリアランス"), "第6第3項第5号"
        work.step(label, "Cr", "max({δr} + {gap}, {δw})", sheet.clearance_needed_m, "m", clause)
        work.let("Z", given(sheet.study.site.zone_factor))
        label = Text("Seismic coefficient below ground, at depth 0", "地下部分の水平震度（深さ 0 m）")
        work.step(label, "kb", "2 × 0.1 × {Z}", sheet.basement_coefficient, "", "第6第4項第3号")
    label = Text("Elastic radius by tangent stiffness", "接線剛性による弾力半径")
    origin = Text(
        "of the devices' kt at δ about their centre, the least", "δ における kt の剛心まわりの値（最小）"
    )
    work.state(label, "rt", origin, sheet.batch.twist.radius.min(), "m", PRACTICE)
    label = Text("Radius of gyration of the mass", "質量の回転半径")
    origin = Text("of the supports' N about the centre of mass", "各支点の N の重心まわりの値")
    work.state(label, "rm", origin, sheet.batch.structure.mass_radius, "m", PRACTICE)
    work.step(WORDS["torsion_ratio"], "Ω", "{rt} / {rm}", sheet.torsion_ratio, "", PRACTICE)
    return work.table()


def _utilisations(sheet: Sheet) -> Table:
    rows: list[list[Cell]] = []
    for row in sheet.rows.values():
        worst = row.worst
        if not is_ratio(row):
            rows.append([row.criterion.label, None, verdict_of(row)[0], None, None, clause_of(row)])
            continue
        parts = [(Text("value", "値"), worst.value), (Text("limit", "制限値"), worst.limit)]
        (upper, above), (lower, below) = parts[::-1] if worst.at_least else parts
        formula = Text(f"{upper.en} / {lower.en}", f"{upper.ja} / {lower.ja}")
        numbers = f"{worked(above).text} / {worked(below).text}"
        result = ratio(worst.utilisation, worst.passed)
        rows.append([row.criterion.label, formula, numbers, result, None, clause_of(row)])
    title = Text("Utilisations: a criterion passes at 1 or less", "検定比（1 以下で適合）")
    return Table(title, STEP_COLUMNS, rows, [verdict_of(row)[1] for row in sheet.rows.values()])


def utilisations_section(sheet: Sheet) -> Section:
    title = Text("Utilisations", "検定比の算定")
    return Section("utilisations", title, [_values(sheet), _utilisations(sheet)])
