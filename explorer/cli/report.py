"""`menshin report`."""

from pathlib import Path
from typing import Annotated

from explorer.cli import console
from explorer.cli.options import Json
from explorer.cli.targets import NOTHING, Entry, OwnLayout, Source, check_target, chosen_layout, tell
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

NoPrices = Annotated[
    bool,
    option(
        Text(
            "Leave out prices and costs, for a checker.",
            "価格とコストを載せません（提出用）。",
        ),
        "--no-prices",
    ),
]


@described(
    Text(
        "Write one layout's calculation sheet, to print on A4.", "1 つの配置の計算書（A4 印刷用）を作ります。"
    )
)
def command(
    source: Source,
    layout_path: OwnLayout = None,
    out: Page = None,
    excel: Excel = None,
    entry: Entry = None,
    no_prices: NoPrices = False,
    as_json: Json = False,
) -> int:
    from dashboards.report.contents import report_sections
    from dashboards.report.printing import html_bytes
    from dashboards.report.workbook import xlsx_bytes
    from explorer.runs.writing import newest, write_file

    language = spoken()
    if (subject := chosen_layout(source, layout_path, entry)) is None:
        if as_json:
            console.print_json({"page": None, "workbook": None, "compliant": False})
        else:
            console.say(NOTHING, console.STYLES["fail"])
        return 1
    sheet, study, inputs = subject.sheet, subject.sheet.study, subject.inputs
    out = out or Path(f"{subject.stem}-report-{language}.html")
    check_target(out, "--out", (".html", ".htm"), inputs)
    if excel:
        check_target(excel, "--excel", (".xlsx",), inputs)

    sections = report_sections(sheet, prices=not no_prices, history=subject.history)
    write_file(out, html_bytes(study.name, sections, language))
    if excel:
        write_file(excel, xlsx_bytes(study.name, sections, language))
    if as_json:
        console.print_json(
            {"page": str(newest(out)), "workbook": excel and str(newest(excel))} | sheet.to_dict()
        )
    return tell(subject, map(newest, filter(None, (out, excel))), as_json)
