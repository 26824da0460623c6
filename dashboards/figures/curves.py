"""The points of each layout's response charts, from the evaluator's own layer and rules."""

from typing import Any

import numpy as np

from explorer.evaluation.criteria import MEASURES
from explorer.evaluation.measure import Measure
from explorer.evaluation.response import Response
from explorer.evaluation.structure import DIRECTIONS
from explorer.rules import response as rules
from explorer.rules.arrays import Array, Floats
from explorer.study.criteria import criteria_of

# Fractions of δmax, close together where devices yield; and multiples of Ts.
CAPACITY_STEPS = np.array([0.01, 0.025, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1.0])
DEMAND_STEPS = np.array([0.45, 0.55, 0.67, 0.82, 1.0, 1.2, 1.45, 1.75])
VISCOUS_STEPS = np.cos(np.linspace(0, np.pi, 13)[1:-1])
PER_MILLE = 1000


def with_gaps(values: Array, missing: Array) -> list[Any]:
    return (np.ma.masked_array(values, missing) if missing.any() else values).tolist()


def rounded(values: Array, digits: int) -> list[Any]:
    """Nested lists, with None for what is not finite."""
    return with_gaps(np.round(values, digits), ~np.isfinite(values))


def _points(*values: Floats) -> Array:
    return np.stack(np.broadcast_arrays(*values))


def loop(response: Response) -> tuple[Array, Array]:
    """One cycle out to δs, shaped (point, state, direction, layout).

    It is the parallelogram with the layer's force, loop area and, where that area allows, tangent stiffness.
    """
    limit, layer = response.limit, response.layer
    reach = limit.delta_s
    force, area, _, tangent = layer.loop(reach)
    qd = np.maximum(force - tangent * reach, area / (4 * reach))
    dy = np.where(area > 0, np.maximum(reach - area / (4 * qd), 0), reach)
    slope = (force - qd) / reach
    corner = 2 * dy - reach
    at = _points(-reach, corner, reach)
    along = _points(-force, qd + slope * corner, force)
    if layer.oil_units:
        extra = _points(*(step * reach for step in VISCOUS_STEPS))
        climb = along[0] + (along[1] - along[0]) * (extra + reach) / (2 * dy)
        held = np.where(extra < corner, climb, qd + slope * extra)
        at, along = _points(*at, *extra), _points(*along, *held)
        order = np.argsort(at, axis=0, kind="stable")
        at, along = np.take_along_axis(at, order, 0), np.take_along_axis(along, order, 0)
        speed = rules.equivalent_velocity(reach, limit.period) * np.sqrt(np.maximum(1 - (at / reach) ** 2, 0))
        along = along + _points(*(layer.viscous_force(own) for own in speed))
    return np.concatenate([at, -at[1:]]), np.concatenate([along, -along[1:]])


def _capacity(response: Response) -> tuple[Array, Array]:
    at = np.sort(
        _points(*(step * response.delta_max for step in CAPACITY_STEPS), response.limit.delta_s), axis=0
    )
    forces = (response.layer.loop(own, fields=1)[0] for own in at)
    return _points(0.0, *at), _points(0.0, *forces) / response.mass


def _demand(response: Response) -> tuple[Array, Array]:
    limit = response.limit
    periods = _points(*(step * limit.period for step in DEMAND_STEPS))
    gs = response.structure.gs(periods) * response.assumptions.gs
    acceleration = rules.seismic_force(periods, 1.0, limit.fh, response.study.site.zone_factor, gs)
    return acceleration * (periods / (2 * np.pi)) ** 2, acceleration


def _secant(response: Response) -> tuple[Array, Array]:
    limit = response.limit
    return _points(0.0, limit.delta, limit.delta_s), _points(
        0.0, limit.seismic_force, limit.force
    ) / response.mass


def drift_measure(response: Response) -> Measure | None:
    """None on a route that does not work the storeys."""
    drift = [criterion for criterion in criteria_of(response.study) if criterion.name == "drift"]
    return next(iter(MEASURES["drift"](response))) if drift else None


def curves_of(response: Response) -> list[dict[str, dict[str, Any]]]:
    """For each layout and direction, the arrays that `response_charts` names. Directions alike share one."""
    states, size = response.structure.states, response.layer.size
    force_digits = max(0, 5 - int(np.log10(response.structure.weight)) - 1)
    curves = {
        "loop": loop(response),
        "capacity": _capacity(response),
        "demand": _demand(response),
        "secant": _secant(response),
    }
    found: list[dict[str, dict[str, Any]]] = [{} for _ in range(size)]
    # Only oil dampers act in one direction.
    for way, direction in enumerate(DIRECTIONS[: 1 + bool(response.layer.oil_units)]):
        columns = {}
        for name, pair in curves.items():
            for axis, values, digits in zip(
                "xy", pair, (3, force_digits if name == "loop" else 3), strict=True
            ):
                full = np.broadcast_to(values, (len(values), len(states), 2, size))
                for index, state in enumerate(states):
                    columns[f"{state}.{name}.{axis}"] = rounded(full[:, index, way].T, digits)
        for own, row in zip(found, zip(*columns.values(), strict=True), strict=True):
            if (arrays := dict(zip(columns, row, strict=True))) != own.get("x"):
                own[direction] = arrays
    if drift := drift_measure(response):
        per_mille = np.asarray(drift.value) * PER_MILLE
        storeys = {"shear": (response.storey_shear, force_digits), "drift": (per_mille, 3)}
        for name, (values, digits) in storeys.items():
            for direction, largest in zip(DIRECTIONS, values.max(axis=0)[[0, -1]], strict=True):
                for own, by_storey in zip(found, rounded(largest.T, digits), strict=True):
                    own.setdefault("storeys", {})[f"{name}.{direction}"] = by_storey
    return found


def stiffness_centres(response: Response) -> list[list[float]]:
    """Nominal. Each coordinate is from the input across it, as the eccentricity takes it."""
    x, y, _ = response.torsion
    return rounded(np.column_stack([x[0, -1], y[0, 0]]) + response.structure.centre_of_mass, 3)
