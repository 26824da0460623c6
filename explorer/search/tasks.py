"""The search's units of work. Each depends only on its own fields, so it can run anywhere, or twice."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from explorer.evaluation.compiled import switch as compiling
from explorer.rules.arrays import Array
from explorer.search.axes import AXES
from explorer.search.bound import tree
from explorer.search.bound.tree import Lead, Node
from explorer.search.finds import Finds, Recorder
from explorer.search.ladder import Ladder
from explorer.search.problem import NO_GOAL, Goal
from explorer.search.question import Effort, Question
from explorer.search.revision import Revision
from explorer.search.state import Foothold, Granted
from explorer.search.wishing import DROPPED, grant
from explorer.search.workshop import Workshop
from explorer.study.model import Layout
from explorer.study.wishes import wishes_of

DIVE_NODES = 50
# The curves evaluate about this many layouts a task. From so many positions times states, compiling pays.
CURVES_LAYOUTS, COMPILED_FOR_CURVES = 50_000, 120


@dataclass
class Report:
    """`nodes` take the place of those that the task was given. `reached` is where its local search ended."""

    finds: dict[int, Finds] = field(default_factory=dict)
    evaluated: int = 0
    nodes: list[Node] = field(default_factory=list)
    expanded: int = 0
    leads: list[Lead] = field(default_factory=list)
    reached: Finds | None = None
    proved: list[tuple[int, float]] = field(default_factory=list)
    foothold: Foothold | None = None
    wishes: list[Granted] = field(default_factory=list)

    def record(self, *recorders: Recorder) -> "Report":
        for recorder in recorders:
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
        report, cost = Report(), self.cost
        frontier = tree.Frontier((replace(node, depth=0) for node in self.nodes), self.depth_bias)
        recorders = {node.plan: Recorder(workshop.problem(node.plan)) for node in self.nodes}
        leads: dict[tuple[int, bool], tuple[tuple[bool, float], Lead]] = {}
        while frontier and report.expanded < self.budget:
            node, cutoff = frontier.pop(), tree.cutoff_below(cost, workshop.step)
            if node.bound > cutoff:
                continue
            relaxation, recorder = workshop.relaxation(node.plan, node.oil), recorders[node.plan]
            children, complies = tree.expand(relaxation, recorder, node, cutoff, enumerated=self.enumerated)
            report.expanded += 1
            frontier.extend(children)
            cost = min(cost, recorder.cheapest)
            if (lead := node.lead) and children:
                # The cheapest that about complies; failing that, the one that the cuts brought closest.
                rank = (not complies, lead.cost if complies else -lead.cost)
                if (node.plan, node.oil) not in leads or rank < leads[node.plan, node.oil][0]:
                    leads[node.plan, node.oil] = rank, lead
        report.nodes, report.leads = frontier.nodes(), [lead for _, lead in leads.values()]
        return report.record(*recorders.values())


@dataclass(frozen=True)
class Exhaust:
    """Settle some nodes by evaluating every layout that they hold. `whole` says that they are the roots."""

    nodes: tuple[Node, ...]
    whole: bool = False

    def __call__(self, workshop: Workshop) -> Report:
        recorders = [Recorder(workshop.problem(plan)) for plan in workshop.plans]
        for recorder in recorders:
            tree.exhaust(recorder, tree.open_variables(recorder.problem, self.nodes))
        return Report().record(*recorders)


@dataclass(frozen=True)
class Refine:
    """Build a layout near a lead, and improve it. From a node, first dive for the lead."""

    start: Lead | Node
    seed: tuple[int, ...]

    def __call__(self, workshop: Workshop) -> Report:
        start, recorder = self.start, Recorder(workshop.problem(self.start.plan))
        if isinstance(start, Lead):
            workshop.build_on(recorder, start, np.random.default_rng(self.seed), thorough=True)
        elif lead := tree.dive(workshop.relaxation(start.plan, start.oil), recorder, start, DIVE_NODES):
            workshop.build_on(recorder, lead, np.random.default_rng(self.seed), thorough=False)
        return Report().record(recorder)


@dataclass(frozen=True)
class Mend:
    """Come as near to complying as the local search can: from `picks`, or from a random draw."""

    plan: int
    picks: Array
    seed: tuple[int, ...]
    goal: Goal = NO_GOAL

    def __call__(self, workshop: Workshop) -> Report:
        recorder = Recorder(workshop.problem(self.plan))
        picks = workshop.mend(recorder, self.picks, self.goal, np.random.default_rng(self.seed))[None]
        return Report(reached=Finds(picks, recorder(picks))).record(recorder)


def _knowing(question: Question, known: Mapping[int, Array]) -> Question:
    for plan, picks in known.items():
        question.recorders[plan](picks)
    return question


@dataclass(frozen=True, eq=False)
class Climb:
    """Some rungs of a price curve's ladder, up to the cost `top`. With no `rungs`, just the foothold's limit.

    `known` has the picks of the curve's layouts so far, by plan.
    """

    axis: str
    foothold: Foothold
    rungs: int
    most_rungs: int
    top: float
    known: Mapping[int, Array]
    effort: Effort
    seed: tuple[int, ...]

    def __call__(self, workshop: Workshop) -> Report:
        question = _knowing(Question(workshop, self.seed, top=self.top), self.known)
        ladder = Ladder(question, AXES[self.axis], self.effort)
        at: Foothold | None = self.foothold
        if not self.rungs:
            ladder.revisit(self.foothold.limit, self.foothold.stride)
        for _ in range(self.rungs):
            at = at and ladder.climb(at, self.most_rungs)
        return Report(proved=ladder.proved, foothold=at).record(*question.recorders)


@dataclass(frozen=True, eq=False)
class Revise:
    """The fewest changes from the baseline, and their prices. At `level`, those that reach `cheapest`."""

    level: bool
    cheapest: float
    known: Mapping[int, Array]
    effort: Effort
    seed: tuple[int, ...]

    def __call__(self, workshop: Workshop) -> Report:
        question = Question(workshop, self.seed, top=self.cheapest if self.level else None)
        revision = Revision(_knowing(question, self.known), self.effort)
        (revision.fewest_within if self.level else revision.price)(self.cheapest)
        return Report(proved=revision.proved).record(*question.recorders)


@dataclass(frozen=True, eq=False)
class Wish:
    """The next wishes, up to the first that needs a search. `known` starts with the layout that stands."""

    before: tuple[Granted, ...]
    known: tuple[Layout, ...]
    top: float
    effort: Effort
    seed: int

    def __call__(self, workshop: Workshop) -> Report:
        report = Report(wishes=list(self.before))
        for name in wishes_of(workshop.study)[len(self.before) :]:
            last, evaluated = grant(
                workshop, report.wishes, name, self.known, self.top, self.effort, self.seed
            )
            report.wishes.append(last)
            report.evaluated += evaluated
            if (
                evaluated > 1
                or last.state == DROPPED
                or last.picks != workshop.picks(self.known[0])[1].tolist()
            ):
                break
        recorder = Recorder(workshop.problem(last.plan))
        recorder(np.array([last.picks]))
        return report.record(recorder)


Task = Prove | Exhaust | Refine | Mend | Climb | Revise | Wish


def perform(workshop: Workshop, task: Task) -> Report:
    if isinstance(task, Climb | Revise | Wish):
        first = workshop.problem(0)
        if len(first.space.choice_of) * len(first.structure.states) >= COMPILED_FOR_CURVES:
            compiling.expect(CURVES_LAYOUTS, len(first.space.choice_of))
    with np.errstate(all="ignore"):
        return task(workshop)
