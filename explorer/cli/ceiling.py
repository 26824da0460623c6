"""`menshin ceiling`."""

from explorer.cli import console
from explorer.cli.options import Json, StudyPath
from explorer.cli.terminal.usage import described
from explorer.text import Text


@described(
    Text(
        "Check the suspended ceilings, with and without isolation.",
        "吊り天井を、免震・非免震それぞれについて検定します。",
    )
)
def command(study_path: StudyPath, as_json: Json = False) -> int:
    from explorer.checking.advice import DISCLAIMER
    from explorer.study_reader import load_building
    from explorer.topics.ceilings.section import ceiling_section
    from explorer.topics.ceilings.verdict import report_ceilings

    report = report_ceilings(load_building(study_path))
    console.notify(report.study.notices)
    if as_json:
        console.print_json(report.to_dict())
    else:
        console.show([ceiling_section(report)])
        console.say(DISCLAIMER)
    return 0 if report.compliant else 1
