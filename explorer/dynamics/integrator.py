"""Many time histories stepped together, each in its own column of every array.

The frame moves exactly under the layer's force, held at its mean over the step. That leaves one unknown
for each analysis and step: how far the layer moves.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from explorer.dynamics.frame import Frame, transition
from explorer.dynamics.isolators import Isolators
from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.recorder import QUIET_S, History, Recorder
from explorer.rules.arrays import Array

LONGEST_STEP_S = 0.005
MOST_HALVINGS = 3
# The step is halved while the layer, before it yields, undoes more than this share of a step's movement.
MOST_FEEDBACK = 0.02
# The force left unbalanced in a step, over the mass times the peak ground acceleration.
TOLERANCE = 1e-5
MOST_ITERATIONS = 200
BLOCK_STEPS = 100


@dataclass(frozen=True, eq=False)
class Analysis:
    """`refinement` divides the step, to show that it is short enough."""

    frame: Frame
    isolators: Isolators
    motion: Motion
    refinement: int = 1

    @cached_property
    def step_s(self) -> float:
        step = LONGEST_STEP_S
        for _ in range(MOST_HALVINGS):
            if -transition(self.frame, step)[0, -1] * self.isolators.k1 / 2 > MOST_FEEDBACK:
                step /= 2
        return self.motion.step_within(step) / self.refinement

    @property
    def steps(self) -> int:
        return round((self.motion.duration_s + QUIET_S) / self.step_s)


def _padded(columns: Sequence[Array]) -> Array:
    table = np.zeros((max(map(len, columns)), len(columns)))
    for at, column in enumerate(columns):
        table[: len(column), at] = column
    return table


class _Friction:
    """Each spring's and the rigid friction's qd against velocity, on the points that any of them lists."""

    def __init__(self, layers: Sequence[Isolators]) -> None:
        self.speeds = np.unique(
            [0.0, *(at for own in layers for law in own.varying for at, _ in law.factors)]
        )
        qd = np.vstack([_padded([own.spring_qd for own in layers]), [own.rigid_qd for own in layers]])
        self.values = np.repeat(qd[..., None], len(self.speeds), axis=2)
        for column, own in enumerate(layers):
            for law in own.varying:
                speeds, listed = np.transpose(law.factors)
                factors = np.interp(self.speeds, speeds, listed)
                self.values[law.springs, column] *= factors
                self.values[-1, column] += law.rigid_qd * (factors - 1)
        self.slopes = np.zeros_like(self.values)
        self.slopes[..., :-1] = np.diff(self.values) / np.diff(self.speeds)
        self.columns = np.arange(len(layers))

    def at(self, speed: Array) -> Array:
        point = self.speeds[1:].searchsorted(speed)
        beyond = speed - self.speeds[point]
        return self.values[:, self.columns, point] + self.slopes[:, self.columns, point] * beyond


class _Layers:
    """The isolators of a batch, and what they remember."""

    def __init__(self, analyses: Sequence[Analysis], step_s: float) -> None:
        layers = [analysis.isolators for analysis in analyses]
        # A spring's mean force is half its last and half its next. A valve's follows the mean velocity,
        # which makes it a spring that forgets.
        halves = _padded([own.spring_qd / 2 for own in layers])
        self.springs = len(halves)
        self.most = np.vstack([halves, _padded([own.valve_c * own.valve_relief for own in layers])])
        self.least = -self.most
        self.slope = np.vstack(
            [
                _padded([own.spring_qd / own.spring_dy / 2 for own in layers]),
                _padded([own.valve_c / step_s for own in layers]),
            ]
        )
        self.k2 = np.array([own.k2 for own in layers])
        self.linear = self.k2 / 2 + np.array([own.c2 for own in layers]) / step_s
        self.rigid_qd = np.array([own.rigid_qd for own in layers])
        self.has_rigid = bool(self.rigid_qd.any())
        self.step_s, self.friction = step_s, _Friction(layers) if any(own.varying for own in layers) else None

        # The base slab's displacement and velocity after a step, for each unit of the layer's force.
        size = len(analyses[0].frame.masses)
        by_force = np.array([-transition(own.frame, step_s)[[0, size], -1] for own in analyses])
        self.give, self.slowing = np.ascontiguousarray(by_force.T)
        steepest = self.linear + self.slope.sum(axis=0)
        # With half the steepest slope, the iteration converges whatever has yielded.
        self.relaxation = 1 / (1 + self.give * steepest / 2)
        inertia = np.array([sum(own.frame.masses) * own.motion.peak_acceleration for own in analyses])
        self.strictness = steepest / (TOLERANCE * inertia)

        self.held, self.trial = np.zeros((2, *self.slope.shape))
        self.ones = np.ones(len(self.slope))
        self.displacement, self.force = np.zeros((2, len(layers)))

    def step(self, free_displacement: Array, free_velocity: Array) -> Array:
        """The mean force over a step, from where the base slab would end it with none."""
        reach = free_displacement - self.displacement
        kept = self.k2 * self.displacement + self.ones @ self.held
        sticking = free_velocity / self.slowing if self.has_rigid else None
        move, trial = reach - self.give * self.force, self.trial
        if self.friction:
            # At the velocity that the last force would give: a steep law inside the iteration would stall it.
            qd = self.friction.at(np.abs(move) / self.step_s)
            self.most[: self.springs], self.rigid_qd = qd[:-1] / 2, qd[-1]
            self.least = -self.most
        for iteration in range(MOST_ITERATIONS):
            np.multiply(self.slope, move, out=trial)
            trial += self.held
            np.minimum(trial, self.most, out=trial)
            np.maximum(trial, self.least, out=trial)
            force = self.ones @ trial
            force += kept
            force += self.linear * move
            if sticking is not None:
                # Rigid friction stops the slab by the end of the step if it can, so it never chatters.
                force = np.minimum(np.maximum(sticking, force - self.rigid_qd), force + self.rigid_qd)
            error = reach - move - self.give * force
            # The first guess lags a step, which would act as damping, so it is never kept.
            if iteration and (scaled := error * self.strictness) @ scaled <= 1:
                break
            move += self.relaxation * error
        self.held[: self.springs] = trial[: self.springs]
        self.displacement += move
        self.force = force
        return force


def integrate(analyses: Sequence[Analysis], tell: Callable[[float], None] | None = None) -> list[History]:
    """The analyses share a step and a number of storeys. It is quickest with equal frames side by side.

    `tell` hears what share of the steps is done.
    """
    step_s, size = analyses[0].step_s, len(analyses[0].frame.masses)
    ends = np.array([analysis.steps for analysis in analyses])
    motions = list(dict.fromkeys(analysis.motion for analysis in analyses))
    grounds = np.array([motion.resampled(step_s, ends.max()) for motion in motions]).T
    which = [motions.index(analysis.motion) for analysis in analyses]

    frames, start = [], 0
    for frame, equal in groupby(analysis.frame for analysis in analyses):
        columns = slice(start, start := start + len(list(equal)))
        matrix = transition(frame, step_s)
        frames.append((columns, matrix, matrix[[0, size], :-1]))

    layers = _Layers(analyses, step_s)
    recorder = Recorder([analysis.frame for analysis in analyses], step_s, ends)
    block = np.zeros((BLOCK_STEPS + 1, 2 * size + 3, len(analyses)))
    free = np.zeros((2, len(analyses)))
    for first in range(0, ends.max(), BLOCK_STEPS):
        ground = grounds[first : first + BLOCK_STEPS + 1, which]
        count = len(ground) - 1
        block[:count, -3], block[:count, -2] = ground[:-1], np.diff(ground, axis=0)
        for now, after in pairwise(block[: count + 1]):
            for columns, _, unforced in frames:
                np.matmul(unforced, now[:-1, columns], out=free[:, columns])
            now[-1] = layers.step(free[0], free[1])
            for columns, matrix, _ in frames:
                np.matmul(matrix, now[:, columns], out=after[:-3, columns])
        recorder.add(first, block[: count + 1])
        # A building that has stuck fades towards numbers so small that the processor crawls.
        block[0] = np.where(np.abs(block[count]) > 1e-100, block[count], 0)
        if tell:
            tell(float((first + count) / ends.max()))
    return recorder.histories()
