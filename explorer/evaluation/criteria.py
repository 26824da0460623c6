"""What each criterion of `study.criteria` compares."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from explorer.evaluation import prescriptive, supports
from explorer.evaluation.measure import Measure
from explorer.evaluation.response import Response
from explorer.rules import limits
from explorer.rules.arrays import Array, stated
from explorer.study.criteria import FIXED, OF_DEVICES, criteria_of
from explorer.study.model import Study


def _drift(response: Response) -> list[Measure]:
    structure = response.structure
    rigidity = (structure.storey_stiffness * structure.storey_height)[:, :, None]
    angle = response.storey_shear / (rigidity * response.assumptions.storey_stiffness)
    return [Measure(angle, limits.max_drift(structure.low), items=structure.storey_names)]


def _storey_strength(response: Response) -> list[Measure]:
    structure = response.structure
    allowable = stated(structure.allowable_shear)[None, :, :, None]
    return [Measure(response.storey_shear, allowable, items=structure.storey_names)]


def _wind(response: Response) -> list[Measure]:
    return [Measure(limits.WIND_FACTOR * response.structure.wind[None, :, None], response.wind_resistance)]


def _scope(response: Response) -> list[Measure]:
    study = response.study
    covered = limits.in_scope(study.building.height_m, study.site.soil_class, study.site.liquefiable)
    return [Measure(0.0 if covered else 2.0, 1.0)]


def _ceilings(response: Response) -> list[Measure]:
    """0 unless a check fails: a gap at exactly its limit must not hide the layout's own margins."""
    study = response.study
    failures = study.ceilings.failures(study) if study.ceilings else ()
    return [Measure(stated(ratio), 1.0, items=(item,)) for item, ratio in failures] or [Measure(0.0, 1.0)]


def _margin(response: Response) -> Iterator[Measure]:
    for name, target in response.study.limits.margin.items():
        yield Measure(utilisation_of(name, response), target, items=(name,))


def moved_by_weight(study: Study) -> list[str]:
    """The enforced criteria that another weight could make fail, the tolerance itself aside."""
    aside = {*study.waive, *FIXED, *OF_DEVICES, "weight_tolerance"}
    return [criterion.name for criterion in criteria_of(study) if criterion.name not in aside]


def weight_factors(study: Study) -> tuple[float, ...]:
    """The two ends of the study's weight tolerance, if it has one."""
    tolerance = study.limits.weight_tolerance
    return () if tolerance is None else (1 - tolerance, 1 + tolerance)


def _weight_tolerance(response: Response) -> Iterator[Measure]:
    names = moved_by_weight(response.study)
    for factor in weight_factors(response.study):
        scaled = response.at_weight(factor)
        for name in names:
            yield Measure(utilisation_of(name, scaled), 1.0, items=(f"{name}, W × {factor:g}",))
    if not names:
        yield Measure(0.0, 1.0)


MEASURES: dict[str, Callable[[Response], Iterable[Measure]]] = {
    "displacement": lambda r: [Measure(r.limit.delta_r, r.delta_max)],
    "damper_share": lambda r: [Measure(r.mu, limits.MIN_DAMPER_SHARE, at_least=True)],
    "tangent_period": lambda r: [
        Measure(r.tangent_period, limits.min_tangent_period(r.structure.low), at_least=True)
    ],
    "design_limit": prescriptive.design_limit,
    "yield_force": prescriptive.yield_force,
    "limit_force": prescriptive.limit_force,
    "damping": prescriptive.damping,
    "area_per_bearing": lambda r: [
        Measure(r.study.building.area_m2 / r.layer.bearings, limits.MAX_AREA_PER_BEARING_M2)
    ],
    "drift": _drift,
    "storey_strength": _storey_strength,
    "eccentricity": lambda r: [Measure(r.eccentricity, limits.MAX_ECCENTRICITY)],
    "long_term_pressure": supports.long_term_pressure,
    "short_term_pressure": supports.short_term_pressure,
    "ultimate_pressure": supports.ultimate_pressure,
    "uplift": supports.uplift,
    "damper_velocity": lambda r: [Measure(r.vr, r.layer.oil_velocities[1])],
    "wind": _wind,
    "clearance": lambda r: [
        Measure(r.limit.delta_r + r.structure.clearance_gap, stated(r.study.isolation.clearance_m))
    ],
    "prescribed_clearance": prescriptive.clearance,
    "plan_aspect": prescriptive.plan_aspect,
    "slab": prescriptive.slab,
    "ground_bearing": prescriptive.ground_bearing,
    "scope": _scope,
    "ceiling": _ceilings,
    "restoring_force": lambda r: [Measure(r.tangent_period, r.study.limits.max_tangent_period_s)],
    "base_shear": lambda r: [Measure(r.base_shear, stated(r.study.limits.max_base_shear))],
    "device_types": lambda r: [Measure(r.layer.device_types, stated(r.study.limits.max_device_types))],
    "torsion": lambda r: [Measure(r.twist.ratio, stated(r.study.limits.min_torsion_ratio), at_least=True)],
    "weight_tolerance": _weight_tolerance,
    "margin": _margin,
}


def utilisation_of(name: str, response: Response) -> Array:
    """The worst over states, directions and items. What cannot be computed is infinite."""
    worst = np.zeros(response.layer.size)
    for measure in MEASURES[name](response):
        np.maximum(worst, measure.worst, out=worst)
    return np.fmin(worst, np.inf, out=worst)
