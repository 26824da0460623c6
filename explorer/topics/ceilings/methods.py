"""Every method that a ceiling's inputs allow, and the one that decides."""

from dataclasses import dataclass

from explorer.errors import Fault
from explorer.rules import ceiling_spectra as spectra
from explorer.rules.arrays import GRAVITY, stated
from explorer.rules.limit_strength import rare_acceleration
from explorer.rules.pushover import modes
from explorer.study.model import BuildingStudy
from explorer.text import Text
from explorer.topics.ceilings import design as checks
from explorer.topics.ceilings.design import Design
from explorer.topics.ceilings.reader import SPECTRUM_METHODS
from explorer.topics.ceilings.records import Ceiling
from explorer.topics.fixed_base.frame import rare_gs, storey_masses, storey_stiffness
from explorer.topics.fixed_base.limits import rare_response

NO_PERIOD = Text("period_s is not given", "period_s の入力がありません")
YIELDS = Text(
    "the fixed frame exceeds its damage limit in the rare earthquake",
    "非免震の架構が稀に発生する地震で損傷限界を超えます",
)
CLOSE_MODES = Text("the frame has modes of nearly the same period", "架構の固有周期が互いに近接しています")


class FixedFrame:
    """What the spectrum methods need of the fixed building, in one direction."""

    def __init__(self, study: BuildingStudy, axis: int) -> None:
        self.study = study
        self.periods, participation = modes(storey_masses(study), storey_stiffness(study, axis))
        spectrum = rare_acceleration(self.periods) * rare_gs(study, self.periods) * study.site.zone_factor
        self.modal = participation * spectrum[:, None]
        self.drift_angle, self.elastic = rare_response(study, axis)

    def demand(self, ceiling: Ceiling, method: str) -> tuple[float, float]:
        """k and the gap."""
        study, period = self.study, stated(ceiling.period_s)
        storey = [storey.name for storey in study.storeys].index(ceiling.storey)
        if method == "response_spectrum":
            coefficient = spectra.ceiling_acceleration(period, self.periods, self.modal[:, storey]) / GRAVITY
        else:
            first = self.periods[0]
            second = self.periods[1] if len(self.periods) > 1 else first / 3
            corner = spectra.corner_period(study.site.soil_class)
            floor = checks.floor_of(study, ceiling)
            row = spectra.resonance_coefficients(*floor, study.site.zone_factor, first, corner)
            coefficient = float(spectra.simplified_coefficient(period, first, second, row))
        gap = spectra.wall_gap(
            period, coefficient * GRAVITY, ceiling.hanging_length_m, self.drift_angle[storey]
        )
        return float(coefficient), float(gap)


@dataclass(frozen=True)
class Worked:
    """A ceiling that is not specified has no designs. `refused` says why a method has none."""

    ceiling: Ceiling
    floor: tuple[int, int]
    fixed: dict[str, Design]
    isolated: dict[str, Design]
    refused: dict[str, Text]

    def design(self, isolated: bool) -> Design | None:
        """By the ceiling's own method."""
        if isolated:
            return self.isolated.get(self.ceiling.method, self.isolated.get("coefficient"))
        return self.fixed.get(self.ceiling.method)

    @property
    def pairs_saved(self) -> int | None:
        """In each direction."""
        fixed, isolated = self.design(False), self.design(True)
        return fixed.pairs - isolated.pairs if fixed and isolated and fixed.pairs and isolated.pairs else None


def _refusal(ceiling: Ceiling, method: str, frames: list[FixedFrame]) -> Text | None:
    if ceiling.period_s is None:
        return NO_PERIOD
    if not all(frame.elastic for frame in frames):
        return YIELDS
    if method == "response_spectrum" and any(spectra.has_close_modes(frame.periods) for frame in frames):
        return CLOSE_MODES
    return None


def _work(study: BuildingStudy, ceiling: Ceiling, frames: list[FixedFrame]) -> Worked:
    worked = Worked(ceiling, checks.floor_of(study, ceiling), {}, {}, {})
    if not ceiling.specified:
        return worked
    for method in ("specification", "coefficient"):
        for isolated, designs in ((False, worked.fixed), (True, worked.isolated)):
            designs[method] = checks.by_floor(study, ceiling, method == "specification", isolated)
    for method in SPECTRUM_METHODS:
        if reason := _refusal(ceiling, method, frames):
            worked.refused[method] = reason
        else:
            coefficients, gaps = zip(*(frame.demand(ceiling, method) for frame in frames), strict=True)
            worked.fixed[method] = checks.by_calculation(ceiling, method, max(coefficients), max(gaps))
    return worked


def work_ceilings(study: BuildingStudy) -> list[Worked]:
    if not isinstance(study.ceilings, checks.Ceilings):
        remedy = Text(
            "Add a [[ceilings]] entry: name, storey, area_m2, height_m, mass_kg_m2, hanging_length_m.",
            "[[ceilings]] を追加し、name、storey、area_m2、height_m、"
            "mass_kg_m2、hanging_length_m を指定してください。",
        )
        raise study.refusal(
            Fault(Text("The study has no ceilings", "検討ファイルに天井がありません"), remedy)
        )
    timed = any(ceiling.period_s for ceiling in checks.specified_ceilings(study))
    frames = [FixedFrame(study, axis) for axis in (0, 1)] if timed else []
    worked = [_work(study, ceiling, frames) for ceiling in study.ceilings.items]
    faults = [
        Fault(
            Text(
                f"The method {own.ceiling.method} does not apply: {own.refused[own.ceiling.method]}",
                f"検証方法 {own.ceiling.method} は適用できません：{own.refused[own.ceiling.method].ja}",
            ),
            Text('Use method = "coefficient".', 'method = "coefficient" を使ってください。'),
            column=f"ceilings[{number}].method",
        )
        for number, own in enumerate(worked, 1)
        if own.ceiling.method in own.refused and not study.ceilings.isolated
    ]
    if faults:
        raise study.refusal(*faults)
    return worked
