"""Each criterion just inside and just outside its limit.

A tuner edits the pavilion so that, by the closed formulas, one criterion has the utilisation `u`. The rest
still pass, so the verdict turns on that criterion alone.
"""

from math import pi, sqrt

import pytest

import explorer
from explorer.study.criteria import CRITERIA
from tests.evaluation import pavilion as p
from tests.evaluation.compare import as_frame

TUNERS = []


def tunes(criterion, *variants, layout=p.LAYOUT):
    def register(tuner):
        for variant in variants or [()]:
            label = "-".join(map(str, [tuner.__name__, *variant]))
            TUNERS.append(pytest.param(criterion, tuner, variant, layout, id=label))
        return tuner

    return register


@tunes("displacement")
def zone_factor(files, u):
    files.settings["site"]["zone_factor"] = p.Z * u * p.DELTA_S / p.DELTA_R


@tunes("damper_share")
def lead_plug(files, u):
    # With no oil damper, μ = ΣQd/W.
    files.devices[0]["qd_kn"] = 0.03 / u * p.W / 4


@tunes("tangent_period", (13.0, 9.0, 2.0), (13.01, 9.0, 2.5), (13.0, 9.01, 2.5))
def rubber_stiffness(files, u, height, eaves, least_period):
    files.settings["building"] |= {"height_m": height, "eaves_height_m": eaves}
    files.devices[0]["k2_kn_m"] = p.M * (2 * pi * u / least_period) ** 2 / 4


@tunes("area_per_bearing")
def footprint(files, u):
    files.settings["building"]["footprint_m2"] = 4 * 15 * u


@tunes("drift", ("x", 13.0, 9.0, 200), ("y", 13.01, 9.0, 300), ("x", 13.0, 9.01, 300))
def storey_stiffness(files, u, axis, height, eaves, inverse_angle):
    files.settings["building"] |= {"height_m": height, "eaves_height_m": eaves}
    files.storeys[0][f"stiffness_{axis}_kn_m"] = p.storey_shear(height) * inverse_angle / p.STOREY_HEIGHT / u


@tunes("eccentricity", ("x",), ("y",))
def centre_of_mass(files, u, axis):
    # Equal springs at the corners of a square have an elastic radius of half its diagonal.
    offset = 0.03 * u * p.SIDE / sqrt(2)
    for support in files.supports:
        support["load_kn"] *= 1 + (2 if support[f"{axis}_m"] else -2) * offset / p.SIDE


@tunes("long_term_pressure")
def makers_pressure(files, u):
    files.devices[0]["max_pressure_mpa"] = p.NL / p.AREA / 1000 / u


@tunes("long_term_pressure")
def compressive_strength(files, u):
    files.devices[0]["fc_mpa"] = 3 * p.NL / p.AREA / 1000 / u


def set_strength_at_response(files, at_rest, fc):
    files.devices[0] |= {
        "fc_mpa": at_rest,
        "fc_ultimate_mpa": at_rest - (at_rest - fc) * p.ULTIMATE / p.DELTA_R,
    }


@tunes("short_term_pressure")
def short_term_strength(files, u):
    # From an Fc(0) that carries the long-term load, the line would fall so far that δu is cut.
    files.settings["waive"] = ["long_term_pressure"]
    set_strength_at_response(files, 13.0, 1.5 * (p.NL + p.E) / p.AREA / 1000 / u)


@tunes("ultimate_pressure")
def ultimate_strength(files, u):
    # The other two pressures would fail first: 1.5(NL + E) is above 1.3N + E.
    files.settings["waive"] = ["long_term_pressure", "short_term_pressure"]
    set_strength_at_response(files, 10.0, (1.3 * p.N + p.E) / p.AREA / 1000 / u)


@tunes("uplift")
def snow(files, u):
    files.supports[2]["snow_kn"] = p.N - p.E / 0.7 / u


@tunes("damper_velocity", layout=p.WITH_OIL)
def limit_velocity(files, u):
    delta = p.displacement(p.HD + p.TS * p.C1 / (4 * pi * p.M))
    velocity = 2 * sqrt(4 * (p.QD + p.K2 * delta) * 1.1 * 1.2 * delta / p.M)
    files.devices[1]["limit_velocity_m_s"] = velocity / u


@tunes("wind", ("x", 0.9), ("y", 0.5), layout=p.WITH_OIL)
def wind_force(files, u, axis, clearance):
    files.settings["isolation"] |= {"clearance_m": clearance, "clearance_use": "none"}
    files.settings["site"][f"wind_{axis}_kn"] = u * 4 * (p.QD + p.K2 * min(p.ULTIMATE, clearance)) / 1.6


@tunes("clearance", ("none", 0.1), ("people", 0.2), ("passage", 0.8))
def clearance(files, u, use, allowance):
    files.settings["isolation"] |= {"clearance_m": (p.DELTA_R + allowance) / u, "clearance_use": use}


@tunes("restoring_force")
def longest_period(files, u):
    files.settings["limits"]["max_tangent_period_s"] = p.TT / u


@tunes("restoring_force")
def default_longest_period(files, u):
    files.devices[0]["k2_kn_m"] = p.M * (2 * pi / (6 * u)) ** 2 / 4


@tunes("base_shear")
def base_shear(files, u):
    files.settings["limits"]["max_base_shear"] = p.BASE_SHEAR / u


@tunes("margin")
def margin(files, u):
    files.settings["limits"]["margin"] = {"displacement": p.DELTA_R / p.DELTA_S / u, "drift": 0.9}


def assert_verdict(study, layout, criterion, utilisation):
    passes = utilisation <= 1 + 1e-9
    result = explorer.check(study, layout).to_dict()
    assert result["criteria"][criterion]["utilisation"] == pytest.approx(utilisation, rel=1e-11)
    failed = [name for name, entry in result["criteria"].items() if not (entry["passed"] or entry["waived"])]
    assert failed == ([] if passes else [criterion])
    assert result["compliant"] is passes
    row = explorer.evaluate(study, as_frame([layout])).iloc[0]
    assert row["compliant"] == passes
    assert passes or row["governing"] == criterion


@pytest.mark.parametrize("u", [1 - 1e-8, 1 + 1e-8], ids=["inside", "outside"])
@pytest.mark.parametrize(("criterion", "tuner", "variant", "layout"), TUNERS)
def test_limit(criterion, tuner, variant, layout, u, load_files):
    files = p.pavilion()
    tuner(files, u, *variant)
    assert_verdict(load_files(files), layout, criterion, u)


def test_rounding_at_the_limit_passes(load_files):
    files = p.pavilion()
    base_shear(files, 1 + 5e-10)
    assert_verdict(load_files(files), p.LAYOUT, "base_shear", 1 + 5e-10)


@pytest.mark.parametrize(
    ("section", "key", "value", "utilisation"),
    [
        ("building", "height_m", 60.0, 0),
        ("building", "height_m", 60.001, 2),
        ("site", "soil_class", 2, 0),
        ("site", "soil_class", 3, 2),
        ("site", "liquefiable", True, 2),
    ],
)
def test_scope(section, key, value, utilisation, load_files):
    files = p.pavilion()
    files.settings[section][key] = value
    assert_verdict(load_files(files), p.LAYOUT, "scope", utilisation)


@pytest.mark.parametrize("most", [2, 1])
def test_device_types(most, load_files):
    files = p.pavilion()
    files.settings["limits"]["max_device_types"] = most
    assert_verdict(load_files(files), [*p.WITH_OIL, ("SY", "OD", 2)], "device_types", 2 / most)


def test_every_criterion_has_a_limit_test():
    tested = {param.values[0] for param in TUNERS} | {"scope", "device_types"}
    tested |= {"ceiling"}  # in tests/topics/ceilings
    tested |= {c.name for c in CRITERIA if "calculation" not in c.routes}  # in test_prescriptive_route
    tested |= {"torsion", "weight_tolerance"}  # in tests/checking
    tested.add("storey_strength")  # in tests/topics/diagnosis
    assert tested == {criterion.name for criterion in CRITERIA}
