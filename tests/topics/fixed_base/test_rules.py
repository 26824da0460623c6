"""Each table edge of Notification 1457, and the shear building under it."""

import numpy as np
import pytest
from scipy.linalg import eigh

from explorer.rules import limit_strength as rules
from explorer.rules.building import eccentricity_factor
from explorer.rules.pushover import Curve, modes, push


@pytest.mark.parametrize(("storeys", "p"), [(1, 0.8), (2, 0.85), (3, 0.9), (4, 0.95), (5, 1), (6, 1)])
def test_p_on_both_sides_of_its_period(storeys, p):
    found = rules.storey_count_factor(storeys, np.array([0, 0.08, 0.159, 0.16, 0.161, 3]))
    assert found == pytest.approx([1, (1 + p) / 2, 1 - (1 - p) * 159 / 160, p, p, p])


def test_q_on_both_sides_of_three_quarters():
    assert rules.mass_ratio_factor(np.array([0.6, 0.74, 0.75, 0.76])) == pytest.approx([1.25, 75 / 74, 1, 1])


def test_the_rare_spectrum_is_that_of_the_ceiling_commentary():
    periods = np.array([0.1, 0.159, 0.16, 0.639, 0.64, 0.641, 2])
    assert rules.rare_acceleration(periods) == pytest.approx(
        [1.24, 1.594, 1.6, 1.6, 1.6, 1.024 / 0.641, 0.512]
    )


def test_fe_at_both_ends_of_its_slope():
    found = eccentricity_factor(np.array([0, 0.15, 0.153, 0.297, 0.3, 0.5]))
    assert found == pytest.approx([1, 1, 1.01, 1.49, 1.5, 1.5])


def test_df_is_never_under_one():
    assert rules.ductility(np.array([0.9, 1, 4]), 10, 1, 10) == pytest.approx([1, 1, 4])
    assert rules.frame_damping(np.array([1, 4]), 0.25) == pytest.approx([0.05, 0.175])


def test_bdi_is_the_same_as_its_expanded_form():
    # With c = 2T/(1 + 3T), Ai·ai = ai + (√ai − ai²)c.
    mass, period = np.array([300.0, 200, 100]), 0.2
    a, c = np.array([1, 0.5, 1 / 6, 0]), 0.4 / 1.6
    expected = 1 + (np.sqrt(a[:-1]) - np.sqrt(a[1:]) - a[:-1] ** 2 + a[1:] ** 2) * c * 600 / mass
    assert rules.distribution_by_ai(mass, period) == pytest.approx(expected)


def test_only_the_weakest_storey_runs_along_its_plateau():
    curves = [Curve.through([0.01, 0.04], [100, 100]), Curve.through([0.01, 0.04], [60, 60])]
    forces = np.array([1.0, 1.0])
    end, between = push(curves, forces), push(curves, forces, roof=0.03)
    assert (end.base_shear, end.weakest, *end.drift) == pytest.approx((100, 0, 0.04, 0.01 * 50 / 60))
    assert between.drift == pytest.approx([0.03 - 0.01 * 50 / 60, 0.01 * 50 / 60])


def test_the_modes_are_scipys():
    mass, stiffness = np.array([300.0, 250, 100]), np.array([5e5, 4e5, 1e5])
    matrix = np.array([[9e5, -4e5, 0], [-4e5, 5e5, -1e5], [0, -1e5, 1e5]])
    squares, shapes = eigh(matrix, np.diag(mass))
    periods, participation = modes(mass, stiffness)
    assert periods == pytest.approx(2 * np.pi / np.sqrt(squares))
    assert participation == pytest.approx((mass @ shapes)[:, None] * shapes.T)
    assert participation.sum(axis=0) == pytest.approx(1)
