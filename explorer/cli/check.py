"""`menshin check`."""

import sys

from explorer.cli import console
from explorer.cli.options import Full, Json, StudyPath
from explorer.cli.targets import OwnLayout
from explorer.cli.terminal.usage import described
from explorer.errors import InputError
from explorer.text import Text, joined

GIVE_LAYOUT = Text(
    "Give a layout file, or fill in the workbook's sheet 現案の配置.",
    "配置表を指定するか、ブックのシート「現案の配置」に記入してください。",
)


@described(Text("Check one layout against every criterion.", "1 つの配置を全項目について検定します。"))
def command(
    study_path: StudyPath, layout_path: OwnLayout = None, full: Full = False, as_json: Json = False
) -> int:
    from explorer.checking.advice import DISCLAIMER, waiver_notices
    from explorer.checking.layout import check_layout
    from explorer.layouts.files import own_layout, read_layout
    from explorer.study_reader import load_study
    from explorer.wording.check import check_section
    from explorer.wording.warnings import in_view

    study = load_study(study_path)
    if (layout := read_layout(study, layout_path) if layout_path else own_layout(study)) is None:
        raise InputError.of(
            Text("No layout is given", "配置の指定がありません"), GIVE_LAYOUT, column="LAYOUT"
        )
    sheet = check_layout(study, layout)
    # A file or a pipe has room for the whole sheet.
    brief = sys.stdout.isatty() and not (full or as_json)
    if as_json:
        console.print_json(sheet.to_dict())
    else:
        console.show([check_section(sheet, full=not brief)])
    console.notify(waiver_notices(study) if as_json else ())
    console.caution(*in_view(sheet), "--full" if brief else "")
    if brief:
        console.say(joined([DISCLAIMER, console.MORE], " ", ""))
    return 0 if sheet.compliant else 1
