"""A building's bare geometry, in metres, whether it came from spans or from a model."""

from dataclasses import dataclass
from typing import NamedTuple

from shapely.geometry.base import BaseGeometry

from explorer.text import Text

MAX_COLUMNS = 5000
MAX_STOREY_HEIGHT_M = 30.0


class Column(NamedTuple):
    name: str
    x_m: float
    y_m: float


class Grid(NamedTuple):
    """The columns that stand on the isolators. Each grid becomes a plan."""

    name: str
    columns: tuple[Column, ...]


class Level(NamedTuple):
    """`floor` is the outline on the centre lines. A storey takes the name of the level that it stands on."""

    name: str
    z_m: float
    floor: BaseGeometry


@dataclass(frozen=True)
class Frame:
    """Levels run from the base slab to the roof. `first_floor_m` is the z of the floor at ground level."""

    origin: Text
    grids: tuple[Grid, ...]
    levels: tuple[Level, ...]
    first_floor_m: float = 0.0
    structure: str | None = None
    notices: tuple[Text, ...] = ()
