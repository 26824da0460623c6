"""`explorer.sweep`."""

import os
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

from explorer.api.arguments import (
    StudyLike,
    as_folder,
    as_study,
    as_watcher,
    bad_argument,
    true_or_false,
    whole_number,
)
from explorer.api.drawing import draw_page
from explorer.errors import InputError
from explorer.layouts.space import Space
from explorer.runs.folder import EXPLORED
from explorer.runs.job import Execution
from explorer.runs.sweep.job import sweep_study
from explorer.runs.sweep.parts import Job
from explorer.study.model import Study
from explorer.text import Text
from explorer.wording.sweep import headline

SAMPLINGS = ("useful", "uniform", "all")
MOST_LAYOUTS = 10**10


class Sweep:
    """What `sweep` returns. `parquet` is the path of the rows, and the rest are keys of `result.json`.

    `cost` is in the study's currency. `failing_share` has the share, 0 to 1, that fails each criterion.
    """

    def __init__(self, folder: Path, result: dict[str, Any]) -> None:
        self._result, self.folder, self.parquet = result, folder, folder / EXPLORED
        self.status: str = result["status"]
        self.finished: bool = result["finished"]
        self.cost: float | None = result["cost"]
        self.plan: str | None = result["plan"]
        self.layout: list[list[Any]] | None = result["layout"]
        self.layouts_evaluated: int = result["layouts_evaluated"]
        self.layouts_compliant: int = result["layouts_compliant"]
        self.failing_share: dict[str, float] = result["failing_share"]

    def to_dict(self) -> dict[str, Any]:
        return dict(self._result)

    def __repr__(self) -> str:
        name = "Sweep" if self.finished else "Unfinished sweep"
        return " ".join([f"<{name}: {headline(self._result)}>", *self._result["notices"]])


def _count(study: Study, count: Any, sampling: str) -> int:
    if sampling != "all":
        if count is None:
            raise InputError.of(
                Text("The count is missing", "件数が指定されていません"),
                Text(
                    "Give --count N, or --sampling all.",
                    "--count N または --sampling all を指定してください。",
                ),
            )
        if whole_number(count, "count", 1) > MOST_LAYOUTS:
            raise InputError.of(
                Text("The count is too large", "件数が多すぎます"),
                Text(f"Give {MOST_LAYOUTS:,} or fewer.", f"{MOST_LAYOUTS:,} 以下にしてください。"),
            )
        return int(count)
    if count is not None:
        raise InputError.of(
            Text("A count is given with the sampling all", "sampling が all なのに件数が指定されています"),
            Text("Give only one of them.", "どちらか一方だけを指定してください。"),
        )
    size = sum(Space(study, plan).size for plan in study.plans)
    if size > MOST_LAYOUTS:
        raise InputError.of(
            Text(
                f"This study has {Decimal(size):.1e} layouts, too many to evaluate them all",
                f"この検討の配置は {Decimal(size):.1e} 通りあり、多すぎて全数は評価できません",
            ),
            Text(
                "Sample them with --count, or narrow the choices with group and allowed.",
                "--count で抽出するか、group と allowed で候補を絞ってください。",
            ),
        )
    return size


def sweep(
    study: StudyLike,
    count: int | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    seed: int = 0,
    sampling: str = "useful",
    compliant_only: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    client: Any = None,
    progress: Callable[[dict[str, Any]], None] | None = None,
) -> Sweep:
    """Evaluate many layouts, and stream them to Parquet. The same call resumes an unfinished sweep.

    Args:
        study: A loaded study, or its path.
        count: The number of layouts. Leave it out with the sampling "all".
        out: The folder for the results. The default is one under `runs/`.
        seed: The same seed gives the same layouts.
        sampling: "useful" (near compliance), "uniform" or "all".
        compliant_only: Store only the rows that comply.
        workers, scheduler, client: Give at most one: a count of local processes, a Dask address or client.
        progress: Called with `layouts_evaluated`, `count`, `layouts_compliant` and `cost`.

    Returns:
        The counts, the cheapest compliant layout and the path of the rows.

    >>> explorer.sweep("studies/tiny", 100).layouts_evaluated
    100
    """
    study = as_study(study)
    if not isinstance(sampling, str) or sampling not in SAMPLINGS:
        remedy = Text("Give useful, uniform or all.", "useful、uniform、all のいずれかを指定してください。")
        raise bad_argument("sampling", sampling, remedy)
    compliant_only = true_or_false(compliant_only, "compliant_only")
    execution = Execution(workers=workers, scheduler=scheduler, client=client, watch=as_watcher(progress))
    job = Job(study, _count(study, count, sampling), whole_number(seed, "seed"), sampling, compliant_only)
    return Sweep(*sweep_study(job, as_folder(out), execution, draw_page))
