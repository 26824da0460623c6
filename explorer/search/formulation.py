"""A study as the search sees it: a problem for each plan, and their relaxations, made when needed."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.rules.arrays import Array
from explorer.search.bound.nodes import Node, root
from explorer.search.bound.recent import Recent
from explorer.search.bound.relaxation import Relaxation
from explorer.search.problem import NO_GOAL, Goal, Problem, cost_step
from explorer.study.model import Layout, Study


class Formulation:
    """Only what it is given travels to a worker."""

    def __init__(
        self,
        study: Study,
        scenarios: Sequence[Assumptions] = (AS_WRITTEN,),
        baseline: Layout | None = None,
        required: Sequence[frozenset[str]] = (),
    ) -> None:
        self.study, self.scenarios, self.baseline = study, tuple(scenarios), baseline
        self.required = required
        self.step, self.plans = cost_step(study), range(len(study.plans))
        self._problems: dict[int, Problem] = {}
        self._usable: dict[int, Array] = {}
        self._relaxations: Recent[Relaxation] = Recent(2 * len(self.plans))

    def __reduce__(self) -> tuple[Any, ...]:
        return Formulation, (self.study, self.scenarios, self.baseline, self.required)

    def problem(self, plan: int) -> Problem:
        if plan not in self._problems:
            self._problems[plan] = Problem(self.study, plan, self.scenarios, self.baseline, self.required)
        return self._problems[plan]

    def relaxation(self, plan: int, oil: bool, goal: Goal = NO_GOAL) -> Relaxation:
        return self._relaxations.get((plan, oil, goal), lambda: Relaxation(self.problem(plan), oil, goal))

    def roots(self, goal: Goal = NO_GOAL) -> list[Node]:
        """For each plan, the layouts with no oil damper and those with some."""
        return [
            root(self.relaxation(plan, oil, goal))
            for plan in self.plans
            for oil in (False, True)
            if not oil or self.problem(plan).is_oil.any()
        ]

    def usable(self, plan: int) -> Array:
        """The variables worth trying: those that fail nothing alone, or all of a choice that has none."""
        if plan not in self._usable:
            problem, usable = self.problem(plan), self.relaxation(plan, True).usable
            self._usable[plan] = usable | (problem.counts(usable) == 0)[problem.choice]
        return self._usable[plan]

    def picks(self, layout: Layout) -> tuple[int, Array]:
        """With its plan. A position that breaks `group`, `allowed` or `max_count` takes its first option."""
        plan = [each.name for each in self.study.plans].index(layout.plan)
        return plan, np.maximum(self.problem(plan).space.picks(layout), 0)

    def layout(self, plan: int, picks: Array) -> Layout:
        return self.problem(plan).space.layout(np.asarray(picks))
