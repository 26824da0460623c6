"""Warnings, waivers, legal floors, and layouts that cannot be computed."""

from math import pi, sqrt

import pytest

import explorer
from tests import scalar
from tests.evaluation import pavilion as p
from tests.evaluation.compare import as_frame, close

either_side = pytest.mark.parametrize("u", [0.999, 1.001], ids=["inside", "outside"])


@pytest.fixture
def check(load_files):
    return lambda files, layout=p.LAYOUT: explorer.check(load_files(files), layout).to_dict()


def assert_warns_if(expected, result, words):
    assert [words in warning for warning in result["warnings"]] == [True] * expected
    assert result["compliant"]


def test_the_pavilion_has_nothing_to_warn_of(check):
    result = check(p.pavilion())
    assert (result["compliant"], result["warnings"], result["notices"]) == (True, [], [])


def lacking_only_45_degrees():
    """The pavilion, with a depth of 0 and P-δ, and its E: P-δ puts W·δr/2 on two pairs of supports."""
    files = p.pavilion()
    files.settings["building"] |= {"isolation_depth_m": 0.0, "axial_estimate": "frames"}
    files.settings["isolation"]["p_delta"] = True
    span = max(support["x_m"] for support in files.supports) - min(s["x_m"] for s in files.supports)
    return files, p.E + 4 * p.N * p.DELTA_R / 2 / (2 * span)


@either_side
def test_uplift_at_45_degrees_warns_or_fails(u, check):
    files, e = lacking_only_45_degrees()
    # Ex = Ey at a corner of the square, so 45° gives √2·E.
    files.supports[0]["snow_kn"] = p.N - sqrt(2) * e / 0.7 / u
    assert_warns_if(u > 1, check(files), "45°")

    files.settings["isolation"]["diagonal"] = True
    enforced = check(files)
    assert enforced["criteria"]["uplift"]["utilisation"] == close(u)
    assert (enforced["compliant"], enforced["warnings"]) == (u < 1, [])


@either_side
def test_pressure_at_45_degrees_warns(u, check):
    files, e = lacking_only_45_degrees()
    fc = 1.5 * (p.NL + sqrt(2) * e) / p.AREA / 1000 / u
    del files.devices[0]["fc_mpa"], files.devices[0]["fc_ultimate_mpa"]
    line = ((0, 16.0), (p.DELTA_R, fc), (p.ULTIMATE, fc))
    files.strengths = [
        {"id": files.devices[0]["id"], "displacement_m": at, "fc_mpa": own} for at, own in line
    ]
    assert_warns_if(u > 1, check(files), "45°")


@either_side
def test_wind_above_the_yield_force_warns(u, check):
    files = p.pavilion()
    files.settings["site"]["wind_y_kn"] = u * 4 * p.K1 * p.QD / (p.K1 - p.K2)
    assert_warns_if(u > 1, check(files), "yield force")


@either_side
def test_a_curve_device_yields_as_the_bilinear_loop_of_its_area(u, check):
    files = p.pavilion()
    point = {"id": "LR", "stiffness_kn_m": 300.0, "damping": 0.25, "qd_ratio": 0.6}
    files.curves = [point | {"displacement_m": d} for d in (0.05, p.ULTIMATE)]
    delta = check(files)["response"][0]["delta_m"]
    # The loop's area 4·Qd·(δ − dy) is 2π·h·k·δ², and Qy = Qd + k2·dy.
    qd, k2 = 0.6 * 300 * delta, (1 - 0.6) * 300
    dy = delta - 2 * pi * 0.25 * 300 * delta**2 / (4 * qd)
    files.settings["site"]["wind_x_kn"] = u * 4 * (qd + k2 * dy)
    assert_warns_if(u > 1, check(files), "yield force")


@either_side
def test_oil_dampers_off_centre_warn(u, check):
    files = p.pavilion()
    # A damper along x twists the building by its offset in y. Its offset in x does nothing.
    files.slots[0] |= {"x_m": 1.0, "y_m": p.SIDE * (0.5 + 0.1 * u)}
    assert_warns_if(u > 1, check(files, p.WITH_OIL), "oil dampers")


def test_wind_displacement(check):
    files = p.pavilion()
    files.settings["site"]["wind_y_kn"] = 200.0
    in_x, in_y = check(files)["response"]
    assert in_x["wind_displacement_m"] == close(1.6 * 50 / (4 * p.K1))
    assert in_y["wind_displacement_m"] == close((1.6 * 200 / 4 - p.QD) / p.K2)


def test_with_no_clearance_the_verdict_states_what_is_needed(check):
    result = check(p.pavilion())
    assert "clearance" not in result["criteria"]
    assert result["clearance_needed_m"] == close(p.DELTA_R + 0.1)
    assert "provided the clearance is at least 0.442 m" in result["verdict"]


def test_area_per_bearing_is_enforced_until_it_is_waived(check):
    files = p.pavilion()
    files.settings["building"]["footprint_m2"] = 63.0
    enforced = check(files)
    assert not enforced["compliant"]
    assert any('waive = ["area_per_bearing"]' in warning for warning in enforced["warnings"])

    files.settings["waive"] = ["area_per_bearing"]
    waived = check(files)
    assert (waived["compliant"], waived["warnings"], waived["notices"]) == (True, [], [])
    entry = waived["criteria"]["area_per_bearing"]
    assert (entry["utilisation"], entry["passed"], entry["waived"]) == (close(63 / 60), False, True)
    assert (waived["governing"], waived["utilisation"]) == ("restoring_force", close(p.TT / 6))


def test_waiving_another_legal_criterion_gives_a_notice_and_waives_no_more(check):
    files = p.pavilion()
    files.settings["site"]["liquefiable"] = True
    files.settings["waive"] = ["scope"]
    result = check(files)
    assert result["compliant"]
    assert ["scope" in notice and "waived" in notice for notice in result["notices"]] == [True]

    files.settings["limits"]["max_base_shear"] = 0.9 * p.BASE_SHEAR
    assert not check(files)["compliant"]


@pytest.mark.parametrize(
    ("section", "key", "floor"),
    [("isolation", "alpha", 1.2), ("isolation", "gamma", 1.3), ("site", "gs", 1.23)],
)
def test_a_value_under_its_legal_floor_is_raised(section, key, floor, check):
    files = p.pavilion()
    files.settings[section][key] = floor
    at_floor = check(files)
    files.settings[section][key] = 1.0
    below = check(files)
    assert below["response"] == at_floor["response"]
    assert [key in notice for notice in below["notices"]] == [True]


def with_sliding_bearing(**columns):
    files = p.pavilion()
    files.devices.append(
        {"id": "S", "price": 50, "ultimate_m": 0.9, "area_m2": p.AREA, "fc_mpa": p.FC, "friction": 0.08}
        | columns
    )
    return files, [(name, "S", 1) for name in p.CORNERS]


def test_sliders_alone_fail_only_for_want_of_a_restoring_force(check):
    result = check(*with_sliding_bearing(kind="slider"))
    assert result["response"][0]["tt_s"] is None
    assert [name for name, entry in result["criteria"].items() if not entry["passed"]] == ["restoring_force"]
    assert not result["compliant"]


def test_rubber_alone_fails_damper_share(check):
    files = p.pavilion()
    files.devices[0]["kind"] = "rubber"
    del files.devices[0]["k1_kn_m"], files.devices[0]["qd_kn"]
    entry = check(files)["criteria"]["damper_share"]
    assert (entry["utilisation"], entry["passed"]) == (None, False)


@pytest.mark.parametrize("k1", [p.N / 4, p.N / 4 - 1])
def test_a_pendulum_with_no_yield_point_fails_and_spoils_no_other_layout(k1, tmp_path):
    files, layout = with_sliding_bearing(kind="pendulum", radius_m=4.0, k1_kn_m=k1)
    for support in files.supports:
        support["seismic_load_kn"] = p.N
    with pytest.raises(explorer.InputError, match="k1_kn_m"):
        explorer.load_study(files.write(tmp_path))
    # The reader lets it by if that load would crush one unit anyway.
    files.devices[-1]["area_m2"] = 0.9 * p.N / files.devices[-1]["fc_mpa"] / 1000
    study = explorer.load_study(files.write(tmp_path))
    assert not scalar.check(scalar.Study(tmp_path), layout)["compliant"]
    assert not explorer.check(study, layout).to_dict()["criteria"]["displacement"]["passed"]
    results = explorer.evaluate(study, as_frame([p.LAYOUT, layout, p.LAYOUT]))
    assert results["compliant"].tolist() == [True, False, True]
