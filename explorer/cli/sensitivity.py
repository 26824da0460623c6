"""`menshin sensitivity`."""

from pathlib import Path
from typing import Annotated

from explorer.cli import console
from explorer.cli.options import Json, Out, Scheduler, Seed, TimeLimit, Workers
from explorer.cli.terminal.usage import argument, described, option
from explorer.text import Text

ABOUT = Text(
    "What would make a layout fail, and what it costs to be safe.",
    "配置が不適合になる条件と、余裕を見込んだ場合のコスト増を調べます。",
)
STUDY = Text(
    "A study.toml or a study's workbook, its folder, or a run's folder.",
    "study.toml、検討ブック、そのフォルダ、または run の結果のフォルダ。",
)
LAYOUT = Text(
    "The layout to vary. With none, a run's recommended one, and every cell is searched.",
    "検討する配置。省略すると実行結果の推奨案を調べ、ケースごとに探索します。",
)
ALPHA = Text("Such as 1.2:1.5:7, the default.", "α の範囲と点数。既定値は 1.2:1.5:7 です。")
GAMMA = Text("Such as 1.3:1.6:7, the default.", "γ の範囲と点数。既定値は 1.3:1.6:7 です。")
WIDTH = Text(
    'In their place under variation = "bounds".',
    'variation = "bounds" のとき α・γ に代えて使う、ばらつきの幅。',
)
ROBUST = Text(
    "Also find the cheapest layout for all the ranges.", "範囲全体で適合する最小コストの配置も探します。"
)
RANGE = "LOW:HIGH:COUNT"


@described(ABOUT)
def command(
    study_path: Annotated[Path, argument(STUDY, "STUDY")],
    layout_path: Annotated[Path | None, argument(LAYOUT, "[LAYOUT]")] = None,
    alpha: Annotated[str | None, option(ALPHA, metavar=RANGE)] = None,
    gamma: Annotated[str | None, option(GAMMA, metavar=RANGE)] = None,
    width: Annotated[str | None, option(WIDTH, metavar=RANGE)] = None,
    robust: Annotated[bool, option(ROBUST, "--robust")] = False,
    out: Out = None,
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    from explorer.api.varying import sensitivity
    from explorer.checking.layout import check_layout
    from explorer.layouts.files import layout_of
    from explorer.sensitivities.report import parts_of, sections

    found = sensitivity(
        study_path,
        layout_path,
        alpha=alpha,
        gamma=gamma,
        width=width,
        robust=robust,
        out=out,
        seed=seed,
        time_limit=time_limit,
        workers=workers,
        scheduler=scheduler,
        progress=console.tell,
    )
    result = found.to_dict()
    console.notify(found._notices)
    if examined := result["examined"]:
        console.warn(check_layout(found._study, layout_of(found._study, examined)).warnings)
    if as_json:
        console.tell(console.FOLDER.format(found.folder))
        console.print_json(result)
    else:
        console.show(sections(found._study, parts_of(result), brief=True))
        print()
        console.say(Text("Tables: {}", "表　　：{}").format(found.folder))
        console.say(console.PAGE.format(found.page))
    return 0
