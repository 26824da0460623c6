"""The fixed building's verdict, and what must be said beside it."""

from collections.abc import Sequence

from explorer.checking.advice import SOIL_NOTE
from explorer.rules.limit_strength import max_safety_drift
from explorer.rules.site import SimplifiedGs
from explorer.study.model import BuildingStudy
from explorer.text import Text, joined, listed
from explorer.topics.fixed_base.limits import Limits
from explorer.topics.fixed_base.reader import FixedBase

CHECKS = {
    "damage_strength": Text("strength at the damage limit", "損傷限界耐力"),
    "damage_drift": Text("drift in the rare earthquake", "損傷限界の層間変形角"),
    "safety_strength": Text("strength at the safety limit", "安全限界耐力"),
}
DRAFT = Text(
    "[unchecked] This follows a draft of Notification 1457. Bdi, p, γ1, the floor forces and the drift "
    "limits are taken as enacted, but were not compared with the enacted text.",
    "[未照合] 告示第1457号の案文によります。"
    "Bdi、p、γ1、各階の地震力、変形角の制限は施行後の規定としていますが、"
    "条文とは照合していません。",
)
NOT_CHECKED = (
    Text("the members' stresses and limit deformations", "部材の応力度と限界変形角"),
    Text("gravity, snow and wind", "長期・積雪時・暴風時の検討"),
    Text("the basement and foundations", "地下部分と基礎"),
    Text("the fixings of roofing and cladding", "屋根ふき材・外装材の緊結部分"),
    Text("that all members that yield share one γ1", "降伏するすべての部材で γ1 が等しいこと"),
    Text("outer walls in landslide zones", "土砂災害特別警戒区域内の外壁等"),
    Text("P-delta effects", "P-Δ効果"),
)
_NO_ECCENTRICITY = Text(
    "Fe is 1 in each storey whose eccentricity is not given, which holds up to Re = 0.15.",
    "偏心率の入力がない階は Fe = 1 としています（Re が 0.15 以下の場合に成り立ちます）。",
)
_ECCENTRICITY = Text(
    "[unchecked] Fe follows Notification 1792. [reading] It lowers Qs and leaves the displacements, and is "
    "left out where the longer period and the added damping would make the result better.",
    "[未照合] Fe は告示第1792号によります。[解釈] Fe は Qs だけを低減し、変位は変えません。"
    "周期の伸びと減衰の増加でかえって有利になる場合は考慮しません。",
)
_SPRINGS = Text(
    "[reading] The same springs serve at both limits. The damping with them is the draft's, and the enacted "
    "formula may give less. Drifts leave out the sway and the rocking.",
    "[解釈] 両限界で同じ地盤ばねを用います。相互作用による減衰は案文の式で、施行後の式ではより小さくなる"
    "おそれがあります。層間変位にスウェイとロッキングは含みません。",
)


def verdict(directions: Sequence[Limits]) -> Text:
    ways = {name: [own.direction for own in directions if name in own.failing] for name in CHECKS}
    failing = [
        Text("{} ({})", "{}（{}）").format(CHECKS[name], ", ".join(own)) for name, own in ways.items() if own
    ]
    if not failing:
        return Text(
            "Without isolation, the building meets the damage limit and the safety limit.",
            "非免震の場合、損傷限界と安全限界をともに満たします。",
        )
    fails = Text("Without isolation, the building fails: {}.", "非免震の場合は不適合：{}。")
    return fails.format(joined(failing, "; "))


def _capped(study: BuildingStudy, directions: Sequence[Limits]) -> list[Text]:
    names = listed(s.name for i, s in enumerate(study.storeys) if any(own.capped[i] for own in directions))
    angle = f"1/{1 / max_safety_drift(study.building.structure):.0f}"
    text = Text(
        f"The safety limit of {names} is cut to a drift of {angle}, the most that the law allows.",
        f"{names.ja} の安全限界変位は、上限の変形角 {angle} で打ち切りました。",
    )
    return [text] if names else []


def _low_gs(study: BuildingStudy, directions: Sequence[Limits]) -> list[Text]:
    simplified = max(SimplifiedGs(study.site.soil_class)(own.safety.period) for own in directions)
    if study.site.gs is None or study.site.gs >= simplified:
        return []
    return [
        Text(
            f"gs = {study.site.gs:g} is used at the safety limit, where the soil class gives "
            f"{simplified:.2f}. Confirm that it holds at the fixed building's period too.",
            f"安全限界に Gs = {study.site.gs:g} を用いています（略算法では {simplified:.2f}）。"
            "非免震時の周期でも妥当か確認してください。",
        )
    ]


def notes(study: BuildingStudy, directions: Sequence[Limits]) -> list[Text]:
    assert isinstance(study.fixed_base, FixedBase)
    stated = [curve.eccentricity is not None for own in study.fixed_base.curves for curve in own]
    springs = any(own.damage.period > own.damage.frame_period for own in directions)
    optional = {
        _NO_ECCENTRICITY: not all(stated),
        _ECCENTRICITY: any(stated),
        _SPRINGS: springs,
        SOIL_NOTE: study.soil is not None,
    }
    chosen = [text for text, holds in optional.items() if holds]
    return [DRAFT, *_capped(study, directions), *_low_gs(study, directions), *chosen]
