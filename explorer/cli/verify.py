"""`menshin verify`."""

from pathlib import Path
from typing import Annotated

from explorer.cli import console
from explorer.cli.options import Json, Out, Scheduler, Seed, Workers
from explorer.cli.progress import Now, progress
from explorer.cli.terminal.usage import argument, described, option
from explorer.document import amount
from explorer.text import Text

ABOUT = Text(
    "Run a layout or a shortlist through ground motions, as advice.",
    "配置または候補案の時刻歴応答解析を行います（参考）。",
)
SUBJECT = Text(
    "A study, or a run for its shortlist.",
    "入力データ、または run の結果のフォルダ（その候補案を解析します）。",
)
LAYOUT = Text("Needed with a study.", "配置表。入力データを指定したときに必要です。")
MOTIONS = Text(
    "PEER AT2, K-NET, JMA CSV or columns of values. Repeat for more.",
    "地震動（PEER AT2、K-NET、気象庁 CSV、値を並べたテキスト）。繰り返し指定できます。",
)
UNIT = Text(
    "g, gal or m/s2, for a file that states none.", "単位の記載がないファイルの単位（g、gal、m/s2）。"
)
STEP = Text(
    "The time step in seconds, for a file that states none.", "時間刻みの記載がないファイルの時間刻み（秒）。"
)
COLUMNS = Text(
    "A column to run, by its heading or its number in the file. Repeat for more.",
    "解析する列（見出し、またはファイル内の列番号）。繰り返し指定できます。",
)
SCALE = Text("Multiply each motion by this.", "各地震動に乗じる倍率。")
PGV = Text("Scale to this peak velocity; 50 is usual.", "この最大速度に基準化します。通常は 50 です。")
FITTED = Text(
    "Motions fitted to the notification; 3 if there is no file.",
    "告示波の数。ファイルの指定がなければ 3 波です。",
)
DAMPING = Text("Of the storeys, in their first mode.", "上部構造の 1 次モードの減衰定数。")
FIND = Text(
    "With a run: seek the cheapest layout that also keeps its limits under the motions.",
    "run の結果から、時刻歴応答でも制限値内に収まる最小コストの配置を探します。",
)
MAX_ACCELERATION = Text("A limit on every floor's acceleration, in m/s2.", "各階の床加速度の上限（m/s2）。")


def _finding_line(now: Now) -> Text:
    if now["stage"] == "fresh":
        return Text("Trying the layout under fresh motions", "見つけた配置を別の告示波で確認中")
    best = amount(now["cost"]) if now["cost"] is not None else Text("none yet", "未発見")
    return Text(
        "Finding: {} layouts calculated, {} new searches, best {}",
        "探索中：解析済み {} 配置、再探索 {} 回、最小コスト {}",
    ).format(now["tried"], now["searches"], best)


def _line(now: Now) -> Text:
    if "stage" in now:
        return _finding_line(now)
    count, share, fit = f"{now['analyses']:,}", f"{now['share']:.0%}", now["round"]
    again = Text(f", with curve devices fitted again (round {fit})", f"（曲線モデルの再設定、{fit} 回目）")
    end = again if fit > 1 else Text("", "")
    return Text(
        f"Calculating {count} time histories{end.en}: {share}",
        f"時刻歴応答解析 {count} ケースを実行中{end.ja}：{share}",
    )


@described(ABOUT)
def command(
    subject: Annotated[Path, argument(SUBJECT, "STUDY|RUN")],
    layout: Annotated[Path | None, argument(LAYOUT, "[LAYOUT]")] = None,
    motions: Annotated[list[Path] | None, option(MOTIONS, "--motion", metavar="FILE")] = None,
    unit: Annotated[str | None, option(UNIT, "--unit", metavar="UNIT")] = None,
    step: Annotated[float | None, option(STEP, "--step", metavar="S")] = None,
    columns: Annotated[list[str] | None, option(COLUMNS, "--column", metavar="COLUMN")] = None,
    scale: Annotated[float | None, option(SCALE, metavar="FACTOR")] = None,
    pgv: Annotated[float | None, option(PGV, metavar="CM/S")] = None,
    fitted: Annotated[int | None, option(FITTED, metavar="N")] = None,
    damping: Annotated[float, option(DAMPING, metavar="RATIO")] = 0.02,
    find: Annotated[bool, option(FIND, "--find")] = False,
    max_acceleration: Annotated[float | None, option(MAX_ACCELERATION, metavar="A")] = None,
    seed: Seed = 0,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> int:
    from explorer.api.verifying import verify
    from explorer.dynamics.report import verification_section, warnings_of
    from explorer.runs.folder import PAGE

    with progress(
        _line, lambda now: (now["stage"], now["cost"]) if "stage" in now else now["round"]
    ) as watch:
        done = verify(
            subject,
            layout,
            motions=motions,
            unit=unit,
            step_s=step,
            column=columns,
            scale=scale,
            pgv_cm_s=pgv,
            fitted=fitted,
            damping=damping,
            find=find,
            max_acceleration=max_acceleration,
            seed=seed,
            out=out,
            workers=workers,
            scheduler=scheduler,
            progress=watch,
        )
    finding = done._finding
    if as_json:
        console.tell(console.FOLDER.format(done.folder))
        console.print_json(done.to_dict())
    else:
        shortlist = verification_section(done.to_dict(), done._shown)
        console.show([finding.section() if finding else shortlist])
        if done.found:
            console.say(console.LAYOUT.format(done.folder / done.found["file"]))
        console.say(console.PAGE.format(done.folder / PAGE))
    console.notify(done._notices)
    if finding:
        console.warn([*finding.warnings, *warnings_of(done.to_dict(), [])])
        return 0 if done.found else 1
    console.warn(warnings_of(done.to_dict(), done._shown))
    return 0 if done.compliant else 1
