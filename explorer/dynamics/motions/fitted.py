"""Seeded motions fitted to the notification's spectrum."""

from functools import cache

import numpy as np
from scipy.linalg import null_space

from explorer.dynamics.motions.motion import Motion, integral, motion_label
from explorer.dynamics.motions.spectrum import Oscillators, notification_spectrum
from explorer.rules.arrays import Array
from explorer.study.model import BuildingStudy
from explorer.text import Text

SOURCE = "fitted"
STEP_S = 0.01
# [practice] The envelope rises, holds, and falls to a tenth; a last taper takes it to nothing.
RISE_S, HOLD_UNTIL_S, DURATION_S, TAPER_S = 5.0, 25.0, 60.0, 3.0
TIME = np.arange(round(DURATION_S / STEP_S) + 1) * STEP_S
# From 0.16 s they are 1.5 % apart, well inside an oscillator's band, so little can hide between them.
PERIODS = np.concatenate([np.geomspace(0.08, 0.16, 12, endpoint=False), np.geomspace(0.16, 9.0, 270)])
# The fit stops at the first. Past the second, a period in between may be out by 10 %.
GOOD_MISFIT, POOR_MISFIT = 0.05, 0.07
FOURIER_PASSES, PEAK_PASSES, ATTEMPTS = 4, 30, 5
# Neighbouring oscillators peak together, and would otherwise be pulled apart by huge corrections.
RESTRAINT = 0.02
# The quickest of these has a period of 20 s, well past the fitted range.
SLOW_WAVES = 7


def _envelope() -> Array:
    fall = 0.1 ** (np.maximum(TIME - HOLD_UNTIL_S, 0) / (DURATION_S - HOLD_UNTIL_S))
    taper = np.sin(np.pi / 2 * np.minimum((DURATION_S - TIME) / TAPER_S, 1)) ** 2
    return np.minimum(TIME / RISE_S, 1) ** 2 * fall * taper


ENVELOPE = _envelope()


@cache
def _oscillators() -> Oscillators:
    return Oscillators(PERIODS, STEP_S, len(TIME))


def _travel(acceleration: Array) -> Array:
    """The final velocity and displacement, then the displacement at every tenth sample."""
    velocity = integral(acceleration, STEP_S)
    displacement = integral(velocity, STEP_S)
    return np.concatenate([[velocity[-1], displacement[-1]], displacement[::10]])


@cache
def _slow_waves() -> tuple[Array, Array]:
    """The waves, and the matrix from a motion's travel to the amount of each that is to be taken out."""
    waves = ENVELOPE * np.cos(np.outer(np.arange(SLOW_WAVES), np.pi * TIME / DURATION_S))
    ends, paths = np.split(np.array([_travel(wave) for wave in waves]).T, [2])
    stopping, free = np.linalg.pinv(ends), null_space(ends)
    steadying = free @ np.linalg.pinv(paths @ free)
    return waves, np.hstack([stopping - steadying @ paths @ stopping, steadying])


def _at_rest(acceleration: Array) -> Array:
    """With slow waves taken out, so that the ground wanders least and stops where it began."""
    waves, amounts = _slow_waves()
    return acceleration - amounts @ _travel(acceleration) @ waves


def _rough_fit(target: Array, random: np.random.Generator) -> Array:
    """Random phases, with each Fourier amplitude scaled by the shortfall at its period."""
    length = 2**14
    period = 1 / np.fft.rfftfreq(length, STEP_S)[1:]
    beyond = 1 + (period / (1.2 * PERIODS[-1])) ** 8 + (0.7 * PERIODS[0] / period) ** 8
    waves = np.interp(period, PERIODS, target) * np.sqrt(period) / beyond
    waves = waves * np.exp(2j * np.pi * random.random(len(period)))

    def motion() -> Array:
        return _at_rest(ENVELOPE * np.fft.irfft(np.append(0, waves), length)[: len(TIME)])

    for _ in range(FOURIER_PASSES):
        waves *= np.interp(period, PERIODS, target / np.abs(_oscillators().responses(motion())).max(axis=1))
    return motion()


def _close_fit(acceleration: Array, target: Array) -> tuple[float, Array]:
    """The best misfit reached, and its motion.

    Each peak is linear in the samples, so a least-squares step gives the smallest change that mends all.
    """
    oscillators, best = _oscillators(), (np.inf, acceleration)
    weight = np.sqrt(ENVELOPE).astype(np.float32)
    for _ in range(PEAK_PASSES):
        responses = oscillators.responses(acceleration)
        when = np.abs(responses).argmax(axis=1)
        peaks = responses[np.arange(len(when)), when]
        if (misfit := float(np.abs(np.abs(peaks) / target - 1).max())) < best[0]:
            best = misfit, acceleration
        if misfit <= GOOD_MISFIT:
            break
        influence = np.zeros_like(oscillators.pulses)
        for row, pulse, at in zip(influence, oscillators.pulses, when, strict=True):
            row[: at + 1] = pulse[at::-1]
        influence *= weight
        overlap = (influence @ influence.T).astype(float)
        overlap += RESTRAINT * np.diag(overlap.diagonal())
        amounts = np.linalg.solve(overlap, np.sign(peaks) * target - peaks)
        acceleration = _at_rest(acceleration + amounts.astype(np.float32) @ influence * weight)
    return best


def fitted_motion(study: BuildingStudy, seed: int, number: int) -> Motion:
    """Each `number` has its own phases, which do not depend on how many motions are asked for."""
    target = notification_spectrum(study, PERIODS)
    random, fits = np.random.default_rng([seed, number]), []
    for _ in range(ATTEMPTS):
        fits.append(_close_fit(_rough_fit(target, random), target))
        if fits[-1][0] <= GOOD_MISFIT:
            break
    misfit, acceleration = min(fits, key=lambda fit: fit[0])
    name = f"{SOURCE}-{number}"
    poor = Text(
        f"{name} is up to {misfit:.0%} off the notification's spectrum: see its chart, or try another seed.",
        f"{motion_label(name).ja} は告示スペクトルと最大 {misfit:.0%} 異なります。"
        "図で確認するか、seed を変えてください。",
    )
    return Motion(name, SOURCE, STEP_S, acceleration, notices=(poor,) if misfit > POOR_MISFIT else ())
