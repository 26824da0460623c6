"""The cost surface and the robust layout, against the enumeration of a small study."""

import itertools
import math

import numpy as np
import pytest

import explorer
from explorer.layouts.space import Space
from explorer.search import tuning
from explorer.sensitivities import surface as surfaces
from explorer.sensitivities.axes import axes_of
from explorer.sensitivities.inputs import assumed
from explorer.sensitivities.robust import robust_layout
from explorer.sensitivities.searching import Searcher
from tests.random_studies import random_study
from tests.search.truth import every_layout, optimum
from tests.sensitivities.editing import bench_of, edited, small


def cost_surface(searcher, axes):
    surface = surfaces.Surface(searcher, axes)
    surface.search()
    return surface.found()


def few_layouts(load_files, count):
    """Seeded random studies that have α and γ, and are quick to count through."""
    studies = (load_files(random_study(seed, small=True)) for seed in itertools.count())
    fitting = (
        study
        for study in studies
        if study.isolation.variation != "bounds" and 300 < Space(study, study.plan()).size < 10_000
    )
    return itertools.islice(fitting, count)


def test_no_utilisation_falls_as_gamma_rises(load_files):
    """The one argument by which a cell takes another's bound. The same is not true of α."""
    rose = eased_by_alpha = 0
    for study in few_layouts(load_files, 10):
        points = [{"alpha": 1.2, "gamma": 1.3}, {"alpha": 1.2, "gamma": 1.5}, {"alpha": 1.3, "gamma": 1.3}]
        own, by_gamma, by_alpha = (every_layout(study, 0, [assumed(at)])[2].utilisations for at in points)
        assert (by_gamma >= own).all()
        rose, eased_by_alpha = rose + (by_gamma > own).any(), eased_by_alpha + (by_alpha < own).any()
    assert rose >= 8 and eased_by_alpha


def test_no_cell_claims_too_much_on_random_studies(load_files, monkeypatch):
    # Nothing is enumerated and little is rounded, so the claims rest on the bounds that cells share.
    for name, nodes in {"CELL": 2, "HOPELESS_CELL": 2, "WIDE_CELL": 24, "KEY_CELL": 24}.items():
        monkeypatch.setattr(tuning, name, tuning.Budget(nodes, nodes // 12, persists=False, enumerates=False))
    statuses = set()
    for study in few_layouts(load_files, 6):
        axes = axes_of(study, {"alpha": [1.2, 1.5], "gamma": [1.3, 2.6]})
        for cell in cost_surface(Searcher(study, 0), axes)["cells"]:
            assert cell["lower_bound"] <= optimum(study, [assumed(at(cell))]) <= (cell["cost"] or math.inf)
            statuses.add(cell["status"])
    assert statuses >= {"optimal", "compliant", "impossible"}


def costs_over(study, points):
    """The cost of every layout that complies at all these points."""
    space = Space(study, study.plan())
    codes = space.codes(space.numbered(0, space.size))
    for point in points:
        results = space.evaluator(assumed(point))(codes)
        codes, costs = codes[results.compliant], results.cost[results.compliant]
        if not len(codes):
            break
    return costs


@pytest.fixture(scope="module")
def surface(tmp_path_factory):
    study = explorer.load_study(small().write(tmp_path_factory.mktemp("small")))
    axes = axes_of(study, {"alpha": [1.1, 1.2, 1.45, 2.6], "gamma": [1.3, 1.9, 2.2, 2.9]})
    return study, cost_surface(Searcher(study, 0), axes)


def at(cell):
    return {"alpha": cell["alpha"], "gamma": cell["gamma"]}


def test_each_cell_has_the_cheapest_layout_or_a_true_proof_of_none(surface, load_files):
    study, found = surface
    cells = [cell for cell in found["cells"] if cell["lawful"]]
    assert {cell["status"] for cell in cells} == {"optimal", "impossible"}
    for cell in cells:
        cheapest = costs_over(study, [at(cell)]).min(initial=math.inf)
        assert cell["lower_bound"] == cheapest
        if cell["layout"]:
            checked = explorer.check(load_files(edited(small(), at(cell))), cell["layout"])
            assert checked.compliant and cell["compliant"] and not cell["blocking"]
            assert checked.cost == cell["cost"] == cheapest
        else:
            assert cell["blocking"] and cell["cost"] is None and not cell["compliant"]


def test_no_cell_is_dearer_than_another_cells_layout(surface):
    study, found = surface
    cells = [cell for cell in found["cells"] if cell["lawful"]]
    arrays = {name: np.array([cell[name] for cell in cells]) for name in ("alpha", "gamma")}
    costs = np.array([cell["cost"] or math.inf for cell in cells])
    for cell in filter(lambda cell: cell["layout"], cells):
        assert (costs[bench_of(study, cell["layout"])(arrays).compliant] <= cell["cost"]).all()


def test_a_cell_under_a_floor_gives_no_layout(surface):
    study, found = surface
    cell = found["cells"][0]
    assert (cell["status"], cell["compliant"], cell["cost"], cell["layout"]) == (
        "not_lawful",
        False,
        None,
        None,
    )
    assert cell["unlawful_cost"] == costs_over(study, [at(cell)]).min()


def test_a_step_is_priced_though_it_is_not_on_the_grid(surface):
    study, found = surface
    plain = costs_over(study, [{}]).min()
    for step, point in zip(found["steps"], ({"alpha": 1.3}, {"gamma": 1.4}), strict=True):
        extra = costs_over(study, [point]).min() - plain
        assert step["extra_cost_low"] == step["extra_cost"] == step["extra_cost_high"] == extra


def robust(study, **ranges):
    axes = axes_of(study, ranges)
    own = cost_surface(Searcher(study, 0), axes_of(study, {"alpha": 1.2, "gamma": 1.3}))["as_written"]
    return robust_layout(Searcher(study, 0), axes, bench_of(study, own["layout"]).layout, own["cost"]), own


def test_the_robust_layout_is_the_cheapest_that_passes_at_every_corner(load_files):
    files = small()
    fixed = {f"{name}_factor": [1, 1] for name in ("stiffness", "strength", "storey_stiffness")}
    files.settings["sensitivity"] = fixed | {"kinds": {"lead_rubber": {"strength_factor": [0.8, 1.2]}}}
    study = load_files(files)
    found, plain = robust(study, alpha="1.1:1.3:3", gamma="1.3:1.4:2")
    assert found["ranges"]["alpha"] == [1.2, 1.3]
    ends = {"alpha": (1.2, 1.3), "gamma": (1.3, 1.4), "weight": (0.95, 1.05), "gs": (0.9, 1.1)}
    ends["lead_rubber.strength"] = (0.8, 1.2)
    corners = [dict(zip(ends, values, strict=True)) for values in itertools.product(*ends.values())]
    assert found["cost"] == costs_over(study, corners).min() > plain["cost"]
    assert found["extra_cost"] == found["cost"] - plain["cost"]
    assert found["lower_bound"] <= found["cost"]
    counts = found["checked"]
    assert len(found["points"]["alpha"]) == 1 + counts["map_cells"] + counts["corners"] + counts["inside"]
    for corner in corners[::5]:
        assert explorer.check(load_files(edited(files, corner)), found["layout"]).compliant


def test_a_range_that_nothing_covers_is_not_passed_off_as_covered(load_files):
    found, _ = robust(load_files(small()), alpha="1.2:2.2:2", gamma=1.3)
    assert (found["status"], found["layout"], found["cost"]) == ("impossible", None, None)
    assert found["blocking"]
    narrower = found["narrower"]
    assert narrower["ranges"]["alpha"] == [1.2, pytest.approx(1.2 + narrower["share"])]
    assert narrower["worst"]["utilisation"] <= 1
