"""Gs, the amplification of the surface soil (No. 1457 第10)."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from explorer.rules.arrays import Array, Floats

MIN_GS = 1.23
LONG_PERIOD_GS = {1: 1.35, 2: 2.025, 3: 2.7}


class Amplification(Protocol):
    """Gs against period. It is continuous, and a + b·T or a + b/T between neighbouring knots."""

    @property
    def knots(self) -> tuple[float, ...]: ...

    def __call__(self, period: Floats) -> Array: ...


@dataclass(frozen=True)
class GivenGs:
    """One value at every period."""

    gs: float
    knots: tuple[float, ...] = ()

    def __call__(self, period: Floats) -> Array:
        return np.full(np.shape(period), self.gs)


@dataclass(frozen=True)
class SimplifiedGs:
    """From the soil class alone."""

    soil_class: int

    @property
    def knots(self) -> tuple[float, ...]:
        if self.soil_class == 1:
            return (0.576, 0.64)
        return (0.64, 0.64 * LONG_PERIOD_GS[self.soil_class] / 1.5)

    def __call__(self, period: Floats) -> Array:
        plateau = LONG_PERIOD_GS[self.soil_class]
        if self.soil_class == 1:
            return np.clip(0.864 / period, plateau, 1.5)
        return np.clip(1.5 / 0.64 * period, 1.5, plateau)
