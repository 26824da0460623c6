"""Changes to a study that may let a layout comply, each in steps from the smallest to the largest."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from explorer.rules.limits import CLEARANCE_GAP_M
from explorer.rules.site import LONG_PERIOD_GS, MIN_GS
from explorer.study.criteria import criteria_of
from explorer.study.model import Study
from explorer.study.records import Device
from explorer.text import Text

# The power of the diameter that each column of a bearing goes with.
BEARING_SCALING = {"price": 2, "area_m2": 2, "qd_kn": 2, "ultimate_m": 1, "k1_kn_m": 1, "k2_kn_m": 1}


@dataclass(frozen=True)
class Change:
    """`words` has a {} for the value."""

    key: str
    steps: Sequence[float]
    apply: Callable[[Study, Any], Study]
    words: Text

    def text(self, value: float) -> Text:
        return self.words.format(f"{value:g}")


def _setting(
    section: str, key: str, fixed: Callable[[Any], Any] = lambda value: value
) -> Callable[[Study, Any], Study]:
    return lambda study, value: replace(
        study, **{section: getattr(study, section).model_copy(update={key: fixed(value)})}
    )


def _above(value: float | None, step: float, most: float) -> list[float]:
    if value is None:
        return []
    return [
        round(n * step, 6) for n in range(math.floor(value / step + 1e-9) + 1, math.ceil(most / step) + 1)
    ]


def _below(value: float | None, step: float, least: float) -> list[float]:
    if value is None:
        return []
    return [round(n * step, 6) for n in range(math.ceil(value / step - 1e-9) - 1, 0, -1) if n * step >= least]


def _positions(study: Study, update: Callable[[Any], dict[str, Any]], slots: bool = False) -> Study:
    plans = []
    for plan in study.plans:
        parts = {"supports": plan.supports} | ({"slots": plan.slots} if slots else {})
        changed: dict[str, Any] = {
            name: tuple(each.model_copy(update=update(each)) for each in part) for name, part in parts.items()
        }
        plans.append(replace(plan, **changed))
    return replace(study, plans=tuple(plans))


def _scaled(device: Device, factor: float) -> Device:
    update: dict[str, Any] = {"id": f"{device.id}x{factor:g}"}
    for key, power in BEARING_SCALING.items():
        if getattr(device, key) is not None:
            update[key] = round(getattr(device, key) * factor**power, 0 if key == "price" else 9)
    update["curve"] = tuple(
        point.model_copy(
            update={key: getattr(point, key) * factor for key in ("displacement_m", "stiffness_kn_m")}
        )
        for point in device.curve
    )
    update["strength_line"] = tuple((at * factor, fc) for at, fc in device.strength_line)
    return device.model_copy(update=update)


def _larger_bearings(study: Study, factor: float) -> Study:
    bearings = sorted(
        (d for d in study.catalogue if d.traits.bearing), key=lambda d: (d.area_m2, d.ultimate_m)
    )
    largest = {(device.kind, device.friction, device.friction_line): device for device in bearings}
    taken = {device.id for device in study.catalogue}
    larger = [new for device in largest.values() if (new := _scaled(device, factor)).id not in taken]
    return replace(study, catalogue=(*study.catalogue, *larger))


def _stiffer_storeys(study: Study, factor: float) -> Study:
    keys = ("stiffness_x_kn_m", "stiffness_y_kn_m")
    storeys = (s.model_copy(update={key: getattr(s, key) * factor for key in keys}) for s in study.storeys)
    return replace(study, storeys=tuple(storeys))


def _stronger_storeys(study: Study, factor: float) -> Study:
    keys = ("allowable_x_kn", "allowable_y_kn")
    storeys = (
        s.model_copy(update={key: getattr(s, key) * factor for key in keys}) for s in study.retrofit or ()
    )
    return replace(study, retrofit=tuple(storeys))


def changes(study: Study, blocking: Sequence[str]) -> list[Change]:
    """Those that apply to this study, the easiest first: its own rules, the gap, the site, the building."""
    isolation, limits = study.isolation, study.limits
    enforced = {criterion.name for criterion in criteria_of(study)} - set(study.waive)
    positions = [position for plan in study.plans for position in plan.positions]
    travel = max(device.delta_u_m for device in study.catalogue)
    simplified = study.soil is None and study.site.gs is None and study.route == "calculation"
    once = [1]
    candidates = [
        Change(
            "waive_area_per_bearing",
            once * ("area_per_bearing" in enforced and study.route == "calculation"),
            lambda study, _: replace(study, waive=(*study.waive, "area_per_bearing")),
            Text(
                'waive = ["area_per_bearing"], which is lawful on the calculation route',
                'waive = ["area_per_bearing"] とする（構造計算ルートでは適法）',
            ),
        ),
        Change(
            "margin",
            once * ("margin" in enforced),
            _setting("limits", "margin", lambda _: {}),
            Text("no required margin", "要求余裕度を外す"),
        ),
        Change(
            "weight_tolerance",
            [*_below(limits.weight_tolerance, 0.01, 0), 0] * ("weight_tolerance" in enforced),
            _setting("limits", "weight_tolerance", lambda value: value or None),
            Text("a weight tolerance of {}", "重量変動への余裕を {} とする"),
        ),
        Change(
            "min_torsion_ratio",
            [*_below(limits.min_torsion_ratio, 0.05, 0), 0] * ("torsion" in enforced),
            _setting("limits", "min_torsion_ratio", lambda value: value or None),
            Text("a least torsion ratio of {}", "弾力半径比の下限を {} とする"),
        ),
        Change(
            "symmetric",
            once * limits.symmetric,
            _setting("limits", "symmetric", lambda _: False),
            Text("symmetric = false", "対称配置の指定を外す"),
        ),
        Change(
            "perimeter_kinds",
            once * (limits.perimeter_kinds is not None),
            _setting("limits", "perimeter_kinds", lambda _: None),
            Text("any kind of bearing on the perimeter", "外周の支承材の種類の指定を外す"),
        ),
        Change(
            "free_positions",
            once * any(position.group or position.allowed for position in positions),
            lambda study, _: _positions(study, lambda _: {"group": None, "allowed": None}, slots=True),
            Text("no group or allowed lists", "group と allowed の指定を外す"),
        ),
        Change(
            "max_device_types",
            _above(limits.max_device_types, 1, min(len(study.catalogue), (limits.max_device_types or 0) + 8)),
            _setting("limits", "max_device_types", int),
            Text("max_device_types = {}", "免震材料の種類数の上限を {} とする"),
        ),
        Change(
            "max_delta_s_m",
            _above(isolation.max_delta_s_m, 0.01, travel),
            _setting("isolation", "max_delta_s_m"),
            Text("max_delta_s_m = {}", "設計限界変位の上限を {} m とする"),
        ),
        Change(
            "clearance_m",
            _above(isolation.clearance_m, 0.01, travel + CLEARANCE_GAP_M[isolation.clearance_use or "none"]),
            _setting("isolation", "clearance_m"),
            Text("a clearance of {} m", "クリアランスを {} m に広げる"),
        ),
        Change(
            "max_base_shear",
            _above(limits.max_base_shear, 0.005, 0.5),
            _setting("limits", "max_base_shear"),
            Text("max_base_shear = {}", "ベースシア係数の上限を {} とする"),
        ),
        Change(
            "max_tangent_period_s",
            _above(limits.max_tangent_period_s if "restoring_force" in enforced else None, 0.1, 10),
            _setting("limits", "max_tangent_period_s"),
            Text("max_tangent_period_s = {}", "接線周期の上限を {} 秒とする"),
        ),
        Change(
            "soil_layers",
            [*_below(LONG_PERIOD_GS[study.site.soil_class], 0.05, MIN_GS), MIN_GS] * simplified,
            _setting("site", "gs"),
            Text(
                "soil layers ([soil]) in place of the simplified Gs, if they give Gs = {}",
                "Gs を略算に代えて地層（[soil]）から精算する（Gs = {} が得られる場合）",
            ),
        ),
        Change(
            "more_supports",
            [1, 2],
            lambda study, more: _positions(study, lambda own: {"max_count": own.max_count + more}),
            Text(
                "room for {} more bearing(s) at each support (max_count)", "各支点の支承材を {} 基まで増やす"
            ),
        ),
        Change(
            "larger_bearing",
            _above(1.0, 0.1, 1.6),
            _larger_bearings,
            Text(
                "bearings {} times the diameter of the largest in the catalogue, priced by area",
                "カタログ最大品の {} 倍の径の支承材を加える（相似形、価格は面積比）",
            ),
        ),
        Change(
            "stiffer_storeys",
            _above(1.0, 0.05, 4.0) * ("drift" in blocking),
            _stiffer_storeys,
            Text("storeys {} times as stiff", "上部構造の層剛性を {} 倍にする"),
        ),
        Change(
            "stronger_storeys",
            _above(1.0, 0.05, 4.0) * ("storey_strength" in blocking),
            _stronger_storeys,
            Text(
                "storeys strengthened to {} times their allowable shear",
                "各層の短期許容せん断力を {} 倍に補強する",
            ),
        ),
    ]
    return [change for change in candidates if change.steps]
