"""The commands. Each returns its exit code, and imports what it needs when it runs."""

from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from typing import Annotated

import typer

from explorer.cli import console, endings
from explorer.cli.terminal import language, streams, usage
from explorer.errors import Fault, InputError
from explorer.runs.writing import telling_of_stale_files
from explorer.text import Text
from explorer.version import __version__
from explorer.workers.interrupts import ctrl_c

# In the order of the help. Each is the `command` of the module of its name.
COMMANDS = (
    "app",
    "init",
    "catalogue",
    "run",
    "check",
    "sweep",
    "report",
    "export",
    "fixed-base",
    "diagnose",
    "ceiling",
    "sensitivity",
    "verify",
    "dashboard",
    "serve",
)

ABOUT = Text(
    "Find the cheapest base-isolation layout that meets Notification 2009.\n\n"
    "A tool for early design, not an approved calculation program.\n"
    "Exit 0: done, and compliant. Exit 1: not compliant, or nothing found. Exit 2: bad input. "
    "Exit 3: an unexpected error.",
    "平成12年建設省告示第2009号に適合する、最小コストの免震材料の配置を探します。\n\n"
    "基本計画のためのツールで、大臣認定プログラムではありません。日本語は AI モデルが書いたものです。\n"
    "終了コード　0：適合、1：不適合または該当する配置なし、2：入力の誤り、3：予期しないエラー。",
)

app = typer.Typer(
    cls=usage.Group, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False
)
for _name in COMMANDS:
    app.command(_name, cls=usage.Command)(import_module(f"explorer.cli.{_name.replace('-', '_')}").command)


@app.callback(invoke_without_command=True)
@usage.described(ABOUT)
def _menshin(
    context: typer.Context,
    version: Annotated[
        bool, usage.option(Text("Show the version.", "バージョンを表示します。"), "--version")
    ] = False,
) -> None:
    if version or context.invoked_subcommand is None:
        print(f"menshin {__version__}" if version else context.get_help())
        raise typer.Exit


def _refuse(faults: Sequence[Fault], arguments: Sequence[str], code: int = endings.BAD_INPUT) -> int:
    for fault in faults:
        console.tell(endings.ERROR.format(fault.text), console.STYLES["fail"])
    if "--json" in arguments:
        keys = ("cause", "remedy", "file", "row", "column", "cell")
        errors = [{key: getattr(fault, key) for key in keys} | {"message": str(fault)} for fault in faults]
        console.print_json({"errors": errors})
    return code


def dispatch(arguments: list[str]) -> int:
    try:
        spoken, arguments = language.chosen(arguments)
    except InputError as error:
        spoken, faults = language.before_options(), error.faults
    else:
        faults = ()
    with language.speaking(spoken):
        console.tolerate_narrow_consoles()
        try:
            with streams.tolerant():
                return _refuse(faults, arguments) if faults else _exit_code(arguments)
        except InputError as error:
            return _refuse(error.faults, [])


def _exit_code(arguments: list[str]) -> int:
    serves = arguments[:1] in (["app"], ["serve"])  # Ctrl-C is their usual way to end.
    try:
        with telling_of_stale_files(console.notify), nullcontext() if serves else ctrl_c():
            return app(arguments, prog_name="menshin", standalone_mode=False) or 0
    except InputError as error:
        return _refuse(error.faults, arguments)
    except typer.TyperException as error:
        known = [word for word in arguments[:1] if word in COMMANDS]
        return _refuse([usage.usage_fault(error, " ".join(["menshin", *known]))], arguments)
    except BaseException as error:  # Typer turns any broken pipe into SystemExit(1).
        if not endings.is_interrupt(error):
            return _refuse([endings.unexpected(error)], arguments, endings.UNEXPECTED)
        console.tell(endings.STOPPED)
        return endings.INTERRUPTED
