"""Reading `[[ceilings]]`: the suspended ceilings, and what is known so far of their bracing."""

import math

from explorer.rules import ceilings as rules
from explorer.sheets.spelling import Names
from explorer.sheets.toml_sections import Section
from explorer.study.readers.context import Reading
from explorer.study.readers.storey_rows import no_storey
from explorer.text import Text, listed, quoted
from explorer.topics.ceilings.design import Ceilings
from explorer.topics.ceilings.records import Ceiling
from explorer.topics.fixed_base.reader import check_height

SPECTRUM_METHODS = ("simplified_spectrum", "response_spectrum")
_STRENGTHS = ("allowable_kn", "damage_strength_kn")
_OTHER_SECTION = ("brace_inertia_mm4", "brace_area_mm2")


def read_ceilings(reading: Reading) -> Ceilings | None:
    if not (sections := reading.sections.each("ceilings", Ceiling)):
        return None
    check_height(reading, sections[0], Text("Notification 771", "告示第771号"))
    storeys = [storey.name for storey in reading.storeys.records or ()]
    found: dict[str, Ceiling] = {}
    for section in sections:
        if (ceiling := section.record) is None:
            continue
        storey = Names(storeys).spelt(ceiling.storey)
        if storeys and storey not in storeys:
            section.report("storey", *no_storey(storey, storeys))
        if ceiling.name in found:
            cause = Text(f"{quoted(ceiling.name)} is repeated", f"{quoted(ceiling.name)} が重複しています")
            remedy = Text("Give each ceiling its own name.", "天井ごとに別の名前を付けてください。")
            section.report("name", cause, remedy)
        _check_extent(section, ceiling)
        _check_braces(section, ceiling)
        _check_method(section, ceiling)
        found[ceiling.name] = ceiling.model_copy(update={"storey": storey})
    return Ceilings(tuple(found.values()), bool(reading.file.isolation.given))


def _together(section: Section[Ceiling], *keys: str) -> None:
    if (given := [key for key in keys if key in section.given]) and len(given) < len(keys):
        cause = Text(f"{given[0]} is given alone", f"{given[0]} だけが指定されています")
        remedy = Text(
            f"Give {' and '.join(keys)} together.", f"{' と '.join(keys)} を併せて指定してください。"
        )
        section.report(given[0], cause, remedy)


def _check_extent(section: Section[Ceiling], ceiling: Ceiling) -> None:
    if (ceiling.high_area_m2 or 0) > ceiling.area_m2:
        cause = Text(
            "The high part is larger than the whole ceiling",
            "高い部分の面積が天井全体の面積を超えています",
        )
        remedy = Text(
            "Give the part of area_m2 that is more than 6 m above the floor.",
            "area_m2 のうち、床からの高さが 6 m を超える部分の面積を指定してください。",
        )
        section.report("high_area_m2", cause, remedy)
    if ceiling.high_area_m2 and ceiling.height_m <= rules.SPECIFIED_HEIGHT_M:
        cause = Text(
            f"A part is said to be above 6 m, but height_m is {ceiling.height_m:g}",
            f"高さ 6 m を超える部分があるとされていますが、height_m は {ceiling.height_m:g} です",
        )
        remedy = Text("Give the greatest height in height_m.", "height_m には最大の高さを指定してください。")
        section.report("high_area_m2", cause, remedy)
    _together(section, "floor_number", "floor_count")
    if ceiling.floor_count and (ceiling.floor_number or 0) > ceiling.floor_count:
        cause = Text("The floor is above the top one", "指定した階が最上階より上です")
        remedy = Text("Count both above the ground.", "どちらも地上の階数で数えてください。")
        section.report("floor_number", cause, remedy)
    if ceiling.gap_m == 0 and ceiling.specified:
        cause = Text("A ceiling with no gap (隙間なし天井) is not covered", "隙間なし天井は対象外です")
        remedy = Text(
            "Give the gap to the walls, or check this ceiling by its own rules and remove it.",
            "壁との隙間を指定するか、この天井は該当する基準で別途検証して入力から除いてください。",
        )
        section.report("gap_m", cause, remedy)


def _check_braces(section: Section[Ceiling], ceiling: Ceiling) -> None:
    _together(section, *_OTHER_SECTION)
    other = any(key in section.given for key in _OTHER_SECTION)
    if ceiling.brace and other:
        cause = Text("The brace is given twice", "斜め部材が二重に指定されています")
        remedy = Text(
            f"Give either brace, or {listed(_OTHER_SECTION)}.",
            f"brace か、{listed(_OTHER_SECTION).ja} のどちらかを指定してください。",
        )
        section.report("brace", cause, remedy)
    described = bool(ceiling.brace) or other
    counted = ceiling.specified and ceiling.method == "specification"
    if described and ceiling.brace_run_m is None:
        cause = Text("The brace has no run", "斜め部材の水平投影長さがありません")
        remedy = Text(
            "Give B, one brace's length on plan.", "斜め部材 1 本の水平投影長さ B を指定してください。"
        )
        section.report("brace_run_m", cause, remedy)
    elif not described and (counted or ceiling.brace_pairs or ceiling.brace_run_m or ceiling.brace_length_m):
        cause = Text(
            "The braces cannot be counted without their section",
            "断面が不明なため、斜め部材の組数を算定できません",
        )
        remedy = Text(
            f"Give brace ({listed(rules.CHANNELS)}), or {listed(_OTHER_SECTION)}; and brace_run_m.",
            f"brace（{listed(rules.CHANNELS).ja}）または {listed(_OTHER_SECTION).ja} と、"
            "brace_run_m を指定してください。",
        )
        section.report("brace", cause, remedy)
    length, run, hanging = ceiling.brace_length_m, ceiling.brace_run_m, ceiling.hanging_length_m
    if length and run and length < (least := rules.least_brace_length(run, hanging)):
        cause = Text(
            f"A brace of {length:g} m with a run of {run:g} m cannot reach the slab {hanging:g} m above",
            f"長さ {length:g} m、水平投影長さ {run:g} m の斜め部材は、{hanging:g} m 上のスラブに届きません",
        )
        remedy = Text(
            f"Give its whole length along the slope, at least {math.ceil(least * 100) / 100:g} m, or leave "
            "it out. Under a rigid supporting frame (支持構造部), measure hanging_length_m from that frame.",
            f"斜め方向の全長（{math.ceil(least * 100) / 100:g} m 以上）を指定するか、"
            "省略してください。剛な支持構造部がある場合、hanging_length_m はそこから測ります。",
        )
        section.report("brace_length_m", cause, remedy)


def _check_method(section: Section[Ceiling], ceiling: Ceiling) -> None:
    strengths = [key for key in _STRENGTHS if key in section.given]
    if len(strengths) > 1:
        cause = Text("The strength is given twice", "耐力が二重に指定されています")
        remedy = Text(
            f"Give one of {listed(_STRENGTHS)}.",
            f"{listed(_STRENGTHS).ja} のいずれか 1 つを指定してください。",
        )
        section.report(strengths[1], cause, remedy)
    if not ceiling.specified:
        return
    if ceiling.method != "specification" and ceiling.span_m is None:
        cause = Text(
            f"The method {ceiling.method} needs the column spacing, for the vertical force",
            f"検証方法 {ceiling.method} では、上下方向の地震力の算定に柱の相互間隔が必要です",
        )
        remedy = Text(
            "Give span_m, the larger of the two directions.",
            "2 方向のうち大きい方を span_m に指定してください。",
        )
        section.report("span_m", cause, remedy)
    if ceiling.method in SPECTRUM_METHODS and ceiling.period_s is None:
        cause = Text(
            f"The method {ceiling.method} needs the ceiling's own horizontal period",
            f"検証方法 {ceiling.method} では、天井の水平方向の固有周期が必要です",
        )
        remedy = Text(
            "Give period_s, from a test of the ceiling unit.",
            "天井ユニットの試験による値を period_s に指定してください。",
        )
        section.report("period_s", cause, remedy)
