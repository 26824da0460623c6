"""[practice] The generic catalogue's materials, and how they vary. They are round figures, and no maker's."""

from typing import Any

COLUMNS = (
    *("material", "property", "at", "start", "end", "value", "power", "c0", "c1", "c2", "c3"),
    *("ln", "slow", "fast", "rate", "times"),
)
TEMPERATURES = {"lowest_temperature_c": 0, "highest_temperature_c": 40}


def _law(material: str, name: str, value: float | None = None, **terms: float) -> dict[str, Any]:
    return {"material": material, "property": name, "value": value} | terms


def _lead_rubber(material: str) -> list[dict[str, Any]]:
    constants = {"g_mpa": 0.39, "lead_stress_mpa": 8, "k1_ratio": 13}
    return [_law(material, *constant) for constant in constants.items()]


MATERIALS = [
    _law("NR", "g_mpa", 0.39),
    *_lead_rubber("LR"),
    _law("HD", "g_mpa", 0.62, power=-0.4, start=0.25),
    _law("HD", "damping", 0.21),
    _law("HD", "qd_ratio", 0.37),
    _law("SL-H", "friction", 0.09),
    # No device uses the rest, which show the other forms.
    *_lead_rubber("example-LR"),
    _law("example-LR", "k2_factor", 0.779, power=-0.43, end=0.25),
    _law("example-LR", "k2_factor", 1, power=-0.25, end=1),
    _law("example-LR", "k2_factor", 1, power=-0.12),
    _law("example-LR", "qd_factor", 2.036, power=0.41, end=0.1),
    _law("example-LR", "qd_factor", 1.106, power=0.145, end=0.5),
    _law("example-LR", "qd_factor", 1),
    *(
        _law("example-HD", "g_mpa", value, at=at)
        for at, value in ((0.5, 0.82), (1, 0.62), (2, 0.48), (4, 0.46))
    ),
    _law("example-HD", "damping", c0=0.24, c1=-0.02),
    _law("example-HD", "qd_ratio", c0=0.44, c1=-0.05, c2=-0.002),
    _law("example-SL", "friction_by_velocity_m_s", slow=0.05, fast=0.1, rate=20),
]

FRICTION = (
    ("id", "pressure_mpa", "friction"),
    [("SL-L", *point) for point in ((1, 0.024), (5, 0.017), (10, 0.014), (18, 0.012), (25, 0.011))],
)

# Per cent on stiffness and on strength: by manufacture, by ageing, and at -10, 0 and 40 °C against 20 °C.
_NONE = (0,) * 5
_RUBBER = ("±10", 10, 8, 5, -5)
_SPREAD: dict[str, tuple[tuple[Any, ...], tuple[Any, ...]]] = {
    "NR": (_RUBBER, _NONE),
    "LR": (_RUBBER, ("±10", 0, 30, 20, -10)),
    "HD": (("±10", 10, 25, 15, -10), ("±10", -5, 5, 3, -5)),
    "SL-L": (_RUBBER, ("±20", 0, 15, 10, -10)),
    "SL-H": (_RUBBER, ("±20", 0, 15, 10, -10)),
    "RB": (_NONE, ("±50", 0, 0, 0, 0)),
    "FP": (_NONE, ("±20", 5, 15, 10, -10)),
    "SD": (("±15", 0, 0, 0, 0), ("±15", 0, 0, 0, 0)),
    "LD": (("±15", 0, 0, 0, 0), ("±15", 0, 15, 10, -5)),
    "OD": (_NONE, ("±10", 0, 8, 5, -5)),
}


def _variations(material: str) -> list[tuple[Any, ...]]:
    made, aged, *heated = zip(*_SPREAD[material], strict=True)
    rows: list[tuple[Any, ...]] = [("manufacture", None, *made), ("ageing", None, *aged)]
    if material == "HD":
        # Heq falls as Keq rises. The sign for that is lost in a save as Shift_JIS.
        rows[:1] = [("manufacture", None, 10, -10), ("manufacture", None, -10, 10)]
    if any(map(any, heated)):
        pairs = zip((-10, 0, 20, 40), (*heated[:2], (0, 0), heated[2]), strict=True)
        rows += [("temperature", at, *changes) for at, changes in pairs]
    else:
        rows.append(("temperature", None, 0, 0))
    return [(material, *row) for row in rows]


VARIATIONS = (
    ("id", "cause", "temperature_c", "stiffness_percent", "strength_percent"),
    [row for material in _SPREAD for row in _variations(material)],
)
