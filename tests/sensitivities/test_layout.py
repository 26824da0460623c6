"""What is found of one layout: its map, critical values, tornado, indices, implied factors and scatter."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

import explorer
from explorer.evaluation.evaluator import Results
from explorer.layouts.files import layout_from_rows, read_layout
from explorer.sensitivities.axes import axes_of
from explorer.sensitivities.bench import Bench
from explorer.sensitivities.implied import implied_factors
from explorer.sensitivities.influence import layout_sobol, sobol, tornado
from explorer.sensitivities.inputs import Input, devices_of, inputs_of
from explorer.sensitivities.maps import critical_values, layout_map
from explorer.sensitivities.prices import price_switches
from explorer.sensitivities.scatter import position_factors, unit_scatter
from explorer.study.model import Layout, Option
from tests.evaluation.compare import close
from tests.sensitivities.editing import bench_of, edited, example, scale
from tests.study_files import EXAMPLES


def baseline(name, study=None):
    study = study or explorer.load_study(EXAMPLES / name)
    return Bench(study, read_layout(study, EXAMPLES / name / "baseline.csv"))


def own_inputs(bench, **given):
    return inputs_of(bench.study, axes_of(bench.study, given), devices_of(bench.study, bench.layout))


@pytest.fixture
def check_at(load_files):
    """`check` of an example's baseline, with a point written into the study."""
    return lambda name, point: explorer.check(
        load_files(edited(example(name), point)), EXAMPLES / name / "baseline.csv"
    )


@pytest.mark.parametrize(
    ("name", "given", "count"), [("tiny", {}, 49), ("hospital", {"width": "1:1.2:3"}, 3)]
)
def test_each_cell_equals_check(name, given, count, check_at):
    bench = baseline(name)
    cells = layout_map(bench, axes_of(bench.study, given))
    assert len(cells) == count
    for cell in cells:
        checked = check_at(name, {key: cell[key] for key in ("alpha", "gamma", "width") if cell[key]})
        assert (cell["compliant"], cell["governing"]) == (checked.compliant, checked.governing)
        assert cell["utilisation"] == close(checked.utilisation)


@pytest.mark.parametrize("name", ["tiny", "office", "hospital"])
def test_the_critical_value_passes_and_a_thousandth_more_fails(name, check_at):
    for row in critical_values(baseline(name)):
        assert row["status"] == "found"
        assert check_at(name, {row["name"]: row["value"]}).compliant
        beyond = check_at(name, {row["name"]: row["value"] + 0.001})
        assert not beyond.compliant
        assert beyond.governing == row["fails"]


@pytest.mark.parametrize(
    ("own", "stretches", "status", "value"),
    [
        (1.2, [(1.2, 1.25), (1.27, 1.6)], "found", 1.25),
        (1.3, [(1.2, 1.25), (1.27, 1.6)], "found", 1.6),
        (1.26, [(1.2, 1.25), (1.27, 1.6)], "found", 1.25),
        (1.2, [(1.4, 1.5)], "found", 1.5),
        (1.2, [(1.2, 3.0)], "never_fails", None),
        (1.2, [], "never_passes", None),
    ],
)
def test_a_layout_may_fail_and_then_pass_again(own, stretches, status, value):
    def bench(point):
        (values,) = point.values()
        passes = sum(((low <= values) & (values <= high) for low, high in stretches), 0 * values)
        return Results(
            ("displacement",), (True,), values, 1.5 - passes[None], values, frozenset({"displacement"})
        )

    bench.study = SimpleNamespace(isolation=SimpleNamespace(variation="factors", alpha=own, gamma=1.3))
    row = critical_values(bench)[0]
    assert (row["status"], row["value"], row["passing"]) == (
        status,
        value,
        [list(each) for each in stretches],
    )


def test_a_cell_under_a_floor_is_never_compliant():
    bench = baseline("tiny")
    cells = layout_map(bench, axes_of(bench.study, {"alpha": [1.199, 1.2], "gamma": [1.299, 1.3]}))
    assert all(cell["utilisation"] < 1 for cell in cells)
    assert [(cell["lawful"], cell["compliant"]) for cell in cells] == [(False, False)] * 3 + [(True, True)]


def test_ends_of_the_tornado_equal_check_crossed_corners_included(check_at):
    bench = baseline("apartment")
    rows = tornado(bench, own_inputs(bench))
    assert any(row["input"].endswith(".crossed") and row["value"] < 1 < row["strength"] for row in rows)
    for row in rows[1::4] + [row for row in rows if row["input"].endswith(".crossed")][:2]:
        kind = row["input"].partition(".")[0]
        both = {f"{kind}.stiffness": row["value"], f"{kind}.strength": row["strength"]}
        checked = check_at("apartment", both if row["strength"] else {row["input"]: row["value"]})
        assert row["compliant"] == checked.compliant
        assert row["utilisation"] == close(checked.criteria[row["governing"]]["utilisation"])
        assert row["delta_r_m"] == close(max(case["delta_r_m"] for case in checked.response))
    values = [row["utilisation"] for row in rows]
    lengths = [np.ptp([values[0], *values[at : at + 2]]) for at in range(1, len(values), 2)]
    assert lengths == sorted(lengths, reverse=True)


def test_a_gs_under_its_floor_is_not_lawful():
    # Class 1 ground has Gs = 1.35 at long periods, and 0.9 of that is under 1.23.
    bench = baseline("tiny")
    low, high = (row for row in tornado(bench, own_inputs(bench)) if row["input"] == "gs")
    assert (low["lawful"], low["compliant"], high["lawful"]) == (False, False, True)


def test_the_ishigami_function_has_its_known_indices():
    # By integration, with a = 7 and b = 0.1: V1 = (1 + bπ⁴/5)²/2, V2 = a²/8 and V13 = 8b²π⁸/225.
    v1, v2, v13 = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.08 * math.pi**8 / 225
    known = {"first": np.array([v1, v2, 0]), "total": np.array([v1 + v13, v2, v13])}

    def ishigami(x):
        return {"f": np.sin(x["a"]) + 7 * np.sin(x["b"]) ** 2 + 0.1 * x["c"] ** 4 * np.sin(x["a"])}

    rows = sobol(ishigami, [Input(name, -math.pi, math.pi) for name in "abc"], seed=0, samples=4096)
    for order, variances in known.items():
        for row, index in zip(rows, variances / (v1 + v2 + v13), strict=True):
            assert row[order] == pytest.approx(index, abs=0.01)
            assert row[f"{order}_low"] <= index <= row[f"{order}_high"] < row[f"{order}_low"] + 0.15


def test_gamma_has_none_of_the_variance_of_delta_r(monkeypatch):
    monkeypatch.setattr("explorer.sensitivities.influence.RESAMPLES", 40)
    bench = baseline("tiny")
    rows = {(row["output"], row["input"]): row for row in layout_sobol(bench, own_inputs(bench), seed=0)}
    assert [value for value in rows["delta_r_m", "gamma"].values() if not isinstance(value, str)] == [0] * 6
    assert rows["delta_r_m", "alpha"]["first_low"] > 0.1
    assert rows["base_shear_coefficient", "gamma"]["first_low"] > 0.1


def test_an_output_that_is_constant_or_infinite_has_no_indices():
    def model(x):
        return {"flat": 0 * x["a"], "wild": np.where(x["a"] > 0.5, np.inf, 1.0), "line": x["a"]}

    row, _ = sobol(model, [Input("a", 0, 1), Input("b", 0, 1)], seed=0, samples=256)
    assert (row["output"], row["total"]) == ("line", pytest.approx(1, abs=0.05))


def worst(checked, key):
    return max(case[key] for case in checked.response)


@pytest.mark.parametrize("name", ["tiny", "apartment"])
def test_the_implied_factors_give_the_response_of_the_bounds(name, load_files):
    files, bench = example(name), baseline(name)
    found = implied_factors(bench.study, bench.layout)
    files.settings["isolation"]["variation"] = "bounds"
    bounded = explorer.check(load_files(files), EXAMPLES / name / "baseline.csv")
    at_alpha = bench({"alpha": np.array([found["alpha"]])})
    assert at_alpha.of("delta_r_m")[0] == pytest.approx(worst(bounded, "delta_r_m"), abs=0.001)
    at_gamma = bench({"gamma": np.array([found["gamma"]])})
    assert at_gamma.of("base_shear_coefficient")[0] == close(worst(bounded, "base_shear"))
    assert (not found["failing"]) == bounded.compliant


@pytest.mark.parametrize("factors", [{"stiffness_low": 1.1}, {"stiffness_low": 1, "stiffness_high": 1}, None])
def test_nothing_is_implied_by_factors_that_are_missing_or_wrong(factors, load_files):
    files = example("tiny")
    device = files.devices[0]
    device.update(factors) if factors else device.pop("stiffness_high")
    study = load_files(files)
    bench = bench_of(study, [(row["name"], device["id"]) for row in files.supports])
    found = implied_factors(study, bench.layout)
    assert (found["lacking"], found["alpha"], found["states"]) == ([device["id"]], None, [])


def test_a_position_scatters_as_the_mean_of_its_units():
    layout = Layout("base", (Option("a"), None, Option("a", 4)))
    factors = position_factors(layout, 0.1, 40_000, np.random.default_rng(0))
    assert factors.mean(axis=0) == pytest.approx(1, abs=0.002)
    assert factors.std(axis=0)[[0, 2]] == pytest.approx([0.1, 0.1 / math.sqrt(4)], rel=0.02)


def test_no_scatter_fails_nothing_and_more_fails_more(load_files):
    files, found = example("tiny"), []
    for scatter in (0, 0.1, 0.2):
        files.settings["sensitivity"] = {"scatter": scatter}
        found.append(unit_scatter(baseline("tiny", load_files(files)), seed=0, samples=400))
    none, some, more = found
    # With no failure in n samples, the exact interval ends at 1 − 0.025^(1/n).
    assert (none["failing_share"], none["failing_share_high"]) == (0, close(1 - 0.025 ** (1 / 400)))
    assert all(row["p05"] == close(row["nominal"]) == row["p95"] for row in none["quantities"])
    assert (
        some["failing_share_low"] < some["failing_share"] < some["failing_share_high"] < more["failing_share"]
    )
    assert max(more["failing"].values()) <= more["failing_share"] <= sum(more["failing"].values())


def test_at_a_switching_price_the_rival_draws_level(load_files):
    files = example("tiny")
    names = [row["name"] for row in files.supports]
    layouts = {
        "lead": [(name, "LR700-161") for name in names],
        "mixed": [(name, "NR800" if at % 2 else "SL600L") for at, name in enumerate(names)],
        "high": [(name, "HD800") for name in names],
    }
    study = load_files(files)
    rows = price_switches(study, {name: layout_from_rows(study, own) for name, own in layouts.items()})
    switches = [(row, way) for row in rows for way in ("rise", "fall") if row[way] is not None]
    assert len(switches) == 4
    for row, way in switches:
        moved = example("tiny")
        scale(
            [device for device in moved.devices if device["kind"] == row["kind"]],
            ["price"],
            1 + row[way] * (1 if way == "rise" else -1),
        )
        costs = {name: explorer.check(load_files(moved), own).cost for name, own in layouts.items()}
        assert costs[row["winner"]] == close(min(costs.values())) == costs[row[f"{way}_to"]]
