"""[unchecked] Gs from the layers above the engineering bedrock (No. 1457 第10, the detailed method).

Arrays run over sub-layers, from the surface down.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.rules.arrays import Array, Floats, Real
from explorer.rules.response import bedrock_acceleration
from explorer.rules.site import MIN_GS

BEDROCK_VS_M_S = 400.0
MIN_BEDROCK_THICKNESS_M = 5.0
MAX_SUBLAYER_M = 2.0
DAMPING_FACTOR = 0.8
MIN_DAMPING = 0.05
MIN_FIRST_PEAK = 1.2
# The falling branch of Gs reaches 1 at this period.
UNAMPLIFIED_PERIOD_S = 10.0
EFFECTIVE_STRAIN_RATIO = 0.65
# [practice] The reference strain and the largest damping of each soil's default curves.
DEFAULT_CURVES = {"clay": (0.0018, 0.17), "sand": (0.0010, 0.21)}
MAX_ITERATIONS = 2000
TOLERANCE = 1e-9


def hyperbolic(strain: Real, reference: float, max_damping: float) -> tuple[Real, Real]:
    """[practice] G/G0 and damping at a strain."""
    ratio = 1 / (1 + strain / reference)
    return ratio, max_damping * (1 - ratio)


def site_period(thickness: Array, velocity: Array) -> float:
    """T1."""
    return float(4 * thickness.sum() ** 2 / (velocity @ thickness))


def impedance_ratio(thickness: Array, velocity: Array, density: Array, bedrock_impedance: float) -> float:
    """α, the layers' mean impedance over the bedrock's."""
    return float((velocity @ thickness) * (density @ thickness) / (thickness.sum() ** 2 * bedrock_impedance))


def first_mode_drifts(thickness: Array, modulus: Array, density: Array) -> Array:
    """Each sub-layer's Δu in the first mode of a lumped-mass column on a fixed base. They add up to 1."""
    halves = density * thickness / 2
    mass = halves + np.append(0, halves[:-1])
    drifts = thickness / thickness.sum()
    # Stodola's method: the column's deflection under its own inertia forces tends to the first mode.
    for _ in range(MAX_ITERATIONS):
        displacement = np.cumsum(drifts[::-1])[::-1]
        previous, drifts = drifts, np.cumsum(mass * displacement) * thickness / modulus
        drifts /= drifts.sum()
        if np.abs(drifts - previous).max() < 1e-13:
            break
    return drifts


def mode_period(thickness: Array, modulus: Array, density: Array, drifts: Array) -> float:
    """[practice] The column's own first period, by Rayleigh's quotient, for which T1 is a stand-in."""
    top = np.cumsum(drifts[::-1])[::-1]
    inertia = (density * thickness / 2) @ (top**2 + (top - drifts) ** 2)
    return float(2 * np.pi * np.sqrt(inertia / (modulus / thickness @ drifts**2)))


def site_damping(thickness: Array, modulus: Array, damping: Array, drifts: Array, factor: float) -> float:
    """h, the layers' damping weighted by their strain energy."""
    energy = modulus * drifts**2 / (2 * thickness)
    return max(MIN_DAMPING, float(factor * (damping @ energy) / energy.sum()))


@dataclass(frozen=True)
class LayeredGs:
    """Gs against period, from T1, h and α. An `Amplification`."""

    period: float
    damping: float
    impedance: float

    @property
    def first_peak(self) -> float:
        """Gs1."""
        return max(MIN_FIRST_PEAK, 1 / (1.57 * self.damping + self.impedance))

    @property
    def second_peak(self) -> float:
        """Gs2, at T2 = T1/3."""
        return 1 / (4.71 * self.damping + self.impedance)

    @property
    def _corners(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        periods = 0.0, 0.8 * self.period / 3, 0.8 * self.period, 1.2 * self.period
        return periods, (0.0, self.second_peak, self.first_peak, self.first_peak)

    @property
    def _fall(self) -> float:
        """b, where Gs = a + b/T beyond 1.2·T1."""
        return (self.first_peak - 1) / (1 / (1.2 * self.period) - 1 / UNAMPLIFIED_PERIOD_S)

    @property
    def knots(self) -> tuple[float, ...]:
        """The corners of the curve, and the periods at which it meets the floor."""
        periods, values = self._corners
        knots = set(periods[1:])
        for (start, low), (end, high) in pairwise(zip(periods, values, strict=True)):
            if min(low, high) < MIN_GS < max(low, high):
                knots.add(start + (end - start) * (MIN_GS - low) / (high - low))
        if self.first_peak > MIN_GS:
            knots.add(1 / (1 / UNAMPLIFIED_PERIOD_S + (MIN_GS - 1) / self._fall))
        return tuple(sorted(knots))

    def __call__(self, period: Floats) -> Array:
        periods, values = self._corners
        fallen = self._fall * (1 / periods[-1] - 1 / np.maximum(period, periods[-1]))
        return np.maximum(np.interp(period, periods, values) - fallen, MIN_GS)


def surface_displacement(gs: LayeredGs, zone: float) -> float:
    """U, the surface's displacement over the bedrock. This form is recalled from the literature."""
    base = 1.57 * gs.damping / (1.57 * gs.damping + gs.impedance)
    acceleration = 1.5 * zone * float(bedrock_acceleration(np.float64(gs.period)))
    return (gs.period / (2 * np.pi)) ** 3 * (gs.first_peak - base) * acceleration / gs.period


class Ground(NamedTuple):
    """The column as it is shaken. `settled` is false if the strains still moved at the last iteration."""

    gs: LayeredGs
    mode_period: float
    displacement: float
    strain: Array
    g_ratio: Array
    damping: Array
    settled: bool


def shaken_ground(
    thickness: Array,
    velocity: Array,
    density: Array,
    curves: Callable[[Array], tuple[Array, Array]],
    bedrock_impedance: float,
    zone: float,
    damping_factor: float = DAMPING_FACTOR,
) -> Ground:
    """Iterate from no strain to the strains that the bedrock spectrum causes. `curves` gives G/G0 and hi."""
    strain = np.zeros(len(thickness))
    for _ in range(MAX_ITERATIONS):
        ratio, damping = curves(strain)
        softened = velocity * np.sqrt(ratio)
        modulus = density * softened**2
        drifts = first_mode_drifts(thickness, modulus, density)
        gs = LayeredGs(
            site_period(thickness, softened),
            site_damping(thickness, modulus, damping, drifts, damping_factor),
            impedance_ratio(thickness, softened, density, bedrock_impedance),
        )
        displacement = surface_displacement(gs, zone)
        caused = EFFECTIVE_STRAIN_RATIO * displacement * drifts / thickness
        if settled := bool(np.all(np.abs(caused - strain) <= TOLERANCE * caused)):
            break
        # Half steps, since a steep damping curve can make whole ones swing for ever.
        strain = (strain + caused) / 2
    return Ground(
        gs, mode_period(thickness, modulus, density, drifts), displacement, caused, ratio, damping, settled
    )
