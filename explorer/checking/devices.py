"""What a checked layout asks of each device: its shear, and a pressure and a strain within its data."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from explorer.evaluation.layer import Layer
from explorer.evaluation.response import Response
from explorer.evaluation.structure import DIRECTIONS
from explorer.rules import devices
from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT
from explorer.study.behaviour import friction_is_known, long_term_capacity_kn
from explorer.study.choices import permitted
from explorer.study.model import Study
from explorer.study.records import Device
from explorer.text import Notice, Text, Weight, listed


def used_devices(response: Response) -> list[Device]:
    """Of a batch of one, in the catalogue's order."""
    placed = set(response.layer.tables.device[response.layer.entries[0]].tolist())
    return [device for index, device in enumerate(response.study.catalogue) if index in placed]


def unit_forces(response: Response, displacement: Array, velocity: Array) -> Array:
    """One unit's force, shaped (state, direction, position): each position is worked as a layer alone."""
    tables, entries = response.layer.tables, response.layer.entries[0]
    alone = Layer(tables, entries[:, None])
    at, speed = (value + np.zeros((alone.states, 2, alone.size)) for value in (displacement, velocity))
    return (alone.loop(at, fields=1)[0] + alone.viscous_force(speed)) / np.maximum(tables.count[entries], 1)


def device_shears(response: Response) -> list[dict[str, Any]]:
    """[practice] For a batch of one: each device's largest force in one unit, in the catalogue's order.

    `shear_kn` is at δr, or Vr. `factored_shear_kn` is γ times that at δ, or Vr′, as Qiso is made up.
    """
    structure, limit = response.structure, response.limit
    with np.errstate(all="ignore"):
        shear = unit_forces(response, limit.delta_r, response.vr)
        factored = response.gamma * unit_forces(response, limit.delta, response.vr_at_delta)
    placed, found = response.layer.tables.device[response.layer.entries[0]], []
    for index, device in enumerate(response.study.catalogue):
        if len(own := np.flatnonzero(placed == index)):
            state, direction, at = np.unravel_index(shear[..., own].argmax(), shear[..., own].shape)
            largest = float(shear[state, direction, own[at]])
            area = None if device.rated_by_load else device.area_m2
            rubber = device.rubber_thickness_m if device.traits.rubber else None
            found.append(
                {
                    "device": device.id,
                    "shear_kn": largest,
                    "shear_stress_mpa": devices.pressure(largest, area) if area else None,
                    "shear_strain_percent": 100 * float(limit.delta_r.max()) / rubber if rubber else None,
                    "factored_shear_kn": float(factored[..., own].max()),
                    "position": structure.plan.positions[own[at]].name,
                    "state": structure.states[state],
                    "direction": DIRECTIONS[direction],
                }
            )
    return found


def unsearched_notices(study: Study) -> list[Text]:
    """A proof does not cover a bearing that could carry its load, but is outside its friction table there."""
    tabled = {device.id: device for device in study.catalogue if device.friction_line}
    capacities = {name: long_term_capacity_kn(device) for name, device in tabled.items()}
    left_out = {
        option.device
        for plan in (study.plans if tabled else ())
        for support, load in zip(plan.supports, plan.seismic_loads(study.weight_kn), strict=True)
        for option in permitted(support, list(tabled.values()))
        if option
        and support.load_kn <= option.count * capacities[option.device]
        and not friction_is_known(tabled[option.device], load / option.count)
    }
    if not (names := listed(name for name in tabled if name in left_out)):
        return []
    text = Text(
        f"At some supports the pressure on {names} would be outside the friction data. "
        "A search and its lower bound leave those places out.",
        f"{names.ja} は、一部の支点で面圧が摩擦係数の資料の範囲外となります。"
        "その配置は、探索とコストの下限値に含みません。",
    )
    return [Notice.of("outside_friction_data", Weight.NOTE, text, sorted(left_out))]


def friction_warnings(response: Response) -> Iterator[Text]:
    """[practice] For a batch of one."""
    structure, tables, catalogue = response.structure, response.layer.tables, response.study.catalogue
    outside: dict[int, list[str]] = {}
    supports = structure.support_names, structure.seismic_load, response.layer.entries[0]
    for name, load, entry in zip(*supports, strict=False):
        device, share = catalogue[tables.device[entry]], load / tables.count[entry]
        if not friction_is_known(device, share):
            pressure = devices.pressure(share, device.area_m2)
            outside.setdefault(tables.device[entry], []).append(f"{name} ({pressure:.4g})")
    for index, names in outside.items():
        device = catalogue[index]
        (low, _), (high, _), places = device.friction_line[0], device.friction_line[-1], listed(names)
        yield Text(
            f"The friction of {device.id} is known from {low:g} to {high:g} MPa, but its pressure is "
            f"outside that at {places}. The nearest value is taken: ask the maker, or change the size.",
            f"{device.id} の摩擦係数の範囲は面圧 {low:g}～{high:g} N/mm² ですが、"
            f"{places.ja} は範囲外です。"
            "端の値で計算しています。メーカーに確認するか、サイズを変更してください。",
        )


def material_warnings(response: Response) -> Iterator[Text]:
    """[practice] For a batch of one. Properties are read at δs and at δr, so the larger counts."""
    reach = float(np.maximum(response.limit.delta_s, response.limit.delta_r).max())
    for device in used_devices(response):
        # A curve of one point is a constant.
        end = device.material_end_m or (device.curve[-1].displacement_m if len(device.curve) > 1 else None)
        if end and end < device.ultimate_m and reach > end * PASS_LIMIT:
            text = Text(
                f"The data of {device.id} end at {end:.3f} m, but this layout takes it to {reach:.3f} m. "
                "They are held constant beyond, which leaves out any hardening: ask the maker.",
                f"{device.id} の資料は変位 {end:.3f} m までですが、この配置は {reach:.3f} m で用います。"
                "範囲外は一定とし、ハードニングは考慮していません。メーカーに確認してください。",
            )
            yield Notice.of("beyond_material_data", Weight.GRAVE, text, [device.id])
