"""The storeys, against each other and against the building's height."""

import re
from itertools import pairwise

from explorer.study.records import Storey
from explorer.study.tables import Table, check_unique

# Basements above the isolators and penthouses are storeys that the height leaves out.
MAX_EXTRA_HEIGHT_M = 30.0


def check_storeys(table: Table[Storey], height_m: float | None) -> None:
    check_unique(table.rows, "name", "Give each storey its own name.")
    floors = [floor for row in table.rows if (floor := _floor(row.cells.get("name", ""))) is not None]
    if len(floors) > 1 and all(upper > lower for upper, lower in pairwise(floors)):
        table.report(
            "name", "The storeys seem to be listed from the top down", "List the lowest storey first."
        )

    total = sum(storey.height_m for storey in table.records or ())
    if height_m and total > height_m + MAX_EXTRA_HEIGHT_M:
        cause = f"The storeys add up to {total:g} m, far more than the building's height of {height_m:g} m"
        table.report("height_m", cause, "Give each storey's own height in metres, not its level.")
    elif height_m and round(total - height_m, 2) > 0:
        table.findings.notice(
            f"The storeys add up to {total:g} m, more than the building's height of {height_m:g} m.",
            f"階高の合計 {total:g} m が建物高さ {height_m:g} m を超えています。",
        )


def _floor(name: str) -> float | None:
    """The level that a name such as B1, 3F, 3階 or RF stands for."""
    if re.fullmatch(r"(R|RF|RFL|R階|roof|屋上|屋根)", name, re.IGNORECASE):
        return float("inf")
    match = re.fullmatch(
        r"(?:(B|地下)|F|L|Z|第|floor|level|storey|story)? ?(\d{1,3})\D*", name, re.IGNORECASE
    )
    return None if match is None else int(match[2]) * (-1 if match[1] else 1)
