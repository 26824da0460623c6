"""What is kept of a batch of time histories: peaks, energy and a thinned trace."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from explorer.dynamics.frame import Frame
from explorer.rules.arrays import GRAVITY, Array

# Each analysis runs on for this long after its record. The residual is read from the second half.
QUIET_S = 20.0
TRACE_STEP_S = 0.02
MOST_TRACE_POINTS = 5000


@dataclass(frozen=True, eq=False)
class History:
    """Peaks, without their signs. `drifts` are angles; `accelerations` start with the base slab's.

    `energy_error` is the input energy that is not accounted for, over the largest that the input reaches.
    `trace` has the layer's displacement and shear coefficient, every `trace_step_s` from the start.
    """

    displacement_m: float
    velocity_m_s: float
    base_shear: float
    drifts: Array
    accelerations_m_s2: Array
    residual_m: float
    energy_error: float
    step_s: float
    trace_step_s: float
    trace: Array


def _up_the_building(values: Array) -> Array:
    """From the layer's and the storeys' own to each floor's, in place; quicker here than a cumsum."""
    for floor in range(1, values.shape[1]):
        values[:, floor] += values[:, floor - 1]
    return values


class Recorder:
    """Forces, velocities and accelerations are means over a step. `ends` are the analyses' last steps."""

    def __init__(self, frames: Sequence[Frame], step_s: float, ends: Array) -> None:
        self.step_s, self.ends = step_s, ends
        self.masses, self.stiffnesses, self.heights, self.dashpots = (
            np.array([getattr(frame, name) for frame in frames]).T.copy()
            for name in ("masses", "stiffnesses", "heights", "dashpots")
        )
        self.weight = self.masses.sum(axis=0) * GRAVITY
        self.deformation, self.acceleration = np.zeros((2, *self.masses.shape))
        self.velocity, self.force = np.zeros((2, len(frames)))
        self.input, self.most_input, self.spent, self.imbalance = np.zeros((4, len(frames)))
        self.highest, self.lowest = np.full(len(frames), -np.inf), np.full(len(frames), np.inf)
        self.stride = max(round(TRACE_STEP_S / step_s), math.ceil(ends.max() / MOST_TRACE_POINTS))
        self.traces: list[Array] = []

    def add(self, first: int, block: Array) -> None:
        """`block` has the states and inputs (see `frame.transition`) from step `first`."""
        size = len(self.masses)
        deformation, rates = block[:, :size], block[:, size : 2 * size]
        ground, force = block[:-1, -3] + block[:-1, -2] / 2, block[:-1, -1]
        moves = np.diff(deformation, axis=0)
        acceleration = np.diff(rates, axis=0)
        acceleration[:, 0] += ground * self.step_s

        # An analysis that has ended is carried along with the longer ones, and counts no more.
        numbers = np.arange(first, first + len(force))[:, None]
        going = numbers < self.ends
        for peak, values in (
            (self.deformation, deformation[1:]),
            (self.acceleration, _up_the_building(acceleration)),
            (self.velocity[None], moves[:, :1]),
            (self.force[None], force[:, None]),
        ):
            values = values if going.all() else values * going[:, None]
            np.maximum(peak, np.maximum(values.max(axis=0), -values.min(axis=0)), out=peak)

        layer = deformation[1:, 0]
        late = going & (numbers >= self.ends - round(QUIET_S / 2 / self.step_s))
        if late.any():
            self.highest = np.maximum(self.highest, layer.max(axis=0, where=late, initial=-np.inf))
            self.lowest = np.minimum(self.lowest, layer.min(axis=0, where=late, initial=np.inf))
        kept = slice(-first % self.stride, None, self.stride)
        middle = deformation[:-1, 0][kept] + moves[kept, 0] / 2
        self.traces.append(np.array([middle, force[kept] / self.weight], np.float32))
        self._balance(ground, force, moves, block[-1], going[0])

    def _balance(self, ground: Array, force: Array, moves: Array, state: Array, going: Array) -> None:
        size = len(self.masses)
        carried = self.masses[::-1].cumsum(axis=0)[::-1]
        self.input -= (np.einsum("tb,tfb->fb", ground, moves) * carried).sum(axis=0)
        self.spent += np.einsum("tb,tb->b", force, moves[:, 0])
        squares = np.einsum("tfb,tfb->fb", moves[:, 1:], moves[:, 1:])
        self.spent += (squares * self.dashpots).sum(axis=0) / self.step_s
        kinetic = (self.masses * state[size : 2 * size].cumsum(axis=0) ** 2).sum(axis=0) / 2
        strain = (self.stiffnesses * state[1:size] ** 2).sum(axis=0) / 2
        self.most_input = np.maximum(self.most_input, self.input)
        self.imbalance = np.maximum(
            self.imbalance, going * np.abs(self.input - self.spent - kinetic - strain)
        )

    def histories(self) -> list[History]:
        traces = np.concatenate(self.traces, axis=1)
        return [
            History(
                displacement_m=float(self.deformation[0, at]),
                velocity_m_s=float(self.velocity[at] / self.step_s),
                base_shear=float(self.force[at] / self.weight[at]),
                drifts=self.deformation[1:, at] / self.heights[:, at],
                accelerations_m_s2=self.acceleration[:, at] / self.step_s,
                # The middle of the last swings, since nothing damps a layer that no longer yields.
                residual_m=float(abs(self.highest[at] + self.lowest[at]) / 2),
                energy_error=float(self.imbalance[at] / max(self.most_input[at], np.finfo(float).tiny)),
                step_s=self.step_s,
                trace_step_s=self.stride * self.step_s,
                trace=traces[:, : end // self.stride, at].copy(),
            )
            for at, end in enumerate(self.ends)
        ]
