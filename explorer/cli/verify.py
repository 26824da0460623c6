"""`menshin verify`."""

from pathlib import Path
from typing import Annotated

import typer

from explorer.cli import console
from explorer.cli.options import Json, Out, Scheduler, Seed, Workers

Subject = Annotated[Path, typer.Argument(metavar="STUDY|RUN", help="A study, or a run for its shortlist.")]
LayoutPath = Annotated[Path | None, typer.Argument(metavar="[LAYOUT]", help="Needed with a study.")]
Motions = Annotated[
    list[Path] | None,
    typer.Option(
        "--motion", metavar="FILE", help="PEER AT2, K-NET, JMA CSV or two columns. Repeat for more."
    ),
]
Unit = Annotated[
    str | None,
    typer.Option("--unit", metavar="UNIT", help="g, gal or m/s2, for two columns that state none."),
]
Scale = Annotated[float | None, typer.Option(metavar="FACTOR", help="Multiply each motion by this.")]
Pgv = Annotated[float | None, typer.Option(metavar="CM/S", help="Scale to this peak velocity; 50 is usual.")]
Fitted = Annotated[
    int | None, typer.Option(metavar="N", help="Motions fitted to the notification; 3 if there is no file.")
]
Damping = Annotated[float, typer.Option(metavar="RATIO", help="Of the storeys, in their first mode.")]


def command(
    subject: Subject,
    layout: LayoutPath = None,
    motions: Motions = None,
    unit: Unit = None,
    scale: Scale = None,
    pgv: Pgv = None,
    fitted: Fitted = None,
    damping: Damping = 0.02,
    seed: Seed = 0,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    """Run a layout or a shortlist through ground motions, as advice."""
    from explorer.api.verifying import verify
    from explorer.dynamics.report import verification_section
    from explorer.runs.folder import PAGE

    with console.console(stderr=True).status("Working the time histories", spinner="line"):
        done = verify(
            subject,
            layout,
            motions=motions,
            unit=unit,
            scale=scale,
            pgv_cm_s=pgv,
            fitted=fitted,
            damping=damping,
            seed=seed,
            out=out,
            workers=workers,
            scheduler=scheduler,
        )
    if as_json:
        console.tell(f"Folder: {done.folder}")
        console.print_json(done.to_dict())
    else:
        console.show([verification_section(done.to_dict(), done._shown)])
        console.say(f"Page: {done.folder / PAGE}")
    console.warn(done.notices, "Notice")
    console.warn(done.warnings)
    return 0 if done.compliant else 1
