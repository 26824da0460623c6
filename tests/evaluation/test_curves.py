"""A device is the same device whether it is entered as bilinear or as a curve."""

from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.checking.crossings import zig_zag_notices
from explorer.dynamics.isolators import isolators_of
from explorer.evaluation.evaluator import response_of
from explorer.layouts.files import layout_from_rows
from tests import scalar
from tests.curve_devices import as_curves
from tests.dashboards.report.calculator import recompute
from tests.dashboards.report.test_steps import printed_sheet
from tests.evaluation.compare import assert_same_result, number, utilisations
from tests.random_studies import random_layouts, random_study
from tests.search import odd_studies
from tests.study_files import EXAMPLES, StudyFiles

FAULTS = Path(__file__).parent.parent / "faults"
FINE = np.geomspace(0.0005, 5, 110).tolist()


def checked(folder, layout, study="study.toml"):
    return explorer.check(FAULTS / folder / study, FAULTS / folder / layout)


def assert_alike(found, expected, ignored=()):
    """Within 2 %. A verdict may differ only where a criterion is that near its limit."""
    for mine, theirs in zip(found["response"], expected["response"], strict=True):
        for key in theirs.keys() - {"state", "direction", *ignored}:
            least = 0.5 if key.endswith("_kn") else 1e-3
            wanted = pytest.approx(number(theirs[key]), rel=0.02, abs=least)
            assert number(mine[key]) == wanted, (key, theirs["state"])
    ratios = utilisations(expected)
    assert utilisations(found) == pytest.approx(ratios, rel=0.02, abs=0.02)
    assert found["compliant"] == expected["compliant"] or abs(expected["utilisation"] - 1) < 0.02


def test_lead_rubber_as_a_curve_varies_as_the_bilinear_bearing():
    curve, bilinear = (checked("curve-variation", name).to_dict() for name in ("curve.csv", "bilinear.csv"))
    # The wind moves the layer less than this curve's first row.
    assert_alike(curve, bilinear, ignored=["wind_displacement_m"])
    # Both figures are those of the bilinear bearing, which tests/scalar.py gives too.
    by_state = {case["state"]: case for case in curve["response"]}
    assert by_state["stiff"]["qiso_kn"] == pytest.approx(2604, rel=0.02)
    assert by_state["soft"]["delta_r_m"] == pytest.approx(0.421, rel=0.02)


@pytest.mark.parametrize("folder", ["yield-force-curve", "yield-force-bilinear"])
def test_the_yield_force_includes_the_elastic_part(folder):
    result = checked(folder, "layout.csv").to_dict()
    # Qd + k2·dy = 6.4 × 180/162 kN a bearing is 0.533 kN/m², and the band ends at 0.49.
    assert result["criteria"]["yield_force"]["value"] == pytest.approx(0.533, abs=1e-3)
    assert not result["compliant"]


def evenly_loaded(files):
    """A curve cannot follow the load, so every support gets the one that it is made for, with no snow."""
    load = sum(row["load_kn"] for row in files.supports) / len(files.supports)
    for row in files.supports:
        row["load_kn"] = load
        for column in ("seismic_load_kn", "snow_kn", "max_count"):
            row.pop(column, None)
    return files


def twins(seed, route):
    """A study of bilinear devices that yield early, as real ones do, and the same with fine curves."""
    files = evenly_loaded(random_study(seed) if route == "calculation" else odd_studies.prescriptive(seed))
    if route == "calculation":
        files.settings["isolation"] |= {"variation": "bounds"}
        files.settings["isolation"] = {
            key: value for key, value in files.settings["isolation"].items() if key not in ("alpha", "gamma")
        }
    for device in files.devices:
        if "friction" in device and route == "calculation":
            device.pop("k1_kn_m", None)
        if device["kind"] == "pendulum":
            device |= {"stiffness_low": 1, "stiffness_high": 1}
    return files, as_curves(files, FINE)


@pytest.mark.parametrize("route", ["calculation", "prescriptive"])
@pytest.mark.parametrize("seed", range(4))
def test_a_fine_curve_gives_what_the_bilinear_device_does(seed, route, load_files):
    files, curved = twins(seed, route)
    bilinear, curves = load_files(files), load_files(curved)
    assert not zig_zag_notices(curves)
    for layout in random_layouts(files, 3, seed):
        assert_alike(explorer.check(curves, layout).to_dict(), explorer.check(bilinear, layout).to_dict())


@pytest.mark.parametrize("seed", range(4))
def test_curves_of_every_kind_agree_with_the_second_implementation(seed, tmp_path):
    files = odd_studies.curves_under_bounds(seed)
    study, second = explorer.load_study(files.write(tmp_path)), scalar.Study(tmp_path)
    # Under a zig-zag the two may find different crossings.
    for layout in random_layouts(files, 4, seed):
        result = explorer.check(study, layout).to_dict()
        if not any("several δs" in warning for warning in result["warnings"]):
            assert_same_result(result, scalar.check(second, layout))


def test_time_histories_take_the_same_bearing():
    study = explorer.load_study(FAULTS / "curve-variation")
    layouts = ([(each.name, device, 1) for each in study.plan().supports] for device in ("CUR", "BIL"))
    tables = [response_of(study, layout_from_rows(study, rows)).layer.tables for rows in layouts]
    for state in range(3):
        curve, bilinear = (isolators_of(own, state, 0, 0.3) for own in tables)
        assert curve.k2 == pytest.approx(bilinear.k2, rel=1e-3)
        assert curve.spring_qd == pytest.approx(bilinear.spring_qd, rel=1e-3)


def test_the_calculation_sheet_gives_the_varied_curve():
    study = explorer.load_study(FAULTS / "curve-variation")
    layout = [(support.name, "CUR", 1) for support in study.plan().supports]
    sheet, printed = printed_sheet(study, layout)
    assert recompute(printed)
    # In the stiff state Qd = 1.3 × 170 kN and k2 = 1.26 × 900 kN/m.
    stiffness, _, ratio = sheet.batch.layer.tables.curve_properties(2, 0, 0.3)
    assert (ratio * stiffness * 0.3, (1 - ratio) * stiffness) == pytest.approx((221, 1134), rel=1e-3)


def high_damping(**factors):
    files = StudyFiles.read(FAULTS / "curve-variation")
    files.devices[1] |= {"kind": "high_damping", "stiffness_low": 0.83, "stiffness_high": 1.33} | factors
    point = {"id": "CUR", "displacement_m": 0.2, "stiffness_kn_m": 1500, "damping": 0.24, "qd_ratio": 0.4}
    files.curves = [point]
    return files, [(row["name"], "CUR", 1) for row in files.supports]


def test_high_damping_rubber_takes_its_makers_pairing(load_files):
    files, layout = high_damping(strength_low=1.06, strength_high=0.86)
    cases = {case["state"]: case for case in explorer.check(load_files(files), layout).to_dict()["response"]}
    for state, keq, heq in (("soft", 0.83, 1.06), ("stiff", 1.33, 0.86)):
        assert cases[state]["k_kn_m"] == pytest.approx(len(layout) * 1500 * keq)
        assert cases[state]["hd"] == pytest.approx(0.8 * 0.24 * heq)


@pytest.mark.parametrize(
    ("factors", "words"),
    [
        ({"strength_low": 2.6, "strength_high": 0.9}, "strength_low of 2.6"),
        ({"stiffness_low": 1.1}, "wrong side"),
        ({"kind": "lead_rubber", "strength_high": 0.86}, "wrong side"),
    ],
)
def test_only_heq_may_lie_on_either_side(factors, words, load_files):
    with pytest.raises(explorer.InputError, match=words):
        load_files(high_damping(**factors)[0])


def test_several_crossings_are_warned_of_with_the_least():
    result = checked("two-crossings", "false-fail.csv").to_dict()
    (warning,) = (text for text in result["warnings"] if "several δs" in text)
    # With δs capped just above it, 0.262 m is the only crossing left.
    capped = checked("two-crossings", "false-fail.csv", "capped.toml").to_dict()
    assert capped["compliant"] and capped["response"][0]["delta_s_m"] == 0.262
    assert "the least is 0.262 m" in warning
    assert any("LEr0" in text and "zig-zags" in text for text in result["notices"])


@pytest.mark.parametrize("name", ["hospital", "office", "tiny"])
def test_real_curves_have_one_crossing(name):
    study, files = explorer.load_study(EXAMPLES / name), StudyFiles.read(EXAMPLES / name)
    for layout in random_layouts(files, 3, 0):
        result = explorer.check(study, layout).to_dict()
        assert not any("several δs" in text for text in result["warnings"] + result["notices"])
