"""A quick pass over a workbook's XML: for its limits, and for what openpyxl's streaming reader drops."""

import io
import re
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from explorer.sheets.formats.files import Source
from explorer.sheets.formats.grid import MAX_COLUMNS, MAX_ROWS, WRONG_FILE
from explorer.text import Text

MAX_UNPACKED_MB = 50
MAX_PARTS = 2_000
MAX_CELLS = 1_000_000
MAX_DEPTH = 64
_STRICT = b"http://purl.oclc.org/ooxml/"
# openpyxl drops the formatting of part of a cell, so struck text is put between two of this noncharacter.
STRUCK_MARK = "\ufdd0"
_RUN = re.compile(rb"<(?:\w+:)?r>[^<]*+(?:<(?!/?(?:\w+:)?r>)[^<]*+)*+")
_STRIKE = re.compile(rb"""<(?:\w+:)?strike(?:\s+val=["'](?:1|true)["'])?\s*/?>""")
_RUN_TEXT = re.compile(rb"(<(?:\w+:)?t(?:\s[^<>/]*)?>)([^<]+)")
SPLIT = Text(
    "Copy the table to a new workbook, or save it as CSV.",
    "表を新しいブックにコピーするか、CSV で保存してください。",
)


def check_package(source: Source, package: ZipFile) -> None:
    """A zip gives no more of a part than its listed size, so the list is enough."""
    parts = package.infolist()
    if len(parts) > MAX_PARTS:
        raise source.refusal(
            Text(
                f"The workbook has more than {MAX_PARTS:,} parts",
                f"ブックの構成ファイルが {MAX_PARTS:,} 個を超えています",
            ),
            SPLIT,
        )
    if sum(part.file_size for part in parts) > MAX_UNPACKED_MB * 2**20:
        raise source.refusal(
            Text(
                f"The workbook unpacks to more than {MAX_UNPACKED_MB} MB",
                f"ブックの展開後のサイズが {MAX_UNPACKED_MB} MB を超えています",
            ),
            SPLIT,
        )
    for part in parts:
        if part.filename.endswith(".xml") and package.read(part).count(b"<") > 3 * MAX_CELLS:
            raise source.refusal(
                Text(
                    f"A part of the workbook has more than {3 * MAX_CELLS:,} XML tags",
                    f"ブックの構成ファイルの XML タグが {3 * MAX_CELLS:,} 個を超えています",
                ),
                SPLIT,
            )


def transitional(source: Source) -> bytes:
    """The checked workbook, in the form that openpyxl needs."""
    with ZipFile(io.BytesIO(source.content)) as package:
        check_package(source, package)
        parts = {name: package.read(name) for name in package.namelist()}
    mended = {
        name: _with_struck_marked(part) if name.endswith(".xml") else part for name, part in parts.items()
    }
    # Strict Open XML differs, for cells, only in its namespaces.
    if _STRICT in parts.get("_rels/.rels", b""):
        strict, usual = re.escape(_STRICT) + rb"(\w+)/", rb"http://schemas.openxmlformats.org/\1/2006/"
        mended = {name: re.sub(strict, usual, part) for name, part in mended.items()}
    if mended == parts:
        return source.content
    with ZipFile(content := io.BytesIO(), "w") as copy:
        for name, part in mended.items():
            copy.writestr(name, part)
    return content.getvalue()


def _with_struck_marked(part: bytes) -> bytes:
    mark = b"&#%d;" % ord(STRUCK_MARK)

    def marked(run: re.Match[bytes]) -> bytes:
        return _RUN_TEXT.sub(rb"\1" + mark + rb"\2" + mark, run[0]) if _STRIKE.search(run[0]) else run[0]

    return _RUN.sub(marked, part) if b"strike" in part else part


def awaits_calculation(package: ZipFile) -> bool:
    """Programs that cannot calculate save 0 for each formula, and ask Excel to work them on opening."""
    books = (name for name in package.namelist() if name.endswith("workbook.xml"))
    return any(re.search(rb'fullCalcOnLoad="(1|true)"', package.read(name)) for name in books)


@dataclass
class Outline:
    """Places are (row, column), from 1."""

    rows: int = 0
    columns: int = 0
    formulas: set[tuple[int, int]] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    # First column, first row, last column, last row.
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)


def outline_of(source: Source, sheet: IO[bytes]) -> Outline:
    """The extent is that of the cells that hold something: a sheet's own note of it may be wrong."""
    outline = Outline()
    row = column = depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, depth
        depth += 1
        tag = tag.rpartition(":")[2]
        if depth > MAX_DEPTH:
            raise source.refusal(
                Text(
                    f"The sheet's XML is nested more than {MAX_DEPTH} deep",
                    f"シートの XML の入れ子が {MAX_DEPTH} 段を超えています",
                ),
                SPLIT,
            )
        if tag == "c":
            column = coordinate_to_tuple(attributes["r"])[1] if "r" in attributes else column + 1
        elif tag == "row":
            last, row, column = row, int(attributes.get("r", row + 1)), 0
            if row <= last:
                raise ValueError("openpyxl would drop a row that is out of order")
            if attributes.get("hidden") in ("1", "true"):
                outline.hidden_rows.add(row)
        elif tag == "mergeCell":
            outline.merged.append(range_boundaries(attributes["ref"]))
        # Validation rules and the like have an f of their own, deeper down.
        elif tag in ("v", "is", "f") and depth == 5:
            outline.rows, outline.columns = row, max(outline.columns, column)
            if tag == "f":
                outline.formulas.add((row, column))
            if row > MAX_ROWS:
                raise source.refusal(
                    Text(
                        f"The sheet has more than {MAX_ROWS:,} rows",
                        f"シートが {MAX_ROWS:,} 行を超えています",
                    ),
                    WRONG_FILE,
                    row,
                )
            if column > MAX_COLUMNS:
                raise source.refusal(
                    Text(
                        f"The row has more than {MAX_COLUMNS} columns",
                        f"この行は {MAX_COLUMNS} 列を超えています",
                    ),
                    WRONG_FILE,
                    row,
                )
            if row * outline.columns > MAX_CELLS:
                raise source.refusal(
                    Text(
                        f"The sheet spans more than {MAX_CELLS:,} cells",
                        f"シートの範囲が {MAX_CELLS:,} セルを超えています",
                    ),
                    WRONG_FILE,
                    row,
                )

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse_entities(*_: object) -> None:
        raise ValueError("a sheet has no document type")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.StartDoctypeDeclHandler = refuse_entities
    parser.ParseFile(sheet)
    return outline
