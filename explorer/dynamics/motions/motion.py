"""One component of ground acceleration."""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from explorer.rules.arrays import Array
from explorer.text import Text

CM_PER_M = 100
# Waves longer than this are taken for a drifting baseline, if they add this much to the peak velocity.
DRIFT_PERIOD_S = 20.0
DRIFT_RATIO = 1.05


def motion_label(name: str) -> Text:
    """A fitted motion has a Japanese name too. A record keeps its file's."""
    return Text(name, re.sub(r"^fitted-(\d+)$", r"告示波\1", name))


def integral(values: Array, step_s: float) -> Array:
    """The running integral, by trapezoids."""
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * (step_s / 2)])


@dataclass(frozen=True, eq=False)
class Motion:
    """`acceleration` is in m/s², linear between its samples, and already holds the factor `scale`."""

    name: str
    source: str
    step_s: float
    acceleration: Array
    scale: float = 1.0
    vertical: bool = False
    borehole: bool = False
    notices: tuple[Text, ...] = ()

    @property
    def duration_s(self) -> float:
        return (len(self.acceleration) - 1) * self.step_s

    @property
    def peak_acceleration(self) -> float:
        return float(np.abs(self.acceleration).max())

    @cached_property
    def _peak_velocities(self) -> tuple[float, float]:
        """As integrated, and without the mean and the longest waves (a zero-phase Butterworth filter)."""
        quiet = np.zeros(round(3 * DRIFT_PERIOD_S / self.step_s))
        padded = np.concatenate([quiet, self.acceleration - self.acceleration.mean(), quiet])
        power = (np.fft.rfftfreq(len(padded), self.step_s) * DRIFT_PERIOD_S) ** 8
        filtered = np.fft.irfft(np.fft.rfft(padded) * power / (1 + power), len(padded))
        plain, steady = (float(np.abs(integral(a, self.step_s)).max()) for a in (self.acceleration, filtered))
        return plain, steady

    @property
    def drifts(self) -> bool:
        plain, steady = self._peak_velocities
        return plain > DRIFT_RATIO * steady

    @property
    def peak_velocity(self) -> float:
        """In m/s. A drift would pass for shaking, and a record scaled by it would come out too weak."""
        return self._peak_velocities[self.drifts]

    def scaled(self, factor: float) -> "Motion":
        return replace(self, acceleration=self.acceleration * factor, scale=self.scale * factor)

    def step_within(self, longest_s: float) -> float:
        """The longest step that divides the record's own, so that no sample is stepped over."""
        return round(self.step_s / math.ceil(self.step_s / longest_s - 1e-6), 12)

    def resampled(self, step_s: float, steps: int) -> Array:
        """At the start and after each step; the ground is still once the record ends."""
        samples = np.append(self.acceleration, 0.0)
        return np.interp(np.arange(steps + 1) * (step_s / self.step_s), np.arange(len(samples)), samples)
