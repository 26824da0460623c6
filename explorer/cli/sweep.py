"""`menshin sweep`."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from explorer.cli import console
from explorer.cli.options import Json, Out, Scheduler, Seed, StudyPath, Workers
from explorer.document import amount

LOG_EVERY_S = 5.0
INTERRUPTED = 130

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


@contextmanager
def _progress() -> Iterator[Callable[[dict[str, Any]], None]]:
    """One live line on a terminal; in a log, a line now and then."""
    terminal = console.console(stderr=True)
    if terminal.is_terminal:
        with terminal.status("Starting", spinner="line") as status:
            yield lambda now: status.update(_progress_line(now))
        return
    due = 0.0

    def log(now: dict[str, Any]) -> None:
        nonlocal due
        if time.monotonic() >= due or now["layouts_evaluated"] == now["count"]:
            due = time.monotonic() + LOG_EVERY_S
            console.tell(_progress_line(now))

    yield log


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
    from explorer.study.reader import load_study

    study = load_study(study_path)
    from explorer.api.sweeping import sweep
    from explorer.runs.folder import BEST, PAGE
    from explorer.runs.sweep_summary import sweep_section

    with _progress() as progress:
        done = sweep(
            study,
            count,
            out=out,
            seed=seed,
            sampling=sampling,
            compliant_only=compliant_only,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    result = done.to_dict()
    console.warn(result["notices"], "Notice")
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
        return INTERRUPTED
    return 0 if done.layout else 1
