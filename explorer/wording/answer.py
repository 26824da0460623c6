"""What the terminal says of a run: the layout to take first, and all of it on one screen."""

from dataclasses import replace

from explorer.checking import advice
from explorer.checking.layout import Sheet, check_layout
from explorer.document import Block, Paragraph, Section
from explorer.layouts.files import layout_of
from explorer.study.model import Study
from explorer.text import Text, both, joined
from explorer.wording.check import check_section, main_figures
from explorer.wording.run import Result, answer, shortlist_of, summary_sections
from explorer.wording.systems import GROUPS, compared_label
from explorer.wording.unfinished import unfinished_text

# Of these sections a screen has the sentences alone. Any other that `summary_sections` gives is shown whole.
WITHOUT_TABLES = ("wishes", "earlier_run", "baseline")
FIGURES = Text(
    "Clearance needed {clearance_needed_m} m, δr {delta_r_m} m, base shear {base_shear_coefficient}, "
    "period Ts {ts_s} s.",
    "必要クリアランス {clearance_needed_m} m、δr {delta_r_m} m、ベースシア係数 {base_shear_coefficient}、"
    "周期 Ts {ts_s} 秒。",
)


def with_provisos(study: Study, result: Result, section: Section) -> Section:
    """A section that calls layouts compliant says on what conditions."""
    named = []
    if section.key == "baseline":
        named = [(Text("Your layout", "現案"), result["baseline"])]
    elif section.key == "shortlist":
        named = [(joined(labels, " / ", "・"), own) for own, labels in shortlist_of(result)]
    elif section.key in GROUPS:
        named = [(compared_label(own), own) for own in result[section.key]]
    holders: dict[Text, list[Text]] = {}
    for label, own in named:
        # An entry has them in English alone, and an earlier release's has none.
        if own.get("compliant") and own.get("provisos", True):
            for text in check_layout(study, layout_of(study, own)).provisos:
                holders.setdefault(text, []).append(label)
    line = Text("{}: compliant, provided this is checked: {}", "{}：適合には次の確認が条件です：{}")
    lines = [Paragraph(line.format(joined(labels), text), "warning") for text, labels in holders.items()]
    return replace(section, blocks=[*section.blocks, *lines])


def _conditions(sheet: Sheet) -> list[Block]:
    """What the layout is, and what its verdict rests on."""
    devices = joined(both(f"{line['device']} × {line['count']}") for line in sheet.bill)
    return [
        Paragraph(Text("{}.", "{}。").format(sheet.verdict)),
        *(Paragraph(text, "fail") for text in advice.waiver_notices(sheet.study)),
        Paragraph(FIGURES.format(**main_figures(sheet))),
        Paragraph(Text("Devices: {}.", "免震材料：{}。").format(devices)),
    ]


def _brief(section: Section) -> Section:
    if section.key not in WITHOUT_TABLES:
        return section
    return replace(section, blocks=[each for each in section.blocks if isinstance(each, Paragraph)])


def run_sections(study: Study, result: Result, sheet: Sheet | None, full: bool) -> list[Section]:
    """`sheet` is the recommended layout's, or else the cheapest's, or else the nearest miss's."""
    conditions = _conditions(sheet) if sheet and result["layout"] else []
    said = answer(result, [name for name, row in sheet.rows.items() if row.estimated] if sheet else [])
    said += map(Paragraph, advice.bound_notices(study))
    parts = {own.key: with_provisos(study, result, own) for own in summary_sections(result)}
    if wishes := parts.pop("wishes", None):
        first = [replace(wishes, blocks=[wishes.blocks[0], *conditions, *wishes.blocks[1:]])]
        first += [parts.pop(key) for key in ("performance", *GROUPS) if key in parts]
        first.append(Section("answer", Text("Cheapest layout", "最小コスト案"), said))
    else:
        first = [Section("answer", Text("Result", "結果"), [*said, *conditions])]
    if why := unfinished_text(result):
        first[0] = replace(first[0], blocks=[*first[0].blocks, Paragraph(why, "warning")])
    if full:
        return [*first, *parts.values(), *([check_section(sheet)] if sheet else [])]
    return [*map(_brief, [*first, *parts.values()])]
