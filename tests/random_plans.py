"""Random uneven grids with blocks of bays left out. A plan's bays say where its outline is."""

OUTLINES = ("box", "L", "U", "T", "H", "courtyard")


def random_blocks(random, outline, nx, ny):
    """The blocks left out of nx by ny bays (5 or more), as (west, east, south, north) line numbers from 0."""
    west = random.integers(1, nx - 3)
    east = random.integers(west + 2, nx)
    south = random.integers(1, ny - 3)
    north = random.integers(south + 3, ny)
    return {
        "box": [],
        "L": [(random.integers(1, nx), nx, random.integers(1, ny), ny)],
        "U": [(west, east, random.integers(1, ny), ny)],
        "T": [(0, west, north, ny), (east, nx, south, ny)],
        "H": [(west, east, 0, south), (west, east, north, ny)],
        "courtyard": [(west, east, south, north)],
    }[outline]
