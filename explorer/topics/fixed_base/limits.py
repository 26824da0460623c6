"""The damage limit, the safety limit and the response point of a fixed building."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from explorer.rules import limit_strength as rules
from explorer.rules.arrays import Array
from explorer.rules.building import eccentricity_factor
from explorer.rules.limits import PASS_LIMIT
from explorer.rules.pushover import Curve, Pushed, shear_shares
from explorer.study.model import BuildingStudy
from explorer.topics.fixed_base.frame import Frame, State, rare_gs, storey_stiffness
from explorer.topics.fixed_base.reader import FixedBase

BISECTIONS = 40
# Rigid ground, as nearly as the formulas for Gs allow.
GROUND_PERIOD_S = 1e-9


@dataclass(frozen=True)
class Limits:
    """One direction. `response` is None where the very rare earthquake pushes past the safety limit."""

    direction: str
    heights: Array
    damage: State
    damage_shear: Array
    # Under the rare earthquake's forces; infinite in a storey that cannot carry them.
    rare_drift: Array
    cladding_acceleration: Array
    safety_drift: Array
    capped: Array
    fe: Array
    # The pushover, which ends at the safety limit.
    path: tuple[State, ...]
    response: State | None

    @property
    def safety(self) -> State:
        return self.path[-1]

    @property
    def rare_drift_angle(self) -> Array:
        return self.rare_drift / self.heights

    @property
    def utilisations(self) -> dict[str, float]:
        return {
            "damage_strength": self.damage.utilisation,
            "damage_drift": float(self.rare_drift_angle.max() / rules.MAX_DAMAGE_DRIFT),
            "safety_strength": self.safety.utilisation,
        }

    @property
    def failing(self) -> list[str]:
        return [name for name, value in self.utilisations.items() if not value <= PASS_LIMIT]


def _curves(given: FixedBase, axis: int) -> list[Curve]:
    return [Curve.through(own.drift_m, own.shear_kn) for own in given.curves[axis]]


def _damage_limit(frame: Frame, given: FixedBase, axis: int) -> tuple[State, Array, Array]:
    """The state, each storey's Qdi, and its drift in the rare earthquake."""
    curves = _curves(given, axis)
    cut = [curve.until(own.damage_drift_m) for curve, own in zip(curves, given.curves[axis], strict=True)]
    state = frame.state(frame.pushed(cut))
    drift = [curve.drift_at(shear) for curve, shear in zip(curves, state.required_shear, strict=True)]
    return state, np.array([curve.shear[-1] for curve in cut]), np.array(drift)


def rare_response(study: BuildingStudy, axis: int) -> tuple[Array, bool]:
    """The storeys' drift angles in the rare earthquake, and whether they stay within the damage limit.

    With no curves, the storeys are taken as elastic.
    """
    frame = Frame(study, axis)
    if isinstance(study.fixed_base, FixedBase):
        state, _, drift = _damage_limit(frame, study.fixed_base, axis)
        return drift / frame.heights, state.utilisation <= PASS_LIMIT
    stiffness = storey_stiffness(study, axis)
    state = frame.state(frame.pushed([Curve.through([1.0], [own]) for own in stiffness]))
    return state.required_shear / stiffness / frame.heights, True


def _shaken(frame: Frame, pushed: Pushed, damage: State, kept: float) -> State:
    """Under the very rare earthquake, with the share of the strength that Fe leaves.

    [reading] Less strength also lengthens the period and raises Df. That must not outweigh the loss.
    """
    states = (pushed._replace(base_shear=share * pushed.base_shear) for share in sorted({kept, 1.0}))
    return max((frame.state(own, damage) for own in states), key=lambda state: state.utilisation)


def _strength_kept(curves: Sequence[Curve], fe: Array, end: State) -> tuple[float, int]:
    """Qs over what it would be without Fe, and the storey with the least qsi."""
    strength, shares = np.array([curve.shear[-1] for curve in curves]), shear_shares(end.forces)
    plain, reduced = (rules.safety_base_shears(strength, factor, shares) for factor in (1.0, fe))
    kept = float(reduced.min() / plain.min())
    return kept, int(reduced.argmin()) if kept < 1 else end.pushed.weakest


def _response_point(
    frame: Frame, curves: Sequence[Curve], path: Sequence[State], damage: State, kept: float
) -> State | None:
    """The first point of the pushover at which the frame carries what is asked of it."""
    before: Pushed | None = None
    for enough in path:
        if enough.utilisation <= PASS_LIMIT:
            break
        before = enough.pushed
    else:
        return None
    low, high = before.drift.sum() if before else 0.0, enough.pushed.drift.sum()
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        state = _shaken(frame, frame.pushed(curves, middle, before), damage, kept)
        if state.utilisation <= 1:
            high, enough = middle, state
        else:
            low, before = middle, state.pushed
    return enough


def work_limits(study: BuildingStudy, given: FixedBase, axis: int) -> Limits:
    frame, storeys = Frame(study, axis), given.curves[axis]
    damage, damage_shear, rare_drift = _damage_limit(frame, given, axis)
    ground = (
        rules.rare_acceleration(GROUND_PERIOD_S) * study.site.zone_factor * rare_gs(study, GROUND_PERIOD_S)
    )

    marked = np.array([own.safety_drift_m for own in storeys])
    limit = np.minimum(marked, frame.heights * rules.max_safety_drift(study.building.structure))
    fe = eccentricity_factor(np.array([own.eccentricity or 0.0 for own in storeys]))
    # Fe enters qsi alone (第4第1号イ), so the displacements are those of the storeys' own curves.
    curves = [curve.until(drift) for curve, drift in zip(_curves(given, axis), limit, strict=True)]
    *steps, end = frame.pushover(curves)
    kept, weakest = _strength_kept(curves, fe, frame.state(end, damage))
    path = tuple(_shaken(frame, pushed, damage, kept) for pushed in (*steps, end._replace(weakest=weakest)))
    return Limits(
        direction=frame.direction,
        heights=frame.heights,
        damage=damage,
        damage_shear=damage_shear,
        rare_drift=rare_drift,
        cladding_acceleration=rules.cladding_accelerations(damage.accelerations, ground),
        safety_drift=limit,
        capped=marked > limit * PASS_LIMIT,
        fe=fe,
        path=path,
        response=_response_point(frame, curves, path, damage, kept),
    )
