"""The front, the shortlist, and the choice among layouts of one cost."""

import numpy as np

import explorer
from explorer.layouts.files import broken_rules, layout_from_rows
from explorer.search import tradeoffs
from explorer.search.formulation import Formulation
from explorer.search.heuristics import tidy
from explorer.search.request import SearchRequest, cheapest
from tests.evaluation import pavilion as p
from tests.random_studies import random_study
from tests.search.truth import every_layout
from tests.study_files import EXAMPLES


def test_non_dominated_follows_its_definition():
    points = np.random.default_rng(0).integers(6, size=(300, 3)) + np.arange(300)[:, None] % 3
    beaten = [((points <= row).all(axis=1) & (points < row).any(axis=1)).any() for row in points]
    kept = points[tradeoffs.non_dominated(points)]
    assert sorted(map(tuple, kept)) == sorted(set(map(tuple, points[~np.array(beaten)])))


def test_the_shortlist_complies_and_really_differs():
    results = every_layout(explorer.load_study(EXAMPLES / "tiny"))[2]
    first = int(tradeoffs.front(results)[0])
    chosen = {name: row for row, names in tradeoffs.shortlist(results, first).items() for name in names}
    # The others need the wishes and a baseline: see tests/runs/test_recommended.py.
    others = {"recommended", "fewest_changes", "fewest_changes_zoned"}
    assert set(chosen) == set(tradeoffs.SHORTLIST_NAMES) - others
    assert results.compliant[list(chosen.values())].all()
    for name, column in (("fewest_types", "types"), ("least_movement", "delta_r_m")):
        assert results.of(column)[chosen[name]] < 0.98 * results.of(column)[first]


def tidied(study, rows):
    formulation = Formulation(study)
    problem = formulation.problem(0)
    picks = problem.space.picks(layout_from_rows(study, rows))[None]
    start = problem.evaluate(picks)
    assert start.compliant[0]
    best = tidy.tidied(formulation, 0, picks, np.random.default_rng(0))
    assert best.results.cost == start.cost
    return {position: device for position, device, _ in problem.space.layout(best.picks[0]).rows(study)}


def test_fewer_types_at_equal_cost(load_files):
    files = p.pavilion()
    files.devices.append(files.devices[0] | {"id": "TWIN"})
    assert len(set(tidied(load_files(files), [("A", "TWIN", 1), *p.LAYOUT[1:]]).values())) == 1


def test_oil_dampers_are_balanced_at_equal_cost(load_files):
    files = p.pavilion()
    files.slots = [{"name": f"S{y}", "x_m": 4.0, "y_m": float(y), "axis": "x"} for y in (0, 1, 7)]
    layout = tidied(load_files(files), [*p.LAYOUT, ("S0", "OD", 1), ("S1", "OD", 1)])
    assert set(layout) - set(p.CORNERS) == {"S1", "S7"}


def test_the_search_keeps_to_groups_allowed_lists_and_counts(load_files):
    found = 0
    for seed in range(8):
        study = load_files(random_study(seed, small=True))
        if layout := cheapest(SearchRequest(study)).layout:
            assert broken_rules(study, layout) == []
            assert explorer.check(study, layout.rows(study)).compliant
            found += 1
    assert found >= 3
