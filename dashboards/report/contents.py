"""The calculation sheet's sections, in their order."""

import numpy as np

from dashboards.report.checks import storeys_sections, utilisations_section, wind_sections
from dashboards.report.groups import Groups
from dashboards.report.inputs import inputs_section
from dashboards.report.layer import Charts, layer_section
from dashboards.report.loads import loads_section
from dashboards.report.prescribed import prescribed_sections
from dashboards.report.response import response_sections
from dashboards.report.steps import ITEM, Working
from dashboards.report.supports import supports_section
from explorer.checking import advice
from explorer.checking.devices import used_devices
from explorer.checking.layout import Sheet
from explorer.document import Block, Cell, Column, Paragraph, Section, Table
from explorer.dynamics.report import Shown, headline
from explorer.runs.time_histories import history_warnings, limits_table
from explorer.study.archive import digest
from explorer.text import Text, Weight, listed, weight_of
from explorer.topics.sections import topic_sections
from explorer.version import EDITION, EDITION_JA, __version__
from explorer.wording.check import cost_line, criteria_table, practice_lines, response_table
from explorer.wording.devices import shear_table
from explorer.wording.reactions import reactions_section
from explorer.wording.warnings import FOLDED, in_view

ASSUMPTIONS = (
    Text(
        "Units are kN, m, t and s, with stress in MPa. A clause with no source is of Notification 2009.",
        "単位は kN、m、t、s、応力度は N/mm² です。出典のない条項は告示第2009号を指します。",
    ),
    Text(
        "Results are printed to five significant figures and carried on unrounded, so a calculator may "
        "differ in the last digits.",
        "計算値は有効数字5桁で表示し、丸める前の値で計算を続けます。電卓による検算とは末尾の桁が異なることがあります。",
    ),
    Text(
        "The superstructure is one rigid mass on the isolation layer, which lies under the whole building. "
        "The units at one position share its load equally.",
        "免震層は建築物の最下部にあり、上部構造は1つの剛体として扱います。"
        "同じ位置の複数の免震材料は、荷重を均等に負担するものとします。",
    ),
    Text(
        "[reading] marks a choice where the text of the law is open, [practice] what the law does not have, "
        "and [unchecked] a rule that was not compared with the enacted text.",
        "[解釈] は条文に定めがなく本プログラムが採った解釈、[実務慣行] は告示にない実務上の扱い、"
        "[未照合] は施行されている条文と照合していない規定を示します。",
    ),
)


def _summary(sheet: Sheet, prices: bool, history: Shown | None) -> Section:
    in_history, waivers = history_warnings(history), advice.waiver_notices(sheet.study)
    blocks: list[Block] = [
        Paragraph(
            sheet.verdict, "fail" if not sheet.compliant else "warning" if in_history or waivers else "pass"
        ),
        *(Paragraph(text, "fail") for text in waivers),
        *(
            Paragraph(text, "fail" if text in in_history else "warning")
            for text in in_view(sheet, in_history)[0]
        ),
        *([Paragraph(cost_line(sheet))] if prices else []),
        criteria_table(sheet),
        *practice_lines(sheet),
        response_table(sheet),
    ]
    if history:
        blocks += [limits_table(history), headline([history])]
    return Section("summary", Text("Summary", "検討結果の概要"), blocks)


def _basis(sheet: Sheet) -> Section:
    left_out = Table(
        None, [Column(Text("Not checked", "本計算書で検討していない項目"))], [[t] for t in sheet.not_checked]
    )
    record: list[list[Cell]] = [
        [Text("Program", "使用プログラム"), f"Menshin Explorer {__version__}"],
        [Text("Law", "準拠基準"), Text(EDITION, EDITION_JA)],
        [Text("Hash of the study", "入力データのハッシュ値"), digest(sheet.study)[:16]],
    ]
    blocks: list[Block] = [
        Table(None, [ITEM, Column(Text("Value", "内容"))], record),
        *map(Paragraph, (advice.DISCLAIMER, *ASSUMPTIONS, *sheet.notes)),
        left_out,
    ]
    return Section("basis", Text("Basis, assumptions and what is not checked", "計算方針と適用範囲"), blocks)


def _shear_sections(sheet: Sheet) -> list[Section]:
    if sheet.study.route != "calculation":
        return []
    note = Text(
        "For the design of each device's fixings, and to hold against its allowable shear, which is not "
        "checked here. Each is the largest over positions, states and directions. The last column is made "
        "up as Qiso is. A rubber bearing's strain is the largest δr over its total rubber thickness.",
        "免震材料の取付け部の設計と、許容せん断応力度との比較（本計算書では検定しません）に用いる値です。"
        "位置・状態・方向についての最大値を示します。最後の列は Qiso と同じ方法で求めています。"
        "積層ゴムのせん断ひずみは、δr の最大値をゴム総厚で除した値です。",
    )
    title = Text("Shear in each device", "免震材料の応答せん断力")
    notes, rubber = (
        [Paragraph(note)],
        [device for device in used_devices(sheet.batch) if device.traits.rubber],
    )
    if unknown := listed(device.id for device in rubber if not device.rubber_thickness_m):
        lacking = Text(
            "No strain is shown for {}: the catalogue gives no rubber_thickness_m.",
            "{} は、カタログにゴム総厚がないため、せん断ひずみを示していません。",
        )
        notes.append(Paragraph(lacking.format(unknown), "warning"))
    return [Section("device-shear", title, [*notes, shear_table(sheet.device_shear)])]


def _folded_sections(sheet: Sheet, prices: bool, history: Shown | None) -> list[Section]:
    folded = in_view(sheet, history_warnings(history))[1]
    notes = [Paragraph(text) for text in folded if prices or weight_of(text) != Weight.FILE]
    return [Section("files", FOLDED, notes)] if notes else []


def report_sections(sheet: Sheet, prices: bool = True, history: Shown | None = None) -> list[Section]:
    """Without `prices` the notes on the files go too, since one may quote a price's cell."""
    work, charts = Working(), Charts(sheet)
    with np.errstate(all="ignore"):
        groups = Groups(sheet)
        return [
            _summary(sheet, prices, history),
            _basis(sheet),
            inputs_section(sheet),
            loads_section(work, sheet.batch),
            layer_section(work, sheet, groups, charts, prices),
            *response_sections(work, sheet.batch, groups, charts),
            *prescribed_sections(sheet, groups),
            supports_section(sheet),
            *_shear_sections(sheet),
            *storeys_sections(sheet, charts),
            *wind_sections(sheet, groups),
            utilisations_section(sheet),
            reactions_section(sheet),
            *topic_sections(sheet.study, sheet),
            *_folded_sections(sheet, prices, history),
        ]
