"""One state of the devices under an input in one direction, and its devices' forces."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboards.report.groups import Groups
from dashboards.report.inputs import filled_table
from dashboards.report.layer import GROUP, SUM, TOTAL
from dashboards.report.steps import column, given, worked
from explorer.document import Block, Cell, Column, Paragraph, Table
from explorer.evaluation.response import Response
from explorer.evaluation.structure import DIRECTIONS
from explorer.rules import response as rules
from explorer.rules.arrays import Array
from explorer.text import Text
from explorer.wording.check import STATES

MODELS = {
    "bilinear": Text(
        "Bilinear and linear devices: dy = Qd / (k1 − k2), or 0 with no k1. At a displacement d ≥ dy, "
        "F = Qd + k2·d, ΔW = 4·Qd·(d − dy) and the tangent kt = k2. Below dy, F = k1·d, ΔW = 0 and kt = k1. "
        "The hysteretic part is qh = F − k2·d, but all of F for steel and lead dampers.",
        "バイリニア型・線形の免震材料：降伏変位は dy = Qd / (k1 − k2)（k1 の入力がなければ 0）とします。"
        "変位 d ≥ dy では F = Qd + k2·d、履歴面積 ΔW = 4·Qd·(d − dy)、接線剛性 kt = k2、"
        "d < dy では F = k1·d、ΔW = 0、kt = k1 です。履歴成分は qh = F − k2·d"
        "（鋼材ダンパーと鉛ダンパーは F の全部）とします。",
    ),
    "friction": Text(
        "Friction devices are bilinear, with Qd = friction × N. A pendulum also has k2 = N / radius.",
        "すべり系・転がり系の支承：Qd = 摩擦係数 × N のバイリニア型とします。"
        "球面すべり支承は k2 = N / 曲率半径 です。",
    ),
    "curve": Text(
        "Devices with a curve: k, h and u are interpolated linearly in d, and held past the ends. "
        "F = k·d, ΔW = 2π·k·d²·h, qh = u·F (all of F for steel and lead dampers) and kt = (1 − u)·k.",
        "変位依存特性をもつ免震材料：k、h、u を変位 d で直線補間します（範囲外は端の値）。"
        "F = k·d、ΔW = 2π·k·d²·h、qh = u·F（鋼材ダンパーと鉛ダンパーは F の全部）、kt = (1 − u)·k です。",
    ),
    "viscous": Text(
        "Oil dampers act along their axis only: F(V) = c1·min(V, Vy) + c2·max(V − Vy, 0).",
        "オイルダンパー：設置方向にのみ働き、F(V) = c1·min(V, Vy) + c2·max(V − Vy, 0) とします。",
    ),
    "bounds": Text(
        "The soft and stiff states take the place of α and γ (the provisos of 第6第2項第5号ハ and "
        "第3項第1号). The stiffness factor scales k1 and k2, but not N / radius. The strength factor "
        "scales Qd, friction and an oil damper's force. [reading] The two move together.",
        "α、γ に代えて、ばらつき（−）・ばらつき（＋）の各状態を計算します（第6第2項第5号ハ、"
        "第3項第1号ただし書）。"
        "剛性の係数は k1、k2（N / 曲率半径を除く）に、切片荷重の係数は Qd、摩擦係数、"
        "オイルダンパーの減衰力に乗じます。[解釈] 剛性と切片荷重は同じ側に変動するものとします。",
    ),
    "varied curve": Text(
        "On a curve, the stiffness factor scales the elastic part (1 − u)·F, and the strength factor the "
        "part u·F and ΔW. For high-damping rubber they are the factors of Keq and Heq: the first scales k, "
        "and the second h and u. The tables give k, h and u after this.",
        "変位依存特性をもつ免震材料では、剛性の係数を弾性成分 (1 − u)·F に、"
        "切片荷重の係数を u·F と ΔW に乗じます。"
        "高減衰ゴムでは Keq と Heq の係数とし、前者を k に、後者を h と u に乗じます。"
        "表の k、h、u は係数を考慮した値です。",
    ),
}


@dataclass(frozen=True)
class Case:
    """`ways` has both directions where the layer is the same in each."""

    response: Response
    state: int
    ways: tuple[int, ...]

    def of(self, values: Array, way: int | None = None) -> Any:
        """This case's part, often one number, of an evaluator's (state, direction, ..., layout) array."""
        own = values[min(self.state, len(values) - 1)]
        return own[min(self.ways[0] if way is None else way, len(own) - 1)][..., 0][()]

    @property
    def name(self) -> Text:
        states, ways = self.response.structure.states, [DIRECTIONS[way] for way in self.ways]
        en, ja = " and ".join(ways), "・".join(ways) + "方向"
        state = STATES[states[self.state]]
        return Text(f"{state.en}, {en}", f"{state.ja}・{ja}") if len(states) > 1 else Text(en, ja)

    @property
    def equivalent_velocity(self) -> float:
        limit = self.response.limit
        return rules.equivalent_velocity(self.of(limit.delta_s), self.of(limit.period))


def cases_of(response: Response, groups: Groups) -> list[Case]:
    # Only oil dampers tell x from y.
    ways = [(0,), (1,)] if groups.oil else [(0, 1)]
    return [Case(response, state, own) for state in range(len(response.structure.states)) for own in ways]


def model_notes(groups: Groups) -> list[Block]:
    models: set[str] = {"curve" if group.device.curve else group.device.traits.model for group in groups.all}
    if models & {"linear", "friction"}:
        models.add("bilinear")
    if len(groups.tables.structure.states) > 1:
        models |= {"bounds", "varied curve"} if "curve" in models else {"bounds"}
    return [Paragraph(text) for model, text in MODELS.items() if model in models]


def force_table(case: Case, groups: Groups, at_delta: bool) -> Table:
    """One unit of each group at δs, and at δ if the route goes on to it."""
    response, tables, limit = case.response, groups.tables, case.response.limit
    delta_s = case.of(limit.delta_s)
    force, area, *_ = groups.loop(case.state, delta_s)
    parts = [
        (column("F(δs)", "kN"), force, limit.force),
        (column("ΔW", "kN·m"), area, limit.loop_area),
        (column("k = F/δs", "kN/m"), force / delta_s, limit.stiffness),
    ]
    if at_delta:
        force, _, hysteretic, tangent = groups.loop(case.state, case.of(limit.delta))
        parts += [
            (column("F(δ)", "kN"), force, response.force),
            (column("qh", "kN"), hysteretic, response.qh),
            (column("kt", "kN/m"), tangent, response.tangent_stiffness),
        ]
    qd, k2, dy = (values[case.state, groups.first] for values in (tables.qd, tables.k2, tables.dy))
    rows: list[list[Cell]] = []
    for at, group in enumerate(groups.solid):
        own = qd[at] / groups.count[at], k2[at] / groups.count[at], dy[at]
        bilinear = [None if group.device.curve else worked(value) for value in own]
        rows.append([group.name, group.units, *bilinear, *(worked(unit[at]) for _, unit, _ in parts)])
    totals = [worked(case.of(total)) for *_, total in parts]
    rows.append([SUM, None, None, None, None, *totals])
    columns = [GROUP, column("n"), column("Qd", "kN"), column("k2", "kN/m"), column("dy", "m")]
    where = [f"δs = {given(delta_s).text} m", f"δ = {worked(case.of(limit.delta)).text} m"][: 1 + at_delta]
    title = Text(
        f"One unit of each group, and the layer's sums ({', '.join(where)})",
        f"各グループ1基あたりの値と免震層の合計（{'、'.join(where)}）",
    )
    return filled_table(title, columns + [own for own, *_ in parts], rows)


def curve_table(case: Case, groups: Groups, at_delta: bool) -> list[Table]:
    tables, limit, rows = groups.tables, case.response.limit, []
    for group, entry in zip(groups.solid, groups.first, strict=True):
        if not group.device.curve:
            continue
        row: list[Cell] = [group.name]
        for displacement in (limit.delta_s, limit.delta)[: 1 + at_delta]:
            properties = tables.curve_properties(case.state, entry, case.of(displacement))
            row += (worked(float(value)) for value in properties)
        rows.append(row)
    columns = [GROUP]
    for at in ("δs", "δ")[: 1 + at_delta]:
        columns += [column(f"k({at})", "kN/m"), column(f"h({at})"), column(f"u({at})")]
    title = Text("Values read from the curves", "変位依存特性の補間値")
    return [Table(title, columns, rows)] if rows else []


def oil_table(case: Case, groups: Groups, at_delta: bool) -> list[Table]:
    acting = [group for group in groups.oil if group.axis in case.ways]
    velocities = {"Veq": case.equivalent_velocity}
    if at_delta:
        velocities["Vr′"] = case.of(case.response.vr_at_delta)
    rows: list[list[Cell]] = [
        [
            group.name,
            group.units,
            given(groups.tables.strength[case.state, groups.entries[group.positions[0]]]),
            *(worked(groups.oil_force(group, case.state, velocity)) for velocity in velocities.values()),
        ]
        for group in acting
    ]
    totals = [worked(viscous_force(case, velocity)) for velocity in velocities.values()]
    columns = [GROUP, column("n"), Column(Text("Strength factor", "減衰力の倍率"))]
    columns += [column(f"F({symbol})", "kN") for symbol in velocities]
    title = Text(
        "Oil dampers along this direction, one unit of each", "この方向のオイルダンパー（1基あたり）"
    )
    return [Table(title, columns, [*rows, [TOTAL, None, None, *totals]])] if acting else []


def viscous_force(case: Case, velocity: float) -> float:
    layer = case.response.layer
    return case.of(layer.viscous_force(np.full((layer.states, 2, 1), velocity)))
