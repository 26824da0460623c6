"""One state and direction of one scenario: its constants, and the limits that it must keep to."""

import math

import numpy as np

from explorer.evaluation.assumptions import variation_factors
from explorer.rules import building, devices, limits
from explorer.rules import response as rules
from explorer.rules.arrays import GRAVITY, Array
from explorer.search.bound.enclosures import MILLIMETRE, DeviceRanges, Span, Spectrum
from explorer.search.bound.rows import EASE, Ranges
from explorer.search.problem import Goal, Problem


class Case:
    """With no oil damper x and y respond alike, and one case has both `directions`."""

    def __init__(
        self, problem: Problem, goal: Goal, scenario: int, state: int, directions: tuple[int, ...]
    ) -> None:
        self.problem, self.goal = problem, goal
        self.scenario, self.state, self.directions = scenario, state, directions
        evaluator = problem.evaluators[scenario]
        self.tables, self.assumptions = evaluator.tables, evaluator.assumptions
        self.study, self.structure = problem.study, evaluator.structure
        # The entries of the oil dampers that act in this case.
        self.along = self.tables.is_oil & (self.tables.axis == directions[0]) & (len(directions) == 1)
        self.oil = bool(self.along.any())
        self.devices, self.spectrum = DeviceRanges(self.tables, state), Spectrum(self.structure.gs)
        self.weight = self.structure.weight * self.assumptions.weight
        self.mass = self.weight / GRAVITY
        alpha, self.gamma = variation_factors(self.study, self.assumptions)
        self.magnification = float(rules.response_displacement(1.0, alpha))
        self.converges = self.study.isolation.converge
        self.shear_limits = self._shear_limits()
        arms = self.structure.axial_per_moment
        # E on each support under a unit Mot. Where x and y respond alike, that at 45° follows from it too.
        self.arm = arms[list(directions)].max(axis=0)
        if self.study.isolation.diagonal and len(directions) == 2:
            self.arm = np.maximum(self.arm, building.diagonal_axial(*arms))
        self.hold_down = self.structure.hold_down * self.assumptions.weight * self.target("uplift")
        self.moment_weight = self.structure.moment_weight * self.assumptions.weight

    def target(self, name: str) -> float:
        return self.problem.target(name, self.goal) * EASE

    def widest(self) -> Ranges:
        """Ranges that hold every compliant layout."""
        tables, isolation = self.tables, self.study.isolation
        longest = np.maximum.reduceat(self.problem.least(tables.design_limit), self.problem.first).min()
        delta_max = min(longest, isolation.max_delta_s_m or math.inf)
        room = (isolation.clearance_m or math.inf) * self.target("clearance") - self.structure.clearance_gap
        delta_r = min(delta_max * self.target("displacement"), room, self.goal.delta_r_m)
        moment = (self.hold_down / np.maximum(self.arm, 1e-100)).min()
        anything = Span(0.0, math.inf)
        least = min(MILLIMETRE if self.converges else math.inf, tables.design_limit.min(), delta_max)
        return Ranges(
            Span(float(least), float(delta_max)),
            Span(0.0, float(delta_r)),
            anything,
            anything,
            anything if self.oil else Span(0.0, 0.0),
            Span(0.0, float(moment)),
        )

    def _shear_limits(self) -> list[tuple[float, float]]:
        """Pairs of Ai and the most that Cri may be there, for those that can govern."""
        structure, study = self.structure, self.study
        stiffness = structure.storey_stiffness[list(self.directions)].min(axis=0)
        rigidity = stiffness * structure.storey_height * self.assumptions.storey_stiffness
        shears = rigidity * limits.max_drift(structure.low) * self.target("drift")
        if structure.allowable_shear is not None:
            allowable = structure.allowable_shear[list(self.directions)].min(axis=0)
            shears = np.minimum(shears, allowable * self.target("storey_strength"))
        base = min(
            (study.limits.max_base_shear or math.inf) * self.target("base_shear"), self.goal.base_shear
        )
        ai = np.append(structure.ai, 1.0)
        most = np.append(shears / (structure.weight_above * self.assumptions.weight), base)
        room = most / rules.storey_shear_coefficient(1.0, ai, np.linspace(0, 1, 5)[:, None])
        return [(ai[storey], most[storey]) for storey in np.unique(room.argmin(axis=1))]

    def moment_capacity(self, delta_r: float) -> Array:
        """By entry: the largest Mot that the bearing's two pressure criteria allow at this δr."""
        arm = np.append(self.arm, 0.0)[np.minimum(self.tables.position, len(self.arm))]
        spare = self.axial_capacity(delta_r)
        return np.where(spare < 0, -1.0, spare / np.maximum(arm, 1e-100))

    def overloaded_at_45(self, moment_x: float, moment_y: float, delta_r: float) -> Array:
        """By entry."""
        arms = self.structure.axial_per_moment
        axial = building.diagonal_axial(arms[0] * moment_x, arms[1] * moment_y)
        return axial[np.minimum(self.tables.position, len(axial) - 1)] > self.axial_capacity(delta_r)

    def axial_capacity(self, delta_r: float) -> Array:
        """By entry: the largest E that they allow."""
        tables, structure = self.tables, self.structure
        line = (tables.initial_strength, tables.final_strength, tables.strength_slope)
        strength = np.where(tables.bearing, devices.compressive_strength(delta_r, *line), np.inf)
        support = np.minimum(tables.position, len(structure.seismic_load) - 1)
        long_term, seismic = (
            load[support] * self.assumptions.weight
            for load in (structure.long_term_load, structure.seismic_load)
        )
        return np.minimum(
            strength * (limits.SHORT_TERM_FACTOR * self.target("short_term_pressure")) - long_term,
            strength * self.target("ultimate_pressure") - limits.HEAVY_LOAD_FACTOR * seismic,
        )
