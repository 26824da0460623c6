"""The terminal. Results go to stdout, all else to stderr, and nothing is ever taken for markup."""

import codecs
import io
import sys
from collections.abc import Iterable
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text as Styled

from explorer import strict_json
from explorer.cli.endings import INTERRUPTED as INTERRUPTED
from explorer.document import Block, Paragraph, Section, Table, shown
from explorer.text import Text, printable

STYLES = {"plain": "", "pass": "green", "fail": "bold red", "warning": "yellow"}
PIPE_WIDTH = 140
_STAND_INS = {"²": "2", "³": "3", "≤": "<=", "≥": ">=", "·": "*", "−": "-", "–": "-", "—": "-", "∞": "inf"}
_STAND_INS |= {"α": "alpha", "γ": "gamma", "δ": "d", "μ": "mu", "Σ": "sum ", "×": "x", "°": " deg"}


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_STAND_INS.get(sign, "?") for sign in error.object[error.start : error.end]), error.end


def tolerate_narrow_consoles() -> None:
    """A cp932 or cp1252 console gets a stand-in for each sign that it lacks."""
    codecs.register_error("menshin", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="menshin")


def console(stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else PIPE_WIDTH
    return Console(file=stream, width=width, markup=False, highlight=False, emoji=False)


def say(text: Text | str, style: str = "") -> None:
    console().print(Styled(printable(str(text)), style), soft_wrap=True)


def tell(text: Text | str, style: str = "") -> None:
    """A line on stderr."""
    console(stderr=True).print(Styled(printable(str(text)), style), soft_wrap=True)


def warn(texts: Iterable[Text | str], heading: str = "Warning") -> None:
    for text in texts:
        tell(f"{heading}: {text}", STYLES["warning"])


def print_json(value: Any) -> None:
    print(strict_json.dumps(value))


def _grid(table: Table) -> Grid:
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, column in enumerate(table.columns):
        numeric = column.digits is not None or any(isinstance(r[index], int | float) for r in table.rows)
        label = f"{column.label} ({column.unit})" if column.unit else str(column.label)
        grid.add_column(Styled(printable(label)), justify="right" if numeric else "left", overflow="fold")
    for index, row in enumerate(table.rows):
        cells = (
            Styled(printable(shown(cell, column))) for cell, column in zip(row, table.columns, strict=True)
        )
        grid.add_row(*cells, style=STYLES[table.tones[index]] if table.tones else "")
    return grid


def show_blocks(blocks: Iterable[Block]) -> None:
    for block in blocks:
        if isinstance(block, Paragraph):
            say(block.text, STYLES[block.tone])
        elif isinstance(block, Table):
            print()
            if block.title:
                say(block.title, "bold")
            console().print(_grid(block))


def show(sections: Iterable[Section]) -> None:
    """Print the text and tables of each section. Charts are for the page."""
    for index, section in enumerate(sections):
        if index:
            print()
        say(section.title, "bold underline")
        show_blocks(section.blocks)
