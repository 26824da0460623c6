"""The search's units of work. Each depends only on its own fields, so it can run anywhere, or twice."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from explorer.evaluation.assumptions import Assumptions
from explorer.rules.arrays import Array
from explorer.search.bound import tree
from explorer.search.bound.relaxation import Relaxation
from explorer.search.bound.tree import Lead, Node
from explorer.search.finding.build import build
from explorer.search.finding.improve import improve
from explorer.search.finds import Finds, Recorder
from explorer.search.problem import NO_GOAL, Goal, Problem, cost_step, excess, ratios
from explorer.study.model import Study

DIVE_NODES = 70
POLISH_STEPS = 12
MEND_STEPS = 20
COLD_STARTS = 1500


class Workshop:
    """What a worker keeps from one task to the next. Only the study and the scenarios travel."""

    def __init__(self, study: Study, scenarios: Sequence[Assumptions]) -> None:
        self.study, self.scenarios = study, tuple(scenarios)
        self.step = cost_step(study)
        self._problems: dict[int, Problem] = {}
        self._relaxations: dict[tuple[int, bool], Relaxation] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Workshop, (self.study, self.scenarios)

    def problem(self, plan: int) -> Problem:
        if plan not in self._problems:
            self._problems[plan] = Problem(self.study, plan, self.scenarios)
        return self._problems[plan]

    def relaxation(self, plan: int, oil: bool, goal: Goal = NO_GOAL) -> Relaxation:
        if goal != NO_GOAL:
            return Relaxation(self.problem(plan), oil, goal)
        if (plan, oil) not in self._relaxations:
            self._relaxations[plan, oil] = Relaxation(self.problem(plan), oil)
        return self._relaxations[plan, oil]

    def usable(self, plan: int) -> Array:
        """The variables worth trying: those that fail nothing alone, or all of a choice that has none."""
        problem, usable = self.problem(plan), self.relaxation(plan, True).usable
        return usable | (problem.counts(usable) == 0)[problem.choice]


@dataclass
class Report:
    """`nodes` take the place of those that the task was given. `reached` is where its local search ended."""

    finds: dict[int, Finds] = field(default_factory=dict)
    evaluated: int = 0
    nodes: list[Node] = field(default_factory=list)
    expanded: int = 0
    leads: list[Lead] = field(default_factory=list)
    reached: Finds | None = None

    def record(self, recorder: Recorder) -> "Report":
        if finds := recorder.finds():
            self.finds[recorder.problem.number] = finds
        self.evaluated += recorder.evaluated
        return self


@dataclass(frozen=True)
class Prove:
    """Raise the bound of some nodes. `cost` is that of the best layout so far.

    With a `depth_bias` it goes deep first, which gives better leads and a slower bound.
    """

    nodes: tuple[Node, ...]
    cost: float
    budget: int
    enumerated: int
    depth_bias: float = 0.0

    def __call__(self, workshop: Workshop) -> Report:
        report, frontier, cost = (
            Report(),
            tree.Frontier((replace(node, depth=0) for node in self.nodes), self.depth_bias),
            self.cost,
        )
        recorders = {node.plan: Recorder(workshop.problem(node.plan)) for node in self.nodes}
        leads: dict[tuple[int, bool], tuple[tuple[bool, float], Lead]] = {}
        while frontier and report.expanded < self.budget:
            node, cutoff = frontier.pop(), tree.cutoff_below(cost, workshop.step)
            if node.bound > cutoff:
                continue
            relaxation, recorder = workshop.relaxation(node.plan, node.oil), recorders[node.plan]
            children, lead, complies = tree.expand(
                relaxation, recorder, node, cutoff, enumerated=self.enumerated
            )
            report.expanded += 1
            frontier.extend(children)
            cost = min(cost, recorder.cheapest)
            if lead and children:
                # The cheapest that about complies; failing that, the one that the cuts brought closest.
                rank = (not complies, lead.cost if complies else -lead.cost)
                if (node.plan, node.oil) not in leads or rank < leads[node.plan, node.oil][0]:
                    leads[node.plan, node.oil] = rank, lead
        report.nodes, report.leads = frontier.nodes(), [lead for _, lead in leads.values()]
        for recorder in recorders.values():
            report.record(recorder)
        return report


def _build_on(
    workshop: Workshop, recorder: Recorder, lead: Lead, goal: Goal, active: Array, random: np.random.Generator
) -> Array:
    problem = recorder.problem
    shares = np.zeros(problem.size)
    shares[lead.variables] = lead.shares
    relaxation = workshop.relaxation(lead.plan, bool(problem.is_oil[lead.variables].any()), goal)
    return improve(recorder, build(relaxation, shares, active, random), active, goal, POLISH_STEPS, random)


@dataclass(frozen=True)
class Refine:
    """Build a layout near a lead, and improve it."""

    lead: Lead
    seed: tuple[int, ...]

    def __call__(self, workshop: Workshop) -> Report:
        recorder, usable = Recorder(workshop.problem(self.lead.plan)), workshop.usable(self.lead.plan)
        _build_on(workshop, recorder, self.lead, NO_GOAL, usable, np.random.default_rng(self.seed))
        return Report().record(recorder)


@dataclass(frozen=True)
class Intent:
    """The layer that a trial asks for: its plan, its limits, and the kinds of device that it mixes."""

    plan: int
    oil: bool
    goal: Goal
    without_kind: str | None
    seed: tuple[int, ...]

    def __call__(self, workshop: Workshop) -> Report:
        problem, random = workshop.problem(self.plan), np.random.default_rng(self.seed)
        recorder, kinds = Recorder(problem), [device.kind for device in workshop.study.catalogue]
        active = workshop.usable(self.plan) & (np.array([*kinds, ""]) != self.without_kind)[problem.device]
        lead = tree.dive(workshop.relaxation(self.plan, self.oil, self.goal), recorder, active, DIVE_NODES)
        reached = None
        if lead:
            picks = _build_on(workshop, recorder, lead, self.goal, active, random)[None]
            reached = Finds(picks, recorder(picks))
        return Report(reached=reached).record(recorder)


@dataclass(frozen=True)
class Mend:
    """Come as near to complying as the local search can: from `picks`, or from the best of a random draw."""

    plan: int
    picks: Array
    seed: tuple[int, ...]
    goal: Goal = NO_GOAL

    def __call__(self, workshop: Workshop) -> Report:
        problem, random = workshop.problem(self.plan), np.random.default_rng(self.seed)
        recorder, usable, picks = Recorder(problem), workshop.usable(self.plan), self.picks
        if picks is None:
            # Each draw ranks the options at random, and every position takes the best that it can.
            count = math.ceil(min(COLD_STARTS, 3e6 / problem.size))
            ranks = random.random((count, problem.option.max() + 1))[:, problem.option]
            ranks += random.random((count, 1)) * random.random((count, problem.size)) * 0.3
            starts = problem.picks(np.array([problem.best_of_each(rank, usable) for rank in ranks]))
            picks = starts[excess(ratios(recorder(starts))).argmin()]
        picks = improve(recorder, picks, usable, self.goal, MEND_STEPS, random)[None]
        return Report(reached=Finds(picks, recorder(picks))).record(recorder)


Task = Prove | Refine | Intent | Mend


def perform(workshop: Workshop, task: Task) -> Report:
    with np.errstate(all="ignore"):
        return task(workshop)
