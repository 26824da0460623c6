"""Small random studies that stray from the usual, for the bound's sake."""

import random

from tests.curve_devices import as_curves
from tests.random_studies import random_study
from tests.study_files import EXAMPLES, StudyFiles, write_table

FORCES = ["drift", "uplift", "tangent_period", "restoring_force", "wind", "damper_share", "eccentricity"]


def strange_devices(seed):
    """Late yields, curves that harden or gain damping, and layers stiff enough to leave the long periods."""
    files, rng = random_study(seed, small=True), random.Random(seed)
    files.settings["waive"] = sorted({*files.settings["waive"], *rng.sample(FORCES, 5)})
    files.settings.pop("limits", None)
    stiffer = rng.choice([1, 1, 6, 40])
    for device in files.devices:
        for key in ("k1_kn_m", "k2_kn_m"):
            if key in device:
                device[key] *= stiffer
        if device.get("k1_kn_m") and device.get("qd_kn") and rng.random() < 0.6:
            device["k1_kn_m"] = 1.5 * device.get("k2_kn_m", 0) + device["qd_kn"] / rng.uniform(0.05, 0.3)
    for point in files.curves:
        point["stiffness_kn_m"] *= stiffer * rng.uniform(0.7, 1.5)
        point["damping"] *= rng.uniform(0.4, 1.2)
    return files


def curves_under_bounds(seed):
    """Every solid device as a coarse curve, with wide and unlike factors. Odd seeds zig-zag."""
    files, rng = random_study(seed, small=True), random.Random(seed)
    files.settings["waive"] = sorted({*files.settings["waive"], *rng.sample(FORCES, 3)})
    files.settings.pop("limits", None)
    # In groups, so that enumeration is quick.
    for number, row in enumerate(files.supports):
        row["group"] = f"G{min(number, len(files.supports) - 1 - number, 2)}"
    for row in files.slots:
        row["group"] = f"S{row.get('axis')}"
    for row in files.supports + files.slots:
        row.pop("allowed", None)
        row.pop("max_count", None)
    files.settings["isolation"] = {"variation": "bounds", "converge": rng.random() < 0.8}
    files = as_curves(files, [0.03, 0.08, 0.15, 0.25, 0.4, 0.7])
    for device in files.devices:
        device |= {"stiffness_high": rng.uniform(1, 1.5), "strength_low": rng.uniform(0.6, 1)}
        if device["kind"] == "high_damping":
            device |= {"strength_low": rng.uniform(0.9, 1.2), "strength_high": rng.uniform(0.75, 1.1)}
    for point in files.curves if seed % 2 else ():
        point["stiffness_kn_m"] *= rng.uniform(0.7, 1.5)
        point["damping"] *= rng.uniform(0.5, 1.2)
        point["qd_ratio"] *= rng.uniform(0.4, 1)
    return files


def prescriptive_curves(seed):
    return as_curves(prescriptive(seed), [0.05, 0.2, 0.33, 0.38, 0.45])


def on_soil(seed, folder):
    files, rng = random_study(seed, small=True), random.Random(seed)
    files.settings["site"].pop("gs", None)
    files.settings["soil"] = {"layers": "soil.csv"}
    soft = {
        "thickness_m": rng.uniform(8, 45),
        "vs_m_s": rng.uniform(140, 300),
        "density_t_m3": 1.7,
        "soil": "clay",
    }
    write_table(
        files.write(folder) / "soil.csv", [soft, {"thickness_m": 10, "vs_m_s": 450, "density_t_m3": 2.0}]
    )
    return folder


def retrofit(seed, folder):
    files, rng = random_study(seed, small=True), random.Random(seed)
    files.settings["retrofit"] = {"allowable_shears": "shears.csv"}
    rows = [
        {"storey": storey["name"]}
        | {
            f"allowable_{way}_kn": rng.uniform(0.12, 0.3) * sum(s["weight_kn"] for s in files.storeys[i:])
            for way in "xy"
        }
        for i, storey in enumerate(files.storeys)
    ]
    write_table(files.write(folder) / "shears.csv", rows)
    return folder


def prescriptive(seed):
    """The cottage with its positions in groups, and its devices and prices shaken."""
    files, rng = StudyFiles.read(EXAMPLES / "cottage"), random.Random(seed)
    for support in files.supports:
        support["group"] = "".join("edge" if digit in "14" else "mid" for digit in support["name"][1::2])
    for slot, group in zip(files.slots, "ABCDAEEB", strict=True):
        slot["group"] = group
    files.devices = rng.sample(files.devices[:7], 5) + files.devices[7:]
    for device in files.devices:
        device["price"] = round(device["price"] * rng.uniform(0.6, 1.4))
        device["ultimate_m"] = rng.choice([0.38, 0.42, 0.45, 0.5, 0.55])
        if device["kind"] == "slider" and rng.random() < 0.5:
            device["k1_kn_m"] = rng.uniform(100, 600)
    if rng.random() < 0.6:
        files.settings["waive"] = ["eccentricity"]
    if rng.random() < 0.3:
        files.settings["isolation"]["max_delta_s_m"] = rng.uniform(0.34, 0.42)
    return files
