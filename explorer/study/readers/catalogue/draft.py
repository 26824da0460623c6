"""A device while its row and the tables beside the catalogue are being put together."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, TypeVar

from explorer.errors import suggestion
from explorer.rules.devices import reference_strength
from explorer.sheets.tables import Row, Table
from explorer.study.kinds import KINDS, Kind
from explorer.study.records import MISMATCH, CurvePoint, Device
from explorer.text import Notice, Text, Weight, quoted

T = TypeVar("T")
# [practice] Makers' conventions may part two statements of one value by this share. More is a slip in one.
CONFLICT = 0.1


@dataclass
class Draft:
    """What is worked out goes into the row, as if typed there. `lines` has the fields that are no column."""

    row: Row[Any]
    kind: str
    lines: dict[str, Any] = field(default_factory=dict)
    # Columns whose place a table has taken.
    replaced: set[str] = field(default_factory=set)
    # Those of them that were filled in, each with the table and the value typed.
    overridden: dict[str, tuple[str, float | None]] = field(default_factory=dict)
    # False once something that it rests on has a fault, so that no more is said of it.
    sound: bool = True
    # Its points in the curves table, by rising displacement.
    listed_curve: tuple[CurvePoint, ...] = ()
    # Doubts of its variation in "stiffness" or "strength", which matter only under `bounds`.
    provisos: list[tuple[str, Notice]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.row.cells.get("id", "")

    @property
    def traits(self) -> Kind:
        return KINDS[self.kind]

    def get(self, column: str) -> Any:
        return self.row.values.get(column)

    def refuse(self, column: str | None, cause: Text, remedy: Text, row: Row[Any] | None = None) -> None:
        (row or self.row).report(column, cause, remedy)
        self.sound = False

    def notice(self, code: str, weight: Weight, text: Text) -> None:
        self.row.findings.notice(Notice.of(code, weight, text, [self.name]))

    def has(self, source: str, *columns: str) -> bool:
        """Whether the row has the columns that `source` needs."""
        for column in columns:
            if column not in self.row.cells:
                cause = Text(f"{source} needs {column}", f"{source} には {column} が必要です")
                self.refuse(column, cause, FROM_THE_MAKER)
            elif column not in self.row.values:
                self.sound = False
        return all(column in self.row.values for column in columns)

    def derive(self, column: str, value: float, source: str) -> None:
        """A value that the row gives outright is kept, and compared."""
        if column not in self.row.cells:
            self.row.values[column] = float(f"{value:.12g}")
            self.row.cells[column] = f"{value:g}"
        elif (given := self.get(column)) and abs(value / given - 1) > MISMATCH:
            said = Text(
                f"{self.name}: {column} is {given:g}, which is used, but {source} gives {value:.4g}.",
                f"{self.name}: {column} は入力値 {given:g} を用いますが、"
                f"{source} から求めると {value:.4g} です。",
            )
            self.row.leave(
                column, said, Weight.PROVISO if abs(value / given - 1) > CONFLICT else Weight.WARNING
            )

    def replace(self, table: str, *columns: str) -> None:
        """A table takes the place of these columns."""
        self.replaced.update(columns)
        for column in [column for column in columns if column in self.row.cells]:
            del self.row.cells[column]
            self.overridden[column] = table, self.row.values.pop(column, None)

    def leave_overridden(self, device: Device) -> None:
        """Hands back the cells whose place a table took. One that the table contradicts is a proviso."""
        for column, (table, typed) in self.overridden.items():
            said = Text(
                f"{column} is not used, since the {table} table takes its place.",
                f"{table} の表を用いるため、{column} は使用しません。",
            )
            if typed is None or _agrees(device, column, typed):
                self.row.leave(column, said, Weight.NOTE)
            else:
                differs = Text(
                    "{} They disagree: mend or clear one.",
                    "{}両者は一致しません。一方を修正または消去してください。",
                )
                self.row.leave(column, differs.format(said), Weight.PROVISO)

    def own(self, by_owner: Mapping[str, Sequence[T]]) -> Sequence[T]:
        """A table's rows for this device, or else those for its material."""
        return by_owner.get(self.name) or by_owner.get(self.get("material"), ())

    def unused(self, what: str, row: Row[Any], column: str) -> None:
        cause = Text(
            f"{quoted(self.name)} is of kind {self.kind}, which does not use {what}",
            f"{quoted(self.name)} の種類は {self.kind} で、{what} を使用しません",
        )
        remedy = Text(
            "Check its kind and its material, or remove this row.",
            "種類と材料を確認するか、この行を削除してください。",
        )
        self.refuse(column, cause, remedy, row)


def _agrees(device: Device, column: str, typed: float) -> bool:
    if column.startswith("compressive_limit"):
        column, typed = column.replace("compressive_limit", "fc"), reference_strength(typed)
    values = (
        [value for _, value in device.friction_line]
        if column == "friction"
        else [getattr(device, column, None) or typed]
    )
    return min(values) * (1 - MISMATCH) <= typed <= max(values) * (1 + MISMATCH)


NEEDS = Text("A device of kind {} needs {}", "種類が {} の免震材料には {} が必要です")
FROM_THE_MAKER = Text("Fill it in from the maker's data.", "メーカーの資料から記入してください。")


def by_owner(table: Table[Any], known: Iterable[str] | None) -> dict[str, list[Row[Any]]]:
    """A table's rows by their id, which is one of `known` if the catalogue could be read."""
    names = dict.fromkeys(known or ())
    table.respell("id", names)
    found: dict[str, list[Row[Any]]] = {}
    for row in table.rows:
        if name := row.cells.get("id"):
            found.setdefault(name, []).append(row)
    for name, rows in found.items():
        if known is not None and name not in names:
            cause = Text(
                f"The catalogue has no device {quoted(name)}",
                f"カタログに免震材料 {quoted(name)} がありません",
            )
            rows[0].report("id", cause, suggestion(name, names))
    return found


def in_order(rows: Sequence[Row[Any]], column: str) -> bool:
    """Whether the column rises down the rows. A row out of order is often a mistyped one."""
    for before, row in pairwise(rows):
        if (value := row.values[column]) <= (last := before.values[column]):
            cause = Text(
                f"The table is out of order: {value:g} is not more than the {last:g} of row {before.number}",
                f"表の順序が正しくありません。{value:g} は {before.number} 行目の {last:g} 以下です",
            )
            remedy = Text(
                f"Check both values, and list the rows by rising {column}, each value once.",
                f"両方の値を確認し、{column} の小さい順に、重複なく並べてください。",
            )
            row.report(column, cause, remedy)
            return False
    return True
