"""The search, in rounds of tasks. A round depends only on those before it, so a seed gives one answer.

First come the cheapest layout and its proof, then a ladder for each price curve, then Optuna's trials.
The wishes of the recommended layout, and the changes from a baseline, go beside the ladders.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.evaluation.evaluator import joined
from explorer.rules.arrays import Array
from explorer.search.axes import AXES, CHANGES
from explorer.search.bound import tree
from explorer.search.curves import Curve
from explorer.search.finds import Finds
from explorer.search.ladder import RUNG
from explorer.search.question import PERSISTENCE, Effort, gap_between
from explorer.search.revision import REVISION
from explorer.search.state import Foothold, Found, Granted, State
from explorer.search.steering import Steering, doubts
from explorer.search.tasks import Climb, Exhaust, Mend, Prove, Refine, Report, Revise, Task, Wish, perform
from explorer.search.tradeoffs import knee
from explorer.search.wishing import MET, WISH, most_cost
from explorer.search.workshop import Workshop
from explorer.study.model import Layout, Study
from explorer.study.wishes import wishes_of

NODES_A_TASK = 8
RUNGS_A_TASK = 6
# A large study has its share of the rungs, to this power.
RUNGS_POWER = 0.75
# Few enough that the later trials learn from the earlier.
TRIALS_A_ROUND = 2
# Evaluating every layout is preferred to the ladders up to this many nodes' time for each rung.
RUNG_WORTH = 32
# Above this many variables times states, nodes and rungs cost so much that fewer are taken.
LARGE = 12_000
# Up to this many, a search is over about when workers would be ready.
SMALL = 250
SMALLEST_SHARE = 0.12
PLUNGE = 0.1
# The first stride of a ladder, as a share of its first limit.
FIRST_STRIDE = 0.006
# A wish starts from this many of each curve's layouts.
KNOWN_A_CURVE = 12

FULL = Effort(nodes=900, refinements=16, rungs=12, trials=4, width=4, rounds=6)
CHEAPEST_ALONE = replace(FULL, rungs=0, trials=0)


class Search:
    def __init__(
        self,
        study: Study,
        scenarios: Sequence[Assumptions] = (AS_WRITTEN,),
        seed: int = 0,
        effort: Effort = FULL,
        baseline: Layout | None = None,
    ) -> None:
        self.study, self.seed, self.effort = study, seed, effort
        self.workshop = workshop = Workshop(study, scenarios, baseline)
        self.plans, self.roots = workshop.plans, workshop.roots()
        self.state = State(workshop.step, list(self.roots))
        self.steering: Steering | None = None
        states = len(workshop.problem(0).structure.states) * len(workshop.problem(0).bounded())
        self.size = max(workshop.problem(plan).size for plan in self.plans) * states
        self._share = max(SMALLEST_SHARE, min(1.0, LARGE / self.size))
        self._nodes = max(min(effort.nodes, 200), round(effort.nodes * self._share)) * min(len(self.plans), 3)
        self._rungs = math.ceil(effort.rungs * self._share**RUNGS_POWER)
        self._trials: dict[Climb, int] = {}

    def layout(self, found: Found) -> Layout:
        return self.workshop.layout(found)

    def start_from(self, layout: Layout) -> Mend:
        """Take a known layout in, and give the task that improves it."""
        plan, picks = self.workshop.picks(layout)
        self.state.add(plan, Finds(picks[None], self.workshop.problem(plan).evaluate(picks[None])))
        self.state.evaluated += 1
        return Mend(plan, picks, (self.seed, self.state.evaluated))

    def open(self, starts: Sequence[Layout] = ()) -> None:
        """The first round, in this process: the known layouts, and a first try at a cheap one."""
        tasks: list[Task] = [*map(self.start_from, starts), self._dive(self.roots[0])]
        for task in tasks:
            self.absorb(task, perform(self.workshop, task))
        self.state.rounds += 1

    def _dive(self, root: tree.Node) -> Refine:
        return Refine(root, (self.seed, 0, root.plan, root.oil))

    @property
    def gap(self) -> float:
        return gap_between(self.state.cost, self.state.lower_bound())

    def _exhaust(self, nodes: Sequence[tree.Node], worth: float, whole: bool = False) -> list[Task]:
        """Evaluating them all, if that is quicker than so many nodes."""
        problems = map(self.workshop.problem, self.plans)
        cost = sum(tree.nodes_worth(problem, tree.open_variables(problem, nodes)) for problem in problems)
        return [Exhaust(tuple(nodes), whole)] if cost <= worth and self.effort.enumerated > 1 else []

    def _proofs(self, patience: int) -> list[Task]:
        state, effort = self.state, self.effort
        if state.expanded >= self._nodes * patience:
            return []
        first = state.rounds == 1
        count = len(state.nodes) if first else min(effort.width, len(state.nodes))
        # The roots have a task each, and a short one: some will not be worth more.
        budget = math.ceil(self._nodes / effort.rounds / max(count, effort.width) / (1 + first))
        taken = state.nodes[: count * NODES_A_TASK]
        # While the gap is wide, every other task goes for a better layout rather than a better bound.
        bias = min(self.gap, 0.3) * PLUNGE * (self.gap > effort.wide and not first)
        return [
            Prove(
                tuple(taken[i::count]), state.cost, budget, effort.enumerated, bias * ((i + state.rounds) % 2)
            )
            for i in range(count)
        ]

    def _refinements(self, patience: int) -> list[Task]:
        state, effort = self.state, self.effort
        left = math.ceil(effort.refinements * math.sqrt(self._share)) * patience - state.refined
        leads = sorted(state.leads, key=lambda lead: lead.cost)[: max(1, effort.width - 1)]
        if best := state.best:
            leads.append(self.workshop.lead(best.plan, best.picks))
        leads = leads[: max(0, min(left, effort.width))]
        return [Refine(lead, (self.seed, state.rounds, number)) for number, lead in enumerate(leads)]

    def _mends(self) -> list[Task]:
        """With no layout found, look for the nearest misses, which may turn out to comply."""
        starts: list[tuple[int, Array]] = [
            (found.plan, found.picks) for found in self.state.nearest(self.effort.width // 2)
        ]
        starts += [(plan, None) for plan in self.plans for _ in range(self.effort.width)]
        return [Mend(*start, (self.seed, self.state.rounds, number)) for number, start in enumerate(starts)]

    def _for_the_cheapest(self) -> list[Task]:
        state, tasks, gap = self.state, [], self.gap
        if state.nodes and (gap > self.effort.gap or not state.best):
            if tasks := self._exhaust(state.nodes, 2 * state.expanded + self._nodes / self.effort.rounds / 4):
                return tasks
            patience = PERSISTENCE if gap > self.effort.wide and self.effort.persists else 1
            tasks = self._refinements(patience) + self._proofs(patience)
            if state.rounds == 1:
                tasks = [*map(self._dive, self.roots[1:]), *tasks]
        if not tasks and not state.best and not state.mended and self.effort.persists:
            return self._mends()
        return tasks

    def curves(self) -> dict[str, Curve]:
        """There must be a layout."""
        return {name: Curve(axis, self.state) for name, axis in AXES.items()}

    def _scaled(self, effort: Effort, times: float = 1) -> Effort:
        nodes = min(math.ceil(effort.nodes * math.sqrt(self._share)), self.effort.nodes)
        presses = math.floor(effort.presses * self._share) * self.effort.persists
        return replace(effort, nodes=round(nodes * times), presses=presses, enumerated=self.effort.enumerated)

    def standing(self, granted: Sequence[Granted]) -> Layout:
        """The layout that stands after these wishes."""
        if met := [own for own in granted if own.state == MET]:
            return self.workshop.problem(met[-1].plan).space.layout(np.array(met[-1].picks))
        best = self.state.best
        assert best is not None
        return self.layout(best)

    def _for_the_wishes(self) -> list[Task]:
        state, top = self.state, most_cost(self.study, self.state.cost)
        # A cheaper layout may have turned up since a wish was granted.
        state.wishes = list(takewhile(lambda own: own.state != MET or own.cost <= top, state.wishes))
        if len(state.wishes) == len(wishes_of(self.study)):
            return []
        curves = self.curves().values()
        others = [self.layout(own.found(limit)) for own in curves for limit in own.steps[:KNOWN_A_CURVE]]
        known = tuple(dict.fromkeys([self.standing(state.wishes), *others]))
        return [Wish(tuple(state.wishes), known, top, self._scaled(WISH), self.seed)]

    def _for_the_baseline(self) -> list[Task]:
        state = self.state
        if not self.workshop.baseline or state.exhausted or CHANGES.name in state.proved:
            return []
        known, effort = Curve(CHANGES, state).picks, self._scaled(REVISION)
        return [Revise(level, state.cost, known, effort, (self.seed, level)) for level in (False, True)]

    def _climb(self, curve: Curve, foothold: Foothold, rungs: int, number: int) -> Climb:
        effort = self._scaled(RUNG, (1 if rungs else 1.5) * (3 if curve.axis.name == "types" else 1))
        effort = replace(effort, presses=0) if rungs else effort
        seed = self.seed, self.state.rounds, number
        return Climb(curve.axis.name, foothold, rungs, self._rungs, curve.top, curve.picks, effort, seed)

    def _for_the_knees(self, curves: dict[str, Curve]) -> list[Task]:
        """Their prices are the ones that get quoted."""
        results, tasks = joined([own.results for _, own in sorted(self.state.finds.items())]), list[Task]()
        cheapest = int(np.where(results.compliant, results.cost, np.inf).argmin())
        for curve in curves.values():
            limit = int(curve.axis.steps(results)[knee(curve.axis, results, cheapest)])
            tried = limit in dict(self.state.proved.get(curve.axis.name, ()))
            if not tried and gap_between(float(curve.cost(limit)), float(curve.bound(limit))) > RUNG.wide:
                tasks.append(self._climb(curve, Foothold(limit, -math.inf), 0, len(tasks)))
        return tasks

    def _for_the_curves(self) -> list[Task]:
        state, curves = self.state, self.curves()
        most = self._rungs
        if not state.ladders:
            for name, curve in curves.items():
                stride = math.ceil(curve.steps[0] * FIRST_STRIDE)
                state.ladders[name] = Foothold(int(curve.steps[0]), state.lower_bound(), stride)
        going = [(curves[name], at) for name, at in state.ladders.items() if at and at.rungs < most]
        if going:
            return [
                self._climb(own, at, min(RUNGS_A_TASK, most - at.rungs), n)
                for n, (own, at) in enumerate(going)
            ]
        if not state.knees_tried and self.effort.trials:
            state.knees_tried = True
            if tasks := self._for_the_knees(curves):
                return tasks
        left = round(self.effort.trials * self._share) - state.trials
        if not self.steering or not any(doubts(curve)[1].any() for curve in curves.values()):
            return []
        for number in range(state.trials, state.trials + min(left, TRIALS_A_ROUND)):
            name, limit = self.steering.ask(number, curves)
            at = Foothold(limit, -math.inf, math.ceil(limit * FIRST_STRIDE))
            self._trials[self._climb(curves[name], at, 0, number)] = number
        return list(self._trials)

    def next_round(self) -> list[Task]:
        """Empty when the search is over."""
        state = self.state
        state.prune()
        if not state.ladders and (tasks := self._for_the_cheapest()):
            return tasks
        if not self.effort.rungs or not state.best:
            return []
        if state.exhausted:
            return self._for_the_wishes()
        if not state.ladders and (tasks := self._exhaust(self.roots, self._rungs * RUNG_WORTH, whole=True)):
            return tasks
        return [*self._for_the_baseline(), *self._for_the_wishes(), *self._for_the_curves()]

    def _doubt(self, name: str) -> float:
        return float(doubts(Curve(AXES[name], self.state))[1].sum())

    def absorb(self, task: Task, report: Report) -> None:
        state = self.state
        doubt = self._doubt(task.axis) if isinstance(task, Climb) and not task.rungs else 0.0
        # Finds go in before the nodes that they pruned go out, so that an interrupt leaves a true bound.
        proved = state.lower_bound()
        for plan, finds in report.finds.items():
            if (
                finds.results.cost[finds.results.compliant] + 1e-9 * abs(finds.results.cost.max()) < proved
            ).any():
                raise RuntimeError("A compliant layout costs less than the lower bound. Please report this.")
            state.add(plan, finds)
        state.evaluated += report.evaluated
        if isinstance(task, Prove | Exhaust):
            state.exhausted = isinstance(task, Exhaust) and task.whole
            done = set(map(id, state.nodes if state.exhausted else task.nodes))
            state.nodes = [node for node in state.nodes if id(node) not in done] + report.nodes
            state.leads += report.leads
            state.expanded += report.expanded
        elif isinstance(task, Refine):
            state.leads = [lead for lead in state.leads if lead is not task.start]
            state.refined += isinstance(task.start, tree.Lead)
        elif isinstance(task, Mend):
            state.mended |= task.picks is None
        elif isinstance(task, Wish):
            state.wishes = report.wishes
        elif isinstance(task, Revise):
            state.proved[CHANGES.name] = [*state.proved.get(CHANGES.name, ()), *report.proved]
        else:
            state.proved[task.axis] = [*state.proved.get(task.axis, ()), *report.proved]
            if task.rungs:
                state.ladders[task.axis] = report.foothold
            elif self.steering and task in self._trials:
                self.steering.tell(self._trials.pop(task), doubt - self._doubt(task.axis))
                state.trials += 1

    def rounds(self, perform_all: Callable[[list[Task]], Iterable[Report]]) -> Iterator[bool]:
        """Yields after each task whether it ended a round. Only then is the state one to resume from."""
        while tasks := self.next_round():
            for number, (task, report) in enumerate(zip(tasks, perform_all(tasks), strict=True), 1):
                self.absorb(task, report)
                self.state.rounds += number == len(tasks)
                yield number == len(tasks)
