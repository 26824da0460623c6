"""What no layout changes: the mass, Ai and the wind force."""

from dashboards.report.inputs import STOREY
from dashboards.report.steps import READING, UNCHECKED, Working, column, given, marked, worked
from explorer.document import Block, Cell, Paragraph, Section, Table
from explorer.evaluation.response import Response
from explorer.evaluation.structure import DIRECTIONS
from explorer.rules import building, wind
from explorer.rules.arrays import GRAVITY
from explorer.text import Text

AI_CLAUSE = Text("No. 1793 第3", "昭55建告1793号第3")
WIND_CLAUSE = marked(Text("No. 1454", "平12建告1454号"), UNCHECKED)
NO_FORCES = Text(
    "The prescriptive route uses no seismic or wind force.",
    "仕様規定ルートでは地震力と風圧力の算定を要しません。",
)


def _mass(work: Working, response: Response) -> Table:
    work.let("w0", given(response.study.building.base_weight_kn))
    work.let("Σwi", given(response.structure.weight_above[0]))
    work.let("g", given(GRAVITY))
    weight, mass = given(float(response.weight)), float(response.mass)
    work.step(Text("Total weight", "上部構造の総重量"), "W", "{w0} + {Σwi}", weight, "kN", "第6第2項第5号イ")
    work.step(Text("Total mass", "上部構造の総質量"), "M", "{W} / {g}", mass, "t", "第6第2項第5号イ")
    return work.table(Text("Mass", "総質量"))


def _distribution(work: Working, response: Response) -> list[Block]:
    body, structure = response.study.building, response.structure
    work.let("Hb", given(body.height_m))
    work.let("Wi", given(structure.weight_above[0]))
    shares = structure.weight_above / structure.weight
    label, clause = Text("Design period", "設計用一次固有周期"), Text("No. 1793 第2", "昭55建告1793号第2")
    formula = f"{building.design_period(body.structure, 1):g} × {{Hb}}"
    work.step(label, "T", formula, building.design_period(body.structure, body.height_m), "s", clause)
    label = Text("Weight ratio (W has the base slab)", "重量比（W は免震層直上の床を含む）")
    work.step(label, "ai", "{Wi} / {W}", shares[0], "", marked("第6第3項第1号", READING))
    formula = "1 + (1 / √({ai}) − {ai}) × 2 × {T} / (1 + 3 × {T})"
    work.step(Text("Distribution", "高さ方向の分布係数"), "Ai", formula, structure.ai[0], "", AI_CLAUSE)
    rows: list[list[Cell]] = [
        [name, given(above), worked(share), worked(ai)]
        for name, above, share, ai in zip(
            structure.storey_names, structure.weight_above, shares, structure.ai, strict=True
        )
    ]
    return [
        work.table(Text("Ai, calculated for the lowest storey", "Ai 分布（最下階の計算例）")),
        Table(
            Text("Ai by storey (Wi: the storey and all above)", "各階の Ai（Wi はその階が支える重量）"),
            [STOREY, column("Wi", "kN"), column("ai"), column("Ai")],
            rows[::-1],
        ),
    ]


def _wind(response: Response) -> list[Block]:
    body, site = response.study.building, response.study.site
    if site.wind_speed_m_s is None:
        return []
    terrain, mean = wind.TERRAINS[site.roughness], (body.height_m + body.eaves_m) / 2
    values = {"Hb": body.height_m, "He": body.eaves_m, "Lx": body.size_x_m, "Ly": body.size_y_m}
    values |= zip(("V0", "Zb", "ZG", "a", "Gf10", "Gf40"), (site.wind_speed_m_s, *terrain), strict=True)
    work = Working({symbol: given(value) for symbol, value in values.items()})
    label = Text("Mean of height and eaves", "高さと軒の高さの平均")
    work.step(label, "H", "({Hb} + {He}) / 2", given(mean), "m", WIND_CLAUSE)
    label, formula = Text("Speed profile", "平均風速の鉛直分布係数"), "1.7 × (max({H}, {Zb}) / {ZG})^{a}"
    work.step(label, "Er", formula, wind.speed_profile(mean, terrain), "", WIND_CLAUSE)
    label = Text("Gust factor", "ガスト影響係数")
    formula = "{Gf10} + ({Gf40} − {Gf10}) × (min(max({H}, 10), 40) − 10) / 30"
    work.step(label, "Gf", formula, wind.gust_factor(mean, terrain), "", WIND_CLAUSE)
    pressure = wind.velocity_pressure(site.wind_speed_m_s, mean, terrain)
    order = marked(Text("Order Art. 87", "令第87条"), UNCHECKED)
    work.step(Text("Velocity pressure", "速度圧"), "q", "0.6 × {Er}² × {Gf} × {V0}²", pressure, "N/m²", order)
    formula = "(0.8 + 0.4) × {Hb}"
    if mean > terrain.zb_m:
        work.step(Text("Exponent", "べき指数"), "p", "2 × {a} + 1", given(2 * terrain.exponent + 1))
        formula = "0.8 × ({Zb}^{p} + ({Hb}^{p} − {Zb}^{p}) / {p}) / {H}^({p} − 1) + 0.4 × {Hb}"
    label = Text("∫(0.8kz + 0.4)dz over the height", "風力係数 0.8kz + 0.4 の高さ方向の積分")
    work.step(label, "I", formula, wind.loaded_height(body.height_m, mean, terrain), "m", WIND_CLAUSE)
    for way, face, force in zip(DIRECTIONS, ("Ly", "Lx"), response.structure.wind, strict=True):
        label = Text(f"Wind force in {way}", f"風荷重（{way}方向）")
        work.step(label, f"Qw{way}", f"{{q}} × {{{face}}} × {{I}} / 1000", force, "kN", order)
    return [work.table(Text("Wind force", "風荷重"))]


def loads_section(work: Working, response: Response) -> Section:
    """`work` learns W and M, for the steps that follow."""
    blocks: list[Block] = [_mass(work, response)]
    if response.study.route == "calculation":
        blocks += [*_distribution(work, response), *_wind(response)]
    else:
        blocks.append(Paragraph(NO_FORCES))
    return Section("loads", Text("Mass and loads", "荷重および外力"), blocks)
