"""Among layouts of one cost, the easiest to build: few types, symmetric, and balanced about the centre."""

import numpy as np

from explorer.checking.advice import oil_offsets
from explorer.rules.arrays import Array
from explorer.search import tuning
from explorer.search.archive import Population
from explorer.search.formulation import Formulation
from explorer.search.heuristics.local_search import moved, swaps
from explorer.search.problem import Problem
from explorer.study.geometry import facing_pairs


def awkwardness(problem: Problem, layouts: Population, mirrors: Array) -> Array:
    """Lower is better. One change fewer from a baseline outweighs the rest, and then one type fewer."""
    codes = problem.space.codes(layouts.picks)
    held = problem.space.codes(problem.option[problem.first + layouts.picks])
    rest = (held[:, mirrors[:, 0]] != held[:, mirrors[:, 1]]).sum(axis=1) / max(len(mirrors), 1)
    response = problem.evaluators[0].response(codes)
    # A layer with no spring has no centre.
    with np.errstate(all="ignore"):
        off_centre = np.nan_to_num(response.twist.eccentricity.max(axis=(0, 1)), nan=1.0, posinf=1.0)
    rest = (
        rest
        + tuning.OIL_OFFSET_WEIGHT * oil_offsets(response).sum(axis=0)
        + tuning.SPRINGS_OFFSET_WEIGHT * off_centre
    )
    rest = layouts.results.of("types") + rest / (1 + rest)
    return layouts.results.changes + rest / (1 + rest) if problem.baseline else rest


def _level_moves(problem: Problem, picks: Array, usable: Array, random: np.random.Generator) -> Array:
    """Pairs of variables to take that leave the cost as it is."""
    held = problem.first + picks
    moves = random.permutation(np.setdiff1d(np.flatnonzero(usable), held))
    change = np.round(problem.cost[moves] - problem.cost[held[problem.choice[moves]]], 6)
    order = np.argsort(change, kind="stable")
    partner = order[np.minimum(np.searchsorted(change[order], -change), len(moves) - 1)]
    level = (change + change[partner] == 0) & (problem.choice[moves] != problem.choice[moves[partner]])
    pairs = np.column_stack([moves, moves[partner]])[level][: tuning.SWAPS]
    alone = np.column_stack([moves, moves])[change == 0][: tuning.SWAPS]
    return np.vstack([alone, pairs, swaps(problem, picks, usable, tuning.SWAPS, random)])


def tidied(formulation: Formulation, plan: int, picks: Array, random: np.random.Generator) -> Population:
    """From compliant layouts of one cost, the best that moves at that cost lead to, as a batch of one."""
    problem, usable = formulation.problem(plan), formulation.usable(plan)
    equals = Population(picks, problem.evaluate(picks))
    mirrors = facing_pairs(problem.space.plan)
    scores = awkwardness(problem, equals, mirrors)
    best, score, idle = equals.take(np.array([scores.argmin()])), scores.min(), 0
    for _ in range(tuning.TIDY_STEPS):
        layouts = moved(problem, best.picks[0], _level_moves(problem, best.picks[0], usable, random))
        if idle == 3 or not len(layouts):
            break
        results = problem.evaluate(layouts)
        level = Population(layouts, results).take(
            np.flatnonzero(results.compliant & (results.cost <= best.results.cost))
        )
        scores = awkwardness(problem, level, mirrors) if len(level.picks) else np.array([np.inf])
        idle += 1
        if scores.min() < score - 1e-12:
            best, score, idle = level.take(np.array([scores.argmin()])), scores.min(), 0
    return best
