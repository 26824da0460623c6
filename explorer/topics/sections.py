"""The sections that a study's optional inputs add to the page and to the calculation sheet."""

from importlib import import_module

from explorer.checking.layout import Sheet
from explorer.document import Section
from explorer.study.model import Study
from explorer.wording.prescriptive import route_section

# The module with a topic's `sections(study, sheet)` → the fields of the study that call for it.
TOPICS = {
    "diagnosis.section": ("diagnosis", "retrofit"),
    "soil.section": ("soil",),
    "fixed_base.charts": ("fixed_base",),
    "ceilings.section": ("ceilings",),
}


def topic_sections(study: Study, sheet: Sheet | None) -> list[Section]:
    found = [route_section(study, sheet)] if study.route == "prescriptive" else []
    for module, fields in TOPICS.items():
        if any(getattr(study, field) for field in fields):
            found += import_module(f"{__package__}.{module}").sections(study, sheet)
    return found
