"""`menshin run`."""

import gc
import math
from pathlib import Path
from typing import Annotated, Any

from explorer.cli import console
from explorer.cli.options import Full, Json, Out, Scheduler, Seed, StudyPath, TimeLimit, Workers
from explorer.cli.progress import progress
from explorer.cli.terminal.usage import described, option
from explorer.document import amount
from explorer.text import Text, joined

Baseline = Annotated[
    Path | None,
    option(
        Text(
            "Your own layout, or an earlier run folder: compare with it, and find the fewest changes.",
            "現案の配置表、または以前の実行フォルダ。結果と比較し、変更箇所が最少の案を探します。",
        ),
        metavar="LAYOUT",
    ),
]
Quick = Annotated[
    bool,
    option(
        Text("Stop at the cheapest layout and its bound.", "最小コストの配置と下限値だけを求めます。"),
        "--quick",
    ),
]
FIRST_PAGE = Text("The page so far: {}", "途中の結果画面：{}")


def _progress_line(now: dict[str, Any]) -> Text:
    best = Text("none compliant yet", "適合案はまだありません")
    if math.isfinite(now["cost"]):
        best = Text("best {}", "最小コスト {}").format(amount(now["cost"]))
    bound = Text("proved impossible", "適合案なしと証明済み")
    if math.isfinite(now["lower_bound"]):
        bound = Text("bound {}", "下限値 {}").format(amount(now["lower_bound"]))
    line = Text("{:5.1f} s  {:>11,} layouts  {}  {}", "{:5.1f} 秒  {:>11,} 案  {}  {}")
    return line.format(now["seconds"], now["layouts_evaluated"], best, bound)


def _report(folder: Path, full: bool, as_json: bool) -> None:
    """It leads with the layout that `report` and `export` take, and the warnings are that layout's."""
    from explorer.checking.advice import DISCLAIMER
    from explorer.checking.layout import check_layout
    from explorer.runs.entries import with_loadings
    from explorer.runs.folder import BEST, PAGE
    from explorer.runs.standing import folder_notices, said_of, solver_notices, without_layout
    from explorer.runs.stored import open_run
    from explorer.study.shortlist import RECOMMENDED, shortlisted
    from explorer.wording.answer import run_sections
    from explorer.wording.warnings import in_view

    run = open_run(folder)
    if as_json:
        notices, warnings = said_of(folder, run.study, run.result)
        console.caution(warnings, notices)
        console.tell(console.FOLDER.format(folder))
        return
    result = with_loadings(run.study, run.result)
    taken = shortlisted(result).get(RECOMMENDED) or (result if result["layout"] else None)
    shown = taken or next(iter(result["nearest"]), None)
    sheet = check_layout(run.study, run.layout(shown)) if shown else None
    console.show(run_sections(run.study, result, sheet, full))
    print()
    if not full:
        console.say(joined([DISCLAIMER, console.MORE], " ", ""))
    console.notify([*folder_notices(folder, run.study), *solver_notices(result.get("solver"))])
    view = in_view(sheet) if taken else in_view(None, without_layout(run.study, result))
    console.caution(*view, "" if full else "--full")
    if taken:
        console.say(console.LAYOUT.format(folder / taken.get("file", BEST)))
    console.say(console.PAGE.format(folder / PAGE))


@described(
    Text(
        "Find the cheapest compliant layout, with a bound and a page.",
        "適合する最小コストの配置を探し、コストの下限値と結果画面を出力します。",
    )
)
def command(
    study_path: StudyPath,
    out: Out = None,
    seed: Seed = 0,
    baseline: Baseline = None,
    time_limit: TimeLimit = None,
    quick: Quick = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    full: Full = False,
    as_json: Json = False,
) -> int:
    # What is imported lives to the end, so the collector need not go through it again and again.
    gc.disable()
    try:
        from explorer.study_reader import load_study

        study = load_study(study_path)
        from explorer.api.optimising import optimise

        gc.freeze()
    finally:
        gc.enable()

    with progress(_progress_line, lambda now: now["cost"]) as show:
        pages: set[str] = set()

        def watch(now: dict[str, Any]) -> None:
            show(now)
            if "page" in now and now["page"] not in pages:
                pages.add(now["page"])
                console.tell(FIRST_PAGE.format(now["page"]))

        run = optimise(
            study,
            out=out,
            seed=seed,
            baseline=baseline,
            time_limit=time_limit,
            quick=quick,
            workers=workers,
            scheduler=scheduler,
            progress=watch,
        )
    _report(run.folder, full, as_json)
    if as_json:
        console.print_json(run.to_dict())
    return 0 if run.layout else 1
