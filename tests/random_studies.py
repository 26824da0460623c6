"""Seeded random studies, valid and physically plausible, and random layouts for any study.

    folder = random_study(seed).write(tmp_path)
    layouts = random_layouts(StudyFiles.read(folder), 20, seed)

A `small` study has at most `SMALL_SPACE` layouts, so a test can enumerate it. About two in three have a
compliant layout.
"""

import math
import random
from fnmatch import fnmatchcase

from tests.random_devices import BEARINGS, SLOT_KINDS, Size, random_device
from tests.study_files import StudyFiles

SMALL_SPACE = 200_000
OVERTURNING_KEYS = ("isolation_depth_m", "p_delta", "axial_estimate", "snow_kn")


def random_study(seed, small=False):
    rng = random.Random(f"{seed} {small}")
    building, storeys = random_building(rng, small)
    weight = building["base_weight_kn"] + sum(storey["weight_kn"] for storey in storeys)
    supports = random_supports(rng, building, weight, small)
    slots = random_slots(rng, building, small)
    travel = rng.uniform(0.5, 0.8) if small else rng.uniform(0.35, 0.8)
    settings = {
        "format": 1,
        "name": f"random-{seed}",
        "waive": [],
        "building": building,
        "site": random_site(rng, weight, small),
        "isolation": random_isolation(rng, travel),
    }
    if building["size_x_m"] * building["size_y_m"] / len(supports) > 15 and rng.random() < 0.9:
        settings["waive"].append("area_per_bearing")
    if rng.random() < 0.1:
        settings["waive"].append(rng.choice(["eccentricity", "restoring_force", "uplift", "wind"]))
    if limits := random_limits(rng):
        settings["limits"] = limits

    files = StudyFiles(settings, storeys, supports, devices=[], slots=slots)
    stock_catalogue(rng, files, weight, travel, small)
    restrict(rng, files, small)
    for row in storeys + supports + slots + files.devices + files.curves + [building]:
        row |= {key: float(f"{cell:.6g}") for key, cell in row.items() if isinstance(cell, float)}
    return files


def overturning_study(seed, keys):
    """A small study with some of `OVERTURNING_KEYS`.

    Its grid is uneven, and a corner column stands well off its lines, so that the frames differ.
    """
    files, rng = random_study(seed, small=True), random.Random(f"overturning {seed}")
    building, site = files.settings["building"], files.settings["site"]
    if "isolation_depth_m" in keys:
        building["isolation_depth_m"] = round(rng.uniform(0.3, 2.5), 2)
    if "p_delta" in keys:
        files.settings["isolation"]["p_delta"] = True
    if "axial_estimate" in keys:
        building["axial_estimate"] = "frames"
        files.settings["waive"] = sorted({*files.settings["waive"], "eccentricity"})
        for support in files.supports:
            for key in ("x_m", "y_m"):
                support[key] = round(support[key] + rng.uniform(-0.2, 0.2), 3)
        files.supports[-1]["y_m"] -= 1.5
    if "snow_kn" in keys:
        for support in files.supports:
            support["snow_kn"] = round(support["load_kn"] * rng.uniform(0.1, 0.3), 1)
        site.pop("wind_speed_m_s", None)
        site.pop("roughness", None)
        weight = sum(support["load_kn"] for support in files.supports)
        site |= {f"wind_{axis}_kn": round(weight * rng.uniform(0.04, 0.08), 1) for axis in "xy"}
    return files


def random_building(rng, small):
    count = rng.choice([1, 2, 2, 3, 4, 5, 6] if small else [1, 2, 2, 3, 4, 6, 9, 14, 19])
    structure = rng.choice(["rc", "src", "steel", "timber"] if count <= 3 else ["rc", "src", "steel"])
    size_x, size_y = (rng.uniform(6, 14) + count * rng.uniform(1.2, 2.5) for _ in "xy")
    floor = size_x * size_y * {"timber": 3.5, "steel": 8.0}.get(structure, 13.0)
    storeys = []
    for i in range(count):
        height = rng.uniform(2.8, 3.8)
        # Stiff enough for a drift of 1/300 at a shear coefficient of 0.2 to 0.9.
        stiffness = floor * (count - i) * 300 / height
        storeys.append(
            {
                "name": f"{i + 1}F",
                "height_m": height,
                "weight_kn": floor * rng.uniform(0.8, 1.1),
                "stiffness_x_kn_m": stiffness * rng.uniform(0.2, 0.9),
                "stiffness_y_kn_m": stiffness * rng.uniform(0.2, 0.9),
            }
        )
    eaves = sum(storey["height_m"] for storey in storeys) + 0.5
    building = {
        "structure": structure,
        "size_x_m": size_x,
        "size_y_m": size_y,
        "height_m": eaves,
        "base_weight_kn": floor * rng.uniform(1.1, 1.6),
    }
    if rng.random() < 0.4:
        building |= {"height_m": eaves + rng.uniform(0.5, 3), "eaves_height_m": eaves}
    if rng.random() < 0.4:
        building["footprint_m2"] = size_x * size_y * rng.uniform(0.85, 0.99)
    return building, storeys


def random_supports(rng, building, weight, small):
    """A grid whose loads follow tributary area. Opposite supports may share a group."""
    nx, ny = rng.choice(
        [(2, 2), (3, 2), (2, 3), (3, 3), (4, 2)] if small else [(2, 2), (3, 2), (3, 4), (5, 3)]
    )
    scatter = 0.02 if small else rng.choice([0.02, 0.2])
    paired = nx * ny > 6 if small else rng.random() < 0.4
    supports = []
    for i in range(nx):
        for j in range(ny):
            tributary = (1 if i in (0, nx - 1) else 1.6) * (1 if j in (0, ny - 1) else 1.6)
            support = {
                "name": f"X{i + 1}Y{j + 1}",
                "x_m": building["size_x_m"] * i / (nx - 1),
                "y_m": building["size_y_m"] * j / (ny - 1),
                "load_kn": tributary * rng.uniform(1 - scatter, 1 + scatter),
            }
            if paired:
                support["group"] = "G{}{}".format(*min((i, j), (nx - 1 - i, ny - 1 - j)))
            supports.append(support)

    def share_out(column, total, shares):
        for support, share in zip(supports, shares, strict=True):
            support[column] = total * share / sum(shares)

    share_out("load_kn", weight * rng.uniform(1.03, 1.12), [s["load_kn"] for s in supports])
    if rng.random() < 0.35:
        share_out("seismic_load_kn", weight, [s["load_kn"] * rng.uniform(0.99, 1.01) for s in supports])
    if rng.random() < 0.25:
        for support in supports:
            support["snow_kn"] = support["load_kn"] * rng.uniform(0.02, 0.1)
    if rng.random() < 0.3:
        for axis in "xy":
            moment = building[f"seismic_moment_{axis}_knm"] = 0.1 * weight * building["height_m"]
            arms = [s[f"{axis}_m"] - building[f"size_{axis}_m"] / 2 for s in supports]
            for support, arm in zip(supports, arms, strict=True):
                support[f"seismic_{axis}_kn"] = (
                    moment * arm / sum(a * a for a in arms) * rng.uniform(0.8, 1.2)
                )
    return supports


def random_slots(rng, building, small):
    """Pairs that face each other across the centre: one along x, one along y, one with no axis."""
    slots = []
    for axis in rng.choice([[], ["x", "y"], ["x", "y"], ["x", "y"], ["x", "y", None], [None]]):
        dx, dy = rng.uniform(-0.45, 0.45), rng.uniform(-0.45, 0.45)
        grouped = rng.random() < (0.8 if small else 0.3)
        for side in (1, -1):
            slot = {
                "name": f"D{len(slots) + 1}",
                "x_m": building["size_x_m"] * (0.5 + side * dx),
                "y_m": building["size_y_m"] * (0.5 + side * dy),
            }
            slots.append(slot | ({"axis": axis} if axis else {}) | ({"group": f"S{axis}"} if grouped else {}))
    return slots


def random_site(rng, weight, small):
    site = {
        "zone_factor": rng.choice([0.7, 0.8, 0.9, 1.0, 1.0]),
        "soil_class": rng.choice([1, 1, 2] if small else [1, 1, 2, 2, 3]),
        "liquefiable": not small and rng.random() < 0.08,
    }
    if rng.random() < 0.3:
        site["gs"] = rng.uniform(1.1, 1.9)
    if rng.random() < 0.3:
        return site | {f"wind_{axis}_kn": weight * rng.uniform(0.01, 0.09) for axis in "xy"}
    site["wind_speed_m_s"] = rng.randrange(30, 48, 2)
    if rng.random() < 0.8:
        site["roughness"] = rng.randint(1, 4)
    return site


def random_isolation(rng, travel):
    isolation = {}
    if rng.random() < 0.4:
        isolation["variation"] = "bounds"
    elif rng.random() < 0.5:
        isolation |= {"alpha": rng.uniform(1.15, 1.4), "gamma": rng.uniform(1.25, 1.5)}
    if rng.random() < 0.25:
        isolation["converge"] = False
    if rng.random() < 0.25:
        isolation["max_delta_s_m"] = travel * rng.uniform(0.7, 1.0)
    if rng.random() < 0.3:
        isolation["diagonal"] = True
    if rng.random() < 0.4:
        use, allowance = rng.choice([("none", 0.1), ("people", 0.2), ("passage", 0.8)])
        isolation |= {"clearance_use": use, "clearance_m": allowance + travel * rng.uniform(0.65, 1.1)}
    return isolation


def random_limits(rng):
    limits = {}
    if rng.random() < 0.3:
        limits["max_base_shear"] = rng.uniform(0.11, 0.25)
    if rng.random() < 0.4:
        limits["max_tangent_period_s"] = rng.uniform(4.0, 7.0)
    if rng.random() < 0.25:
        limits["max_device_types"] = rng.randint(1, 3)
    if rng.random() < 0.25:
        names = rng.sample(["displacement", "drift", "long_term_pressure", "damper_share", "uplift"], 2)
        limits["margin"] = {name: rng.uniform(0.75, 0.98) for name in names}
    return limits


def stock_catalogue(rng, files, weight, travel, small):
    """The first bearing carries the heaviest support alone. Others may need a light one, or two units."""
    loads = [support["load_kn"] for support in files.supports]
    kinds = rng.sample(BEARINGS, 4) if small else rng.sample(BEARINGS, 6) + rng.sample(BEARINGS, 3)
    if files.slots:
        fitting = SLOT_KINDS if "axis" in files.slots[0] else SLOT_KINDS[:3]
        kinds += rng.sample(fitting, 2 if small else len(fitting)) + ([] if small else fitting[-1:])
    for number, kind in enumerate(kinds):
        load = (
            max(loads) if number == 0 else rng.choice([max(loads), max(loads), min(loads), 0.6 * max(loads)])
        )
        share = weight * load / sum(loads) if kind in BEARINGS else weight / len(files.slots)
        name = "".join(word[:2] for word in kind.split("_")).upper() + str(number + 1)
        device, curve = random_device(rng, name, kind, Size(share, load, travel))
        files.devices.append(device)
        files.curves += curve


def restrict(rng, files, small):
    """Give some decisions a `max_count` or an `allowed` list, and shrink a small study until it is small."""
    for members in decisions(files):
        if rng.random() < 0.25:
            for position in members:
                position["max_count"] = 2 if small else 3
        if rng.random() < 0.2:
            fitting = fitting_devices(files, members[0])
            devices = rng.sample(fitting, min(len(fitting), 2 if small else 3))
            words = [rng.choice([d["id"], d["kind"], d["id"][:2] + "*"]) for d in devices]
            if members[0] in files.slots and rng.random() < 0.7:
                words.append("none")
            for position in members:
                position["allowed"] = " ".join(words)
    while small and space(files) > SMALL_SPACE:
        members = max(decisions(files), key=lambda group: len(options(files, group[0])))
        names = list(dict.fromkeys(option[0] if option else "none" for option in options(files, members[0])))
        names.pop(rng.randrange(1, len(names)))
        for position in members:
            if position.pop("max_count", 1) == 1:
                position["allowed"] = " ".join(names)


def decisions(files):
    """The positions, gathered by group."""
    groups = {}
    for position in files.supports + files.slots:
        groups.setdefault(position.get("group", position["name"]), []).append(position)
    return list(groups.values())


def fitting_devices(files, position):
    kinds = BEARINGS if "load_kn" in position else SLOT_KINDS if "axis" in position else SLOT_KINDS[:3]
    return [device for device in files.devices if device["kind"] in kinds]


def options(files, position):
    """Each (device, count) that a position may hold, and None if it may stay empty."""
    words = position.get("allowed", "* none").split()
    found = [None] if "load_kn" not in position and "none" in words else []
    for device in fitting_devices(files, position):
        if any(word == device["kind"] or fnmatchcase(device["id"], word) for word in words):
            found += [(device["id"], count) for count in range(1, int(position.get("max_count", 1)) + 1)]
    return found


def shared_options(files, members):
    each = [options(files, position) for position in members]
    return [option for option in each[0] if all(option in other for other in each)]


def space(files):
    """How many layouts the study allows."""
    return math.prod(len(shared_options(files, members)) for members in decisions(files))


def random_layouts(files, count, seed=0):
    """Layouts that the study allows, each a list of (position, device, count).

    Half favour a few devices, as real designs do: a uniform draw alone gives much the same layer each time.
    """
    rng = random.Random(seed)
    open_to = [(members, shared_options(files, members)) for members in decisions(files)]
    layouts = []
    for _ in range(count):
        power = rng.choice([0, 12])
        favour = {name: rng.random() ** power for name in [None] + [d["id"] for d in files.devices]}
        layout = []
        for members, choices in open_to:
            (choice,) = rng.choices(choices, [favour[choice and choice[0]] for choice in choices])
            if choice:
                layout += [(position["name"], *choice) for position in members]
        layouts.append(layout)
    return layouts
