"""`menshin report`."""

from pathlib import Path
from typing import Annotated

from explorer.cli import console
from explorer.cli.options import Json, LayoutPath, StudyPath
from explorer.cli.targets import check_target
from explorer.cli.terminal.language import spoken
from explorer.cli.terminal.usage import described, option
from explorer.text import Text

Page = Annotated[
    Path | None,
    option(
        Text(
            "The HTML file. By default, LAYOUT-report-LANGUAGE.html here.",
            "出力する HTML ファイル。省略時は現在のフォルダの「配置名-report-言語.html」です。",
        ),
        metavar="FILE",
    ),
]
Excel = Annotated[
    Path | None,
    option(
        Text("Also write the tables to this workbook.", "表をこの Excel ブックにも書き出します。"),
        metavar="FILE",
    ),
]


@described(
    Text(
        "Write one layout's calculation sheet, to print on A4.", "1 つの配置の計算書（A4 印刷用）を作ります。"
    )
)
def command(
    study_path: StudyPath,
    layout_path: LayoutPath,
    out: Page = None,
    excel: Excel = None,
    as_json: Json = False,
) -> int:
    from dashboards.report.contents import report_sections
    from dashboards.report.printing import html_bytes
    from dashboards.report.workbook import xlsx_bytes
    from explorer.checking.layout import check_layout
    from explorer.layouts.files import read_layout
    from explorer.loading import load_study
    from explorer.runs.folder import write_file
    from explorer.sheets.formats.files import forward_slashes, split_sheet

    language = spoken()
    study = load_study(study_path)
    sheet = check_layout(study, read_layout(study, layout_path))
    layout_file = Path(split_sheet(str(layout_path))[0])
    folder = study_path if study_path.is_dir() else study_path.parent
    inputs = [layout_file, study_path, *(folder / forward_slashes(name) for name in study.sources)]
    out = out or Path(f"{layout_file.stem}-report-{language}.html")
    check_target(out, "--out", (".html", ".htm"), inputs)
    if excel:
        check_target(excel, "--excel", (".xlsx",), inputs)

    console.notify(sheet.notices)
    console.warn(sheet.warnings)
    sections = report_sections(sheet)
    write_file(out, html_bytes(study.name, sections, language))
    if excel:
        write_file(excel, xlsx_bytes(study.name, sections, language))
    if as_json:
        console.print_json({"page": str(out), "workbook": excel and str(excel)} | sheet.to_dict())
    else:
        console.say(sheet.verdict, console.STYLES["pass" if sheet.compliant else "fail"])
        for path in filter(None, (out, excel)):
            console.say(console.WROTE.format(path))
    return 0 if sheet.compliant else 1
