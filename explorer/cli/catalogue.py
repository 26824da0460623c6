"""`menshin catalogue`."""

from pathlib import Path
from typing import Annotated

from explorer.cli import console
from explorer.cli.options import Json, StudyPath
from explorer.cli.targets import check_target
from explorer.cli.terminal.usage import described, option
from explorer.errors import InputError
from explorer.text import Text

MOST_DISPLACEMENT_M = 5
TITLE = Text("The catalogue, as it was understood", "カタログの読み取り結果")
DISPLACEMENT = Text(
    "Show every device at this displacement, in m. By default, each at a strain of 100 %.",
    "すべての免震材料をこの変位（m）で表示します。既定では、それぞれのひずみ 100 % です。",
)
PAGE = Text("The page with the charts.", "グラフを載せる HTML ファイルです。")


@described(Text("Show what was understood of each device.", "各免震材料の読み取り結果を表示します。"))
def command(
    study_path: StudyPath,
    displacement: Annotated[float | None, option(DISPLACEMENT, metavar="D")] = None,
    out: Annotated[Path, option(PAGE, metavar="FILE")] = Path("catalogue.html"),
    as_json: Json = False,
) -> int:
    from dashboards.figures.devices import device_sections
    from dashboards.page.sections import write_named_page
    from explorer.checking.crossings import zig_zag_notices
    from explorer.document import Section
    from explorer.study_reader import load_study
    from explorer.wording.devices import catalogue_blocks, understood, variation_blocks

    if displacement is not None and not 0.001 <= displacement <= MOST_DISPLACEMENT_M:
        cause = Text(f"--displacement is {displacement:g}", f"--displacement の値が {displacement:g} です")
        remedy = Text(
            f"Give 0.001 to {MOST_DISPLACEMENT_M}, in metres.",
            f"0.001～{MOST_DISPLACEMENT_M} を m 単位で指定してください。",
        )
        raise InputError.of(cause, remedy)
    study = load_study(study_path)
    check_target(out, "--out", (".html", ".htm"), ())
    devices, notices = (*study.catalogue, *study.unpriced), [*study.notices, *zig_zag_notices(study)]
    entries = [
        understood(device, displacement, at < len(study.catalogue)) for at, device in enumerate(devices)
    ]
    blocks = [*catalogue_blocks(entries), *variation_blocks(study, devices)]
    section = Section("catalogue", Text("Devices", "免震材料"), blocks)
    console.notify(notices)
    write_named_page(out, study.name, TITLE, [section, *device_sections(devices, displacement)], notices)
    if as_json:
        console.print_json({"page": str(out), "devices": entries, "notices": notices})
    else:
        console.show([section])
        console.say(Text("Wrote {}", "{} を出力しました").format(out))
    return 0
