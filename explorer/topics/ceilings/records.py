"""One suspended ceiling, as `[[ceilings]]` gives it."""

import math
from typing import Annotated, Literal

from explorer.rules import ceilings as rules
from explorer.sheets.schema import AtMost, Record, Words
from explorer.study.records import IN_METRES, Count, NonNegative, Positive
from explorer.text import Text

Length = Annotated[Positive, AtMost(100, IN_METRES)]
_CHANNEL_WORDS = {
    name: tuple(mark + name.replace("x", times) for mark in ("", "C") for times in "x×")
    for name in rules.CHANNELS
}


class Ceiling(Record):
    name: str
    storey: str
    area_m2: Positive
    height_m: Length
    high_area_m2: NonNegative | None = None
    mass_kg_m2: Annotated[
        Positive,
        AtMost(500, Text("Give it in kg/m2, not N/m2.", "N/m² ではなく kg/m² 単位で指定してください。")),
    ]
    hanging_length_m: Length
    occupied: bool = True
    method: Literal["specification", "coefficient", "simplified_spectrum", "response_spectrum"] = (
        "specification"
    )
    span_m: Annotated[Positive | None, AtMost(500, IN_METRES)] = None
    period_s: Annotated[
        Positive | None, AtMost(10, Text("Give the period in seconds.", "周期は秒で指定してください。"))
    ] = None
    floor_number: Count | None = None
    floor_count: Count | None = None

    brace: Annotated[Literal["38x12x1.2", "38x12x1.6", "40x20x1.6"] | None, Words(_CHANNEL_WORDS)] = None
    brace_inertia_mm4: Positive | None = None
    brace_area_mm2: Positive | None = None
    brace_run_m: Length | None = None
    brace_length_m: Length | None = None

    # What is provided. A value left out becomes a condition of the verdict.
    brace_pairs: Count | None = None
    hangers_per_m2: Annotated[
        Positive | None,
        AtMost(20, Text("Give the number for each m2.", "1 m² あたりの本数を指定してください。")),
    ] = None
    gap_m: Annotated[NonNegative | None, AtMost(1, IN_METRES)] = None
    allowable_kn: Positive | None = None
    damage_strength_kn: Positive | None = None
    vertical_allowable_kn: Positive | None = None

    @property
    def specified(self) -> bool:
        high = self.area_m2 if self.high_area_m2 is None else self.high_area_m2
        return bool(rules.is_specified(self.occupied, self.height_m, high, self.mass_kg_m2))


def brace_length(ceiling: Ceiling) -> float:
    """Lb. Unless it is given, the brace spans the whole hanging length."""
    return ceiling.brace_length_m or math.hypot(ceiling.brace_run_m or 0, ceiling.hanging_length_m)
