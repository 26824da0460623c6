"""The sections that a study's optional inputs add to the page and to the calculation sheet."""

from collections.abc import Callable

from explorer.checking.layout import Sheet
from explorer.document import Section
from explorer.study.model import Study
from explorer.wording.prescriptive import route_section


def _soil(study: Study, sheet: Sheet | None) -> list[Section]:
    from explorer.topics.soil.chart import soil_sections

    return soil_sections(study, sheet)


def _fixed_base(study: Study, sheet: Sheet | None) -> list[Section]:
    if study.fixed_base is None:
        return []
    from explorer.topics.fixed_base.charts import fixed_base_sections

    return fixed_base_sections(study, sheet)


def _ceilings(study: Study, sheet: Sheet | None) -> list[Section]:
    if study.ceilings is None:
        return []
    from explorer.topics.ceilings.section import ceiling_section
    from explorer.topics.ceilings.verdict import report_ceilings

    return [ceiling_section(report_ceilings(study))]


def _route(study: Study, sheet: Sheet | None) -> list[Section]:
    return [route_section(study, sheet)] if study.route == "prescriptive" else []


def _existing(study: Study, sheet: Sheet | None) -> list[Section]:
    from explorer.topics.diagnosis.section import diagnosis_section, retrofit_section
    from explorer.topics.diagnosis.verdict import diagnose

    before = [diagnosis_section(diagnose(study))] if study.diagnosis else []
    return before + ([retrofit_section(sheet)] if study.retrofit and sheet else [])


# Each gives no section for a study without its inputs.
TOPICS: tuple[Callable[[Study, Sheet | None], list[Section]], ...] = (
    _route,
    _existing,
    _soil,
    _fixed_base,
    _ceilings,
)


def topic_sections(study: Study, sheet: Sheet | None) -> list[Section]:
    return [section for topic in TOPICS for section in topic(study, sheet)]
