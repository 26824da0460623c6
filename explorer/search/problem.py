"""One plan's choices as 0/1 variables, with the evaluator that has the last word on a layout."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.evaluation.criteria import weight_factors
from explorer.evaluation.evaluator import Results
from explorer.layouts.space import Space
from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT
from explorer.study.criteria import FIXED, OF_DEVICES, criteria_of, with_margin
from explorer.study.model import Layout, Study

# A utilisation that cannot be computed counts as this, so that such layouts can still be ranked.
WORST = 1e3


@dataclass(frozen=True)
class Goal:
    """Limits on top of the study's own. `utilisation` is one on `Results.loading`."""

    delta_r_m: float = math.inf
    base_shear: float = math.inf
    types: float = math.inf
    utilisation: float = 1.0
    changes: float = math.inf
    # A criterion that cannot be met: missing it weighs next to nothing beside missing another.
    forgiven: str | None = None


NO_GOAL = Goal()
# What a layout fails if it lacks a required kind.
REQUIRED = "system"
# Counts, and rules that no layout changes: the response has no part in them.
COUNTED = frozenset({"margin"}) | OF_DEVICES | FIXED


class Problem:
    """A variable is one option of one choice.

    A layout must comply in every scenario, and have a kind of each `required` set.
    """

    def __init__(
        self,
        study: Study,
        plan: int,
        scenarios: Sequence[Assumptions] = (AS_WRITTEN,),
        baseline: Layout | None = None,
        required: Sequence[frozenset[str]] = (),
    ) -> None:
        self.study, self.number, self.baseline = study, plan, baseline
        self.space = space = Space(study, study.plans[plan])
        self.evaluators = [space.evaluator(scenario) for scenario in scenarios]
        self.tables = tables = self.evaluators[0].tables
        self.structure = tables.structure
        self.enforced = {c.name for c in criteria_of(study)} - set(study.waive)
        self._with_margin = with_margin(study)

        # The tables that the bound may take rows from: each scenario's, then each at the tolerance's ends.
        factors = weight_factors(study) if "weight_tolerance" in self.enforced else ()
        given = [evaluator.tables for evaluator in self.evaluators]
        self.scenarios = given + [own.at_weight(factor) for own in given for factor in factors]

        self.edges = np.cumsum([0, *space.sizes], dtype=np.intp)
        self.first = self.edges[:-1]
        self.choice = np.repeat(np.arange(len(space.sizes)), space.sizes)
        self.size = len(self.choice)
        within = np.arange(len(tables.position)) - self.evaluators[0].first_entry[tables.position]
        self.variable_of_entry = self.first[space.choice_of[tables.position]] + within
        self._one_to_one = np.array_equal(self.variable_of_entry, np.arange(self.size))
        self.cost = self.total(tables.cost)
        self.units = self.total(tables.count)
        self.device = np.empty(self.size, np.intp)
        self.device[self.variable_of_entry] = tables.device
        self.placed = self.device < len(study.catalogue)
        self.is_oil = self.total(tables.is_oil) > 0
        self.extra_cost = space.plan.extra_cost
        kinds = np.array([*(device.kind for device in study.catalogue), ""])[self.device]
        self.required = [np.isin(kinds, list(own)) for own in required]

    @cached_property
    def option(self) -> Array:
        """A number for each variable's device and count, the same at every choice."""
        key = np.empty(self.size, np.intp)
        key[self.variable_of_entry] = self.tables.device * (self.tables.count.max() + 1) + self.tables.count
        return np.unique(key, return_inverse=True)[1]

    @cached_property
    def variable_for(self) -> Array:
        """(choice, option): the variable, or -1."""
        table = np.full((len(self.first), self.option.max() + 1), -1, np.int32)
        table[self.choice, self.option] = np.arange(self.size)
        return table

    @cached_property
    def changes(self) -> Array:
        """For each variable, the positions where it differs from the baseline."""
        assert self.baseline is not None
        held, choices = self.baseline.options, self.space.choices
        if self.baseline.plan != self.space.plan.name:
            # Another column grid is a larger change than any on the baseline's own.
            return (self.choice == 0) * (len(held) + 1)
        return np.array(
            [sum(held[at] != option for at in own.positions) for own in choices for option in own.options]
        )

    def total(self, by_entry: Array) -> Array:
        """A value of each position's options, added over the positions of each group."""
        if self._one_to_one:
            return np.asarray(by_entry, float)
        return np.bincount(self.variable_of_entry, by_entry, self.size)

    def least(self, by_entry: Array) -> Array:
        if self._one_to_one:
            return by_entry
        least = np.full(self.size, np.inf)
        np.minimum.at(least, self.variable_of_entry, by_entry)
        return least

    def lowest(self, values: Array, active: Array) -> Array:
        """For each choice, the lowest value among its active variables."""
        return np.minimum.reduceat(np.where(active, values, np.inf), self.first)

    def highest(self, values: Array, active: Array) -> Array:
        return -self.lowest(-values, active)

    def best_of_each(self, values: Array, active: Array) -> Array:
        """The variable with that lowest value. Every choice must have an active one."""
        hits = np.flatnonzero(active & (values <= self.lowest(values, active)[self.choice]))
        return hits[np.searchsorted(hits, self.first)]

    def counts(self, active: Array) -> Array:
        return np.add.reduceat(active, self.first, dtype=np.intp)

    def picks(self, variables: Array) -> Array:
        return (variables - self.first).astype(self.space.pick_type)

    def target(self, name: str, goal: Goal = NO_GOAL) -> float:
        """The utilisation that a criterion may reach; infinite if the study does not enforce it."""
        if name not in self.enforced:
            return math.inf
        margin = self.study.limits.margin.get(name, 1.0) if "margin" in self.enforced else 1.0
        return PASS_LIMIT * (min(margin, goal.utilisation) if name in self._with_margin else margin)

    def bounded(self, goal: Goal = NO_GOAL) -> list[int]:
        """The scenarios that give the bound its rows. A tighter goal only adds to the list's end.

        What passes at both ends of a weight tolerance nearly always passes between, so the ends are enough,
        unless the goal limits the response or the margin at the weight as written.
        """
        given, every = len(self.evaluators), list(range(len(self.scenarios)))
        if given == len(every):
            return every
        return every[given:] + [0] * (self.goal_in(0, goal) != self.goal_in(given, goal))

    def goal_in(self, scenario: int, goal: Goal) -> Goal:
        """A goal's responses are those of the first scenario, and its margin leaves out the tolerance."""
        if scenario >= len(self.evaluators):
            goal = replace(goal, utilisation=1.0)
        return replace(goal, delta_r_m=math.inf, base_shear=math.inf) if scenario else goal

    def max_types(self, goal: Goal = NO_GOAL) -> float:
        own = (self.study.limits.max_device_types or math.inf) * self.target("device_types")
        return float(np.floor(min(own, goal.types) + 1e-7))

    @cached_property
    def cheapest(self) -> float:
        """No layout of this plan costs less."""
        return float(np.minimum.reduceat(self.cost, self.first).sum() + self.extra_cost)

    @cached_property
    def spread(self) -> Array:
        """For each choice, how far apart its options' costs lie."""
        return np.maximum.reduceat(self.cost, self.first) - np.minimum.reduceat(self.cost, self.first)

    @cached_property
    def dearest(self) -> float:
        """No layout of this plan costs more."""
        return float(np.maximum.reduceat(self.cost, self.first).sum() + self.extra_cost)

    @cached_property
    def ceiling(self) -> float:
        """A bound above this shows that there is no layout at all."""
        return self.dearest + 1e-6 * (1 + abs(self.dearest))

    @cached_property
    def unit(self) -> float:
        """A cost that brings a programme's numbers near 1."""
        return (self.dearest - self.extra_cost) / len(self.first) or 1.0

    def in_units(self, cost: float) -> float:
        """The value of a programme whose layout costs this."""
        return (cost - self.extra_cost) / self.unit

    @cached_property
    def unit_cost(self) -> Array:
        """In units, and nudged so that no two options tie, which would stall the simplex."""
        return self.cost / self.unit + 2e-9 * np.random.default_rng(0).random(self.size)

    @cached_property
    def hopeless(self) -> bool:
        """Whether the study fails a criterion that no layout changes."""
        results = self.evaluate(np.zeros((1, len(self.first)), np.intp))
        return any(results.of(name)[0] > self.target(name) * (1 + 1e-12) for name in FIXED & self.enforced)

    def evaluate(self, picks: Array) -> Results:
        """Each utilisation is the worst over the scenarios. The responses are those of the first."""
        codes = self.space.codes(picks)
        first, *others = (evaluator(codes) for evaluator in self.evaluators)
        if self.baseline:
            first = replace(first, changes=self.changes[self.first + picks].sum(axis=1))
        if others:
            first = replace(
                first, utilisations=np.max([each.utilisations for each in (first, *others)], axis=0)
            )
        if not self.required:
            return first
        lacking = sum(~own[self.first + picks].any(axis=1) for own in self.required)
        rows = np.vstack([first.utilisations, 2.0 * lacking])
        return replace(
            first, names=(*first.names, REQUIRED), enforced=(*first.enforced, True), utilisations=rows
        )


def ratios(results: Results, goal: Goal = NO_GOAL) -> Array:
    """A row for each limit of the study and of the goal, which a layout meets at 1 or less."""
    rows = [
        row / (goal.utilisation if name in results.with_margin else 1.0)
        for name, enforced, row in zip(results.names, results.enforced, results.utilisations, strict=True)
        if enforced
    ]
    if goal.forgiven:
        row = sum(results.enforced[: results.names.index(goal.forgiven)])
        rows[row] = np.where(rows[row] > PASS_LIMIT, PASS_LIMIT + (rows[row] - 1) / WORST, rows[row])
    caps = {"delta_r_m": goal.delta_r_m, "base_shear_coefficient": goal.base_shear, "types": goal.types}
    rows += [results.of(name) / cap for name, cap in caps.items() if cap < math.inf]
    if goal.changes < math.inf:
        rows.append((results.of("changes") + 1) / (goal.changes + 1))
    return np.fmin(np.reshape(rows, (len(rows), len(results.cost))), WORST)


def excess(ratio: Array) -> Array:
    """How far a layout is from meeting its limits: 0 exactly when it meets them all."""
    return np.maximum(ratio - PASS_LIMIT, 0).sum(axis=0)


def meets(results: Results, goal: Goal) -> Array:
    return (
        results.compliant if goal == NO_GOAL else ratios(results, goal).max(axis=0, initial=0.0) <= PASS_LIMIT
    )


def cost_step(study: Study) -> float:
    """A step that any two costs differ by a multiple of; 0 if the prices have none."""
    amounts = [device.price for device in study.catalogue] + [plan.extra_cost for plan in study.plans]
    for scale in (1, 10, 100, 1000):
        scaled = [amount * scale for amount in amounts]
        if all(
            abs(value) < 1e12 and abs(value - round(value)) < 1e-12 * max(1, abs(value)) for value in scaled
        ):
            return (math.gcd(*map(round, scaled)) or 1) / scale
    return 0.0
