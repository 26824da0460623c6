"""The branch and bound: the cheapest layout under some limits, in some scenarios, and a proof of how cheap.

A run asks it for the cheapest layout, a price curve under tighter and tighter limits, a cost surface of each
cell, and a wish or a remedy of a changed study.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from explorer.evaluation.compiled.switch import RESPONSE_WORK
from explorer.evaluation.evaluator import Results, joined
from explorer.layouts.space import counting
from explorer.rules.arrays import Array, stated
from explorer.search import tuning
from explorer.search.archive import Archive
from explorer.search.axes import Axis
from explorer.search.bound import linear
from explorer.search.bound.branching import Part, branch
from explorer.search.bound.enumeration import within_gap
from explorer.search.bound.fractional import Assessed, Fractional, assess
from explorer.search.bound.nodes import Node, OpenNodes, cutoff_below, rounded_up
from explorer.search.formulation import Formulation
from explorer.search.heuristics.linearisation import Start
from explorer.search.heuristics.local_search import improve, sampled_start
from explorer.search.heuristics.rounding import round_best
from explorer.search.problem import NO_GOAL, Goal, Problem
from explorer.search.tuning import Budget
from explorer.study.model import Layout

EXHAUSTED_AT_ONCE = 50_000


def gap_between(cost: float, bound: float) -> float:
    return (cost - bound) / (abs(cost) or 1.0) if math.isfinite(cost) else math.inf


class BranchAndBound:
    """Nothing dearer than `top` is of interest. With a `top`, nodes are kept up to it for a tighter goal.

    `expanded` counts the nodes that have been split.
    """

    def __init__(
        self, formulation: Formulation, seed: Sequence[int], goal: Goal = NO_GOAL, top: float | None = None
    ) -> None:
        self.formulation, self.random, self.top = formulation, np.random.default_rng(seed), top
        self.archives = [Archive(formulation.problem(plan)) for plan in formulation.plans]
        self.nodes, self.expanded = OpenNodes(formulation.roots(goal)), 0.0
        self._unevaluated: dict[int, list[Array]] = {}
        self.set_goal(goal)

    def set_goal(self, goal: Goal) -> None:
        """Look for layouts under this goal. The nodes are still those of the last goal to be proved."""
        self.goal = goal
        for archive in self.archives:
            archive.set_goal(goal)

    def prove_goal(self, goal: Goal, nodes: Iterable[Node] | None = None) -> None:
        """From the roots, or from the unsolved nodes of a looser goal and this `top`, which still hold."""
        self.set_goal(goal)
        self.nodes = OpenNodes(self.formulation.roots(goal) if nodes is None else nodes)

    @property
    def cost(self) -> float:
        return min(archive.cheapest for archive in self.archives)

    @property
    def evaluated(self) -> int:
        return sum(archive.evaluated for archive in self.archives)

    @property
    def best(self) -> tuple[int, Array] | None:
        """The plan and the picks of the cheapest layout that meets the goal."""
        own = min(self.archives, key=lambda archive: archive.cheapest)
        return None if own.best is None else (own.problem.number, own.best)

    def _bound(self, least: float) -> float:
        least = min(least, math.inf if self.top is None else self.top)
        return min(rounded_up(least, self.formulation.step), self.cost)

    @property
    def bound(self) -> float:
        """No layout that meets the goal costs less."""
        return self._bound(self.nodes.bound)

    def bound_of(self, plan: int) -> float:
        return self._bound(min((node.bound for node in self.nodes if node.plan == plan), default=math.inf))

    @property
    def gap(self) -> float:
        return gap_between(self.cost, self.bound)

    def results(self) -> Results:
        """Of the layouts that are kept."""
        return joined([kept.results for own in self.archives if (kept := own.kept())])

    def tightest(self, axis: Axis, cost: float) -> int:
        """The tightest limit that a known layout of this cost or less keeps."""
        results = self.results()
        return int(axis.steps(results)[results.compliant & (results.cost <= cost)].min())

    def _useful(self, problem: Problem) -> float:
        """The most that a layout may cost to be of use under this goal."""
        most = min(cutoff_below(self.cost, self.formulation.step), problem.ceiling)
        return most if self.top is None else min(most, self.top)

    def _solved(self, node: Node, part: Part, enumerates: bool) -> list[Node]:
        """A node for this part of another's box, or nothing if its programme settles it."""
        relaxation = self.formulation.relaxation(node.plan, node.oil, self.goal)
        if (found := relaxation.programme(*part)) is None:
            return []
        (box, programme), problem = found, relaxation.problem
        useful = self._useful(problem)
        cutoff = useful if self.top is None else min(self.top, problem.ceiling)
        solution = linear.solve(programme, node.warm_start, problem.in_units(cutoff) * (1 + 1e-6) + 1e-4)
        multipliers, bound, reduced = linear.bound_of(solution)
        if bound > cutoff:
            return []
        active, layout = np.zeros(problem.size, bool), solution.layout
        active[programme.columns[reduced <= cutoff - bound]] = True
        waiting = self._unevaluated.setdefault(node.plan, [])
        if active.sum() == len(problem.first):
            waiting.append(problem.picks(np.flatnonzero(active))[None])
            return []
        if len(layout.variables) == len(problem.first):
            waiting.append(problem.picks(layout.variables)[None])
        listed = None
        if enumerates and bound <= useful:
            listed = within_gap(programme, multipliers, reduced, useful - bound, relaxation.max_types)
        if listed is not None:
            waiting.append(listed)
            if useful == cutoff:
                return []
            bound = math.nextafter(useful, math.inf)
        bound, packed = max(bound, node.bound), np.packbits(active)
        return [Node(node.plan, node.oil, bound, box, packed, layout, solution.warm_start, node.origin)]

    def _assessed(self, layouts: Sequence[Fractional]) -> list[Assessed]:
        """In their order, though each plan's are a batch."""
        by_plan = {
            plan: iter(
                assess(
                    self.formulation.problem(plan), self.goal, [own for own in layouts if own.plan == plan]
                )
            )
            for plan in {layout.plan for layout in layouts}
        }
        return [next(by_plan[layout.plan]) for layout in layouts]

    def _split(self, nodes: Sequence[Node], enumerates: bool) -> tuple[list[Start], list[list[Node]]]:
        """Each node's layout, as a start that keeps its node if it about complies; and its children."""
        starts, children = [], []
        for node, assessed in zip(
            nodes, self._assessed([stated(node.layout) for node in nodes]), strict=True
        ):
            relaxation = self.formulation.relaxation(node.plan, node.oil, self.goal)
            parts, miss = branch(relaxation, Part(node.box, node.active(relaxation.problem)), assessed)
            starts.append(Start(assessed, node if miss <= tuning.NEAR_MISS else None))
            parent = replace(node, origin=node) if miss <= tuning.TOLERATED_MISS and not node.origin else node
            children.append([child for part in parts for child in self._solved(parent, part, enumerates)])
        self.expanded += len(nodes)
        while self._unevaluated:
            plan, waiting = self._unevaluated.popitem()
            if sum(map(len, waiting)):
                self.archives[plan].evaluate(np.concatenate(waiting))
        return starts, children

    def _expand(self, budget: Budget) -> list[Start]:
        """Split a batch of the lowest nodes."""
        cost, formulation = self.cost, self.formulation
        enough = cutoff_below(cost, formulation.step)
        if 0 < budget.gap < math.inf and cost < math.inf:
            enough = min(enough, max(cost - budget.gap * abs(cost), self.nodes.bound))
        # The first batches are small, since the lowest nodes then lie far apart.
        size, taken = min(tuning.BATCH, 2 + int(self.expanded) // 12), list[Node]()
        while len(taken) < size and (node := self.nodes.pop(enough)):
            if node.layout:
                taken.append(node)
                continue
            box = formulation.relaxation(node.plan, node.oil, self.goal).within_goal(node.box)
            whole = Part(box, node.active(formulation.problem(node.plan)))
            self.nodes.extend(self._solved(node, whole, budget.enumerates))
            self.expanded += tuning.RESOLVE_WORK
        starts, children = self._split(taken, budget.enumerates)
        self.nodes.extend(itertools.chain(*children))
        return starts

    def _dive(self, budget: Budget) -> list[Start]:
        """From some of the lowest nodes, follow the lower child until one about complies."""
        nodes = list(itertools.islice(iter(lambda: self.nodes.pop(self.cost), None), tuning.STARTS))
        self.nodes.extend(node for node in nodes if not node.layout)
        nodes, starts = [node for node in nodes if node.layout], list[Start]()
        for _ in range(tuning.DIVE_DEPTH):
            if not nodes or any(start.node for start in starts):
                break
            starts, children = self._split(nodes, budget.enumerates)
            nodes = [min(own, key=lambda child: child.bound) for own in children if own]
            self.nodes.extend(child for own in children for child in own if child not in nodes)
        self.nodes.extend(nodes)
        return starts

    def exhaust(self, worth_nodes: float) -> bool:
        """Evaluate every layout of the open nodes, if that takes no longer than splitting so many nodes."""
        left, work = [], 0.0
        for archive in self.archives:
            problem = archive.problem
            packed = [node.packed for node in self.nodes if node.plan == problem.number]
            if packed:
                active = np.unpackbits(np.bitwise_or.reduce(packed), count=problem.size).view(bool)
                left.append((archive, np.flatnonzero(active), problem.counts(active)))
                work += math.prod(map(float, left[-1][2])) * (len(problem.space.choice_of) + RESPONSE_WORK)
        if not work <= worth_nodes * tuning.NODE_WORK:
            return False
        for archive, variables, counts in left:
            total, starts = math.prod(counts.tolist()), np.cumsum(counts) - counts
            for start in range(0, total, EXHAUSTED_AT_ONCE):
                digits = counting(counts, start, min(start + EXHAUSTED_AT_ONCE, total))
                archive.evaluate(archive.problem.picks(variables[starts + digits]))
        self.nodes = OpenNodes()
        return True

    def round_from(self, starts: Sequence[Start], polish: int = 0) -> None:
        """From those on the first one's plan."""
        if starts:
            plan = starts[0].assessed.layout.plan
            own = [start for start in starts if start.assessed.layout.plan == plan]
            with np.errstate(all="ignore"):
                round_best(self.formulation, self.archives[plan], own, self.random, polish)

    def _round(self, starts: Sequence[Start], number: int, polish: int) -> None:
        """From some that about comply, if any do. Every third rounding is from the best layout instead."""
        starts = [start for start in starts if start.node] or starts
        starts = [starts[at] for at in self.random.permutation(len(starts))[: tuning.STARTS]]
        best = self.best
        self.round_from(self.starts_at(*best) if best and number % 3 == 2 else starts, polish)

    def starts_at(self, plan: int, picks: Array) -> list[Start]:
        return [Start(self._assessed([Fractional.whole(self.formulation.problem(plan), picks)])[0])]

    def repair(self, plan: int, picks: Array | None = None) -> Array:
        """Come as near to the goal as the local search can: from `picks`, or from a random sample."""
        archive, usable = self.archives[plan], self.formulation.usable(plan)
        with np.errstate(all="ignore"):
            start = sampled_start(archive, usable, self.random) if picks is None else picks
            return improve(archive, start, usable, self.goal, tuning.LONG_REPAIR_STEPS, self.random)

    def start_from(self, layouts: Sequence[Layout]) -> None:
        """Take known layouts in, and repair or improve the first."""
        starts = [self.formulation.picks(layout) for layout in layouts]
        for plan in sorted({plan for plan, _ in starts}):
            self.archives[plan].evaluate(np.array([picks for own, picks in starts if own == plan]))
        if starts:
            self.repair(*starts[0])

    def steps(self, budget: Budget, enough: float = -math.inf) -> Iterator[None]:
        """Split and round until the gap is small, the cost is `enough` or the budget is spent.

        It yields after each batch, when the cost and the bound are true.
        """
        first, roundings, next_exhaust = self.expanded, 0, 8.0
        starts: list[Start] = []
        while self.bound < min(self.cost, math.inf if self.top is None else self.top) and self.cost > enough:
            gap, spent = self.gap, self.expanded - first
            patience = tuning.PERSISTENCE if gap > tuning.WIDE_GAP and budget.persists else 1
            if (gap <= budget.gap and self.cost < math.inf) or spent >= budget.nodes * patience:
                break
            if budget.enumerates and spent >= next_exhaust:
                next_exhaust *= 2
                if self.exhaust(2 * spent):
                    break
            with np.errstate(all="ignore"):
                starts = [*self._expand(budget), *starts][: tuning.BATCH * 2]
                # Roundings are spread over the nodes, and one from a node that about complies comes sooner.
                is_near = any(start.node for start in starts)
                due = (roundings + (0.1 if is_near else 0.6)) * budget.nodes / max(budget.roundings, 1)
                if self.cost == math.inf and not roundings:
                    due = min(due, tuning.FIRST_ROUNDING)
                if budget.roundings and self.expanded - first >= due:
                    if not is_near and self.gap > tuning.DIVE_GAP and (roundings or first):
                        starts = self._dive(budget) or starts
                    self._round(starts, roundings, budget.polish)
                    roundings, starts = roundings + 1, []
            yield

    def solve(self, budget: Budget, enough: float = -math.inf) -> None:
        for _ in self.steps(budget, enough):
            pass
