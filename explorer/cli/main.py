"""The `menshin` command. It imports nothing before it can answer Ctrl-C or an error without a traceback."""

import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    try:
        from explorer.workers.interrupts import ctrl_c

        with ctrl_c():
            from explorer.cli.commands import dispatch
        return dispatch(list(sys.argv[1:] if argv is None else argv))
    except BaseException as error:
        # Here even the terminal's library may be missing, or half imported.
        from explorer.cli import endings
        from explorer.cli.terminal.language import before_options

        stopped = endings.is_interrupt(error)
        text = endings.STOPPED if stopped else endings.ERROR.format(endings.unexpected(error).text)
        print(text.in_language(before_options()), file=sys.stderr)
        return endings.INTERRUPTED if stopped else endings.UNEXPECTED
