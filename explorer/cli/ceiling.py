"""`menshin ceiling`."""

from explorer.cli import console
from explorer.cli.options import Json, StudyPath


def command(study_path: StudyPath, as_json: Json = False) -> int:
    """Check the suspended ceilings, with and without isolation."""
    from explorer.ceilings.report import report_ceilings
    from explorer.ceilings.section import ceiling_section
    from explorer.evaluation.advice import DISCLAIMER
    from explorer.study.reader import load_building

    report = report_ceilings(load_building(study_path))
    console.warn(report.study.notices, "Notice")
    if as_json:
        console.print_json(report.to_dict())
    else:
        console.show([ceiling_section(report)])
        console.say(DISCLAIMER)
    return 0 if report.compliant else 1
