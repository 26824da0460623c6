"""A settings sheet's rows as sections and keys. The values are still cells of text."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from explorer.errors import Fault, Findings
from explorer.sheets.columns import is_blank
from explorer.sheets.formats.grid import MAX_TITLE_ROWS, Grid, Line, Unusable, cell_name
from explorer.sheets.spelling import word_key
from explorer.study.model import SETTINGS_SHEET
from explorer.study.setting_words import CHOICES, COLUMNS, LABEL, TRUTH, is_routine
from explorer.text import Text, listed, printable, quoted

_KEY = re.compile(r"\w{1,60}(\.\w{1,60}){0,5}")
_HEADING = re.compile(rf"\[(?P<one>{_KEY.pattern})\]|\[\[(?P<many>\w{{1,60}})\]\]")


class Entry(NamedTuple):
    """A key's row that has a value."""

    row: int
    value: str
    unit: str


@dataclass
class _Block:
    """A heading and the rows under it. The first block has no heading."""

    name: str = ""
    row: int = 0
    many: bool = False
    rows: dict[str, int] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)


def column_places(grid: Grid) -> tuple[int, dict[str, int]] | None:
    """The header's place among the lines, and that of each column in it. None if there is no header."""
    for start, line in enumerate(grid.lines[:MAX_TITLE_ROWS]):
        found = {
            name: [index for index, cell in enumerate(line.cells) if word_key(cell) in headers]
            for name, headers in COLUMNS.items()
        }
        if all(len(indices) == 1 for indices in found.values()):
            return start, {name: indices[0] for name, indices in found.items()}
    return None


class SettingsRows:
    """`document` nests as TOML's does, with an `Entry` for each value. A blank value is not given."""

    def __init__(
        self, grid: Grid, start: int, places: dict[str, int], findings: Findings, sheets: list[str]
    ) -> None:
        self.file, self.places, self._findings = grid.file, places, findings
        self.document: dict[str, Any] = {}
        # By dotted key, blank ones too, so that a missing value is reported where it belongs.
        self.lines: dict[str, int] = {}
        # Rows whose key is at fault, and not their value.
        self.key_rows: set[int] = set()
        blocks = [_Block()]
        for line in grid.lines[start + 1 :]:
            self._take(line, blocks)
        heads = grid.lines[start].cells
        labels = {line.number: line.cell(heads.index(LABEL)) for line in grid.lines if LABEL in heads}
        hidden = {}
        for block in blocks:
            self._store(block)
            findings.labels |= _labels(block, labels) | findings.labels
            for key, (row, value, _) in block.entries.items():
                if row in grid.hidden_rows and not is_routine(block.name, key, value, sheets):
                    hidden[str(row)] = f"{row} 行目 {block.name}.{key}".replace(" .", " ")
        if hidden:
            said = Text("{}: Hidden rows are read too: {}.", "{}: 非表示の行も読み込みました: {}。")
            findings.notice(said.format(SETTINGS_SHEET, Text(listed(hidden).en, listed(hidden.values()).ja)))

    def report(self, row: int, column: str, key: str | None, cause: Text, remedy: Text) -> None:
        cell = cell_name(self.places[column], row)
        self._findings.add(Fault(cause, remedy, self.file, row, key and printable(key[:100]), cell))

    def cell_of(self, fault: Fault) -> str | None:
        if fault.row is None:
            return None
        return cell_name(self.places["key" if fault.row in self.key_rows else "value"], fault.row)

    def _take(self, line: Line, blocks: list[_Block]) -> None:
        value, unit, key = (line.cell(self.places[name]) for name in COLUMNS)
        row, filled = line.number, not is_blank(value)
        heading = _HEADING.fullmatch(key)
        if isinstance(key, Unusable):
            self.report(row, "key", None, key.cause, key.remedy)
        elif heading:
            blocks.append(_Block(heading["one"] or heading["many"], row, bool(heading["many"])))
            self.key_rows.add(row)
        elif key and not _KEY.fullmatch(key):
            cause = Text(f"{quoted(key)} is not a key", f"{quoted(key)} はキーではありません")
            remedy = Text(
                "Write a key such as height_m, or a heading such as [site].",
                '"height_m" のようなキーか、"[site]" のような見出しを記入してください。',
            )
            self.report(row, "key", None, cause, remedy)
        elif key in blocks[-1].rows:
            self._repeated(row, key, blocks[-1].rows[key])
        elif key:
            blocks[-1].rows[key] = row
            if filled:
                blocks[-1].entries[key] = Entry(row, value, unit)
            elif re.match(r"[-+.]?[0-9]", unit):
                cause = Text(f"{quoted(unit)} stands as a unit", f"{quoted(unit)} が単位の列にあります")
                remedy = Text("Move it to the column of values.", "「値」の列へ移してください。")
                self.report(row, "unit", key, cause, remedy)
        if filled and (heading or not key):
            cause = Text(
                f"{quoted(value)} is in a row with no key", f"{quoted(value)} の行にキーがありません"
            )
            remedy = Text(
                "Move it to the row of its key, or give the key.",
                "該当する項目の行へ移すか、キーを記入してください。",
            )
            self.report(row, "value", None, cause, remedy)

    def _repeated(self, row: int, key: str, first: int) -> None:
        cause = Text(f"{key} is repeated from row {first}", f"{key} は {first} 行目と重複しています")
        remedy = Text(
            "Remove one. To add a plan or a ceiling, copy its rows with their heading.",
            "一方を削除してください。支点配置や天井を増やすときは、見出しの行ごとコピーします。",
        )
        self.report(row, "key", key, cause, remedy)

    def _store(self, block: _Block) -> None:
        """A block with no value is no section."""
        if block.many and not block.entries:
            return
        prefix, values = block.name, self.document
        if block.name in self.lines and not (block.many and isinstance(values.get(block.name), list)):
            self._repeated(block.row, block.name, self.lines[block.name])
            return
        if block.name:
            self.lines.setdefault(block.name, block.row)
        if block.many:
            entries = self.document.setdefault(block.name, [])
            entries.append(values := {})
            prefix = f"{block.name}[{len(entries)}]"
            self.lines[prefix] = block.row
        for key, row in block.rows.items():
            dotted = f"{prefix}.{key}".lstrip(".")
            steps = (key if block.many else dotted).split(".")
            if key not in block.entries:
                self.lines.setdefault(dotted, row)
            elif _nested(values, steps, block.entries[key]):
                self.lines[dotted] = row
                # A fault of a key that has parts, such as `waive`, goes to the first part that is given.
                for count in range(1, key.count(".") + 1):
                    self.lines.setdefault(dotted.rsplit(".", count)[0], row)
            else:
                self._repeated(row, dotted, self._rival(dotted))

    def _rival(self, dotted: str) -> int:
        while dotted and dotted not in self.lines:
            dotted = dotted.rpartition(".")[0]
        return self.lines.get(dotted, 1)


def _labels(block: _Block, by_row: dict[int, str]) -> dict[str, str]:
    """A heading also labels the key that has its rows for parts, such as `waive`."""
    name, short = block.name, block.name.rpartition(".")[2]
    rows = dict.fromkeys((f"[{name}]", f"[[{name}]]", name, short), block.row)
    labels: dict[str, str] = {}
    for key, row in block.rows.items():
        rows |= dict.fromkeys((key, f"{name}.{key}", f"{short}.{key}"), row)
        labels |= {f"{key}.{own}".lower(): word for own, word in (TRUTH | CHOICES.get(key, {})).items()}
    return labels | {key: printable(by_row.get(row, "")[:40]) for key, row in rows.items()}


def _nested(values: Any, steps: list[str], entry: Entry) -> bool:
    """Puts the entry at the end of the steps, unless something is in the way."""
    for step in steps[:-1]:
        if not isinstance(values := values.setdefault(step, {}), dict):
            return False
    return values.setdefault(steps[-1], entry) is entry
