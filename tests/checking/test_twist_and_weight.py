"""The torsion ratio and the range of weight, and the two criteria made of them."""

import copy
from math import sqrt
from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.api.arguments import as_layout
from explorer.evaluation.assumptions import Assumptions
from explorer.evaluation.evaluator import response_of, under
from tests.evaluation import pavilion as p
from tests.random_studies import random_layouts, random_study

FAULTS = Path(__file__).parents[1] / "faults"


def scaled_by_hand(files, factor):
    files = copy.deepcopy(files)
    files.settings["building"]["base_weight_kn"] *= factor
    for row in files.storeys + files.supports:
        for key in {"weight_kn", "load_kn", "seismic_load_kn", "snow_kn"} & set(row):
            row[key] *= factor
    return files


def with_spring(stiffness, x=p.SIDE / 2):
    files = p.pavilion()
    files.devices.append({"id": "R", "kind": "restorer", "price": 1, "ultimate_m": 0.7, "k2_kn_m": stiffness})
    files.slots.append({"name": "S", "x_m": x, "y_m": p.SIDE / 2 + 1e-9})
    return files, [*p.LAYOUT, ("S", "R", 1)]


@pytest.mark.parametrize(("stiffness", "warned"), [(400.0, False), (500.0, True)])
def test_a_central_spring_lowers_the_ratio(stiffness, warned, load_files):
    # The corners' k2 lie where the mass does, and the spring adds to Σk alone.
    files, layout = with_spring(stiffness)
    expected = sqrt(4 * p.K2 / (4 * p.K2 + stiffness))
    files.settings["limits"]["min_torsion_ratio"] = 0.8
    result = explorer.check(load_files(files), layout)
    assert result.torsion_ratio == result.to_dict()["torsion_ratio"] == pytest.approx(expected)
    assert result.criteria["torsion"]["utilisation"] == pytest.approx(0.8 / expected)
    assert result.criteria["torsion"]["passed"] != warned
    assert any("torsion ratio" in text for text in result.warnings) == warned


def test_a_spring_at_the_edge_is_eccentric(load_files):
    # Σk = 1200, its centre is 4/3 m off, and Σk·r² = 800 × 32 + 400 × 16 about the centre of mass.
    files, layout = with_spring(400.0, x=p.SIDE)
    radius = sqrt(32_000 / 1200 - 16 / 9)
    result = explorer.check(load_files(files), layout)
    assert result.torsion_ratio == pytest.approx(radius / sqrt(32))
    assert any(f"eccentricity is {4 / 3 / radius:.2f}" in text for text in result.warnings)


def test_springs_at_the_centre_alone_comply_with_a_warning():
    result = explorer.check(FAULTS / "centre-only", FAULTS / "centre-only" / "layout.csv")
    assert result.compliant
    assert result.torsion_ratio == pytest.approx(0, abs=1e-3)
    assert any("nothing recentres a twist" in text for text in result.warnings)


@pytest.mark.parametrize("seed", range(12))
def test_tangent_moments_are_the_sums_over_single_devices(seed, load_files):
    files = random_study(seed)
    study = load_files(files)
    layout = as_layout(study, random_layouts(files, 1)[0])
    with np.errstate(all="ignore"):
        response = response_of(study, layout)
        layer, delta = response.layer, response.limit.delta
        alone = type(layer)(layer.tables, layer.entries.T)
        each = alone.loop(delta.repeat(alone.size, axis=2))[3] + np.zeros_like(delta)
        expected = (layer.tables.arms[:, None, None] * each).sum(axis=3, keepdims=True)
        assert layer.tangent_moments(delta) == pytest.approx(expected, abs=1e-9 * expected.max())


def test_the_range_ends_where_a_closed_formula_says(load_files):
    files = p.pavilion()
    files.devices[0]["max_pressure_mpa"] = p.NL / p.AREA / 1000 * 1.0205
    # Tt goes as the root of the weight.
    files.settings["limits"]["margin"] = {"tangent_period": 2.0 / p.TT / sqrt(0.9495)}
    assert explorer.check(load_files(files), p.LAYOUT).weight_range == [0.95, 1.02]
    for tolerance, passes in ((0.02, True), (0.021, False)):
        files.settings["limits"]["weight_tolerance"] = tolerance
        result = explorer.check(load_files(files), p.LAYOUT)
        assert (result.compliant, result.to_dict()["weight_range"]) == (passes, [0.95, 1.02])
        assert result.criteria["weight_tolerance"]["where"] == f"long_term_pressure, W × {1 + tolerance:g}"
    files.devices[0]["max_pressure_mpa"] = 1.0
    assert explorer.check(load_files(files), p.LAYOUT).weight_range is None


def test_a_failure_between_two_thousandths_ends_the_range(load_files):
    # Each millimetre of δs makes a tooth in the base shear. The limit is put just under one tooth's tip.
    files = p.pavilion()
    files.settings["isolation"]["converge"] = True
    study = load_files(files)
    factors = 1 - np.arange(3001) / 100_000
    shear = under(study, as_layout(study, p.LAYOUT), Assumptions(weight=factors), len(factors))
    shear = shear.of("base_shear_coefficient")
    tips = np.flatnonzero((shear[:-1] == np.maximum.accumulate(shear)[:-1]) & (shear[1:] < shear[:-1]))
    tip = next(at for at in tips if shear[at // 100 * 100 + 100] < shear[at - 1] and at % 100 > 1)
    files.settings["limits"]["max_base_shear"] = float(shear[tip - 1])
    assert explorer.check(load_files(files), p.LAYOUT).weight_range[0] == round(factors[tip // 100 * 100], 3)


@pytest.mark.parametrize("seed", range(3))
def test_the_tolerance_is_the_study_scaled_by_hand(seed, load_files):
    files = random_study(seed)
    files.settings.setdefault("limits", {})["min_torsion_ratio"] = 0.9
    frame = explorer.sample(load_files(files), 40, sampling="uniform")
    by_hand = [explorer.evaluate(load_files(scaled_by_hand(files, factor)), frame) for factor in (0.93, 1.07)]
    files.settings["limits"]["weight_tolerance"] = 0.07
    study = load_files(files)
    batch, one = explorer.evaluate(study, frame), explorer.check(study, frame.iloc[0])
    unmoved = {"weight_tolerance", "scope", "area_per_bearing", "device_types", *study.waive}
    names = [name for name in one.criteria if name not in unmoved]
    expected = np.max([each[names].to_numpy().max(axis=1) for each in by_hand], axis=0)
    # A torsion ratio of 0 is rounding error, and so is the size of its utilisation.
    expected = np.minimum(expected, 1e3)
    assert np.minimum(batch["weight_tolerance"].to_numpy(), 1e3) == pytest.approx(expected)
    assert min(one.criteria["weight_tolerance"]["utilisation"], 1e3) == pytest.approx(expected[0])
