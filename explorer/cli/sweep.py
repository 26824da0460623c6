"""`menshin sweep`."""

from typing import Annotated, Any

from explorer.cli import console
from explorer.cli.options import Json, Out, Scheduler, Seed, StudyPath, Workers
from explorer.cli.progress import progress
from explorer.cli.terminal.usage import described, option
from explorer.document import amount
from explorer.text import Text

ABOUT = Text(
    "Evaluate many layouts, and keep them as Parquet.", "多数の配置を検定し、Parquet 形式で保存します。"
)
COUNT = Text("How many layouts to draw.", "抽出する配置の数。")
SAMPLING = Text(
    "useful (near compliance), uniform, or all (every layout; takes no --count).",
    "useful（適合の近傍）、uniform（一様）、all（全配置。--count は指定しません）。",
)
COMPLIANT_ONLY = Text("Keep only the compliant rows.", "適合する配置だけを保存します。")


def _progress_line(now: dict[str, Any]) -> Text:
    best = "" if now["cost"] is None else Text("  best {}", "  最小コスト {}").format(amount(now["cost"]))
    line = Text("{:,} of {:,} layouts  {:,} compliant{}", "{:,} / {:,} 案  適合 {:,} 案{}")
    return line.format(now["layouts_evaluated"], now["count"], now["layouts_compliant"], best)


@described(ABOUT)
def command(
    study_path: StudyPath,
    count: Annotated[int | None, option(COUNT, min=1, metavar="N")] = None,
    sampling: Annotated[str, option(SAMPLING, metavar="HOW")] = "useful",
    compliant_only: Annotated[bool, option(COMPLIANT_ONLY, "--compliant-only")] = False,
    out: Out = None,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    from explorer.study_reader import load_study

    study = load_study(study_path)
    from explorer.api.sweeping import sweep
    from explorer.runs.folder import BEST, PAGE
    from explorer.runs.standing import said_of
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
    notices, warnings = said_of(done.folder, study, result)
    console.notify(notices)
    console.warn(warnings)
    if as_json:
        console.tell(console.FOLDER.format(done.folder))
        console.print_json(result)
    else:
        console.show([sweep_section(study, result)])
        for label, path in (
            (console.LAYOUT, done.folder / BEST),
            (Text("Rows:   {}", "全配置：{}"), done.parquet),
            (console.PAGE, done.folder / PAGE),
        ):
            if path.exists():
                console.say(label.format(path))
    if not done.finished:
        return console.INTERRUPTED
    return 0 if done.layout else 1
