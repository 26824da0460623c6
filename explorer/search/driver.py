"""The search, in rounds of tasks. A round depends only on those before it, so a seed gives one answer."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.rules.arrays import Array
from explorer.rules.limits import PASS_LIMIT
from explorer.search.bound import tree
from explorer.search.bound.tree import Lead
from explorer.search.finds import Finds
from explorer.search.problem import NO_GOAL
from explorer.search.state import Found, State
from explorer.search.tasks import Intent, Mend, Prove, Refine, Report, Task, Workshop, perform
from explorer.study.model import Layout, Study

if TYPE_CHECKING:
    from explorer.search.steering import Steering

NODES_A_TASK = 8
# Above this many variables times states, nodes and trials cost so much that fewer are taken.
LARGE = 8000
# Up to this many, a search is over about when workers would be ready, and its front needs fewer trials.
SMALL = 700
SMALLEST_SHARE = 0.12
# The budget grows by this while no layout is known, or the gap is wider than this.
PERSISTENCE, WIDE_GAP = 3, 0.02
PLUNGE = 0.1


@dataclass(frozen=True)
class Effort:
    """A budget of work. `width` is how many tasks of each kind a round has; `gap` is close enough to stop.

    One that `persists` spends more on a hard study, and looks for the nearest misses if nothing complies.
    """

    nodes: int
    refinements: int
    trials: int
    width: int
    rounds: int
    gap: float = 0.0
    persists: bool = True
    enumerated: int = tree.ENUMERATED


FULL = Effort(nodes=2400, refinements=20, trials=28, width=4, rounds=6)
QUICK = Effort(nodes=300, refinements=4, trials=0, width=1, rounds=5, gap=0.005)
ANY_LAYOUT = Effort(nodes=160, refinements=4, trials=0, width=1, rounds=4, gap=math.inf, persists=False)


class Search:
    def __init__(
        self,
        study: Study,
        scenarios: Sequence[Assumptions] = (AS_WRITTEN,),
        seed: int = 0,
        effort: Effort = FULL,
    ) -> None:
        self.study, self.seed, self.effort = study, seed, effort
        self.workshop = workshop = Workshop(study, scenarios)
        self.plans = range(len(study.plans))
        roots = [tree.root(workshop.relaxation(plan, oil)) for plan in self.plans for oil in (False, True)]
        self.roots = [node for found in roots for node in found]
        self.state = State(workshop.step, list(self.roots))
        self.steering: Steering | None = None
        states = len(workshop.problem(0).structure.states) * len(scenarios)
        self.size = max(workshop.problem(plan).size for plan in self.plans) * states
        self._share = max(SMALLEST_SHARE, min(1.0, LARGE / self.size))
        self._nodes = max(min(effort.nodes, 300), round(effort.nodes * self._share)) * min(len(self.plans), 3)

    def layout(self, found: Found) -> Layout:
        return self.workshop.problem(found.plan).space.layout(found.picks)

    def start_from(self, layout: Layout) -> Mend:
        """Take a known layout in, and give the task that improves it.

        Where it breaks `group`, `allowed` or `max_count`, the position takes its first option.
        """
        plan = [each.name for each in self.study.plans].index(layout.plan)
        problem = self.workshop.problem(plan)
        picks = np.maximum(problem.space.picks(layout), 0)
        self.state.add(plan, Finds(picks[None], problem.evaluate(picks[None])))
        self.state.evaluated += 1
        return Mend(plan, picks, (self.seed, self.state.evaluated))

    def open(self, starts: Sequence[Layout] = ()) -> None:
        """The first round, in this process: the known layouts, and a first try at a cheap one."""
        mends = [self.start_from(layout) for layout in starts]
        tasks: list[Task] = [*mends[: self.effort.width]]
        if self.effort.width > 1 or not self.state.best:
            tasks.append(self._dive(self.roots[0]))
        for task in tasks:
            self.absorb(task, perform(self.workshop, task))
        self.state.rounds += 1

    def _dive(self, root: tree.Node) -> Intent:
        return Intent(root.plan, root.oil, NO_GOAL, None, (self.seed, 0, root.plan, root.oil))

    @property
    def gap(self) -> float:
        cost = self.state.cost
        return (cost - self.state.lower_bound()) / (abs(cost) or 1.0) if math.isfinite(cost) else math.inf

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
        bias = min(self.gap, 0.3) * PLUNGE * (self.gap > WIDE_GAP and not first)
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
            variables = self.workshop.problem(best.plan).first + best.picks
            leads.append(Lead(best.plan, best.cost, variables, np.ones(len(variables))))
        leads = leads[: max(0, min(left, effort.width))]
        return [Refine(lead, (self.seed, state.rounds, number)) for number, lead in enumerate(leads)]

    def _trials(self) -> list[Task]:
        state, best = self.state, self.state.best
        if self.steering is None or best is None:
            return []
        share = 0.55 if self.size <= SMALL else max(self._share, 0.3) ** 0.5
        left = math.ceil(self.effort.trials * share) - state.trials
        problem = self.workshop.problem(best.plan)
        oil = bool(problem.is_oil[problem.first + best.picks].any())
        numbers = range(state.trials, state.trials + min(left, self.effort.width))
        return [self.steering.ask(number, best.plan, oil, best.finds.results) for number in numbers]

    def _mends(self) -> list[Task]:
        """With no layout found, look for the nearest misses, which may turn out to comply."""
        starts: list[tuple[int, Array]] = [
            (found.plan, found.picks) for found in self.state.nearest(self.effort.width // 2)
        ]
        starts += [(plan, None) for plan in self.plans for _ in range(self.effort.width)]
        return [Mend(*start, (self.seed, self.state.rounds, number)) for number, start in enumerate(starts)]

    def next_round(self) -> list[Task]:
        """Empty when the search is over."""
        state, tasks = self.state, []
        state.prune()
        gap = self.gap
        if state.nodes and (gap > self.effort.gap or not state.best):
            patience = PERSISTENCE if gap > WIDE_GAP and self.effort.persists else 1
            tasks = self._refinements(patience) + self._proofs(patience)
            if state.rounds == 1 and self.effort.width > 1:
                tasks = [*map(self._dive, self.roots[1:]), *tasks]
        if not tasks and not state.best and not state.mended and self.effort.persists:
            return self._mends()
        return self._trials() + tasks

    def absorb(self, task: Task, report: Report) -> None:
        state = self.state
        # Finds go in before the nodes that they pruned go out, so that an interrupt leaves a true bound.
        proved = state.lower_bound()
        for plan, finds in report.finds.items():
            if (
                finds.results.cost[finds.results.compliant] + 1e-9 * abs(finds.results.cost.max()) < proved
            ).any():
                raise RuntimeError("A compliant layout costs less than the lower bound. Please report this.")
            state.add(plan, finds)
        state.evaluated += report.evaluated
        if isinstance(task, Prove):
            done = set(map(id, task.nodes))
            state.nodes = [node for node in state.nodes if id(node) not in done] + report.nodes
            state.leads += report.leads
            state.expanded += report.expanded
        elif isinstance(task, Refine):
            state.leads = [lead for lead in state.leads if lead is not task.lead]
            state.refined += 1
        elif isinstance(task, Mend):
            state.mended |= task.picks is None
        elif self.steering:
            state.trials += self.steering.tell(task, report)

    def rounds(self, perform_all: Callable[[list[Task]], Iterable[Report]]) -> Iterator[bool]:
        """Yields after each task whether it ended a round. Only then is the state one to resume from."""
        while tasks := self.next_round():
            for number, (task, report) in enumerate(zip(tasks, perform_all(tasks), strict=True), 1):
                self.absorb(task, report)
                self.state.rounds += number == len(tasks)
                yield number == len(tasks)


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


def failing(found: Found) -> tuple[str, ...]:
    results = found.finds.results
    passed = results.utilisations[:, 0] <= PASS_LIMIT
    return tuple(
        name for name, on, ok in zip(results.names, results.enforced, passed, strict=True) if on and not ok
    )


def cheapest(
    study: Study,
    scenarios: Sequence[Assumptions] = (AS_WRITTEN,),
    seed: int = 0,
    effort: Effort = QUICK,
    starts: Sequence[Layout] = (),
) -> Outcome:
    """A whole search in this process, with no trade-offs: small enough to be one task of a larger study."""
    search = Search(study, scenarios, seed, effort)
    search.open(starts)
    for _ in search.rounds(lambda tasks: (perform(search.workshop, task) for task in tasks)):
        if search.state.best and search.gap <= effort.gap:
            break
    state, best = search.state, search.state.best
    if best:
        return Outcome(
            state.status, search.layout(best), best.cost, state.lower_bound(), None, (), state.evaluated
        )
    miss = next(iter(state.nearest(1)), None)
    nearest, blocking = (search.layout(miss), failing(miss)) if miss else (None, ())
    return Outcome(state.status, None, None, state.lower_bound(), nearest, blocking, state.evaluated)
