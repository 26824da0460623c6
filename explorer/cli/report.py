"""`menshin report`."""

from pathlib import Path
from typing import Annotated

from explorer.cli.options import Json
from explorer.cli.targets import Entry, OwnLayout, Source, check_target, chosen_layout, tell, tell_nothing
from explorer.cli.terminal.language import spoken
from explorer.cli.terminal.usage import described, option
from explorer.text import Text

ABOUT = Text(
    "Write one layout's calculation sheet, to print on A4.", "1 つの配置の計算書（A4 印刷用）を作ります。"
)
PAGE = Text(
    "The HTML file. By default, LAYOUT-report-LANGUAGE.html here.",
    "出力する HTML ファイル。省略時は現在のフォルダの「配置名-report-言語.html」です。",
)
EXCEL = Text("Also write the tables to this workbook.", "表をこの Excel ブックにも書き出します。")
NO_PRICES = Text("Leave out prices and costs, for a checker.", "価格とコストを載せません（提出用）。")


@described(ABOUT)
def command(
    source: Source,
    layout_path: OwnLayout = None,
    out: Annotated[Path | None, option(PAGE, metavar="FILE")] = None,
    excel: Annotated[Path | None, option(EXCEL, metavar="FILE")] = None,
    entry: Entry = None,
    no_prices: Annotated[bool, option(NO_PRICES, "--no-prices")] = False,
    as_json: Json = False,
) -> int:
    from dashboards.report.contents import report_sections
    from dashboards.report.printing import html_bytes
    from dashboards.report.workbook import xlsx_bytes
    from explorer.runs.writing import write_file

    language = spoken()
    if (subject := chosen_layout(source, layout_path, entry)) is None:
        return tell_nothing(("page", "workbook", "entry"), as_json)
    sheet, study, inputs = subject.sheet, subject.sheet.study, subject.inputs
    out = out or Path(f"{subject.stem}-report-{language}.html")
    check_target(out, "--out", (".html", ".htm"), inputs)
    if excel:
        check_target(excel, "--excel", (".xlsx",), inputs)

    sections = report_sections(sheet, prices=not no_prices, history=subject.history)
    write_file(out, html_bytes(study.name, sections, language))
    if excel:
        write_file(excel, xlsx_bytes(study.name, sections, language))
    return tell(subject, {"page": out, "workbook": excel}, as_json)
