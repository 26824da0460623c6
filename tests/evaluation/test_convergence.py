"""δs is a whole millimetre where δr ≤ δs, with δr > δs one below, whatever the shape of δr."""

import numpy as np
import pytest

from explorer.evaluation.convergence import smallest_millimetre

RANDOM = np.random.default_rng(0)
CROSSING = RANDOM.uniform(0.0002, 0.9, 2000)
DELTA_MAX = np.where(RANDOM.random(2000) < 0.5, 0.48, RANDOM.uniform(0.0005, 0.8, 2000))
# Each has δr ≤ δs from CROSSING on, and only there.
FALLING = {
    "constant": lambda at: CROSSING + 0 * at,
    "root": lambda at: np.sqrt(CROSSING * at),
    "nearly parallel": lambda at: at * (CROSSING / at) ** 0.001,
    "steep": lambda at: at * (CROSSING / at) ** 9,
    "step": lambda at: np.where(at >= CROSSING, 0.0, 5.0),
    "not computable below": lambda at: np.where(at >= CROSSING, at, np.nan),
}


@pytest.mark.parametrize("shape", FALLING)
def test_one_crossing_is_rounded_up_to_the_millimetre(shape):
    expected = np.minimum(np.ceil(CROSSING * 1000) / 1000, DELTA_MAX)
    np.testing.assert_array_equal(smallest_millimetre(FALLING[shape], DELTA_MAX), expected)


def test_with_many_crossings_it_is_one_of_them():
    def delta_r(at):
        return at + 0.05 * np.sin(90 * at + 1000 * CROSSING)

    found = smallest_millimetre(delta_r, DELTA_MAX)
    fits = delta_r(DELTA_MAX) <= DELTA_MAX
    below = (np.ceil(found * 1000 - 1e-9) - 1) / 1000
    assert np.all((delta_r(found) <= found)[fits])
    assert np.all(((delta_r(below) > below) | (below == 0))[fits])
    assert np.all((found == DELTA_MAX)[~fits])
