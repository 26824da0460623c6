"""Writing a file so that neither a crash nor a program that holds it open loses anything.

Windows cannot replace a file that Excel or a virus scanner has open. The new version then waits beside it.
Where such a file exists, it is always the newer of the two.
"""

import errno
import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from explorer import strict_json
from explorer.errors import InputError, system_reason
from explorer.text import Text

T = TypeVar("T")

PARTIAL = ".partial"
WAITING = ".menshin-new"
# A virus scanner lets go within this time. Excel does not.
PAUSES_S = (0.02, 0.08, 0.2, 0.4, 0.8)
HELD = (errno.EACCES, errno.EPERM, errno.EBUSY, errno.ETXTBSY)


class StaleFileWarning(UserWarning):
    """A file could not be brought up to date, and the work goes on. It is stale while `sign` exists."""

    def __init__(self, text: Text, sign: Path) -> None:
        super().__init__(text, sign)
        self.text, self.sign = text, sign

    def __str__(self) -> str:
        return self.text.en


@contextmanager
def telling_of_stale_files(tell: Callable[[list[Text]], None]) -> Iterator[None]:
    """In place of the warnings: once for each file that is still stale when the work ends."""
    signs: dict[Text, Path] = {}
    with warnings.catch_warnings(action="always", category=StaleFileWarning):
        show = warnings.showwarning

        def keep(warning: Any, *place: Any) -> None:
            if isinstance(warning, StaleFileWarning):
                signs[warning.text] = warning.sign
            else:
                show(warning, *place)

        warnings.showwarning = keep  # type: ignore[assignment]
        try:
            yield
        finally:
            tell([text for text, sign in signs.items() if os.path.exists(sign)])


def write_error(path: Path, error: OSError) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        remedy = Text(
            "Free some space and give the same command again: what was saved before is kept.",
            "空き容量を確保し、同じコマンドをもう一度実行してください。保存済みの内容は残っています。",
        )
        return InputError.of(Text("The disk is full", "ディスクに空きがありません"), remedy, path)
    remedy = Text(
        "Check the path and its permissions, and close any program that has the file open.",
        "パスとアクセス権を確認し、このファイルを開いているプログラムを閉じてください。",
    )
    cause = Text("This cannot be written ({})", "書き込めません（{}）").format(system_reason(error))
    return InputError.of(cause, remedy, path)


@contextmanager
def writing_in(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # One with no number is not the system's: a caller's own TimeoutError, say.
        if error.errno is None:
            raise
        raise write_error(Path(error.filename or folder), error) from None


def patiently(action: Callable[..., T], *arguments: Any) -> T:
    """Try again for a while, if another program may be holding the file."""
    for pause in PAUSES_S:
        try:
            return action(*arguments)
        except OSError as error:
            if error.errno not in HELD:
                raise
        time.sleep(pause)
    return action(*arguments)


def _beside(path: Path) -> Path:
    return path.with_name(f"{path.stem}{WAITING}{path.suffix}")


def newest(path: Path) -> Path:
    """The file to read for `path`."""
    return _beside(path) if os.path.isfile(_beside(path)) else path


def _held(path: Path) -> Text:
    new = _beside(path).name
    return Text(
        f"{path} is out of date: another program has it open, or it is read-only. "
        f"Its new version is {new}. Close it and give the same command again, which puts that in its place.",
        f"{path} は他のプログラムで開かれているか読み取り専用のため、古い内容のままです。"
        f"新しい内容は {new} にあります。ファイルを閉じて同じコマンドをもう一度実行すると置き換わります。",
    )


def _held_files(folder: Path) -> list[Path]:
    waiting = sorted(folder.rglob(f"[!.]*{WAITING}.*"))
    return [path.with_name(path.name.replace(WAITING, "")) for path in waiting]


def held_notices(folder: Path) -> list[Text]:
    return [_held(path) for path in _held_files(folder)]


def _catch_up(path: Path) -> None:
    try:
        os.replace(_beside(path), path)
    except OSError:
        warnings.warn(StaleFileWarning(_held(path), _beside(path)), stacklevel=1)


def catch_up(folder: Path) -> None:
    """Put each waiting file in its place, if that is free by now."""
    for path in _held_files(folder):
        _catch_up(path)


def _put(partial: Path, path: Path) -> None:
    if not _beside(path).exists():
        try:
            return patiently(os.replace, partial, path)
        except OSError as error:
            if error.errno not in HELD or not path.is_file():
                raise
    patiently(os.replace, partial, _beside(path))
    _catch_up(path)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write, which takes the place of `path` only once it is whole."""
    partial = path.with_name(f".{path.name}{PARTIAL}")
    try:
        if not path.parent.is_dir():
            path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        with patiently(partial.open, "rb+") as file:
            os.fsync(file.fileno())
        _put(partial, path)
    except BaseException as error:
        with suppress(OSError):
            partial.unlink()
        if isinstance(error, OSError):
            raise write_error(path, error) from None
        raise


def write_file(path: Path, content: bytes) -> None:
    with replacing(path) as partial:
        partial.write_bytes(content)


def write_json(path: Path, value: Any) -> None:
    write_file(path, (strict_json.dumps(value) + "\n").encode())


def remove(path: Path) -> None:
    """For a file that must be gone before the work goes on."""
    try:
        for each in (path, _beside(path)):
            with suppress(FileNotFoundError):
                patiently(each.unlink)
    except OSError as error:
        raise write_error(path, error) from None


def discard(path: Path) -> None:
    """For a file that no result names any longer."""
    try:
        remove(path)
    except InputError:
        text = Text(
            f"{path} is out of date, and could not be removed. Another program may have it open.",
            f"{path} は古い内容ですが、削除できませんでした。他のプログラムで開かれている可能性があります。",
        )
        warnings.warn(StaleFileWarning(text, path), stacklevel=1)
