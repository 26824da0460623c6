"""Devices in the forms that makers print, on the small building of the time history tests."""

import random

from tests.dynamics.buildings import building
from tests.random_studies import random_study


def law(material, name, value=None, **terms):
    terms = {"from" if key == "start" else key: term for key, term in terms.items()}
    return {"material": material, "property": name} | ({} if value is None else {"value": value}) | terms


# The coefficients of two rubbers, as OpenSees's KikuchiAikenHDR has them.
RUBBERS = {
    "X0.6": [
        law("X0.6", "g_mpa", 0.68358, power=-0.39964, to=1.15),
        law("X0.6", "g_mpa", c0=1.10103, c1=-0.61946, c2=0.22047, c3=-0.022191),
        law("X0.6", "damping", c0=0.23834, c1=-0.028108, c2=0.000087664),
        law("X0.6", "qd_ratio", c0=0.44236, c1=-0.062943, c2=-0.0037571),
    ],
    "X0.4": [
        law("X0.4", "g_mpa", 0.38073, power=-0.42052, to=2),
        law("X0.4", "g_mpa", c0=0.46499, c1=-0.12723, c2=0.0184823),
        law("X0.4", "damping", c0=0.22184, c1=0.0059574, c2=-0.0072693, c3=0.0014267),
        law("X0.4", "qd_ratio", c0=0.42715, c1=-0.041644, c2=0.0070867, c3=-0.0019158),
    ],
}
LEAD = [law("LR", "g_mpa", 0.39), law("LR", "lead_stress_mpa", 8), law("LR", "k1_ratio", 13)]
# The usual correction factors of lead rubber.
LEAD_FACTORS = [
    law("LR", "k2_factor", 0.779, power=-0.43, to=0.25),
    law("LR", "k2_factor", 1, power=-0.25, to=1),
    law("LR", "k2_factor", 1, power=-0.12),
    law("LR", "qd_factor", 2.036, power=0.41, to=0.1),
    law("LR", "qd_factor", 1.106, power=0.145, to=0.5),
    law("LR", "qd_factor", 1),
]
SIZED = {"price": 1000, "diameter_m": 0.8, "rubber_thickness_m": 0.2, "ultimate_strain": 4}
SIZED |= {"fc_mpa": 50, "fc_ultimate_mpa": 20}
SLIDER = {"kind": "slider", "price": 900, "ultimate_m": 0.7, "area_m2": 0.2, "fc_mpa": 60, "k1_kn_m": 15_000}


def with_device(device, **tables):
    """The building, whose catalogue also has this device as X."""
    files = building()
    files.devices.append({key: value for key, value in ({"id": "X"} | device).items() if value is not None})
    for name, rows in tables.items():
        setattr(files, name, [dict(row) for row in rows])
    files.settings["isolation"]["design_velocity_m_s"] = 0.4
    files.settings["site"] |= {"lowest_temperature_c": 0, "highest_temperature_c": 30}
    return files


def with_tables(seed, small=False):
    """A random study whose bearings have strengths that bend either way, and frictions by pressure."""
    files, rng = random_study(seed, small), random.Random(seed)
    for device in files.devices:
        if "fc_mpa" in device and rng.random() < 0.8:
            limit, _ = device.pop("fc_mpa") / 0.9, device.pop("fc_ultimate_mpa", None)
            shares = [0, *sorted(rng.uniform(0.05, 0.9) for _ in range(rng.randrange(4))), 1]
            for share in shares:
                at = {"displacement_m": share * device["ultimate_m"], "compressive_limit_mpa": limit}
                files.strengths.append({"id": device["id"]} | at)
                limit *= rng.choice([1, rng.uniform(0.6, 1)])
        if "friction" in device:
            friction, heaviest = device.pop("friction"), max(own["load_kn"] for own in files.supports)
            for share, factor in ((0.01, 1.8), (0.4, 1.2), (0.8, 1), (1.5, 0.8)):
                pressure = share * heaviest / device["area_m2"] / 1000
                files.friction.append(
                    {"id": device["id"], "pressure_mpa": pressure, "friction": friction * factor}
                )
    return files
