"""What the terminal says of a run: the answer first, and all of it on one screen."""

from dataclasses import replace

from explorer.checking import advice
from explorer.checking.layout import Sheet
from explorer.document import Block, Paragraph, Section
from explorer.text import Text, both, joined
from explorer.wording.check import check_section
from explorer.wording.run import Result, answer, summary_sections

# Of these sections a screen has the sentences alone. Any other that `summary_sections` gives is shown whole.
WITHOUT_TABLES = ("wishes", "earlier_run", "baseline")


def _conditions(best: Sheet) -> list[Block]:
    """What the layout is, and what its verdict rests on."""
    devices = joined(both(f"{line['device']} × {line['count']}") for line in best.bill)
    return [
        Paragraph(Text("{}.", "{}。").format(best.verdict)),
        *(Paragraph(text, "fail") for text in advice.waiver_notices(best.study)),
        Paragraph(Text("Devices: {}.", "免震材料：{}。").format(devices)),
    ]


def _brief(section: Section) -> Section:
    if section.key not in WITHOUT_TABLES:
        return section
    return Section(
        section.key, section.title, [each for each in section.blocks if isinstance(each, Paragraph)]
    )


def _with_conditions(section: Section, best: Sheet | None, recommended: Sheet | None) -> Section:
    """The recommended layout has its own devices, proviso and warnings."""
    if section.key != "wishes" or not best or not recommended or recommended.layout == best.layout:
        return section
    own = [
        block for block in _conditions(recommended) if isinstance(block, Paragraph) and block.tone == "plain"
    ]
    own += [Paragraph(text, "warning") for text in recommended.warnings]
    return replace(section, blocks=[*section.blocks, *own])


def run_sections(result: Result, sheet: Sheet | None, recommended: Sheet | None, full: bool) -> list[Section]:
    """`sheet` is the best layout's, or else the nearest miss's."""
    conditions = _conditions(sheet) if sheet and result["layout"] else []
    estimated = [name for name, row in sheet.rows.items() if row.estimated] if sheet else []
    first = Section("answer", Text("Result", "結果"), [*answer(result, estimated), *conditions])
    others = [_with_conditions(section, sheet, recommended) for section in summary_sections(result)]
    if full:
        return [first, *others, *([check_section(sheet)] if sheet else [])]
    return [first, *map(_brief, others)]
