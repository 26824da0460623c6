"""`menshin run`."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from explorer.cli import console
from explorer.cli.options import Json, Out, Scheduler, Seed, StudyPath, Workers
from explorer.cli.progress import progress
from explorer.document import Section, amount
from explorer.text import Text

TimeLimit = Annotated[float | None, typer.Option(metavar="S", help="Stop after this many seconds.")]
Baseline = Annotated[Path | None, typer.Option(metavar="LAYOUT", help="Start from your own layout.")]


def _progress_line(now: dict[str, Any]) -> str:
    best = f"best {amount(now['cost'])}" if math.isfinite(now["cost"]) else "none compliant yet"
    bound = (
        f"bound {amount(now['lower_bound'])}" if math.isfinite(now["lower_bound"]) else "proved impossible"
    )
    return f"{now['seconds']:5.1f} s  {now['layouts_evaluated']:>11,} layouts  {best}  {bound}"


def _report(folder: Path) -> None:
    from explorer.checking.layout import check_layout
    from explorer.runs.folder import BEST, PAGE
    from explorer.runs.stored import open_run
    from explorer.wording.check import check_section
    from explorer.wording.run import answer, summary_sections

    run = open_run(folder)
    result = run.result
    shown = [result] if result["layout"] else result["nearest"][:1]
    sheets = [check_section(check_layout(run.study, run.layout(entry))) for entry in shown]
    console.show(
        [*sheets, *summary_sections(run.result), Section("answer", Text("Result", "結果"), answer(result))]
    )
    if result["layout"]:
        console.say(f"Layout: {folder / BEST}")
    console.say(f"Page:   {folder / PAGE}")


def command(
    study_path: StudyPath,
    out: Out = None,
    seed: Seed = 0,
    baseline: Baseline = None,
    time_limit: TimeLimit = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    """Find the cheapest compliant layout, with a bound and a page."""
    from explorer.loading import load_study

    study = load_study(study_path)
    from explorer.api.optimising import optimise
    from explorer.runs.standing import cautions

    with progress(_progress_line, lambda now: now["cost"]) as watch:
        run = optimise(
            study,
            out=out,
            seed=seed,
            baseline=baseline,
            time_limit=time_limit,
            workers=workers,
            scheduler=scheduler,
            progress=watch,
        )
    result = run.to_dict()
    console.warn([*result["notices"], *cautions(run.folder, study)], "Notice")
    console.warn(result["warnings"])
    if as_json:
        console.tell(f"Folder: {run.folder}")
        console.print_json(result)
    else:
        _report(run.folder)
    return 0 if run.layout else 1
