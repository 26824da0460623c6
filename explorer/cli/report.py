"""`menshin report`."""

from pathlib import Path
from typing import Annotated

from explorer.cli import console
from explorer.cli.options import Json
from explorer.cli.targets import Entry, OwnLayout, Source, check_target, chosen_layout, tell, tell_nothing
from explorer.cli.terminal.language import spoken
from explorer.cli.terminal.usage import described, option
from explorer.errors import InputError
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
CLIENT = Text(
    "Write one page that compares layouts in plain words, in place of the sheet.",
    "計算書の代わりに、案を平易な言葉で比較する建築主向けの資料（A4 1 枚）を作ります。",
)
COMPARE = Text(
    "A layout for the client's page: a shortlist name, a system or a file. Give it up to three times.",
    "建築主向けの資料に載せる案（候補案の名前、免震方式、または配置表）。3 回まで指定できます。",
)


def _for_client(source: Path, names: list[str], out: Path | None, prices: bool, as_json: bool) -> int:
    from dashboards.report.client import Compared, client_page
    from explorer.export.choosing import compared
    from explorer.runs.writing import newest, write_file

    if not (subjects := compared(source, names)):
        return tell_nothing(("page", "layouts"), as_json)
    out = out or Path(f"{source.resolve().stem}-client-{spoken()}.html")
    check_target(out, "--out", (".html", ".htm"), [path for own in subjects for path in own.inputs])
    columns = [Compared(own.entry, own.stem, own.sheet, own.history, own.notices) for own in subjects]
    write_file(out, client_page(columns, spoken(), prices))
    compliant = all(own.sheet.compliant for own in subjects)
    if as_json:
        layouts = [{"entry": own.entry} | own.sheet.to_dict() for own in subjects]
        console.print_json({"page": str(newest(out)), "compliant": compliant, "layouts": layouts})
    else:
        for own in subjects:
            console.say(own.origin, "bold")
            console.say(own.verdict)
        console.say(console.WROTE.format(newest(out)))
    return 0 if compliant else 1


@described(ABOUT)
def command(
    source: Source,
    layout_path: OwnLayout = None,
    out: Annotated[Path | None, option(PAGE, metavar="FILE")] = None,
    excel: Annotated[Path | None, option(EXCEL, metavar="FILE")] = None,
    entry: Entry = None,
    no_prices: Annotated[bool, option(NO_PRICES, "--no-prices")] = False,
    client: Annotated[bool, option(CLIENT, "--client")] = False,
    compare: Annotated[list[str] | None, option(COMPARE, metavar="NAME")] = None,
    as_json: Json = False,
) -> int:
    from dashboards.report.contents import report_sections
    from dashboards.report.printing import html_bytes
    from dashboards.report.workbook import xlsx_bytes
    from explorer.runs.writing import write_file

    if client or compare:
        if excel:
            cause = Text("The client's page has no workbook", "建築主向けの資料に Excel ブックはありません")
            raise InputError.of(
                cause, Text("Leave out --excel.", "--excel を外してください。"), column="--excel"
            )
        names = [str(name) for name in (layout_path, entry, *(compare or ())) if name]
        return _for_client(source, names, out, not no_prices, as_json)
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
