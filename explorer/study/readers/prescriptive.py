"""Reading `[prescriptive]`: what the prescriptive route needs to know of a house."""

from explorer.rules import prescriptive as rules
from explorer.study.readers.context import Reading
from explorer.study.settings import Prescriptive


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
