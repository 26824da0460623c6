"""The formulas, against closed forms and other ways to work them."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import eigh

from explorer.rules import soil
from explorer.rules.site import MIN_GS


def uniform(curves, depth=30, velocity=200, zone=1.0, count=15):
    ones = np.ones(count)
    return soil.shaken_ground(depth / count * ones, velocity * ones, 1.8 * ones, curves, 2.0 * 450, zone)


def test_one_uniform_layer_has_the_closed_form_period():
    ground = uniform(lambda strain: (np.full_like(strain, 0.64), np.full_like(strain, 0.1)))
    # V = 0.8·200, T1 = 4H/V, α = ρV/(ρB·VB) and h = 0.8·0.1.
    assert ground.gs.period == pytest.approx(4 * 30 / 160, rel=1e-12)
    assert ground.mode_period == pytest.approx(0.75, rel=1e-3)
    assert ground.gs.impedance == pytest.approx(0.32)
    assert ground.gs.damping == pytest.approx(0.08)
    assert ground.gs.first_peak == pytest.approx(1 / 0.4456)
    assert ground.gs.second_peak == pytest.approx(1 / 0.6968)
    displacement = (0.75 / 2 / np.pi) ** 3 * (1 - 0.1256) / 0.4456 * 1.5 * (5.12 / 0.75) / 0.75
    assert ground.displacement == pytest.approx(displacement)
    # The first mode is a quarter of a cosine.
    mode = np.cos(np.linspace(0, np.pi / 2, 16))
    assert ground.strain == pytest.approx(0.65 * displacement * -np.diff(mode) / 2)


def test_the_curve_at_its_corners():
    gs = soil.LayeredGs(period=0.75, damping=0.08, impedance=0.32)
    first, second = 1 / 0.4456, 1 / 0.6968
    at_two = first - (first - 1) * (1 / 0.9 - 0.5) / (1 / 0.9 - 0.1)
    periods = [0.01, 0.19, 0.2, 0.4, 0.6, 0.9, 2, 9, np.inf]
    values = [1.23, 0.95 * second, second, (first + second) / 2, first, first, at_two, 1.23, 1.23]
    assert gs(np.array(periods)) == pytest.approx(values)


def test_damping_and_the_first_peak_have_floors():
    assert uniform(lambda strain: (np.ones_like(strain), np.zeros_like(strain))).gs.damping == 0.05
    assert soil.LayeredGs(0.5, 0.2, 0.9).first_peak == 1.2


@pytest.mark.parametrize("seed", range(5))
def test_the_first_mode_is_that_of_an_eigen_solver(seed):
    rng = np.random.default_rng(seed)
    thickness, modulus, density = rng.uniform((0.3, 5e3, 1.3), (2, 3e5, 2.1), (20, 3)).T
    drift = np.eye(20) - np.eye(20, k=1)
    mass = np.diag(np.abs(drift).T @ (density * thickness / 2))
    mode = eigh(drift.T @ np.diag(modulus / thickness) @ drift, mass)[1][:, 0]
    assert soil.first_mode_drifts(thickness, modulus, density) == pytest.approx(drift @ mode / mode[0])


def test_the_iteration_ends_where_properties_and_strains_agree():
    def sand(strain):
        return soil.hyperbolic(strain, *soil.DEFAULT_CURVES["sand"])

    ground = uniform(sand)
    assert ground.settled
    assert ground.g_ratio == pytest.approx(1 / (1 + ground.strain / 0.001))
    assert ground.damping == pytest.approx(0.21 * (1 - ground.g_ratio))
    assert 4 * 30 / 200 < uniform(sand, zone=0.7).gs.period < ground.gs.period


def test_gs_is_continuous_and_simple_between_its_knots():
    """What the lower bound relies on: a + b·T or a + b/T in each piece, out to and including its ends."""
    rng, counts = np.random.default_rng(0), set()
    for period, damping, impedance in rng.uniform((0.02, 0.05, 0.01), (5, 0.3, 1.0), (400, 3)):
        gs = soil.LayeredGs(period, damping, impedance)
        counts.add(len(gs.knots))
        for start, end in pairwise((1e-6, *gs.knots, 1e3)):
            at = np.geomspace(start, end, 41)
            values = gs(at)
            assert start < end
            assert values.min() >= MIN_GS
            chords = (
                values[0] + (values[-1] - values[0]) * (x - x[0]) / (x[-1] - x[0]) for x in (at, 1 / at)
            )
            assert min(np.abs(chord - values).max() for chord in chords) < 1e-9
    assert counts == {3, 5}
