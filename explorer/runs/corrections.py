"""What has been corrected since the first release, and which stored results each correction touches.

To add one, raise `RULES_REVISION` and list it here. When in doubt, a test should say that it touches.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from explorer.checking.crossings import zig_zag_notices
from explorer.study.geometry import perimeter_was_wrong
from explorer.study.model import Study
from explorer.study.routes import other_route
from explorer.study.wishes import wishes_of
from explorer.text import Notice, Text
from explorer.version import RULES_REVISION

Record = Mapping[str, Any]

REVISION = "rules_revision"
STAMP = {REVISION: RULES_REVISION}
# Scopes whose numbers are withdrawn: all in the folder, and a part of a sensitivity study.
LAYOUTS, SENSITIVITY = "layouts", "sensitivity"
# Scopes whose numbers stand, but not what was said of them: verify's, sensitivity's, and the page's topics.
HEADLINE, RANGES, PAGE = "headline", "ranges", "page"
# Nothing is withdrawn, and the fault is whole sentences.
ADVICE = "advice"


def revision_of(record: Record) -> int:
    """The first release wrote none."""
    revision = record.get(REVISION)
    return revision if isinstance(revision, int) else 1


def is_old(record: Record) -> bool:
    return revision_of(record) < RULES_REVISION


def _routes(study: Study) -> list[Study]:
    """A run also searches the other route, where there is one."""
    return [study, *filter(None, [other_route(study)])]


def _has_split_curve(study: Study) -> bool:
    """High-damping rubber's factors are those of Keq and Heq, and were applied as such."""
    return any(device.curve and not device.traits.varies_by_keq for device in study.catalogue)


def _curve_under_bounds(study: Study, _: Record) -> bool:
    return _has_split_curve(study) and any(route.isolation.variation == "bounds" for route in _routes(study))


def _prescribed_curve(study: Study, _: Record) -> bool:
    curves = any(device.curve for device in study.catalogue)
    return curves and any(each.route == "prescriptive" for each in _routes(study))


def _zig_zag(study: Study, _: Record) -> bool:
    return any(zig_zag_notices(route) for route in _routes(study))


def _has_notice(code: str, study: Study, _: Record) -> bool:
    return any(isinstance(notice, Notice) and notice.code == code for notice in study.notices)


def _snow_on_friction(study: Study, _: Record) -> bool:
    snow = any(support.snow_kn for plan in study.plans for support in plan.supports)
    return snow and any(device.traits.model == "friction" for device in study.catalogue)


def _wrong_perimeter(study: Study, manifest: Record) -> bool:
    """Only a run has wishes, and none under revision 1."""
    wished = (
        manifest.get("kind") == "run" and revision_of(manifest) > 1 and "perimeter_kinds" in wishes_of(study)
    )
    used = wished or study.limits.perimeter_kinds is not None
    return used and any(perimeter_was_wrong(plan) for plan in study.plans)


def _drift_unreported(study: Study, result: Record) -> bool:
    from explorer.dynamics.exceedance import exceeded, peaks_by_limit

    return any(set(exceeded(peaks_by_limit(study, e))) - set(e["exceeds"]) for e in result["layouts"])


def _width_cut(study: Study, part: Record) -> bool:
    from explorer.sensitivities.cuts import range_cuts, width_cut

    if "cells" in part:
        return bool(width_cut(study, part["cells"]))
    return bool(range_cuts(study, part.get("robust", part)["ranges"]))


# These two have no test of the study: they are seen by reading the inputs and checking the layouts again.
MISREAD = Text(
    "the copy of the inputs now gives other values (a header, a unit, a row or a struck word was misread, "
    "unless the copy was edited)",
    "入力の控えから読み取る値が当時と異なる（見出し・単位・行・取り消し線の誤読や読み落とし、または控えの編集）",
)
FAILS_NOW = Text("a layout that passed now fails", "適合としていた配置が現在の検定では不適合となる")

# By the first revision that has the correction, and by scope: what was wrong, and whether it touches a
# result. That test is given the study and the stored JSON of the scope.
CORRECTIONS: dict[tuple[int, str], dict[Text, Callable[[Study, Record], bool]]] = {
    (2, LAYOUTS): {
        Text(
            "a curve device's variation was counted twice", "曲線入力の免震材料のばらつきを二重に考慮していた"
        ): _curve_under_bounds,
        Text(
            "the prescriptive yield force left out a curve device's elastic part",
            "仕様規定の降伏耐力に曲線入力の免震材料の弾性分を含めていなかった",
        ): _prescribed_curve,
        Text(
            "Qh left out the elastic part of a steel or lead damper's curve",
            "曲線入力の鋼材・鉛ダンパーの弾性分を Qh に含めていなかった",
        ): lambda study, _: any(device.curve and device.traits.all_hysteretic for device in study.catalogue),
        Text(
            "under a zig-zag curve δs could be any of several crossings",
            "増減を繰り返す曲線では δs が複数の解のいずれかになっていた",
        ): _zig_zag,
        Text(
            "the seismic axial forces were not held against their moment",
            "地震時軸力と転倒モーメントの釣り合いを確認していなかった",
        ): partial(_has_notice, "unbalanced_forces"),
    },
    (2, SENSITIVITY): {
        Text(
            "a curve device's stiffness factor also scaled its strength",
            "曲線入力の免震材料で剛性の変動が切片荷重にも掛かっていた",
        ): lambda study, part: _has_split_curve(study) and "cells" not in part,
    },
    (2, RANGES): {
        Text("a range was cut short without a word", "検討範囲を断りなく狭めていた"): _width_cut,
    },
    (2, HEADLINE): {
        Text(
            "the headline left out a storey drift or a shear past its limit",
            "層間変形角・せん断力の超過を結論に示していなかった",
        ): _drift_unreported,
    },
    (2, PAGE): {
        Text(
            "in the fixed-base comparison, Fe could turn a failure into a pass",
            "基礎固定との比較で Fe により不適合が適合となる場合があった",
        ): lambda study, _: study.fixed_base is not None,
        Text(
            "the diagnosis allowed the increase factor where the law does not",
            "耐震診断で適用できない場合にも割増係数を用いていた",
        ): lambda study, _: study.diagnosis is not None,
        Text(
            "a ceiling brace could be too short to reach the slab", "スラブに届かない天井ブレースを認めていた"
        ): lambda study, _: study.ceilings is not None,
    },
    (2, ADVICE): {
        # Only the user knows what the column holds, and the arithmetic on it has not changed.
        Text(
            "The earlier release's manual said to enter 圧縮限界強度 as fc_mpa, but Fc is at "
            "most 0.9 of it. If you did, these results are unsafe: rename the fc_ columns to "
            "compressive_limit_mpa and compressive_limit_ultimate_mpa, and run again.",
            "旧版の説明書は圧縮限界強度を fc_mpa に入力するよう案内していましたが、"
            "Fc はその 0.9 倍以下です。該当する場合この結果は危険側です。"
            "fc_ の列名を compressive_limit_mpa と "
            "compressive_limit_ultimate_mpa に改めて再実行してください。",
        ): lambda study, _: any(device.fc_mpa for device in study.catalogue),
    },
    (3, LAYOUTS): {
        Text(
            "snow added to the friction that resists the wind", "風に抵抗する摩擦力に積雪荷重を含めていた"
        ): _snow_on_friction,
        Text(
            "the wrong supports were taken as the perimeter", "外周の支点の判定を誤っていた"
        ): _wrong_perimeter,
        Text(
            "δu was not cut where a bearing's compressive limit falls to Fc(0)/3",
            "圧縮限界強度が Fc(0)/3 を下回る変形まで δu としていた",
        ): lambda study, _: any(device.delta_u_m < device.ultimate_m for device in study.catalogue),
        Text(
            "a restorer's loop counted as damping and in Qh", "復元材の履歴を減衰と Qh に算入していた"
        ): lambda study, _: any(device.loop_left_out for device in study.catalogue),
    },
    (3, ADVICE): {
        # The numbers stand, since what is left out is still taken as no change.
        Text(
            "The earlier release took what the variations table leaves out as no change, and did not say so. "
            "The stored verdicts hold only if that is true: menshin check names what is missing.",
            "旧版は、ばらつきの表にない要因・特性を断りなく変化なしとしていました。"
            "保存済みの判定はそれが正しい場合に限り有効です。不足する項目は menshin check で確認できます。",
        ): partial(_has_notice, "variation_omitted"),
    },
}


def faults_in(study: Study, scope: str, record: Record) -> list[Text]:
    """What was wrong, in this scope, when `record` was stored."""
    later = (tests for (at, own), tests in CORRECTIONS.items() if own == scope and at > revision_of(record))
    return [fault for tests in later for fault, touches in tests.items() if touches(study, record)]
