"""`menshin export`."""

from pathlib import Path
from typing import Annotated

from explorer.cli.options import Json
from explorer.cli.targets import Entry, OwnLayout, Source, check_target, chosen_layout, tell, tell_nothing
from explorer.cli.terminal.language import spoken
from explorer.cli.terminal.usage import described, option
from explorer.errors import InputError
from explorer.text import Text

ABOUT = Text(
    "Write a layout as a DXF plan, a spring table or reactions. With no file named, it writes the first two.",
    "配置を DXF の配置図、ばね諸元表、支点反力表に書き出します。"
    "ファイルの指定を省くと、配置図とばね諸元表を現在のフォルダに作ります。",
)
DXF = Text("The plan for CAD, in millimetres.", "CAD 用の配置図（mm 単位）。")
SPRINGS = Text("The spring table, as .csv or .xlsx.", "解析プログラム用のばね諸元表（.csv または .xlsx）。")
REACTIONS = Text("Each support's reactions, as .csv or .xlsx.", "支点反力表（.csv または .xlsx）。")
JW_CAD = Text("Write the plan as R12 in Shift_JIS.", "配置図を Jw_cad 用（R12、Shift_JIS）にします。")


@described(ABOUT)
def command(
    source: Source,
    layout_path: OwnLayout = None,
    dxf: Annotated[Path | None, option(DXF, metavar="FILE")] = None,
    springs: Annotated[Path | None, option(SPRINGS, metavar="FILE")] = None,
    reactions: Annotated[Path | None, option(REACTIONS, metavar="FILE")] = None,
    jw_cad: Annotated[bool, option(JW_CAD, "--jw-cad")] = False,
    entry: Entry = None,
    as_json: Json = False,
) -> int:
    from explorer.export.tables import reactions_file, springs_file
    from explorer.runs.writing import write_file

    if (subject := chosen_layout(source, layout_path, entry)) is None:
        return tell_nothing(("dxf", "springs", "reactions", "entry"), as_json)

    unnamed = not (dxf or springs or reactions)
    if unnamed:
        springs = Path(f"{subject.stem}-springs.csv")
    if unnamed or jw_cad:
        dxf = dxf or Path(f"{subject.stem}-plan.dxf")
    files = {}
    if dxf:
        from explorer.export.drawing import plan_dxf

        check_target(dxf, "--dxf", (".dxf",), subject.inputs)
        files[dxf] = plan_dxf(subject, spoken(), jw_cad)
    if springs and reactions and springs.resolve() == reactions.resolve():
        cause = Text("--springs names this file too", "--springs と同じファイルです")
        raise InputError.of(cause, Text("Give each its own.", "別の名前を指定してください。"), reactions)
    tables = (springs, "--springs", springs_file), (reactions, "--reactions", reactions_file)
    for path, flag, table in tables:
        if path:
            check_target(path, flag, (".csv", ".xlsx"), subject.inputs)
            files[path] = table(subject, path.suffix, spoken())
    for path, content in files.items():
        write_file(path, content)
    return tell(subject, {"dxf": dxf, "springs": springs, "reactions": reactions}, as_json)
