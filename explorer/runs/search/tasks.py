"""A run's units of work. Each depends only on its own fields, so it can run anywhere, or twice."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from explorer.evaluation.compiled import switch as compiling
from explorer.layouts.space import searched_among
from explorer.rules.arrays import Array
from explorer.schemes.recommendation import Recommender, most_cost
from explorer.schemes.systems import FINEST, Part, compare
from explorer.search import tuning
from explorer.search.archive import Population
from explorer.search.axes import AXES, CHANGES, top_cost
from explorer.search.bound.nodes import Node
from explorer.search.epsilon_constraint import EpsilonConstraint
from explorer.search.formulation import Formulation
from explorer.search.problem import Goal
from explorer.search.revision import Revision
from explorer.search.solver import BranchAndBound
from explorer.search.state import Compared, Known, Recommendation
from explorer.search.tuning import Budget
from explorer.study.choices import searched_choices
from explorer.study.model import Layout
from explorer.study.zones import zoned


@dataclass
class Report:
    """`proved` has, by axis, pairs of a limit and its lower bound. `reached` is where a repair ended."""

    populations: dict[int, Population] = field(default_factory=dict)
    evaluated: int = 0
    proved: dict[str, list[tuple[int, float]]] = field(default_factory=dict)
    recommendation: Recommendation | None = None
    compared: Compared | None = None
    reached: Layout | None = None
    rezoned: list[Layout] | None = None


def report_of(tree: BranchAndBound) -> Report:
    populations = {own.problem.number: kept for own in tree.archives if (kept := own.with_sample())}
    return Report(populations, tree.evaluated)


def populations_of(formulation: Formulation, layouts: Iterable[Layout]) -> dict[int, Population]:
    by_plan: dict[int, list[Array]] = {}
    for plan, picks in map(formulation.picks, layouts):
        by_plan.setdefault(plan, []).append(picks)
    rows = {plan: np.array(picks) for plan, picks in by_plan.items()}
    return {
        plan: Population(picks, formulation.problem(plan).evaluate(picks)) for plan, picks in rows.items()
    }


def _knowing(
    formulation: Formulation, known: Known, seed: tuple[int, ...], top: float | None
) -> BranchAndBound:
    tree = BranchAndBound(formulation, seed, top=top)
    for plan, picks in known.picks.items():
        tree.archives[plan].evaluate(picks)
    return tree


@dataclass(frozen=True)
class Trace:
    """One price curve. It goes on from the first phase's `nodes`."""

    phase: ClassVar[str] = "curves"
    axis: str
    known: Known
    nodes: tuple[Node, ...]
    budget: Budget
    limits: int
    seed: tuple[int, ...]

    def __call__(self, formulation: Formulation) -> Report:
        tree = _knowing(formulation, self.known, self.seed, top_cost(self.known.cost))
        method = EpsilonConstraint(tree, AXES[self.axis], self.budget)
        method.trace(self.known.bound, self.nodes, self.limits)
        return replace(report_of(tree), proved={self.axis: method.proved})


@dataclass(frozen=True)
class Revise:
    """The fewest changes from the baseline and their prices, and the fewest that reach the least cost."""

    phase: ClassVar[str] = "changes"
    known: Known
    budget: Budget
    seed: tuple[int, ...]

    def __call__(self, formulation: Formulation) -> Report:
        revision = Revision(_knowing(formulation, self.known, self.seed, None), self.budget)
        revision.price(self.known.cost)
        return replace(report_of(revision.tree), proved={CHANGES.name: revision.proved})


@dataclass(frozen=True)
class ReviseZones:
    """The fewest changes that leave a zoned layout on the baseline's plan, starting from `layouts`."""

    phase: ClassVar[str] = "changes"
    layouts: tuple[Layout, ...]
    budget: Budget
    seed: tuple[int, ...]

    def __call__(self, formulation: Formulation) -> Report:
        study, baseline = formulation.study, formulation.baseline
        assert baseline is not None
        study = zoned(replace(study, plans=(study.plan(baseline.plan),)), FINEST)
        if not all(choice.options for choice in searched_choices(study, study.plan())):
            return Report(rezoned=[])
        tree = BranchAndBound(Formulation(study, baseline=baseline), self.seed)
        tree.start_from(searched_among(study, [baseline, *self.layouts]))
        found = list(filter(None, [Revision(tree, self.budget).fewest()]))
        return Report(populations_of(formulation, found), tree.evaluated, rezoned=found)


@dataclass(frozen=True)
class Recommend:
    """`layouts` start with the cheapest, which costs `cost`."""

    phase: ClassVar[str] = "recommendation"
    layouts: tuple[Layout, ...]
    cost: float
    budget: Budget
    seed: int

    def __call__(self, formulation: Formulation) -> Report:
        study = formulation.study
        recommender = Recommender(study, self.layouts, most_cost(study, self.cost), self.budget, self.seed)
        found = recommender.recommend()
        return Report(
            populations_of(formulation, [found.layout]), recommender.evaluated, recommendation=found
        )


@dataclass(frozen=True)
class Compare:
    """One system or maker, starting from those of `layouts` that fit it."""

    phase: ClassVar[str] = "schemes"
    part: Part
    layouts: tuple[Layout, ...]
    budget: Budget
    seed: int

    def __call__(self, formulation: Formulation) -> Report:
        found, evaluated = compare(formulation.study, self.part, self.layouts, self.budget, self.seed)
        return Report(populations_of(formulation, filter(None, [found.layout])), evaluated, compared=found)


@dataclass(frozen=True)
class Repair:
    """Come as near to the goal as the local search can."""

    phase: ClassVar[str] = "remedies"
    layout: Layout
    goal: Goal
    seed: tuple[int, ...]

    def __call__(self, formulation: Formulation) -> Report:
        tree, (plan, picks) = (
            BranchAndBound(formulation, self.seed, self.goal),
            formulation.picks(self.layout),
        )
        reached = formulation.layout(plan, tree.repair(plan, picks))
        return replace(report_of(tree), reached=reached)


Task = Trace | Revise | ReviseZones | Recommend | Compare | Repair


def perform(formulation: Formulation, task: Task) -> Report:
    first = formulation.problem(0)
    if first.size * len(first.structure.states) > tuning.SMALL:
        compiling.expect(tuning.LAYOUTS_A_TASK, len(first.space.choice_of))
    with np.errstate(all="ignore"):
        return task(formulation)
