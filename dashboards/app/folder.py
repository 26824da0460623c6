"""The app's folder. A request never names a path: it picks one of the studies or runs that are there."""

import os
import tomllib
from collections.abc import Callable
from pathlib import Path

from explorer.errors import InputError
from explorer.text import Text, quoted

TABLES = tomllib.loads(Path(__file__).with_name("tables.toml").read_text(encoding="utf-8"))


def refusal(kind: str, name: str) -> InputError:
    words = TABLES["refusals"][kind]
    return InputError.of(Text(*words["cause"]).format(quoted(name)), Text(*words["remedy"]))


def saved_at(path: Path) -> float:
    """In seconds. 0 if the file is not there, as while Excel saves it."""
    try:
        return path.stat().st_mtime
    except OSError:
        return 0


class AppFolder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()

    def inside(self, *parts: str) -> Path:
        """Refuses a link that leads out of the folder."""
        path = self.root.joinpath(*parts)
        if not Path(os.path.realpath(path)).is_relative_to(self.root):
            raise refusal("missing", path.name)
        return path

    def own(self, *parts: str) -> Path:
        """A place among the app's own records."""
        return self.inside(".app", *parts)

    def names(self, parent: Path, wanted: Callable[[Path], bool]) -> list[str]:
        return [path.name for path in parent.glob("[!.]*") if not path.is_symlink() and wanted(path)]
