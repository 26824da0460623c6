"""The ceilings' verdict, what must be said beside it, and the same as JSON."""

from dataclasses import dataclass
from typing import Any

from explorer.checking.advice import DISCLAIMER
from explorer.rules.ceiling_spectra import MIN_MODES
from explorer.rules.ceilings import LOWEST_COEFFICIENT, floor_band
from explorer.strict_json import plain
from explorer.study.model import BuildingStudy
from explorer.text import Text, joined
from explorer.topics.ceilings.design import CHECKS, Ceilings, Design, ceiling_notes, conditions_of, has_relief
from explorer.topics.ceilings.methods import Worked, work_ceilings
from explorer.topics.ceilings.reader import SPECTRUM_METHODS
from explorer.version import __version__

BANDS = (Text("lower", "下層階"), Text("middle", "中間階"), Text("upper", "上層階"))
_SPECIFICATION_LIST = (
    Text("the parts are bolted or screwed together (第3第1項第2号)", "天井材を相互に緊結（第3第1項第2号）"),
    Text(
        "any supporting frame is stiff, strong and tied to the structure (第3号)",
        "支持構造部の剛性・強度と躯体への緊結（第3号）",
    ),
    Text("the hangers meet JIS A 6517 (第4号)", "吊り材は JIS A 6517 に適合（第4号）"),
    Text("hangers and braces are tied to the structure (第5号)", "吊り材・斜め部材を躯体等に緊結（第5号）"),
    Text("the surface has no step (第7号)", "天井面に段差等がない（第7号）"),
    Text("the hanging length is about even (第8号)", "吊り長さがおおむね均一（第8号）"),
    Text(
        "V braces of JIS G 3302 or G 3321 steel, and the hangers, are spread evenly (第6号, 第9号)",
        "斜め部材は JIS G 3302・G 3321 の V 字状の組とし、吊り材とともに釣合い良く配置（第6号、第9号）",
    ),
    Text("an outdoor ceiling resists wind (第11号)", "屋外に面する天井は風圧で脱落しない（第11号）"),
)
_CALCULATION_LIST = (
    Text(
        "hangers and braces are spread evenly, on a stiff and strong support (第3第2項第1号)",
        "吊り材・斜め部材の釣合い良い配置と、支持構造部の剛性・強度（第3第2項第1号）",
    ),
    Text(
        "the surface moves as one, which a lay-in grid does not, and its joints carry the forces (イ)",
        "天井面が一体に挙動し（システム天井は原則対象外）、接合部が力を伝える（イ）",
    ),
    Text("no part has a harmful concentration of stress", "有害な応力集中がない"),
    Text(
        "any vertical force is carried together with the horizontal one (ロ)",
        "鉛直力は水平力と同時に負担（ロ）",
    ),
    Text(
        "wind, and shocks other than earthquakes, are allowed for (ニ)",
        "風圧と地震以外の震動・衝撃を考慮（ニ）",
    ),
)
_SPECTRA = Text(
    "[unchecked] The spectrum methods take the drift from a draft of Notification 1457. [reading] The modes "
    "are those of the storeys' stiffnesses, and the worse of x and y is shown. They hold only for a fixed "
    "frame that stays elastic in the rare earthquake and does not twist.",
    "[未照合] スペクトル法の層間変形角は告示第1457号の案文によります。[解釈] 固有モードは層剛性から求め、"
    "x・y の不利な方を示します。稀に発生する地震で弾性にとどまり、ねじれのない非免震建築物に限ります。",
)
_FEW_MODES = Text(
    "[reading] The commentary asks the response spectrum method for three modes or more, and these storeys "
    "have fewer. All are taken, but a roof's own modes are not among them.",
    "[解釈] 解説は応答スペクトル法に3次以上のモードを求めていますが、この階数では足りません。"
    "全モードを採用していますが、屋根自体の振動モードは含みません。",
)
_STAND_IN = Text(
    "The spectrum methods are for fixed buildings only. With isolation, such a ceiling is checked by the "
    "seismic coefficient method.",
    "スペクトル法は非免震建築物に限られるため、免震の場合は水平震度法で検定します。",
)
_NO_RELIEF = Text(
    "[reading] k = 0.5 belongs to the calculation route of Notification 2009, which this study is outside. "
    "The isolated ceilings therefore take the fixed building's k.",
    "[解釈] k = 0.5 は告示第2009号の構造計算ルートの規定で、この検討はその対象外です。"
    "免震の場合も非免震と同じ k を用います。",
)
_BELOW_RIGID = Text(
    "Table 3.1 gives a k under 0.5 here. A rigid ceiling, and every other method, takes 0.5 or more.",
    "表3.1 による k が剛な天井の値 0.5 を下回ります。他の方法はいずれも 0.5 以上です。",
)


def _design_data(design: Design) -> dict[str, Any]:
    return {
        "k": design.coefficient,
        "horizontal_kn": design.horizontal_kn,
        "vertical_kn": design.vertical_kn,
        "brace_pairs": design.pairs,
        "gap_m": design.gap_m,
        "failing": [check.key for check in design.failing],
        "checks": {
            check.key: {"given": check.given, "limit": check.limit, "utilisation": check.utilisation}
            for check in design.checks
        },
    }


@dataclass(frozen=True)
class Report:
    """The verdict is on the isolated building if the study has isolators, and else on the fixed one."""

    study: BuildingStudy
    ceilings: list[Worked]

    @property
    def isolated(self) -> bool:
        return isinstance(self.study.ceilings, Ceilings) and self.study.ceilings.isolated

    @property
    def deciding(self) -> list[tuple[str, Design]]:
        return [(own.ceiling.name, design) for own in self.ceilings if (design := own.design(self.isolated))]

    @property
    def compliant(self) -> bool:
        return not any(design.failing for _, design in self.deciding)

    @property
    def conditions(self) -> list[Text]:
        """What the study leaves open, and the verdict rests on."""
        return [text for name, design in self.deciding for text in conditions_of(name, design)]

    @property
    def verdict(self) -> Text:
        if not self.deciding:
            return Text("No ceiling is a specified one.", "特定天井に該当する天井はありません。")
        case = (
            Text("With isolation", "免震の場合")
            if self.isolated
            else Text("Without isolation", "非免震の場合")
        )
        failing = [
            Text("{} ({})", "{}（{}）").format(name, CHECKS[check.key][0])
            for name, design in self.deciding
            for check in design.failing
        ]
        if failing:
            words = Text("{}, the ceilings fail: {}.", "{}、天井は不適合：{}。")
        elif self.conditions:
            words = Text("{}, the ceilings comply, given {}.", "{}、天井は次を条件に適合：{}。")
        else:
            words = Text("{}, the ceilings comply.", "{}、天井は適合します。")
        return words.format(case, joined(failing or self.conditions, "; "))

    @property
    def checklist(self) -> list[Text]:
        specification = {design.method == "specification" for _, design in self.deciding}
        items = list(_SPECIFICATION_LIST) if True in specification else []
        return [*items, *_CALCULATION_LIST] if False in specification else items

    @property
    def notes(self) -> list[Text]:
        specified = [own for own in self.ceilings if own.fixed]
        simplified = [own.fixed[SPECTRUM_METHODS[0]] for own in specified if SPECTRUM_METHODS[0] in own.fixed]
        optional = {
            _NO_RELIEF: specified and not has_relief(self.study),
            _SPECTRA: simplified,
            _FEW_MODES: len(self.study.storeys) < MIN_MODES
            and any("response_spectrum" in own.fixed for own in specified),
            _STAND_IN: any(own.ceiling.method in SPECTRUM_METHODS for own in specified),
            _BELOW_RIGID: any(design.coefficient < LOWEST_COEFFICIENT for design in simplified),
        }
        return [*ceiling_notes(self.study), *(text for text, holds in optional.items() if holds)]

    def to_dict(self) -> dict[str, Any]:
        """The object that `ceiling --json` prints."""
        ceilings = [
            {
                "name": own.ceiling.name,
                "specified": own.ceiling.specified,
                "method": own.ceiling.method,
                "floor_number": own.floor[0],
                "floor_count": own.floor[1],
                "band": BANDS[floor_band(*own.floor)],
                "fixed": {method: _design_data(design) for method, design in own.fixed.items()},
                "isolated": {method: _design_data(design) for method, design in own.isolated.items()},
                "refused": own.refused,
                "brace_pairs_saved": own.pairs_saved,
            }
            for own in self.ceilings
        ]
        return plain(
            {
                "compliant": self.compliant,
                "verdict": self.verdict,
                "building": "isolated" if self.isolated else "fixed",
                "conditions": self.conditions,
                "ceilings": ceilings,
                "checklist": self.checklist,
                "notices": self.study.notices,
                "notes": [*self.notes, DISCLAIMER],
                "version": __version__,
            }
        )


def report_ceilings(study: BuildingStudy) -> Report:
    return Report(study, work_ceilings(study))
