"""What a verification warns of, and what it leaves out."""

from collections.abc import Iterator, Mapping, Sequence

from explorer.document import angle_text
from explorer.dynamics.cases import FIT_TOLERANCE, LEAST_AMPLITUDE_M
from explorer.dynamics.comparison import Entry
from explorer.dynamics.exceedance import Peak
from explorer.dynamics.motions.motion import DRIFT_PERIOD_S, motion_label
from explorer.text import Text, both, joined
from explorer.wording.check import STATES

ADVICE = Text(
    "This is advice: it does not change the legal verdict.",
    "この結果は参考情報であり、告示による判定は変わりません。",
)
LEFT_OUT = (
    Text("torsion", "ねじれ"),
    Text("vertical input", "上下動"),
    Text("two-way input", "水平2方向同時入力"),
    Text("overturning and its effect on friction", "転倒モーメントとそれによる摩擦力の変動"),
    Text("yielding of the storeys", "上部構造の塑性化"),
    Text("heating, hardening and failure of devices", "免震材料の発熱・ハードニング・破断"),
    Text("impact with the moat wall", "擁壁への衝突"),
    Text("soil-structure interaction", "地盤との相互作用"),
)
# A motion this far under the notification's spectrum tests nothing.
WEAK_LEVEL = 0.1
# [practice] A weaker record comes from a smaller earthquake, which lacks the long waves.
LARGEST_SCALE = 10.0
MOST_ENERGY_ERROR = 0.01
MOST_NAMED = 6


def where(case: Entry) -> Text:
    return joined([motion_label(case["motion"]), STATES[case["state"]], both(case["direction"])])


def _motions(over: Sequence[Peak]) -> Text:
    names = list(dict.fromkeys(peak.case["motion"] for peak in over))
    more = [Text("...", "ほか")] if len(names) > MOST_NAMED else []
    return joined([*map(motion_label, names[:MOST_NAMED]), *more])


def _clearance(entry: Entry) -> Text:
    if entry["clearance_m"]:
        return Text("the clearance", "クリアランス")
    return Text("the least clearance that the notification asks for", "告示による必要クリアランス")


def _limit_warning(entry: Entry, name: str, over: Sequence[Peak]) -> Text:
    value, limit, case, storey = max(over, key=lambda peak: peak.ratio)
    motions, place = _motions(over), where(case)
    what = Text("δmax", "δmax") if name == "delta_max" else _clearance(entry)
    if name == "clearance_gap":
        gap, moved = entry["clearance_gap_m"], case["peaks"]["displacement_m"]
        return Text(
            f"At {moved:.3f} m the layer stays inside {what.en} ({limit:.3f} m), but leaves "
            f"{limit - moved:.3f} m of the {gap:g} m gap that the notification adds to δr.",
            f"免震層の変位 {moved:.3f} m は{what.ja}（{limit:.3f} m）以内ですが、"
            f"告示が δr に加える余裕 {gap:g} m に対し、残りは {limit - moved:.3f} m です。",
        )
    if name == "limit_velocity":
        return Text(
            f"An oil damper reaches {value:.2f} m/s, past its limit of {limit:.2f} m/s ({place.en}).",
            f"オイルダンパーの速度 {value:.2f} m/s が限界速度 {limit:.2f} m/s を超えます（{place.ja}）。",
        )
    if name == "drift":
        angle, most = angle_text(value), angle_text(limit)
        en = f"Storey {storey} drifts up to {angle}, past the limit of {most}"
        ja = f"{storey} の層間変形角が最大 {angle} となり、制限値 {most} を超えます"
    elif name == "storey_strength":
        en = f"Storey {storey} takes up to {value:,.0f} kN, past its allowable shear of {limit:,.0f} kN"
        ja = (
            f"{storey} の層せん断力が最大 {value:,.0f} kN となり、短期許容せん断力 {limit:,.0f} kN を超えます"
        )
    elif name == "base_shear":
        en = f"The base shear reaches {value:.3f}, past the study's own limit of {limit:g}"
        ja = f"免震層せん断力係数が最大 {value:.3f} となり、指定した上限 {limit:g} を超えます"
    elif name == "acceleration":
        en = f"A floor reaches {value:.2f} m/s², past the limit of {limit:g} m/s²"
        ja = f"床加速度が最大 {value:.2f} m/s² となり、指定した上限 {limit:g} m/s² を超えます"
    else:
        en = f"The layer moves up to {value:.3f} m, past {what.en} ({limit:.3f} m)"
        ja = f"免震層の変位が最大 {value:.3f} m となり、{what.ja}（{limit:.3f} m）を超えます"
    return Text(f"{en}, under {motions.en}.", f"{ja}（{motions.ja}）。")


def worth_saying(exceeds: Mapping[str, Sequence[Peak]]) -> list[str]:
    """Past the clearance itself, its gap goes without saying."""
    return [name for name in exceeds if name != "clearance_gap" or "clearance" not in exceeds]


def layout_warnings(entry: Entry, exceeds: Mapping[str, Sequence[Peak]]) -> list[Text]:
    return [*(_limit_warning(entry, name, exceeds[name]) for name in worth_saying(exceeds)), *_doubts(entry)]


def _doubts(entry: Entry) -> Iterator[Text]:
    """Where the analysis itself may be out."""
    if unbalanced := [case for case in entry["cases"] if case["energy_error"] > MOST_ENERGY_ERROR]:
        place, limit = where(unbalanced[0]), f"{100 * MOST_ENERGY_ERROR:g} %"
        yield Text(
            f"Energy does not balance within {limit} ({place.en}), so these peaks are rough.",
            f"エネルギーの釣合いの誤差が {limit} を超えるため（{place.ja}）、最大値は概算です。",
        )
    for case in entry["cases"]:
        fit, peak, place = case["curve_fit_m"], case["peaks"]["displacement_m"], where(case)
        if fit and abs(max(peak, LEAST_AMPLITUDE_M) / fit - 1) > 5 * FIT_TOLERANCE:
            yield Text(
                f"The fit of the curve devices did not settle ({place.en}): "
                f"fitted at {fit:.3f} m, they move {peak:.3f} m.",
                f"特性曲線の置換が収束しません（{place.ja}）：置換変位 {fit:.3f} m、応答 {peak:.3f} m。",
            )


def motion_warnings(motion: Entry) -> Iterator[Text]:
    name = motion_label(motion["name"])
    if motion["level"] < WEAK_LEVEL:
        share = f"{100 * motion['level']:.2g} %"
        yield Text(
            f"{name} has only {share} of the notification's spectrum at 2 to 5 s, so it tests little. "
            "Check its unit, or scale it.",
            f"{name.ja} は周期 2～5 秒で告示スペクトルの {share} しかありません。"
            "単位と倍率を確認してください。",
        )
    if motion["scale"] > LARGEST_SCALE:
        factor = f"{motion['scale']:,.0f}"
        yield Text(
            f"{name} is scaled by a factor of {factor}. So weak a record may lack the long waves of a "
            "large earthquake. Check its unit, or use a stronger one.",
            f"{name} を {factor} 倍しています。小さな記録は大地震の長周期成分を含まないおそれがあります。"
            "単位を確認するか、より大きな記録を使ってください。",
        )
    # Results of the first release do not say.
    if motion.get("borehole"):
        yield Text(
            f"{name} is a borehole record, which lacks the amplification of the soil above it. "
            "Use the station's surface record (NS2 or EW2).",
            f"{name} は地中の記録で、表層地盤による増幅を含みません。"
            "同じ観測点の地表の記録（NS2、EW2）を使ってください。",
        )
    if motion["drifts"]:
        yield Text(
            f"The velocity of {name} drifts, so its peak is taken without waves longer than "
            f"{DRIFT_PERIOD_S:g} s. The record itself is not filtered.",
            f"{name.ja} は速度がドリフトするため、周期 {DRIFT_PERIOD_S:g} 秒超の成分を除いて"
            "最大速度を求めました。入力波形にはフィルターをかけていません。",
        )


def model_notes(result: Entry, high_damping: bool) -> Iterator[Text]:
    """`high_damping` says that a layout has that rubber."""
    damping, left_out = f"{100 * result['damping']:g} %", joined(LEFT_OUT)
    x, y = (f"{result['fixed_base_period_s'][direction]:.2f} s" for direction in "xy")
    yield Text(
        f"The storeys are an elastic shear building, with {damping} damping in the first fixed-base mode "
        f"({x} in x, {y} in y), in proportion to stiffness. It does not damp the isolation layer.",
        f"上部構造は弾性のせん断質点系で、基礎固定時の1次モード（x {x}、y {y}）に対し {damping} の"
        "剛性比例型減衰を与えます。この減衰は免震層には作用しません。",
    )
    yield Text(
        "The notification's values include its margins (1.1, α and γ); the time histories have none. "
        "Its floor acceleration is the one that its storey shears imply, and it gives no residual.",
        "告示の値は割増し（1.1、α、γ）を含み、時刻歴の値は含みません。"
        "告示の床加速度は層せん断力の差から求めた値です。残留変位は告示に規定がありません。",
    )
    if any(entry["cases"][0]["curve_fit_m"] for entry in result["layouts"]):
        yield Text(
            "A curve device is a bilinear loop with the curve's force and area at the peak that it "
            "reaches [practice].",
            "特性曲線で与えた免震材料は、"
            "最大応答変位で荷重と履歴面積が等しいバイリニアに置換します [実務慣行]。",
        )
    if high_damping:
        # The comparison is in docs/reference/validation.md, under Makers' devices.
        yield Text(
            "On high-damping rubber, this model's peaks were up to 17 % below those of OpenSees's "
            "KikuchiAikenHDR, so allow for that where the margin is small.",
            "高減衰ゴムでは、このモデルの最大応答が OpenSees の KikuchiAikenHDR より最大 17 % 小さく"
            "なった例があるため、余裕が小さい場合はその分を見込んでください。",
        )
    yield Text(f"The model leaves out: {left_out.en}.", f"考慮していない事項：{left_out.ja}。")
