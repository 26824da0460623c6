"""A building simple enough for closed formulas: one storey on four equal lead-rubber bearings.

δs is fixed at δmax and Gs is given, so nothing is iterated. It passes every criterion, with no warning.
"""

from math import pi, sqrt

from tests.study_files import StudyFiles

W, STOREY_WEIGHT, STOREY_HEIGHT, HEIGHT, SIDE = 4000.0, 2000.0, 3.5, 4.0, 8.0
M, N, NL = W / 9.80665, W / 4, 1050.0
K1, K2, QD, ULTIMATE, AREA, FC = 2000.0, 200.0, 50.0, 0.625, 0.2, 30.0
Z, GS, C1 = 0.7, 1.35, 100.0
CORNERS = {"A": (0.0, 0.0), "B": (SIDE, 0.0), "C": (0.0, SIDE), "D": (SIDE, SIDE)}
LAYOUT = [(name, "LR", 1) for name in CORNERS]
WITH_OIL = [*LAYOUT, ("SX", "OD", 1)]

DELTA_S = 0.8 * ULTIMATE
K = 4 * (QD / DELTA_S + K2)
TS = 2 * pi * sqrt(M / K)
HD = 0.8 * 2 / pi * QD * (DELTA_S - QD / (K1 - K2)) / ((QD + K2 * DELTA_S) * DELTA_S)
TT = 2 * pi * sqrt(M / (4 * K2))


def displacement(damping):
    return 5.12 / TS * M * 1.5 / (1 + 10 * damping) * Z * GS / K


def storey_shear(height):
    period, a = 0.02 * height, STOREY_WEIGHT / W
    ai = 1 + (1 / sqrt(a) - a) * 2 * period / (1 + 3 * period)
    return 1.3 * 4 * (ai * QD + K2 * DELTA) * a


DELTA = displacement(HD)
DELTA_R = 1.1 * 1.2 * DELTA
BASE_SHEAR = 1.3 * 4 * (QD + K2 * DELTA) / W
# Two supports on each side resist the overturning moment as a couple.
E = storey_shear(HEIGHT) * STOREY_HEIGHT / SIDE / 2


def pavilion():
    """A fresh copy, for a test to edit."""
    bearing = {"id": "LR", "kind": "lead_rubber", "price": 100, "ultimate_m": ULTIMATE, "area_m2": AREA}
    bearing |= {"fc_mpa": FC, "fc_ultimate_mpa": FC / 2, "k1_kn_m": K1, "k2_kn_m": K2, "qd_kn": QD}
    oil = {"id": "OD", "kind": "oil_damper", "price": 70, "ultimate_m": 0.7}
    oil |= {"c1_kns_m": C1, "limit_velocity_m_s": 3.0}
    storey = {"name": "1F", "height_m": STOREY_HEIGHT, "weight_kn": STOREY_WEIGHT}
    return StudyFiles(
        settings={
            "format": 1,
            "name": "pavilion",
            "waive": [],
            "building": {
                "structure": "rc",
                "size_x_m": SIDE,
                "size_y_m": SIDE,
                "footprint_m2": 50.0,
                "height_m": HEIGHT,
                "base_weight_kn": W - STOREY_WEIGHT,
            },
            "site": {
                "zone_factor": Z,
                "soil_class": 1,
                "liquefiable": False,
                "gs": GS,
                "wind_x_kn": 50.0,
                "wind_y_kn": 50.0,
            },
            "isolation": {"converge": False},
            "limits": {},
        },
        storeys=[storey | {"stiffness_x_kn_m": 2e5, "stiffness_y_kn_m": 2e5}],
        supports=[{"name": name, "x_m": x, "y_m": y, "load_kn": NL} for name, (x, y) in CORNERS.items()],
        devices=[bearing, oil],
        slots=[
            {"name": "SX", "x_m": SIDE / 2, "y_m": SIDE / 2, "axis": "x"},
            {"name": "SY", "x_m": SIDE / 2 + 0.1, "y_m": SIDE / 2, "axis": "y"},
        ],
    )
