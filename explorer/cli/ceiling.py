"""`menshin ceiling`."""

from explorer.cli import console
from explorer.cli.options import Json, StudyPath


def command(study_path: StudyPath, as_json: Json = False) -> int:
    """Check the suspended ceilings, with and without isolation."""
    from explorer.checking.advice import DISCLAIMER
    from explorer.loading import load_building
    from explorer.topics.ceilings.section import ceiling_section
    from explorer.topics.ceilings.verdict import report_ceilings

    report = report_ceilings(load_building(study_path))
    console.warn(report.study.notices, "Notice")
    if as_json:
        console.print_json(report.to_dict())
    else:
        console.show([ceiling_section(report)])
        console.say(DISCLAIMER)
    return 0 if report.compliant else 1
