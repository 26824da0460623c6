"""Studies with no isolators, in round masses."""

import json

import tomlkit

from explorer.cli.main import main
from tests.study_files import write_table

G = 9.80665


def write_building(folder, masses, stiffness, height=3.0, structure="rc", site=(), **sections):
    """Storeys named 1F, 2F and so on. y is as stiff as x."""
    storeys = [
        {
            "name": f"{n}F",
            "height_m": height,
            "weight_kn": m * G,
            "stiffness_x_kn_m": k,
            "stiffness_y_kn_m": k,
        }
        for n, (m, k) in enumerate(zip(masses, stiffness, strict=True), 1)
    ]
    write_table(folder / "storeys.csv", storeys)
    body = {"structure": structure, "size_x_m": 30.0, "size_y_m": 20.0, "height_m": height * len(masses)}
    settings = {
        "format": 1,
        "name": "fixed",
        "building": body | {"base_weight_kn": 5000.0, "storeys": "storeys.csv"},
        "site": {"zone_factor": 1.0, "soil_class": 2, "liquefiable": False} | dict(site),
    }
    (folder / "study.toml").write_text(tomlkit.dumps(settings | sections), encoding="utf-8")
    return folder


def write_frame(folder, masses, curves, keys=(), extra=(), **building):
    """`curves` has each storey's (drift, shear) points; `extra` goes on the lowest storey's first row."""
    rows = [
        {"storey": f"{n}F", "drift_m": drift, "shear_kn": shear} | ({} if index else {"limit": "damage"})
        for n, curve in enumerate(curves, 1)
        for index, (drift, shear) in enumerate(curve)
    ]
    rows[0] |= dict(extra)
    write_table(folder / "pushover.csv", rows)
    stiffness = [curve[0][1] / curve[0][0] for curve in curves]
    section = {"curves": "pushover.csv"} | dict(keys)
    return write_building(folder, masses, stiffness, fixed_base=section, **building)


def run_json(capsys, *arguments):
    code = main([*map(str, arguments), "--json"])
    return code, json.loads(capsys.readouterr().out)
