"""The sections of a sensitivity study, from whichever parts it has."""

from collections.abc import Mapping

from explorer.document import Section
from explorer.sensitivities.bench import Entry
from explorer.sensitivities.cost_sections import robust_section, surface_section
from explorer.sensitivities.layout_sections import layout_sections
from explorer.study.model import Study


def parts_of(result: Entry) -> dict[str, Entry]:
    """A command's result has the keys of each part that it worked."""
    marks = {"surface": "steps", "layout": "map", "robust": "robust"}
    return {name: result for name, key in marks.items() if result[key] is not None}


def sections(study: Study, parts: Mapping[str, Entry], brief: bool = False) -> list[Section]:
    found = layout_sections(study, parts["layout"], brief) if "layout" in parts else []
    found += [surface_section(study, parts["surface"], brief)] if "surface" in parts else []
    return found + ([robust_section(study, parts["robust"])] if "robust" in parts else [])
