"""[practice] Round figures for ordinary buildings. Loads are in kN/m²."""

from typing import NamedTuple


class Construction(NamedTuple):
    # Per m² of floor, with beams, columns, finishes and inner walls.
    floor_load: float
    # The slab on the isolators, with its deep beams.
    base_load: float
    # Per m² of outer wall.
    wall_load: float
    # From the outer columns' centres to the outside of the wall.
    edge_m: float
    # The parapet, or the rise of a pitched roof.
    roof_m: float
    # Each storey drifts 1 in this under the design shear of a building with no isolation.
    drift_one_in: int
    # The shares of a level's dead load that are its columns and its girders.
    # docs/reference/drafts.md has the sizes.
    column_share: float
    girder_share: float
    base_girder_share: float


class LiveLoad(NamedTuple):
    columns: float
    seismic: float


class Use(NamedTuple):
    live: LiveLoad
    storey_height_m: float
    # What `init` takes where it is not told.
    structure: str
    storeys: int
    grid: str


CONSTRUCTIONS = {
    "rc": Construction(10.0, 14.0, 4.0, 0.5, 0.6, 800, 0.08, 0.18, 0.37),
    "src": Construction(10.5, 14.0, 4.0, 0.5, 0.6, 800, 0.08, 0.18, 0.37),
    "steel": Construction(6.0, 12.0, 1.5, 0.5, 0.6, 400, 0.04, 0.07, 0.27),
    "timber": Construction(1.1, 4.5, 0.7, 0.15, 1.8, 400, 0, 0, 0),
}

# [unchecked] Live loads follow Order Art. 85. A hospital takes an office's, for its equipment.
USES = {
    "house": Use(LiveLoad(1.3, 0.6), 2.8, "timber", 2, "3@3.64x3@2.73"),
    "apartment": Use(LiveLoad(1.3, 0.6), 3.0, "rc", 3, "3@4.2x3@4.2"),
    "office": Use(LiveLoad(1.8, 0.8), 4.0, "steel", 5, "5@6.4x3@7.2"),
    "school": Use(LiveLoad(2.1, 1.1), 3.8, "rc", 3, "6@8x2@8"),
    "shop": Use(LiveLoad(2.4, 1.3), 4.5, "steel", 3, "5@8x4@8"),
    "hospital": Use(LiveLoad(1.8, 0.8), 4.2, "rc", 6, "8@6.6x5@6.6"),
    "warehouse": Use(LiveLoad(8.0, 5.0), 6.0, "rc", 4, "6@10x4@10"),
}
ROOF_LIVE = LiveLoad(0.65, 0.3)
FLOOR_ABOVE_GROUND_M = 0.5
DESIGN_SHEAR_COEFFICIENT = 0.2
