"""A study's files as one workbook. The readers say which sections and tables there are."""

import csv
import io
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath

from openpyxl import Workbook

from explorer.layouts.files import COLUMNS, Placement
from explorer.sheets.formats.writing import unguarded
from explorer.sheets.schema import Record
from explorer.starter.folder import reading_of
from explorer.starter.workbook.guesses import Guesses
from explorer.starter.workbook.labels import SHEETS
from explorer.starter.workbook.settings import blocks_of, write_settings
from explorer.starter.workbook.tables import NOTE, write_table
from explorer.study.model import LAYOUT_SHEET, SETTINGS_SHEET, STUDY_FILE
from explorer.topics.soil.ground import SoilLayer

MAX_SHEET_NAME = 31
SOIL_FILE = "soil.csv"


def study_book(files: Mapping[str, bytes], guesses: Guesses) -> bytes:
    """`files` are a study file and CSV tables under their columns' own names, as a draft has them."""
    reading = reading_of(files)
    document = tomllib.loads(files[STUDY_FILE].decode("utf-8"))
    if "soil" not in document and SOIL_FILE not in files:
        document["soil"] = {"layers": SOIL_FILE}
        files = {**files, SOIL_FILE: b"name,thickness_m,vs_m_s,density_t_m3,soil"}
    sheets = _sheet_names(name for name in files if name != STUDY_FILE)
    book = Workbook()
    book.properties.creator = "Menshin Explorer"
    book.active.title = SETTINGS_SHEET
    write_settings(book.active, blocks_of(document, reading.sections, sheets), guesses.keys)
    for path, name in sheets.items():
        lines = csv.reader(io.StringIO(files[path].decode("utf-8-sig"), newline=""))
        rows = [[unguarded(cell) for cell in line] for line in lines if line]
        model = _model_of(rows[0], [*reading.table_models.values(), SoilLayer])
        write_table(book.create_sheet(name), rows, model, guesses.columns)
    write_table(book.create_sheet(LAYOUT_SHEET), [COLUMNS], Placement, {})
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _model_of(header: list[str], models: Iterable[type[Record]]) -> type[Record] | None:
    """By its columns, since the study does not name every table of a draft."""
    names = set(header) - {NOTE}
    for model in models:
        required = {name for name, field in model.model_fields.items() if field.is_required()}
        if required <= names <= set(model.model_fields):
            return model
    return None


def _sheet_names(paths: Iterable[str]) -> dict[str, str]:
    """Within Excel's rules for a name, and distinct in any letter case."""
    names: dict[str, str] = {}
    for path in paths:
        words = "-".join(SHEETS.get(word, word) for word in PurePosixPath(path).stem.split("-"))
        name = first = re.sub(r"""[\\/?*\[\]:,'"]""", "_", words)[:MAX_SHEET_NAME]
        number = 1
        while name.casefold() in map(str.casefold, (SETTINGS_SHEET, *names.values())):
            number += 1
            name = f"{first[: MAX_SHEET_NAME - 4]}-{number}"
        names[path] = name
    return names
