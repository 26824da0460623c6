"""A sensitivity study from start to end: find its folder, work each part, and draw the page."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from explorer import strict_json
from explorer.errors import InputError
from explorer.layouts.files import layout_of
from explorer.layouts.space import Space, is_searched
from explorer.runs import folder as files
from explorer.runs import sensitivity_parts as stored
from explorer.runs.entries import identity
from explorer.runs.job import Execution, Out
from explorer.runs.search.side_searches import SavedSearches
from explorer.runs.sensitivity_parts import KIND
from explorer.runs.standing import make_room, withdrawn_notices
from explorer.runs.stored import StoredRun, copied_study, kind_of, open_run
from explorer.runs.writing import remove
from explorer.search.request import answer
from explorer.search.tuning import KEY_CELL, SMALL
from explorer.sensitivities.axes import Axes
from explorer.sensitivities.bench import Bench, Entry
from explorer.sensitivities.cuts import cut_notices
from explorer.sensitivities.examination import examine
from explorer.sensitivities.inputs import inputs_of
from explorer.sensitivities.robust import robust_layout
from explorer.sensitivities.searching import Searcher
from explorer.sensitivities.surface import MOST_CELLS, Surface
from explorer.sensitivities.words import UNFINISHED, notices
from explorer.study.archive import holds_study
from explorer.study.model import Layout, Study
from explorer.study.shortlist import RECOMMENDED, shortlisted
from explorer.text import Line, Text
from explorer.version import __version__
from explorer.workers.pool import Pool, TimeLimitReached

# Workers are not worth starting for a map of fewer cells times positions.
SMALL_MAP = 4_000_000
LAYOUT_KEYS = ("examined", "map", "critical", "ranges", "tornado", "sobol", "prices", "implied", "scatter")
NO_ROBUST_YET = Text(
    "The time limit came before a robust layout was settled. Give the same command again to go on.",
    "頑健な配置の探索が終わる前に制限時間に達しました。同じコマンドをもう一度実行すると続きから再開します。",
)


@dataclass(frozen=True)
class Request(Execution):
    """With no `layout`, the surface is searched, and the recommended or else the cheapest is examined."""

    axes: Axes
    layout: Layout | None = None
    robust: bool = False
    seed: int = 0


@dataclass(frozen=True)
class Home:
    """Where the results go. In a run's folder that is a subfolder, and the page is the run's own."""

    folder: Path
    run: StoredRun | None = None

    @property
    def page(self) -> Path:
        return self.run.folder / files.PAGE if self.run else self.folder / stored.PAGE


def study_in(folder: str | os.PathLike[str]) -> Study:
    return copied_study(Path(folder)) if kind_of(folder) == KIND else open_run(folder).study


def run_in(folder: str | os.PathLike[str] | None, study: Study) -> StoredRun | None:
    """The run or sweep of this study that the folder holds, if it holds one."""
    if folder is None or kind_of(folder) in (None, KIND):
        return None
    run = open_run(folder)
    if stored.design_hash(run.study) != stored.design_hash(study):
        cause = Text(
            "This folder holds the results of other inputs", "このフォルダには別の入力による結果があります"
        )
        remedy = Text(
            "Give a run of this study, or a new folder, with --out.",
            "--out で、この検討の実行結果のフォルダか新しいフォルダを指定してください。",
        )
        raise InputError.of(cause, remedy, folder)
    return run


@contextmanager
def _home(study: Study, out: Out, request: Request) -> Iterator[Home]:
    if run := run_in(out, study):
        with files.locked(run.folder):
            make_room(run.folder, run.study, KIND)
            yield Home(run.folder / KIND, run)
        return
    if out is None:
        layout = request.layout and (request.layout.plan, request.layout.rows(study))
        out = files.default_folder(
            study, KIND, {"seed": request.seed, "axes": request.axes, "layout": layout}
        )
    # Other ranges may go in the same folder, so it is claimed for the study that it was first given.
    held = study_in(out) if kind_of(out) == KIND and holds_study(Path(out) / files.INPUTS) else study
    with files.claim(
        out, held if stored.design_hash(held) == stored.design_hash(study) else study, KIND, {}
    ) as folder:
        make_room(folder, held, KIND)
        yield Home(folder)


def _is_small(study: Study, request: Request) -> bool:
    if request.layout and not request.robust:
        return math.prod(map(len, request.axes.values())) * len(request.layout.options) <= SMALL_MAP
    return max(Space(study, plan).sizes.sum() for plan in study.plans) <= SMALL


def _refuse_early(study: Study, request: Request) -> None:
    inputs_of(study, request.axes, study.catalogue)
    if not request.layout and (cells := math.prod(map(len, request.axes.values()))) > MOST_CELLS:
        remedy = Text(
            f"Give {MOST_CELLS} cells or fewer, or a layout to map.",
            f"{MOST_CELLS} ケース以下にするか、調べる配置を指定してください。",
        )
        cause = Text(
            "A cost surface of {:,} cells needs too many searches",
            "{:,} ケースのコスト曲面は、探索の回数が多すぎます",
        )
        raise InputError.of(cause.format(cells), remedy)


def _shortlist(run: StoredRun | None) -> dict[str, Layout]:
    """The run's layouts by their files, the best first."""
    if run is None or not run.result.get("layout"):
        return {}
    entries = [run.result | {"file": files.BEST}, *run.result.get("shortlist", ())]
    return {entry["file"]: run.layout(entry) for entry in entries}


def _searcher(study: Study, home: Home, request: Request, pool: Pool, deadline: float | None) -> Searcher:
    """Each search follows from the outcomes before it, so with those saved a command resumes by replaying."""
    searcher = Searcher(study, request.seed, pool.map, request.watch)
    saved = SavedSearches(home.folder / stored.SEARCHES, stored.design_hash)
    searcher.search_here = partial(saved.outcomes, searcher.search_here)
    searcher.search_all = partial(saved.outcomes, partial(pool.map, answer, None, deadline=deadline))
    return searcher


def _cost_surface(searcher: Searcher, axes: Axes, known: tuple[Layout, ...]) -> Entry:
    surface = Surface(searcher, axes, known)
    try:
        surface.search()
    except TimeLimitReached:
        return surface.found() | {"finished": False}
    return surface.found() | {"finished": True}


def _work(searcher: Searcher, home: Home, request: Request, run: StoredRun | None) -> Entry:
    study, axes, seed = searcher.study, request.axes, request.seed
    settings = strict_json.plain({"seed": seed, "axes": axes})
    rivals, layout = _shortlist(run), request.layout
    entry = shortlisted(run.result).get(RECOMMENDED) if run else None
    recommended = rivals.get(entry["file"]) if entry else None
    found: Entry = {"finished": True}
    known = tuple(each for each in rivals.values() if is_searched(study, each))
    plain: tuple[Layout | None, float | None] | None = None

    surface = stored.read_parts(study, home.folder).get("surface")
    if layout is None:
        wanted = {"settings": settings, "version": __version__, "finished": True}
        if not surface or any(surface.get(key) != value for key, value in wanted.items()):
            surface = stored.write_part(
                study, home.folder, "surface", settings, _cost_surface(searcher, axes, known)
            )
        with stored.reading(home.folder):
            own = surface["as_written"]
            plain = (layout_of(study, own) if own["layout"] else None), own["cost"]
            found |= {key: surface[key] for key in ("cells", "as_written", "steps", "finished")}
        # A surface that was cut short may not have its cheapest layout yet.
        layout = recommended or rivals.get(files.BEST) or (plain[0] if found["finished"] else None)
    with stored.reading(home.folder):
        cells = [surface["as_written"], *surface["cells"]] if surface else []
        rivals |= {
            file: layout_of(study, cell) for file, cell in {c["file"]: c for c in cells}.items() if file
        }

    if layout:
        searcher.tell(Line(Text("Varying the layout's assumptions", "配置の前提条件を変化させて検定中")))
        examined = examine(Bench(study, layout, searcher.map_all), axes, seed, rivals)
        examined["examined"]["recommended"] = layout == recommended
        part = stored.write_part(study, home.folder, "layout", settings, examined)
        found = {"cells": part["map"]} | found | {key: part[key] for key in LAYOUT_KEYS}
    if not found["finished"]:
        return found | {"notice": UNFINISHED}
    if request.robust:
        try:
            if plain is None:
                outcome = searcher.search([{}], KEY_CELL, known)
                plain = outcome.layout, outcome.cost
            robust = {"robust": robust_layout(searcher, axes, *plain)}
        except TimeLimitReached:
            return found | {"finished": False, "notice": NO_ROBUST_YET}
        found["robust"] = stored.write_part(study, home.folder, "robust", settings, robust)["robust"]
    if request.robust or request.layout is None:
        with suppress(InputError):
            remove(home.folder / stored.SEARCHES)
    return found


def study_sensitivity(
    study: Study,
    out: Out,
    request: Request,
    draw: Callable[[Study, Home], object],
    run: StoredRun | None = None,
) -> tuple[Home, Entry]:
    """Where the results went, and what `--json` prints, its notices as Text.

    `run` lends its layouts, as one in `out` does."""
    deadline = request.deadline()
    _refuse_early(study, request)
    with _home(study, out, request) as home:
        with request.pool(_is_small(study, request)) as pool:
            found = _work(_searcher(study, home, request, pool, deadline), home, request, run or home.run)
        request.watch(Line(Text("Drawing the page", "結果画面を作成中")))
        draw(study, home)
    heading = identity(KIND, study, request.seed)
    said = withdrawn_notices(home.run.folder, home.run.study) if home.run else files.withdrawals(home.folder)
    if run and run.withdrawn and not home.run:
        said += withdrawn_notices(run.folder, run.study)
    heading["notices"] = [*said, *notices(study), *cut_notices(study, found)]
    if not found["finished"]:
        heading["notices"].append(found.pop("notice"))
    absent = dict.fromkeys(("cells", "as_written", "steps", *LAYOUT_KEYS, "robust"))
    return home, strict_json.plain(heading | absent | found) | {"notices": heading["notices"]}
