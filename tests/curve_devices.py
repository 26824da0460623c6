"""A study's bilinear devices written as curves."""

import copy
import math

MODEL_COLUMNS = ("k1_kn_m", "k2_kn_m", "qd_kn", "friction", "radius_m")


def as_curves(files, displacements):
    """A friction device becomes the one that it is under the mean seismic load."""
    files = copy.deepcopy(files)
    weight = files.settings["building"]["base_weight_kn"] + sum(row["weight_kn"] for row in files.storeys)
    load, curved = weight / len(files.supports), {row["id"] for row in files.curves}
    for device in files.devices:
        if device["id"] in curved or device["kind"] == "oil_damper":
            continue
        own = {column: device.pop(column) for column in MODEL_COLUMNS if column in device}
        k1 = own.get("k1_kn_m", math.inf)
        k2 = own.get("k2_kn_m", 0) + load / own.get("radius_m", math.inf)
        qd = own.get("qd_kn", 0) + load * own.get("friction", 0)
        dy = qd / (k1 - k2)
        for d in displacements:
            force = qd + k2 * d if d >= dy else k1 * d
            files.curves.append(
                {
                    "id": device["id"],
                    "displacement_m": d,
                    "stiffness_kn_m": force / d,
                    "damping": 2 * qd * max(d - dy, 0) / (math.pi * force * d),
                    "qd_ratio": min(qd / force, 1) if d >= dy else 0.0,
                }
            )
    return files
