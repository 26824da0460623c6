"""The sections of `study.toml`. Field names are the keys."""

from typing import Annotated, Literal

from pydantic import Field

from explorer.rules.response import MIN_ALPHA, MIN_GAMMA
from explorer.study.records import Count, NonNegative, Positive, Record


class Building(Record):
    structure: Literal["rc", "src", "steel", "timber"]
    size_x_m: Positive
    size_y_m: Positive
    footprint_m2: Positive | None = None
    height_m: Positive
    eaves_height_m: Positive | None = None
    base_weight_kn: Positive
    storeys: str
    supports: str
    slots: str | None = None
    seismic_moment_x_knm: Positive | None = None
    seismic_moment_y_knm: Positive | None = None
    plan_name: str = "base"

    @property
    def area_m2(self) -> float:
        return self.footprint_m2 or self.size_x_m * self.size_y_m

    @property
    def eaves_m(self) -> float:
        return self.eaves_height_m or self.height_m


class PlanSettings(Record):
    """One `[[plans]]` entry: another column grid under the same building."""

    name: str
    supports: str
    slots: str | None = None
    extra_cost: float = 0.0
    seismic_moment_x_knm: Positive | None = None
    seismic_moment_y_knm: Positive | None = None


class Site(Record):
    zone_factor: Positive
    soil_class: Literal[1, 2, 3]
    liquefiable: bool
    gs: Positive | None = None
    wind_speed_m_s: Positive | None = None
    roughness: Literal[1, 2, 3, 4] = 3
    wind_x_kn: NonNegative | None = None
    wind_y_kn: NonNegative | None = None


class Isolation(Record):
    catalogue: str
    curves: str | None = None
    variation: Literal["factors", "bounds"] = "factors"
    alpha: Positive = MIN_ALPHA
    gamma: Positive = MIN_GAMMA
    converge: bool = True
    max_delta_s_m: Positive | None = None
    diagonal: bool = False
    clearance_m: Positive | None = None
    clearance_use: Literal["none", "people", "passage"] | None = None


class Limits(Record):
    max_base_shear: Positive | None = None
    max_tangent_period_s: Positive = 6.0
    max_device_types: Count | None = None
    # Criterion name → the utilisation that it is held to.
    margin: dict[str, Annotated[float, Field(gt=0, le=1)]] = Field(default_factory=dict)
