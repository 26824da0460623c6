"""What to say of a folder that an earlier release wrote, and keeping its files when work is redone."""

import shutil
from contextlib import suppress
from pathlib import Path

from explorer.checking.advice import AREA_WAIVER, study_notices
from explorer.checking.layout import check_layout
from explorer.errors import InputError
from explorer.layouts.files import layout_of
from explorer.runs import folder as files
from explorer.runs import sensitivity_parts as sensitivity_files
from explorer.runs.corrections import (
    ADVICE,
    HEADLINE,
    LAYOUTS,
    PAGE,
    RANGES,
    SENSITIVITY,
    Record,
    faults_in,
    is_old,
)
from explorer.runs.stored import faults_of
from explorer.runs.withdrawal import withdrawal
from explorer.study.model import Study
from explorer.text import Notice, Text, Weight

VERIFY = "verify"


def _faults(folder: Path, study: Study) -> dict[str, list[Text]]:
    """By scope, for whatever is still in place."""
    if not is_old(manifest := files.read_json(folder / files.MANIFEST)):
        return {}
    if faults := faults_of(folder, study):
        return {LAYOUTS: faults}
    found = {PAGE: faults_in(study, PAGE, manifest) if (folder / files.RESULT).is_file() else []}
    home = folder if manifest.get("kind") == sensitivity_files.KIND else folder / sensitivity_files.KIND
    parts = [home / f"{name}.json" for name in sensitivity_files.PARTS]
    for scope, paths in ((SENSITIVITY, parts), (RANGES, parts), (HEADLINE, [folder / VERIFY / files.RESULT])):
        for path in paths:
            # A file that is damaged is named as such by whatever shows it.
            with suppress(InputError, LookupError, TypeError, ValueError):
                found[scope] = [*found.get(scope, ()), *faults_in(study, scope, files.read_json(path))]
    return {scope: list(dict.fromkeys(faults)) for scope, faults in found.items() if faults}


def corrected(folder: Path, study: Study) -> list[Text]:
    """What is withdrawn here and has not been worked again."""
    return [withdrawal(scope, faults) for scope, faults in _faults(folder, study).items()]


def cautions(folder: Path, study: Study) -> list[Text]:
    """What an earlier release's user should look at, though nothing is withdrawn for it."""
    manifests = [folder / files.MANIFEST, *folder.glob(f"{files.WITHDRAWN}-*/{files.MANIFEST}")]
    found = (text for path in manifests for text in faults_in(study, ADVICE, files.read_json(path)))
    return list(dict.fromkeys(found))


def withdrawn_notices(folder: Path, study: Study) -> list[Text]:
    """Whether or not the work has been done again."""
    return [*corrected(folder, study), *files.withdrawals(folder)]


def folder_notices(folder: Path, study: Study) -> list[Text]:
    return [*withdrawn_notices(folder, study), *cautions(folder, study)]


def solver_notices(solver: str | None) -> list[Text]:
    text = Text(
        "Numba did not load, so this run was slow, and another computer may find other layouts. On Windows, "
        "install the Microsoft Visual C++ Redistributable (x64) for MSVCP140.dll; else reinstall Numba.",
        "Numba を読み込めなかったため計算が遅く、他の PC とは異なる配置になる場合があります。"
        "Windows では Microsoft Visual C++ 再頒布可能パッケージ（x64、MSVCP140.dll を含む）を、"
        "それ以外では Numba をインストールし直してください。",
    )
    return [Notice.of("no_numba", Weight.WARNING, text)] if solver == "highs" else []


def _area_waiver(study: Study, result: Record) -> list[Text]:
    blocks = "area_per_bearing" in (result.get("blocking") or ()) and study.route == "calculation"
    return [AREA_WAIVER] if blocks else []


def without_layout(study: Study, result: Record) -> list[Text]:
    """The warnings and notices of a result in which nothing complies."""
    return list(study.in_own_labels([*_area_waiver(study, result), *study_notices(study)]))


def said_of(folder: Path, study: Study, result: Record) -> tuple[list[Text], list[Text]]:
    """The notices and the warnings of a run or a sweep, in both languages, as today's rules give them."""
    warnings = list(check_layout(study, layout_of(study, result)).warnings) if result["layout"] else []
    warnings += _area_waiver(study, result)
    notices = [*withdrawn_notices(folder, study), *study_notices(study), *cautions(folder, study)]
    return [*notices, *solver_notices(result.get("solver"))], warnings


def keep_page(folder: Path, page: Path) -> None:
    """Before a withdrawn page is drawn over."""
    if page.is_file() and not (kept := files.kept_folder(folder) / page.name).exists():
        with files.replacing(kept) as partial:
            shutil.copyfile(page, partial)


def before_drawing(folder: Path, study: Study, page: Path) -> list[Text]:
    """Keep the page if it is withdrawn, and give the notices for the new one."""
    if corrected(folder, study):
        keep_page(folder, page)
    return folder_notices(folder, study)


def make_room(folder: Path, study: Study, command: str) -> None:
    """Before `verify` or `sensitivity` writes here: set aside its earlier results if they were corrected."""
    found = _faults(folder, study)
    scopes: tuple[str, ...]
    if command == VERIFY:
        scopes, names, records = (HEADLINE, LAYOUTS), [VERIFY], [folder / VERIFY / files.RESULT]
    else:
        own = files.read_json(folder / files.MANIFEST).get("kind") == command
        scopes, names = (RANGES, SENSITIVITY, LAYOUTS), list(files.SENSITIVITY_FILES) if own else [command]
        records = [folder / ("" if own else command) / f"{name}.json" for name in sensitivity_files.PARTS]
    faults = [fault for scope in scopes for fault in found.get(scope, ())]
    if faults and any(path.is_file() and is_old(files.read_json(path)) for path in records):
        keep_page(folder, folder / files.PAGE)
        files.set_aside(folder, HEADLINE if command == VERIFY else SENSITIVITY, faults, names)
