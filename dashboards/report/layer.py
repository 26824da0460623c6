"""The layout: its plan, its positions and loads, the centre of mass and the limit on displacement."""

from functools import cache, partial
from typing import Any

from dashboards.figures.layout import layout_figures, markers
from dashboards.report.groups import Groups
from dashboards.report.inputs import COUNT, DEVICE, POSITION, filled_table
from dashboards.report.steps import Working, column, given, worked
from dashboards.words import WORDS
from explorer.checking.devices import used_devices
from explorer.checking.layout import Sheet
from explorer.document import Block, Cell, Chart, Column, Paragraph, Section, Table
from explorer.rules import devices
from explorer.text import Text
from explorer.theme import MUTED, plain
from explorer.wording.check import bill_table

GROUP = Column(Text("Group", "グループ"))
SUM = Text("Σ n × …", "合計 Σ n × …")
TOTAL = Text("Total", "合計")
# Beyond this, names would cover the plan.
MAX_NAMED_POSITIONS = 200

LOADS_NOTE = Text(
    "NL is a support's long-term load, and N its share of the seismic weight: NL × W / ΣNL, unless it is "
    "given. Units that behave alike form a group; a friction device has a group for each load that it bears.",
    "NL は長期軸力、N は地震用重量の負担分（入力がなければ NL × W / ΣNL）です。特性の等しい免震材料を"
    "1つのグループにまとめます。すべり系・転がり系の支承は、1基あたりの N ごとに別のグループとします。",
)


class Charts:
    """The page's own figures of the layout, built once for a language."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._figures = sheet, cache(partial(layout_figures, sheet))

    def chart(self, key: str, title: Text) -> Chart:
        return Chart(key, title, lambda language: self._figures(language)[key])

    def plan(self, language: str) -> Any:
        figure = self._figures(language)["plan"].to_dict()
        held = zip(self._sheet.batch.structure.plan.positions, self._sheet.layout.options, strict=True)
        placed = [position for position, option in held if option]
        figure["layout"] |= {"meta": {"wide": True}, "height": 480}
        if len(placed) <= MAX_NAMED_POSITIONS:
            x, y, names = zip(*((own.x_m, own.y_m, plain(own.name)) for own in placed), strict=True)
            font = {"size": 9 if len(placed) < 50 else 7, "color": MUTED}
            text = {"mode": "markers+text", "text": names, "textposition": "bottom center", "textfont": font}
            unseen = markers(x, y, "", {"size": 12, "opacity": 0}, showlegend=False, cliponaxis=False)
            figure["data"].append(unseen | text)
        return figure


def _positions(sheet: Sheet, groups: Groups) -> Table:
    structure = sheet.batch.structure
    plan, supports = structure.plan, len(structure.plan.supports)
    group_at = {position: group.name for group in groups.all for position in group.positions}
    rows: list[list[Cell]] = []
    for at, (position, option) in enumerate(zip(plan.positions, sheet.layout.options, strict=True)):
        if option is None:
            continue
        loads: list[Cell] = [None] * 5
        if at < supports:
            support, load = plan.supports[at], structure.seismic_load[at]
            snow = given(support.snow_kn) if support.snow_kn else None
            moments = worked(load * support.x_m), worked(load * support.y_m)
            loads = [given(support.load_kn), worked(load), snow, *moments]
        rows.append([position.name, group_at[at], option.count, given(position.x_m), given(position.y_m)])
        rows[-1] += loads
    weight = structure.seismic_load.sum()
    sums = [given(structure.long_term_load.sum()), worked(weight), None]
    units = sum(group.units for group in groups.all)
    rows.append([TOTAL, None, units, None, None, *sums, *map(worked, weight * structure.centre_of_mass)])
    columns = [POSITION, GROUP, COUNT, column("X", "m"), column("Y", "m"), column("NL", "kN")]
    columns += [column("N", "kN"), Column(Text("Snow", "積雪"), "kN")]
    columns += [column("N·X", "kN·m"), column("N·Y", "kN·m")]
    return filled_table(Text("Positions and loads", "配置と軸力"), columns, rows)


def _centre(sheet: Sheet) -> Table:
    structure, work = sheet.batch.structure, Working()
    weight = structure.seismic_load.sum()
    work.let("ΣN", worked(weight))
    for axis, centre in zip("XY", structure.centre_of_mass, strict=True):
        work.let(f"ΣN·{axis}", worked(weight * centre))
        work.step(Text("Centre of mass", "重心"), f"{axis}g", f"{{ΣN·{axis}}} / {{ΣN}}", centre, "m")
    return work.table(Text("Centre of mass", "重心位置"))


def _groups(groups: Groups) -> Table:
    rows: list[list[Cell]] = [
        [group.name, group.units, group.load and worked(group.load), *map(worked, groups.arms(group))]
        for group in groups.solid
    ]
    columns = [GROUP, column("n"), Column(Text("N of a unit", "1基あたりの N"), "kN")]
    columns += [column("Σx", "m"), column("Σy", "m"), column("Σr²", "m²")]
    title = Text(
        "Groups, with sums over their n units (x = X − Xg, y = Y − Yg, r² = x² + y²)",
        "グループごとの基数 n と座標の和（x = X − Xg、y = Y − Yg、r² = x² + y²）",
    )
    return filled_table(title, columns, rows)


def _limits(work: Working, sheet: Sheet) -> list[Block]:
    used = used_devices(sheet.batch)
    limits = [devices.design_limit(device.traits.beta, device.delta_u_m) for device in used]
    rows: list[list[Cell]] = [
        [device.id, given(device.traits.beta), given(device.delta_u_m), given(limit)]
        for device, limit in zip(used, limits, strict=True)
    ]
    least = used[limits.index(min(limits))]
    work.let("β", given(least.traits.beta))
    work.let("δu", given(least.delta_u_m))
    formula = "{β} × {δu}"
    if cap := sheet.study.isolation.max_delta_s_m:
        work.let("δcap", given(cap))
        formula = f"min({formula}, {{δcap}})"
    label = Text("The least design limit of any device", "設計限界変形の最小値")
    work.step(label, "δmax", formula, given(sheet.batch.delta_max.item()), "m", "第6第2項第4号")
    title = Text("Design limit deformations", "免震材料の設計限界変形")
    return [Table(title, [DEVICE, column("β"), column("δu", "m"), column("β·δu", "m")], rows), work.table()]


def layer_section(work: Working, sheet: Sheet, groups: Groups, charts: Charts, prices: bool) -> Section:
    """`work` learns δmax."""
    blocks: list[Block] = [
        Chart("plan", WORDS["best_plan"], charts.plan),
        bill_table(sheet, prices),
        Paragraph(LOADS_NOTE),
        _positions(sheet, groups),
        _centre(sheet),
        _groups(groups),
        *_limits(work, sheet),
    ]
    return Section("layer", Text("The isolation layer", "免震層の構成"), blocks)
