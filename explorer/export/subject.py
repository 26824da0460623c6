"""Which layout is exported, checked under today's rules, and what every file must say of it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from explorer.checking.advice import DISCLAIMER, waiver_notices
from explorer.checking.layout import Sheet, check_layout
from explorer.dynamics.report import Shown
from explorer.errors import InputError, suggestion
from explorer.layouts.files import read_layout
from explorer.runs.folder import INPUTS, RESULT, damaged
from explorer.runs.standing import corrected, folder_notices
from explorer.runs.stored import StoredRun, kind_of, open_run, stored_study
from explorer.runs.time_histories import history_warnings, stored_history
from explorer.sheets.formats.files import forward_slashes, split_sheet
from explorer.study.archive import digest
from explorer.study.criteria import BY_NAME
from explorer.study.model import Study
from explorer.study.shortlist import CHEAPEST, RECOMMENDED, shortlisted
from explorer.study.systems import SYSTEMS
from explorer.study_reader import load_study
from explorer.text import Text, joined, quoted
from explorer.version import __version__
from explorer.wording.run import SHORTLIST_LABELS


@dataclass(frozen=True)
class Subject:
    """`entry` is its name on a run's shortlist. `inputs` are the files that no export may replace."""

    sheet: Sheet
    origin: Text
    stem: str
    inputs: tuple[Path, ...]
    entry: str | None = None
    notices: tuple[Text, ...] = ()
    history: Shown | None = None

    @property
    def verdict(self) -> Text:
        """A file travels alone, so its verdict has any failure in time history, and any waiver."""
        said = [*history_warnings(self.history), *waiver_notices(self.sheet.study)]
        return joined([self.sheet.verdict, joined(said, " ", "")], ". ", "。") if said else self.sheet.verdict

    @property
    def statements(self) -> list[Text]:
        """What goes with the verdict, wherever the file is sent."""
        study = self.sheet.study
        said = [self.origin]
        if len(study.plans) > 1:
            said.append(Text("Support plan: {}.", "支点配置：{}。").format(self.sheet.layout.plan))
        if waived := [BY_NAME[name].label for name in study.waive]:
            said.append(Text("Waived: {}.", "判定対象外とした項目：{}。").format(joined(waived)))
        made = Text("Menshin Explorer {}, inputs {}. {}", "Menshin Explorer {}、入力 {}。{}")
        return [*said, made.format(__version__, digest(study)[:12], DISCLAIMER)]


def _sources(study: Study, folder: Path) -> list[Path]:
    return [folder / forward_slashes(name) for name in study.sources]


def from_files(study_path: Path, layout_path: Path) -> Subject:
    """A run folder may stand for its study."""
    if is_run := kind_of(study_path):
        study, folder = stored_study(study_path), study_path / INPUTS
        notices = tuple(folder_notices(study_path, study))
    else:
        study, notices = load_study(study_path), ()
        folder = study_path if study_path.is_dir() else study_path.parent
    file = Path(split_sheet(str(layout_path))[0])
    layout = read_layout(study, layout_path)
    return Subject(
        check_layout(study, layout),
        Text("The layout in {}.", "{} の配置です。").format(layout_path.name),
        file.stem,
        (file, study_path, *_sources(study, folder)),
        notices=notices,
        history=stored_history(study_path, study, layout) if is_run else None,
    )


def _entries(run: StoredRun) -> dict[str, dict[str, Any]]:
    cheapest = {CHEAPEST: run.result} if run.result.get("layout") else {}
    systems = {own["system"]: own for own in run.result.get("schemes") or () if own["layout"]}
    return cheapest | shortlisted(run.result) | systems


def _origin(run: StoredRun, name: str) -> Text:
    if name == RECOMMENDED:
        return Text("The run's recommended layout.", "探索結果の推奨案です。")
    if name in SYSTEMS:
        return Text("The run's layout for the system: {}.", "探索結果の免震方式「{}」の案です。").format(
            SYSTEMS[name].label
        )
    if name != CHEAPEST:
        said = Text("From the run's shortlist: {}.", "探索結果の候補案「{}」です。")
        return said.format(SHORTLIST_LABELS.get(name, name))
    if run.result.get("status") == "optimal":
        return Text("The run's cheapest layout.", "探索結果のうちコストが最小の配置です。")
    return Text(
        "The cheapest layout that the run found, not proved to be the cheapest of all.",
        "探索で見つかったうちコストが最小の配置です（最小であることは未証明）。",
    )


def _standing_run(folder: Path) -> StoredRun:
    if kind_of(folder) is None:
        remedy = Text(
            "Give a folder that menshin run wrote, or a study and then a layout.",
            "menshin run が出力したフォルダか、検討ファイルと配置ファイルの 2 つを指定してください。",
        )
        cause = Text("This is not a run folder", "実行結果のフォルダではありません")
        raise InputError.of(cause, remedy, folder)
    run = open_run(folder)
    if run.withdrawn:
        cause = Text("A withdrawn run is not exported", "取り消された実行結果は出力できません")
        raise InputError.of(cause, joined(corrected(folder, run.study), " ", ""), folder)
    return run


def from_run(folder: Path, name: str | None = None) -> Subject | None:
    """The entry of this name; else the recommended one, else the cheapest. None if nothing complied."""
    run = _standing_run(folder)
    try:
        if not (entries := _entries(run)):
            return None
        name = name or (RECOMMENDED if RECOMMENDED in entries else CHEAPEST)
        if name not in entries:
            cause = Text("The shortlist has no entry {}", "候補案に {} はありません").format(quoted(name))
            raise InputError.of(cause, suggestion(name, entries), folder, column="--entry")
        layout = run.layout(entries[name])
    except (KeyError, TypeError):
        raise damaged(folder / RESULT) from None
    return Subject(
        check_layout(run.study, layout),
        _origin(run, name),
        f"{folder.resolve().name}-{name}",
        (*_sources(run.study, folder / INPUTS), *_layout_files(folder)),
        name,
        tuple(folder_notices(folder, run.study)),
        stored_history(folder, run.study, layout),
    )


def run_subjects(folder: Path) -> dict[str, Subject]:
    """Every entry of the run, by name."""
    return {name: own for name in _entries(_standing_run(folder)) if (own := from_run(folder, name))}


def _layout_files(folder: Path) -> list[Path]:
    patterns = ("best*.csv", "front.csv", "shortlist/*.csv", "schemes/*.csv")
    return [path for pattern in patterns for path in folder.glob(pattern)]
