"""A layout's devices in one state and direction, as springs, sliders and dashpots side by side."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.evaluation.tables import Tables
from explorer.rules.arrays import Array
from explorer.study.records import Polyline
from explorer.text import Text, listed

# A device that yields sooner than this is rigid for every purpose, and would only shorten the step.
RIGID_BELOW_M = 1e-5


class Varying(NamedTuple):
    """Friction that depends on velocity: the springs that have it, and the part of the rigid friction."""

    factors: Polyline
    springs: range
    rigid_qd: float


@dataclass(frozen=True, eq=False)
class Isolators:
    """The force is k2·u + c2·v, plus rigid friction, plus each spring's and each valve's.

    A spring is elastic up to its qd, at dy, and then slips. A valve's force rises with velocity up to its
    relief force, and stays there. Each qd is that at the design velocity.
    """

    k2: float
    c2: float
    rigid_qd: float
    spring_qd: Array
    spring_dy: Array
    valve_c: Array
    valve_relief: Array
    varying: tuple[Varying, ...] = ()

    @property
    def k1(self) -> float:
        return self.k2 + float(np.sum(self.spring_qd / self.spring_dy))


def _bilinear(tables: Tables, state: int, amplitude: float) -> tuple[Array, ...]:
    k2, qd, dy = tables.as_bilinear(state, np.arange(len(tables.device)), amplitude)
    if np.isnan(qd).any():
        names = [tables.structure.plan.positions[at].name for at in tables.position[np.isnan(qd)]]
        cause = Text(
            f"The device at {listed(names)} has no loop: under its load, k2 is not less than k1",
            f"{listed(names).ja} の免震材料は、その荷重のもとで k2 が k1 以上となり、履歴ループを描けません",
        )
        raise InputError.of(
            cause,
            Text(
                "Raise its k1_kn_m, or leave that blank for a rigid device.",
                "k1_kn_m を大きくするか、初期剛性を剛とする場合は空欄にしてください。",
            ),
        )
    return k2, qd, dy


def _merged(amounts: Array, thresholds: Array) -> tuple[Array, Array]:
    """Those that give way together act as one."""
    distinct, which = np.unique(thresholds.round(12), return_inverse=True)
    return np.bincount(which, amounts, len(distinct)), distinct


def oil_dampers(tables: Tables, state: int, direction: int) -> Array:
    """Rows of c1, c2, relief velocity and limit velocity, over the positions that act in this direction."""
    acting = tables.is_oil & (tables.axis == direction)
    dampers = np.array(tables.oil_dampers, float).reshape(-1, 4)[tables.oil[acting]].T
    dampers[:2] *= tables.count[acting] * tables.strength[state, acting]
    return dampers


def isolators_of(tables: Tables, state: int, direction: int, amplitude: float) -> Isolators:
    """`tables` are those of one layout. Its curve devices are fitted at `amplitude`."""
    k2, qd, dy = _bilinear(tables, state, amplitude)
    elastic = (qd > 0) & (dy >= RIGID_BELOW_M)
    laws = [device.velocity_line for device in tables.catalogue]
    springs, varying = np.zeros((2, 0)), []
    for law in dict.fromkeys([(), *(laws[index] for index in tables.device[tables.placed])]):
        own = np.array([*(each == law for each in laws), False])[tables.device]
        first = springs.shape[1]
        springs = np.hstack([springs, _merged(qd[own & elastic], dy[own & elastic])])
        if law:
            varying.append(Varying(law, range(first, springs.shape[1]), float(qd[own & ~elastic].sum())))
    c1, c2, relief, _ = oil_dampers(tables, state, direction)
    relieved = np.isfinite(relief)
    return Isolators(
        float(k2.sum()),
        float(np.where(relieved, c2, c1).sum()),
        float(qd[~elastic].sum()),
        springs[0],
        springs[1],
        *_merged((c1 - c2)[relieved], relief[relieved]),
        varying=tuple(varying),
    )
