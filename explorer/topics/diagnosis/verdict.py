"""A building's diagnosis: its storeys, its verdict, and what the verdict rests on."""

from dataclasses import asdict, dataclass
from typing import Any

from explorer.checking.checklist import checklist_json
from explorer.errors import Fault
from explorer.rules.diagnosis import RISKS
from explorer.strict_json import plain
from explorer.study.model import BuildingStudy
from explorer.text import Text, listed
from explorer.topics.diagnosis.indices import (
    FrameStorey,
    TimberStorey,
    brittle_rows,
    design_period,
    frame_storey,
    shear_failure_rows,
    timber_storey,
)
from explorer.topics.diagnosis.survey import Floor, Strength, Survey
from explorer.version import __version__

EDITION = Text("Notification 184 of 2006, as first issued", "平成18年国土交通省告示第184号（制定時）")
VERDICTS = {
    "high": Text("High risk of collapse in an earthquake", "地震により倒壊し、または崩壊する危険性が高い"),
    "some": Text("Some risk of collapse in an earthquake", "地震により倒壊し、または崩壊する危険性がある"),
    "low": Text("Low risk of collapse in an earthquake", "地震により倒壊し、または崩壊する危険性が低い"),
}
CHECKLIST = {
    "第1": Text(
        "A survey on site backs the inputs, decay and corrosion included.",
        "入力値は、劣化状況を含む実地調査に基づいている。",
    ),
    "第1第3号イ": Text(
        "Roofing, finishes and signs will not fall.", "屋根ふき材・内外装材・広告塔などが脱落しない。"
    ),
    "第1第3号ロ, ハ, ニ": Text(
        "Rooftop tanks, chimneys and pipes are safe, as are cooling towers on 11 storeys or more.",
        "屋上の水槽・煙突、配管設備、冷却塔（11階建て以上）が地震に対して安全である。",
    ),
    "第1第3号ホ": Text(
        "Lift ropes and cars stay in place, nothing snags in the shaft, and machines do not shift.",
        "エレベーターの主索・かごが外れず、昇降路の突出物が支障せず、機器が転倒・移動しない。",
    ),
    "第1第4号イ": Text(
        "Retaining walls over 2 m are sound, bonded and drained, and calculated if they were raised.",
        "高さ 2 m を超える擁壁は健全で、結合と排水が十分であり、増設部は計算で確かめられている。",
    ),
    "第1第4号ロ": Text("The building is safe from any cliff nearby.", "がけ崩れ等による被害のおそれがない。"),
    "第1第4号ハ": Text(
        "Ground that may liquefy has been improved.", "液状化のおそれのある地盤は改良されている。"
    ),
}
_FORMULAS = Text(
    "[unchecked] The available text of Notification 184 has lost its formulas, which are restored here from "
    "its definitions. Its later amendments have not been compared.",
    "[未照合] 参照した告示第184号の本文では算定式が欠落しており、記号の定義から復元しています。"
    "その後の改正とは照合していません。",
)
_FRAMES = Text(
    "[unchecked] Rt, Rs, Fes and formula (2) for Eo were not compared with the enacted text.",
    "[未照合] Rt、Rs、Fes および Eo の (2) 式は条文と照合していません。",
)
_GROUPED = Text(
    "Eo(2) decides some storeys. It does not hold where a column has very little ductility, or a few "
    "columns could bring the storey down: set brittle there (第1第2号ロ).",
    "Eo(2) で決まる階があります。塑性変形の度が著しく低い柱がある階や、一部の柱の耐力低下で倒壊するおそれが"
    "ある階には使えないため、brittle を指定してください（第1第2号ロ）。",
)
_INCREASED = Text(
    "The increase α holds only once you have shown that no member or joint loses strength suddenly, as in "
    "a shear failure, and that damage does not concentrate (第1第2号ロ).",
    "割増係数 α は、せん断破壊等による急激な耐力低下がなく、塑性変形が特定の部分に集中しないことを"
    "確かめた場合に限ります（第1第2号ロ）。",
)
_NO_DECAY = Text(
    "No deterioration is allowed for. Set deterioration in [diagnosis] if the survey found any.",
    "劣化による低減は考慮していません。"
    "調査で劣化が認められた場合は [diagnosis] の deterioration を指定してください。",
)
_LIQUEFIABLE = Text(
    "The ground may liquefy: the building is not safe until that is dealt with (第1第4号ハ).",
    "液状化のおそれがある地盤です。対策がなければ安全な構造とは判断できません（第1第4号ハ）。",
)


def _increase_warnings(study: BuildingStudy, survey: Survey) -> list[Text]:
    brittle = brittle_rows(study, survey)
    places = listed(f"{own.storey} {own.direction}" for own in brittle or shear_failure_rows(study, survey))
    if not (places and any(own.increase for own in survey.strengths)):
        return []
    withheld = Text(
        f"The increase α is not applied to any storey: {places} may lose strength suddenly, which rules it "
        "out for the whole building (第1第2号ロ).",
        f"{places.ja} に急激な耐力低下のおそれがあるため、"
        "割増係数 α はどの階にも適用していません（第1第2号ロ）。",
    )
    doubted = Text(
        f"The increase α is applied, but {places} may fail in shear. Clear increase unless you have shown "
        "that this brings no sudden loss of strength (第1第2号ロ).",
        f"割増係数 α を適用していますが、{places.ja} はせん断破壊のおそれがあります。"
        "急激な耐力低下がないことを"
        "確かめていなければ、increase を外してください（第1第2号ロ）。",
    )
    return [withheld if brittle else doubted]


@dataclass(frozen=True)
class Diagnosis:
    """The storeys run in x and then in y, each from the lowest up."""

    study: BuildingStudy
    survey: Survey
    frames: tuple[FrameStorey, ...]
    timber: tuple[TimberStorey, ...]

    @property
    def storeys(self) -> tuple[FrameStorey | TimberStorey, ...]:
        return self.frames + self.timber

    @property
    def risk(self) -> str:
        return min((own.risk for own in self.storeys), key=RISKS.index)

    @property
    def compliant(self) -> bool:
        """Of the structure alone: the checklist is the engineer's."""
        return self.risk == "low"

    @property
    def verdict(self) -> Text:
        en, ja = VERDICTS[self.risk]
        if self.compliant:
            return Text(
                f"{en}. The building is safe once the checklist is confirmed",
                f"{ja}（チェックリストの確認が条件）",
            )
        return Text(en, ja)

    @property
    def warnings(self) -> list[Text]:
        ground = [_LIQUEFIABLE] if self.study.site.liquefiable else []
        return [*ground, *_increase_warnings(self.study, self.survey)]

    @property
    def notes(self) -> list[Text]:
        undecayed = self.survey.settings.deterioration == 1
        optional = {
            _FRAMES: self.frames,
            _GROUPED: any((own.eo_2 or 0) > own.eo_1 for own in self.frames),
            _INCREASED: any(own.increase > 1 for own in self.frames),
            _NO_DECAY: undecayed,
        }
        return [_FORMULAS, *self.study.in_own_labels(text for text, holds in optional.items() if holds)]

    def to_dict(self) -> dict[str, Any]:
        """The object that `diagnose --json` prints."""
        storeys = [
            {"method": "Is" if isinstance(own, FrameStorey) else "Iw"}
            | {key.removesuffix("_"): value for key, value in asdict(own).items()}
            for own in self.storeys
        ]
        return plain(
            {
                "compliant": self.compliant,
                "risk": self.risk,
                "verdict": self.verdict,
                "period_s": design_period(self.study, self.survey),
                "deterioration": self.survey.settings.deterioration,
                "storeys": storeys,
                "checklist": checklist_json(CHECKLIST),
                "notices": self.study.notices,
                "warnings": self.warnings,
                "notes": self.notes,
                "version": __version__,
                "edition": EDITION,
            }
        )


def diagnose(study: BuildingStudy) -> Diagnosis:
    if not isinstance(survey := study.diagnosis, Survey):
        remedy = Text(
            "Add it, with a table of strengths, or with floors and walls for timber.",
            "[diagnosis] を、strengths（木造では floors と walls）とともに追加してください。",
        )
        cause = Text("The study has no section [diagnosis]", "検討ファイルに [diagnosis] がありません")
        raise study.refusal(Fault(cause, remedy))
    names = [storey.name for storey in study.storeys]

    def place(own: Strength | Floor) -> tuple[str, int]:
        return own.direction, names.index(own.storey)

    return Diagnosis(
        study,
        survey,
        tuple(frame_storey(study, survey, own) for own in sorted(survey.strengths, key=place)),
        tuple(timber_storey(study, survey, own) for own in sorted(survey.floors, key=place)),
    )
