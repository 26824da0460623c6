"""A whole search as one task: what a wish, a remedy, a cost surface's cell or a time history asks."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.search.formulation import Formulation
from explorer.search.problem import NO_GOAL, Goal
from explorer.search.solver import BranchAndBound
from explorer.search.state import nearest, status
from explorer.search.tuning import SHORT, Budget
from explorer.study.model import Layout, Study


@dataclass(frozen=True)
class SearchRequest:
    """The cheapest layout that meets the goal in every scenario. The first of `starts` is repaired.

    Nothing dearer than `top` is of interest: the bound is at most that, though the cost may be more.
    """

    study: Study
    budget: Budget = SHORT
    starts: tuple[Layout, ...] = ()
    scenarios: tuple[Assumptions, ...] = (AS_WRITTEN,)
    goal: Goal = NO_GOAL
    top: float | None = None
    # A layout needs a kind of device from each of these sets.
    required: tuple[frozenset[str], ...] = ()
    seed: int = 0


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


SearchAll: TypeAlias = Callable[[list[SearchRequest]], Iterable[Outcome]]


def cheapest(request: SearchRequest) -> Outcome:
    formulation, budget = (
        Formulation(request.study, request.scenarios, required=request.required),
        request.budget,
    )
    with np.errstate(all="ignore"):
        tree = BranchAndBound(formulation, [request.seed], request.goal, request.top)
        tree.start_from(request.starts)
        tree.solve(budget)
        if tree.cost == math.inf and (budget.persists or not tree.evaluated):
            for plan in formulation.plans:
                tree.repair(plan)
    cost, bound = tree.cost, tree.bound
    if best := tree.best:
        return Outcome(status(cost, bound), formulation.layout(*best), cost, bound, None, (), tree.evaluated)
    populations = {own.problem.number: kept for own in tree.archives if (kept := own.kept())}
    # There is no near miss if every layout met complies, and only misses the goal.
    miss = next(iter(nearest(populations, 1)), None)
    layout, failing = (formulation.layout(miss.plan, miss.picks), miss.failing) if miss else (None, ())
    return Outcome(status(cost, bound), None, None, bound, layout, failing, tree.evaluated)


def answer(_shared: None, request: SearchRequest) -> Outcome:
    """`cheapest`, as a pool calls it."""
    return cheapest(request)


def in_this_process(requests: list[SearchRequest]) -> Iterable[Outcome]:
    return map(cheapest, requests)
