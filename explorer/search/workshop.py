"""What a process keeps of one study from task to task, and the ways of finding that every task uses."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.evaluation.assumptions import Assumptions
from explorer.rules.arrays import Array
from explorer.search.bound import tree
from explorer.search.bound.recent import Recent
from explorer.search.bound.relaxation import Relaxation
from explorer.search.bound.tree import Lead, Node
from explorer.search.finding.arrange import arranged
from explorer.search.finding.build import build, build_on_best
from explorer.search.finding.improve import improve
from explorer.search.finds import Recorder
from explorer.search.problem import NO_GOAL, Goal, Problem, cost_step, excess, ratios
from explorer.search.state import Found
from explorer.study.model import Layout, Study

POLISH_STEPS = 12
MEND_STEPS = 20
COLD_STARTS = 1500


class Workshop:
    """Only the study, the scenarios and the baseline travel."""

    def __init__(
        self, study: Study, scenarios: Sequence[Assumptions], baseline: Layout | None = None
    ) -> None:
        self.study, self.scenarios, self.baseline = study, tuple(scenarios), baseline
        self.step, self.plans = cost_step(study), range(len(study.plans))
        self._problems: dict[int, Problem] = {}
        self._usable: dict[int, Array] = {}
        self._relaxations: Recent[Relaxation] = Recent(4 * len(self.plans))

    def __reduce__(self) -> tuple[Any, ...]:
        return Workshop, (self.study, self.scenarios, self.baseline)

    def problem(self, plan: int) -> Problem:
        if plan not in self._problems:
            self._problems[plan] = Problem(self.study, plan, self.scenarios, self.baseline)
        return self._problems[plan]

    def relaxation(self, plan: int, oil: bool, goal: Goal = NO_GOAL) -> Relaxation:
        return self._relaxations.get((plan, oil, goal), lambda: Relaxation(self.problem(plan), oil, goal))

    def roots(self, goal: Goal = NO_GOAL) -> list[Node]:
        return [
            n
            for plan in self.plans
            for oil in (False, True)
            for n in tree.root(self.relaxation(plan, oil, goal))
        ]

    def usable(self, plan: int) -> Array:
        """The variables worth trying: those that fail nothing alone, or all of a choice that has none."""
        if plan not in self._usable:
            problem, usable = self.problem(plan), self.relaxation(plan, True).usable
            self._usable[plan] = usable | (problem.counts(usable) == 0)[problem.choice]
        return self._usable[plan]

    def lead(self, plan: int, picks: Array) -> Lead:
        variables = (problem := self.problem(plan)).first + picks
        return Lead(plan, float(problem.cost[variables].sum()), variables, np.ones(len(variables)))

    def _relaxation_of(self, recorder: Recorder, lead: Lead) -> Relaxation:
        return self.relaxation(lead.plan, bool(recorder.problem.is_oil[lead.variables].any()), recorder.goal)

    def build_on(self, recorder: Recorder, lead: Lead, random: np.random.Generator, thorough: bool) -> None:
        """Build a layout near a lead, and improve it, under the recorder's goal."""
        usable, shares = self.usable(lead.plan), lead.spread(recorder.problem)
        picks = build(self._relaxation_of(recorder, lead), shares, usable, random, thorough)
        improve(recorder, picks, usable, recorder.goal, POLISH_STEPS, random)

    def build_on_best(self, recorder: Recorder, leads: Sequence[Lead], random: np.random.Generator) -> None:
        """As `build_on`, from whichever lead promises most. They may be far from the goal."""
        usable = self.usable(recorder.problem.number)
        starts = [(self._relaxation_of(recorder, lead), lead.spread(recorder.problem)) for lead in leads]
        if (picks := build_on_best(starts, usable, random, recorder.cheapest)) is not None:
            improve(recorder, picks, usable, recorder.goal, POLISH_STEPS, random)

    def arrange(
        self, recorder: Recorder, lead: Lead, random: np.random.Generator, tried: set[tuple[int, ...]]
    ) -> bool:
        """As `build_on`, for where there is little room. Whether there were new counts to try."""
        usable, shares = self.usable(lead.plan), lead.spread(recorder.problem)
        picks = arranged(
            self._relaxation_of(recorder, lead), shares, usable, random, recorder.cheapest, tried
        )
        if picks is not None:
            improve(recorder, picks, usable, recorder.goal, POLISH_STEPS, random)
        return picks is not None

    def mend(self, recorder: Recorder, picks: Array, goal: Goal, random: np.random.Generator) -> Array:
        """Come as near to the goal as the local search can: from `picks`, or from a random draw."""
        problem, usable = recorder.problem, self.usable(recorder.problem.number)
        if picks is None:
            # Each draw ranks the options at random, and every position takes the best that it can.
            count = math.ceil(min(COLD_STARTS, 3e6 / problem.size))
            ranks = random.random((count, problem.option.max() + 1))[:, problem.option]
            ranks += random.random((count, 1)) * random.random((count, problem.size)) * 0.3
            starts = problem.picks(np.array([problem.best_of_each(rank, usable) for rank in ranks]))
            picks = starts[excess(ratios(recorder(starts))).argmin()]
        return improve(recorder, picks, usable, goal, MEND_STEPS, random)

    def picks(self, layout: Layout) -> tuple[int, Array]:
        """With its plan. A position that breaks `group`, `allowed` or `max_count` takes its first option."""
        plan = [each.name for each in self.study.plans].index(layout.plan)
        return plan, np.maximum(self.problem(plan).space.picks(layout), 0)

    def layout(self, found: Found) -> Layout:
        return self.problem(found.plan).space.layout(found.finds.picks[0])
