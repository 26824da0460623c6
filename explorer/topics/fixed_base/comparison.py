"""The fixed building's result, beside a layout's where there is one."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from explorer.checking import advice
from explorer.checking.layout import Sheet
from explorer.errors import Fault
from explorer.evaluation.structure import DIRECTIONS
from explorer.rules.arrays import Array
from explorer.rules.limit_strength import MAX_DAMAGE_DRIFT
from explorer.strict_json import plain
from explorer.study.model import BuildingStudy
from explorer.text import Text
from explorer.topics.fixed_base import verdict as wording
from explorer.topics.fixed_base.frame import State, storey_masses, storey_stiffness
from explorer.topics.fixed_base.limits import Limits, work_limits
from explorer.topics.fixed_base.reader import FixedBase
from explorer.version import __version__


class Shaking(NamedTuple):
    """Each storey in the very rare earthquake, lowest first. The acceleration is that of its top."""

    shear_kn: Array
    drift_angle: Array
    acceleration_m_s2: Array


def _floor_accelerations(shear: Array, mass: Array) -> Array:
    return -np.diff(shear, append=0) / mass


@dataclass(frozen=True)
class Comparison:
    """`directions` is x, then y."""

    study: BuildingStudy
    directions: tuple[Limits, ...]
    sheet: Sheet | None

    @property
    def compliant(self) -> bool:
        """Of the fixed building."""
        return not any(limits.failing for limits in self.directions)

    @property
    def verdict(self) -> Text:
        return wording.verdict(self.directions)

    @property
    def notes(self) -> list[Text]:
        return wording.notes(self.study, self.directions)

    @property
    def small_print(self) -> list[Text]:
        """What the layout's verdict rests on, which the page and the sheet say elsewhere."""
        own = self.sheet.notes if self.sheet else []
        return [*(note for note in own if note not in self.notes), advice.DISCLAIMER]

    def fixed(self, axis: int) -> Shaking:
        """At the response point, or at the safety limit where the earthquake asks for more."""
        limits = self.directions[axis]
        state = limits.response or limits.safety
        accelerations = _floor_accelerations(state.carried_shear, storey_masses(self.study))
        return Shaking(state.carried_shear, state.pushed.drift / limits.heights, accelerations)

    def isolated(self, axis: int) -> Shaking | None:
        """The largest over the states, from the design shears Qi."""
        if self.sheet is None:
            return None
        shears = np.array(
            [case["qi_kn"] for case in self.sheet.cases if case["direction"] == DIRECTIONS[axis]]
        )
        rigidity = storey_stiffness(self.study, axis) * self.directions[axis].heights
        accelerations = _floor_accelerations(shears, storey_masses(self.study))
        return Shaking(shears.max(axis=0), shears.max(axis=0) / rigidity, accelerations.max(axis=0))

    def _state(self, state: State) -> dict[str, Any]:
        return {
            "period_s": state.period,
            "frame_period_s": state.frame_period,
            "sway_period_s": state.sway_period,
            "rocking_period_s": state.rocking_period,
            "displacement_m": state.displacement,
            "effective_mass_t": state.effective_mass,
            "p": state.p,
            "q": state.q,
            "ductility": state.ductility,
            "damping": state.damping,
            "fh": state.fh,
            "gs": state.gs,
            "base_shear_kn": state.pushed.base_shear,
            "required_base_shear_kn": state.forces.sum(),
            "weakest_storey": self.study.storeys[state.pushed.weakest].name,
            "distribution": state.distribution,
            "required_shear_kn": state.required_shear,
            "drift_m": state.pushed.drift,
        }

    def _direction(self, axis: int) -> dict[str, Any]:
        limits, isolated = self.directions[axis], self.isolated(axis)
        return {
            "utilisations": limits.utilisations,
            "failing": limits.failing,
            "damage_limit": self._state(limits.damage),
            "safety_limit": self._state(limits.safety) | {"fe": limits.fe},
            "response_point": self._state(limits.response) if limits.response else None,
            "cladding": {
                "floor_acceleration_m_s2": limits.damage.accelerations,
                "wall_acceleration_m_s2": limits.cladding_acceleration,
                "drift_m": limits.rare_drift,
                "drift_angle": limits.rare_drift_angle,
                "drift_exempt": limits.rare_drift_angle <= MAX_DAMAGE_DRIFT,
            },
            "fixed": self.fixed(axis)._asdict(),
            "isolated": isolated._asdict() if isolated else None,
        }

    def to_dict(self) -> dict[str, Any]:
        """The object that `fixed-base --json` prints."""
        sheet = self.sheet
        return plain(
            {
                "compliant": self.compliant,
                "verdict": self.verdict,
                "storeys": [storey.name for storey in self.study.storeys],
                **{way: self._direction(axis) for axis, way in enumerate(DIRECTIONS)},
                "layout": sheet
                and {"compliant": sheet.compliant, "verdict": sheet.verdict, "cost": sheet.cost},
                "notices": sheet.notices if sheet else self.study.notices,
                "notes": [*self.notes, *self.small_print],
                "not_checked": wording.NOT_CHECKED,
                "version": __version__,
            }
        )


def compare(study: BuildingStudy, sheet: Sheet | None = None) -> Comparison:
    if not isinstance(study.fixed_base, FixedBase):
        remedy = Text(
            'Add [fixed_base] with curves = "pushover.csv", a table of storey, drift_m and shear_kn.',
            "[fixed_base] を追加し、storey、drift_m、"
            'shear_kn の表を curves = "pushover.csv" のように指定してください。',
        )
        cause = Text("The study has no force–displacement curves", "検討ファイルに荷重変形曲線がありません")
        raise study.refusal(Fault(cause, remedy))
    directions = tuple(work_limits(study, study.fixed_base, axis) for axis in range(len(DIRECTIONS)))
    return Comparison(study, directions, sheet)
