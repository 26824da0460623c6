"""`menshin sweep`."""

from typing import Annotated, Any

import typer

from explorer.cli import console
from explorer.cli.options import Json, Out, Scheduler, Seed, StudyPath, Workers
from explorer.cli.progress import progress
from explorer.document import amount

Count = Annotated[int | None, typer.Option(min=1, metavar="N", help="How many layouts to draw.")]
Sampling = Annotated[
    str,
    typer.Option(
        metavar="HOW", help="useful (near compliance), uniform, or all (every layout; takes no --count)."
    ),
]
CompliantOnly = Annotated[bool, typer.Option("--compliant-only", help="Keep only the compliant rows.")]


def _progress_line(now: dict[str, Any]) -> str:
    best = "" if now["cost"] is None else f"  best {amount(now['cost'])}"
    done = f"{now['layouts_evaluated']:,} of {now['count']:,} layouts"
    return f"{done}  {now['layouts_compliant']:,} compliant{best}"


def command(
    study_path: StudyPath,
    count: Count = None,
    sampling: Sampling = "useful",
    compliant_only: CompliantOnly = False,
    out: Out = None,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    """Evaluate many layouts, and keep them as Parquet."""
    from explorer.loading import load_study

    study = load_study(study_path)
    from explorer.api.sweeping import sweep
    from explorer.runs.folder import BEST, PAGE
    from explorer.runs.standing import cautions
    from explorer.wording.sweep import sweep_section

    with progress(_progress_line, lambda now: now["layouts_evaluated"] == now["count"]) as watch:
        done = sweep(
            study,
            count,
            out=out,
            seed=seed,
            sampling=sampling,
            compliant_only=compliant_only,
            workers=workers,
            scheduler=scheduler,
            progress=watch,
        )
    result = done.to_dict()
    console.warn([*result["notices"], *cautions(done.folder, study)], "Notice")
    console.warn(result["warnings"])
    if as_json:
        console.tell(f"Folder: {done.folder}")
        console.print_json(result)
    else:
        console.show([sweep_section(study, result)])
        for label, path in (
            ("Layout:", done.folder / BEST),
            ("Rows:", done.parquet),
            ("Page:", done.folder / PAGE),
        ):
            if path.exists():
                console.say(f"{label:7} {path}")
    if not done.finished:
        return console.INTERRUPTED
    return 0 if done.layout else 1
