"""The prescriptive route's section of the page and the calculation sheet."""

from explorer.checking.advice import YIELD_NOTE
from explorer.checking.checklist import PRESCRIPTIVE, checklist_table
from explorer.checking.layout import Sheet
from explorer.document import Block, Cell, Column, Paragraph, Section, Table
from explorer.evaluation.prescriptive import bands_of, is_light, yield_forces
from explorer.study.model import Study
from explorer.text import Text


def _kind(study: Study) -> Text:
    if not is_light(study):
        return Text("a building that is not light", "その他の建築物")
    if len(study.storeys) == 1:
        return Text("a light building of one storey", "重量の小さな建築物・平家建て")
    return Text("a light building of two storeys", "重量の小さな建築物・2階建て")


def _bands(study: Study, sheet: Sheet | None) -> Table:
    bands, area, kind = bands_of(study), study.building.area_m2, _kind(study)
    labels = (
        Text("At yield, each device at its own", "降伏時（各免震材料の降伏点の合計）"),
        Text("At yield, when the last device yields", "降伏時（最後の免震材料が降伏する時）"),
        Text("At the design limit displacement", "設計限界変位時"),
    )
    edges = bands.at_yield, bands.at_yield, bands.at_limit
    rows: list[list[Cell]] = [[label, *band] for label, band in zip(labels, edges, strict=True)]
    columns = [Column(Text("Horizontal force", "免震層の水平力"))]
    columns += [Column(label, "kN/m²", 2) for label in (Text("Least", "下限"), Text("Most", "上限"))]
    if sheet:
        for row, force in zip(rows, (*yield_forces(sheet.batch), sheet.batch.limit.force), strict=True):
            row += [float(force.max()) / area, float(force.max())]
        columns += [
            Column(Text("This layout", "本配置"), "kN/m²", 3),
            Column(Text("In all", "合計"), "kN", 1),
        ]
    title = Text(f"The bands of 第4第1号ヘ, for {kind.en}", f"第4第1号ヘの範囲（{kind.ja}）")
    return Table(title, columns, rows)


def route_section(study: Study, sheet: Sheet | None) -> Section:
    blocks: list[Block] = [_bands(study, sheet), Paragraph(YIELD_NOTE), checklist_table(PRESCRIPTIVE)]
    return Section("prescriptive", Text("The prescriptive route", "仕様規定ルート"), blocks)
