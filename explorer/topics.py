"""The sections that a study's optional inputs add to the page and to the calculation sheet."""

from collections.abc import Callable

from explorer.document import Section
from explorer.evaluation.route_section import route_section
from explorer.evaluation.sheet import Sheet
from explorer.study.model import Study


def _soil(study: Study, sheet: Sheet | None) -> list[Section]:
    from dashboards.soil import soil_sections

    return soil_sections(study, sheet)


def _fixed_base(study: Study, sheet: Sheet | None) -> list[Section]:
    if study.fixed_base is None:
        return []
    from dashboards.fixed_base import fixed_base_sections

    return fixed_base_sections(study, sheet)


def _ceilings(study: Study, sheet: Sheet | None) -> list[Section]:
    if study.ceilings is None:
        return []
    from explorer.ceilings.report import report_ceilings
    from explorer.ceilings.section import ceiling_section

    return [ceiling_section(report_ceilings(study))]


def _route(study: Study, sheet: Sheet | None) -> list[Section]:
    return [route_section(study, sheet)] if study.route == "prescriptive" else []


def _existing(study: Study, sheet: Sheet | None) -> list[Section]:
    from explorer.existing.result import diagnose
    from explorer.existing.section import diagnosis_section, retrofit_section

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
