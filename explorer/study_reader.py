"""Reading a study: every file is checked, and every fault is reported together."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from explorer.errors import Findings, InputError
from explorer.sheets.formats.files import OLD_OFFICE, ZIP, read_source
from explorer.sheets.toml_sections import Sections
from explorer.sheets.unread import STRUCK
from explorer.study.archive import holds_study
from explorer.study.model import STUDY_BOOK, STUDY_FILE, BuildingStudy, Study
from explorer.study.readers.context import Reading
from explorer.study.readers.isolators import read_isolators
from explorer.study.readers.leftovers import leftover_notices
from explorer.study.readers.plausibility import slip_warnings
from explorer.study.readers.prescriptive import read_prescriptive
from explorer.study.readers.recommend import read_performance, read_recommend
from explorer.study.readers.settings_sheet import SettingsSheet, is_study_book
from explorer.study.readers.study_file import read_study_file
from explorer.study.readers.uncertainty import read_uncertainty
from explorer.study.routes import as_worked
from explorer.text import Notice, Text
from explorer.topics.ceilings.reader import read_ceilings
from explorer.topics.diagnosis.reader import read_diagnosis
from explorer.topics.diagnosis.retrofit import check_against_ultimate, read_retrofit
from explorer.topics.fixed_base.reader import read_fixed_base
from explorer.topics.soil.reader import read_soil

T = TypeVar("T")
S = TypeVar("S", bound=BuildingStudy)

# A field of BuildingStudy → the reader of its optional section. Each is called for every study, and gives
# the field's default where the study lacks the section or the section has a fault.
ADDITIONS: dict[str, Callable[[Reading], Any]] = {
    "soil": read_soil,
    "prescriptive": read_prescriptive,
    "diagnosis": read_diagnosis,
    "retrofit": read_retrofit,
    "fixed_base": read_fixed_base,
    "ceilings": read_ceilings,
    "sensitivity": read_uncertainty,
    "recommend": read_recommend,
    "performance": read_performance,
}


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read and validate a study. Raises `InputError` with every fault found.

    Args:
        path: A `study.toml` or a study's workbook, or a folder that holds one.

    Returns:
        The study, which every other function takes.

    >>> explorer.load_study("studies/tiny").name
    'tiny'
    """
    if not isinstance(path, str | os.PathLike):
        cause = Text(
            f"The study is given as {type(path).__name__}",
            f"検討が {type(path).__name__} 型で指定されています",
        )
        raise InputError.of(
            cause,
            Text(
                f"Give first the path of a {STUDY_FILE} or a study's workbook, or of its folder.",
                f"最初の引数に {STUDY_FILE}、検討ブック、またはそのフォルダのパスを指定してください。",
            ),
        )
    return read_whole(Path(path))[0]


def read_whole(path: Path) -> tuple[Study, Reading]:
    """The study, and the reading that knows the record of each section and table."""
    return _struck_left_out(partial(_read_whole, path))


def _read_whole(path: Path, findings: Findings) -> tuple[Study, Reading]:
    reading = _start(path, findings, isolated=True)
    isolators = read_isolators(reading)
    common = _finish(reading, isolated=True)
    file = reading.file
    study = Study(**common, isolation=file.isolation.sound, limits=file.limits.sound, **isolators)
    return as_worked(_with_warnings(study)), reading


def load_building(path: str | os.PathLike[str]) -> BuildingStudy:
    """Read a study for work that needs no isolators. Its supports and catalogue are not opened."""

    def read(findings: Findings) -> BuildingStudy:
        return BuildingStudy(**_finish(_start(Path(path), findings, isolated=False), isolated=False))

    return _with_warnings(_struck_left_out(read))


def _struck_left_out(read: Callable[[Findings], T]) -> T:
    """A study that opens only with the words that are struck through keeps them, under a proviso."""
    findings = Findings()
    try:
        return read(findings)
    except InputError:
        if any(isinstance(notice, Notice) and notice.code == STRUCK for notice in findings.notices):
            with suppress(InputError):
                return read(Findings(keeps_struck=True))
        raise


def _with_warnings(study: S) -> S:
    return replace(study, notices=study.in_own_labels([*study.notices, *slip_warnings(study)]))


def _refuse_lookalike(path: Path) -> None:
    """Two slips for which a message about the file's content would mislead."""
    if os.path.isfile(path) and path.suffix.lower() in (".csv", ".tsv"):
        remedy = Text(
            f"Give the study first: a {STUDY_FILE} or a study's workbook, or its folder.",
            f"最初に検討（{STUDY_FILE}、検討ブック、またはそのフォルダ）を指定してください。",
        )
        raise InputError.of(
            Text("This is a table, not a study", "検討ファイルではなく、表のファイルです"), remedy, path
        )
    if not holds_study(path) and holds_study(path / "inputs"):
        remedy = Text(
            f"Give the study, or its copy in {path / 'inputs'}.",
            f"検討ファイル、または {path / 'inputs'} にあるその写しを指定してください。",
        )
        raise InputError.of(
            Text("This is a folder of results, not a study", "検討ではなく、結果のフォルダです"), remedy, path
        )


def _start(path: Path, findings: Findings, isolated: bool) -> Reading:
    _refuse_lookalike(path)
    folder = path if os.path.isdir(path) else path.parent
    source = read_source(_study_in(path) if os.path.isdir(path) else path)
    book = source.content.startswith((ZIP, OLD_OFFICE))
    sections = SettingsSheet(source, findings) if book else Sections(source, findings)
    file = read_study_file(sections, isolated)
    return Reading(folder, findings, sections, file, {STUDY_BOOK if book else STUDY_FILE: source.content})


def _study_in(folder: Path) -> Path:
    """With both forms in a folder, an edit of the one that is not read would be lost in silence."""
    file, book = folder / STUDY_FILE, folder / STUDY_BOOK
    if not os.path.isfile(book):
        return file
    if not os.path.exists(file):
        return book
    # Unless the study file takes its tables from that workbook.
    if STUDY_BOOK.encode() not in read_source(file).content and is_study_book(book):
        cause = Text(
            f"The folder has two studies, {STUDY_FILE} and {STUDY_BOOK}",
            f"フォルダに {STUDY_FILE} と {STUDY_BOOK} の 2 つの検討があります",
        )
        remedy = Text("Give the path of the one to read.", "読み込む方のファイルを指定してください。")
        raise InputError.of(cause, remedy, folder)
    return file


def _finish(reading: Reading, isolated: bool) -> dict[str, Any]:
    """Read the optional sections, raise if anything had a fault, and give the fields of a BuildingStudy."""
    additions = {name: read(reading) for name, read in ADDITIONS.items()}
    check_against_ultimate(reading, additions["retrofit"], additions["diagnosis"])
    reading.sections.report_unknown()
    reading.findings.raise_faults()
    leftovers = list(leftover_notices(reading.tables, reading.table_models))
    if isolated and isinstance(reading.sections, SettingsSheet):
        leftovers += reading.sections.unread_sheets(reading.tables, reading.table_models)
    for notice in leftovers:
        reading.findings.notice(notice)
    top = reading.file.top.sound
    return {
        "name": top.name,
        "building": reading.file.building.sound,
        "site": reading.file.site.sound,
        "storeys": reading.storeys.records,
        "currency": top.currency,
        "route": top.route,
        "waive": tuple(dict.fromkeys(top.waive)),
        "notices": tuple(reading.findings.notices),
        "labels": reading.findings.labels,
        "sources": reading.sources,
        "table_keys": tuple(reading.table_keys),
        **additions,
    }
