"""What the criteria of the prescriptive route measure (No. 2009 第2 to 第4)."""

from explorer.evaluation.measure import Measure
from explorer.evaluation.response import Response
from explorer.evaluation.tables import Tables
from explorer.rules import devices
from explorer.rules import prescriptive as rules
from explorer.rules.arrays import Array, stated
from explorer.study.model import Study
from explorer.study.settings import Prescriptive


def house_of(study: Study) -> Prescriptive:
    assert study.prescriptive is not None, "the reader asks this route for its section"
    return study.prescriptive


def is_light(study: Study) -> bool:
    light = house_of(study).light
    return study.building.structure in ("timber", "steel") if light is None else light


def bands_of(study: Study) -> rules.Bands:
    """In kN for each m² of footprint."""
    return rules.force_bands(is_light(study), len(study.storeys))


def clearance_needed(study: Study) -> float:
    return rules.min_clearance(study.isolation.clearance_use in ("people", "passage"))


def own_yield_forces(tables: Tables, entries: Array, delta_s: Array, state: int = 0) -> Array:
    """Each entry's force at its own yield, a curve device's being that of its bilinear loop at δs."""
    k2, qd, dy = tables.as_bilinear(state, entries, delta_s)
    return devices.yielded_loop(dy, qd, k2, 0, 0).force


def yield_forces(response: Response) -> tuple[Array, Array]:
    """[reading] By layout: the sum with each device at its own yield, and the sum when the last yields.

    The text does not say when a layer of unlike devices has yielded, so both must be inside the band.
    """
    layer, tables = response.layer, response.layer.tables
    shares = 1.0 if layer.shares is None else layer.shares
    k2, qd, dy = tables.as_bilinear(0, layer.entries, response.delta_max[0, 0, :, None])
    own, last = (devices.yielded_loop(at, qd, k2, 0, 0).force for at in (dy, dy.max(axis=1, keepdims=True)))
    return (own * shares).sum(axis=1), (last * shares).sum(axis=1)


def _within(least: Array, most: Array, band: tuple[float, float], area: float) -> list[Measure]:
    return [Measure(least / area, band[0], at_least=True), Measure(most / area, band[1])]


def yield_force(response: Response) -> list[Measure]:
    study = response.study
    return _within(*yield_forces(response), bands_of(study).at_yield, study.building.area_m2)


def limit_force(response: Response) -> list[Measure]:
    study, force = response.study, response.limit.force
    return _within(force, force, bands_of(study).at_limit, study.building.area_m2)


def design_limit(response: Response) -> list[Measure]:
    return [Measure(response.delta_max, rules.MIN_DESIGN_LIMIT_M, at_least=True)]


def damping(response: Response) -> list[Measure]:
    """[reading] hd + hv, as the calculation route works them."""
    return [Measure(response.limit.hd + response.limit.hv, rules.MIN_DAMPING, at_least=True)]


def plan_aspect(response: Response) -> list[Measure]:
    body = response.study.building
    return [Measure(rules.plan_aspect(body.size_x_m, body.size_y_m), rules.MAX_ASPECT)]


def clearance(response: Response) -> list[Measure]:
    study = response.study
    return [Measure(stated(study.isolation.clearance_m), clearance_needed(study), at_least=True)]


def slab(response: Response) -> list[Measure]:
    return [Measure(house_of(response.study).slab_thickness_m, rules.MIN_SLAB_M, at_least=True)]


def ground_bearing(response: Response) -> list[Measure]:
    bearing = house_of(response.study).ground_bearing_kn_m2
    return [Measure(bearing, rules.MIN_GROUND_BEARING_KN_M2, at_least=True)]
