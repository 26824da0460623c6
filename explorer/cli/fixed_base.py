"""`menshin fixed-base`."""

from pathlib import Path
from typing import Annotated

import typer

from explorer.cli import console
from explorer.cli.options import Json, StudyPath

Beside = Annotated[
    Path | None, typer.Argument(metavar="[LAYOUT]", help="An isolated layout to compare with.")
]


def command(study_path: StudyPath, layout_path: Beside = None, as_json: Json = False) -> int:
    """Work the building without isolation, by the limit strength calculation."""
    from explorer.checking.layout import check_layout
    from explorer.layouts.files import read_layout
    from explorer.loading import load_building, load_study
    from explorer.topics.fixed_base.comparison import compare
    from explorer.topics.fixed_base.section import fixed_base_section

    if layout_path is None:
        result = compare(load_building(study_path))
    else:
        study = load_study(study_path)
        result = compare(study, check_layout(study, read_layout(study, layout_path)))
    sheet = result.sheet
    console.warn(sheet.notices if sheet else result.study.notices, "Notice")
    console.warn(sheet.warnings if sheet else ())
    if as_json:
        console.print_json(result.to_dict())
    else:
        console.show([fixed_base_section(result)])
        for note in result.small_print:
            console.say(note)
    return 0 if result.compliant and (sheet is None or sheet.compliant) else 1
