"""`menshin fixed-base` against closed forms, SciPy, and Notification 1457 worked step by step."""

from math import pi, sqrt
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import brentq

import explorer
from explorer.study_reader import load_building
from explorer.topics.fixed_base.comparison import compare
from tests.study_files import EXAMPLES
from tests.topics.fixed_base.buildings import G, run_json, write_frame

HALL = EXAMPLES / "hall"
FAULTS = Path(__file__).parents[2] / "faults"


@pytest.fixture
def work(tmp_path):
    """The result in x, as `--json` gives it."""
    return lambda *given, **named: compare(load_building(write_frame(tmp_path, *given, **named))).to_dict()[
        "x"
    ]


def first_period(mass, stiffness):
    spring = np.eye(len(mass)) - np.eye(len(mass), k=-1)
    return 2 * pi / sqrt(eigh(spring.T @ np.diag(stiffness) @ spring, np.diag(mass), eigvals_only=True)[0])


def test_one_elastic_storey_has_the_closed_form_period_and_p_times_the_force(work):
    x = work([100], [[(0.03, 1200)]], site={"zone_factor": 0.9})
    period = 2 * pi * sqrt(100 / 40_000)
    for limit, sa in (("damage_limit", 1.6), ("safety_limit", 8)):
        assert x[limit]["period_s"] == pytest.approx(period, rel=1e-12)
        assert x[limit]["required_base_shear_kn"] == pytest.approx(0.8 * 100 * sa * 0.9 * 1.5, rel=1e-12)
    assert x["response_point"]["displacement_m"] == pytest.approx(864 / 40_000, rel=1e-8)


@pytest.mark.parametrize(
    ("mass", "stiffness"),
    [
        ([500] * 5, [1e6] * 5),
        ([680, 680, 680, 680, 580], [3.2e6, 3.1e6, 2.7e6, 2e6, 1e6]),
        ([600, 500, 500, 500, 400], [2e5, 1e6, 1e6, 1e6, 1e6]),
    ],
)
def test_a_five_storey_period_is_within_three_per_cent_of_the_eigenvalue(work, mass, stiffness):
    x = work(mass, [[(0.01, 0.01 * k)] for k in stiffness])
    assert x["damage_limit"]["period_s"] == pytest.approx(first_period(mass, stiffness), rel=0.03)


@pytest.mark.parametrize("storeys", [5, 6])
def test_above_five_storeys_the_forces_follow_the_first_mode(work, storeys):
    damage = work([500] * storeys, [[(0.01, 1e4)]] * storeys)["damage_limit"]
    # The first mode of a uniform shear building.
    shape = np.sin(pi * np.arange(1, storeys + 1) / (2 * storeys + 1))
    assert (damage["distribution"] == pytest.approx(shape * shape.sum() / (shape @ shape))) == (storeys > 5)
    assert (damage["period_s"] == pytest.approx(first_period([500] * storeys, [1e6] * storeys))) == (
        storeys > 5
    )


def test_two_storeys_step_by_step(work):
    x = work(
        [200, 100], [[(0.01, 1000), (0.04, 1300)], [(0.01, 800), (0.04, 1100)]], {"damping_factor": 0.25}
    )
    # 第2: T = 0.02 × 6 m, and the upper storey carries A2·a2 of the base shear.
    share = (1 + (sqrt(3) - 1 / 3) * 0.24 / 1.36) / 3
    b = np.array([(1 - share) * 300 / 200, share * 300 / 100])
    # 第1: storey 1 has the least qdi, since 1000 < 800/share.
    moved = 0.01, 0.01 + 1000 * share / 80_000
    first, second = 200 * moved[0] + 100 * moved[1], 200 * moved[0] ** 2 + 100 * moved[1] ** 2
    delta_d, mud = second / first, first**2 / second
    td = 2 * pi * sqrt(mud * delta_d / 1000)
    damage = x["damage_limit"]
    assert (damage["displacement_m"], damage["effective_mass_t"]) == pytest.approx((delta_d, mud))
    assert damage["period_s"] == pytest.approx(td) and 0.16 < td < 0.64
    assert damage["distribution"] == pytest.approx(0.85 * mud / 300 * b)
    floors, shear = 1.6 * 0.85 * mud / 300 * b * 1.5, 1.6 * 0.85 * mud * 1.5
    # 第8.
    assert x["cladding"]["floor_acceleration_m_s2"] == pytest.approx(floors)
    assert x["cladding"]["wall_acceleration_m_s2"] == pytest.approx(floors)
    assert x["cladding"]["drift_m"] == pytest.approx([shear / 1e5, shear * share / 8e4])

    # 第4 to 第6: storey 1 is at 1/75, and storey 2 is still elastic.
    moved = 0.04, 0.04 + 1300 * share / 80_000
    first, second = 200 * moved[0] + 100 * moved[1], 200 * moved[0] ** 2 + 100 * moved[1] ** 2
    delta_s, mus = second / first, first**2 / second
    ts, df = 2 * pi * sqrt(mus * delta_s / 1300), delta_s * 1000 / (delta_d * 1300)
    fh = 1.5 / (1 + 10 * (0.25 * (1 - 1 / sqrt(df)) + 0.05))
    safety = x["safety_limit"]
    assert (safety["period_s"], safety["ductility"], safety["fh"]) == pytest.approx(
        (ts, df, fh)
    ) and ts < 0.64
    assert x["utilisations"] == pytest.approx(
        {
            "damage_strength": shear / 1000,
            "damage_drift": shear / 1e5 / 3 * 200,
            "safety_strength": 8 * 0.85 * mus * fh * 1.5 / 1300,
        }
    )
    assert (x["failing"], x["response_point"]) == (["safety_strength"], None)


def test_the_response_point_of_a_flat_curve_is_where_fh_brings_the_demand_down(work):
    x = work([100], [[(0.008, 700), (0.04, 700)]])
    # The period stays on the spectrum's plateau, so 0.8 × 100 t × 8 × 1.5 × Fh = 700.
    df = brentq(lambda df: 960 * 1.5 / (1 + 10 * (0.2 * (1 - df**-0.5) + 0.05)) - 700, 1, 5)
    assert x["response_point"]["displacement_m"] == pytest.approx(0.008 * df, rel=1e-6)
    assert x["fixed"]["acceleration_m_s2"] == pytest.approx([7])


def test_sway_and_rocking_step_by_step(work):
    keys = {"sway_x_kn_m": 1e5, "sway_y_kn_m": 1e9, "rocking_x_knm_rad": 5e6, "rocking_y_knm_rad": 1e12}
    x = work([100], [[(0.03, 1200)]], keys | {"depth_m": 2.0, "sway_damping": 0.2, "rocking_damping": 0.1})
    # (Tsw/T)² = K/Kh = 0.4, and (Tro/T)² = K·H²/Kr = 0.2 with H = 3 + 2 m.
    safety = x["safety_limit"]
    assert x["damage_limit"]["period_s"] == safety["period_s"] == pytest.approx(pi / 10 * sqrt(1.6))
    assert safety["damping"] == pytest.approx((0.2 * 0.4 + 0.1 * 0.2 + 0.05) / 1.6)


def test_fh_stops_at_its_floor(work):
    keys = {"sway_x_kn_m": 1e3, "sway_y_kn_m": 1e3, "sway_damping": 0.3}
    safety = work([100], [[(0.03, 1200)]], keys)["safety_limit"]
    assert safety["damping"] > 0.275 and safety["fh"] == 0.4


def test_fe_divides_the_safety_strength_only(work):
    x = work([100], [[(0.008, 700), (0.04, 700)]], extra={"eccentricity": 0.3})
    assert (x["damage_limit"]["base_shear_kn"], x["safety_limit"]["base_shear_kn"]) == pytest.approx(
        (700, 700 / 1.5)
    )


def test_fe_on_storeys_that_do_not_govern_changes_nothing(capsys):
    """第4第1号イ: 1F has the least qsi, with Fe = 1.5 above it or without."""
    (code, eccentric), (_, plain) = (
        run_json(capsys, "fixed-base", FAULTS / name)
        for name in ("eccentric-storeys", "eccentric-storeys-none")
    )
    assert (code, eccentric["x"]["safety_limit"]["fe"]) == (1, [1, 1.5, 1.5])
    assert eccentric["x"]["utilisations"] == plain["x"]["utilisations"]
    assert plain["x"]["utilisations"]["safety_strength"] == pytest.approx(1.092, abs=1e-3)


def test_fe_can_make_another_storey_govern_and_moves_no_floor(work):
    frame = [200, 100], [[(0.01, 1000), (0.04, 1300)], [(0.01, 400), (0.04, 450)]]
    plain, eccentric = (work(*frame, extra=own)["safety_limit"] for own in ({}, {"eccentricity": 0.3}))
    assert (plain["weakest_storey"], eccentric["weakest_storey"]) == ("2F", "1F")
    assert eccentric["base_shear_kn"] == pytest.approx(1300 / 1.5)
    assert eccentric["drift_m"] == plain["drift_m"]


@pytest.mark.parametrize("seed", range(6))
def test_fe_never_improves_the_result(work, seed):
    """The odd seeds are elastic with a long period, where the formulas alone would reward Fe."""
    random = np.random.default_rng(seed)
    mass = random.uniform(400, 600, 2 + seed)
    strength = 0.1 * G * np.cumsum(mass[::-1])[::-1] * random.uniform(1, 1.3, len(mass))
    curves = [[(0.04, q)] if seed % 2 else [(0.008, q), (0.04, 1.2 * q)] for q in strength.tolist()]
    plain, eccentric = (
        work(mass.tolist(), curves, extra={"eccentricity": own})["utilisations"]["safety_strength"]
        for own in (0, 0.25)
    )
    assert eccentric >= plain


@pytest.mark.parametrize(
    ("structure", "end", "limit"),
    [("rc", 0.039, 0.039), ("rc", 0.041, 0.04), ("timber", 0.099, 0.099), ("timber", 0.101, 0.1)],
)
def test_the_safety_drift_is_cut_to_the_legal_limit(tmp_path, structure, end, limit):
    result = compare(
        load_building(write_frame(tmp_path, [100], [[(0.01, 700), (end, 800)]], structure=structure))
    )
    assert result.directions[0].safety.displacement == pytest.approx(limit)
    assert any("is cut to" in note.en for note in result.notes) == (limit < end)


@pytest.mark.parametrize("factor", [0.999, 1.001])
def test_each_check_on_both_sides_of_its_limit(work, factor):
    # One storey on the plateau is asked for 192 kN in the rare earthquake, and 960 kN in the very rare.
    for name, curve in (
        ("damage_strength", [(0.005, 192 / factor), (0.04, 2000)]),
        ("damage_drift", [(0.015 * factor * 2, 384)]),
        ("safety_strength", [(0.02, 960 / factor)]),
    ):
        x = work([100], [curve])
        assert x["utilisations"][name] == pytest.approx(factor)
        assert (name in x["failing"]) == (factor > 1)
        assert x["cladding"]["drift_exempt"] == [name != "damage_drift" or factor < 1]


def test_a_storey_that_cannot_carry_the_rare_earthquake_has_no_drift(work):
    x = work([100], [[(0.004, 100), (0.04, 150)]])
    assert x["cladding"]["drift_m"] == [None] and len(x["failing"]) == 3


def test_a_low_gs_serves_the_safety_limit_only_and_is_remarked_on(tmp_path):
    result = compare(load_building(write_frame(tmp_path, [100], [[(0.03, 1200)]], site={"gs": 1.3})))
    assert (result.directions[0].damage.gs, result.directions[0].safety.gs) == (1.5, 1.3)
    assert any("gs = 1.3" in note.en for note in result.notes)


@pytest.mark.parametrize("seed", range(6))
def test_a_tall_frame_ends_in_equilibrium_on_its_curves(work, seed):
    random = np.random.default_rng(seed)
    storeys = int(random.integers(6, 13))
    mass = random.uniform(400, 600, storeys)
    strength = 0.5 * G * np.cumsum(mass[::-1])[::-1] * random.uniform(1, 1.3, storeys)
    curves = [[(0.008, q), (0.04, q * (1 + seed % 3 * 0.1))] for q in strength.tolist()]
    safety = work(mass.tolist(), curves)["safety_limit"]
    forces = mass * np.cumsum(safety["drift_m"])
    shears = safety["base_shear_kn"] * np.cumsum(forces[::-1])[::-1] / forces.sum()
    on_curves = [
        np.interp(d, *zip((0, 0), *c, strict=True)) for d, c in zip(safety["drift_m"], curves, strict=True)
    ]
    assert shears == pytest.approx(on_curves, rel=1e-6)
    assert max(safety["drift_m"]) == pytest.approx(0.04)


def test_the_example_fails_fixed_and_is_gentler_isolated(capsys):
    code, result = run_json(capsys, "fixed-base", HALL, HALL / "layout.csv")
    assert (code, result["compliant"], result["layout"]["compliant"]) == (1, False, True)
    assert (result["x"]["failing"], result["y"]["failing"]) == (["safety_strength"], [])
    assert "[unchecked]" in result["notes"][0]
    case, storeys = explorer.check(HALL, HALL / "layout.csv").response[1], explorer.load_study(HALL).storeys
    fixed, isolated = result["y"]["fixed"], result["y"]["isolated"]
    assert isolated["shear_kn"] == case["qi_kn"]
    assert isolated["drift_angle"][0] == pytest.approx(case["qi_kn"][0] / storeys[0].stiffness_y_kn_m / 4)
    assert isolated["acceleration_m_s2"][-1] == pytest.approx(case["cri"][-1] * G)
    assert all(np.less(isolated[key], fixed[key]).all() for key in fixed)
