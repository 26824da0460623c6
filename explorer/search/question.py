"""The one question: what is the cheapest layout under these limits, in these scenarios?

A price curve asks it of tighter and tighter limits, a cost surface of each cell, and a remedy of a changed
study. It is answered in one process. `driver` spreads the same steps over workers, to end with a proof.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.evaluation.evaluator import joined
from explorer.search.axes import Axis
from explorer.search.bound import tree
from explorer.search.bound.tree import Lead
from explorer.search.finds import Recorder
from explorer.search.problem import NO_GOAL, Goal
from explorer.search.state import nearest, status
from explorer.search.workshop import Workshop
from explorer.study.model import Layout, Study

# The budget grows by this while no layout is known, or the gap is wider than `Effort.wide`.
PERSISTENCE = 3
# After this many nodes with no lead that complies, a dive of as many goes for one.
DIVE_NODES = 25
# Cuts between one build and the next, beyond half of those so far.
BUILD_SPACING = 6
# A screening draws the second number of leads from the first number of the lowest.
LOWEST_LEADS, SCREENED_LEADS = 30, 8
# A press tries this many leads for one layout to arrange, and then expands this many nodes.
PRESS_LEADS, PRESS_NODES = 12, 60
# Above this many variables times cases, a press costs so much that fewer are made.
PRESS_SIZE, FEWEST_PRESSES = 3000, 5


@dataclass(frozen=True)
class Effort:
    """A budget of nodes to expand and of layouts to build. `gap` is close enough to stop.

    One that `persists` spends more on a hard study, and looks for the nearest misses if nothing complies.
    `screenings` are builds on the best of many leads, spread evenly over the nodes.
    `presses` follow the nodes while the gap is `wide`, and their cuts are `fine`.
    `rungs` and `trials` are for the price curves, and `width` and `rounds` for work that is spread out.
    """

    nodes: int
    refinements: int
    gap: float = 0.0
    wide: float = 0.02
    persists: bool = True
    enumerated: int = tree.ENUMERATED
    rungs: int = 0
    trials: int = 0
    width: int = 1
    rounds: int = 1
    presses: int = 0
    fine: bool = False
    screenings: int = 0


QUICK = Effort(nodes=150, refinements=4, gap=0.005)
ANY_LAYOUT = Effort(nodes=100, refinements=4, gap=math.inf, persists=False)


def gap_between(cost: float, bound: float) -> float:
    return (cost - bound) / (abs(cost) or 1.0) if math.isfinite(cost) else math.inf


class Question:
    """Nothing dearer than `top` is of interest.

    With a `top`, boxes are kept up to it and not just up to the best cost, so that `tighten` can reuse them.
    """

    def __init__(
        self, workshop: Workshop, seed: Sequence[int], goal: Goal = NO_GOAL, top: float | None = None
    ) -> None:
        self.workshop, self.random, self.top = workshop, np.random.default_rng(seed), top
        self.recorders = [Recorder(workshop.problem(plan)) for plan in workshop.plans]
        self.frontier, self._proving, self.expanded = tree.Frontier(workshop.roots(goal)), goal, 0
        self.aim(goal)

    def aim(self, goal: Goal) -> None:
        """Look for layouts under this goal. The bound is still that of the last one to be `tighten`ed to."""
        self.goal = goal
        for recorder in self.recorders:
            recorder.aim(goal)

    def tighten(self, goal: Goal) -> None:
        """Every box and bound still holds under a tighter goal. A box is solved again when its turn comes."""
        self.aim(goal)
        kept = self.top is not None and goal.within(self._proving)
        nodes = self.frontier.nodes() if kept else self.workshop.roots(goal)
        self.frontier, self._proving = tree.Frontier(replace(node, lead=None) for node in nodes), goal

    @property
    def cost(self) -> float:
        return min(recorder.cheapest for recorder in self.recorders)

    @property
    def best(self) -> Lead | None:
        own = min(self.recorders, key=lambda recorder: recorder.cheapest)
        return None if own.best is None else self.workshop.lead(own.problem.number, own.best)

    @property
    def _cutoff(self) -> float:
        return tree.cutoff_below(self.cost, self.workshop.step) if self.top is None else self.top

    @property
    def bound(self) -> float:
        """No layout that meets the goal costs less."""
        bound = min(self.frontier.bound, math.inf if self.top is None else self.top)
        return min(tree.rounded_up(bound, self.workshop.step), self.cost)

    @property
    def gap(self) -> float:
        return gap_between(self.cost, self.bound)

    def tightest(self, axis: Axis, cost: float) -> int:
        """The tightest limit that a known layout of this cost or less keeps."""
        results = joined([kept.results for own in self.recorders if (kept := own.kept())])
        return int(axis.steps(results)[results.compliant & (results.cost <= cost)].min())

    def build_on(self, lead: Lead, thorough: bool = False) -> None:
        self.workshop.build_on(self.recorders[lead.plan], lead, self.random, thorough)

    def build_on_best(self, leads: Sequence[Lead]) -> None:
        """Of those on the first one's plan."""
        if leads:
            own = [lead for lead in leads if lead.plan == leads[0].plan]
            self.workshop.build_on_best(self.recorders[own[0].plan], own, self.random)

    def _screen(self) -> None:
        """Build on the best of some of the lowest boxes, and of the best layout."""
        leads = [node.lead for node in self.frontier.nodes() if node.lead][:LOWEST_LEADS]
        drawn = [leads[index] for index in self.random.permutation(len(leads))[:SCREENED_LEADS]]
        self.build_on_best([*drawn, *filter(None, [self.best])])

    def _exhausted(self, worth: int) -> bool:
        """Evaluate all that is left, if that takes no longer than this many nodes."""
        nodes = self.frontier.nodes()
        left = [(own, tree.open_variables(own.problem, nodes)) for own in self.recorders]
        if sum(tree.nodes_worth(own.problem, active) for own, active in left) > worth:
            return False
        for own, active in left:
            tree.exhaust(own, active)
        self.frontier = tree.Frontier(())
        return True

    def settle(self, effort: Effort, enough: float = -math.inf) -> None:
        """Cut the lowest box until the gap or the cost is small enough, building on it now and then."""
        spent = built = due = screened = 0
        while self.frontier and self.frontier.bound <= self._cutoff and self.cost > enough:
            gap = self.gap
            patience = PERSISTENCE if gap > effort.wide and effort.persists else 1
            if (gap <= effort.gap and self.cost < math.inf) or spent >= effort.nodes * patience:
                break
            if spent % 16 == 8 and effort.enumerated > 1 and self._exhausted(2 * spent):
                break
            node = self.frontier.pop()
            relaxation, recorder = (
                self.workshop.relaxation(node.plan, node.oil, self.goal),
                self.recorders[node.plan],
            )
            children, complies = tree.expand(
                relaxation, recorder, node, self._cutoff, enumerated=effort.enumerated, fine=effort.fine
            )
            self.frontier.extend(children)
            # Solving a box again costs a third of cutting it.
            self.expanded += 1
            spent += node.lead is not None or self.expanded % 3 == 0
            if (
                node.lead
                and built < effort.refinements * patience
                and spent >= due + DIVE_NODES * (not complies)
            ):
                if lead := node.lead if complies else tree.dive(relaxation, recorder, node, DIVE_NODES):
                    self.build_on(lead, thorough=built % 2 == 1)
                built, due = built + 1, spent + spent // 2 + BUILD_SPACING
            if spent * effort.screenings >= (screened + 1) * effort.nodes:
                self._screen()
                screened += 1

    def press(self, effort: Effort) -> None:
        """Near the edge of what is possible, ordinary builds miss. Cut and arrange in turn."""
        problems = [own.problem for own in self.recorders]
        size = max(own.size * len(own.structure.states) * len(own.bounded(self.goal)) for own in problems)
        tried: set[tuple[int, ...]] = set()
        cutting = replace(
            effort, nodes=PRESS_NODES, refinements=0, gap=effort.wide, persists=False, fine=True
        )
        for _ in range(min(effort.presses, max(FEWEST_PRESSES, effort.presses * PRESS_SIZE // size))):
            if not self.frontier or self.gap <= effort.wide or self.frontier.bound > self._cutoff:
                break
            if effort.enumerated > 1 and self._exhausted(2 * self.expanded):
                break
            nodes = self.frontier.nodes()
            leads = [node.lead for node in nodes if node.lead and node.bound <= self._cutoff]
            # The lowest are much alike, so any will do.
            for index in self.random.permutation(len(leads))[:PRESS_LEADS]:
                lead = leads[index]
                if self.workshop.arrange(self.recorders[lead.plan], lead, self.random, tried):
                    break
            self.settle(cutting)


@dataclass(frozen=True)
class Outcome:
    """`nearest` is the nearest miss and `blocking` what it fails, where nothing complies."""

    status: str
    layout: Layout | None
    cost: float | None
    lower_bound: float
    nearest: Layout | None
    blocking: tuple[str, ...]
    evaluated: int


def _answer(question: Question, effort: Effort, starts: Sequence[Layout]) -> None:
    workshop, recorders = question.workshop, question.recorders
    for plan, picks in map(workshop.picks, starts):
        recorders[plan](picks[None])
    for plan, picks in map(workshop.picks, starts[:1]):
        workshop.mend(recorders[plan], picks, question.goal, question.random)
    question.settle(effort)
    question.press(effort)
    if question.cost == math.inf and (effort.persists or not any(own.evaluated for own in recorders)):
        for recorder in recorders:
            workshop.mend(recorder, None, question.goal, question.random)


def cheapest(
    study: Study,
    scenarios: Sequence[Assumptions] = (AS_WRITTEN,),
    seed: int = 0,
    effort: Effort = QUICK,
    starts: Sequence[Layout] = (),
    goal: Goal = NO_GOAL,
    top: float | None = None,
) -> Outcome:
    """The whole question as one task. Its bound is at most `top`, though the cost may be more."""
    workshop = Workshop(study, scenarios)
    with np.errstate(all="ignore"):
        question = Question(workshop, [seed], goal, top)
        _answer(question, effort, starts)
    cost, bound = question.cost, question.bound
    state, evaluated = status(cost, bound), sum(own.evaluated for own in question.recorders)
    if best := question.best:
        problem = workshop.problem(best.plan)
        return Outcome(
            state, problem.space.layout(problem.picks(best.variables)), cost, bound, None, (), evaluated
        )
    finds = {own.problem.number: kept for own in question.recorders if (kept := own.kept())}
    miss = next(iter(nearest(finds, 1)), None)
    return Outcome(
        state, None, None, bound, miss and workshop.layout(miss), miss.failing if miss else (), evaluated
    )
