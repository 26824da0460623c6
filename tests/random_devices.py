"""Random devices, sized to the building that they are to carry. The figures are plausible, not real."""

import math
from dataclasses import dataclass

from tests.scalar import G

BEARINGS = ["rubber", "lead_rubber", "high_damping", "slider", "roller", "pendulum"]
SLOT_KINDS = ["steel_damper", "lead_damper", "restorer", "oil_damper"]


@dataclass
class Size:
    """What one unit serves: a weight to isolate, a long-term load to bear, and a displacement to allow."""

    weight: float
    load: float
    travel: float


def post_yield_stiffness(rng, size):
    return size.weight / G * (2 * math.pi / rng.uniform(3.2, 5.0)) ** 2


def curve_rows(rng, device, stiffness, damping, qd_ratio):
    """Stiffness that falls with displacement while the force still rises. Some curves end early."""
    last = device["ultimate_m"] * rng.choice([0.5, 1.0, 1.0])
    softening = rng.uniform(0.25, 0.45)
    return [
        {
            "id": device["id"],
            "displacement_m": last * part,
            "stiffness_kn_m": stiffness * (last * part / 0.35) ** -softening,
            "damping": damping * (1.05 - 0.15 * part),
            "qd_ratio": qd_ratio * (1.1 - 0.3 * part),
        }
        for part in (0.1, 0.2, 0.4, 0.7, 1.0)
    ]


def rubber_bearing(rng, device, size):
    device["ultimate_m"] = size.travel / 0.8 * rng.uniform(0.9, 1.15)
    device["fc_mpa"] = rng.uniform(30, 55)
    device["fc_ultimate_mpa"] = device["fc_mpa"] * rng.uniform(0.3, 0.7)
    k2 = post_yield_stiffness(rng, size)
    if device["kind"] == "high_damping":
        return curve_rows(rng, device, 1.4 * k2, rng.uniform(0.17, 0.25), rng.uniform(0.3, 0.45))
    device["k2_kn_m"] = k2
    if device["kind"] == "lead_rubber":
        device |= {"k1_kn_m": k2 * rng.uniform(6, 15), "qd_kn": size.weight * rng.uniform(0.03, 0.08)}
        if rng.random() < 0.3:
            return curve_rows(rng, device, 1.5 * k2, rng.uniform(0.18, 0.3), rng.uniform(0.3, 0.5))
    return []


def sliding_bearing(rng, device, size):
    kind = device["kind"]
    device["ultimate_m"] = size.travel / 0.9 * rng.uniform(0.9, 1.15)
    device["fc_mpa"] = rng.uniform(100, 200) if kind == "pendulum" else rng.uniform(30, 60)
    if rng.random() < 0.2:
        device["fc_ultimate_mpa"] = device["fc_mpa"] * rng.uniform(0.6, 1.0)
    device["friction"] = rng.uniform(0.003, 0.01) if kind == "roller" else rng.uniform(0.03, 0.11)
    if kind == "pendulum":
        device["radius_m"] = rng.uniform(2.3, 6.0)
        if rng.random() < 0.5:
            device["k1_kn_m"] = size.weight * rng.uniform(10, 40)
    elif rng.random() < 0.6:
        # A late yield leaves the slider elastic at δ, or even at δs.
        yield_m = rng.uniform(0.15, 0.5) if rng.random() < 0.3 else rng.uniform(0.005, 0.06)
        device["k1_kn_m"] = device["friction"] * size.weight / yield_m
    return []


def slot_device(rng, device, size):
    kind = device["kind"]
    device["ultimate_m"] = size.travel * rng.uniform(0.95, 1.4)
    if kind == "restorer":
        device["k2_kn_m"] = post_yield_stiffness(rng, size)
    elif kind == "oil_damper":
        # About 15 to 35 % of critical at 4 s, when half of the slots act in each direction.
        device["c1_kns_m"] = 2 * size.weight / G * math.pi * rng.uniform(0.15, 0.35)
        device["limit_velocity_m_s"] = rng.uniform(1.0, 2.0)
        if rng.random() < 0.65:
            device["relief_velocity_m_s"] = rng.choice([0.32, rng.uniform(0.5, 0.95)])
            device["c1_kns_m"] *= 0.8 / device["relief_velocity_m_s"]
            if rng.random() < 0.8:
                device["c2_kns_m"] = device["c1_kns_m"] * rng.uniform(0.03, 0.15)
    else:
        device["qd_kn"] = size.weight * rng.uniform(0.025, 0.06)
        device["k1_kn_m"] = device["qd_kn"] / rng.uniform(0.007, 0.035)
        if kind == "steel_damper":
            device["k2_kn_m"] = device["k1_kn_m"] * rng.uniform(0.01, 0.025)
    return []


def random_device(rng, name, kind, size):
    """A catalogue row and its curve rows."""
    device = {"id": name, "kind": kind}
    build = slot_device if kind in SLOT_KINDS else rubber_bearing if kind in BEARINGS[:3] else sliding_bearing
    curve = build(rng, device, size)
    price = size.weight**0.7
    if kind in BEARINGS:
        pressure = device["fc_mpa"] / 3
        if rng.random() < 0.4:
            pressure = device["max_pressure_mpa"] = pressure * rng.uniform(0.75, 1.05)
        device["area_m2"] = size.load / (1000 * pressure) * rng.uniform(1.0, 1.6)
        price = size.load**0.7 * {"rubber": 0.65, "roller": 0.6, "slider": 0.8, "pendulum": 1.2}.get(kind, 1)
    device["price"] = round(price * rng.uniform(6, 12) * (1 if kind in BEARINGS else 0.2))
    device |= {
        "stiffness_low": rng.uniform(0.82, 0.97),
        "stiffness_high": rng.uniform(1.05, 1.35),
        "strength_low": rng.uniform(0.75, 0.95),
        "strength_high": rng.uniform(1.05, 1.3),
    }
    return device, curve
