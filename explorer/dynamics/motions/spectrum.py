"""Response spectra at 5 % damping, as pseudo-acceleration: ω² times the peak displacement."""

import numpy as np
from scipy import fft

from explorer.dynamics.motions.motion import Motion
from explorer.evaluation.structure import amplification
from explorer.rules.arrays import Array
from explorer.rules.response import seismic_force
from explorer.study.model import BuildingStudy

# The damping at which Fh is 1.
DAMPING = 0.05
LONGEST_STEP_S = 0.01
PERIODS_AT_ONCE = 16


def notification_spectrum(study: BuildingStudy, periods: Array) -> Array:
    """Sa·Z·Gs in m/s²: the seismic force on a unit mass with no reduction."""
    return seismic_force(periods, 1.0, 1.0, study.site.zone_factor, amplification(study)(periods))


def pulse_responses(periods: Array, step_s: float, count: int) -> Array:
    """For each period, the response to one unit sample of a record that is linear between samples.

    Such a sample is a triangle, the second difference of a ramp, whose response has a closed form.
    """
    omega = 2 * np.pi / periods[:, None]
    root = omega * (-DAMPING + 1j * np.sqrt(1 - DAMPING**2))
    time = np.maximum(np.arange(-1, count + 1), 0) * step_s
    ramp = (omega**2 / root.imag) * ((np.exp(root * time) - 1 - root * time) / root**2).imag
    return np.diff(ramp, 2) / step_s


class Oscillators:
    """One for each period, for records of `count` samples."""

    def __init__(self, periods: Array, step_s: float, count: int) -> None:
        pulses = pulse_responses(periods, step_s, count)
        # Single precision is twice as quick, once the tails that it would crawl through are cut.
        self.pulses = np.where(np.abs(pulses) > 1e-10, pulses, 0).astype(np.float32)
        self._length = fft.next_fast_len(2 * count, real=True)
        self._transfer = fft.rfft(self.pulses, self._length)

    def responses(self, acceleration: Array) -> Array:
        ground = fft.rfft(acceleration.astype(np.float32), self._length)
        return fft.irfft(self._transfer * ground, self._length)[:, : len(acceleration)]


def response_spectrum(motion: Motion, periods: Array) -> Array:
    step = motion.step_within(LONGEST_STEP_S)
    # A slow oscillator may peak after the ground has stopped.
    ground = motion.resampled(step, round((motion.duration_s + periods.max() / 2) / step))
    groups = np.array_split(periods, -(-len(periods) // PERIODS_AT_ONCE))
    peaks = [np.abs(Oscillators(own, step, len(ground)).responses(ground)).max(axis=1) for own in groups]
    return np.concatenate(peaks).astype(float)
