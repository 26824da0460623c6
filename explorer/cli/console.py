"""The terminal. Results go to stdout, all else to stderr, and nothing is ever taken for markup."""

import codecs
import io
import sys
from collections.abc import Iterable
from typing import Any

from rich.console import Console
from rich.text import Text as Styled

from explorer import strict_json
from explorer.cli.endings import INTERRUPTED as INTERRUPTED
from explorer.cli.terminal import columns
from explorer.cli.terminal.language import said, spoken
from explorer.document import Block, Paragraph, Section, Table, shown
from explorer.text import Text, printable

STYLES = {"plain": "", "pass": "green", "fail": "bold red", "warning": "yellow"}
PIPE_WIDTH = 140
WARNING, NOTICE = Text("Warning: {}", "警告：{}"), Text("Notice: {}", "注記：{}")
MORE = Text("--full prints the whole check sheet.", "検定表の全体は --full で表示します。")
WROTE = Text("Wrote {}", "{} を書き出しました")
FOLDER = Text("Folder: {}", "フォルダ：{}")
LAYOUT = Text("Layout: {}", "配置表：{}")
PAGE = Text("Page:   {}", "結果画面：{}")
_STAND_INS = {"²": "2", "³": "3", "≤": "<=", "≥": ">=", "·": "*", "−": "-", "–": "-", "—": "-", "∞": "inf"}
_STAND_INS |= {"α": "alpha", "γ": "gamma", "δ": "d", "μ": "mu", "Σ": "sum ", "×": "x", "°": " deg"}
_STAND_INS |= {"─": "-", "…": "...", "√": "sqrt", "θ": "theta", "σ": "sigma", "π": "pi", "≈": "~"}


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_STAND_INS.get(sign, "?") for sign in error.object[error.start : error.end]), error.end


def tolerate_narrow_consoles() -> None:
    """A cp932 or cp1252 console gets a stand-in for each sign that it lacks.

    Japanese has no stand-in, so where it cannot be written it goes as UTF-8.
    """
    codecs.register_error("menshin", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            lacking = spoken() == "ja" and not "免".encode(stream.encoding, "ignore")
            stream.reconfigure(encoding="utf-8" if lacking else None, errors="menshin")


def console(stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else PIPE_WIDTH
    return Console(file=stream, width=width, markup=False, highlight=False, emoji=False)


def say(text: Text | str, style: str = "") -> None:
    console().print(Styled(printable(said(text)), style), soft_wrap=True)


def tell(text: Text | str, style: str = "") -> None:
    """A line on stderr."""
    console(stderr=True).print(Styled(printable(said(text)), style), soft_wrap=True)


def warn(texts: Iterable[Text | str], heading: Text = WARNING) -> None:
    for text in texts:
        tell(heading.format(text), STYLES["warning"])


def notify(texts: Iterable[Text | str]) -> None:
    warn(texts, NOTICE)


def caution(shown: Iterable[Text], folded: list[Text], unfolding: str = "") -> None:
    """Given the option that shows them, a screen only counts the folded. A log has them."""
    warn(shown)
    if not (unfolding and sys.stderr.isatty()):
        notify(folded)
    elif folded:
        count = Text(
            "Further warnings and notes: {}. {} shows them.", "その他の警告・注記 {} 件は {} で表示します。"
        )
        tell(count.format(len(folded), unfolding))


def print_json(value: Any) -> None:
    print(strict_json.dumps(value))


def _as_written(text: str) -> str:
    """With its stand-ins, which must be in place before it is measured."""
    codecs.register_error("menshin", _stand_in)
    encoding = sys.stdout.encoding or "utf-8"
    return printable(text).encode(encoding, "menshin").decode(encoding)


def _show_table(table: Table) -> None:
    terminal = console()
    heads = [column.heading(spoken()) for column in table.columns]
    body = [
        [shown(cell, column, spoken()) for cell, column in zip(row, table.columns, strict=True)]
        for row in table.rows
    ]
    rows = [list(map(_as_written, row)) for row in (heads, *body)]
    numeric, widths = table.numeric, columns.fitted(rows, terminal.width - 1)
    rows.insert(1, ["-" * width for width in widths])
    styles = ["bold", "", *(STYLES[tone] for tone in table.tones or ["plain"] * len(body))]
    for row, style in zip(rows, styles, strict=True):
        terminal.print(Styled("\n".join(columns.row_lines(row, widths, numeric)), style), soft_wrap=True)


def show_blocks(blocks: Iterable[Block]) -> None:
    for at, block in enumerate(blocks):
        if isinstance(block, Paragraph):
            say(block.text, STYLES[block.tone])
        elif isinstance(block, Table):
            if at or block.title:
                print()
            if block.title:
                say(block.title, "bold")
            _show_table(block)


def show(sections: Iterable[Section]) -> None:
    """Print the text and tables of each section. Charts are for the page."""
    for index, section in enumerate(sections):
        if index:
            print()
        say(section.title, "bold underline")
        show_blocks(section.blocks)
