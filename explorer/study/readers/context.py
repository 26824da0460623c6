"""A study while it is being read: what the reader of an optional section works with."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from explorer.errors import Findings, InputError
from explorer.sheets.formats.files import Source, forward_slashes, read_source, split_sheet
from explorer.sheets.schema import Record
from explorer.sheets.tables import Table, read_table
from explorer.sheets.toml_sections import Section, Sections
from explorer.sheets.values import R
from explorer.study.model import STUDY_FILE
from explorer.study.readers.settings_sheet import SettingsSheet
from explorer.study.readers.storeys import read_storeys
from explorer.study.readers.study_file import StudyFile
from explorer.study.records import Storey
from explorer.text import Text


@dataclass
class Reading:
    """Faults are reported and not raised, so anything here may be incomplete until the reading ends."""

    folder: Path
    findings: Findings
    sections: Sections
    file: StudyFile
    sources: dict[str, bytes]
    table_keys: list[str] = field(default_factory=list)
    # The record of each table that was asked for, by its key.
    table_models: dict[str, type[Record]] = field(default_factory=dict)
    # The tables themselves, whose leftovers are named at the end.
    tables: dict[str, Table[Any]] = field(default_factory=dict)
    # Lowest first.
    storeys: Table[Storey] = field(init=False)
    _opened: dict[str, Source] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.storeys = read_storeys(self.table(self.file.building, "storeys", Storey), self.file.building)

    def table(self, section: Section[Any], key: str, model: type[R], optional: bool = False) -> Table[R]:
        """The table that a key names. An optional one may be left out, or have no rows."""
        self.table_models[f"{section.prefix}.{key}"] = model
        if optional and section.present and key not in section.given:
            return Table(self.findings)
        if isinstance(self.sections, SettingsSheet):
            table = self.sections.table(section, key, model, optional)
        else:
            table = read_table(self._source(section, key), model, self.findings, may_be_empty=optional)
        self.tables[f"{section.prefix}.{key}"] = table
        return table

    def _source(self, section: Section[Any], key: str) -> Source | None:
        if not (written := section.values.get(key)):
            return None
        path, sheet = split_sheet(written)
        if path == STUDY_FILE:
            cause = Text(
                f"A table cannot be named {STUDY_FILE}", f"表のファイル名を {STUDY_FILE} にはできません"
            )
            remedy = Text("Give the path of a CSV file.", "CSV ファイルのパスを指定してください。")
            section.report(key, cause, remedy)
            return None
        # One reading of a workbook serves all its sheets, even if it is saved again meanwhile.
        if path not in self._opened:
            try:
                self._opened[path] = read_source(self.folder / forward_slashes(path))
            except InputError as error:
                fault = error.faults[0]
                section.report(
                    key, Text(f"{fault.why.en}: {fault.file}", f"{fault.why.ja}：{fault.file}"), fault.fix
                )
                return None
        self.sources[path] = self._opened[path].content
        self.table_keys.append(f"{section.prefix}.{key}")
        return replace(self._opened[path], sheet=sheet)
