"""What a careful engineer asks beyond the law, each as a rule that can be added to a study."""

from dataclasses import replace
from typing import Any

from explorer.study.axial import left_off, with_stricter_axial_forces
from explorer.study.choices import searched_choices
from explorer.study.geometry import mirror_pairs
from explorer.study.model import Study
from explorer.study.settings import Recommend
from explorer.study.systems import RUBBER
from explorer.text import Text

ZONES, AXIAL, PERFORMANCE = "zones", "axial_forces", "performance"
# By key of [limits], the most important first.
WISHES = {
    "weight_tolerance": Text("±{:.3g} % of weight", "重量 ±{:.3g} %"),
    "min_torsion_ratio": Text("a torsion ratio of {:g}", "弾力半径比 {:g} 以上"),
    "symmetric": Text("symmetry", "対称な配置"),
    "perimeter_kinds": Text("rubber on the perimeter", "外周は積層ゴム"),
    "max_device_types": Text("at most {} types", "{} 種類以下"),
}
# The values of the wishes that give way by steps, where they are not numbers.
CORNERS, ALL_AXIAL, BUT_DIAGONAL, DIAGONAL = "corners", "all", "all_but_diagonal", "diagonal"
_LABELS = {
    PERFORMANCE: Text("the performance goal", "目標性能"),
    ZONES: Text("a few zones", "少数のゾーン"),
    CORNERS: Text("rubber at the corners", "隅柱は積層ゴム"),
    ALL_AXIAL: Text("the stricter axial forces", "厳しめの地震時軸力"),
    BUT_DIAGONAL: Text("the stricter axial forces, but for 45°", "厳しめの地震時軸力（45°方向を除く）"),
    DIAGONAL: Text("an input at 45°", "45°方向の入力"),
}
_LESSER: dict[str, list[Any]] = {
    "weight_tolerance": [0.03],
    "min_torsion_ratio": [0.8],
    "perimeter_kinds": [CORNERS],
    "max_device_types": [6],
}
_STRICTER: dict[str, Any] = {
    "weight_tolerance": max,
    "min_torsion_ratio": max,
    "symmetric": max,
    "perimeter_kinds": lambda own, wished: [kind for kind in own if kind in wished],
    "corner_kinds": lambda own, wished: [kind for kind in own if kind in wished],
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
    """In order. A study that lists its own wishes gets just those, unless it asks for the other two."""
    settings = settings_of(study)
    names, is_default = list(WISHES if settings.wishes is None else settings.wishes), settings.wishes is None
    if is_default if settings.axial_forces is None else settings.axial_forces:
        names.insert(names.index("weight_tolerance") + 1 if "weight_tolerance" in names else 0, AXIAL)
    if is_default if settings.zones is None else settings.zones:
        names.insert(0, ZONES)
    return names


def wished_value(study: Study, key: str) -> Any:
    fixed = {"symmetric": True, "perimeter_kinds": RUBBER, ZONES: True, AXIAL: ALL_AXIAL, PERFORMANCE: True}
    return (dict(settings_of(study)) | fixed)[key]


def steps_of(study: Study, key: str) -> list[Any]:
    """The values that a wish takes in turn. What the study itself asks for does not give way."""
    settings, first = settings_of(study), wished_value(study, key)
    if key == AXIAL:
        lacking = {name for keys in left_off(study).values() for name in keys}
        return [first, BUT_DIAGONAL, DIAGONAL] if lacking > {DIAGONAL} else [first]
    if settings.wishes is not None or getattr(settings, key, None) != getattr(Recommend(), key, None):
        return [first]
    return [first, *_LESSER.get(key, ())]


def wish_label(key: str, value: Any) -> Text:
    if key in _LABELS or isinstance(value, str):
        return _LABELS[key if key in _LABELS else value]
    return WISHES[key].format(100 * value if key == "weight_tolerance" else value)


def _with_axial_forces(study: Study, value: str) -> Study:
    stricter = study if value == DIAGONAL else with_stricter_axial_forces(study)
    diagonal = study.isolation.diagonal or value != BUT_DIAGONAL
    return replace(stricter, isolation=stricter.isolation.model_copy(update={"diagonal": diagonal}))


def with_wish(study: Study, key: str, value: Any = None) -> Study:
    """The study with the wish as a rule. A stricter rule of its own stays, and so do its `sources`."""
    if key == AXIAL:
        return _with_axial_forces(study, value or ALL_AXIAL)
    if value == CORNERS:
        key, value = "corner_kinds", RUBBER
    own, wished = getattr(study.limits, key), wished_value(study, key) if value is None else value
    value = wished if own is None else _STRICTER[key](own, wished)
    # As a rule it asks nothing of a plan with no symmetry, but such a plan does not meet the wish.
    plans = tuple(plan for plan in study.plans if key != "symmetric" or len(mirror_pairs(plan)))
    return replace(study, plans=plans or study.plans, limits=study.limits.model_copy(update={key: value}))


def obstacle(study: Study, key: str, value: Any = None) -> Text | None:
    """Why the wish does not apply to this study, if it does not. Ask before searching `with_wish`."""
    wished = with_wish(study, key, value)
    if _CRITERION.get(key) in study.waive:
        return Text("the study waives it", "検討で判定対象外としています")
    if key in ("min_torsion_ratio", AXIAL) and study.route == "prescriptive":
        return Text("the prescriptive route calculates no response", "仕様規定ルートでは応答を検定しません")
    if key == "symmetric" and not any(len(mirror_pairs(plan)) for plan in study.plans):
        return Text("the supports and their loads are not symmetric", "支点の配置と軸力が対称ではありません")
    kinds = wished.limits.corner_kinds if value == CORNERS else wished.limits.perimeter_kinds
    if key == "perimeter_kinds" and not any(device.kind in (kinds or ()) for device in study.catalogue):
        return Text("the catalogue has no such bearing", "該当する支承材がカタログにありません")
    if not all(own.options for plan in wished.plans for own in searched_choices(wished, plan)):
        return Text(
            "with the study's other rules, it leaves a position no device",
            "他の指定と合わせると、置ける免震材料のない位置が生じます",
        )
    return None
