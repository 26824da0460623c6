"""`menshin diagnose`."""

from explorer.cli import console
from explorer.cli.options import Json, StudyPath


def command(study_path: StudyPath, as_json: Json = False) -> int:
    """Diagnose an existing building by Notification 184."""
    from explorer.checking.advice import DISCLAIMER
    from explorer.loading import load_building
    from explorer.topics.diagnosis.section import diagnosis_section
    from explorer.topics.diagnosis.verdict import diagnose

    diagnosis = diagnose(load_building(study_path))
    console.warn(diagnosis.study.notices, "Notice")
    console.warn(diagnosis.warnings)
    if as_json:
        console.print_json(diagnosis.to_dict())
    else:
        console.show([diagnosis_section(diagnosis)])
        console.say(DISCLAIMER)
    return 0 if diagnosis.compliant else 1
