"""`menshin export`."""

from pathlib import Path
from typing import Annotated

from explorer.cli import console
from explorer.cli.options import Json
from explorer.cli.targets import check_target
from explorer.cli.terminal.language import spoken
from explorer.cli.terminal.usage import argument, described, option
from explorer.errors import Fault, InputError
from explorer.text import Text

ABOUT = Text(
    "Write a layout as a DXF plan and a spring table. With neither --dxf nor --springs, it writes both here.",
    "配置を DXF の配置図とばね諸元表に書き出します。"
    "--dxf も --springs も省くと、両方を現在のフォルダに作ります。",
)
SOURCE = Text(
    "A run folder; or a study, followed by a layout.", "実行結果のフォルダ。配置表を続ける場合は検討データ。"
)
LAYOUT = Text("A table of position, device, count.", "位置・免震材料・基数を記した配置表。")
DXF = Text("The plan for CAD, in millimetres.", "CAD 用の配置図（mm 単位）。")
SPRINGS = Text("The spring table, as .csv or .xlsx.", "解析プログラム用のばね諸元表（.csv または .xlsx）。")
ENTRY = Text(
    "An entry of the run's shortlist, such as most_margin. By default recommended, or else cheapest.",
    "候補案の名前（例：most_margin）。省略時は recommended、なければ cheapest です。",
)
NOTHING = Text(
    "This run found no compliant layout, so nothing was written.",
    "この実行では適合する配置が見つかっていないため、何も書き出していません。",
)
MARKED = Text("Every file is marked as not compliant.", "書き出したファイルには不適合と明記しています。")


@described(ABOUT)
def command(
    source: Annotated[Path, argument(SOURCE, "RUN|STUDY")],
    layout_path: Annotated[Path | None, argument(LAYOUT, "[LAYOUT]")] = None,
    dxf: Annotated[Path | None, option(DXF, metavar="FILE")] = None,
    springs: Annotated[Path | None, option(SPRINGS, metavar="FILE")] = None,
    entry: Annotated[str | None, option(ENTRY, metavar="NAME")] = None,
    as_json: Json = False,
) -> int:
    from explorer.export.springs import springs_csv, springs_xlsx
    from explorer.export.subject import from_files, from_run
    from explorer.runs.writing import newest, write_file

    if layout_path and entry:
        cause = Text("A layout is given as well", "配置表も指定されています")
        remedy = Text("Give either LAYOUT or --entry.", "LAYOUT と --entry の一方だけを指定してください。")
        raise InputError(Fault(cause, remedy, column="--entry"))
    subject = from_files(source, layout_path) if layout_path else from_run(source, entry)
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
    console.notify([*subject.notices, *sheet.notices])
    console.warn(sheet.warnings)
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
    return 0 if sheet.compliant else 1
