"""`explorer.optimise`."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from explorer.api.arguments import (
    StudyLike,
    as_folder,
    as_layout,
    as_study,
    as_time_limit,
    as_watcher,
    whole_number,
)
from explorer.api.checking import Check
from explorer.api.drawing import draw_page
from explorer.checking.layout import check_layout
from explorer.layouts.files import own_layout
from explorer.runs.folder import EXPLORED, MANIFEST, read_json
from explorer.runs.job import Execution
from explorer.runs.search.earlier import earlier_run
from explorer.runs.search.job import Request, run_study
from explorer.runs.stored import StoredRun, open_run
from explorer.runs.writing import newest
from explorer.search import tradeoffs
from explorer.study.shortlist import RECOMMENDED, shortlisted
from explorer.wording.run import headline


class Run:
    """What `optimise` returns. The plain attributes are keys of `result.json`.

    `cost` and `lower_bound` are in the study's currency. `layout` has rows of position, device and count.
    """

    def __init__(self, folder: Path, result: dict[str, Any]) -> None:
        self._result, self.folder = result, folder
        self.status: str = result["status"]
        self.cost: float | None = result["cost"]
        self.lower_bound: float | None = result["lower_bound"]
        self.plan: str | None = result["plan"]
        self.layout: list[list[Any]] | None = result["layout"]
        self.blocking: list[str] = result["blocking"]
        self.layouts_evaluated: int = result["layouts_evaluated"]
        self.price_curves: dict[str, list[dict[str, Any]]] = result.get("price_curves", {})

    def to_dict(self) -> dict[str, Any]:
        return dict(self._result)

    @property
    def best(self) -> Check | None:
        """The check of the best layout."""
        run = open_run(self.folder)
        return Check(check_layout(run.study, run.layout(self._result))) if self.layout else None

    @property
    def recommended(self) -> Check | None:
        """The check of the recommended layout. A quick or unfinished run has none."""
        run = open_run(self.folder)
        entry = shortlisted(self._result).get(RECOMMENDED)
        return Check(check_layout(run.study, run.layout(entry))) if entry else None

    @property
    def explored(self) -> pd.DataFrame:
        """The kept layouts beside their results."""
        return pd.read_parquet(newest(self.folder / EXPLORED))

    @property
    def front(self) -> pd.DataFrame:
        """The compliant layouts that no other beats on cost, δr, base shear and types together."""
        passing = self.explored.query("compliant")
        points = tradeoffs.front_points(*(passing[name].to_numpy() for name in tradeoffs.OBJECTIVES))
        return passing[tradeoffs.non_dominated(points)].sort_values("cost", kind="stable")

    def figures(self, language: str = "en") -> dict[str, Any]:
        """Plotly figures, by name."""
        from dashboards.page.notebook import run_figures

        return run_figures(self.folder, language)

    def __repr__(self) -> str:
        return " ".join([f"<Run: {headline(self._result)}>", *self._result["notices"]])


def searched_again(run: StoredRun, on: Execution) -> StoredRun:
    """For work that builds on a run's layouts. A sweep may be vast, and waits for its own command."""
    if not run.withdrawn or run.kind != "run":
        return run
    seed, baseline = read_json(run.folder / MANIFEST)["settings"]["seed"], run.result["baseline"]
    request = Request(
        seed, baseline and run.layout(baseline), workers=on.workers, scheduler=on.scheduler, client=on.client
    )
    run_study(run.study, run.folder, request, draw_page)
    return open_run(run.folder)


def optimise(
    study: StudyLike,
    *,
    out: str | os.PathLike[str] | None = None,
    seed: int = 0,
    baseline: Any = None,
    time_limit: float | None = None,
    quick: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    client: Any = None,
    progress: Callable[[dict[str, Any]], None] | None = None,
) -> Run:
    """Find the cheapest compliant layout, and a bound on how much cheaper any could be.

    Args:
        study: A loaded study, or its path.
        out: The folder for the results. The default is one under `runs/`. The same call resumes there.
        seed: The same seed gives the same result.
        baseline: A layout to compare with, in any form that `check` takes, or an earlier run or its folder.
            By default, the one in a workbook's sheet 現案の配置.
        time_limit: In seconds. The best layout so far is then returned.
        quick: Leave out the recommended layout and the price curves.
        workers, scheduler, client: Give at most one: a count of local processes, a Dask address or client.
        progress: Called with `layouts_evaluated`, `seconds`, `cost` and `lower_bound`.

    Returns:
        The layout, its cost and the bound in the study's currency, and the run's folder.

    >>> explorer.optimise("studies/tiny", quick=True).status
    'optimal'
    """
    study = as_study(study)
    earlier = None
    if isinstance(baseline, Run):
        baseline = baseline.folder
    if isinstance(baseline, str | os.PathLike) and os.path.isdir(baseline):
        baseline, earlier = earlier_run(study, baseline)
    request = Request(
        seed=whole_number(seed, "seed"),
        baseline=own_layout(study, whole=False) if baseline is None else as_layout(study, baseline, False),
        time_limit_s=as_time_limit(time_limit),
        workers=workers,
        scheduler=scheduler,
        client=client,
        watch=as_watcher(progress),
        quick=bool(quick),
        earlier=earlier,
    )
    return Run(*run_study(study, as_folder(out), request, draw_page))
