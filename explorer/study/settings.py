"""The sections of `study.toml`. Field names are the keys."""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from explorer.rules.response import MIN_ALPHA, MIN_GAMMA
from explorer.sheets.schema import AtMost, Form, Record, TablePath, Words
from explorer.study.records import (
    IN_METRES,
    Count,
    Height,
    NonNegative,
    Positive,
    Temperature,
    Travel,
    Velocity,
)
from explorer.text import Text

Size = Annotated[Positive, AtMost(2000, IN_METRES)]
Depth = Annotated[NonNegative | None, AtMost(10, IN_METRES)]
_AS_SHARE = Text("Give a share, such as 0.05 for 5 %.", "5 % なら 0.05 のように、比で指定してください。")
_AS_RATIO = Text("Give a ratio, such as 0.9.", "0.9 のように、比で指定してください。")
STRUCTURE_WORDS = {
    "rc": ("RC造", "鉄筋コンクリート造"),
    "src": ("SRC造", "鉄骨鉄筋コンクリート造"),
    "steel": ("S造", "鉄骨造"),
    "timber": ("W造", "木造"),
}


class Top(Record):
    """The keys above the first section."""

    format: int
    name: str
    currency: str = ""
    route: Literal["calculation", "prescriptive"] = "calculation"
    waive: list[str] = Field(default_factory=list)


class Building(Record):
    structure: Annotated[Literal["rc", "src", "steel", "timber"], Words(STRUCTURE_WORDS)]
    size_x_m: Size
    size_y_m: Size
    footprint_m2: Positive | None = None
    height_m: Height
    eaves_height_m: Height | None = None
    base_weight_kn: Positive
    storeys: TablePath
    storey_order: Annotated[Literal["bottom_up", "top_down"] | None, Form()] = None
    # Required wherever isolators are.
    supports: TablePath | None = None
    slots: TablePath | None = None
    seismic_moment_x_knm: Positive | None = None
    seismic_moment_y_knm: Positive | None = None
    plan_name: str = "base"
    # From the bearings' mid-height: up to the first storey's foot, and down to the centre of the beam below.
    isolation_depth_m: Depth = None
    foundation_depth_m: Depth = None
    axial_estimate: Literal["plane", "frames"] = "plane"

    @property
    def area_m2(self) -> float:
        return self.footprint_m2 or self.size_x_m * self.size_y_m

    @property
    def eaves_m(self) -> float:
        return self.eaves_height_m or self.height_m


class PlanSettings(Record):
    """One `[[plans]]` entry: another column grid under the same building."""

    name: str
    supports: TablePath
    slots: TablePath | None = None
    extra_cost: float = 0.0
    seismic_moment_x_knm: Positive | None = None
    seismic_moment_y_knm: Positive | None = None


class Site(Record):
    zone_factor: Annotated[
        Positive,
        AtMost(2, Text("Give Z as a factor, such as 0.9.", "Z は 0.9 のような係数で指定してください。")),
    ]
    soil_class: Literal[1, 2, 3]
    liquefiable: bool
    gs: Positive | None = None
    wind_speed_m_s: Annotated[
        Positive | None, AtMost(100, Text("Give V0 in m/s.", "V0 は m/s で指定してください。"))
    ] = None
    roughness: Literal[1, 2, 3, 4] = 3
    wind_x_kn: NonNegative | None = None
    wind_y_kn: NonNegative | None = None
    # Of the isolation layer.
    lowest_temperature_c: Temperature | None = None
    highest_temperature_c: Temperature | None = None


class Isolation(Record):
    catalogue: TablePath
    curves: TablePath | None = None
    materials: TablePath | None = None
    strengths: TablePath | None = None
    friction: TablePath | None = None
    variations: TablePath | None = None
    prices: TablePath | None = None
    design_velocity_m_s: Velocity | None = None
    variation: Literal["factors", "bounds"] = "factors"
    alpha: Positive = MIN_ALPHA
    gamma: Positive = MIN_GAMMA
    converge: bool = True
    max_delta_s_m: Travel | None = None
    diagonal: bool = False
    p_delta: bool = False
    clearance_m: Travel | None = None
    clearance_use: Literal["none", "people", "passage"] | None = None


class Limits(Record):
    max_base_shear: Annotated[
        Positive | None,
        AtMost(
            2,
            Text(
                "Give a share of the weight, such as 0.15.", "0.15 のように重量に対する比で指定してください。"
            ),
        ),
    ] = None
    max_tangent_period_s: Positive = 6.0
    max_device_types: Count | None = None
    weight_tolerance: Annotated[Positive | None, AtMost(0.5, _AS_SHARE)] = None
    min_torsion_ratio: Annotated[Positive | None, AtMost(3, _AS_RATIO)] = None
    symmetric: bool = False
    perimeter_kinds: list[str] | None = None
    corner_kinds: list[str] | None = None
    # Criterion name → the utilisation that it is held to.
    margin: dict[str, Annotated[float, Field(gt=0, le=1)]] = Field(default_factory=dict)


class Recommend(Record):
    """`wishes` names keys of [limits], the most important first. None is all of them.

    `zones` and `axial_forces` are wishes too, by default only where `wishes` is None.
    """

    wishes: list[str] | None = None
    zones: bool | None = None
    axial_forces: bool | None = None
    max_premium: Annotated[NonNegative, AtMost(1, _AS_SHARE)] = 0.2
    weight_tolerance: Annotated[Positive, AtMost(0.5, _AS_SHARE)] = 0.05
    min_torsion_ratio: Annotated[Positive, AtMost(3, _AS_RATIO)] = 0.9
    max_device_types: Count = 5


class Performance(Record):
    """The recommended layout keeps its limits in time history too, under so many fitted motions."""

    max_acceleration_m_s2: Annotated[
        Annotated[float, Field(ge=0.001)] | None,
        AtMost(50, Text("Give it in m/s2 (300 gal is 3).", "m/s² で指定してください（300 gal なら 3）。")),
    ] = None
    fitted: Annotated[int, Field(ge=1, le=100)] = 6


class Prescriptive(Record):
    # The engineer's word that the Act frees the building from structural calculation.
    small_building: bool
    slab_thickness_m: Annotated[Positive, AtMost(2, IN_METRES)]
    ground_bearing_kn_m2: Annotated[
        Positive,
        AtMost(5000, Text("Give it in kN/m2, not N/m2.", "N/m² ではなく kN/m² で指定してください。")),
    ]
    # By default, timber and steel are.
    light: bool | None = None


class Span(NamedTuple):
    low: float
    high: float


@dataclass(frozen=True)
class Uncertainty:
    """`spans` has what the study states, by key: "gs_factor", or "slider.strength_factor" for one kind."""

    spans: dict[str, Span]
    scatter: float | None = None
