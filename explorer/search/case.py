"""The rows that one state and direction put on every compliant layout whose response is in given ranges."""

import math
from typing import NamedTuple

import numpy as np

from explorer.evaluation.assumptions import variation_factors
from explorer.rules import building, devices, limits
from explorer.rules import response as rules
from explorer.rules.arrays import GRAVITY, Array
from explorer.search.enclosures import MILLIMETRE, DeviceRanges, LoopSpans, Span, Spectrum, least_response
from explorer.search.problem import Goal, Problem
from explorer.search.recent import Recent

FORCE_CELLS = 160
TINY = 1e-9
# Every limit is eased by this, so that rounding never cuts off a compliant layout.
EASE = 1 + 1e-7


class Ranges(NamedTuple):
    """`force` is ΣF at δs; `shear` is Qh + Qe and `viscous` is Qv, both at δ; `moment` is Mot."""

    delta_s: Span
    delta_r: Span
    force: Span
    shear: Span
    viscous: Span
    moment: Span


class Rows:
    """Σ coefficient·x ≤ limit over the variables, each scaled so that 0.01 is about one per cent."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.matrix: list[Array] = []
        self.limits: list[float] = []

    def at_most(self, by_entry: Array, limit: float, scale: float | None = None) -> None:
        if math.isfinite(limit):
            scale = max(abs(limit) if scale is None else scale, TINY)
            self.matrix.append(self.problem.total(by_entry) / scale)
            self.limits.append(limit / scale + (EASE - 1))

    def at_least(self, by_entry: Array, limit: float) -> None:
        if limit > 0:
            self.at_most(-by_entry, -limit)


class CaseRows(NamedTuple):
    """`ranges` are those given, narrowed by what follows from them. `moment` is at most Mot, by entry."""

    ranges: Ranges
    rows: Rows
    allowed: Array
    moment: Array


def _clip(span: Span, low: float = 0.0, high: float = math.inf) -> Span:
    return Span(float(max(span.low, low)), float(min(span.high, high)))


def _empty(*spans: Span) -> bool:
    return any(span.low > span.high for span in spans)


def _weighted(span: Span, weight: Array) -> Array:
    """The least that weight × value can be."""
    return np.minimum(weight * span.low, weight * span.high)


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
        self._recent: Recent[CaseRows | None] = Recent(12 * problem.size)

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

    def _displacements(self, ranges: Ranges) -> tuple[Span, Span]:
        delta_s, delta_r = ranges.delta_s, _clip(ranges.delta_r, high=ranges.delta_s.high * EASE)
        delta_s = _clip(delta_s, low=delta_r.low / EASE)
        if self.converges and not _empty(delta_s, delta_r):
            for step in (1, 2, 4, 8, 16):
                beyond = delta_r.high + (step + 1) * MILLIMETRE
                if beyond >= delta_s.high:
                    break
                if least_response(self.devices, self.spectrum, beyond, delta_s.high) > delta_r.high * EASE:
                    delta_s = _clip(delta_s, high=beyond)
                    break
            if not _empty(delta_s):
                delta_r = _clip(delta_r, low=least_response(self.devices, self.spectrum, *delta_s) / EASE)
        return delta_s, delta_r

    def _reductions(self, grid: Array, delta_s: Span, delta_r: Span) -> Span:
        """In each cell of ΣF, the range that Fh must be in for δr to be in its range, and within δs."""
        short, long = (
            rules.period(self.mass, grid[1:] / delta_s.low),
            rules.period(self.mass, grid[:-1] / delta_s.high),
        )
        gs = self.spectrum.amplification(short, long)
        # δr·K at Fh = 1 and Gs = 1, at each end of the periods.
        at_short, at_long = (
            rules.seismic_force(
                period, self.mass, self.magnification, self.study.site.zone_factor, self.assumptions.gs
            )
            for period in (short, long)
        )
        within_limit = grid[1:] / (np.minimum(at_short, at_long) * gs.low)
        within_range = delta_r.high * (grid[1:] / delta_s.low) / (at_short * gs.low)
        reaching = delta_r.low * (grid[:-1] / delta_s.high) / (at_long * gs.high)
        return Span(reaching / EASE, np.minimum(within_limit, within_range) * EASE)

    def _force_cells(self, force: Span, delta_s: Span, delta_r: Span) -> tuple[Array, Span] | None:
        """A grid over the ΣF that can give such a δr at all, and the Fh of its cells."""
        for _ in range(3):
            start = max(force.low, force.high * 1e-4)
            grid = start * (force.high / start) ** np.linspace(0, 1, FORCE_CELLS + 1)
            grid[0], grid[-1] = max(force.low, TINY), force.high
            reduction = self._reductions(grid, delta_s, delta_r)
            possible = (reduction.high >= rules.MIN_REDUCTION) & (
                reduction.low <= rules.damping_reduction(0.0)
            )
            cells = np.flatnonzero(possible & (reduction.low <= reduction.high))
            if not len(cells):
                return None
            first, last = cells[0], cells[-1] + 1
            force = Span(grid[first], grid[last])
            if first == 0 or grid[first + 1] < 1.001 * grid[first]:
                break
        return grid[first : last + 1], Span(reduction.low[first:last], reduction.high[first:last])

    def viscous_damping(self, force: float, delta_s: float) -> Array:
        """By entry: its part of hv·ΣF, which rises with both arguments."""
        period = rules.period(self.mass, force / delta_s)
        velocity = rules.equivalent_velocity(delta_s, period)
        viscous = self.devices.viscous(velocity, self.directions[0])
        return force * rules.viscous_damping(period, viscous, velocity, self.mass)

    def _damping_rows(self, rows: Rows, grid: Array, reduction: Span, delta_s: Span, inner: bool) -> None:
        """(hd + hv)·ΣF is a sum over the devices, which δr holds between two lines in ΣF."""
        loops = self.devices.loops(*delta_s)
        damping = loops.damping
        if self.oil:
            ends = [self.viscous_damping(force, at) for force, at in zip(grid[[0, -1]], delta_s, strict=True)]
            ends = [(ends[0] + ends[1]) / 2] * 2 if inner else ends
            damping = Span(damping.low + ends[0], damping.high + ends[1])
        least = np.maximum(rules.damping_for(np.maximum(reduction.high, rules.MIN_REDUCTION)), 0)
        sides = [(-1.0, least)]
        if not inner and reduction.low.min() > rules.MIN_REDUCTION:
            sides.append((1.0, rules.damping_for(reduction.low)))
        for sign, ratio in sides:
            left, right = ratio * grid[:-1], ratio * grid[1:]
            slope = (
                (right[-1] - left[0]) / max(grid[-1] - grid[0], TINY) if grid[-1] > grid[0] * EASE else 0.0
            )
            heights = sign * np.concatenate([left - slope * grid[:-1], right - slope * grid[1:]])
            row = _weighted(damping, sign) + _weighted(loops.force, -sign * slope)
            rows.at_most(row, heights.min() if inner else heights.max(), 0.3 * math.sqrt(grid[0] * grid[-1]))

    def eccentricity_rows(self, rows: Rows, force: Span, scale: float, inner: bool) -> None:
        """|Σk·y| ≤ Re·√(K·KR), and √(K·KR) ≤ (r·K + Σk·r²/r)/2 for any radius r."""
        ratio = limits.MAX_ECCENTRICITY * self.target("eccentricity") * (0.96 if inner else 1.0)
        if math.isfinite(ratio):
            radius = math.sqrt(np.mean(np.sum(self.structure.offset**2, axis=0))) * 0.95
            allowance = ratio * (radius + self.tables.arms[2] / radius) / 2
            for direction in self.directions:
                for sign in (1, -1):
                    rows.at_most(
                        _weighted(force, sign * self.tables.arms[1 - direction] - allowance),
                        0.0,
                        scale * radius,
                    )

    def combination(self, ranges: Ranges) -> tuple[Span, Span]:
        """The ranges of ε, and of R/(Qh + Qe + Qv)."""
        if not self.oil or ranges.viscous.high == 0:
            return Span(0.0, 0.0), Span(1.0, 1.0)
        slowest, fastest = self.velocities(ranges)
        reliefs = self.devices.oil[2]
        coupling = Span(
            rules.coupling(slowest / EASE, reliefs.max()), rules.coupling(fastest * EASE, reliefs.min())
        )
        least = ranges.viscous.low / max(ranges.shear.high, TINY)
        most = min(ranges.viscous.high / max(ranges.shear.low, TINY), 1 / TINY)

        def share(ratio: float, epsilon: float) -> float:
            return float(rules.combined_force(1.0, ratio, epsilon) / (1 + ratio))

        lowest = share(min(max(1.0, least), most), coupling.low)
        return coupling, Span(lowest, max(share(least, coupling.high), share(most, coupling.high)))

    def velocities(self, ranges: Ranges) -> Span:
        """Of Vr'."""
        pairs = zip(ranges.shear, ranges.delta_r, strict=True)
        return Span(
            *(rules.response_velocity(shear, at / self.magnification, self.mass) for shear, at in pairs)
        )

    def tangent_plane(self, ranges: Ranges) -> tuple[float, float]:
        """The weights of Qh + Qe and of Qv. R is convex in them, so it is never below a tangent plane."""
        coupling = self.combination(ranges)[0].low
        viscous = min(sum(ranges.viscous) / 2, 1.2 * ranges.viscous.low + 0.1 * ranges.shear.high)
        ratio = min(2 * viscous / max(sum(ranges.shear), TINY), 1.0)
        length = rules.combined_force(1.0, ratio, coupling)
        return (1 + coupling * ratio) / length, (ratio + coupling) / length

    def _shear_rows(self, rows: Rows, ranges: Ranges, loops: LoopSpans, inner: bool) -> Array:
        nothing = np.zeros(len(loops.force.low))
        viscous = Span(nothing, nothing)
        if self.oil:
            viscous = Span(*(self.devices.viscous(at, self.directions[0]) for at in self.velocities(ranges)))
            if not inner:
                for own, span in ((loops.force, ranges.shear), (viscous, ranges.viscous)):
                    rows.at_most(own.low, span.high, max(span.high, 0.01 * self.weight))
                    rows.at_least(own.high, span.low)
        share = self.combination(ranges)[1]
        rows.at_least(
            share.high * (loops.hysteretic.high + viscous.high),
            limits.MIN_DAMPER_SHARE * self.weight / self.target("damper_share"),
        )
        of_force, of_viscous = self.tangent_plane(ranges)
        combined = of_force * loops.force.low + of_viscous * viscous.low
        carried = share.low * (loops.hysteretic.low + viscous.low)
        moment = (self.structure.moment_ai, ranges.moment.high / self._moment_weight)
        for ai, most in (*self.shear_limits, moment):
            rows.at_most(combined + (ai - 1) * carried, most * self.weight / self.gamma)
        return (combined + (moment[0] - 1) * carried) * (self.gamma / self.weight * self._moment_weight)

    @property
    def _moment_weight(self) -> float:
        return self.structure.moment_weight * self.assumptions.weight

    def _period_rows(self, rows: Rows, tangent: Span) -> None:
        shortest = limits.min_tangent_period(self.structure.low) / self.target("tangent_period")
        longest = self.study.limits.max_tangent_period_s * self.target("restoring_force")
        at_one_second = rules.period(self.mass, 1.0) ** 2
        if shortest > 0:
            rows.at_most(tangent.low, at_one_second / shortest**2)
        rows.at_least(tangent.high, at_one_second / longest**2)

    def _allowed(self, ranges: Ranges) -> Array:
        tables = self.tables
        allowed = tables.design_limit >= max(
            ranges.delta_s.low, ranges.delta_r.low / self.target("displacement")
        )
        allowed &= self.moment_capacity(ranges.delta_r.low) >= ranges.moment.low
        if self.oil:
            oiled, direction = self.devices.oiled, self.directions[0]
            speed = rules.response_velocity(ranges.shear.low, ranges.delta_r.low, self.mass)
            too_fast = speed > self.devices.oil[3] * self.target("damper_velocity")
            allowed[oiled[too_fast & (tables.axis[oiled] == direction)]] = False
            if ranges.viscous.high == 0:
                allowed &= ~self.along
        return self.problem.total(~allowed) == 0

    def rows(self, ranges: Ranges, inner: bool = False) -> CaseRows | None:
        """None if no layout can be in these ranges.

        `inner` is for building layouts, and proves nothing: the ranges are then a point to stay near.
        """
        return self._recent.get((ranges, inner), lambda: self._rows(ranges, inner))

    def _rows(self, ranges: Ranges, inner: bool) -> CaseRows | None:
        delta_s, delta_r = (ranges.delta_s, ranges.delta_r) if inner else self._displacements(ranges)
        if _empty(delta_s, delta_r, *ranges) or delta_r.high <= 0:
            return None
        problem, at_limit = self.problem, self.devices.loops(*delta_s).force
        reach = Span(
            np.minimum.reduceat(problem.total(at_limit.low), problem.first).sum() / EASE,
            np.maximum.reduceat(problem.total(at_limit.high), problem.first).sum() * EASE,
        )
        at_delta = self.devices.loops(
            max(delta_r.low / self.magnification, TINY), delta_r.high / self.magnification
        )
        force, shear, moment = _clip(ranges.force, *reach), ranges.shear, ranges.moment
        # Qh + Qe is between these multiples of ΣF(δs), and γ(Qh + Qe)/W is at most any Cri.
        acting = at_limit.low > 0
        least = (at_delta.force.low[acting] / at_limit.high[acting]).min(initial=math.inf) / EASE
        most = (at_delta.force.high[acting] / at_limit.low[acting]).max(initial=0.0) * EASE
        if not inner:
            cri = min(moment.high / self._moment_weight, *(limit for _, limit in self.shear_limits))
            shear = _clip(shear, high=cri * self.weight / self.gamma * EASE)
            force = _clip(force, shear.low / max(most, TINY), shear.high / least)
        cells = (
            None
            if _empty(force)
            else self._force_cells(force, delta_s, Span(0, delta_r.high) if inner else delta_r)
        )
        if cells is None:
            return None
        force = Span(float(cells[0][0]), float(cells[0][-1]))
        if not inner:
            shear = _clip(shear, force.low * least, force.high * most)
            moment = _clip(moment, low=self.gamma * shear.low / self.weight * self._moment_weight / EASE)
        ranges = Ranges(delta_s, delta_r, force, shear, ranges.viscous, moment)
        if self.oil and not inner and ranges.viscous.low > 0:
            # Some damper acts, so Qv is at least the force of the weakest.
            forces = self.devices.viscous(self.velocities(ranges).low, self.directions[0])
            ranges = ranges._replace(viscous=_clip(ranges.viscous, low=forces[self.along].min() / EASE))
        if _empty(*ranges):
            return None
        rows = Rows(problem)
        rows.at_least(at_limit.high, force.low)
        rows.at_most(at_limit.low, force.high)
        self._damping_rows(rows, *cells, delta_s, inner)
        least_moment = self._shear_rows(rows, ranges, at_delta, inner)
        self._period_rows(rows, at_delta.tangent)
        self.eccentricity_rows(rows, at_limit, math.sqrt(force.low * force.high), inner)
        return CaseRows(ranges, rows, self._allowed(ranges), least_moment)
