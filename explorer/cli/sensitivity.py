"""`menshin sensitivity`."""

from pathlib import Path
from typing import Annotated

import typer

from explorer.cli import console
from explorer.cli.options import Json, Out, Scheduler, Seed, Workers

StudyOrRun = Annotated[
    Path, typer.Argument(metavar="STUDY", help="A study.toml, its folder, or a run's folder.")
]
AnyLayout = Annotated[
    Path | None, typer.Argument(metavar="[LAYOUT]", help="The layout to vary. With none, search every cell.")
]
Alpha = Annotated[str | None, typer.Option(metavar="LOW:HIGH:COUNT", help="Such as 1.2:1.5:7, the default.")]
Gamma = Annotated[str | None, typer.Option(metavar="LOW:HIGH:COUNT", help="Such as 1.3:1.6:7, the default.")]
Width = Annotated[
    str | None, typer.Option(metavar="LOW:HIGH:COUNT", help='In their place under variation = "bounds".')
]
Robust = Annotated[bool, typer.Option("--robust", help="Also find the cheapest layout for all the ranges.")]


def command(
    study_path: StudyOrRun,
    layout_path: AnyLayout = None,
    alpha: Alpha = None,
    gamma: Gamma = None,
    width: Width = None,
    robust: Robust = False,
    out: Out = None,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    """What would make a layout fail, and what it costs to be safe."""
    from explorer.api.varying import sensitivity
    from explorer.variability.report import parts_of, sections

    found = sensitivity(
        study_path,
        layout_path,
        alpha=alpha,
        gamma=gamma,
        width=width,
        robust=robust,
        out=out,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
        progress=console.tell,
    )
    result = found.to_dict()
    console.warn(result["notices"], "Notice")
    console.warn(result["examined"]["warnings"] if result["examined"] else ())
    if as_json:
        console.tell(f"Folder: {found.folder}")
        console.print_json(result)
    else:
        console.show(sections(found._study, parts_of(result), brief=True))
        print()
        console.say(f"Tables: {found.folder}")
        console.say(f"Page:   {found.page}")
    return 0
