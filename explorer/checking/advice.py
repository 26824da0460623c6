"""What a result must say beside its verdict: warnings, notices, and what is not checked."""

import numpy as np

from explorer.checking.axial import stricter_axial_warning
from explorer.checking.checklist import route_notices
from explorer.checking.crossings import crossing_warning, zig_zag_notices
from explorer.checking.devices import friction_warnings, material_warnings, unsearched_notices
from explorer.checking.spread import spread_warning
from explorer.evaluation.prescriptive import own_yield_forces
from explorer.evaluation.response import Response
from explorer.evaluation.structure import DIRECTIONS
from explorer.rules import limits
from explorer.rules.arrays import Array
from explorer.study.criteria import criteria_of
from explorer.study.model import Study
from explorer.text import Notice, Text, Weight, listed, printable

MAX_OIL_OFFSET = 0.1
MIN_TORSION_RATIO, MAX_TANGENT_ECCENTRICITY = 0.8, 0.15
# Below this, the ratio prints as 0.00.
NO_TORSION_RATIO = 0.005
# A pad of about Ø200 mm. Smaller sliders, for houses, often have no rubber under the pad.
MAX_RIGID_SLIDER_M2 = 0.03

DISCLAIMER = Text(
    "A tool for early design, not an approved calculation program.",
    "基本計画段階の検討用ツールであり、認定構造計算プログラムではありません。",
)

AREA_WAIVER = Text(
    'In law, area per bearing binds only the prescriptive route: waive = ["area_per_bearing"] is lawful '
    "on the calculation route.",
    "支承材1基あたりの建築面積は、法令上は仕様規定ルートだけの規定です。"
    '構造計算ルートでは waive = ["area_per_bearing"] としても適法です。',
)

SOIL_NOTE = Text(
    "[unchecked] Gs comes from the soil layers, by a method not compared with the enacted text. It holds "
    "only with no slope nearby, on bedrock at least 5 m thick that dips by 5° or less: confirm these.",
    "[未照合] Gs は地層から精算していますが、算定式は条文と照合していません。近くに傾斜地がないこと、"
    "工学的基盤の厚さが 5 m 以上で傾斜が 5° 以下であることを確認してください。",
)

YIELD_NOTE = Text(
    "[reading] The force at yield must be inside its band both with each device at its own yield and when "
    "the last one yields. A curve device counts as the bilinear loop with its force, intercept and area at "
    "δs. The damping is hd + hv.",
    "[解釈] 降伏時の水平力は、各免震材料の降伏点の合計と、"
    "最後の免震材料が降伏する時の値の両方を範囲内とします。"
    "変位依存特性をもつ免震材料は δs での荷重・切片荷重・履歴面積が等しいバイリニア型とします。"
    "等価粘性減衰定数は hd + hv とします。",
)

WIND_RESTRAINT = Text(
    "The layer alone cannot hold 1.6 times the wind force: consider a wind restraint (第4第1号ロ, 第6号).",
    "免震層だけでは風圧力の1.6倍に抵抗できません。風拘束装置を検討してください（第4第1号ロ、第6号）。",
)

CEILINGS = Text("ceilings", "特定天井")
NOT_CHECKED = (
    Text("member design", "部材の断面算定"),
    Text("deflection", "たわみ"),
    Text("snow cases and extreme wind on the frame", "架構の積雪時・暴風時の検討"),
    Text("bearings under short-term and 1.4 times snow", "短期および1.4倍の積雪荷重に対する支承材"),
    Text("device shear (Fs1, Fs2, Fs)", "免震材料のせん断（Fs1, Fs2, Fs）"),
    Text("diaphragms", "床版の剛性・強度"),
    Text("foundations", "基礎"),
    Text(
        "even earth pressure all round a basement (第4第3号ハ)",
        "地階の全周に土圧が一様に作用すること（第4第3号ハ）",
    ),
    Text("cladding", "屋根ふき材・外装材"),
    CEILINGS,
    Text("the durability provisions of 第5", "第5の耐久性等関係規定"),
    Text("landslide zones", "土砂災害特別警戒区域"),
    Text("mid-storey isolation, which is out of scope", "中間層免震（対象外）"),
)


NOT_CHECKED_PRESCRIPTIVE = (
    Text("the clauses on the checklist", "チェックリストの各規定"),
    Text("displacement in an earthquake or a storm", "地震時・暴風時の変位"),
    Text("the tangent period", "接線周期"),
    Text("storey drifts", "層間変形角"),
    Text("seismic pressures and uplift", "地震時の面圧と引抜き"),
    Text("damper velocity", "減衰材の応答速度"),
    CEILINGS,
    Text("landslide zones", "土砂災害特別警戒区域"),
)


def not_checked(study: Study) -> tuple[Text, ...]:
    items = NOT_CHECKED if study.route == "calculation" else NOT_CHECKED_PRESCRIPTIVE
    if study.ceilings is None:
        return items
    return (*study.ceilings.not_checked(study), *(text for text in items if text != CEILINGS))


def study_notices(study: Study) -> list[Text]:
    """What every output of this study must say, whatever the layout."""
    return [
        *study.notices,
        *waiver_notices(study),
        *bound_notices(study),
        *route_notices(study),
        *(study.ceilings.notices(study) if study.ceilings else ()),
    ]


def bound_notices(study: Study) -> list[Text]:
    """What a search's bound does not cover."""
    return [*zig_zag_notices(study), *unsearched_notices(study)]


def waiver_notices(study: Study) -> list[Text]:
    notices = []
    for criterion in criteria_of(study):
        if (
            criterion.name in study.waive
            and criterion.source == "law"
            and criterion.name != "area_per_bearing"
        ):
            notices.append(
                Text(
                    f"The legal criterion {criterion.name} ({criterion.clause}) is waived: "
                    "this result does not show compliance with Notification 2009.",
                    f"法定の検定項目「{criterion.label.ja}」（{criterion.clause}）を判定対象外としています。"
                    "この結果は告示第2009号への適合を示すものではありません。",
                )
            )
    return notices


def method_notes(response: Response) -> list[Text]:
    """Where the result rests on an estimate or on a rule that was not compared with the enacted text."""
    notes = []
    if response.study.route == "prescriptive":
        notes.append(YIELD_NOTE)
    elif any(response.structure.axial_estimated):
        notes.append(
            Text(
                "[practice] Seismic axial forces are an early-stage estimate from the overturning moment. "
                "Give seismic_x_kn and seismic_y_kn from a frame analysis to replace it.",
                "[実務慣行] 地震時軸力は転倒モーメントからの概算値です。"
                "架構解析の値を seismic_x_kn と seismic_y_kn に入力すると置き換えられます。",
            )
        )
    if response.study.soil is not None:
        notes.append(SOIL_NOTE)
    if response.study.site.wind_speed_m_s is not None:
        notes.append(
            Text(
                "[unchecked] The wind force follows Order Art. 87 and Notification 1454, "
                "not compared with the enacted text.",
                "[未照合] 風圧力は令第87条と告示第1454号によりますが、条文とは照合していません。",
            )
        )
    study = response.study
    return notes + (study.ceilings.notes(study) if study.ceilings else [])


def yield_force(response: Response) -> Array:
    """[reading] By state: each device's force at its own yield, a curve device being fitted at δ. No snow."""
    tables, entries = response.layer.tables.in_wind, response.layer.entries[0]
    by_state = enumerate(response.limit.delta[:, :, :1])
    forces = [own_yield_forces(tables, entries[None], delta, state).sum(axis=1) for state, delta in by_state]
    return np.array(forces)


def _wind_warning(response: Response) -> list[Text]:
    strength = np.broadcast_to(yield_force(response).min(axis=0), 2)
    return [
        Text(
            f"The wind force in {direction} ({wind:,.0f} kN) exceeds the layer's yield force "
            f"({held:,.0f} kN): the building will move in a storm.",
            f"{direction}方向の風荷重（{wind:,.0f} kN）が免震層の降伏荷重（{held:,.0f} kN）を超えます。"
            "暴風時に建物が動きます。",
        )
        for direction, wind, held in zip(DIRECTIONS, response.structure.wind, strength, strict=True)
        if wind > held
    ]


def oil_offsets(response: Response) -> Array:
    """(direction, layout): how far off centre each direction's dampers are, over the plan's size."""
    layer, tables, body = response.layer, response.layer.tables, response.study.building
    c1 = np.array([*(damper[0] for damper in tables.oil_dampers), 0.0])[tables.oil] * tables.count
    offsets = []
    for axis, size in enumerate((body.size_y_m, body.size_x_m)):
        weights = (c1 * (tables.axis == axis)).take(layer.entries)
        moment = (weights * tables.arms[1 - axis].take(layer.entries)).sum(axis=1)
        offsets.append(np.abs(moment) / np.maximum(weights.sum(axis=1), np.finfo(float).tiny) / size)
    return np.array(offsets)


def _oil_warning(response: Response) -> list[Text]:
    return [
        Text(
            f"The oil dampers in {direction} are centred {offset:.0%} of the plan from the centre of mass, "
            "which twists the building.",
            f"{direction}方向のオイルダンパーの中心が重心から平面寸法の{offset:.0%}離れており、ねじれが生じます。",
        )
        for direction, offset in zip(DIRECTIONS, oil_offsets(response)[:, 0], strict=True)
        if offset > MAX_OIL_OFFSET
    ]


def _twist_warning(response: Response) -> list[Text]:
    ratio, eccentricity = response.twist.ratio.min(), response.twist.eccentricity.max()
    if ratio < NO_TORSION_RATIO:
        return [
            Text(
                "The torsion ratio is 0: nothing recentres a twist. Put springs towards the perimeter.",
                "弾力半径比が 0 で、ねじれに対する復元力がありません。"
                "復元力のある免震材料を外周寄りに配置してください。",
            )
        ]
    warnings = []
    if ratio < MIN_TORSION_RATIO:
        shown = f"{min(ratio, MIN_TORSION_RATIO - 0.01):.2f}"
        warnings.append(
            Text(
                f"The torsion ratio is {shown}, below {MIN_TORSION_RATIO}: twist is much softer than sway. "
                "Move springs towards the perimeter, or set min_torsion_ratio.",
                f"弾力半径比が {shown} で {MIN_TORSION_RATIO} を下回り、並進に比べてねじれやすい配置です。"
                "復元力のある免震材料を外周寄りに移すか、min_torsion_ratio を指定してください。",
            )
        )
    if eccentricity > MAX_TANGENT_ECCENTRICITY:
        shown = f"{max(eccentricity, MAX_TANGENT_ECCENTRICITY + 0.01):.2f}"
        warnings.append(
            Text(
                f"By tangent stiffness the eccentricity is {shown}, above {MAX_TANGENT_ECCENTRICITY}: "
                "the springs are off centre, so the building will twist once the layer yields.",
                f"接線剛性による偏心率が {shown} で {MAX_TANGENT_ECCENTRICITY} を超えます。"
                "復元力が偏っているため、免震層の降伏後にねじれが生じます。",
            )
        )
    return warnings


def _travel_warning(response: Response) -> list[Text]:
    """The prescriptive route does not look at displacements, so say when one is beyond the devices."""
    if response.study.route != "prescriptive":
        return []
    delta_r, delta_s = response.limit.delta_r.max(), response.delta_max.max()
    blown = (limits.WIND_FACTOR * response.structure.wind[:, None] > response.wind_resistance).any()
    warnings = [WIND_RESTRAINT] if blown else []
    if delta_r <= delta_s:
        return warnings
    return [
        *warnings,
        Text(
            f"By the calculation route, δr would be {delta_r:.3f} m, beyond δs = {delta_s:.3f} m.",
            f"構造計算ルートでは δr = {delta_r:.3f} m となり、設計限界変位 {delta_s:.3f} m を超えます。",
        ),
    ]


def _rigid_slider_warning(response: Response) -> list[Text]:
    """A rigid slider has the fullest loop that its friction allows, so it flatters the damping."""
    layer = response.layer
    used = set(layer.tables.device[layer.entries[0]].tolist())
    rigid = [
        device.id
        for index, device in enumerate(response.study.catalogue)
        if index in used
        and device.kind == "slider"
        and not (device.k1_kn_m or device.curve)
        and not device.rated_by_load
        and (device.area_m2 or 0) > MAX_RIGID_SLIDER_M2
    ]
    if not rigid:
        return []
    return [
        Text(
            f"Sliders with no k1_kn_m are taken as rigid: {listed(rigid)}. Most of this size are elastic, "
            "which lowers the damping and raises δr. Give the maker's k1.",
            f"k1_kn_m のないすべり支承（{'、'.join(map(printable, rigid))}）は"
            "剛すべり支承として計算しています。"
            "この大きさでは弾性すべり支承が一般的で、減衰が小さく δr が大きくなります。"
            "メーカーの一次剛性を入力してください。",
        )
    ]


def practice_warnings(response: Response) -> list[Text]:
    """[practice] For a batch of one."""
    checks = {
        "spread": (spread_warning, Weight.GRAVE),
        "axial_forces": (stricter_axial_warning, Weight.GRAVE),
        "moves_in_wind": (_wind_warning, Weight.WARNING),
        "oil_off_centre": (_oil_warning, Weight.WARNING),
        "twist": (_twist_warning, Weight.WARNING),
        "travel": (_travel_warning, Weight.GRAVE),
        "crossings": (crossing_warning, Weight.WARNING),
        "rigid_sliders": (_rigid_slider_warning, Weight.GRAVE),
        "friction_data": (friction_warnings, Weight.GRAVE),
        "material_data": (material_warnings, Weight.GRAVE),
    }
    return [
        text if isinstance(text, Notice) else Notice.of(code, weight, text)
        for code, (check, weight) in checks.items()
        for text in check(response)
    ]
