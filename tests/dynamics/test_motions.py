from dataclasses import replace

import numpy as np
import pytest
from scipy import signal
from scipy.integrate import cumulative_trapezoid

import explorer
from explorer.dynamics.motions.fitted import fitted_motion
from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.motions.spectrum import notification_spectrum, response_spectrum
from tests.dynamics.buildings import sines
from tests.study_files import EXAMPLES


def test_the_spectrum_matches_scipy():
    motion, periods = sines(), np.array([0.2, 1.0, 8.0])
    ground = np.append(motion.acceleration, np.zeros(400))
    exact = [
        np.abs(signal.lsim(([w**2], [1, 0.1 * w, w**2]), ground, np.arange(len(ground)) * 0.01)[1]).max()
        for w in 2 * np.pi / periods
    ]
    assert response_spectrum(motion, periods) == pytest.approx(exact, rel=1e-4)


def test_the_target_has_the_sites_gs_and_zone_factor(block):
    """Class 1 has Gs = 1.5 at 0.3 s and 1.35 at 4 s (No. 1457 第10)."""
    study = replace(block, site=block.site.model_copy(update={"zone_factor": 0.8}))
    expected = [0.8 * 1.5 * 8, 0.8 * 1.35 * 5.12 / 4]
    assert notification_spectrum(study, np.array([0.3, 4.0])) == pytest.approx(expected)


@pytest.mark.parametrize(("name", "seed"), [("apartment", 0), ("tower", 1), ("terrace", 2)])
def test_a_fitted_motion_keeps_to_the_spectrum_and_ends_at_rest(name, seed):
    study, periods = explorer.load_study(EXAMPLES / name), np.geomspace(0.2, 8, 400)
    motion = fitted_motion(study, seed, 1)
    assert response_spectrum(motion, periods) == pytest.approx(notification_spectrum(study, periods), rel=0.1)
    velocity = cumulative_trapezoid(motion.acceleration, dx=motion.step_s, initial=0)
    displacement = cumulative_trapezoid(velocity, dx=motion.step_s)
    assert [motion.acceleration[-1], velocity[-1], displacement[-1]] == pytest.approx([0, 0, 0], abs=1e-9)
    # Ending at rest is no use if the ground wanders for metres on the way.
    assert np.abs(displacement).max() < 3
    assert not motion.notices


def test_the_seed_and_the_number_choose_the_motion(block):
    first, again, *others = (
        fitted_motion(block, *key).acceleration for key in ((0, 1), (0, 1), (0, 2), (1, 1))
    )
    assert np.array_equal(first, again)
    assert all(abs(np.corrcoef(first, other)[0, 1]) < 0.3 for other in others)


def test_an_offset_does_not_count_as_velocity():
    """The velocity is a sine under a smooth window, which peaks at 0.3 m/s."""
    time = np.arange(3001) * 0.01
    acceleration = np.gradient(0.3 * np.cos(2 * np.pi * time) * np.sin(np.pi * time / 30) ** 2, 0.01)
    clean, offset = (Motion("wave", "columns", 0.01, acceleration + bias) for bias in (0, 0.02))
    assert (clean.drifts, offset.drifts) == (False, True)
    assert [clean.peak_velocity, offset.peak_velocity] == pytest.approx([0.3, 0.3], rel=0.005)
