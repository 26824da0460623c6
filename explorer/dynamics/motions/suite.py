"""The motions that a user asks for: read or fitted, then scaled."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from explorer.dynamics.motions.fitted import fitted_motion
from explorer.dynamics.motions.motion import CM_PER_M, Motion
from explorer.dynamics.motions.record_text import NOT_ACCELERATION, UNITS, in_m_s2
from explorer.dynamics.motions.records import LEAST_G, MOST_G, read_components
from explorer.errors import Findings, InputError
from explorer.rules.arrays import GRAVITY
from explorer.study.model import BuildingStudy
from explorer.text import Text, printable, quoted

DEFAULT_FITTED = 3


@dataclass(frozen=True)
class Suite:
    """With `fitted` None, there are fitted motions only if there is no file."""

    files: Sequence[str | os.PathLike[str]] = ()
    unit: str | None = None
    scale: float | None = None
    pgv_cm_s: float | None = None
    fitted: int | None = None
    seed: int = 0
    step_s: float | None = None
    columns: tuple[str, ...] = ()


def _records(suite: Suite) -> list[Motion]:
    unit = None if suite.unit is None else in_m_s2(str(suite.unit))
    if suite.unit is not None and unit is None:
        remedy = Text(f"Give {UNITS}.", f"{UNITS.ja} のいずれかを指定してください。")
        raise InputError.of(NOT_ACCELERATION.format(quoted(str(suite.unit))), remedy)
    findings, motions = Findings(), []
    for path in suite.files:
        try:
            components = read_components(path, unit, suite.step_s, suite.columns)
            motions += [motion for motion in components if not motion.vertical]
        except InputError as error:
            findings.faults += error.faults
    findings.raise_faults()
    return motions


def _scaled(motion: Motion, suite: Suite) -> Motion:
    factor = suite.pgv_cm_s / CM_PER_M / motion.peak_velocity if suite.pgv_cm_s else suite.scale or 1.0
    if not LEAST_G < (peak := motion.peak_acceleration * factor / GRAVITY) <= MOST_G:
        cause = Text(
            f"Scaled by {factor:.4g}, {quoted(motion.name)} peaks at {peak:.3g} g",
            f"{factor:.4g} 倍すると、{quoted(motion.name)} の最大加速度は {peak:.3g} g になります",
        )
        remedy = Text(
            "Check the scaling, or use a record that needs less.",
            "倍率を確認するか、より小さい倍率で済む記録を使ってください。",
        )
        raise InputError.of(cause, remedy)
    return motion.scaled(factor)


def motions_of(study: BuildingStudy, suite: Suite) -> list[Motion]:
    """Each has a name of its own."""
    motions = _records(suite)
    count = suite.fitted if suite.fitted is not None else 0 if motions else DEFAULT_FITTED
    motions += [fitted_motion(study, suite.seed, number) for number in range(1, count + 1)]
    if not motions:
        raise InputError.of(
            Text("There is no motion", "地震動がありません"),
            Text("Give a record, or ask for fitted motions.", "観測記録か告示波を指定してください。"),
        )
    alike = Counter(motion.name for motion in motions)
    return [
        replace(_scaled(own, suite), name=printable(own.name) + (f" ({at})" if alike[own.name] > 1 else ""))
        for at, own in enumerate(motions, 1)
    ]
