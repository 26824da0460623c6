"""`menshin fixed-base`."""

from pathlib import Path
from typing import Annotated

from explorer.cli import console
from explorer.cli.options import Json, StudyPath
from explorer.cli.terminal.usage import argument, described
from explorer.text import Text

Beside = Annotated[
    Path | None, argument(Text("An isolated layout to compare with.", "比較する免震の配置。"), "[LAYOUT]")
]


@described(
    Text(
        "Calculate the building without isolation, by the limit strength calculation.",
        "非免震とした場合を限界耐力計算で検討します。",
    )
)
def command(study_path: StudyPath, layout_path: Beside = None, as_json: Json = False) -> int:
    from explorer.checking.layout import check_layout
    from explorer.layouts.files import read_layout
    from explorer.study_reader import load_building, load_study
    from explorer.topics.fixed_base.comparison import compare
    from explorer.topics.fixed_base.section import fixed_base_section

    if layout_path is None:
        result = compare(load_building(study_path))
    else:
        study = load_study(study_path)
        result = compare(study, check_layout(study, read_layout(study, layout_path)))
    sheet = result.sheet
    console.notify(sheet.notices if sheet else result.study.notices)
    console.warn(sheet.warnings if sheet else ())
    if as_json:
        console.print_json(result.to_dict())
    else:
        console.show([fixed_base_section(result)])
        for note in result.small_print:
            console.say(note)
    return 0 if result.compliant and (sheet is None or sheet.compliant) else 1
