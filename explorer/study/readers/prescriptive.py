"""Reading `[prescriptive]`: what the prescriptive route needs to know of a house."""

from explorer.rules import prescriptive as rules
from explorer.study.readers.context import Reading
from explorer.study.settings import Prescriptive
from explorer.text import Text


def read_prescriptive(reading: Reading) -> Prescriptive | None:
    section, top = reading.sections.optional("prescriptive", Prescriptive), reading.file.top
    chosen, storeys = top.values.get("route") == "prescriptive", len(reading.storeys.rows)
    if chosen and "area_per_bearing" in top.values.get("waive", ()):
        cause = Text(
            "area_per_bearing cannot be waived on the prescriptive route (第4第1号ホ)",
            "仕様規定ルートでは area_per_bearing を適用外にできません（第4第1号ホ）",
        )
        remedy = Text(
            'Remove the waiver, or use route = "calculation".',
            '適用外の指定を削除するか、route = "calculation" としてください。',
        )
        top.report("waive", cause, remedy)
    if section is None:
        if chosen:
            cause = Text(
                "The prescriptive route needs the section [prescriptive]",
                "仕様規定ルートにはセクション [prescriptive] が必要です",
            )
            remedy = Text(
                "Add it, with small_building, slab_thickness_m and ground_bearing_kn_m2.",
                "セクションを追加し、small_building、slab_thickness_m、"
                "ground_bearing_kn_m2 を指定してください。",
            )
            top.report("route", cause, remedy)
        return None
    small = section.values.get("small_building")
    if chosen and small is False:
        cause = Text(
            "The prescriptive route is only for a building that the Act frees from structural calculation",
            "仕様規定ルートは、建築基準法で構造計算を要しない建築物に限られます",
        )
        remedy = Text('Use route = "calculation".', 'route = "calculation" としてください。')
        section.report("small_building", cause, remedy)
    if small and storeys > rules.MAX_STOREYS:
        cause = Text(
            f"A building of {storeys} storeys is not freed from structural calculation",
            f"階数が {storeys} の建築物には構造計算が必要です",
        )
        remedy = Text(
            'Remove [prescriptive], and use route = "calculation".',
            '[prescriptive] を削除し、route = "calculation" としてください。',
        )
        section.report("small_building", cause, remedy)
    return section.record
