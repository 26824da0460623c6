"""A small building on four kinds of layer, and a motion that is the same on every machine."""

import numpy as np

from explorer.checking.layout import check_layout
from explorer.dynamics.cases import plan_cases, work_cases
from explorer.dynamics.motions.motion import Motion
from explorer.layouts.files import layout_from_rows
from explorer.workers.pool import InProcess
from tests.study_files import StudyFiles

CORNERS, MIDDLES = ("A1", "A3", "B1", "B3"), ("A2", "B2")
LAYOUTS = {
    "lead rubber": [*((name, "LR", 1) for name in CORNERS), *((name, "NR", 1) for name in MIDDLES)],
    "slider with rubber": [*((name, "NR", 1) for name in CORNERS), *((name, "SL", 1) for name in MIDDLES)],
    "oil damper": [*((name, "NR", 1) for name in CORNERS + MIDDLES), ("X", "OD", 2), ("Y", "OD", 1)],
    "rigid pendulum": [(name, "FP", 1) for name in CORNERS + MIDDLES],
}


def building():
    bearing = {"price": 1000, "ultimate_m": 0.7, "area_m2": 0.4, "fc_mpa": 50, "fc_ultimate_mpa": 20}
    oil = {"c1_kns_m": 1200, "c2_kns_m": 90, "relief_velocity_m_s": 0.32, "limit_velocity_m_s": 1.5}
    return StudyFiles(
        settings={
            "format": 1,
            "name": "block",
            "waive": ["area_per_bearing"],
            "building": {
                "structure": "rc",
                "size_x_m": 20.0,
                "size_y_m": 12.0,
                "height_m": 14.0,
                "base_weight_kn": 4000,
            },
            "site": {
                "zone_factor": 1.0,
                "soil_class": 1,
                "liquefiable": False,
                "wind_x_kn": 200,
                "wind_y_kn": 300,
            },
            "isolation": {},
        },
        storeys=[
            {
                "name": f"{floor}F",
                "height_m": 3.5,
                "weight_kn": 3000,
                "stiffness_x_kn_m": stiffness,
                "stiffness_y_kn_m": 3 * stiffness,
            }
            for floor, stiffness in enumerate((600_000, 520_000, 420_000, 280_000), 1)
        ],
        supports=[
            {"name": f"{row}{at + 1}", "x_m": 10 * at, "y_m": y, "load_kn": 4000 if at == 1 else 2000}
            for row, y in (("A", 0), ("B", 12))
            for at in range(3)
        ],
        slots=[{"name": axis.upper(), "x_m": 10, "y_m": 6, "axis": axis, "max_count": 2} for axis in "xy"],
        devices=[
            {"id": "NR", "kind": "rubber", "k2_kn_m": 800} | bearing,
            {"id": "LR", "kind": "lead_rubber", "k1_kn_m": 10_400, "k2_kn_m": 800, "qd_kn": 180} | bearing,
            {"id": "SL", "kind": "slider", "k1_kn_m": 15_000, "friction": 0.09} | bearing,
            {"id": "FP", "kind": "pendulum", "friction": 0.043, "radius_m": 4.5} | bearing,
            {"id": "OD", "kind": "oil_damper", "price": 2000, "ultimate_m": 0.7} | oil,
        ],
    )


def sines(duration_s=12.0, step_s=0.01):
    """Forty waves from 0.15 to 6 s, with phases a golden angle times a square apart."""
    time, number = np.arange(round(duration_s / step_s) + 1) * step_s, np.arange(40)[:, None]
    periods = 0.15 * 40 ** (number / 39)
    waves = np.sin(2 * np.pi * time / periods + 2.399963 * number**2) * np.minimum(0.5, 0.7 / periods)
    return Motion("sines", "columns", step_s, waves.sum(axis=0) * np.sin(np.pi * time / duration_s) ** 2)


def planned(study, layouts, motions, damping=0.02):
    sheets = [check_layout(study, layout_from_rows(study, rows)) for rows in layouts]
    return plan_cases(sheets, motions, damping)


def worked(study, layouts, motions, damping=0.02):
    """Each case's history: by layout, then state, direction and motion."""
    return work_cases(planned(study, layouts, motions, damping), InProcess().map)


def peaks(history):
    """Displacement, base shear, storey drift, floor acceleration and the layer's velocity."""
    largest = history.drifts.max(), history.accelerations_m_s2.max()
    return [history.displacement_m, history.base_shear, *largest, history.velocity_m_s]
