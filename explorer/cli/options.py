"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help="A study.toml, or its folder.")]
LayoutPath = Annotated[Path, typer.Argument(metavar="LAYOUT", help="A table of position, device, count.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of the report.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The folder for the results.")]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="The same seed gives the same answer.")]
Workers = Annotated[int | None, typer.Option(min=1, metavar="N", help="Local worker processes.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Use a running Dask cluster.")]
