"""What a careful engineer asks beyond the law, each as a rule that can be added to a study."""

from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from typing import Any

from explorer.study.choices import searched_choices
from explorer.study.geometry import mirror_pairs
from explorer.study.kinds import KINDS
from explorer.study.model import Study
from explorer.study.settings import Recommend
from explorer.text import Text

RUBBER = [name for name, kind in KINDS.items() if kind.rubber]
# By key of [limits], the most important first.
WISHES = {
    "weight_tolerance": Text("±{:.3g} % of weight", "重量 ±{:.3g} %"),
    "min_torsion_ratio": Text("a torsion ratio of {:g}", "弾力半径比 {:g} 以上"),
    "symmetric": Text("symmetry", "対称な配置"),
    "perimeter_kinds": Text("rubber on the perimeter", "外周は積層ゴム"),
    "max_device_types": Text("at most {} types", "{} 種類以下"),
}
_STRICTER: dict[str, Any] = {
    "weight_tolerance": max,
    "min_torsion_ratio": max,
    "symmetric": max,
    "perimeter_kinds": lambda own, wished: [kind for kind in own if kind in wished],
    "max_device_types": min,
}
_CRITERION = {
    "weight_tolerance": "weight_tolerance",
    "min_torsion_ratio": "torsion",
    "max_device_types": "device_types",
}


def settings_of(study: Study) -> Recommend:
    return study.recommend or Recommend()


def wishes_of(study: Study) -> list[str]:
    own = settings_of(study).wishes
    return list(WISHES if own is None else own)


def wished_value(study: Study, key: str) -> Any:
    return ({"symmetric": True, "perimeter_kinds": RUBBER} | dict(settings_of(study)))[key]


def wish_label(key: str, value: Any) -> Text:
    return WISHES[key].format(100 * value if key == "weight_tolerance" else value)


def with_wish(study: Study, key: str, value: Any = None) -> Study:
    """The study with the wish as a rule. A stricter rule of its own stays, and so do its `sources`."""
    own, wished = getattr(study.limits, key), wished_value(study, key) if value is None else value
    value = wished if own is None else _STRICTER[key](own, wished)
    # As a rule it asks nothing of a plan with no symmetry, but such a plan does not meet the wish.
    plans = tuple(plan for plan in study.plans if key != "symmetric" or len(mirror_pairs(plan)))
    return replace(study, plans=plans or study.plans, limits=study.limits.model_copy(update={key: value}))


def with_wishes(study: Study, keys: Iterable[str]) -> Study:
    return reduce(with_wish, keys, study)


def obstacle(study: Study, key: str, value: Any = None) -> Text | None:
    """Why the wish does not apply to this study, if it does not. Ask before searching `with_wish`."""
    wished = with_wish(study, key, value)
    if _CRITERION.get(key) in study.waive:
        return Text("the study waives it", "検討で判定対象外としています")
    if key == "min_torsion_ratio" and study.route == "prescriptive":
        return Text("the prescriptive route works no response", "仕様規定ルートでは応答を検定しません")
    if key == "symmetric" and not any(len(mirror_pairs(plan)) for plan in study.plans):
        return Text("the supports and their loads are not symmetric", "支点の配置と軸力が対称ではありません")
    kinds = wished.limits.perimeter_kinds
    if key == "perimeter_kinds" and not any(device.kind in (kinds or ()) for device in study.catalogue):
        return Text("the catalogue has no such bearing", "該当する支承材がカタログにありません")
    if not all(own.options for plan in wished.plans for own in searched_choices(wished, plan)):
        return Text(
            "with the study's other rules, it leaves a position no device",
            "他の指定と合わせると、置ける免震材料のない位置が生じます",
        )
    return None
