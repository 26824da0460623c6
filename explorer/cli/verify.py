"""`menshin verify`."""

from pathlib import Path
from typing import Annotated

from explorer.cli import console
from explorer.cli.options import Json, Out, Scheduler, Seed, Workers
from explorer.cli.terminal.language import said
from explorer.cli.terminal.usage import argument, described, option
from explorer.text import Text

Subject = Annotated[
    Path,
    argument(
        Text(
            "A study, or a run for its shortlist.",
            "検討データ、または run の結果のフォルダ（その候補案を解析します）。",
        ),
        "STUDY|RUN",
    ),
]
LayoutPath = Annotated[
    Path | None,
    argument(Text("Needed with a study.", "配置表。検討データを指定したときに必要です。"), "[LAYOUT]"),
]
Motions = Annotated[
    list[Path] | None,
    option(
        Text(
            "PEER AT2, K-NET, JMA CSV or two columns. Repeat for more.",
            "地震動（PEER AT2、K-NET、気象庁 CSV、2 列の表）。繰り返し指定できます。",
        ),
        "--motion",
        metavar="FILE",
    ),
]
Unit = Annotated[
    str | None,
    option(
        Text(
            "g, gal or m/s2, for two columns that state none.",
            "単位の記載がない 2 列の表の単位（g、gal、m/s2）。",
        ),
        "--unit",
        metavar="UNIT",
    ),
]
Scale = Annotated[
    float | None, option(Text("Multiply each motion by this.", "各地震動に乗じる倍率。"), metavar="FACTOR")
]
Pgv = Annotated[
    float | None,
    option(
        Text("Scale to this peak velocity; 50 is usual.", "この最大速度に基準化します。通常は 50 です。"),
        metavar="CM/S",
    ),
]
Fitted = Annotated[
    int | None,
    option(
        Text(
            "Motions fitted to the notification; 3 if there is no file.",
            "告示波の数。ファイルの指定がなければ 3 波です。",
        ),
        metavar="N",
    ),
]
Damping = Annotated[
    float,
    option(
        Text("Of the storeys, in their first mode.", "上部構造の 1 次モードの減衰定数。"), metavar="RATIO"
    ),
]


@described(
    Text(
        "Run a layout or a shortlist through ground motions, as advice.",
        "配置または候補案の時刻歴応答解析を行います（参考）。",
    )
)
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
    from explorer.api.verifying import verify
    from explorer.dynamics.report import verification_section
    from explorer.runs.folder import PAGE

    with console.console(stderr=True).status(
        said(Text("Working the time histories", "時刻歴応答解析を実行中")), spinner="line"
    ):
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
        console.tell(console.FOLDER.format(done.folder))
        console.print_json(done.to_dict())
    else:
        console.show([verification_section(done.to_dict(), done._shown)])
        console.say(console.PAGE.format(done.folder / PAGE))
    console.notify(done.notices)
    console.warn(done.warnings)
    return 0 if done.compliant else 1
