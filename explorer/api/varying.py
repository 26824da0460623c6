"""`explorer.sensitivity`."""

import copy
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from explorer.api.arguments import (
    StudyLike,
    as_folder,
    as_layout,
    as_study,
    as_time_limit,
    as_watcher,
    whole_number,
)
from explorer.api.drawing import draw_page
from explorer.api.optimising import searched_again
from explorer.errors import InputError, check_language
from explorer.runs import sensitivity_parts as stored
from explorer.runs.sensitivity import Home, Request, run_in, study_in, study_sensitivity
from explorer.runs.stored import kind_of
from explorer.sensitivities.axes import axes_of
from explorer.study.model import Study
from explorer.text import Line, Text

if TYPE_CHECKING:
    import pandas as pd

WITHDRAWN = Text(
    "The stored result is withdrawn, as a rule has been corrected",
    "規定の扱いが修正されたため、保存された結果は取り消されました",
)


def _frame(name: str) -> Any:
    def frame(self: "Sensitivity") -> "pd.DataFrame | None":
        import pandas as pd

        surface = self._result["steps"] is not None
        content = stored.table(name, self._result) if surface or name != "surface" else None
        return None if content is None else pd.DataFrame(content[1], columns=list(content[0]))

    return property(frame, doc=f"The table of {name}.csv, or None if it was not calculated.")


class Sensitivity:
    """What `sensitivity` returns: DataFrames, each the same as its CSV file in `folder`."""

    surface = _frame("surface")
    steps = _frame("steps")
    map = _frame("map")
    critical = _frame("critical")
    tornado = _frame("tornado")
    sobol = _frame("sobol")
    prices = _frame("prices")
    implied = _frame("implied")
    scatter = _frame("scatter")

    def __init__(self, study: Study, home: Home, result: dict[str, Any]) -> None:
        self._notices: list[Text] = result["notices"]
        result = result | {"notices": [text.en for text in self._notices]}
        self._study, self._result = study, result
        self.folder, self.page = home.folder, home.page
        self.robust: dict[str, Any] | None = copy.deepcopy(result["robust"])
        self.notices: list[str] = list(result["notices"])

    @property
    def cells(self) -> "pd.DataFrame":
        """The cost surface, or the map if a layout was given."""
        return self.map if self._result["steps"] is None else self.surface

    def to_dict(self) -> dict[str, Any]:
        """The object that `menshin sensitivity --json` prints."""
        return copy.deepcopy(self._result)

    def figures(self, language: str = "en") -> dict[str, Any]:
        """Plotly figures by name, labelled in "en" or "ja"."""
        from dashboards.page.sensitivity import result_figures

        check_language(language)
        return result_figures(self._result, language)

    def __repr__(self) -> str:
        cells = self._result["cells"]
        passing = sum(cell["compliant"] for cell in cells)
        return " ".join([f"<Sensitivity: {passing} of {len(cells)} cells comply>", *self.notices])


def _draw(study: Study, home: Home) -> None:
    if home.run:
        draw_page(home.run.folder)
    else:
        from dashboards.page.sensitivity import write_sensitivity_page

        write_sensitivity_page(study, home.folder, home.page)


def sensitivity(
    study: StudyLike,
    layout: Any = None,
    *,
    alpha: Any = None,
    gamma: Any = None,
    width: Any = None,
    robust: bool = False,
    out: str | os.PathLike[str] | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    client: Any = None,
    progress: Callable[[str], None] | None = None,
) -> Sensitivity:
    """Find how far the assumptions can move before a layout fails, or with no layout, what they cost.

    Args:
        study: A loaded study or its path, or a run or its folder.
        layout: In any form that `check` takes.
        alpha, gamma, width: Ranges of α, γ and the bounds' width: "1.2:1.5:7", a number or a list.
        robust: Also search for the cheapest layout that complies over the ranges.
        out: The folder for the results. The default is one under `runs/`.
        seed: The same seed gives the same result.
        time_limit: In seconds. The same call resumes a search that was cut short.
        workers, scheduler, client: Give at most one: a count of local processes, a Dask address or client.
        progress: Called with a line of text.

    Returns:
        The tables, as DataFrames.

    >>> result = explorer.sensitivity("studies/tiny", "studies/tiny/baseline.csv", alpha="1.2:1.4:3")
    >>> sorted(set(result.map["alpha"]))
    [1.2, 1.3, 1.4]
    """
    run, study = None, getattr(study, "folder", study)
    if not isinstance(study, Study) and kind_of(study):
        folder, study = study, study_in(study)
        run, out = run_in(folder, study), folder if out is None else out
    study = as_study(study)
    if width is not None and study.isolation.variation != "bounds":
        cause = Text(
            'The width of the bounds applies only under variation = "bounds"',
            'ばらつきの幅は variation = "bounds" の場合にだけ適用されます',
        )
        remedy = Text(
            "Give ranges of alpha and gamma instead.", "代わりに alpha と gamma の範囲を指定してください。"
        )
        raise InputError.of(cause, remedy, column="width")
    request = Request(
        axes=axes_of(study, {"alpha": alpha, "gamma": gamma, "width": width}),
        layout=None if layout is None else as_layout(study, layout),
        robust=bool(robust),
        seed=whole_number(seed, "seed"),
        time_limit_s=as_time_limit(time_limit),
        workers=workers,
        scheduler=scheduler,
        client=client,
        watch=as_watcher(progress),
    )
    if layout is None and (home := run_in(as_folder(out), study)) and home.withdrawn:
        request.watch(Line(WITHDRAWN))
        run = searched_again(home, request)
    return Sensitivity(study, *study_sensitivity(study, as_folder(out), request, _draw, run))
