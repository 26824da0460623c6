"""`menshin diagnose`."""

from explorer.cli import console
from explorer.cli.options import Json, StudyPath


def command(study_path: StudyPath, as_json: Json = False) -> int:
    """Diagnose an existing building by Notification 184."""
    from explorer.evaluation.advice import DISCLAIMER
    from explorer.existing.result import diagnose
    from explorer.existing.section import diagnosis_section
    from explorer.study.reader import load_building

    diagnosis = diagnose(load_building(study_path))
    console.warn(diagnosis.study.notices, "Notice")
    console.warn(diagnosis.warnings)
    if as_json:
        console.print_json(diagnosis.to_dict())
    else:
        console.show([diagnosis_section(diagnosis)])
        console.say(DISCLAIMER)
    return 0 if diagnosis.compliant else 1
