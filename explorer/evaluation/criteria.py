"""The one list of criteria. The evaluator, the search, the terminal, the page and the docs all read it."""

from collections.abc import Iterator
from dataclasses import replace

from explorer.evaluation import prescriptive, supports
from explorer.evaluation.measure import Criterion, Measure
from explorer.evaluation.response import Response
from explorer.rules import limits
from explorer.rules.arrays import Array
from explorer.study.criteria import on_route
from explorer.study.model import Study
from explorer.text import Text
from explorer.topics.ceilings.design import ceiling_measures

OWN_LIMIT = "the study's own limit"


def _drift(response: Response) -> list[Measure]:
    structure = response.structure
    rigidity = (structure.storey_stiffness * structure.storey_height)[:, :, None]
    angle = response.storey_shear / (rigidity * response.assumptions.storey_stiffness)
    return [Measure(angle, limits.max_drift(structure.low), items=structure.storey_names)]


def _storey_strength(response: Response) -> list[Measure]:
    structure = response.structure
    allowable = structure.allowable_shear[None, :, :, None]
    return [Measure(response.storey_shear, allowable, items=structure.storey_names)]


def _wind(response: Response) -> list[Measure]:
    return [Measure(limits.WIND_FACTOR * response.structure.wind[None, :, None], response.wind_resistance)]


def _scope(response: Response) -> list[Measure]:
    study = response.study
    covered = limits.in_scope(study.building.height_m, study.site.soil_class, study.site.liquefiable)
    return [Measure(0.0 if covered else 2.0, 1.0)]


def device_types(response: Response) -> Array:
    """The number of distinct devices in each layout."""
    return response.layer.device_types


def _margin(response: Response) -> Iterator[Measure]:
    for name, target in response.study.limits.margin.items():
        yield Measure(BY_NAME[name].utilisation(response), target, items=(name,))


CRITERIA = (
    Criterion(
        "displacement",
        Text("Displacement", "地震応答変位"),
        "δr",
        "m",
        "第6第2項第5号",
        lambda r: [Measure(r.limit.delta_r, r.delta_max)],
    ),
    Criterion(
        "damper_share",
        Text("Damper share", "減衰材の負担せん断力係数"),
        "μ",
        "",
        "第6第2項第8号",
        lambda r: [Measure(r.mu, limits.MIN_DAMPER_SHARE, at_least=True)],
    ),
    Criterion(
        "tangent_period",
        Text("Tangent period", "接線周期"),
        "Tt",
        "s",
        "第6第2項第9号",
        lambda r: [Measure(r.tangent_period, limits.min_tangent_period(r.structure.low), at_least=True)],
    ),
    Criterion(
        "design_limit",
        Text("Design limit displacement", "設計限界変位"),
        "δs",
        "m",
        "第4第1号ニ",
        prescriptive.design_limit,
    ),
    Criterion(
        "yield_force",
        Text("Force at yield", "降伏時の水平力"),
        "Qy/A",
        "kN/m2",
        "第4第1号ヘ(1)",
        prescriptive.yield_force,
    ),
    Criterion(
        "limit_force",
        Text("Force at the design limit", "設計限界変位時の水平力"),
        "ΣF(δs)/A",
        "kN/m2",
        "第4第1号ヘ(2)",
        prescriptive.limit_force,
    ),
    Criterion(
        "damping",
        Text("Equivalent damping", "等価粘性減衰定数"),
        "hd+hv",
        "",
        "第4第1号ト",
        prescriptive.damping,
    ),
    Criterion(
        "area_per_bearing",
        Text("Area per bearing", "支承材1基あたりの建築面積"),
        "A/n",
        "m2",
        "第4第1号ホ",
        lambda r: [Measure(r.study.building.area_m2 / r.layer.bearings, limits.MAX_AREA_PER_BEARING_M2)],
    ),
    Criterion("drift", Text("Storey drift", "層間変形角"), "Qi/(ki·hi)", "rad", "第6第3項第3号", _drift),
    Criterion(
        "storey_strength",
        Text("Storey strength", "層の短期許容せん断力"),
        "Qi",
        "kN",
        "第6第3項第1号",
        _storey_strength,
        lambda study: study.retrofit is not None,
    ),
    Criterion(
        "eccentricity",
        Text("Eccentricity", "免震層の偏心率"),
        "Re",
        "",
        "第6第2項第3号",
        lambda r: [Measure(r.eccentricity, limits.MAX_ECCENTRICITY)],
    ),
    Criterion(
        "long_term_pressure",
        Text("Long-term pressure", "長期面圧"),
        "NL/A",
        "MPa",
        "第6第6項",
        supports.long_term_pressure,
    ),
    Criterion(
        "short_term_pressure",
        Text("Short-term pressure", "短期面圧"),
        "(NL+E)/A",
        "MPa",
        "第6第6項",
        supports.short_term_pressure,
    ),
    Criterion(
        "ultimate_pressure",
        Text("Ultimate pressure", "終局時の面圧"),
        "(1.3N+E)/A",
        "MPa",
        "第6第2項第10号イ",
        supports.ultimate_pressure,
    ),
    Criterion("uplift", Text("Uplift", "引抜き"), "E", "kN", "第6第2項第10号ロ", supports.uplift),
    Criterion(
        "damper_velocity",
        Text("Damper velocity", "減衰材の応答速度"),
        "Vr",
        "m/s",
        "第6第2項第7号",
        lambda r: [Measure(r.vr, r.layer.oil_velocities[1])],
    ),
    Criterion("wind", Text("Wind", "暴風時の水平力"), "1.6Qw", "kN", "第6第2項第6号, 第3項第5号", _wind),
    Criterion(
        "clearance",
        Text("Clearance", "クリアランス"),
        "δr+gap",
        "m",
        "第6第3項第5号",
        lambda r: [Measure(r.limit.delta_r + r.structure.clearance_gap, r.study.isolation.clearance_m)],
        lambda study: study.isolation.clearance_m is not None,
    ),
    Criterion(
        "prescribed_clearance",
        Text("Prescribed clearance", "クリアランス（仕様規定）"),
        "",
        "m",
        "第4第2号ヘ",
        prescriptive.clearance,
        lambda study: study.isolation.clearance_m is not None,
    ),
    Criterion(
        "plan_aspect", Text("Plan aspect", "平面の辺長比"), "", "", "第4第2号ハ", prescriptive.plan_aspect
    ),
    Criterion(
        "slab", Text("Base slab thickness", "最下階の床版の厚さ"), "", "m", "第4第2号ト", prescriptive.slab
    ),
    Criterion(
        "ground_bearing",
        Text("Ground bearing capacity", "地盤の長期許容応力度"),
        "",
        "kN/m2",
        "第2第2項",
        prescriptive.ground_bearing,
    ),
    Criterion("scope", Text("Scope", "適用範囲"), "", "", "第2, 第3第2号", _scope),
    Criterion(
        "ceiling",
        Text("Ceilings", "特定天井"),
        "",
        "",
        "第6第3項第8号",
        ceiling_measures,
        lambda study: study.ceilings is not None,
    ),
    Criterion(
        "restoring_force",
        Text("Restoring force", "復元力"),
        "Tt",
        "s",
        "[practice]",
        lambda r: [Measure(r.tangent_period, r.study.limits.max_tangent_period_s)],
        source="practice",
    ),
    Criterion(
        "base_shear",
        Text("Base shear", "ベースシア係数"),
        "γR/W",
        "",
        OWN_LIMIT,
        lambda r: [Measure(r.base_shear, r.study.limits.max_base_shear)],
        lambda study: study.limits.max_base_shear is not None,
        "user",
    ),
    Criterion(
        "device_types",
        Text("Device types", "装置の種類数"),
        "",
        "",
        OWN_LIMIT,
        lambda r: [Measure(device_types(r), r.study.limits.max_device_types)],
        lambda study: study.limits.max_device_types is not None,
        "user",
    ),
    Criterion(
        "margin",
        Text("Required margin", "要求余裕度"),
        "",
        "",
        OWN_LIMIT,
        _margin,
        lambda study: bool(study.limits.margin),
        "user",
    ),
)

BY_NAME = {criterion.name: criterion for criterion in CRITERIA}
# The criteria that no layout changes.
FIXED = frozenset({"scope", "ceiling", "prescribed_clearance", "plan_aspect", "slab", "ground_bearing"})
# The law asks these only of the calculation route.
_KEPT = {
    name: replace(BY_NAME[name], clause="[practice]", source="practice")
    for name in ("eccentricity", "long_term_pressure")
}
_BY_ROUTE = {
    "calculation": tuple(c for c in CRITERIA if on_route(c.name, "calculation")),
    "prescriptive": tuple(_KEPT.get(c.name, c) for c in CRITERIA if on_route(c.name, "prescriptive")),
}


def criteria_of(study: Study) -> tuple[Criterion, ...]:
    """The study's criteria, waived ones included."""
    return tuple(criterion for criterion in _BY_ROUTE[study.route] if criterion.applies(study))
