"""One state and direction of one scenario: its constants, and the limits that it must keep to."""

import math
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from explorer.evaluation.assumptions import variation_factors
from explorer.evaluation.tables import Tables
from explorer.rules import building, limits
from explorer.rules import response as rules
from explorer.rules.arrays import GRAVITY, Array
from explorer.search.bound.enclosures import MILLIMETRE, DeviceRanges, Span, Spans, Spectrum
from explorer.search.bound.rows import EASE, Ranges
from explorer.search.problem import Goal, Problem

ALL = slice(None)
MOST_OIL_MIXES = 2000


# These are large, so they go with their problem.
_SHARED: WeakKeyDictionary[Problem, dict[tuple[Tables, int], tuple[DeviceRanges, Spectrum]]]
_SHARED = WeakKeyDictionary()


def _ranges(problem: Problem, tables: Tables, state: int) -> tuple[DeviceRanges, Spectrum]:
    """Both directions, and every goal, share what is calculated of a state."""
    known = _SHARED.setdefault(problem, {})
    if (tables, state) not in known:
        known[tables, state] = DeviceRanges(tables, state), Spectrum(tables.structure.gs)
    return known[tables, state]


class Case:
    """With no oil damper x and y respond alike, and one case has both `directions`."""

    def __init__(
        self, problem: Problem, goal: Goal, scenario: int, state: int, directions: tuple[int, ...]
    ) -> None:
        self.problem, self.goal = problem, problem.goal_in(scenario, goal)
        self.scenario, self.state, self.directions = scenario, state, directions
        self._targets: dict[str, float] = {}
        self.tables = tables = problem.scenarios[scenario]
        self.study, self.structure, self.assumptions = problem.study, tables.structure, tables.assumptions
        # The entries of the oil dampers that act in this case.
        self.along = self.tables.is_oil & (self.tables.axis == directions[0]) & (len(directions) == 1)
        self.oil = bool(self.along.any())
        self.devices, self.spectrum = _ranges(problem, self.tables, state)
        self.devices_in_wind = _ranges(problem, self.tables.in_wind, state)[0]
        weight = float(self.assumptions.weight)
        self.weight = self.structure.weight * weight
        self.mass = self.weight / GRAVITY
        alpha, self.gamma = map(float, variation_factors(self.study, self.assumptions))
        self.gs_factor = float(self.assumptions.gs)
        self.magnification = float(rules.response_displacement(1.0, alpha))
        self.converges = self.study.isolation.converge
        self.design_limits = np.append(
            np.unique(self.tables.design_limit), self.study.isolation.max_delta_s_m or 0
        )
        self.shear_limits = self._shear_limits()
        arms = self.structure.axial_per_moment
        # E on each support under a unit Mot. Where x and y respond alike, that at 45° follows from it too.
        self.arm = arms[list(directions)].max(axis=0)
        if self.study.isolation.diagonal and len(directions) == 2:
            self.arm = np.maximum(self.arm, building.diagonal_axial(*arms))
        self.hold_down = self.structure.hold_down * self.assumptions.weight * self.target("uplift")
        self.moment_weight = self.structure.moment_weight * weight
        self.p_delta = self.structure.p_delta * weight
        support = np.minimum(self.tables.position, len(self.arm) - 1)
        self._entry_arm = np.maximum(self.arm[support] * self.tables.bearing, 1e-100)
        loads = self.structure.long_term_load, limits.HEAVY_LOAD_FACTOR * self.structure.seismic_load
        self._entry_loads = [load[support] * self.assumptions.weight for load in loads]
        strength = self.tables.long_term_strength * self.target("long_term_pressure")
        # By entry: it carries its long-term load.
        self.carries = ~(self.tables.bearing & (self._entry_loads[0] > strength))
        self.latest_yield = float(self.devices.dy[self.carries].max(initial=0.0))

    def target(self, name: str) -> float:
        if name not in self._targets:
            self._targets[name] = self.problem.target(name, self.goal) * EASE
        return self._targets[name]

    @cached_property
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

    @cached_property
    def _oil_counts(self) -> tuple[Array, Array] | None:
        """Every mix of units that the slots can hold, as (mix, damper), and an entry of each damper.

        None if there are too many mixes to list.
        """
        problem, entries = self.problem, np.flatnonzero(self.along)
        _, first, damper = np.unique(self.tables.oil[entries], return_index=True, return_inverse=True)
        units = np.zeros((problem.size, len(first)))
        np.add.at(units, (problem.variable_of_entry[entries], damper), self.tables.count[entries])
        mixes = np.zeros((1, len(first)))
        for choice in np.unique(problem.choice[units.any(axis=1)]):
            options = np.unique(units[problem.choice == choice], axis=0)
            mixes = np.unique((mixes[:, None] + options).reshape(-1, len(first)), axis=0)
            if len(mixes) > MOST_OIL_MIXES:
                return None
        return mixes / self.tables.count[entries[first]], entries[first]

    def viscous_levels(self, velocity: Span) -> Spans:
        """Qv lies in one of these ranges, since oil dampers are whole. They are sorted, and may overlap."""
        least, most = (self.devices.viscous(at, self.directions[0]) for at in velocity)
        if self._oil_counts is None:
            return Spans(np.array([0.0, least[self.along].min() / EASE]), np.array([0.0, math.inf]))
        mixes, entries = self._oil_counts
        low, high = (mixes * least[entries]).sum(axis=1) / EASE, (mixes * most[entries]).sum(axis=1) * EASE
        order = low.argsort()
        return Spans(low[order], high[order])

    def most_shear_moment(self, ranges: Ranges) -> float:
        """Of ΣQi·hi + Qiso·h0: what the least P-δ moment leaves of the largest Mot."""
        return ranges.moment.high - self.p_delta * ranges.delta_r.low / EASE

    def most_shear(self, ranges: Ranges) -> float:
        """Of Qh + Qe in these ranges: γ(Qh + Qe)/W is at most any Cri."""
        cri = min(
            self.most_shear_moment(ranges) / self.moment_weight, *(limit for _, limit in self.shear_limits)
        )
        return cri * self.weight / self.gamma * EASE

    def least_displacement(self, shear: float) -> float:
        """Of δr, with Qh + Qe at most this. A low shear needs a long period, however high the damping."""
        if self.magnification < EASE:
            return 0.0
        # δ is within δs, so Qh + Qe is at least `softening` times K·δ, which is Q.
        acceleration, displacement = self.spectrum.gentlest
        factor = rules.MIN_REDUCTION * self.study.site.zone_factor * self.gs_factor / EASE
        possible = acceleration * (factor * self.mass * self.devices.softening) <= shear
        return float(displacement[possible].min(initial=math.inf) * factor * self.magnification)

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
        room = most / rules.storey_shear_coefficient(np.ones(()), ai, np.linspace(0, 1, 5)[:, None])
        return [(ai[storey], most[storey]) for storey in np.unique(room.argmin(axis=1))]

    def moment_capacity(self, delta_r: float, entries: Array | slice = ALL) -> Array:
        """By entry: the largest Mot that the bearing's two pressure criteria allow at this δr."""
        spare = self.axial_capacity(delta_r, entries)
        return np.where(spare < 0, -1.0, spare / self._entry_arm[entries])

    def overloaded_at_45(
        self, moment_x: float, moment_y: float, delta_r: float, entries: Array | slice = ALL
    ) -> Array:
        """By entry."""
        arms = self.structure.axial_per_moment
        axial = building.diagonal_axial(arms[0] * moment_x, arms[1] * moment_y)
        return axial[np.minimum(self.tables.position[entries], len(axial) - 1)] > self.axial_capacity(
            delta_r, entries
        )

    def axial_capacity(self, delta_r: float, entries: Array | slice = ALL) -> Array:
        """By entry: the largest E that they allow."""
        tables, (long_term, heavy) = self.tables, self._entry_loads
        strength = tables.compressive_strength(np.arange(len(heavy))[entries], np.array(delta_r))
        strength = np.where(tables.bearing[entries], strength, np.inf)
        return np.minimum(
            strength * (limits.SHORT_TERM_FACTOR * self.target("short_term_pressure")) - long_term[entries],
            strength * self.target("ultimate_pressure") - heavy[entries],
        )
