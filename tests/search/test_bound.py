"""The bound against full enumeration."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import explorer
from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.evaluation.layer import Layer
from explorer.evaluation.response import Response
from explorer.search import kernels
from explorer.search.bound import highs, linear, simplex
from explorer.search.bound.enclosures import Span
from explorer.search.bound.enumeration import within_gap
from explorer.search.bound.relaxation import Relaxation
from explorer.search.bound.rows import Programme, Ranges
from explorer.search.formulation import Formulation
from explorer.search.problem import Problem, cost_step
from explorer.search.solver import BranchAndBound
from explorer.search.state import status
from explorer.search.tuning import SHORT, Budget
from explorer.study.kinds import KINDS
from tests.random_studies import OVERTURNING_KEYS, overturning_study, random_study
from tests.search import odd_studies
from tests.search.truth import every_layout, optimum

SEEDS = range(36)
# No node is enumerated and no layout is rounded, so the relaxation does all the work.
PROOF_ALONE = Budget(50, 0, persists=False, enumerates=False)
IN_FULL = replace(SHORT, nodes=60, roundings=2, gap=0.0, persists=False)
CORNERS = (AS_WRITTEN, Assumptions(alpha=1.3, gamma=1.4, weight=1.04, gs=1.05, strength={"lead_rubber": 0.9}))


def prove(study, truth, scenarios=(AS_WRITTEN,), budget=PROOF_ALONE):
    """Every step's claim is held against the truth."""
    tree = BranchAndBound(Formulation(study, scenarios), [0])
    for _ in tree.steps(budget):
        assert tree.bound <= truth <= tree.cost
    assert tree.bound <= truth <= tree.cost
    return SimpleNamespace(status=status(tree.cost, tree.bound), expanded=tree.expanded)


def test_no_false_claim_on_random_studies(load_files):
    statuses, seen = [], set()
    for seed in SEEDS:
        study = load_files(random_study(seed, small=True))
        truth = optimum(study)
        statuses.append((prove(study, truth).status, prove(study, truth, budget=IN_FULL).status))
        positions = study.plan().positions
        seen |= {device.kind for device in study.catalogue} | {study.isolation.variation}
        seen |= {"group" for p in positions if p.group} | {"count" for p in positions if p.max_count > 1}
        seen |= {"types"} if study.limits.max_device_types else set()
    assert len(seen) == 10 + 2 + 3
    # The test means little unless proofs are claimed, by the relaxation alone too.
    alone, in_full = zip(*statuses, strict=True)
    assert min(alone.count("optimal"), alone.count("impossible")) >= 4
    assert in_full.count("optimal") >= 12


@pytest.mark.parametrize("seed", range(4))
def test_the_simplex_agrees_with_highs(seed, load_files, monkeypatch):
    """And the proof holds by HiGHS's multipliers too, as it must where Numba cannot be loaded."""
    solved = []

    def by_both(programme, cost, penalty, enough, start):
        own, theirs = (
            solver.solve_linear(programme, cost, penalty, math.inf, start) for solver in (simplex, highs)
        )
        assert own[0] == pytest.approx(theirs[0], rel=1e-5)
        solved.append(theirs)
        return theirs

    monkeypatch.setattr(linear, "_solver", lambda: by_both)
    study = load_files(random_study(seed, small=True))
    assert prove(study, optimum(study)).expanded == 0 or solved


@pytest.mark.parametrize("seed", range(40, 43))
def test_no_false_claim_over_scenarios(seed, load_files):
    study = load_files(random_study(seed, small=True))
    assert prove(study, optimum(study, CORNERS), CORNERS).expanded > 0


@pytest.mark.parametrize("seed", range(5))
def test_no_false_claim_on_the_prescriptive_route(seed, load_files):
    study = load_files(odd_studies.prescriptive(seed))
    assert prove(study, optimum(study)).expanded > 0


def test_no_false_claim_with_curves_of_every_kind_under_bounds(load_files):
    statuses, kinds = [], set()
    for seed in range(8):
        study = load_files(odd_studies.curves_under_bounds(seed))
        statuses.append(prove(study, optimum(study)).status)
        kinds |= {device.kind for device in study.catalogue if device.curve}
    assert kinds == set(KINDS) - {"oil_damper"}
    assert "optimal" in statuses


def test_no_false_claim_with_curves_on_the_prescriptive_route(load_files):
    study = load_files(odd_studies.prescriptive_curves(1))
    assert prove(study, optimum(study)).expanded > 0


def near_uplift(seed, keys, load_files):
    """With a margin on uplift that half of the layouts which otherwise comply would miss."""
    files = overturning_study(seed, keys)
    files.settings["waive"] = [name for name in files.settings["waive"] if name != "uplift"]
    files.settings.pop("limits", None)
    results = every_layout(load_files(files))[2]
    if results.compliant.any():
        files.settings["limits"] = {
            "margin": {"uplift": float(np.median(results.of("uplift")[results.compliant]))}
        }
    return load_files(files)


@pytest.mark.parametrize("keys", [*zip(OVERTURNING_KEYS), OVERTURNING_KEYS], ids="+".join)
def test_no_false_claim_under_each_key_of_overturning(keys, load_files):
    studies = [near_uplift(seed, keys, load_files) for seed in (3, 5)]
    assert "optimal" in [prove(study, optimum(study)).status for study in studies]


def box_around(relaxation, picks, random):
    """A random box, from a point to the widest, that holds this layout's own response."""
    problem, widest = relaxation.problem, relaxation.widest
    entries = problem.space.codes(picks[None]) + problem.evaluators[0].first_entry

    def around(value, limits):
        below, above = random.choice([1e-9, 0.003, 0.03, 0.3, 1.0], 2)
        high = limits.high if above == 1.0 else value * (1 + above)
        return Span(max(value * (1 - below), limits.low), min(high, limits.high))

    def own_values(case):
        own = Response(Layer(case.tables, entries), case.assumptions)
        values = own.limit.delta_s, own.limit.delta_r, own.limit.force, own.force, own.qv, own.overturning
        return [
            np.broadcast_to(v, (own.layer.states, 2, 1))[case.state, case.directions[0], 0] for v in values
        ]

    cases = tuple(
        Ranges(*map(around, own_values(case), ranges))
        for case, ranges in zip(relaxation.cases, widest.cases, strict=True)
    )
    return replace(
        widest, cases=cases, travel=around(relaxation.travel[problem.first + picks].min(), widest.travel)
    )


def assert_rows_hold(problem, layouts, random):
    relaxations = [Relaxation(problem, oil) for oil in (False, True)]
    for picks in layouts:
        variables = problem.first + picks
        relaxation = relaxations[int(problem.is_oil[variables].any())]
        _, programme = relaxation.programme(
            box_around(relaxation, picks, random), np.ones(problem.size, bool)
        )
        taken = np.isin(programme.columns, variables)
        assert taken.sum() == len(picks)
        assert (programme.matrix @ taken <= programme.limits).all()
        multipliers = random.exponential(problem.dearest, len(programme.limits))
        bound, reduced = linear.lagrangian(programme, multipliers)
        assert bound + reduced[taken].sum() <= problem.cost[variables].sum()


@pytest.mark.parametrize("max_types", [math.inf, 3])
def test_a_box_lists_exactly_its_layouts_within_the_gap(max_types, load_files):
    """The truth is sifted from the whole space, under random rows and reduced costs."""
    problem, picks, results = every_layout(load_files(random_study(1, small=True)))
    random, variables = np.random.default_rng(0), problem.first + picks
    matrix, reduced = random.normal(size=(3, problem.size)), random.exponential(size=problem.size)
    programme = Programme(problem, np.arange(problem.size), matrix, np.full(3, 3.0), [0, 1, 2])
    reduced -= programme.lowest(reduced)[problem.choice]
    fits = (matrix[:, variables].sum(axis=2) <= 3).all(axis=0) & (results.of("types") <= max_types)
    spent = reduced[variables].sum(axis=1)
    gap = np.sort(spent[fits])[:20].max() + 1e-9
    listed = within_gap(programme, np.zeros(3), reduced, gap, max_types)
    assert sorted(map(tuple, listed)) == sorted(map(tuple, picks[fits & (spent <= gap)]))


def test_the_best_pair_is_the_same_without_numba():
    random = np.random.default_rng(0)
    changes, costs, excess = (random.normal(size=size).astype(kernels.REAL) for size in ((5, 40), 40, 5))
    arguments = changes, costs, excess, np.arange(40) // 4 * 4 + 4
    assert kernels.best_pair(*arguments) == kernels._best_pair_by_arrays(*arguments, None)


WRITERS = {
    "plain": lambda seed, folder: random_study(seed, small=True).write(folder),
    "strange devices": lambda seed, folder: odd_studies.strange_devices(seed).write(folder),
    "curves under bounds": lambda seed, folder: odd_studies.curves_under_bounds(seed).write(folder),
    "prescriptive curves": lambda seed, folder: odd_studies.prescriptive_curves(seed).write(folder),
    "overturning": lambda seed, folder: overturning_study(seed, OVERTURNING_KEYS).write(folder),
    "soil layers": odd_studies.on_soil,
    "retrofit": odd_studies.retrofit,
    "prescriptive": lambda seed, folder: odd_studies.prescriptive(seed).write(folder),
}


def check_rows(kind, seed, folder):
    """How many compliant layouts were tried."""
    problem, random = (
        Problem(explorer.load_study(WRITERS[kind](seed, folder)), 0),
        np.random.default_rng(seed),
    )
    picks = problem.space.uniform(8000, random)
    results = problem.evaluate(picks)
    # Those nearest their limits are the ones that a wrong row would cut off.
    passing = np.flatnonzero(results.compliant)
    rows = np.concatenate([passing[np.argsort(-results.utilisation[passing])[:8]], passing[:8]])
    assert_rows_hold(problem, picks[rows], random)
    return len(rows)


@pytest.mark.parametrize("kind", WRITERS)
def test_a_compliant_layout_meets_the_rows_of_any_box_around_it(kind, tmp_path):
    assert sum(check_rows(kind, seed, tmp_path / str(seed)) for seed in range(100, 112)) > 30


@pytest.mark.parametrize(
    ("prices", "step"), [((150, 95, 205), 5), ((1.25, 0.5), 0.25), ((0, 0), 1), ((1, math.pi), 0)]
)
def test_cost_step(prices, step, load_files):
    files = random_study(0, small=True)
    for number, device in enumerate(files.devices):
        device["price"] = prices[number % len(prices)]
    assert cost_step(load_files(files)) == step
