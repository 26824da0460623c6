"""The steps of the prescriptive route (第4) that the response does not give."""

from dashboards.report.cases import cases_of
from dashboards.report.groups import Groups
from dashboards.report.layer import GROUP, SUM
from dashboards.report.steps import READING, Working, column, given, marked, worked
from explorer.checking.layout import Sheet
from explorer.document import Cell, Section, Table
from explorer.evaluation.prescriptive import own_yield_forces, yield_forces
from explorer.text import Text


def _yield_table(sheet: Sheet, groups: Groups) -> Table:
    tables, response = groups.tables, sheet.batch
    forces = own_yield_forces(tables, groups.first, response.delta_max.item()) / groups.count
    slopes, _, yields = tables.as_bilinear(0, groups.first, response.delta_max.item())
    rows: list[list[Cell]] = [
        [group.name, group.units, *map(worked, (dy, force, k2 * (yields.max() - dy)))]
        for group, force, k2, dy in zip(groups.solid, forces, slopes / groups.count, yields, strict=True)
    ]
    own, last = (force.item() for force in yield_forces(response))
    columns = [GROUP, column("n"), column("dy", "m"), column("Fy", "kN"), column("ΔF", "kN")]
    title = Text(
        "A unit at its own yield, Fy = Qd + k2·dy, and its gain until the last yields, ΔF = k2·(max dy − dy)",
        "1基あたりの降伏荷重 Fy = Qd + k2·dy と、最後の免震材料が降伏するまでの増分 ΔF = k2·(max dy − dy)",
    )
    return Table(title, columns, [*rows, [SUM, None, None, worked(own), worked(last - own)]])


def prescribed_sections(sheet: Sheet, groups: Groups) -> list[Section]:
    if sheet.study.route != "prescriptive":
        return []
    response, body, rows = sheet.batch, sheet.study.building, sheet.rows
    own, last = (force.item() for force in yield_forces(response))
    area, force = body.area_m2, response.limit.force.max()
    work = Working({"Af": given(area), "Lx": given(body.size_x_m), "Ly": given(body.size_y_m)})
    for symbol, value in (("ΣFy", own), ("ΣΔF", last - own), ("ΣF(δs)", force)):
        work.let(symbol, worked(value))
    clause = marked(rows["yield_force"].criterion.clause, READING)
    label = Text("At yield, against the lower edge", "降伏時の水平力（下限の検定）")
    work.step(label, "qy1", "{ΣFy} / {Af}", own / area, "kN/m²", clause)
    label = Text("At yield, against the upper edge", "降伏時の水平力（上限の検定）")
    work.step(label, "qy2", "({ΣFy} + {ΣΔF}) / {Af}", last / area, "kN/m²", clause)
    criterion = rows["limit_force"].criterion
    work.step(criterion.label, "qs", "{ΣF(δs)} / {Af}", force / area, "kN/m²", criterion.clause)
    criterion = rows["damping"].criterion
    for case in cases_of(response, groups):
        hd, hv = case.of(response.limit.hd), case.of(response.limit.hv)
        work.let("hd", worked(hd))
        work.let("hv", worked(hv))
        label = Text(f"{criterion.label.en}, {case.name.en}", f"{criterion.label.ja}（{case.name.ja}）")
        work.step(label, "h", "{hd} + {hv}", hd + hv, "", marked(criterion.clause, READING))
    aspect, formula = rows["plan_aspect"], "max({Lx}, {Ly}) / min({Lx}, {Ly})"
    work.step(aspect.criterion.label, "λ", formula, aspect.worst.value, "", aspect.criterion.clause)
    title = Text("Values of the prescriptive route", "仕様規定の検定値")
    return [Section("prescribed", title, [_yield_table(sheet, groups), work.table()])]
