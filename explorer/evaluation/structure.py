"""Everything about a building on one plan that no layout changes."""

import numpy as np

from explorer.rules import building, limits, site, wind
from explorer.rules.arrays import Array
from explorer.study.model import BuildingStudy, Plan, Study

DIRECTIONS = ("x", "y")


def amplification(study: BuildingStudy) -> site.Amplification:
    """The study's Gs against period."""
    if study.soil is not None:
        return study.soil.gs(study.site.zone_factor)
    if study.site.gs is not None:
        return site.GivenGs(study.site.gs)
    return site.SimplifiedGs(study.site.soil_class)


def wind_forces_kn(study: Study) -> tuple[float, float]:
    """The wind force in x and in y, before the factor of 1.6."""
    place, body = study.site, study.building
    if place.wind_speed_m_s is None:
        return place.wind_x_kn or 0.0, place.wind_y_kn or 0.0
    in_x, in_y = (
        wind.wind_force(place.wind_speed_m_s, place.roughness, body.height_m, body.eaves_m, face)
        for face in (body.size_y_m, body.size_x_m)
    )
    return in_x, in_y


class Structure:
    """Arrays run over storeys (lowest first), supports or positions; a leading 2 is x and y."""

    def __init__(self, study: Study, plan: Plan) -> None:
        self.study, self.plan = study, plan
        body, storeys, supports = study.building, study.storeys, plan.supports
        self.weight = study.weight_kn
        self.low = building.is_low(body.height_m, body.eaves_m)
        self.gs = amplification(study)
        self.wind = np.array(wind_forces_kn(study))
        self.states = ("nominal", "soft", "stiff") if study.isolation.variation == "bounds" else ("nominal",)
        self.clearance_gap = limits.CLEARANCE_GAP_M[study.isolation.clearance_use or "none"]

        self.storey_names = tuple(storey.name for storey in storeys)
        self.storey_height = np.array([storey.height_m for storey in storeys])
        self.storey_stiffness = np.array([(s.stiffness_x_kn_m, s.stiffness_y_kn_m) for s in storeys]).T
        # Short-term allowable, in a retrofit.
        self.allowable_shear: Array | None = None
        if study.retrofit:
            self.allowable_shear = np.array([(s.allowable_x_kn, s.allowable_y_kn) for s in study.retrofit]).T
        self.weight_above = building.weight_above(np.array([storey.weight_kn for storey in storeys]))
        # [reading] The base slab counts in W (No. 2009 第6第3項第1号), so A1 is above 1.
        period = building.design_period(body.structure, body.height_m)
        self.ai = building.shear_distribution(self.weight_above / self.weight, period)
        # Cri is linear in Ai, and Qiso is W times Cri at Ai = 1. So ΣQi·hi + Qiso·h0 is `moment_weight`
        # times the coefficient at `moment_ai`.
        below = self.weight * (body.isolation_depth_m or 0.0)
        self.moment_weight = float(np.sum(self.weight_above * self.storey_height)) + below
        weighted = float(np.sum(self.ai * self.weight_above * self.storey_height)) + below
        self.moment_ai = weighted / self.moment_weight
        # [practice] The P-δ moment, W·δr/2, for each metre of δr.
        self.p_delta = self.weight / 2 if study.isolation.p_delta else 0.0

        self.support_names = tuple(support.name for support in supports)
        self.long_term_load = np.array([support.load_kn for support in supports])
        self.seismic_load = np.array(plan.seismic_loads(self.weight))
        self.snow = np.array([support.snow_kn for support in supports])
        self.hold_down = limits.hold_down(self.seismic_load, self.snow)

        points = np.array([(position.x_m, position.y_m) for position in plan.positions]).T
        on_supports = points[:, : len(supports)]
        self.centre_of_mass = on_supports @ self.seismic_load / self.seismic_load.sum()
        self.offset = points - self.centre_of_mass[:, None]
        squares = np.sum(self.offset[:, : len(supports)] ** 2, axis=0)
        # The radius of gyration of the supports' N about the centre of mass.
        self.mass_radius = float(np.sqrt(np.average(squares, weights=self.seismic_load)))
        self.axis = np.array([0] * len(supports) + [int(slot.axis == "y") for slot in plan.slots])

        self.axial_estimated = plan.axial_estimated
        self.axial_per_moment = np.array([self._axial_per_moment(on_supports, way) for way in (0, 1)])

    def _axial_per_moment(self, points: Array, way: int) -> Array:
        """E on each support under a unit Mot in one direction."""
        if not self.axial_estimated[way]:
            given = [getattr(support, f"seismic_{DIRECTIONS[way]}_kn") for support in self.plan.supports]
            return np.abs(np.array(given, float)) / getattr(
                self.plan, f"seismic_moment_{DIRECTIONS[way]}_knm"
            )
        plane = building.axial_per_moment(points[way])
        if self.study.building.axial_estimate == "plane":
            return plane
        return np.maximum(plane, building.frame_axial_per_moment(points[way], points[1 - way]))
