"""A shear building: its modes, and its displacements under floor forces. Storeys are lowest first."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.rules.arrays import Array
from explorer.rules.building import weight_above

# A flat stretch is given this rise, as a share of its shear, so that each shear has one drift.
PLATEAU_RISE = 1e-9


class Curve(NamedTuple):
    """A storey's shear against its drift: straight between points, from the origin, and never falling."""

    drift: Array
    shear: Array

    @classmethod
    def through(cls, drifts: Sequence[float], shears: Sequence[float]) -> "Curve":
        drift, shear = np.append(0.0, drifts), np.append(0.0, shears)
        flats = np.cumsum(np.append(False, np.diff(shear) == 0))
        return cls(drift, shear * (1 + PLATEAU_RISE * flats))

    def until(self, drift: float) -> "Curve":
        """The part up to a limit."""
        before = self.drift < drift
        shear = np.interp(drift, self.drift, self.shear)
        return Curve(np.append(self.drift[before], drift), np.append(self.shear[before], shear))

    def drift_at(self, shear: Array) -> Array:
        """Infinite for a shear that the storey cannot carry."""
        return np.interp(shear, self.shear, self.drift, right=np.inf)


class Pushed(NamedTuple):
    """`weakest` is the storey that would be the first to reach the end of its curve."""

    base_shear: float
    drift: Array
    weakest: int

    @property
    def displacement(self) -> Array:
        return np.cumsum(self.drift)


def shear_shares(forces: Array) -> Array:
    """Each storey's shear over the base shear."""
    return weight_above(forces) / forces.sum()


def push(curves: Sequence[Curve], forces: Array, roof: float = np.inf) -> Pushed:
    """Grow these floor forces until the roof has moved by `roof`, or a storey is at the end of its curve."""
    corners = [curve.shear / share for curve, share in zip(curves, shear_shares(forces), strict=True)]
    weakest = int(np.argmin([own[-1] for own in corners]))
    # Every drift is linear in the base shear between these.
    steps = np.unique(np.concatenate(corners))
    steps = steps[steps <= corners[weakest][-1]]
    drifts = np.array([np.interp(steps, own, c.drift) for own, c in zip(corners, curves, strict=True)])
    roofs = drifts.sum(axis=0)
    at = np.array([np.interp(roof, roofs, row) for row in (steps, *drifts)])
    return Pushed(float(at[0]), at[1:], weakest)


def modes(mass: Array, stiffness: Array) -> tuple[Array, Array]:
    """The periods, longest first, and the participation functions βU as (mode, floor)."""
    coupling = np.diag(stiffness[1:], 1)
    matrix = np.diag(stiffness + np.append(stiffness[1:], 0)) - coupling - coupling.T
    root = np.sqrt(mass)
    squares, vectors = np.linalg.eigh(matrix / np.outer(root, root))
    return 2 * np.pi / np.sqrt(squares), (root @ vectors)[:, None] * vectors.T / root
