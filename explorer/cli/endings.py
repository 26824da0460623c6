"""How a command ends when it has no answer. Python's own exit code would be 1: "not compliant"."""

import platform
import tempfile
import traceback

from explorer.errors import Fault
from explorer.text import Text, printable
from explorer.version import __version__

BAD_INPUT = 2
UNEXPECTED = 3
INTERRUPTED = 130
ERROR = Text("Error: {}", "エラー：{}")
STOPPED = Text("Interrupted.", "中断しました。")


def is_interrupt(error: BaseException | None) -> bool:
    """A library that Ctrl-C meets in mid-import may raise an error of its own."""
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _keep_traceback(error: BaseException) -> str:
    """The path of a new file, which only this user can read."""
    with tempfile.NamedTemporaryFile(
        "w", encoding="utf-8", errors="backslashreplace", prefix="menshin-error-", suffix=".txt", delete=False
    ) as file:
        print(f"menshin {__version__}, Python {platform.python_version()}, {platform.platform()}", file=file)
        traceback.print_exception(error, file=file)
    return file.name


def unexpected(error: BaseException) -> Fault:
    first_line = "".join(str(error).strip().splitlines()[:1])[:200].rstrip(".")
    what = printable(f"{type(error).__name__}: {first_line}".removesuffix(": "))
    cause = Text(
        f"An unexpected error stopped the command ({what})", f"予期しないエラーで停止しました（{what}）"
    )
    try:
        path = _keep_traceback(error)
    except OSError:
        remedy = Text(
            "Its details could not be saved: check that the temporary folder has room.",
            "詳細を保存できませんでした。一時フォルダに空きがあることを確認してください。",
        )
    else:
        remedy = Text(
            f"This is no verdict on the building. Please report it, with the file {path}",
            f"建物の判定結果ではありません。次のファイルを添えて報告してください：{path}",
        )
    return Fault(cause, remedy)
