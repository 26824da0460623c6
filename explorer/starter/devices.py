"""The generic catalogue. Properties follow from geometry and materials; the prices are made up."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from explorer.rules.arrays import KN_M2_PER_MPA
from explorer.starter.estimates import rounded
from explorer.study.readers.catalogue import FACTORS
from explorer.study.records import CurvePoint, Device

RUBBER_G_MPA = 0.39
LEAD_YIELD_MPA = 8.0
LEAD_RUBBER_K1_OVER_K2 = 13
RUBBER_ULTIMATE_STRAIN = 4.0
# High-damping rubber: G = 0.62 MPa at 100 % strain, falling with this power of the strain.
HIGH_DAMPING_G_MPA, HIGH_DAMPING_POWER = 0.62, -0.4
HIGH_DAMPING_STRAINS = (0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.2)
PAD_FC_MPA, ROLLER_FC_MPA, PENDULUM_FC_MPA = 54, 30, 180
# A slider's pad sits on rubber, which shears before the pad slides.
SLIDER_G_MPA, SLIDER_RUBBER_M = 0.78, 0.04
# Devices up to these sizes are for houses and other light buildings, and travel less.
LIGHT_PAD_MM, LIGHT_PENDULUM_MM, LIGHT_DAMPER_KN = 150, 80, 100
LIGHT_TRAVEL_M, TRAVEL_M, LONG_TRAVEL_M = 0.6, 0.8, 1.0

# Low and high factors on stiffness, then on strength, for `variation = "bounds"`.
_SPREAD = {
    "rubber": (0.85, 1.25, 1, 1),
    "lead_rubber": (0.85, 1.25, 0.8, 1.3),
    "high_damping": (0.8, 1.35, 0.9, 1.1),
    "slider": (0.85, 1.25, 0.7, 1.3),
    "roller": (1, 1, 0.5, 1.5),
    "pendulum": (1, 1, 0.7, 1.35),
    "steel_damper": (0.85, 1.15, 0.85, 1.15),
    "lead_damper": (0.85, 1.15, 0.8, 1.25),
    "restorer": (0.85, 1.25, 1, 1),
    "oil_damper": (1, 1, 0.85, 1.15),
}


def _device(
    name: str, kind: str, price: float, curve: tuple[CurvePoint, ...] = (), **values: float
) -> Device:
    fields: dict[str, Any] = dict(zip(FACTORS, _SPREAD[kind], strict=True))
    fields |= {key: rounded(value) for key, value in values.items()}
    return Device(id=name, kind=kind, price=rounded(price, 3), curve=curve, **fields)


def _circle_m2(diameter_mm: float) -> float:
    return math.pi / 4 * (diameter_mm / 1000) ** 2


class _Laminate:
    """A stack of rubber and steel. Its strength follows S2, the diameter over the rubber's thickness."""

    def __init__(self, diameter_mm: int) -> None:
        diameter = diameter_mm / 1000
        self.area = _circle_m2(diameter_mm)
        self.thickness = min(diameter / 4, max(0.2, diameter / 6))
        fc = 10 * diameter / self.thickness
        self.price = 700 + 17_000 * self.area * self.thickness
        self.limits: dict[str, Any] = {
            "ultimate_m": min(RUBBER_ULTIMATE_STRAIN * self.thickness, 0.8 * diameter),
            "fc_mpa": fc,
            "fc_ultimate_mpa": fc / 2,
            "max_pressure_mpa": min(0.3 * fc, 15),
        }

    def stiffness(self, modulus_mpa: float, area_m2: float) -> float:
        return modulus_mpa * KN_M2_PER_MPA * area_m2 / self.thickness


def rubber(diameter_mm: int) -> Device:
    stack = _Laminate(diameter_mm)
    k2 = stack.stiffness(RUBBER_G_MPA, stack.area)
    return _device(f"NR{diameter_mm}", "rubber", stack.price, area_m2=stack.area, k2_kn_m=k2, **stack.limits)


def lead_rubber(diameter_mm: int, plug_ratio: float) -> Device:
    stack, plug_mm = _Laminate(diameter_mm), round(diameter_mm * plug_ratio)
    plug = _circle_m2(plug_mm)
    k2 = stack.stiffness(RUBBER_G_MPA, stack.area - plug)
    return _device(
        f"LR{diameter_mm}-{plug_mm}",
        "lead_rubber",
        1.2 * stack.price + 10_000 * plug,
        area_m2=stack.area - plug,
        k1_kn_m=LEAD_RUBBER_K1_OVER_K2 * k2,
        k2_kn_m=k2,
        qd_kn=LEAD_YIELD_MPA * KN_M2_PER_MPA * plug,
        **stack.limits,
    )


def high_damping(diameter_mm: int) -> Device:
    stack, name = _Laminate(diameter_mm), f"HD{diameter_mm}"
    curve = tuple(
        CurvePoint(
            id=name,
            displacement_m=rounded(strain * stack.thickness),
            stiffness_kn_m=rounded(
                stack.stiffness(HIGH_DAMPING_G_MPA * strain**HIGH_DAMPING_POWER, stack.area)
            ),
            damping=0.21,
            qd_ratio=0.37,
        )
        for strain in HIGH_DAMPING_STRAINS
    )
    return _device(name, "high_damping", 1.35 * stack.price, curve, area_m2=stack.area, **stack.limits)


def _sliding(
    name: str, kind: str, pad_mm: int, light: bool, fc: float, mark_up: float, **values: Any
) -> Device:
    area = _circle_m2(pad_mm)
    capacity_kn = area * fc / 3 * KN_M2_PER_MPA
    price = mark_up * (60 + 0.6 * capacity_kn if light else 20 * capacity_kn**0.6)
    values.setdefault("ultimate_m", LIGHT_TRAVEL_M if light else TRAVEL_M)
    return _device(name, kind, price, area_m2=area, fc_mpa=fc, **values)


def slider(pad_mm: int, grade: str, friction: float, mark_up: float) -> Device:
    light = pad_mm <= LIGHT_PAD_MM
    thickness = min(pad_mm / 1000 / 8, SLIDER_RUBBER_M)
    motion = {"friction": friction, "k1_kn_m": SLIDER_G_MPA * KN_M2_PER_MPA * _circle_m2(pad_mm) / thickness}
    return _sliding(f"SL{pad_mm}{grade}", "slider", pad_mm, light, PAD_FC_MPA, mark_up, **motion)


def roller(pad_mm: int) -> Device:
    return _sliding(f"RB{pad_mm}", "roller", pad_mm, True, ROLLER_FC_MPA, 1.6, friction=0.005)


def pendulum(pad_mm: int) -> Device:
    light = pad_mm <= LIGHT_PENDULUM_MM
    radius = 2.5 if light else 4.5
    return _sliding(
        f"FP{pad_mm}", "pendulum", pad_mm, light, PENDULUM_FC_MPA, 1.6, friction=0.043, radius_m=radius
    )


def long_pendulum(pad_mm: int) -> Device:
    """For tall buildings, which only a long period keeps from lifting."""
    motion = {"friction": 0.02, "radius_m": 8.5, "ultimate_m": LONG_TRAVEL_M}
    return _sliding(f"FP{pad_mm}L", "pendulum", pad_mm, False, PENDULUM_FC_MPA, 2.0, **motion)


def steel_damper(qd_kn: int) -> Device:
    # It yields at about 25 mm, and keeps a sixtieth of its stiffness.
    k1 = qd_kn / 0.025
    price = 350 + 4.7 * qd_kn
    return _device(
        f"SD{qd_kn}", "steel_damper", price, ultimate_m=0.75, k1_kn_m=k1, k2_kn_m=k1 / 60, qd_kn=qd_kn
    )


def lead_damper(qd_kn: int) -> Device:
    price = 450 + 5 * qd_kn
    return _device(
        f"LD{qd_kn}", "lead_damper", price, ultimate_m=TRAVEL_M, k1_kn_m=qd_kn / 0.0075, qd_kn=qd_kn
    )


def restorer(diameter_mm: int) -> Device:
    # A block of rubber that carries no weight, so it may be slender.
    thickness, area = 0.2, _circle_m2(diameter_mm)
    k2 = RUBBER_G_MPA * KN_M2_PER_MPA * area / thickness
    ultimate = RUBBER_ULTIMATE_STRAIN * thickness
    return _device(
        f"RS{diameter_mm}", "restorer", 45 + 14_000 * area * thickness, ultimate_m=ultimate, k2_kn_m=k2
    )


def oil_damper(force_kn: int) -> Device:
    """`force_kn` is reached at the limit velocity, and 80 % of it at the relief velocity."""
    # With Z = 1 and the simplified Gs of class 2, Vr is about 1.5 m/s or more.
    relief, limit = 0.32, 2.0
    return _device(
        f"OD{force_kn}",
        "oil_damper",
        14 * force_kn**0.81,
        ultimate_m=LIGHT_TRAVEL_M if force_kn <= LIGHT_DAMPER_KN else LONG_TRAVEL_M,
        c1_kns_m=0.8 * force_kn / relief,
        c2_kns_m=0.2 * force_kn / (limit - relief),
        relief_velocity_m_s=relief,
        limit_velocity_m_s=limit,
    )


_LAMINATE_MM = (600, 700, 800, 900, 1000, 1100, 1200, 1300, 1500)
_PAD_MM = (70, 100, 150, 220, 300, 400, 500, 650, 800, 1000, 1200)
_SERIES: tuple[tuple[Callable[[int], Device], tuple[int, ...]], ...] = (
    (rubber, _LAMINATE_MM),
    (partial(lead_rubber, plug_ratio=0.18), _LAMINATE_MM),
    (partial(lead_rubber, plug_ratio=0.24), _LAMINATE_MM),
    (high_damping, _LAMINATE_MM),
    (partial(slider, grade="L", friction=0.012, mark_up=1.15), _PAD_MM),
    (partial(slider, grade="H", friction=0.09, mark_up=1.0), _PAD_MM),
    (roller, (100, 150)),
    (pendulum, (50, 80, 150, 200, 270, 350, 450, 600)),
    (long_pendulum, (150, 200, 270, 350, 450, 600)),
    (steel_damper, (115, 230, 460)),
    (lead_damper, (100, 220)),
    (restorer, (120, 170, 240, 340, 480)),
    (oil_damper, (25, 50, 100, 250, 500, 1000)),
)


def all_series() -> list[list[Device]]:
    """Each series is one make of device, smallest first."""
    return [[make(size) for size in sizes] for make, sizes in _SERIES]
