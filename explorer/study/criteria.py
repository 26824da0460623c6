"""The one list of criteria. The readers, the evaluator, the search, the pages and the docs all follow it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from explorer.study.model import Study
from explorer.text import Text, joined

OWN_LIMIT = "the study's own limit"
ESTIMATED = Text("{} (estimate)", "{}（概算）")
CALCULATION, PRESCRIPTIVE = ("calculation",), ("prescriptive",)
BOTH = CALCULATION + PRESCRIPTIVE


@dataclass(frozen=True)
class Criterion:
    """`source` tells the law's criteria from common practice and from the user's own."""

    name: str
    label: Text
    unit: str
    clause: str
    routes: tuple[str, ...]
    applies: Callable[[Study], bool] = lambda study: True
    source: Literal["law", "practice", "user"] = "law"


def _own_limit(name: str, label: Text, key: str, routes: tuple[str, ...] = BOTH) -> Criterion:
    """One that applies where the study sets this key of [limits], none of which may be 0."""
    return Criterion(
        name, label, "", OWN_LIMIT, routes, lambda study: bool(getattr(study.limits, key)), "user"
    )


CRITERIA = (
    Criterion("displacement", Text("Displacement", "地震応答変位"), "m", "第6第2項第5号", CALCULATION),
    Criterion(
        "damper_share", Text("Damper share", "減衰材の負担せん断力係数"), "", "第6第2項第8号", CALCULATION
    ),
    Criterion("tangent_period", Text("Tangent period", "接線周期"), "s", "第6第2項第9号", CALCULATION),
    Criterion(
        "design_limit", Text("Design limit displacement", "設計限界変位"), "m", "第4第1号ニ", PRESCRIPTIVE
    ),
    Criterion(
        "yield_force", Text("Force at yield", "降伏時の水平力"), "kN/m2", "第4第1号ヘ(1)", PRESCRIPTIVE
    ),
    Criterion(
        "limit_force",
        Text("Force at the design limit", "設計限界変位時の水平力"),
        "kN/m2",
        "第4第1号ヘ(2)",
        PRESCRIPTIVE,
    ),
    Criterion("damping", Text("Equivalent damping", "等価粘性減衰定数"), "", "第4第1号ト", PRESCRIPTIVE),
    Criterion(
        "area_per_bearing", Text("Area per bearing", "支承材1基あたりの建築面積"), "m2", "第4第1号ホ", BOTH
    ),
    Criterion("drift", Text("Storey drift", "層間変形角"), "rad", "第6第3項第3号", CALCULATION),
    Criterion(
        "storey_strength",
        Text("Storey strength", "層の短期許容せん断力"),
        "kN",
        "第6第3項第1号",
        CALCULATION,
        lambda study: study.retrofit is not None,
    ),
    Criterion("eccentricity", Text("Eccentricity", "免震層の偏心率"), "", "第6第2項第3号", BOTH),
    Criterion("long_term_pressure", Text("Long-term pressure", "長期面圧"), "MPa", "第6第6項", BOTH),
    Criterion("short_term_pressure", Text("Short-term pressure", "短期面圧"), "MPa", "第6第6項", CALCULATION),
    Criterion(
        "ultimate_pressure",
        Text("Ultimate pressure", "地震時最大面圧（上下動考慮）"),
        "MPa",
        "第6第2項第10号イ",
        CALCULATION,
    ),
    Criterion("uplift", Text("Uplift", "引抜き"), "kN", "第6第2項第10号ロ", CALCULATION),
    Criterion(
        "damper_velocity", Text("Damper velocity", "減衰材の応答速度"), "m/s", "第6第2項第7号", CALCULATION
    ),
    Criterion("wind", Text("Wind", "暴風時の水平力"), "kN", "第6第2項第6号, 第3項第5号", CALCULATION),
    Criterion(
        "clearance",
        Text("Clearance", "クリアランス"),
        "m",
        "第6第3項第5号",
        CALCULATION,
        lambda study: study.isolation.clearance_m is not None,
    ),
    Criterion(
        "prescribed_clearance",
        Text("Prescribed clearance", "クリアランス（仕様規定）"),
        "m",
        "第4第2号ヘ",
        PRESCRIPTIVE,
        lambda study: study.isolation.clearance_m is not None,
    ),
    Criterion("plan_aspect", Text("Plan aspect", "平面の辺長比"), "", "第4第2号ハ", PRESCRIPTIVE),
    Criterion("slab", Text("Base slab thickness", "最下階の床版の厚さ"), "m", "第4第2号ト", PRESCRIPTIVE),
    Criterion(
        "ground_bearing",
        Text("Ground bearing capacity", "地盤の長期許容応力度"),
        "kN/m2",
        "第2第2項",
        PRESCRIPTIVE,
    ),
    Criterion("scope", Text("Scope", "適用範囲"), "", "第2, 第3第2号", BOTH),
    Criterion(
        "ceiling",
        Text("Ceilings", "特定天井"),
        "",
        "第6第3項第8号",
        BOTH,
        lambda study: study.ceilings is not None,
    ),
    Criterion(
        "restoring_force",
        Text("Restoring force", "接線周期の上限"),
        "s",
        "[practice]",
        CALCULATION,
        source="practice",
    ),
    _own_limit("base_shear", Text("Base shear", "ベースシア係数"), "max_base_shear"),
    _own_limit("device_types", Text("Device types", "免震材料の種類数"), "max_device_types"),
    _own_limit("torsion", Text("Torsion ratio", "弾力半径比"), "min_torsion_ratio", CALCULATION),
    _own_limit("weight_tolerance", Text("Weight tolerance", "重量変動への余裕"), "weight_tolerance"),
    _own_limit("margin", Text("Required margin", "要求余裕度"), "margin"),
)

BY_NAME = {criterion.name: criterion for criterion in CRITERIA}
# The criteria that no layout changes.
FIXED = frozenset({"scope", "ceiling", "prescribed_clearance", "plan_aspect", "slab", "ground_bearing"})
# Those that count or measure the devices, whatever the building does.
OF_DEVICES = frozenset({"area_per_bearing", "device_types", "design_limit"})
# Those that have a value at each support.
OF_SUPPORTS = frozenset({"long_term_pressure", "short_term_pressure", "ultimate_pressure", "uplift"})
# The law asks these only of the calculation route.
_KEPT = {
    name: replace(BY_NAME[name], clause="[practice]", source="practice")
    for name in ("eccentricity", "long_term_pressure")
}
_BY_ROUTE = {
    "calculation": tuple(c for c in CRITERIA if "calculation" in c.routes),
    "prescriptive": tuple(_KEPT.get(c.name, c) for c in CRITERIA if "prescriptive" in c.routes),
}


def criteria_of(study: Study) -> tuple[Criterion, ...]:
    """The study's criteria, waived ones included."""
    return tuple(criterion for criterion in _BY_ROUTE[study.route] if criterion.applies(study))


def labels(*names: str | None) -> Text:
    """In English a criterion goes by the name that a study gives it."""
    return joined(Text(name, BY_NAME[name].label.ja if name in BY_NAME else name) for name in names if name)


@lru_cache(maxsize=8)
def with_margin(study: Study) -> frozenset[str]:
    """The enforced criteria that a margin speaks of: not the count of types, nor any that no layout moves."""
    left_out = {*study.waive, *FIXED, "device_types", "margin", "weight_tolerance"}
    supports = [plan.supports for plan in study.plans]
    if len(set(map(len, supports))) == 1 and all(each.max_count == 1 for own in supports for each in own):
        left_out.add("area_per_bearing")
    return frozenset(criterion.name for criterion in criteria_of(study)) - left_out
