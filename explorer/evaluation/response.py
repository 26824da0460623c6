"""The response of a batch of layouts (No. 2009 第6第2項), in every state and direction."""

from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.evaluation.assumptions import Assumptions, variation_factors
from explorer.evaluation.convergence import smallest_millimetre
from explorer.evaluation.layer import Layer
from explorer.evaluation.structure import Structure
from explorer.rules import response as rules
from explorer.rules.arrays import GRAVITY, Array


class AtLimit(NamedTuple):
    """The equivalent linear layer at a design limit displacement δs."""

    delta_s: Array
    force: Array
    loop_area: Array
    stiffness: Array
    period: Array
    hd: Array
    hv: Array
    fh: Array
    gs: Array
    seismic_force: Array
    delta: Array
    delta_r: Array


class Pressures(NamedTuple):
    """Each layout's worst utilisation over its supports, states and directions."""

    long_term: Array
    short_term: Array
    ultimate: Array


class Twist(NamedTuple):
    """[practice] By the tangent stiffnesses at δ, which are what recentres the layer."""

    # The elastic radius, and that over the mass's radius of gyration. Under 1, twist is softer than sway.
    radius: Array
    ratio: Array
    eccentricity: Array


class Response:
    """Arrays are (state, direction, layout); an axis of length 1 stands for all. Units: kN, m, t, s."""

    def __init__(self, layer: Layer, assumptions: Assumptions, delta_max: Array | None = None) -> None:
        self.layer, self.assumptions = layer, assumptions
        self.structure = layer.tables.structure
        self.study = self.structure.study
        isolation = self.study.isolation
        self.weight = self.structure.weight * assumptions.weight
        self.mass = self.weight / GRAVITY
        self.alpha, self.gamma = variation_factors(self.study, assumptions)
        if delta_max is None:
            delta_max = np.minimum(layer.least(layer.tables.design_limit), isolation.max_delta_s_m or np.inf)
        self.delta_max = delta_max[None, None]

    def at_weight(self, factor: float) -> "Response":
        """The same layouts, with every weight and support load times `factor`."""
        tables = self.layer.tables.at_weight(factor)
        return Response(Layer(tables, self.layer.entries, self.layer.shares), tables.assumptions)

    def with_axial_forces_of(self, structure: Structure) -> "Response":
        """The same response, in a study that differs only in how it finds Mot and E."""
        other = copy(self)
        other.structure, other.study = structure, structure.study
        for name in ("overturning", "worst_pressures"):
            vars(other).pop(name, None)
        return other

    def at_limit(self, delta_s: Array) -> AtLimit:
        force, loop_area = self.layer.loop(delta_s, fields=2)
        stiffness = force / delta_s
        period = rules.period(self.mass, stiffness)
        hd = rules.hysteretic_damping(loop_area, force, delta_s)
        velocity = rules.equivalent_velocity(delta_s, period)
        hv = rules.viscous_damping(period, self.layer.viscous_force(velocity), velocity, self.mass)
        fh = rules.damping_reduction(hd + hv)
        gs = self.structure.gs(period) * self.assumptions.gs
        seismic_force = rules.seismic_force(period, self.mass, fh, self.study.site.zone_factor, gs)
        delta = seismic_force / stiffness
        delta_r = rules.response_displacement(delta, self.alpha)
        return AtLimit(
            delta_s, force, loop_area, stiffness, period, hd, hv, fh, gs, seismic_force, delta, delta_r
        )

    @cached_property
    def limit(self) -> AtLimit:
        """The layer at its design limit displacement."""
        if not self.study.isolation.converge:
            return self.at_limit(self.delta_max)
        return self.at_limit(self._converged())

    def _converged(self) -> Array:
        return smallest_millimetre(lambda delta_s: self.at_limit(delta_s).delta_r, self.delta_max)

    @cached_property
    def worst_pressures(self) -> Pressures | None:
        """A short cut for large batches. Without it, `supports` works each support in turn."""
        return None

    @cached_property
    def _at_delta(self) -> list[Array]:
        return self.layer.loop(self.limit.delta)

    @property
    def force(self) -> Array:
        """Qh + Qe, the layer's force at δ."""
        return self._at_delta[0]

    @property
    def qh(self) -> Array:
        return self._at_delta[2]

    @cached_property
    def qe(self) -> Array:
        return self.force - self.qh

    @property
    def tangent_stiffness(self) -> Array:
        return self._at_delta[3]

    @cached_property
    def tangent_period(self) -> Array:
        return rules.period(self.mass, self.tangent_stiffness)

    @cached_property
    def vr(self) -> Array:
        return rules.response_velocity(self.force, self.limit.delta_r, self.mass)

    @cached_property
    def vr_at_delta(self) -> Array:
        """Vr'."""
        return rules.response_velocity(self.force, self.limit.delta, self.mass)

    @cached_property
    def qv(self) -> Array:
        return self.layer.viscous_force(self.vr_at_delta)

    @cached_property
    def coupling(self) -> Array:
        """ε."""
        return rules.coupling(self.vr_at_delta, self.layer.oil_velocities[0])

    @cached_property
    def combined(self) -> Array:
        """R."""
        return rules.combined_force(self.force, self.qv, self.coupling)

    @cached_property
    def damping_fraction(self) -> Array:
        return rules.damping_fraction(self.qh, self.qe, self.qv)

    @cached_property
    def mu(self) -> Array:
        return rules.damper_share(self.combined, self.weight, self.damping_fraction)

    @cached_property
    def qiso(self) -> Array:
        return rules.isolation_shear(self.combined, self.gamma)

    @cached_property
    def base_shear(self) -> Array:
        return self.qiso / self.weight

    @cached_property
    def cri(self) -> Array:
        """Shaped (state, direction, storey, layout), as is `storey_shear`."""
        shear, fraction = self.base_shear[:, :, None], self.damping_fraction[:, :, None]
        return rules.storey_shear_coefficient(shear, self.structure.ai[:, None], fraction)

    @cached_property
    def storey_shear(self) -> Array:
        return self.cri * (self.structure.weight_above[:, None] * self.assumptions.weight)

    @cached_property
    def overturning(self) -> Array:
        """Mot = ΣQi·hi + Qiso·h0 + W·δr/2. [practice] The last two count only if the study asks."""
        structure = self.structure
        mean = rules.storey_shear_coefficient(self.base_shear, structure.moment_ai, self.damping_fraction)
        moment = mean * (structure.moment_weight * self.assumptions.weight)
        if structure.p_delta:
            moment = moment + self.limit.delta_r * (structure.p_delta * self.assumptions.weight)
        return moment

    @cached_property
    def torsion(self) -> tuple[Array, Array, Array]:
        """The centre of stiffness, x and y from the centre of mass, and KR about it."""
        stiffness = self.limit.stiffness
        about_x, about_y, polar = self.layer.stiffness_moments(self.limit.delta_s)
        x, y = about_x / stiffness, about_y / stiffness
        return x, y, polar - stiffness * (x * x + y * y)

    @cached_property
    def eccentricity(self) -> Array:
        x, y, torsional = self.torsion
        across = np.stack([y[:, 0], x[:, -1]], axis=1)
        return rules.eccentricity_ratio(across, torsional, self.limit.stiffness)

    @cached_property
    def twist(self) -> Twist:
        stiffness = self.tangent_stiffness
        about_x, about_y, polar = self.layer.tangent_moments(self.limit.delta)
        radius = rules.elastic_radius(stiffness, about_x, about_y, polar)
        across = np.stack([(about_y / stiffness)[:, 0], (about_x / stiffness)[:, -1]], axis=1)
        eccentricity = rules.eccentricity_ratio(across, stiffness * radius**2, stiffness)
        return Twist(radius, radius / self.structure.mass_radius, eccentricity)

    @cached_property
    def layer_in_wind(self) -> Layer:
        return self.layer.without_snow() if self.layer.tables.in_wind is not self.layer.tables else self.layer

    @cached_property
    def wind_resistance(self) -> Array:
        """The layer's force where a device reaches δu, or the building its clearance."""
        reach = np.minimum(
            self.layer.least(self.layer.tables.ultimate), self.study.isolation.clearance_m or np.inf
        )
        return self.layer_in_wind.loop(reach[None, None], fields=1)[0]
