"""A run's search: the cheapest layout and its proof, then Optuna's trials, then the rest as tasks for a pool.

Each task depends only on the first two phases, so one seed gives one answer on any number of workers.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from explorer.runs.search.tasks import (
    Compare,
    Recommend,
    Report,
    Revise,
    ReviseZones,
    Task,
    Trace,
    populations_of,
    report_of,
)
from explorer.schemes.recommendation import MET, most_cost
from explorer.schemes.sizing import size
from explorer.schemes.systems import FINE, parts_of
from explorer.search import tuning
from explorer.search.axes import AXES, CHANGES
from explorer.search.bound.nodes import Node
from explorer.search.curves import Curve
from explorer.search.formulation import Formulation
from explorer.search.heuristics.tidy import tidied
from explorer.search.solver import BranchAndBound, gap_between
from explorer.search.state import Candidate, Known, State
from explorer.search.tuning import Budget, RunBudget
from explorer.study.choices import searched_choices
from explorer.study.model import Layout, Study
from explorer.study.zones import zoned
from explorer.workers.pool import Pool


class Search:
    def __init__(
        self, study: Study, seed: int = 0, budget: RunBudget = tuning.RUN, baseline: Layout | None = None
    ) -> None:
        self.study, self.seed, self.budget, self.baseline = study, seed, budget, baseline
        self.formulation = formulation = Formulation(study, baseline=baseline)
        problems = [formulation.problem(plan) for plan in formulation.plans]
        self.state = State([problem.cheapest for problem in problems])
        self.size = max(own.size * len(own.structure.states) * len(own.bounded()) for own in problems)
        self._share = min(1.0, max(tuning.LEAST_SHARE, tuning.LARGE / self.size))
        self._shared_nodes: tuple[Node, ...] | None = None

    def layout(self, candidate: Candidate) -> Layout:
        return self.formulation.layout(candidate.plan, candidate.picks)

    @property
    def gap(self) -> float:
        return gap_between(self.state.cost, self.state.lower_bound())

    def curves(self) -> dict[str, Curve]:
        """There must be a layout."""
        return {name: Curve(axis, self.state) for name, axis in AXES.items()}

    def _scaled(self, budget: Budget, times: int = 1) -> Budget:
        """A large study's nodes and roundings cost more, so it takes fewer."""
        nodes, roundings = (
            math.ceil(own * times * math.sqrt(self._share)) for own in (budget.nodes, budget.roundings)
        )
        return replace(budget, nodes=nodes, roundings=roundings)

    def _first_tree(self) -> BranchAndBound:
        """The nodes that the curves start from too, so none is dropped for its cost."""
        tree = BranchAndBound(self.formulation, [self.seed], top=math.inf)
        tree.start_from([self.baseline] if self.baseline else [])
        tree.solve(self._scaled(self.budget.shared))
        self._shared_nodes = tuple(tree.nodes)
        return tree

    def find_cheapest(self) -> Iterator[None]:
        """The first phase. Whenever it yields, the state has a true bound and the best layout so far."""
        state, earlier = self.state, dict(self.state.populations)
        tree = self._first_tree()
        for plan, population in earlier.items():
            tree.archives[plan].evaluate(population.picks)
        self._take(tree)
        yield
        tree.top = None
        budget = self._scaled(self.budget.cheapest, min(len(self.formulation.plans), 3))
        for _ in tree.steps(budget):
            self._take(tree, whole=tree.cost < state.cost)
            yield
        if tree.cost == math.inf and (budget.persists or not tree.evaluated):
            self._take(tree)
            starts = [(miss.plan, miss.picks) for miss in state.nearest(tuning.REPAIRS)]
            for start in [
                *starts,
                *((plan, None) for plan in self.formulation.plans for _ in range(tuning.REPAIRS)),
            ]:
                tree.repair(*start)
                self._take(tree)
                yield
        self._take(tree)
        self.tidy()
        state.settled = True

    def _take(self, tree: BranchAndBound, whole: bool = True) -> None:
        """Layouts go in before the bounds that rest on them, so that an interrupt leaves a true state."""
        for plan, population in report_of(tree).populations.items() if whole else ():
            self.state.add(plan, population)
        self.state.bounds = [tree.bound_of(plan) for plan in self.formulation.plans]
        self.state.evaluated = tree.evaluated

    def tidy(self) -> None:
        """Of the layouts of the least cost, choose the easiest to build, unless that has been done."""
        state = self.state
        if (best := state.best) and not (state.tidiest and state.tidiest.cost <= best.cost):
            population = state.populations[best.plan]
            equals = population.picks[population.results.compliant & (population.results.cost <= best.cost)]
            tidy = tidied(self.formulation, best.plan, equals, np.random.default_rng(self.seed))
            state.add(best.plan, tidy)
            state.tidiest = Candidate(best.plan, tidy)

    def try_schemes(self, pool: Pool, deadline: float | None) -> None:
        """The second phase: Optuna's trials, on the plan of the best layout or the nearest miss."""
        from explorer.schemes.trials import run_trials

        state, study = self.state, zoned(self.study, FINE)
        plan = study.plans[(state.best or state.nearest(1)[0]).plan]
        zones, count = None, 0
        if all(choice.options for choice in searched_choices(study, plan)):
            zones = Formulation(replace(study, plans=(plan,)))
            # A small space is covered by a few trials' layouts.
            enough = max(zones.problem(0).space.size // tuning.SIZINGS, 2 * tuning.TRIALS_A_BATCH)
            count = min(self.budget.trials, enough)
        journal, sized = run_trials(
            zones, count, self.seed, lambda schemes: pool.map(size, zones, schemes, deadline)
        )
        layouts = [own.layout for own in sorted(sized, key=lambda own: (own.excess, own.cost))]
        self.absorb(Report(populations_of(self.formulation, layouts), sum(own.evaluated for own in sized)))
        state.zoned, state.journal = list(dict.fromkeys(layouts)), journal

    def _known(self) -> Known:
        """Fixed once, so that a resumed run gives its tasks the same start."""
        state = self.state
        if state.known is None:
            tree = BranchAndBound(self.formulation, [self.seed])
            if self.budget.limit.enumerates and tree.exhaust(tuning.EXHAUST_NODES):
                self.absorb(report_of(tree))
                state.bounds, state.exhausted = [tree.bound_of(plan) for plan in self.formulation.plans], True
            self.tidy()
            axes = [*AXES.values(), *([CHANGES] if self.baseline else [])]
            picks = {
                plan: own.picks[np.unique(np.concatenate([axis.front(own.results) for axis in axes]))]
                for plan, own in state.populations.items()
                if own.results.compliant.any()
            }
            state.known = Known(state.cost, state.lower_bound(), picks)
        return state.known

    def _recommend(self, known: Known) -> Recommend:
        assert self.state.tidiest is not None
        others = (self.formulation.layout(plan, row) for plan, picks in known.picks.items() for row in picks)
        layouts = (self.layout(self.state.tidiest), *self.state.zoned, *others)
        return Recommend(layouts, self.state.tidiest.cost, self._scaled(self.budget.wish), self.seed)

    def _trace(self, number: int, known: Known) -> Trace:
        axis = list(AXES.values())[number]
        if self._shared_nodes is None:
            self._first_tree()
        nodes = self._shared_nodes or ()
        limits = math.ceil(self.budget.limits * math.sqrt(self._share))
        return Trace(axis.name, known, nodes, self._scaled(self.budget.limit), limits, (self.seed, number))

    def tasks(self) -> list[Task]:
        """Those left after the first phase. Ask again once they are absorbed, until there are none."""
        state, tasks = self.state, list[Task]()
        budget, parts = self._scaled(self.budget.system), parts_of(self.study)[len(state.compared) :]
        tasks += [Compare(part, tuple(state.zoned), budget, self.seed) for part in parts]
        if not state.best:
            return tasks
        known = self._known()
        if not state.recommendation:
            tasks.insert(0, self._recommend(known))
        if self.baseline and not state.exhausted and CHANGES.name not in state.proved:
            tasks.append(Revise(known, self._scaled(self.budget.revision), (self.seed,)))
        if self.baseline and state.rezoned is None:
            tasks.append(ReviseZones(tuple(state.zoned), self._scaled(self.budget.revision), (self.seed,)))
        if not state.exhausted:
            tasks += [self._trace(at, known) for at, name in enumerate(AXES) if name not in state.proved]
        if tasks:
            return tasks
        # A cheaper layout may have turned up since, which lowers the most that a wish may cost.
        self.tidy()
        assert state.recommendation is not None
        top = most_cost(self.study, state.cost)
        if any(wish.state == MET and wish.cost > top for wish in state.recommendation.wishes):
            state.recommendation = None
            return [self._recommend(known)]
        return []

    def absorb(self, report: Report) -> None:
        state, proved = self.state, self.state.lower_bound()
        for plan, population in report.populations.items():
            results = population.results
            if (results.cost[results.compliant] + 1e-9 * abs(results.cost.max()) < proved).any():
                raise RuntimeError("A compliant layout costs less than the lower bound. Please report this.")
            state.add(plan, population)
        state.evaluated += report.evaluated
        state.proved |= report.proved
        state.compared += filter(None, [report.compared])
        state.rezoned = state.rezoned if report.rezoned is None else report.rezoned
        state.recommendation = report.recommendation or state.recommendation
