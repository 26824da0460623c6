"""The base slab and the storeys in one direction: an elastic shear building, free at its foot."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.linalg import eigh_tridiagonal, expm

from explorer.rules.arrays import GRAVITY, Array
from explorer.study.model import BuildingStudy

# [practice] The share of critical damping in the first fixed-base mode.
DEFAULT_DAMPING = 0.02


@dataclass(frozen=True)
class Frame:
    """`masses` starts with the base slab's. The rest have one value for each storey, lowest first."""

    masses: tuple[float, ...]
    stiffnesses: tuple[float, ...]
    heights: tuple[float, ...]
    damping: float

    @cached_property
    def fixed_period_s(self) -> float:
        mass, stiffness = np.array(self.masses[1:]), np.array(self.stiffnesses)
        diagonal = (stiffness + np.append(stiffness[1:], 0)) / mass
        squares = eigh_tridiagonal(diagonal, -stiffness[1:] / np.sqrt(mass[1:] * mass[:-1]), True)
        return float(2 * np.pi / np.sqrt(squares[0]))

    @property
    def dashpots(self) -> Array:
        """In proportion to each storey's stiffness. They act on drift alone, so never on the layer."""
        return self.damping * self.fixed_period_s / np.pi * np.array(self.stiffnesses)


def frame_of(study: BuildingStudy, direction: str, damping: float) -> Frame:
    weights = [study.building.base_weight_kn, *(storey.weight_kn for storey in study.storeys)]
    return Frame(
        tuple(weight / GRAVITY for weight in weights),
        tuple(getattr(storey, f"stiffness_{direction}_kn_m") for storey in study.storeys),
        tuple(storey.height_m for storey in study.storeys),
        damping,
    )


@lru_cache(maxsize=32)
def transition(frame: Frame, step_s: float) -> Array:
    """The matrix that takes a state one step on. It is exact, so a stiff storey needs no short step.

    A state is the layer's displacement and the drifts, then their rates. Three inputs follow it: the
    ground's acceleration, its change over the step, and the layer's force, which is held over the step.
    """
    size = len(frame.masses)
    ground, change, force = range(2 * size, 2 * size + 3)
    to_drifts = np.eye(size) - np.eye(size, k=-1)
    by_shear = -to_drifts @ np.diag(1 / np.array(frame.masses)) @ to_drifts.T
    rates = np.zeros((force + 1, force + 1))
    rates[:size, size:ground] = np.eye(size)
    rates[size:ground, 1:size] = by_shear[:, 1:] * frame.stiffnesses
    rates[size:ground, size + 1 : ground] = by_shear[:, 1:] * frame.dashpots
    rates[size:ground, force] = by_shear[:, 0]
    rates[size, ground] = -1
    rates[ground, change] = 1 / step_s
    return expm(rates * step_s)[:ground]
