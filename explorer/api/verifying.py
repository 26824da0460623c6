"""`explorer.verify`."""

import numbers
import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from explorer.api.arguments import (
    StudyLike,
    as_folder,
    as_layout,
    as_study,
    as_watcher,
    true_or_false,
    whole_number,
)
from explorer.api.drawing import draw_page
from explorer.api.optimising import searched_again
from explorer.dynamics.finding.report import Finding
from explorer.dynamics.frame import DEFAULT_DAMPING
from explorer.dynamics.motions.record_text import COARSEST_STEP_S, FINEST_STEP_S
from explorer.dynamics.motions.suite import Suite
from explorer.dynamics.report import headline
from explorer.errors import InputError
from explorer.runs.standing import withdrawn_notices
from explorer.runs.stored import StoredRun, kind_of, open_run
from explorer.runs.verify import Named, Request, shortlist_of, shown_layouts, verify_layouts
from explorer.study.model import Study
from explorer.text import Text, joined

MOST_FITTED = 100
FilePath = str | os.PathLike[str]


class Verification:
    """What `verify` returns. The attributes, `folder` aside, are keys of `menshin verify --json`."""

    def __init__(self, study: Study, folder: Path, result: dict[str, Any]) -> None:
        self._notices: list[Text] = result["notices"]
        result = result | {"notices": [text.en for text in self._notices]}
        self._result, self.folder = result, folder
        self._shown = shown_layouts(study, result["layouts"])
        self.compliant: bool = result["compliant"]
        self.layouts: list[dict[str, Any]] = result["layouts"]
        self.motions: list[dict[str, Any]] = result["motions"]
        self.notices: list[str] = result["notices"]
        self.warnings: list[str] = result["warnings"]
        self.found: dict[str, Any] | None = result.get("found")
        self._finding = Finding(study, result) if "finding" in result else None

    def to_dict(self) -> dict[str, Any]:
        return dict(self._result)

    def __repr__(self) -> str:
        said = self._finding.headline if self._finding else headline(self._shown)
        return " ".join([f"<Verification: {said.text}>", *self.notices, *self.warnings])


def _number(value: Any, name: Text, least: float, most: float, remedy: Text) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not least <= float(value) <= most:
        cause = Text(f"{name} is {value!r}", f"{name.ja}が {value!r} です")
        span = Text("{} from {:g} to {:,g}.", "{} {:g}～{:,g} の範囲で指定してください。")
        raise InputError.of(cause, span.format(remedy, least, most))
    return float(value)


def _as_list(value: Any) -> list[Any]:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return [] if value is None else [value]


def _suite(
    motions: Any,
    unit: str | None,
    scale: Any,
    pgv_cm_s: Any,
    fitted: Any,
    seed: Any,
    step_s: Any,
    column: Any,
) -> Suite:
    files = _as_list(motions)
    columns = tuple(word.strip() for name in _as_list(column) for word in str(name).split(","))
    if not all(isinstance(file, str | os.PathLike) for file in files):
        remedy = Text(
            "Give a record's file, or a list of them.", "記録のファイルかそのリストを指定してください。"
        )
        raise InputError.of(Text("A motion is not a path", "地震動の指定がパスではありません"), remedy)
    if scale is not None and pgv_cm_s is not None:
        cause = Text("Both a scale and a peak velocity are given", "倍率と最大速度の両方が指定されています")
        raise InputError.of(cause, Text("Give only one of them.", "どちらか一方だけを指定してください。"))
    if not files and (unit is not None or step_s is not None or columns):
        what = Text("A step or a column", "時間刻みまたは列") if unit is None else Text("A unit", "単位")
        raise InputError.of(
            Text("{} is given, but no record", "{}が指定されていますが、記録がありません").format(what),
            Text("Give the record's file with --motion.", "--motion で記録のファイルを指定してください。"),
        )
    if scale is not None:
        scale = _number(scale, Text("The scale", "倍率"), 0.001, 10_000, Text("Give a factor", "倍率は"))
    if pgv_cm_s is not None:
        remedy = Text("Give it in cm/s (50 is usual),", "cm/s 単位（通常は 50）で、")
        pgv_cm_s = _number(pgv_cm_s, Text("The peak velocity", "最大速度"), 2, 500, remedy)
    if step_s is not None:
        name, remedy = Text("The time step", "時間刻み"), Text("Give it in seconds,", "秒単位で、")
        step_s = _number(step_s, name, FINEST_STEP_S, COARSEST_STEP_S, remedy)
    if fitted is not None and whole_number(fitted, "fitted") > MOST_FITTED:
        cause = Text(f"{fitted} fitted motions are too many", f"告示波 {fitted} 波は多すぎます")
        raise InputError.of(
            cause, Text(f"Give {MOST_FITTED} or fewer.", f"{MOST_FITTED} 以下にしてください。")
        )
    return Suite(files, unit, scale, pgv_cm_s, fitted, whole_number(seed, "seed"), step_s, columns)


def _subject(
    study: Any, layout: Any, request: Request, out: FilePath | None
) -> tuple[Study, Named, StoredRun | None]:
    """The study, its layouts, and the run if they are its shortlist."""
    source = getattr(study, "folder", study)
    run = open_run(source) if isinstance(source, str | os.PathLike) and kind_of(source) else None
    study = run.study if run else as_study(study)
    if request.find and (run is None or layout is not None):
        cause = Text("--find starts from a run's results", "--find は run の結果から探索を始めます")
        remedy = Text(
            "Give a folder that menshin run wrote, and no layout.",
            "menshin run が出力したフォルダだけを指定し、配置表は指定しないでください。",
        )
        raise InputError.of(cause, remedy)
    if layout is not None:
        return study, {as_layout(study, layout): ()}, None
    if run is None:
        remedy = Text(
            "Give a study and a layout, or the folder of a run.",
            "検討ファイルと配置、または実行結果のフォルダを指定してください。",
        )
        raise InputError.of(Text("No layout is given", "配置が指定されていません"), remedy)
    if out is None or Path(out).resolve() == run.folder.resolve():
        run = searched_again(run, request)
    if not (shortlist := shortlist_of(run)):
        remedy = Text(
            "To verify a layout that fails, give its file after the folder.",
            "不適合の配置を検証するには、フォルダの後にそのファイルを指定してください。",
        )
        said = joined([*withdrawn_notices(run.folder, study), remedy], " ", "")
        cause = Text("This run found no compliant layout", "この実行では適合する配置が見つかっていません")
        raise InputError.of(cause, said, run.folder)
    return study, shortlist, run


def verify(
    study: StudyLike | Any,
    layout: Any = None,
    *,
    motions: FilePath | Iterable[FilePath] | None = None,
    unit: str | None = None,
    step_s: float | None = None,
    column: int | str | Iterable[int | str] | None = None,
    scale: float | None = None,
    pgv_cm_s: float | None = None,
    fitted: int | None = None,
    damping: float = DEFAULT_DAMPING,
    find: bool = False,
    max_acceleration: float | None = None,
    seed: int = 0,
    out: FilePath | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    client: Any = None,
    progress: Callable[[dict[str, Any]], None] | None = None,
) -> Verification:
    """Calculate the time histories of a layout, or of a run's shortlist.

    Args:
        study: A loaded study or its path; or, with no layout, a run or its folder.
        layout: In any form that `check` takes.
        motions: The files of recorded ground motions.
        unit, step_s, column: The unit of acceleration, the step in s and the columns, if a file does not say.
        scale, pgv_cm_s: Give at most one: a factor on the motions, or a peak velocity in cm/s to scale to.
        fitted: The number of motions fitted to the notification's spectrum.
        damping: The superstructure's damping ratio, such as 0.02.
        find: Also search for the cheapest layout that keeps its limits under the motions. It needs a run.
        max_acceleration: A limit on the floors' acceleration, in m/s².
        seed: The same seed gives the same fitted motions.
        out: The folder for the results. The default is the run's, or one under `runs/`.
        workers, scheduler, client: Give at most one: a count of local processes, a Dask address or client.
        progress: Called with a dictionary of the work done so far.

    Returns:
        Each layout's peaks, and the limits that they exceed. The legal verdict does not depend on them.

    >>> explorer.verify("studies/tiny", "studies/tiny/baseline.csv", fitted=1).layouts[0]["exceeds"]
    []
    """
    from dashboards.page.verification import write_own_page

    limit = Text("The acceleration limit", "床加速度の上限")
    in_m_s2 = Text("Give it in m/s2 (300 gal is 3),", "m/s² 単位（300 gal なら 3）で、")
    as_ratio = Text("Give a ratio (0.02 for 2 %)", "比（2 % なら 0.02）として")
    request = Request(
        _suite(motions, unit, scale, pgv_cm_s, fitted, seed, step_s, column),
        _number(damping, Text("The damping", "減衰定数"), 0, 0.2, as_ratio),
        None if max_acceleration is None else _number(max_acceleration, limit, 0.001, 50, in_m_s2),
        true_or_false(find, "find"),
        workers=workers,
        scheduler=scheduler,
        client=client,
        watch=as_watcher(progress),
    )
    out = as_folder(out)
    study, layouts, run = _subject(study, layout, request, out)
    source = run_folder = run.folder if run else None
    if out is not None and run_folder is not None and Path(out).resolve() != run_folder.resolve():
        run_folder = None
    draw = partial(write_own_page, study) if run_folder is None else draw_page
    folder, result = verify_layouts(study, layouts, request, draw, run=run, run_folder=run_folder, out=out)
    said = [
        text for path in dict.fromkeys((source or folder, folder)) for text in withdrawn_notices(path, study)
    ]
    return Verification(study, folder, result | {"notices": [*said, *result["notices"]]})
