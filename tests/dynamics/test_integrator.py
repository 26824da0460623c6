from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, signal

from explorer.dynamics.frame import Frame, frame_of
from explorer.dynamics.integrator import LONGEST_STEP_S, Analysis, integrate
from explorer.dynamics.isolators import Isolators
from explorer.dynamics.motions.motion import Motion
from explorer.rules.arrays import GRAVITY
from tests.dynamics.buildings import LAYOUTS, peaks, planned, sines, worked

# From OpenSeesPy 3.7.1 under `sines`, in x and in y: `python -m tests.benchmarks.time_history agreement`.
OPENSEES = {
    "lead rubber": [
        [0.38313, 0.15994, 0.0009889, 2.0388, 0.91574],
        [0.38687, 0.16106, 0.00030785, 1.7407, 0.93243],
    ],
    "slider with rubber": [
        [0.43322, 0.13164, 0.0008114, 1.744, 1.0022],
        [0.43266, 0.13153, 0.00025338, 1.4495, 0.99139],
    ],
    "oil damper": [
        [0.33893, 0.13384, 0.00078025, 1.5404, 0.90149],
        [0.52194, 0.17565, 0.00034037, 1.8391, 1.1484],
    ],
    "rigid pendulum": [
        [0.34063, 0.11869, 0.0010191, 3.2754, 0.924],
        [0.33095, 0.11654, 0.00032103, 3.0927, 0.91784],
    ],
}
RIGID_BLOCK = Frame((40.0, 60.0), (1e13,), (3.0,), 0.02)


def layer(k2=0.0, c2=0.0, rigid_qd=0.0, springs=()):
    qd, dy = np.reshape(springs, (-1, 2)).T
    return Isolators(k2, c2, rigid_qd, qd, dy, np.zeros(0), np.zeros(0))


@pytest.fixture(scope="module")
def histories(block):
    return worked(block, LAYOUTS.values(), [sines()])


def test_peaks_agree_with_opensees(histories):
    expected = np.concatenate([OPENSEES[name] for name in LAYOUTS])
    assert np.array([*map(peaks, histories.values())]) == pytest.approx(expected, rel=0.02)


def test_energy_balances(histories):
    assert all(0 < history.energy_error < 0.01 for history in histories.values())


def test_halving_the_step_barely_moves_the_peak(histories):
    finer = integrate([replace(case.analysis, refinement=2) for case in histories])
    for coarse, fine in zip(histories.values(), finer, strict=True):
        assert fine.step_s == coarse.step_s / 2
        assert fine.displacement_m == pytest.approx(coarse.displacement_m, rel=0.005)


def test_a_linear_building_matches_scipy(block):
    """With no dashpot in the layer, this also shows that the storeys' damping leaves it alone."""
    frame, motion = frame_of(block, "x", 0.05), sines()
    analyses = [Analysis(frame, layer(k2=4800.0, c2=c2), motion) for c2 in (0.0, 900.0)]
    mass, links = np.diag(frame.masses), np.eye(5) - np.eye(5, k=-1)
    for analysis, history in zip(analyses, integrate(analyses), strict=True):
        stiffness = links.T @ np.diag([4800.0, *frame.stiffnesses]) @ links
        omega = np.sqrt(linalg.eigvalsh(stiffness[1:, 1:], mass[1:, 1:])[0])
        dashpots = [analysis.isolators.c2, *(2 * 0.05 / omega * np.array(frame.stiffnesses))]
        forces = -np.linalg.inv(mass) @ np.hstack([stiffness, links.T @ np.diag(dashpots) @ links])
        system = np.vstack([np.eye(5, 10, 5), forces]), np.repeat([[0.0], [-1.0]], 5, axis=0)
        outputs = np.vstack([links @ np.eye(5, 10), forces]), np.zeros((10, 1))
        ground = motion.resampled(history.step_s, analysis.steps)
        exact = np.abs(signal.lsim((*system, *outputs), ground, np.arange(len(ground)) * history.step_s)[1])
        assert history.displacement_m == pytest.approx(exact[:, 0].max(), rel=1e-4)
        assert history.drifts == pytest.approx(exact[:, 1:5].max(axis=0) / 3.5, rel=1e-3)
        assert history.accelerations_m_s2 == pytest.approx(exact[:, 5:].max(axis=0), rel=2e-3)


def test_a_rigid_block_sticks_or_slides_as_newmark_derived():
    """Under a pulse A for a time t, a block with friction f slides A(A - f)t²/2f, and none if A < f."""
    friction, pulse = 0.1 * GRAVITY, np.append(np.ones(200), np.zeros(400))
    sliding, stuck = integrate(
        [
            Analysis(
                RIGID_BLOCK, layer(rigid_qd=100 * friction), Motion("pulse", "columns", 0.005, a * pulse)
            )
            for a in (2.0, 0.9)
        ]
    )
    slide = 2.0 * (2.0 - friction) * 0.9975**2 / (2 * friction)
    assert [sliding.displacement_m, sliding.residual_m] == pytest.approx([slide, slide], rel=1e-3)
    assert sliding.base_shear == pytest.approx(0.1)
    assert sliding.accelerations_m_s2 == pytest.approx([friction, friction], rel=1e-3)
    assert stuck.displacement_m < 1e-5
    assert stuck.accelerations_m_s2 == pytest.approx([0.9, 0.9], rel=1e-3)


def test_a_very_stiff_slider_takes_a_shorter_step_and_keeps_to_its_loop():
    (history,) = integrate([Analysis(RIGID_BLOCK, layer(k2=300.0, springs=[(40.0, 2e-5)]), sines(4.0))])
    assert history.step_s < LONGEST_STEP_S
    assert history.base_shear * 100 * GRAVITY == pytest.approx(40 + 300 * history.displacement_m, rel=1e-3)
    assert history.energy_error < 0.01


def test_an_analysis_does_not_depend_on_its_batch(block, histories):
    cases = planned(block, [LAYOUTS["oil damper"], LAYOUTS["lead rubber"]], [sines(20.0, 0.02), sines()])
    among_longer, before = integrate([case.analysis for case in cases])[5], next(iter(histories.values()))
    assert peaks(among_longer) == pytest.approx(peaks(before), rel=1e-4)
    assert among_longer.residual_m == pytest.approx(before.residual_m, abs=1e-5)
    assert among_longer.trace == pytest.approx(before.trace, abs=1e-4)
