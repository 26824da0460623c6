"""The page of a folder, whichever command wrote it."""

from pathlib import Path

from dashboards.page.run import write_page
from dashboards.page.sections import write_named_page
from dashboards.page.sensitivity import write_sensitivity_page
from dashboards.page.verification import write_own_page
from dashboards.words import WORDS
from explorer.runs import sensitivity_parts as sensitivity_files
from explorer.runs import verify as verifying
from explorer.runs.folder import PAGE, RESULT
from explorer.runs.standing import corrected, folder_notices, keep_page
from explorer.runs.stored import RefusedInputs, stored_kind, stored_study, unfinished
from explorer.text import Text

REFUSED_JA = (
    "旧版が受け付けた入力に次の誤りがあるため、このフォルダの結果と証明を取り消しました。"
    "入力を修正し、新しいフォルダで再実行してください。"
)


def rebuild_page(folder: Path) -> tuple[Path, list[Text]]:
    """The page, and what must be said of an earlier release's results."""
    kind = stored_kind(folder)
    page = folder / (sensitivity_files.PAGE if kind == sensitivity_files.KIND else PAGE)
    try:
        study = stored_study(folder)
    except RefusedInputs as error:
        first, *faults = (fault.text for fault in error.faults)
        notices = [Text(first.en, REFUSED_JA), *faults]
        keep_page(folder, page)
        return write_named_page(page, folder.resolve().name, WORDS["title_withdrawn"], [], notices), notices
    if kind == verifying.KIND:
        if not (folder / verifying.SUBFOLDER / RESULT).is_file():
            raise unfinished(folder)
        write_own_page(study, folder)
    elif kind == sensitivity_files.KIND:
        if not sensitivity_files.read_parts(study, folder) and not corrected(folder, study):
            raise unfinished(folder)
        write_sensitivity_page(study, folder, page)
    else:
        write_page(folder)
    return page, folder_notices(folder, study)
