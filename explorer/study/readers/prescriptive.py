"""Reading `[prescriptive]`: what the prescriptive route needs to know of a house."""

from typing import Annotated

from explorer.rules import prescriptive as rules
from explorer.sheets.schema import AtMost
from explorer.study.readers.context import Reading
from explorer.study.records import Positive, Record


class Prescriptive(Record):
    # The engineer's word that the Act frees the building from structural calculation.
    small_building: bool
    slab_thickness_m: Annotated[Positive, AtMost(2, "Give it in metres, not mm or cm.")]
    ground_bearing_kn_m2: Annotated[Positive, AtMost(5000, "Give it in kN/m2, not N/m2.")]
    # By default, timber and steel are.
    light: bool | None = None


def read_prescriptive(reading: Reading) -> Prescriptive | None:
    section, top = reading.sections.optional("prescriptive", Prescriptive), reading.file.top
    chosen, storeys = top.values.get("route") == "prescriptive", len(reading.storeys.rows)
    if chosen and "area_per_bearing" in top.values.get("waive", ()):
        cause = "area_per_bearing cannot be waived on the prescriptive route (第4第1号ホ)"
        top.report("waive", cause, 'Remove the waiver, or use route = "calculation".')
    if section is None:
        if chosen:
            remedy = "Add it, with small_building, slab_thickness_m and ground_bearing_kn_m2."
            top.report("route", "The prescriptive route needs the section [prescriptive]", remedy)
        return None
    small = section.values.get("small_building")
    if chosen and small is False:
        cause = "The prescriptive route is only for a building that the Act frees from structural calculation"
        section.report("small_building", cause, 'Use route = "calculation".')
    if small and storeys > rules.MAX_STOREYS:
        cause = f"A building of {storeys} storeys is not freed from structural calculation"
        section.report("small_building", cause, 'Remove [prescriptive], and use route = "calculation".')
    return section.record
