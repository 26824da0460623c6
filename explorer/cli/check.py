"""`menshin check`."""

import sys

from explorer.cli import console
from explorer.cli.options import Full, Json, LayoutPath, StudyPath
from explorer.cli.terminal.usage import described
from explorer.text import Text, joined


@described(Text("Check one layout against every criterion.", "1 つの配置を全項目について検定します。"))
def command(study_path: StudyPath, layout_path: LayoutPath, full: Full = False, as_json: Json = False) -> int:
    from explorer.checking.advice import DISCLAIMER
    from explorer.checking.layout import check_layout
    from explorer.layouts.files import read_layout
    from explorer.study_reader import load_study
    from explorer.wording.check import check_section

    study = load_study(study_path)
    sheet = check_layout(study, read_layout(study, layout_path))
    # A file or a pipe has room for the whole sheet.
    brief = sys.stdout.isatty() and not (full or as_json)
    if as_json:
        console.print_json(sheet.to_dict())
    else:
        console.show([check_section(sheet, full=not brief)])
    console.warn(sheet.warnings)
    console.notify((text for text in sheet.notices if text not in sheet.provisos), fold=brief)
    if brief:
        console.say(joined([DISCLAIMER, console.MORE], " ", ""))
    return 0 if sheet.compliant else 1
