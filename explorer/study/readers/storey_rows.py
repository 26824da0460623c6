"""Tables whose rows name a storey of the building."""

from typing import Annotated, Any, Literal

from explorer.errors import suggestion
from explorer.sheets.schema import Headers, Words
from explorer.sheets.tables import Table
from explorer.study.readers.context import Reading
from explorer.text import Text, quoted

# No storey resists this many times the building's weight, but one given in newtons seems to.
MAX_FORCE_OVER_WEIGHT = 10
Direction = Annotated[
    Literal["x", "y"], Headers("方向", "軸", "axis"), Words({"x": ("X方向", "X軸"), "y": ("Y方向", "Y軸")})
]


def no_storey(name: str, names: list[str]) -> tuple[Text, Text]:
    cause = Text(f"The building has no storey {quoted(name)}", f"建物に階 {quoted(name)} はありません")
    return cause, suggestion(name, names)


def match_storeys(reading: Reading, table: Table[Any]) -> bool:
    """Spell each row's storey as the building does. False if a row, or the building, could not be read."""
    if not reading.storeys.records:
        return False
    names = [storey.name for storey in reading.storeys.records]
    table.respell("storey", names)
    strays = [row for row in table.rows if "storey" in row.values and row.values["storey"] not in names]
    for row in strays:
        row.report("storey", *no_storey(row.values["storey"], names))
    return table.records is not None and not strays


def check_forces(reading: Reading, table: Table[Any], *columns: str) -> None:
    """Refuse a storey's strength that is in the wrong unit."""
    weight = sum(storey.weight_kn for storey in reading.storeys.records or ())
    for row in table.rows:
        for column in columns:
            if (force := row.values.get(column) or 0) > MAX_FORCE_OVER_WEIGHT * weight:
                cause = Text(
                    f"{force:,.0f} kN is {force / weight:,.0f} times the weight of the storeys",
                    f"{force:,.0f} kN は各階の重量の合計の {force / weight:,.0f} 倍です",
                )
                row.report(column, cause, Text("Give it in kN, not N.", "N ではなく kN で記入してください。"))
