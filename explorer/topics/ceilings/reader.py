"""Reading `[[ceilings]]`: the suspended ceilings, and what is known so far of their bracing."""

import math

from explorer.errors import suggestion
from explorer.rules import ceilings as rules
from explorer.sheets.spelling import Names
from explorer.sheets.toml_sections import Section
from explorer.study.readers.context import Reading
from explorer.text import listed, quoted
from explorer.topics.ceilings.design import Ceilings
from explorer.topics.ceilings.records import Ceiling
from explorer.topics.fixed_base.reader import check_height

SPECTRUM_METHODS = ("simplified_spectrum", "response_spectrum")
_STRENGTHS = ("allowable_kn", "damage_strength_kn")
_OTHER_SECTION = ("brace_inertia_mm4", "brace_area_mm2")


def read_ceilings(reading: Reading) -> Ceilings | None:
    if not (sections := reading.sections.each("ceilings", Ceiling)):
        return None
    check_height(reading, sections[0], "Notification 771")
    storeys = [storey.name for storey in reading.storeys.records or ()]
    found: dict[str, Ceiling] = {}
    for section in sections:
        if (ceiling := section.record) is None:
            continue
        storey = Names(storeys).spelt(ceiling.storey)
        if storeys and storey not in storeys:
            section.report("storey", f"There is no storey {quoted(storey)}", suggestion(storey, storeys))
        if ceiling.name in found:
            section.report("name", f"{quoted(ceiling.name)} is repeated", "Give each ceiling its own name.")
        _check_extent(section, ceiling)
        _check_braces(section, ceiling)
        _check_method(section, ceiling)
        found[ceiling.name] = ceiling.model_copy(update={"storey": storey})
    return Ceilings(tuple(found.values()), bool(reading.file.isolation.given))


def _together(section: Section[Ceiling], *keys: str) -> None:
    if (given := [key for key in keys if key in section.given]) and len(given) < len(keys):
        section.report(given[0], f"{given[0]} is given alone", f"Give {' and '.join(keys)} together.")


def _check_extent(section: Section[Ceiling], ceiling: Ceiling) -> None:
    if (ceiling.high_area_m2 or 0) > ceiling.area_m2:
        remedy = "Give the part of area_m2 that is more than 6 m above the floor."
        section.report("high_area_m2", "The high part is larger than the whole ceiling", remedy)
    if ceiling.high_area_m2 and ceiling.height_m <= rules.SPECIFIED_HEIGHT_M:
        cause = f"A part is said to be above 6 m, but height_m is {ceiling.height_m:g}"
        section.report("high_area_m2", cause, "Give the greatest height in height_m.")
    _together(section, "floor_number", "floor_count")
    if ceiling.floor_count and (ceiling.floor_number or 0) > ceiling.floor_count:
        section.report("floor_number", "The floor is above the top one", "Count both above the ground.")
    if ceiling.gap_m == 0 and ceiling.specified:
        remedy = "Give the gap to the walls, or check this ceiling by its own rules and remove it."
        section.report("gap_m", "A ceiling with no gap (隙間なし天井) is not covered", remedy)


def _check_braces(section: Section[Ceiling], ceiling: Ceiling) -> None:
    _together(section, *_OTHER_SECTION)
    other = any(key in section.given for key in _OTHER_SECTION)
    if ceiling.brace and other:
        section.report(
            "brace", "The brace is given twice", f"Give either brace, or {listed(_OTHER_SECTION)}."
        )
    described = bool(ceiling.brace) or other
    counted = ceiling.specified and ceiling.method == "specification"
    if described and ceiling.brace_run_m is None:
        section.report("brace_run_m", "The brace has no run", "Give B, one brace's length on plan.")
    elif not described and (counted or ceiling.brace_pairs or ceiling.brace_run_m or ceiling.brace_length_m):
        remedy = f"Give brace ({listed(rules.CHANNELS)}), or {listed(_OTHER_SECTION)}; and brace_run_m."
        section.report("brace", "The braces cannot be counted without their section", remedy)
    length, run, hanging = ceiling.brace_length_m, ceiling.brace_run_m, ceiling.hanging_length_m
    if length and run and length < (least := rules.least_brace_length(run, hanging)):
        cause = f"A brace of {length:g} m with a run of {run:g} m cannot reach the slab {hanging:g} m above"
        remedy = (
            f"Give its whole length along the slope, at least {math.ceil(least * 100) / 100:g} m, or leave "
            "it out. Under a rigid supporting frame (支持構造部), measure hanging_length_m from that frame."
        )
        section.report("brace_length_m", cause, remedy)


def _check_method(section: Section[Ceiling], ceiling: Ceiling) -> None:
    strengths = [key for key in _STRENGTHS if key in section.given]
    if len(strengths) > 1:
        section.report(strengths[1], "The strength is given twice", f"Give one of {listed(_STRENGTHS)}.")
    if not ceiling.specified:
        return
    if ceiling.method != "specification" and ceiling.span_m is None:
        cause = f"The method {ceiling.method} needs the column spacing, for the vertical force"
        section.report("span_m", cause, "Give span_m, the larger of the two directions.")
    if ceiling.method in SPECTRUM_METHODS and ceiling.period_s is None:
        cause = f"The method {ceiling.method} needs the ceiling's own horizontal period"
        section.report("period_s", cause, "Give period_s, from a test of the ceiling unit.")
