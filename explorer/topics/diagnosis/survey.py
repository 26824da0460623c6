"""What a survey of an existing building found: the records of `[diagnosis]`."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from explorer.sheets.schema import AtMost, Headers, Record, TablePath, Words
from explorer.sheets.spelling import half_width
from explorer.study.readers.storey_rows import Direction
from explorer.study.records import IN_METRES, NonNegative, Positive, StoreyName, along, as_ratio
from explorer.study.settings import STRUCTURE_WORDS
from explorer.text import Text

Fill = Annotated[NonNegative, AtMost(20, as_ratio(0.66))]
_FRAMES = {name: words for name, words in STRUCTURE_WORDS.items() if name != "timber"}


class DiagnosisSettings(Record):
    strengths: TablePath | None = None
    floors: TablePath | None = None
    walls: TablePath | None = None
    deterioration: Annotated[float, Field(gt=0, le=1)] = 1.0
    # The rest is for timber storeys, which need all four.
    weight_class: Literal["heavy_walls", "light_roof", "other"] | None = None
    foundation: Literal["reinforced", "cracked", "other"] | None = None
    snow_depth_m: Annotated[NonNegative | None, AtMost(10, IN_METRES)] = None
    soft_ground: bool | None = None


class Strength(Record):
    """A storey of steel or concrete, in one direction."""

    storey: StoreyName
    direction: Direction
    qu_kn: Annotated[Positive, Headers("保有水平耐力")]
    ductility: Annotated[Positive | None, Headers("F", "F値", "靱性指標", "靭性指標")] = None
    member_type: Annotated[int | None, Field(ge=1), Headers("部材種別", "架構種別")] = None
    structure: Annotated[
        Literal["rc", "src", "steel"] | None, Headers("構造", "構造種別"), Words(_FRAMES)
    ] = None
    fes: Annotated[float | None, Field(ge=1, le=3), Headers("形状係数", "形状特性係数")] = None
    eccentricity: Annotated[NonNegative | None, AtMost(5, as_ratio(0.15)), Headers("Re", "偏心率")] = None
    stiffness_ratio: Annotated[Positive | None, AtMost(10, as_ratio(0.6)), Headers("Rs", "剛性率")] = None
    q1_kn: Positive | None = None
    f1: Positive | None = None
    q2_kn: Positive | None = None
    f2: Positive | None = None
    q3_kn: Positive | None = None
    f3: Positive | None = None
    brittle: Annotated[bool, Headers("脆性柱", "極脆性柱")] = False
    increase: Annotated[bool, Headers("割増", "割増し")] = False

    @property
    def groups(self) -> list[tuple[float, float]]:
        """Q and F of each group that is given."""
        pairs = (self.q1_kn, self.f1), (self.q2_kn, self.f2), (self.q3_kn, self.f3)
        return [(strength, ductility) for strength, ductility in pairs if strength and ductility]


class Floor(Record):
    """A timber storey, in one direction."""

    storey: StoreyName
    direction: Direction
    area_m2: Annotated[Positive, Headers("床面積", "Af", "floor area")]
    side_a: Annotated[Fill, along("a", "充足率", "壁量充足率")]
    side_b: Annotated[Fill, along("b", "充足率", "壁量充足率")]
    floor_above: Annotated[
        Literal["plywood", "braced", "other"],
        Headers("床仕様", "床の仕様", "直上階の床"),
        Words({"plywood": ("合板",), "braced": ("火打ち", "火打"), "other": ("その他",)}),
    ]


class Wall(Record):
    storey: StoreyName
    direction: Direction
    length_m: Annotated[Positive, AtMost(200, IN_METRES), Headers("長さ", "壁長", "壁長さ")]
    joint: Annotated[
        Literal["compliant", "hardware", "through_column", "other"],
        Headers("接合", "接合部", "接合方法"),
        Words(
            {
                "compliant": ("告示適合", "適合"),
                "hardware": ("金物",),
                "through_column": ("通し柱",),
                "other": ("その他",),
            }
        ),
    ]
    multiplier: Annotated[
        Positive | None,
        AtMost(
            5,
            Text(
                "Give the multiplier of Order Art. 46, not kN/m.",
                "kN/m ではなく、令第46条の壁倍率を指定してください。",
            ),
        ),
        Headers("壁倍率"),
    ] = None
    wall_types: Annotated[str | None, Headers("軸組", "軸組の種類", "壁種別")] = None

    @property
    def types(self) -> list[int]:
        """The rows of 別表第2, with 0 for a word that is not a number."""
        words = re.split(r"[\s+]+", half_width(self.wall_types).strip()) if self.wall_types else []
        return [int(word) if re.fullmatch("[0-9]{1,2}", word) else 0 for word in words]


@dataclass(frozen=True)
class Survey:
    """Each storey has, in each direction, one of `strengths` or one of `floors`."""

    settings: DiagnosisSettings
    strengths: tuple[Strength, ...]
    floors: tuple[Floor, ...]
    walls: tuple[Wall, ...]
