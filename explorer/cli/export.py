"""`menshin export`."""

from pathlib import Path
from typing import Annotated

from explorer.cli import console
from explorer.cli.options import Json
from explorer.cli.targets import NOTHING, Entry, OwnLayout, Source, check_target, chosen_layout
from explorer.cli.terminal.language import spoken
from explorer.cli.terminal.usage import described, option
from explorer.text import Text

ABOUT = Text(
    "Write a layout as a DXF plan and a spring table. With neither --dxf nor --springs, it writes both here.",
    "配置を DXF の配置図とばね諸元表に書き出します。"
    "--dxf も --springs も省くと、両方を現在のフォルダに作ります。",
)
DXF = Text("The plan for CAD, in millimetres.", "CAD 用の配置図（mm 単位）。")
SPRINGS = Text("The spring table, as .csv or .xlsx.", "解析プログラム用のばね諸元表（.csv または .xlsx）。")
MARKED = Text("Every file is marked as not compliant.", "書き出したファイルには不適合と明記しています。")


@described(ABOUT)
def command(
    source: Source,
    layout_path: OwnLayout = None,
    dxf: Annotated[Path | None, option(DXF, metavar="FILE")] = None,
    springs: Annotated[Path | None, option(SPRINGS, metavar="FILE")] = None,
    entry: Entry = None,
    as_json: Json = False,
) -> int:
    from explorer.export.springs import springs_csv, springs_xlsx
    from explorer.runs.writing import newest, write_file

    subject = chosen_layout(source, layout_path, entry)
    if subject is None:
        if as_json:
            console.print_json(dict.fromkeys(("dxf", "springs", "entry")) | {"compliant": False})
        else:
            console.say(NOTHING, console.STYLES["fail"])
        return 1

    if not (dxf or springs):
        dxf, springs = Path(f"{subject.stem}-plan.dxf"), Path(f"{subject.stem}-springs.csv")
    files = {}
    if dxf:
        from explorer.export.drawing import plan_dxf

        check_target(dxf, "--dxf", (".dxf",), subject.inputs)
        files[dxf] = plan_dxf(subject, spoken())
    if springs:
        check_target(springs, "--springs", (".csv", ".xlsx"), subject.inputs)
        files[springs] = (springs_csv if springs.suffix.lower() == ".csv" else springs_xlsx)(
            subject, spoken()
        )
    for path, content in files.items():
        write_file(path, content)

    sheet = subject.sheet
    if as_json:
        paths = {"dxf": dxf and str(newest(dxf)), "springs": springs and str(newest(springs))}
        console.print_json(paths | {"entry": subject.entry} | sheet.to_dict())
    else:
        console.say(subject.origin, "bold")
        console.say(sheet.verdict, console.STYLES["pass" if sheet.compliant else "fail"])
        if not sheet.compliant:
            console.say(MARKED, console.STYLES["fail"])
        for path in files:
            console.say(console.WROTE.format(newest(path)))
    console.warn(sheet.warnings)
    console.notify([*subject.notices, *sheet.notices])
    return 0 if sheet.compliant else 1
