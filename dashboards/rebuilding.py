"""The page of a folder, whichever command wrote it."""

from pathlib import Path

from dashboards.page import write_page
from dashboards.sensitivity import write_sensitivity_page
from dashboards.verification import write_own_page
from explorer.runs import sensitivity_files, verifying
from explorer.runs.folder import RESULT
from explorer.runs.stored import stored_kind, stored_study, unfinished


def rebuild_page(folder: Path) -> Path:
    kind = stored_kind(folder)
    if kind == verifying.KIND:
        if not (folder / verifying.SUBFOLDER / RESULT).is_file():
            raise unfinished(folder)
        return write_own_page(stored_study(folder), folder)
    if kind == sensitivity_files.KIND:
        study, page = stored_study(folder), folder / sensitivity_files.PAGE
        if not sensitivity_files.read_parts(study, folder):
            raise unfinished(folder)
        write_sensitivity_page(study, folder, page)
        return page
    return write_page(folder)
