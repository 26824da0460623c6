"""The `menshin` command. It imports nothing before it can answer Ctrl-C or an error without a traceback."""

import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    try:
        from explorer.cli.commands import dispatch

        return dispatch(list(sys.argv[1:] if argv is None else argv))
    except BaseException as error:
        # Here even the terminal's library may be missing, or half imported.
        from explorer.cli import endings

        if endings.is_interrupt(error):
            print(endings.STOPPED, file=sys.stderr)
            return endings.INTERRUPTED
        print(f"Error: {endings.unexpected(error)}", file=sys.stderr)
        return endings.UNEXPECTED
