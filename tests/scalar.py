"""A second implementation of docs/method.md: one layout at a time, in plain Python.

It shares no code with `explorer` and reads the study's files itself, so that a slip in either shows as a
disagreement. It trusts its input. It is also the baseline that the evaluator's speed is measured against,
so it is neither tuned nor slowed.
"""

import csv
import math
import statistics
import tomllib
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

G = 9.80665
BETA = {"rubber": 0.8, "lead_rubber": 0.8, "high_damping": 0.8, "slider": 0.9, "roller": 0.9, "pendulum": 0.9}
# Roughness → Zb, ZG, exponent, Gf at 10 m, Gf at 40 m.
TERRAIN = {
    1: (5, 250, 0.10, 2.0, 1.8),
    2: (5, 350, 0.15, 2.2, 2.0),
    3: (5, 450, 0.20, 2.5, 2.1),
    4: (10, 550, 0.27, 3.1, 2.3),
}
ALL_HYSTERETIC = ("steel_damper", "lead_damper")
CLEARANCE_ALLOWANCE = {"none": 0.1, "people": 0.2, "passage": 0.8}
TEXT_COLUMNS = {"name", "id", "kind", "axis", "group", "allowed", "material", "property", "cause", "note"}
TEXT_COLUMNS |= {"stiffness_percent", "strength_percent"}
OTHER_AXIS = {"x": "y", "y": "x"}


class NotComputable(Exception):
    """The layout has a device outside its model."""


def read_table(path):
    """Rows as dictionaries, without their blank cells."""
    with open(path, encoding="utf-8-sig", newline="") as file:
        return [
            {key: cell if key in TEXT_COLUMNS else float(cell) for key, cell in row.items() if cell}
            for row in csv.DictReader(file)
        ]


def limit_deformation(device):
    """The entered δu, or where Fc has lost 70 % of its value at rest if that is sooner."""
    entered = device["ultimate_m"]
    if rows := device.get("strengths_rows"):
        line = [(row["displacement_m"], row["compressive_limit_mpa"]) for row in rows]
    elif "fc_mpa" in device and "fc_ultimate_mpa" in device:
        line = [(0.0, device["fc_mpa"]), (entered, device["fc_ultimate_mpa"])]
    else:
        return entered
    least = 0.3 * line[0][1]
    for (d1, fc1), (d2, fc2) in pairwise(line):
        if fc2 <= least:
            return min(entered, d2 - (d2 - d1) * (least - fc2) / (fc1 - fc2))
    return entered


class Study:
    def __init__(self, folder):
        folder = Path(folder)
        settings = tomllib.loads((folder / "study.toml").read_text(encoding="utf-8"))
        self.building = building = settings["building"]
        self.site = settings["site"]
        self.isolation = isolation = settings["isolation"]
        self.limits = settings.get("limits", {})
        self.waive = settings.get("waive", [])

        self.storeys = read_table(folder / building["storeys"])
        self.supports = read_table(folder / building["supports"])
        self.slots = read_table(folder / building["slots"]) if "slots" in building else []
        self.positions = {row["name"]: row for row in self.supports + self.slots}
        self.devices = {row["id"]: row for row in read_table(folder / isolation["catalogue"])}
        if "curves" in isolation:
            for row in sorted(read_table(folder / isolation["curves"]), key=lambda r: r["displacement_m"]):
                self.devices[row["id"]].setdefault("curve", []).append(row)
        for table in ("strengths", "friction"):
            for row in read_table(folder / isolation[table]) if table in isolation else ():
                self.devices[row["id"]].setdefault(f"{table}_rows", []).append(row)
        for device in self.devices.values():
            device["delta_u"] = limit_deformation(device)

        self.weight = building["base_weight_kn"] + sum(storey["weight_kn"] for storey in self.storeys)
        self.mass = self.weight / G
        self.height = building["height_m"]
        self.eaves = building.get("eaves_height_m", self.height)
        self.low = self.height <= 13 and self.eaves <= 9
        self.footprint = building.get("footprint_m2", building["size_x_m"] * building["size_y_m"])

        long_term = sum(support["load_kn"] for support in self.supports)
        for support in self.supports:
            support.setdefault("seismic_load_kn", support["load_kn"] * self.weight / long_term)
        seismic = sum(support["seismic_load_kn"] for support in self.supports)
        self.centre = {
            axis: sum(s["seismic_load_kn"] * s[f"{axis}_m"] for s in self.supports) / seismic for axis in "xy"
        }

        period = self.height * (0.03 if building["structure"] in ("steel", "timber") else 0.02)
        for i, storey in enumerate(self.storeys):
            storey["carried"] = sum(above["weight_kn"] for above in self.storeys[i:])
            a = storey["carried"] / self.weight
            storey["ai"] = 1 + (1 / math.sqrt(a) - a) * 2 * period / (1 + 3 * period)

        if isolation.get("variation") == "bounds":
            self.states, self.alpha, self.gamma = ["nominal", "soft", "stiff"], 1.0, 1.0
        else:
            self.states = ["nominal"]
            self.alpha = max(1.2, isolation.get("alpha", 1.2))
            self.gamma = max(1.3, isolation.get("gamma", 1.3))
        self.wind = {axis: wind_force(self, axis) for axis in "xy"}


def wind_force(study, axis):
    site = study.site
    if f"wind_{axis}_kn" in site:
        return site[f"wind_{axis}_kn"]
    zb, zg, a, gust_10, gust_40 = TERRAIN[site.get("roughness", 3)]
    top, mean = study.height, (study.height + study.eaves) / 2
    gust = gust_10 + (gust_40 - gust_10) * (min(max(mean, 10), 40) - 10) / 30
    er = 1.7 * (max(mean, zb) / zg) ** a
    pressure = 0.6 * er**2 * gust * site["wind_speed_m_s"] ** 2 / 1000
    if mean <= zb:
        kz_integral = top
    else:
        power = 2 * a
        kz_integral = (
            zb ** (power + 1) + (top ** (power + 1) - zb ** (power + 1)) / (power + 1)
        ) / mean**power
    return pressure * study.building[f"size_{OTHER_AXIS[axis]}_m"] * (0.8 * kz_integral + 0.4 * top)


def amplification(site, period):
    if "gs" in site:
        return max(1.23, site["gs"])
    if site["soil_class"] == 1:
        return 1.5 if period < 0.576 else 0.864 / period if period < 0.64 else 1.35
    return 1.5 if period < 0.64 else min(1.5 * period / 0.64, 2.025 if site["soil_class"] == 2 else 2.7)


def spectrum(period):
    return 3.2 + 30 * period if period < 0.16 else 8.0 if period < 0.64 else 5.12 / period


def ratio(demand, capacity):
    return demand / capacity if capacity > 0 else math.inf


def interpolate(curve, column, d, along="displacement_m"):
    if d <= curve[0][along]:
        return curve[0][column]
    for left, right in pairwise(curve):
        if d <= right[along]:
            part = (d - left[along]) / (right[along] - left[along])
            return left[column] + part * (right[column] - left[column])
    return curve[-1][column]


@dataclass
class Placed:
    """The units at one position, in one state."""

    position: dict
    device: dict
    count: int
    stiffness: float
    strength: float
    snow: bool = True

    def at(self, d):
        """Force, loop area, hysteretic part and tangent of one unit."""
        device = self.device
        if "curve" in device:
            k, h, u = (
                interpolate(device["curve"], key, d) for key in ("stiffness_kn_m", "damping", "qd_ratio")
            )
            if device["kind"] == "restorer":
                h = u = 0.0
            if device["kind"] == "high_damping":
                k, h, u = k * self.stiffness, h * self.strength, u * self.strength
                k2, qd, loop = (1 - u) * k, u * k * d, 2 * math.pi * k * d**2 * h
            else:
                k2, qd = (1 - u) * k * self.stiffness, u * k * d * self.strength
                loop = 2 * math.pi * k * d**2 * h * self.strength
            return qd + k2 * d, loop, qd + k2 * d if device["kind"] in ALL_HYSTERETIC else qd, k2

        k1 = device.get("k1_kn_m", math.inf) * self.stiffness
        k2 = device.get("k2_kn_m", 0.0) * self.stiffness
        qd = device.get("qd_kn", 0.0) * self.strength
        if "friction" in device or "friction_rows" in device:
            load = self.position["seismic_load_kn"] - (0 if self.snow else self.position.get("snow_kn", 0))
            load, friction = load / self.count, device.get("friction")
            if "friction_rows" in device:
                pressure = load / device["area_m2"] / 1000
                friction = interpolate(device["friction_rows"], "friction", pressure, "pressure_mpa")
            qd = friction * self.strength * load
            if device["kind"] == "pendulum":
                k2 = load / device["radius_m"]
        if k1 <= k2:
            raise NotComputable(device["id"])
        dy = qd / (k1 - k2)
        force, loop, tangent = (qd + k2 * d, 4 * qd * (d - dy), k2) if d >= dy else (k1 * d, 0.0, k1)
        hysteretic = force if device["kind"] in ALL_HYSTERETIC else force - k2 * d
        return force, loop, hysteretic, tangent

    def viscous_force(self, v):
        relief = self.device.get("relief_velocity_m_s", math.inf)
        force = self.device["c1_kns_m"] * min(v, relief) + self.device.get("c2_kns_m", 0.0) * max(
            v - relief, 0
        )
        return force * self.strength * self.count


def place(study, layout, state):
    suffix = {"soft": "low", "stiff": "high"}.get(state)
    placed = []
    for name, device_id, count in layout:
        device = study.devices[device_id]
        factors = (device[f"stiffness_{suffix}"], device[f"strength_{suffix}"]) if suffix else (1.0, 1.0)
        placed.append(Placed(study.positions[name], device, count, *factors))
    return placed


def layer(springs, d):
    """Force, loop area, hysteretic part and tangent of the whole layer."""
    force = loop = hysteretic = tangent = 0.0
    for unit in springs:
        f, w, q, k = unit.at(d)
        force += unit.count * f
        loop += unit.count * w
        hysteretic += unit.count * q
        tangent += unit.count * k
    return force, loop, hysteretic, tangent


def response_at(study, springs, dampers, delta_s):
    force, loop, _, _ = layer(springs, delta_s)
    k = force / delta_s
    ts = 2 * math.pi * math.sqrt(study.mass / k)
    hd = 0.8 / (4 * math.pi) * loop / (force * delta_s / 2)
    v = 2 * math.pi * delta_s / ts
    hv = ts * sum(unit.viscous_force(v) / v for unit in dampers) / (4 * math.pi * study.mass)
    fh = max(0.4, 1.5 / (1 + 10 * (hd + hv)))
    gs = amplification(study.site, ts)
    q = spectrum(ts) * study.mass * fh * study.site["zone_factor"] * gs
    return {
        "delta_s_m": delta_s,
        "k_kn_m": k,
        "ts_s": ts,
        "hd": hd,
        "hv": hv,
        "fh": fh,
        "gs": gs,
        "q_kn": q,
        "delta_m": q / k,
        "delta_r_m": 1.1 * study.alpha * q / k,
    }


def converge(study, springs, dampers, delta_max):
    best = response_at(study, springs, dampers, delta_max)
    if not study.isolation.get("converge", True) or best["delta_r_m"] > delta_max:
        return best
    fails, holds = 0, math.ceil(delta_max * 1000)
    while holds - fails > 1:
        middle = (fails + holds) // 2
        trial = response_at(study, springs, dampers, middle / 1000)
        if trial["delta_r_m"] <= trial["delta_s_m"]:
            holds, best = middle, trial
        else:
            fails = middle
    return best


def eccentricity(study, springs, delta_s, axis):
    points = [(u.count * u.at(delta_s)[0] / delta_s, u.position["x_m"], u.position["y_m"]) for u in springs]
    total = sum(k for k, _, _ in points)
    xs = sum(k * x for k, x, _ in points) / total
    ys = sum(k * y for k, _, y in points) / total
    torsion = sum(k * ((x - xs) ** 2 + (y - ys) ** 2) for k, x, y in points)
    offset = ys - study.centre["y"] if axis == "x" else xs - study.centre["x"]
    return abs(offset) / math.sqrt(torsion / total)


def respond(study, springs, dampers, delta_max, axis):
    result = converge(study, springs, dampers, delta_max)
    delta = result["delta_m"]
    force, _, qh, tangent = layer(springs, delta)
    qe = force - qh
    v = 2 * math.sqrt(force * delta / study.mass)
    qv = sum(unit.viscous_force(v) for unit in dampers)
    epsilon = 0.5 if any(v > unit.device.get("relief_velocity_m_s", math.inf) for unit in dampers) else 0.0
    resultant = math.sqrt(force**2 + 2 * epsilon * force * qv + qv**2)
    base_shear = study.gamma * resultant / study.weight
    return result | {
        "delta_max_m": delta_max,
        "qh_kn": qh,
        "qe_kn": qe,
        "qv_kn": qv,
        "vr_m_s": 2 * math.sqrt(force * result["delta_r_m"] / study.mass),
        "mu": resultant / study.weight * (qh + qv) / (force + qv),
        "tt_s": 2 * math.pi * math.sqrt(ratio(study.mass, tangent)),
        "eccentricity": eccentricity(study, springs, result["delta_s_m"], axis),
        "qiso_kn": study.gamma * resultant,
        "base_shear": base_shear,
        "cri": [base_shear * (s["ai"] * (qh + qv) + qe) / (force + qv) for s in study.storeys],
    }


def axial_forces(study, moment, axis):
    """E on each support, by name."""
    supports = study.supports
    if f"seismic_{axis}_kn" in supports[0]:
        scale = moment / study.building[f"seismic_moment_{axis}_knm"]
        return {s["name"]: abs(s[f"seismic_{axis}_kn"]) * scale for s in supports}
    axial = plane_section(supports, moment, axis)
    if study.building.get("axial_estimate") == "frames":
        frames = frames_along(supports, axis)
        for frame in frames:
            share = moment * len(frame) / sum(len(each) for each in frames)
            for name, force in plane_section(frame, share, axis).items():
                axial[name] = max(axial[name], force)
    return axial


def frames_along(supports, axis):
    along, across = f"{axis}_m", f"{OTHER_AXIS[axis]}_m"
    points = [(s["x_m"], s["y_m"]) for s in supports]
    span = statistics.median(min(math.dist(p, q) for q in points if q != p) for p in points)
    near, lines = min(0.6, span / 5), []
    for support in sorted(supports, key=lambda s: s[across]):
        if not lines or support[across] - lines[-1][-1][across] > near:
            lines.append([])
        lines[-1].append(support)
    return [line for line in lines if max(s[along] for s in line) - min(s[along] for s in line) > near]


def plane_section(supports, moment, axis):
    mean = sum(s[f"{axis}_m"] for s in supports) / len(supports)
    inertia = sum((s[f"{axis}_m"] - mean) ** 2 for s in supports)
    return {s["name"]: moment * abs(s[f"{axis}_m"] - mean) / inertia for s in supports}


def bearing_criteria(bearings, axial, delta_r):
    for unit in bearings:
        device, support = unit.device, unit.position
        area = 1000 * device["area_m2"] * unit.count  # kN over this is MPa
        if rows := device.get("strengths_rows"):
            fc0, fc = (0.9 * interpolate(rows, "compressive_limit_mpa", d) for d in (0, delta_r))
        else:
            fc0 = device["fc_mpa"]
            fc = fc0 + (device.get("fc_ultimate_mpa", fc0) - fc0) * min(delta_r / device["ultimate_m"], 1)
        nl, n, e = support["load_kn"], support["seismic_load_kn"], axial[support["name"]]
        yield "long_term_pressure", nl / area / min(fc0 / 3, device.get("max_pressure_mpa", math.inf))
        yield "short_term_pressure", (nl + e) / area / (2 * fc / 3)
        yield "ultimate_pressure", (1.3 * n + e) / area / fc
        yield "uplift", e / (0.7 * (n - support.get("snow_kn", 0.0)))


def state_criteria(study, placed, state, responses):
    """Every (name, utilisation) of one state. Its two responses are added to `responses`."""
    isolation, limits = study.isolation, study.limits
    springs = [unit for unit in placed if unit.device["kind"] != "oil_damper"]
    bearings = [unit for unit in placed if unit.device["kind"] in BETA]
    delta_max = min(BETA.get(unit.device["kind"], 1.0) * unit.device["delta_u"] for unit in placed)
    delta_max = min(delta_max, isolation.get("max_delta_s_m", math.inf))
    travel = min(min(unit.device["delta_u"] for unit in placed), isolation.get("clearance_m", math.inf))

    axial, delta_r = {}, {}
    for axis in "xy":
        dampers = [u for u in placed if u.device["kind"] == "oil_damper" and u.position["axis"] == axis]
        r = respond(study, springs, dampers, delta_max, axis)
        responses.append({"state": state, "direction": axis} | r)
        delta_r[axis] = r["delta_r_m"]

        moment = 0.0
        for storey, cri in zip(study.storeys, r["cri"], strict=True):
            shear = cri * storey["carried"]
            moment += shear * storey["height_m"]
            angle = shear / (storey[f"stiffness_{axis}_kn_m"] * storey["height_m"])
            yield "drift", angle * (200 if study.low else 300)
        moment += r["qiso_kn"] * study.building.get("isolation_depth_m", 0.0)
        if isolation.get("p_delta"):
            moment += study.weight * delta_r[axis] / 2
        axial[axis] = axial_forces(study, moment, axis)
        yield from bearing_criteria(bearings, axial[axis], delta_r[axis])

        yield "displacement", delta_r[axis] / delta_max
        yield "damper_share", ratio(0.03, r["mu"])
        yield "tangent_period", (2.0 if study.low else 2.5) / r["tt_s"]
        yield "eccentricity", r["eccentricity"] / 0.03
        yield (
            "damper_velocity",
            max((r["vr_m_s"] / u.device["limit_velocity_m_s"] for u in dampers), default=0.0),
        )
        yield "wind", 1.6 * study.wind[axis] / layer([replace(u, snow=False) for u in springs], travel)[0]
        yield "restoring_force", r["tt_s"] / limits.get("max_tangent_period_s", 6.0)
        if "clearance_m" in isolation:
            needed = delta_r[axis] + CLEARANCE_ALLOWANCE[isolation["clearance_use"]]
            yield "clearance", needed / isolation["clearance_m"]
        if "max_base_shear" in limits:
            yield "base_shear", r["base_shear"] / limits["max_base_shear"]

    if isolation.get("diagonal", False):
        at_45 = {name: (axial["x"][name] + axial["y"][name]) / math.sqrt(2) for name in axial["x"]}
        yield from bearing_criteria(bearings, at_45, max(delta_r.values()))


def check(study, layout):
    """`compliant`, `cost`, `criteria` (name → utilisation) and `response` of [(position, device, count)].

    A layout that cannot be computed does not comply, and has no criteria and no response.
    """
    cost = sum(count * study.devices[device]["price"] for _, device, count in layout)
    criteria, responses = {}, []
    try:
        for state in study.states:
            for name, utilisation in state_criteria(study, place(study, layout, state), state, responses):
                criteria[name] = max(criteria.get(name, 0.0), utilisation)
    except NotComputable:
        return {"compliant": False, "cost": cost, "criteria": {}, "response": []}

    units = sum(count for _, device, count in layout if study.devices[device]["kind"] in BETA)
    criteria["area_per_bearing"] = study.footprint / units / 15
    outside = study.height > 60 or study.site["soil_class"] == 3 or study.site["liquefiable"]
    criteria["scope"] = 2.0 if outside else 0.0
    if "max_device_types" in study.limits:
        criteria["device_types"] = len({device for _, device, _ in layout}) / study.limits["max_device_types"]
    if targets := study.limits.get("margin"):
        criteria["margin"] = max(criteria[name] / target for name, target in targets.items())

    compliant = all(value <= 1 + 1e-9 for name, value in criteria.items() if name not in study.waive)
    return {"compliant": compliant, "cost": cost, "criteria": criteria, "response": responses}
