"""The ceilings' section of the terminal, the page and the calculation sheet."""

import math

from explorer.checking.layout import Sheet
from explorer.document import Block, Cell, Column, Paragraph, Section, Table, Tone, utilisation_text
from explorer.rules import ceilings as rules
from explorer.study.model import Study
from explorer.text import Text, joined
from explorer.topics.ceilings.design import CHECKS, Design, limit_text
from explorer.topics.ceilings.records import Ceiling
from explorer.topics.ceilings.verdict import BANDS, Report, report_ceilings

METHODS = {
    "specification": Text("specification", "仕様ルート"),
    "coefficient": Text("seismic coefficient", "水平震度法"),
    "simplified_spectrum": Text("simplified spectrum", "簡易スペクトル法"),
    "response_spectrum": Text("response spectrum", "応答スペクトル法"),
}
CEILING, METHOD = Column(Text("Ceiling", "天井")), Column(Text("Method", "方法"))
VERDICT = Column(Text("Verdict", "判定"))
PASS, FAIL, OPEN = Text("pass", "OK"), Text("FAIL", "NG"), Text("to provide", "要確保")


def _status(ceiling: Ceiling) -> Text:
    if ceiling.specified:
        return Text("yes", "該当")
    if not ceiling.occupied:
        return Text("no: no one goes there daily", "非該当（人が日常立ち入らない）")
    if ceiling.mass_kg_m2 <= rules.SPECIFIED_MASS_KG_M2:
        return Text("no: 2 kg/m² or less", "非該当（2 kg/m² 以下）")
    if ceiling.height_m <= rules.SPECIFIED_HEIGHT_M:
        return Text("no: 6 m high or less", "非該当（高さ 6 m 以下）")
    return Text("no: 200 m² or less above 6 m", "非該当（6 m 超の部分が 200 m² 以下）")


def _summary(report: Report) -> Table:
    columns = [
        CEILING,
        Column(Text("Floor", "設置階")),
        Column(Text("Specified", "特定天井")),
        METHOD,
        Column(Text("W", "W"), "kN", 1),
        Column(Text("Pairs fixed", "組数（非免震）"), digits=0),
        Column(Text("Pairs isolated", "組数（免震）"), digits=0),
        Column(Text("Saved", "削減"), digits=0),
    ]
    rows: list[list[Cell]] = []
    for own in report.ceilings:
        ceiling, (number, count) = own.ceiling, own.floor
        band = BANDS[rules.floor_band(number, count)]
        floor = Text(f"{number} of {count}, {band.en}", f"{count}階建の{number}階（{band.ja}）")
        method = METHODS[ceiling.method] if ceiling.specified else None
        pairs = [design.pairs if design else None for design in (own.design(False), own.design(True))]
        weight = rules.weight(ceiling.mass_kg_m2, ceiling.area_m2)
        rows.append([ceiling.name, floor, _status(ceiling), method, weight, *pairs, own.pairs_saved])
    title = Text(
        "The ceilings, and their V pairs of braces in each direction", "天井と斜め部材の組数（各方向）"
    )
    return Table(title, columns, rows)


def _checks(report: Report) -> Table:
    columns = [CEILING, Column(Text("Check", "検定項目")), Column(Text("Given", "入力値"), digits=0)]
    columns += [Column(Text("Limit", "制限値"), digits=0), Column(Text("Unit", "単位"))]
    columns += [Column(Text("Utilisation", "検定比"), digits=3), VERDICT]
    rows: list[list[Cell]] = []
    tones: list[Tone] = []
    for name, design in report.deciding:
        for check in design.checks:
            (label, unit), ratio = CHECKS[check.key], check.utilisation
            shown = None if ratio is None else utilisation_text(ratio, not check.fails)
            verdict = OPEN if ratio is None else FAIL if check.fails else PASS
            given = None if check.given is None else f"{check.given:,g}"
            rows.append([name, label, given, limit_text(check), unit, shown, verdict])
            tones.append("warning" if ratio is None else "fail" if check.fails else "plain")
    fixed = Text("Checks without isolation", "検定（非免震）")
    return Table(
        Text("Checks with isolation", "検定（免震）") if report.isolated else fixed, columns, rows, tones
    )


def _outcome(design: Design) -> Text:
    if labels := [CHECKS[check.key][0] for check in design.failing]:
        return Text("fails {}", "NG：{}").format(joined(labels))
    return OPEN if design.conditions else PASS


def _methods(report: Report) -> Table:
    columns = [CEILING, Column(Text("Building", "建物")), METHOD, Column(Text("k", "k"), "", 3)]
    columns += [Column(Text("Horizontal", "水平力"), "kN", 1), Column(Text("Vertical", "鉛直力"), "kN", 1)]
    columns += [Column(Text("Pairs", "組数"), digits=0), Column(Text("Gap", "必要隙間"), "mm", 0), VERDICT]
    fixed, isolated = Text("fixed", "非免震"), Text("isolated", "免震")
    rows: list[list[Cell]] = []
    for own in report.ceilings:
        for case, designs in ((fixed, own.fixed), (isolated, own.isolated)):
            for method, design in designs.items():
                forces = design.coefficient, design.horizontal_kn, design.vertical_kn
                gap = math.ceil(1000 * design.gap_m - 1e-9)
                rows.append(
                    [own.ceiling.name, case, METHODS[method], *forces, design.pairs, gap, _outcome(design)]
                )
            for method, reason in own.refused.items() if case == fixed else ():
                words = Text(f"not calculated: {reason.en}", f"計算せず：{reason.ja}")
                rows.append([own.ceiling.name, case, METHODS[method], *[None] * 5, words])
    return Table(Text("Every method, fixed and isolated", "各方法の比較（非免震・免震）"), columns, rows)


def ceiling_section(report: Report) -> Section:
    tone: Tone = "fail" if not report.compliant else "warning" if report.conditions else "pass"
    blocks: list[Block] = [Paragraph(report.verdict, tone), _summary(report)]
    if report.deciding:
        items = [[text] for text in report.checklist]
        checklist = Table(None, [Column(Text("To confirm by hand", "設計者が確認する事項"))], items)
        blocks += [_checks(report), _methods(report), checklist, *map(Paragraph, report.notes)]
    return Section("ceilings", Text("Ceilings (Notification 771)", "特定天井（告示第771号）"), blocks)


def sections(study: Study, sheet: Sheet | None) -> list[Section]:
    return [ceiling_section(report_ceilings(study))]
