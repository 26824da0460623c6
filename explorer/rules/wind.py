"""[unchecked] Wind force on a closed, box-shaped building (Order Art. 87, No. 1454)."""

from typing import NamedTuple

import numpy as np


class Terrain(NamedTuple):
    zb_m: float
    zg_m: float
    exponent: float
    gust_at_10_m: float
    gust_at_40_m: float


TERRAINS = {
    1: Terrain(5, 250, 0.10, 2.0, 1.8),
    2: Terrain(5, 350, 0.15, 2.2, 2.0),
    3: Terrain(5, 450, 0.20, 2.5, 2.1),
    4: Terrain(10, 550, 0.27, 3.1, 2.3),
}


def speed_profile(mean_height: float, terrain: Terrain) -> float:
    """Er (No. 1454 第1第2項)."""
    return 1.7 * (max(mean_height, terrain.zb_m) / terrain.zg_m) ** terrain.exponent


def gust_factor(mean_height: float, terrain: Terrain) -> float:
    """Gf (No. 1454 第1第3項)."""
    return float(np.interp(mean_height, (10, 40), (terrain.gust_at_10_m, terrain.gust_at_40_m)))


def velocity_pressure(speed: float, mean_height: float, terrain: Terrain) -> float:
    """q in N/m² (Order Art. 87 第2項)."""
    return 0.6 * speed_profile(mean_height, terrain) ** 2 * gust_factor(mean_height, terrain) * speed**2


def loaded_height(height: float, mean_height: float, terrain: Terrain) -> float:
    """∫(0.8·kz + 0.4)dz over the height: the windward and leeward walls together (No. 1454 第3)."""
    kz_integral = height
    if mean_height > terrain.zb_m:
        power, zb = 2 * terrain.exponent + 1, terrain.zb_m
        kz_integral = (zb**power + (height**power - zb**power) / power) / mean_height ** (power - 1)
    return 0.8 * kz_integral + 0.4 * height


def wind_force(speed: float, roughness: int, height: float, eaves: float, face_width: float) -> float:
    """The force in kN, before the factor of 1.6."""
    terrain, mean_height = TERRAINS[roughness], (height + eaves) / 2
    pressure = velocity_pressure(speed, mean_height, terrain) / 1000
    return pressure * face_width * loaded_height(height, mean_height, terrain)
