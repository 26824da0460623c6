"""The sections that a study's optional inputs add to the page and to the calculation sheet."""

from collections.abc import Callable

from explorer.document import Section
from explorer.evaluation.sheet import Sheet
from explorer.study.model import Study


def _soil(study: Study, sheet: Sheet | None) -> list[Section]:
    from dashboards.soil import soil_sections

    return soil_sections(study, sheet)


# Each gives no section for a study without its inputs.
TOPICS: tuple[Callable[[Study, Sheet | None], list[Section]], ...] = (_soil,)


def topic_sections(study: Study, sheet: Sheet | None) -> list[Section]:
    return [section for topic in TOPICS for section in topic(study, sheet)]
