"""The commands. Each returns its exit code, and imports what it needs when it runs."""

from collections.abc import Callable, Sequence
from typing import Annotated

import typer

from explorer.cli import (
    ceiling,
    check,
    console,
    dashboard,
    diagnose,
    endings,
    fixed_base,
    init,
    report,
    run,
    sensitivity,
    serve,
    streams,
    sweep,
    verify,
)
from explorer.errors import Fault, InputError
from explorer.text import Text, both
from explorer.version import __version__

COMMANDS: dict[str, Callable[..., int]] = {
    "init": init.command,
    "run": run.command,
    "check": check.command,
    "sweep": sweep.command,
    "report": report.command,
    "fixed-base": fixed_base.command,
    "diagnose": diagnose.command,
    "ceiling": ceiling.command,
    "sensitivity": sensitivity.command,
    "verify": verify.command,
    "dashboard": dashboard.command,
    "serve": serve.command,
}

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for _name, _command in COMMANDS.items():
    app.command(_name)(_command)


@app.callback(invoke_without_command=True)
def _menshin(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Find the cheapest base-isolation layout that meets Notification 2009.

    A tool for early design, not an approved calculation program.
    Exit 0: done, and compliant. Exit 1: not compliant, or nothing found. Exit 2: bad input.
    Exit 3: an unexpected error.
    """
    if version or context.invoked_subcommand is None:
        print(f"menshin {__version__}" if version else context.get_help())
        raise typer.Exit


def _refuse(faults: Sequence[Fault], arguments: Sequence[str], code: int = endings.BAD_INPUT) -> int:
    for fault in faults:
        console.tell(f"Error: {fault}", console.STYLES["fail"])
    if "--json" in arguments:
        keys = ("cause", "remedy", "file", "row", "column")
        errors = [{key: getattr(fault, key) for key in keys} | {"message": str(fault)} for fault in faults]
        console.print_json({"errors": errors})
    return code


def dispatch(arguments: list[str]) -> int:
    console.tolerate_narrow_consoles()
    try:
        with streams.tolerant():
            return _exit_code(arguments)
    except InputError as error:
        return _refuse(error.faults, [])


def _exit_code(arguments: list[str]) -> int:
    try:
        return app(arguments, prog_name="menshin", standalone_mode=False) or 0
    except InputError as error:
        return _refuse(error.faults, arguments)
    except typer.TyperException as error:
        cause = getattr(error, "format_message", error.__str__)().rstrip(".")
        known = [word for word in arguments[:1] if word in COMMANDS]
        return _refuse(
            [
                Fault(
                    both(cause),
                    Text(
                        f"See {' '.join(['menshin', *known])} --help.",
                        f"{' '.join(['menshin', *known])} --help を参照してください。",
                    ),
                )
            ],
            arguments,
        )
    except BaseException as error:  # Typer turns any broken pipe into SystemExit(1).
        if not endings.is_interrupt(error):
            return _refuse([endings.unexpected(error)], arguments, endings.UNEXPECTED)
        console.tell(endings.STOPPED)
        return endings.INTERRUPTED
