"""Small existing buildings, written out and diagnosed."""

import tomlkit

from explorer.study_reader import load_building
from explorer.topics.diagnosis.verdict import diagnose
from tests.study_files import write_table

TIMBER = {"weight_class": "other", "foundation": "reinforced", "snow_depth_m": 0, "soft_ground": False}


def rows(storeys, **cells):
    return [{"storey": f"{n}F", "direction": way} | cells for n in storeys for way in "xy"]


def floors(storeys, **cells):
    return rows(storeys, **{"area_m2": 50, "side_a": 1, "side_b": 1, "floor_above": "other"} | cells)


def diagnosed(folder, count, tables, settings=None, site=None, stiffness=None, **building):
    """`count` storeys of 1000 kN and 4 m each."""
    storeys = [
        {"name": f"{n}F", "height_m": 4, "weight_kn": 1000, "stiffness_x_kn_m": k, "stiffness_y_kn_m": 1e5}
        for n, k in enumerate(stiffness or [1e5] * count, 1)
    ]
    for name, table in (tables | {"storeys": storeys}).items():
        write_table(folder / f"{name}.csv", table)
    body = {"structure": "rc", "size_x_m": 10, "size_y_m": 10, "height_m": 4 * count, "base_weight_kn": 5000}
    study = {
        "format": 1,
        "name": "old",
        "building": body | {"storeys": "storeys.csv"} | building,
        "site": {"zone_factor": 1.0, "soil_class": 2, "liquefiable": False} | (site or {}),
        "diagnosis": {name: f"{name}.csv" for name in tables} | (settings or {}),
    }
    (folder / "study.toml").write_text(tomlkit.dumps(study), encoding="utf-8")
    return diagnose(load_building(folder))
