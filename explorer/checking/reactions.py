"""[practice] Each support's reactions, for the foundation's designer."""

from typing import Any

import numpy as np

from explorer.checking.devices import unit_forces
from explorer.evaluation.response import Response
from explorer.evaluation.supports import seismic_axial
from explorer.rules import limits

# The share of P·δr on the beam above, by the side of the bearing's plate. Rubber has no plate.
SHARE_ABOVE = {None: 0.5, "above": 1.0, "below": 0.0}


@np.errstate(all="ignore")
def reactions(response: Response) -> list[dict[str, Any]]:
    """For a batch of one, the worst of each value. A moment is None if the study lacks its depth."""
    structure, tables, building = response.structure, response.layer.tables, response.study.building
    load, supports = structure.long_term_load, structure.plan.supports
    entries = response.layer.entries[0, : len(supports)]
    held = [response.study.catalogue[index] for index in tables.device[entries]]
    plates = [None if device.traits.rubber else device.plate_side for device in held]
    above = np.array([SHARE_ABOVE[side] for side in plates])

    # Each is shaped (state, direction, support). The third direction, if any, is 45°.
    cases = list(seismic_axial(response, slice(None), response.study.isolation.diagonal))
    axial = np.concatenate([force[..., 0] for force, _, _ in cases], axis=1)
    delta_r = np.concatenate([(at + 0 * force)[..., 0] for force, at, _ in cases], axis=1)
    shear = unit_forces(response, response.limit.delta_r, response.vr)[..., : len(supports)]
    shear = np.concatenate([shear, shear.max(axis=1, keepdims=True)][: len(cases)], axis=1)
    shear, p_delta = shear * tables.count[entries], (load + axial) * delta_r

    seismic = axial.max(axis=(0, 1))
    columns = {
        "load_kn": load,
        "seismic_axial_kn": seismic,
        "short_term_max_kn": load + seismic,
        "short_term_min_kn": load - seismic,
        "max_axial_kn": limits.HEAVY_LOAD_FACTOR * structure.seismic_load + seismic,
        "min_axial_kn": structure.hold_down - seismic,
        "shear_kn": shear.max(axis=(0, 1)),
        "p_delta_knm": p_delta.max(axis=(0, 1)),
    }
    for key, depth, share in (
        ("moment_above_knm", building.isolation_depth_m, above),
        ("moment_below_knm", building.foundation_depth_m, 1 - above),
    ):
        if depth is not None:
            columns[key] = (shear * depth + share * p_delta).max(axis=(0, 1))
    return [
        {"position": support.name, "x_m": support.x_m, "y_m": support.y_m, "device": held[at].id}
        | {"count": int(tables.count[entries[at]]), "plate_side": plates[at]}
        | {"moment_above_knm": None, "moment_below_knm": None}
        | {key: float(values[at]) for key, values in columns.items()}
        for at, support in enumerate(supports)
    ]
