"""Bad input, described well enough to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. `row` counts as a spreadsheet or an editor does, from 1."""

    cause: str
    remedy: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file, self.row is not None and f"row {self.row}", self.column]
        where = ", ".join(part for part in place if part)
        stop = "" if self.cause.endswith("?") else "."
        return f"{where + ': ' if where else ''}{self.cause}{stop} {self.remedy}"


class InputError(ValueError):
    """The input cannot be used. `faults` lists everything that was found wrong with it."""

    def __init__(self, faults: Fault | Iterable[Fault]) -> None:
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
