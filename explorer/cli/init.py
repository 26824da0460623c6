"""`menshin init`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from explorer.cli import console
from explorer.cli.options import Json
from explorer.errors import Fault, InputError
from explorer.text import Text

if TYPE_CHECKING:
    from explorer.starter.draft import Draft

Structure = Literal["rc", "src", "steel", "timber"]
Use = Literal["house", "apartment", "office", "school", "shop", "hospital", "warehouse"]
_GRID_HELP = "Spans in metres, x by y: 4@6x3@6, or 6+7.2+6x2@8. Repeat it for alternative plans."


def command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write the study.")],
    grid: Annotated[list[str] | None, typer.Option(metavar="SPANS", help=_GRID_HELP)] = None,
    storeys: Annotated[int | None, typer.Option(min=1, max=60, metavar="N", help="How many storeys.")] = None,
    storey_height: Annotated[
        float | None, typer.Option(metavar="M", help="Each storey's, in metres.")
    ] = None,
    structure: Annotated[
        Structure | None, typer.Option(case_sensitive=False, help="Sets dead loads.")
    ] = None,
    use: Annotated[
        Use | None, typer.Option(case_sensitive=False, help="Sets live loads, and whatever is not given.")
    ] = None,
    model: Annotated[
        Path | None, typer.Option("--from", metavar="MODEL.stb", help="Take the frame from ST-Bridge.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Write a study that runs, from a grid or an ST-Bridge model."""
    from explorer.starter.draft import Draft
    from explorer.starter.estimates import Estimate
    from explorer.starter.folder import write_study
    from explorer.starter.model_frame import frame_from_model
    from explorer.starter.spans import frame_from_spans
    from explorer.starter.typical import USES

    if model and (grid or storeys or storey_height is not None):
        remedy = Text(
            "Leave out --grid, --storeys and --storey-height, or leave out --from.",
            "--grid、--storeys、--storey-height を省くか、--from を省いてください。",
        )
        raise InputError(
            Fault(
                Text("The model gives the grid and the storeys", "グリッドと階はモデルから読み取ります"),
                remedy,
                column="--from",
            )
        )
    use = use or ("house" if structure == "timber" else "office" if model else "apartment")
    usual = USES[use]
    if model:
        frame = frame_from_model(model)
    else:
        height = usual.storey_height_m if storey_height is None else storey_height
        frame = frame_from_spans(grid or [usual.grid], storeys or usual.storeys, height)
    name = Path(os.path.abspath(folder)).name.strip() or "study"
    draft = Draft(name, Estimate(frame, structure or frame.structure or usual.structure, use))
    files = draft.files()
    write_study(folder, files)

    console.warn(draft.notices, "Notice")
    if as_json:
        console.print_json({"folder": str(folder), "files": list(files), **draft.summary()})
    else:
        _report(folder, draft)
    return 0


def _report(folder: Path, draft: "Draft") -> None:
    estimate, storeys = draft.estimate, len(draft.estimate.storey_heights)
    console.say(f"Wrote {folder / 'study.toml'} and its tables, from {estimate.frame.origin}.", "bold")
    console.say(
        f"Structure {estimate.structure}, use {estimate.use}, {storeys} storey{'s' * (storeys > 1)}, "
        f"{estimate.height_m:g} m high, about {sum(draft.weights_kn):,.0f} kN."
    )
    for plan in draft.plans:
        console.say(
            f"Plan {plan.grid.name}: {len(plan.loads_kn)} supports of {min(plan.loads_kn):,.0f} to "
            f"{max(plan.loads_kn):,.0f} kN, and {len(plan.slots)} damper slots."
        )
    console.say(f"Catalogue: {len(draft.catalogue)} generic devices, with made-up prices.")
    console.say(
        "Weights, loads and stiffnesses are estimates, and the site is assumed: study.toml marks each."
    )
    # A bare name that starts with a dash would be read as an option.
    path = os.path.join(".", folder) if str(folder).startswith("-") else str(folder)
    plain = all(sign.isalnum() or sign in "-_./\\:" for sign in path)
    console.say(f"Next: menshin run {path}" if plain else f'Next: menshin run "{path}"')
