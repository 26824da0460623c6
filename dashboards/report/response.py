"""The steps of 第6第2項 and 第3項, for each state and direction."""

import math

from dashboards.report.cases import Case, cases_of, curve_table, force_table, model_notes, oil_table
from dashboards.report.cases import viscous_force as oil_force
from dashboards.report.groups import Groups
from dashboards.report.inputs import STOREY
from dashboards.report.layer import Charts
from dashboards.report.steps import PRACTICE, READING, UNCHECKED, Working, column, given, marked, worked
from dashboards.words import WORDS
from explorer.document import Block, Cell, Paragraph, Section, Table
from explorer.evaluation.response import Response
from explorer.evaluation.structure import DIRECTIONS
from explorer.rules import response as rules
from explorer.rules import site, soil
from explorer.text import Text

GS_CLAUSE = Text("No. 1457 第10", "平12建告1457号第10")
FROM_TABLE = Text("the sum in the table of devices", "免震材料の表の合計")
CONVERGED = Text(
    "The law lets δs be any value up to δmax. It is taken as the smallest whole millimetre at which "
    "δr ≤ δs, or as δmax if δr exceeds that. [reading] Each state and direction has its own δs.",
    "設計限界変位 δs は δmax 以下で任意に定められます。ここでは δr ≤ δs となる最小の値（1 mm 単位）とし、"
    "δr が δmax を超える場合は δmax とします。[解釈] δs は状態・方向ごとに定めます。",
)


def _damping(work: Working, case: Case, groups: Groups) -> None:
    limit, of = case.response.limit, case.of
    label, delta_s = Text("Design limit displacement", "設計限界変位"), given(of(limit.delta_s))
    if case.response.study.isolation.converge:
        work.state(label, "δs", Text("found by trial", "収束計算による"), delta_s, "m", "第6第2項第4号")
    else:
        work.step(label, "δs", "{δmax}", delta_s, "m", "第6第2項第4号")
    work.let("ΣF(δs)", worked(of(limit.force)))
    work.let("ΣΔW", worked(of(limit.loop_area)))
    clause = "第6第2項第5号イ"
    label = Text("Secant stiffness", "等価剛性")
    work.step(label, "K", "{ΣF(δs)} / {δs}", of(limit.stiffness), "kN/m", clause)
    label = Text("Design limit period", "設計限界固有周期")
    work.step(label, "Ts", "2π × √({M} / {K})", of(limit.period), "s", clause)
    label, formula = Text("Hysteretic damping", "等価粘性減衰定数（履歴）"), "0.8 / (4π) × {ΣΔW}"
    formula += " / ({ΣF(δs)} × {δs} / 2)"
    work.step(label, "hd", formula, of(limit.hd), "", marked("第6第2項第5号ロ(1)", READING))
    label, clause = Text("Viscous damping", "等価粘性減衰定数（流体）"), "第6第2項第5号ロ(2)"
    if not any(group.axis in case.ways for group in groups.oil):
        work.state(label, "hv", Text("no oil damper", "オイルダンパーなし"), of(limit.hv), "", clause)
        return
    velocity = case.equivalent_velocity
    work.step(Text("Equivalent velocity", "等価速度"), "Veq", "2π × {δs} / {Ts}", velocity, "m/s", clause)
    work.let("ΣF(Veq)", worked(oil_force(case, velocity)))
    work.step(label, "hv", "{Ts} × ({ΣF(Veq)} / {Veq}) / (4π × {M})", of(limit.hv), "", clause)


def _layered_gs(work: Working, gs: soil.LayeredGs, period: float) -> str:
    for symbol, value in (("T1", gs.period), ("Gs1", gs.first_peak), ("Gs2", gs.second_peak)):
        work.let(symbol, worked(value))
    second, first, end = "0.8 × {T1} / 3", "0.8 × {T1}", "1 / (1.2 × {T1})"
    if period <= 0.8 * gs.period / 3:
        return f"{{Gs2}} × {{Ts}} / ({second})"
    if period <= 0.8 * gs.period:
        return f"{{Gs2}} + ({{Gs1}} − {{Gs2}}) × ({{Ts}} − {second}) / ({first} − {second})"
    if period <= 1.2 * gs.period:
        return "{Gs1}"
    return f"{{Gs1}} − ({{Gs1}} − 1) × ({end} − 1 / {{Ts}}) / ({end} − {1 / soil.UNAMPLIFIED_PERIOD_S:g})"


def _amplification(work: Working, case: Case) -> None:
    gs, limit = case.response.structure.gs, case.response.limit
    label, value = Text("Soil amplification", "表層地盤による増幅率"), case.of(limit.gs)
    if isinstance(gs, site.SimplifiedGs):
        plateau = site.LONG_PERIOD_GS[gs.soil_class]
        formula = f"min(max(1.5 × {{Ts}} / 0.64, 1.5), {plateau})"
        if gs.soil_class == 1:
            formula = f"min(max(0.864 / {{Ts}}, {plateau}), 1.5)"
        work.step(label, "Gs", formula, value, "", GS_CLAUSE)
    elif isinstance(gs, soil.LayeredGs):
        formula = f"max({_layered_gs(work, gs, case.of(limit.period))}, {site.MIN_GS})"
        work.step(label, "Gs", formula, value, "", marked(GS_CLAUSE, UNCHECKED))
    else:
        work.state(label, "Gs", Text("as given", "入力値"), given(value), "", GS_CLAUSE)


def _displacement(work: Working, case: Case) -> None:
    limit, of = case.response.limit, case.of
    formula = f"max(1.5 / (1 + 10 × ({{hd}} + {{hv}})), {rules.MIN_REDUCTION})"
    label = Text("Reduction by damping", "加速度の低減率")
    work.step(label, "Fh", formula, of(limit.fh), "", "第6第2項第5号ロ(3)")
    _amplification(work, case)
    label, clause = Text("Bedrock acceleration", "解放工学的基盤の加速度応答"), "第6第2項第5号ロ(4)"
    period = of(limit.period)
    formula = "5.12 / {Ts}" if period >= 0.64 else "min(3.2 + 30 × {Ts}, 8)"
    work.step(label, "Sa", formula, rules.bedrock_acceleration(period), "m/s²", clause)
    label, formula = Text("Seismic force", "免震層に作用する地震力"), "{Sa} × {M} × {Fh} × {Z} × {Gs}"
    work.step(label, "Q", formula, of(limit.seismic_force), "kN", clause)
    clause = "第6第2項第5号ハ"
    work.step(Text("Reference displacement", "基準変位"), "δ", "{Q} / {K}", of(limit.delta), "m", clause)
    formula = f"{rules.DISPLACEMENT_FACTOR} × {{α}} × {{δ}}"
    work.step(Text("Response displacement", "地震応答変位"), "δr", formula, of(limit.delta_r), "m", clause)


def _forces(work: Working, case: Case, groups: Groups) -> None:
    response, of = case.response, case.of
    work.let("ΣF(δ)", worked(of(response.force)))
    clause, label = "第6第2項第7号", Text("Hysteretic force, Σn·qh", "履歴成分 Σn·qh")
    work.state(label, "Qh", FROM_TABLE, of(response.qh), "kN", clause)
    work.step(Text("Elastic force", "弾性成分"), "Qe", "{ΣF(δ)} − {Qh}", of(response.qe), "kN", clause)
    formula = "2 × √(({Qh} + {Qe}) × {δr} / {M})"
    work.step(Text("Response velocity", "応答速度"), "Vr", formula, of(response.vr), "m/s", clause)
    clause, label = "第6第2項第8号", Text("Combined force", "水平力の合成値")
    if any(group.axis in case.ways for group in groups.oil):
        at_delta = Text("Velocity at δ", "基準変位に対する速度")
        work.step(at_delta, "Vr′", formula.replace("δr", "δ"), of(response.vr_at_delta), "m/s", clause)
        origin = Text("the sum in the table of oil dampers", "オイルダンパーの表の合計")
        work.state(Text("Viscous force", "流体系の減衰力"), "Qv", origin, of(response.qv), "kN", clause)
        relief, coupling = of(response.layer.oil_velocities[0]), of(response.coupling)
        sign = f"Vr′ {'>' if coupling else '≤'} Vy = {given(relief).text} m/s"
        origin = Text(sign, sign) if math.isfinite(relief) else Text("no relief valve", "リリーフ弁なし")
        work.state(Text("Coupling", "組合せ係数"), "ε", origin, given(coupling), "", clause)
        formula = "√(({Qh} + {Qe})² + 2 × {ε} × ({Qh} + {Qe}) × {Qv} + {Qv}²)"
    else:
        work.let("Qv", given(0))
        label, formula = Text(f"{label.en} (Qv = 0)", f"{label.ja}（Qv = 0）"), "{Qh} + {Qe}"
    work.step(label, "R", formula, of(response.combined), "kN", clause)
    formula = "{R} / {W} × ({Qh} + {Qv}) / ({Qh} + {Qv} + {Qe})"
    work.step(Text("Damper share", "減衰材の負担せん断力係数"), "μ", formula, of(response.mu), "", clause)
    label, clause = Text("Tangent stiffness, Σn·kt", "接線剛性 Σn·kt"), "第6第2項第9号"
    work.state(label, "Kt", FROM_TABLE, of(response.tangent_stiffness), "kN/m", clause)
    label = Text("Tangent period", "接線周期")
    work.step(label, "Tt", "2π × √({M} / {Kt})", of(response.tangent_period), "s", clause)
    label = Text("Shear on the substructure", "下部構造に伝わる地震力")
    work.step(label, "Qiso", "{γ} × {R}", of(response.qiso), "kN", "第6第4項第3号")
    work.step(Text("Base shear", "ベースシア係数"), "CB", "{Qiso} / {W}", of(response.base_shear))


def _storeys(work: Working, case: Case) -> list[Block]:
    response, structure = case.response, case.response.structure
    cri, shears = case.of(response.cri), case.of(response.storey_shear)
    formula = "{γ} × {R} / {W} × ({Ai} × ({Qh} + {Qv}) + {Qe}) / ({Qh} + {Qv} + {Qe})"
    work.step(Text("Shear coefficient", "地震層せん断力係数"), "Cri", formula, cri[0], "", "第6第3項第1号")
    work.step(Text("Storey shear", "地震層せん断力"), "Qi", "{Cri} × {Wi}", shears[0], "kN", "第6第3項第1号")
    rows: list[list[Cell]] = []
    for at, name in enumerate(structure.storey_names):
        shear, high = shears[at], structure.storey_height[at]
        weights = worked(structure.ai[at]), given(structure.weight_above[at])
        rows.append([name, *weights, worked(cri[at]), worked(shear), given(high), worked(shear * high)])
    work.let("ΣQi·hi", worked(shears @ structure.storey_height))
    total = [Text("Total", "合計"), *[None] * 5, work.known["ΣQi·hi"]]
    columns = [STOREY, column("Ai"), column("Wi", "kN"), column("Cri"), column("Qi", "kN"), column("hi", "m")]
    return [
        work.table(
            Text("Storey shear, calculated for the lowest storey", "上部構造の地震力（最下階の計算例）")
        ),
        Table(None, [*columns, column("Qi·hi", "kN·m")], [*rows[::-1], total]),
        _overturning(work, case),
    ]


def _overturning(work: Working, case: Case) -> Table:
    study, formula = case.response.study, "{ΣQi·hi}"
    if depth := study.building.isolation_depth_m:
        work.let("h0", given(depth))
        formula += " + {Qiso} × {h0}"
    if study.isolation.p_delta:
        formula += " + {W} × {δr} / 2"
    label = Text("Overturning moment", "転倒モーメント")
    work.step(label, "Mot", formula, case.of(case.response.overturning), "kN·m", PRACTICE)
    return work.table()


def _eccentricity(work: Working, case: Case) -> Table:
    response, of = case.response, case.of
    x, y, torsional = map(of, response.torsion)
    moments = response.layer.stiffness_moments(response.limit.delta_s)
    origin = Text("each group's k times its sum, added up", "各グループの k と座標の和の積の合計")
    label = Text("First moment of stiffness", "剛性の一次モーメント")
    for axis, moment in zip(DIRECTIONS, moments, strict=False):
        work.state(label, f"Σ(k·Σ{axis})", origin, of(moment), "kN")
    label = Text("Second moment of stiffness", "剛性の二次モーメント")
    work.state(label, "Σ(k·Σr²)", origin, of(moments[2]), "kN·m")
    clause = marked("第6第2項第3号", READING)
    for axis, offset in zip(DIRECTIONS, (x, y), strict=True):
        work.step(Text("Offset", "偏心距離"), f"e{axis}", f"{{Σ(k·Σ{axis})}} / {{K}}", offset, "m", clause)
    formula = "{Σ(k·Σr²)} − {K} × ({ex}² + {ey}²)"
    work.step(Text("Torsional stiffness", "ねじり剛性"), "KR", formula, torsional, "kN·m", clause)
    for way in case.ways:
        axis, across = DIRECTIONS[way], DIRECTIONS[1 - way]
        label = Text(f"Eccentricity, {axis}", f"偏心率（{axis}方向）")
        formula = f"|{{e{across}}}| / √({{KR}} / {{K}})"
        work.step(label, f"Re{axis}", formula, of(response.eccentricity, way), "", clause)
    return work.table(Text("Eccentricity, from the secant stiffnesses", "偏心率（等価剛性による）"))


def _case_section(known: Working, case: Case, groups: Groups, in_full: bool) -> Section:
    work, response = Working(known.known), case.response
    work.let("Z", given(response.study.site.zone_factor))
    work.let("α", given(float(response.alpha)))
    work.let("γ", given(float(response.gamma)))
    _damping(work, case, groups)
    if in_full:
        _displacement(work, case)
    blocks: list[Block] = [
        *curve_table(case, groups, in_full),
        force_table(case, groups, in_full),
        *oil_table(case, groups, in_full),
        work.table(Text("At the design limit displacement δs", "設計限界変位 δs 時の諸量")),
    ]
    if in_full:
        _forces(work, case, groups)
        blocks.append(work.table(Text("At the reference displacement δ", "基準変位 δ 時の諸量")))
    if response.study.route == "calculation":
        blocks += _storeys(work, case)
    blocks.append(_eccentricity(work, case))
    key = f"response-{response.structure.states[case.state]}-{'-'.join(DIRECTIONS[way] for way in case.ways)}"
    return Section(key, Text(f"Response: {case.name.en}", f"免震層の計算（{case.name.ja}）"), blocks)


def response_sections(work: Working, response: Response, groups: Groups, charts: Charts) -> list[Section]:
    calculated = response.study.route == "calculation"
    blocks = model_notes(groups)
    if response.study.isolation.converge:
        blocks.append(Paragraph(CONVERGED))
    for way in DIRECTIONS[: 1 + bool(groups.oil)]:
        for name in ("loop", "spectrum")[: 1 + calculated]:
            en, ja = WORDS[name]
            title = Text(f"{en}, {way}", f"{ja}（{way}方向）") if groups.oil else Text(en, ja)
            blocks.append(charts.chart(f"{name}_{way}", title))
    in_full = calculated or response.study.limits.max_base_shear is not None
    return [
        Section("models", Text("Models of the devices", "免震材料のモデル化"), blocks),
        *(_case_section(work, case, groups, in_full) for case in cases_of(response, groups)),
    ]
