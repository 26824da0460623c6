"""Every layout in every state and direction under every motion, worked in batches."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from explorer.checking.layout import Sheet
from explorer.dynamics.frame import frame_of
from explorer.dynamics.integrator import Analysis, integrate
from explorer.dynamics.isolators import isolators_of
from explorer.dynamics.motions.motion import Motion
from explorer.dynamics.recorder import History
from explorer.errors import InputError
from explorer.evaluation.structure import DIRECTIONS
from explorer.evaluation.tables import Tables
from explorer.text import Text

# Below about this many, a batch's time is mostly NumPy's cost for each call.
BATCH_SIZE = 256
# Curve devices are fitted again at the peak that they reached, until the two agree this well.
FIT_TOLERANCE = 0.02
MOST_FITS = 6
LEAST_AMPLITUDE_M = 0.001

# A pool's `map`.
Spread: TypeAlias = Callable[[Callable[[Any, Any], Any], Any, Iterable[Any]], Iterator[Any]]
Watch: TypeAlias = Callable[[dict[str, Any]], None]


@dataclass(eq=False)
class Case:
    """`state` and `direction` are indices. `amplitude_m` is where curve devices are fitted, if any."""

    sheet: Sheet
    state: int
    direction: int
    analysis: Analysis
    amplitude_m: float | None
    # The last amplitude that was too small (True) and too large, each with its miss.
    _tried: dict[bool, tuple[float, float]] = field(default_factory=dict)

    @property
    def tables(self) -> Tables:
        return self.sheet.batch.layer.tables

    @property
    def notification(self) -> dict[str, Any]:
        return self.sheet.cases[self.state * len(DIRECTIONS) + self.direction]

    def misfit(self, history: History) -> float:
        if self.amplitude_m is None:
            return 0.0
        return abs(max(history.displacement_m, LEAST_AMPLITUDE_M) / self.amplitude_m - 1)

    def refit(self, history: History) -> None:
        """At the peak; or, once there are fits on both sides, between them, so that it cannot seesaw."""
        assert self.amplitude_m is not None
        peak = max(history.displacement_m, LEAST_AMPLITUDE_M)
        self._tried[peak > self.amplitude_m] = self.amplitude_m, abs(peak - self.amplitude_m)
        self.amplitude_m = peak
        if len(self._tried) == 2:
            (one, miss), (other, other_miss) = self._tried.values()
            self.amplitude_m = (one * other_miss + other * miss) / (miss + other_miss)
        isolators = isolators_of(self.tables, self.state, self.direction, self.amplitude_m)
        self.analysis = replace(self.analysis, isolators=isolators)


def plan_cases(sheets: Sequence[Sheet], motions: Sequence[Motion], damping: float) -> list[Case]:
    cases = []
    for sheet in sheets:
        tables = sheet.batch.layer.tables
        frames = [frame_of(sheet.study, direction, damping) for direction in DIRECTIONS]
        for at, values in enumerate(sheet.cases):
            state, direction = divmod(at, len(DIRECTIONS))
            amplitude = values["delta_s_m"]
            isolators = isolators_of(tables, state, direction, amplitude)
            fitted_at = amplitude if tables.is_curve.any() else None
            analyses = (Analysis(frames[direction], isolators, motion) for motion in motions)
            cases += [Case(sheet, state, direction, analysis, fitted_at) for analysis in analyses]
    return cases


def batches_of(cases: Sequence[Case]) -> list[list[Case]]:
    """They do not depend on the number of workers, so neither do the results."""
    by_step = defaultdict(list)
    for case in sorted(cases, key=lambda case: case.analysis.steps):
        by_step[case.analysis.step_s].append(case)
    batches = []
    for alike in by_step.values():
        count = -(-len(alike) // BATCH_SIZE)
        batches += [alike[at * len(alike) // count : (at + 1) * len(alike) // count] for at in range(count)]
    return [sorted(batch, key=lambda case: case.direction) for batch in batches]


def _work(tell: Callable[[float], None] | None, analyses: list[Analysis]) -> list[History]:
    return integrate(analyses, tell)


@dataclass
class _Round:
    """One pass over the analyses that are left. Curve devices need several."""

    watch: Watch | None
    number: int
    batches: Sequence[Sequence[Case]]
    finished: int = 0

    def tell(self, share_of_batch: float) -> None:
        sizes = [len(batch) for batch in self.batches]
        done = sum(sizes[: self.finished]) + share_of_batch * sum(sizes[self.finished :][:1])
        if self.watch:
            self.watch({"round": self.number, "analyses": sum(sizes), "share": done / sum(sizes)})


def work_cases(
    cases: Sequence[Case], spread: Spread, watch: Watch | None = None, in_process: bool = False
) -> dict[Case, History]:
    """`watch` hears of each batch; or, if they are worked in this process, of each few steps."""
    histories: dict[Case, History] = {}
    waiting, fits = list(cases), 1
    while waiting:
        batches = batches_of(waiting)
        (now := _Round(watch, fits, batches)).tell(0)
        tell = now.tell if in_process else None
        results = spread(_work, tell, ([case.analysis for case in batch] for batch in batches))
        for batch, result in zip(batches, results, strict=True):
            histories.update(zip(batch, result, strict=True))
            now.finished += 1
            now.tell(0)
        if not all(math.isfinite(history.energy_error) for history in histories.values()):
            cause = Text("A time history cannot be computed", "時刻歴応答を計算できません")
            raise InputError.of(
                cause,
                Text(
                    "Check the units of the weights, stiffnesses and devices.",
                    "重量、剛性、免震材料の単位を確認してください。",
                ),
            )
        waiting = [c for c in waiting if fits < MOST_FITS and c.misfit(histories[c]) > FIT_TOLERANCE]
        for case in waiting:
            case.refit(histories[case])
        fits += 1
    return {case: histories[case] for case in cases}
