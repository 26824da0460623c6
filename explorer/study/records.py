"""One row of each table. Field names are the column names, and carry their units."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from explorer.study.kinds import KINDS, Kind

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Count = Annotated[int, Field(ge=1)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Storey(Record):
    name: str
    height_m: Positive
    weight_kn: Positive
    stiffness_x_kn_m: Positive
    stiffness_y_kn_m: Positive


class Position(Record):
    name: str
    x_m: float
    y_m: float
    max_count: Count = 1
    group: str | None = None
    allowed: str | None = None


class Support(Position):
    load_kn: Positive
    seismic_load_kn: Positive | None = None
    snow_kn: NonNegative = 0.0
    seismic_x_kn: float | None = None
    seismic_y_kn: float | None = None


class Slot(Position):
    axis: Literal["x", "y"] | None = None


class CurvePoint(Record):
    id: str
    displacement_m: NonNegative
    stiffness_kn_m: Positive
    damping: Annotated[float, Field(ge=0, lt=1)]
    qd_ratio: Annotated[float, Field(ge=0, le=1)]


class Device(Record):
    id: str
    kind: str
    price: NonNegative
    ultimate_m: Positive
    area_m2: Positive | None = None
    fc_mpa: Positive | None = None
    fc_ultimate_mpa: Positive | None = None
    max_pressure_mpa: Positive | None = None
    k1_kn_m: Positive | None = None
    k2_kn_m: NonNegative | None = None
    qd_kn: NonNegative | None = None
    friction: Annotated[float, Field(gt=0, lt=1)] | None = None
    radius_m: Positive | None = None
    c1_kns_m: Positive | None = None
    c2_kns_m: NonNegative | None = None
    relief_velocity_m_s: Positive | None = None
    limit_velocity_m_s: Positive | None = None
    stiffness_low: Positive | None = None
    stiffness_high: Positive | None = None
    strength_low: Positive | None = None
    strength_high: Positive | None = None
    # Not a column: the device's rows in the curves table, by rising displacement.
    curve: tuple[CurvePoint, ...] = ()

    @property
    def traits(self) -> Kind:
        return KINDS[self.kind]
