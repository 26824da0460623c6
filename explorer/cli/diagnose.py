"""`menshin diagnose`."""

from explorer.cli import console
from explorer.cli.options import Json, StudyPath
from explorer.cli.terminal.usage import described
from explorer.text import Text


@described(
    Text(
        "Diagnose an existing building by Notification 184.", "既存建築物を告示第184号により耐震診断します。"
    )
)
def command(study_path: StudyPath, as_json: Json = False) -> int:
    from explorer.checking.advice import DISCLAIMER
    from explorer.study_reader import load_building
    from explorer.topics.diagnosis.section import diagnosis_section
    from explorer.topics.diagnosis.verdict import diagnose

    diagnosis = diagnose(load_building(study_path))
    console.notify(diagnosis.study.notices)
    console.warn(diagnosis.warnings)
    if as_json:
        console.print_json(diagnosis.to_dict())
    else:
        console.show([diagnosis_section(diagnosis)])
        console.say(DISCLAIMER)
    return 0 if diagnosis.compliant else 1
