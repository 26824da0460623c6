"""[practice] Warnings of values that no ordinary building or device has, but a slip in a unit gives.

They are never faults, since the unusual may be meant. docs/reference/slips.md has the ranges and their gaps.
"""

from collections.abc import Iterator
from typing import NamedTuple

from explorer.study.model import BuildingStudy, Plan, Study
from explorer.study.records import Device
from explorer.text import Notice, Text, Weight, listed

_ANY = float("inf")
# The storey shear coefficient of allowable stress design, under which a storey's drift is judged.
_DESIGN_SHEAR = 0.2
_FRICTION = {"slider": (0.005, 0.25), "pendulum": (0.005, 0.25), "roller": (0.001, 0.03)}
_STRENGTH_MPA = {"slider": (10, 250), "pendulum": (20, 500), "roller": (5, 2000)}
_RUBBER_STRENGTH_MPA = (10, 150)
# The shear stress G·γ of rubber near its limit: G is 0.3 to 1.2 MPa, and γ is 2.5 to 4.5.
_RUBBER_SHEAR_MPA = (0.25, 6)


class Figure(NamedTuple):
    """`formula` is in the names of the columns, so that it says where to look in any language."""

    owner: str
    formula: str
    value: float | None
    least: float
    most: float
    of_device: bool = False


def slip_warnings(study: BuildingStudy) -> tuple[Text, ...]:
    """One warning for each figure that is out of its range, naming all that have it so."""
    figures = [*_storeys(study), *_strengths(study), *_timber(study)]
    if isinstance(study, Study):
        figures += [figure for plan in study.plans for figure in _plan(study, plan)]
        figures += [figure for device in study.catalogue for figure in _device(device)]
    odd: dict[tuple[str, float, float], list[Figure]] = {}
    for figure in figures:
        if figure.value and not figure.least <= figure.value <= figure.most:
            odd.setdefault((figure.formula, figure.least, figure.most), []).append(figure)
    return tuple(_warning(*key, alike) for key, alike in odd.items())


def _warning(formula: str, least: float, most: float, figures: list[Figure]) -> Notice:
    owners = listed((f"{figure.owner} ({figure.value:.3g})" for figure in figures), 4)
    usual = Text(f"{least:g} to {most:g}", f"{least:g}～{most:g}")
    if not least:
        usual = Text(f"up to {most:g}", f"{most:g} 以下")
    elif most == _ANY:
        usual = Text(f"{least:g} or more", f"{least:g} 以上")
    text = Text(
        f"[practice] Check the units: {formula} is usually {usual.en}, but not for {owners}.",
        f"[実務慣行] 単位を確認してください。{formula} は通常 {usual.ja} ですが、範囲外です: {owners.ja}。",
    )
    devices = [figure.owner for figure in figures if figure.of_device]
    return Notice.of("unit_slip", Weight.WARNING, text, devices)


def _over(upper: float | None, lower: float | None) -> float | None:
    return upper / lower if upper and lower else None


def _weights_above(study: BuildingStudy) -> dict[str, float]:
    storeys = study.storeys
    return {own.name: sum(s.weight_kn for s in storeys[index:]) for index, own in enumerate(storeys)}


def _storeys(study: BuildingStudy) -> Iterator[Figure]:
    body, storeys, above = study.building, study.storeys, _weights_above(study)
    height = sum(storey.height_m for storey in storeys)
    yield Figure(study.name, "Σ height_m / building.height_m", height / body.height_m, 0.25, _ANY)
    weight = max(storey.weight_kn for storey in storeys) / (body.size_x_m * body.size_y_m)
    yield Figure(study.name, "max weight_kn / (size_x_m × size_y_m)", weight, 0.3, 60)
    for storey in storeys:
        x, y = storey.stiffness_x_kn_m, storey.stiffness_y_kn_m
        yield Figure(storey.name, "stiffness_x_kn_m / stiffness_y_kn_m", x / y, 0.02, 50)
        for axis, stiffness in (("x", x), ("y", y)):
            drift = _DESIGN_SHEAR * above[storey.name] / (stiffness * storey.height_m)
            formula = f"{_DESIGN_SHEAR} Σ weight_kn / (stiffness_{axis}_kn_m × height_m)"
            yield Figure(storey.name, formula, drift, 0, 0.02)


def _strengths(study: BuildingStudy) -> Iterator[Figure]:
    """A storey's strength over the weight above it. Upper storeys often have much to spare."""
    above, lowest = _weights_above(study), study.storeys[0].name
    forces = [
        (own.storey, column, getattr(own, column))
        for own in study.retrofit or ()
        for column in ("allowable_x_kn", "allowable_y_kn")
    ]
    strengths = study.diagnosis.strengths if study.diagnosis else ()
    forces += [(own.storey, "qu_kn", own.qu_kn) for own in strengths]
    for name, column, force in forces:
        most = 2.5 if name == lowest else _ANY
        yield Figure(name, f"{column} / Σ weight_kn", force / above[name], 0.05, most)


def _timber(study: BuildingStudy) -> Iterator[Figure]:
    if not (survey := study.diagnosis):
        return
    weights = {storey.name: storey.weight_kn for storey in study.storeys}
    for floor in survey.floors:
        place = f"{floor.storey} {floor.direction}"
        walls = [w for w in survey.walls if (w.storey, w.direction) == (floor.storey, floor.direction)]
        yield Figure(place, "weight_kn / area_m2", weights[floor.storey] / floor.area_m2, 0.5, 12)
        yield Figure(place, "Σ length_m / area_m2", sum(w.length_m for w in walls) / floor.area_m2, 0.04, 1.2)
        yield Figure(place, "side_a", floor.side_a, 0.01, 6)
        yield Figure(place, "side_b", floor.side_b, 0.01, 6)
        for wall in walls:
            yield Figure(place, "multiplier", wall.multiplier, 0.45, 5)


def _plan(study: Study, plan: Plan) -> Iterator[Figure]:
    body = study.building
    snow = sum(support.snow_kn for support in plan.supports) / (body.size_x_m * body.size_y_m)
    yield Figure(plan.name, "Σ snow_kn / (size_x_m × size_y_m)", snow, 0.05, 15)
    for axis, size in (("x", body.size_x_m), ("y", body.size_y_m)):
        supports = [getattr(support, f"{axis}_m") for support in plan.supports]
        spread, middle = max(supports) - min(supports), (max(supports) + min(supports)) / 2
        yield Figure(
            plan.name, f"supports: (max {axis}_m - min {axis}_m) / size_{axis}_m", spread / size, 0.2, _ANY
        )
        slots = [getattr(slot, f"{axis}_m") for slot in plan.slots]
        # Slots may well share a line, but not one far to a side: too small, they huddle at the origin.
        if slots and abs(sum(slots) / len(slots) - middle) > spread / 3:
            formula = f"slots: (max {axis}_m - min {axis}_m) / size_{axis}_m"
            yield Figure(plan.name, formula, (max(slots) - min(slots)) / size, 0.12, _ANY)


def _device(device: Device) -> Iterator[Figure]:
    for formula, value, least, most in (*_any_kind(device), *_bearing(device), *_curve(device)):
        yield Figure(device.id, formula, value, least, most, of_device=True)


_Ranged = Iterator[tuple[str, float | None, float, float]]


def _any_kind(device: Device) -> _Ranged:
    # Heq often falls as Keq rises, so its factors may lie on either side of 1.
    leeway = 0.3 * device.traits.varies_by_keq
    for column, least, most in (
        ("ultimate_m", 0.15, 2),
        ("radius_m", 1, 15),
        ("k2_kn_m", 1, 20_000),
        ("c1_kns_m", 1, 20_000),
        ("relief_velocity_m_s", 0.05, 1.5),
        ("limit_velocity_m_s", 0.3, 4),
        ("stiffness_low", 0.3, 1),
        ("strength_low", 0.3, 1 + leeway),
        ("stiffness_high", 1, 3),
        ("strength_high", 1 - leeway, 3),
    ):
        yield column, getattr(device, column), least, most
    if device.c2_kns_m != device.c1_kns_m:
        yield "c2_kns_m / c1_kns_m", _over(device.c2_kns_m, device.c1_kns_m), 0.01, 0.6
    # About the yield displacement, in metres.
    yield "qd_kn / k1_kn_m", _over(device.qd_kn, device.k1_kn_m), 0.001, 0.1
    if device.kind == "lead_rubber":
        yield "k1_kn_m / k2_kn_m", _over(device.k1_kn_m, device.k2_kn_m), 3, 50


def _bearing(device: Device) -> _Ranged:
    if device.kind in _FRICTION:
        for _, friction in device.friction_line[-1:] or ((0, device.friction),):
            yield "friction", friction, *_FRICTION[device.kind]
    if len(line := device.strength_line) > 1:
        yield "strengths: max displacement_m / ultimate_m", line[-1][0] / device.ultimate_m, 0.2, 3
    if not (area := device.area_m2):
        return
    # The area of a bearing that is rated in kN is nominal, but cancels from the ratios below.
    if not device.rated_by_load:
        yield "area_m2", area, 0.0005, 4
        yield "fc_mpa", device.fc_mpa, *_STRENGTH_MPA.get(device.kind, _RUBBER_STRENGTH_MPA)
    yield "fc_ultimate_mpa / fc_mpa", _over(device.fc_ultimate_mpa, device.fc_mpa), 0.01, 1
    yield "max_pressure_mpa / fc_mpa", _over(device.max_pressure_mpa, device.fc_mpa), 0.05, 1
    if device.kind in _FRICTION:
        # About the displacement at which it starts to slide under its long-term strength, in metres.
        sliding = _over((device.friction or 0) * area * (device.fc_mpa or 0) * 1000 / 3, device.k1_kn_m)
        yield "friction × 1000 area_m2 × fc_mpa / (3 k1_kn_m)", sliding, 0, 0.5
    elif device.curve:
        last = device.curve[-1]
        stress = last.stiffness_kn_m * device.ultimate_m / area / 1000
        yield "curves: stiffness_kn_m × ultimate_m / (1000 area_m2)", stress, *_RUBBER_SHEAR_MPA
    else:
        stress = (device.k2_kn_m or 0) * device.ultimate_m / area / 1000
        yield "k2_kn_m × ultimate_m / (1000 area_m2)", stress, *_RUBBER_SHEAR_MPA
        yield "qd_kn / (1000 area_m2)", _over(device.qd_kn, 1000 * area), 0.05, 1.5


def _curve(device: Device) -> _Ranged:
    if len(points := device.curve) > 1:
        yield "curves: max displacement_m / ultimate_m", points[-1].displacement_m / device.ultimate_m, 0.2, 3
    if points:
        # A full loop has a damping of 2/π times its qd ratio.
        ratio = _over(max(point.damping for point in points), max(point.qd_ratio for point in points))
        yield "curves: max damping / max qd_ratio", ratio, 0.15, 1.5
