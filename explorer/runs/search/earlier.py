"""An earlier run folder as the baseline of a changed study."""

import os
from dataclasses import replace
from pathlib import Path

from explorer.errors import Fault, InputError
from explorer.layouts.files import layout_from_rows
from explorer.runs.folder import RESULT, read_json
from explorer.runs.search.baseline import Earlier
from explorer.runs.stored import open_run
from explorer.study.model import Layout, Study
from explorer.study.shortlist import CHEAPEST, RECOMMENDED, shortlisted
from explorer.text import Text


def earlier_run(study: Study, folder: str | os.PathLike[str]) -> tuple[Layout, Earlier]:
    """Its recommended layout, or else its cheapest, at those positions that the study still has."""
    run = open_run(folder)
    # A withdrawn layout is still the one that was drawn, and a baseline need not comply.
    result = read_json(run.folder / RESULT)
    if not result.get("layout"):
        cause = Text("This run has no compliant layout", "この実行結果には適合する配置がありません")
        remedy = Text("Give a layout file as the baseline.", "現案には配置表を指定してください。")
        raise InputError(Fault(cause, remedy, str(folder)))
    entries = shortlisted(result)
    name = RECOMMENDED if RECOMMENDED in entries else CHEAPEST
    before = run.layout(entries.get(name, result))
    # A study of one plan may have renamed it.
    renamed = len(study.plans) == 1 and all(own.name != study.plan().name for own in run.study.plans)
    plan = study.plan().name if renamed else before.plan
    kept = {position.name for own in study.plans if own.name == plan for position in own.positions}
    rows = [row for row in before.rows(run.study) if row[0] in kept]
    try:
        layout = layout_from_rows(study, rows, plan, whole=False)
    except InputError as error:
        file = str(Path(folder) / entries.get(name, {}).get("file", "best.csv"))
        cause = Text("The earlier layout does not fit this study", "以前の配置は、この検討に当てはまりません")
        remedy = Text(
            "Mend a copy of this file as below, and give that as the baseline.",
            "このファイルの写しを以下のとおり修正し、現案として指定してください。",
        )
        faults = (replace(fault, row=None) for fault in error.faults)
        raise InputError([Fault(cause, remedy, file), *faults]) from None
    return layout, Earlier(run.study, before, name)
