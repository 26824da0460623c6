"""A box of layouts, and a linear programme that every compliant layout in it satisfies."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from explorer.rules import building, limits
from explorer.rules.arrays import Array
from explorer.rules.prescriptive import MIN_DESIGN_LIMIT_M
from explorer.search import tuning
from explorer.search.bound.band_rows import band_rows
from explorer.search.bound.case import Case
from explorer.search.bound.case_rows import CaseRows, case_rows
from explorer.search.bound.enclosures import Span
from explorer.search.bound.fractional import Fractional
from explorer.search.bound.recent import Recent, room_for
from explorer.search.bound.rows import EASE, Programme, Ranges, Rows, clip
from explorer.search.problem import NO_GOAL, Goal, Problem


class Count(NamedTuple):
    """A range for the number of lots of a family of options. See `Relaxation.family`."""

    family: int
    low: float
    high: float


@dataclass(frozen=True)
class Box:
    """`travel` is a layout's least δu, or on the prescriptive route its least β·δu.

    `committed` devices count as used, towards a limit on types.
    """

    cases: tuple[Ranges, ...]
    travel: Span
    counts: tuple[Count, ...] = ()
    committed: tuple[int, ...] = ()


class Relaxation:
    """The layouts of one plan that have no oil damper, or those that have some."""

    def __init__(self, problem: Problem, oil: bool, goal: Goal = NO_GOAL) -> None:
        self.problem, self.oil, self.goal = problem, oil, goal
        self.study, self.tables = problem.study, problem.tables
        self.max_types = problem.max_types(goal)
        self.all_cases = [
            Case(problem, goal, scenario, state, directions)
            for scenario in problem.bounded(goal)
            for state in range(len(problem.structure.states))
            for directions in ([(0,), (1,)] if oil else [(0, 1)])
        ]
        # Without δr ≤ δs, nothing holds the response in a range.
        self.cases = self.all_cases if "displacement" in problem.enforced else []
        self.design_limit = problem.least(self.tables.design_limit)
        self.prescriptive = self.study.route == "prescriptive"
        self.travel = self.design_limit if self.prescriptive else problem.least(self.tables.ultimate)
        self._family: dict[int, Array] = {}
        self._recent: Recent[Rows] = Recent(room_for(4 * problem.size))
        self._recent_cases: list[Recent[CaseRows | None]] = [
            Recent(room_for(12 * problem.size)) for _ in self.cases
        ]

    def target(self, name: str) -> float:
        return self.problem.target(name, self.goal) * EASE

    @cached_property
    def widest(self) -> Box:
        longest = np.maximum.reduceat(self.travel, self.problem.first).min()
        return Box(tuple(case.widest for case in self.cases), Span(float(self.travel.min()), float(longest)))

    def within_goal(self, box: Box) -> Box:
        """A box that was made under a looser goal, held to this one."""
        cases = tuple(
            ranges._replace(
                delta_r=clip(ranges.delta_r, high=own.delta_r.high),
                moment=clip(ranges.moment, high=own.moment.high),
            )
            for ranges, own in zip(box.cases, self.widest.cases, strict=False)
        )
        return replace(box, cases=cases + self.widest.cases[len(cases) :])

    @cached_property
    def usable(self) -> Array:
        """The variables that fail nothing by themselves."""
        problem, fine = self.problem, np.ones(len(self.tables.position), bool)
        for case in self.all_cases:
            fine &= case.carries
            if self.cases:
                fine &= case.devices.sound
        fine &= self.tables.design_limit >= MIN_DESIGN_LIMIT_M / self.target("design_limit")
        few = self.goal.changes == math.inf or problem.changes <= self.goal.changes
        return few & (problem.total(~fine) == 0) & (self.oil | ~problem.is_oil) & (not problem.hopeless)

    @cached_property
    def families(self) -> Array:
        """(level, variable): the family of each variable, or -1, from the broadest level to the finest.

        The levels are oil dampers by direction, kinds, and devices; each direction's oil dampers are apart.
        """
        problem, catalogue = self.problem, self.study.catalogue
        along_y = problem.is_oil & (problem.least(self.tables.axis.astype(float)) > 0)
        kinds = sorted({device.kind for device in catalogue})
        kind = np.array([kinds.index(device.kind) for device in catalogue] + [0])[problem.device]
        on_slot = problem.total(self.tables.bearing) == 0
        levels = [
            np.where(on_slot, 0, -1),
            1 + 2 * kind + along_y,
            1 + 2 * (len(kinds) + problem.device) + along_y,
        ]
        return np.where(problem.placed, levels, -1)

    @cached_property
    def lots(self) -> Array:
        """(level, variable): its units, in the lots that its family comes in. Groups may make those pairs."""
        units, families = np.round(self.problem.units).astype(np.intp), self.families + 1
        sizes = np.zeros(families.max() + 1, np.intp)
        for own in families:
            np.gcd.at(sizes, own, units)
        return units / np.maximum(sizes, 1)[families]

    def family(self, number: int) -> Array:
        """The lots that each variable adds to a family's count."""
        if number not in self._family:
            self._family[number] = np.where(self.families == number, self.lots, 0.0).sum(axis=0)
        return self._family[number]

    def parted_family(self, layout: Fractional, oil: bool = False) -> tuple[int, float] | None:
        """The broadest family, or that of oil dampers, whose number of lots is not whole; and that number."""
        levels, lots = self.families[:, layout.variables], self.lots[:, layout.variables]
        if oil:
            levels, lots = np.where(self.problem.is_oil[layout.variables], levels[1:], -1), lots[1:]
        for families, own_lots in zip(levels, lots, strict=True):
            counts = np.bincount(families + 1, layout.shares * own_lots)[1:]
            if (doubt := np.abs(counts - counts.round())).max(initial=0.0) > tuning.WHOLE:
                return int(doubt.argmax()), float(counts[doubt.argmax()])
        return None

    @cached_property
    def fixed_rows(self) -> Rows:
        rows, tables = Rows(self.problem), self.tables
        most = limits.MAX_AREA_PER_BEARING_M2 * self.target("area_per_bearing")
        rows.at_least(tables.count * tables.bearing, math.ceil(self.study.building.area_m2 / most))
        if self.oil:
            rows.at_least(tables.is_oil * 1.0, 1.0)
        for required in self.problem.required:
            rows.add(-1.0 * required, -1.0, 1.0)
        if (most := self.goal.changes) < math.inf:
            rows.add(self.problem.changes, most, most + 1)
        return rows

    def _case_rows(self, index: int, ranges: Ranges, inner: bool) -> CaseRows | None:
        return self._recent_cases[index].get(
            (ranges, inner), lambda: case_rows(self.cases[index], ranges, inner)
        )

    def _travel_rows(self, travel: Span) -> Rows:
        return self._recent.get(
            travel, lambda: (self._band_rows if self.prescriptive else self._wind_rows)(travel)
        )

    def _wind_rows(self, travel: Span) -> Rows:
        rows, clearance = Rows(self.problem), self.study.isolation.clearance_m or math.inf
        for case in self.all_cases:
            if 0 in case.directions:
                force = case.devices_in_wind.loops(
                    min(travel.low, clearance), min(travel.high, clearance)
                ).force
                rows.at_least(
                    force.high, limits.WIND_FACTOR * case.structure.wind.max() / case.target("wind")
                )
        return rows

    def _band_rows(self, travel: Span) -> Rows:
        rows, cap = Rows(self.problem), self.study.isolation.max_delta_s_m or math.inf
        rows.at_least(1.0 * (self.tables.design_limit <= travel.high), 1.0)
        rows.at_least(0.0 * self.tables.cost, float(cap < MIN_DESIGN_LIMIT_M / self.target("design_limit")))
        for case in self.all_cases:
            band_rows(rows, case, Span(min(travel.low, cap), min(travel.high, cap)))
        return rows

    def _at_45_degrees(self, rows: Rows, case: Case, in_x: CaseRows, in_y: CaseRows) -> Array:
        """Add the row of the support that lifts first. Gives the variables that stand the least moments."""
        arms = case.structure.axial_per_moment
        first = (arms.sum(axis=0) / case.structure.hold_down).argmax()
        lifting = building.diagonal_axial(arms[0, first] * in_x.moment, arms[1, first] * in_y.moment)
        p_delta = case.p_delta * np.array([in_x.ranges.delta_r.low, in_y.ranges.delta_r.low])
        left = case.hold_down[first] - building.diagonal_axial(*(arms[:, first] * p_delta))
        rows.at_most(lifting, left, case.hold_down[first])
        delta_r = max(in_x.ranges.delta_r.low, in_y.ranges.delta_r.low)
        overloaded = case.overloaded_at_45(in_x.ranges.moment.low, in_y.ranges.moment.low, delta_r)
        return self.problem.total(overloaded) == 0

    def _count_rows(self, count: Count) -> Rows:
        rows, units = Rows(self.problem), self.family(count.family)
        rows.add(-units, -count.low, 1.0)
        if count.high < math.inf:
            rows.add(units, count.high, 1.0)
        return rows

    def _design_limit_rows(self, cases: Sequence[Ranges]) -> Rows:
        """Where δs is δmax, some device must set it, unless the study's own cap does."""
        rows, highest = Rows(self.problem), min(ranges.delta_s.high for ranges in cases)
        if highest < (self.study.isolation.max_delta_s_m or math.inf):
            rows.add(-1.0 * (self.design_limit <= highest), -1.0, 1.0)
        return rows

    def programme(self, box: Box, active: Array, inner: bool = False) -> tuple[Box, Programme] | None:
        """The box, narrowed by what follows from it, and its programme. None if it plainly holds nothing."""
        problem = self.problem
        active = active & self.usable & (self.travel >= box.travel.low)
        if len(box.committed) > self.max_types:
            return None
        if len(box.committed) == self.max_types:
            active &= ~problem.placed | np.isin(problem.device, box.committed)
        parts: dict[Hashable, Rows] = {"fixed": self.fixed_rows, "travel": self._travel_rows(box.travel)}
        by_case = []
        for index, ranges in enumerate(box.cases):
            if (found := self._case_rows(index, ranges, inner)) is None:
                return None
            by_case.append(found)
            parts[index] = found.rows
            active &= found.allowed
        if self.oil and self.study.isolation.diagonal:
            parts["diagonal"] = diagonal = Rows(problem)
            for index in range(0, len(by_case), 2):
                active &= self._at_45_degrees(diagonal, self.cases[index], *by_case[index : index + 2])
        for count in box.counts:
            active &= self.family(count.family) <= count.high
            parts["count", count.family] = self._recent.get(count, partial(self._count_rows, count))
        cases = tuple(found.ranges for found in by_case)
        if cases and not self.cases[0].converges and not inner:
            parts["design limit"] = self._design_limit_rows(cases)
        if not problem.counts(active).all():
            return None
        columns = np.flatnonzero(active)
        matrix = np.concatenate([rows.matrix.take(columns, axis=1) for rows in parts.values()])
        limits = np.array([limit for rows in parts.values() for limit in rows.limits])
        keys: list[Hashable] = [
            (name, row) for name, rows in parts.items() for row in range(len(rows.limits))
        ]
        return replace(box, cases=cases), Programme(problem, columns, matrix, limits, keys)
