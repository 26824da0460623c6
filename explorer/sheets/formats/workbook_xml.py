"""A quick pass over a workbook's XML: for its limits, and for what openpyxl's streaming reader drops."""

import io
import re
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat
from xml.sax.saxutils import quoteattr
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from defusedxml.ElementTree import fromstring
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from explorer.sheets.formats.files import Source
from explorer.sheets.formats.grid import MAX_COLUMNS, MAX_ROWS, TOO_LONG, TOO_WIDE, WRONG_FILE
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
_RUN_FORMAT = re.compile(rb"<((?:\w+:)?)rPr>(?:[^<]*+<(?!/?\1rPr>))*+/\1rPr>|<(?:\w+:)?phoneticPr[^<>]*/>")
_HIDDEN_COLUMNS = re.compile(
    rb'<(?:\w+:)?col (?=[^<>]*hidden="(?:1|true)")(?=[^<>]*(min="\d{1,5}"))(?=[^<>]*(max="\d{1,5}"))'
)
_ROOT = re.compile(rb"<((?:\w+:)?)(worksheet|workbook)\s[^<>]*>")
# The children of those roots that are read, and the parts that never are.
_READ = {b"worksheet": (b"sheetData", b"mergeCells"), b"workbook": (b"sheets", b"calcPr")}
_UNREAD_PART = re.compile("docProps/|xl/(chartsheets|theme|worksheets/_rels)/")
_PARTS = Text("The workbook has more than {} parts", "ブックの構成ファイルが {} 個を超えています")
_SIZE = Text("The workbook unpacks to more than {} MB", "ブックの展開後のサイズが {} MB を超えています")
_TAGS = Text("A part of the workbook has more than {} XML tags", "ブックの XML タグが {} 個を超えています")
_DEPTH = Text("The sheet's XML is nested more than {} deep", "シートの XML の入れ子が {} 段を超えています")
_CELLS = Text("The sheet spans more than {} cells", "シートの範囲が {} セルを超えています")
SPLIT = Text(
    "Copy the table to a new workbook, or save it as CSV.",
    "表を新しいブックにコピーするか、CSV で保存してください。",
)


def _parts(source: Source, package: ZipFile) -> dict[str, bytes]:
    """No more of a part is unpacked than its listed size. One that is longer then fails its checksum."""
    parts = package.infolist()
    if len(parts) > MAX_PARTS:
        raise source.too_many(_PARTS, MAX_PARTS, SPLIT)
    if sum(part.file_size for part in parts) > MAX_UNPACKED_MB * 2**20:
        raise source.too_many(_SIZE, MAX_UNPACKED_MB, SPLIT)
    contents = {}
    for part in parts:
        if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise ValueError("Excel packs in no other way, and zipfile would unpack it whole")
        with package.open(part) as stream:
            contents[part.filename] = stream.read(part.file_size + 1)
        if part.filename.endswith(".xml") and contents[part.filename].count(b"<") > 3 * MAX_CELLS:
            raise source.too_many(_TAGS, 3 * MAX_CELLS, SPLIT)
    return contents


def data_alone(source: Source) -> bytes:
    """The checked workbook without its looks, print settings and names, of which openpyxl refuses many."""
    with ZipFile(io.BytesIO(source.content)) as package:
        parts = _parts(source, package)
    # Strict Open XML differs, for cells, only in its namespaces.
    if _STRICT in parts.get("_rels/.rels", b""):
        strict, usual = re.escape(_STRICT) + rb"(\w+)/", rb"http://schemas.openxmlformats.org/\1/2006/"
        parts = {name: re.sub(strict, usual, part) for name, part in parts.items()}
    with ZipFile(content := io.BytesIO(), "w") as copy:
        for name, part in parts.items():
            if name == "xl/styles.xml":
                copy.writestr(name, _plain_styles(part))
            elif not _UNREAD_PART.match(name):
                copy.writestr(name, _RUN_FORMAT.sub(b"", _with_struck_marked(_read_children(part))))
    return content.getvalue()


def _read_children(part: bytes) -> bytes:
    if not (root := _ROOT.search(part[:10_000])) or (end := part.rfind(b"</%s%s" % root.groups())) < 0:
        return part
    # With no dimension, openpyxl would read the whole sheet in search of one.
    kept = [b'<%sdimension ref="A1"/>' % root[1]] if root[2] == b"worksheet" else []
    # Under a tag that openpyxl passes over.
    kept += [b"<hiddenColumns %s %s/>" % ends for ends in _HIDDEN_COLUMNS.findall(part)]
    for tag in (root[1] + name for name in _READ[root[2]]):
        if (start := part.find(b"<" + tag)) >= 0:
            kept.append(part[start : part.index(b">", max(start, part.rfind(b"</" + tag))) + 1])
    return b"".join([part[: root.end()], *kept, part[end:]])


def _plain_styles(part: bytes) -> str:
    """Of each style, only its number format and whether it strikes through."""
    root = fromstring(part)
    codes = {own.get("numFmtId"): own.get("formatCode", "") for own in root.iterfind("{*}numFmts/*")}
    strikes = (font.find(".//{*}strike") for font in root.iterfind("{*}fonts/*"))
    struck = {
        at for at, own in enumerate(strikes) if own is not None and own.get("val") not in ("0", "false")
    }
    formats = "".join(f'<numFmt numFmtId="{at}" formatCode={quoteattr(code)}/>' for at, code in codes.items())
    styles = ""
    for child in root.iterfind("{*}cellXfs/*"):
        # Some programs wrap a style in alternatives.
        style = next(child.iterfind(".//{*}xf"), child)
        number, font = (int(style.get(key, 0)) for key in ("numFmtId", "fontId"))
        styles += f'<xf numFmtId="{number}" fontId="{font in struck:d}"/>'
    fonts = "<fonts><font/><font><strike/></font></fonts>"
    return f"<styleSheet><numFmts>{formats}</numFmts>{fonts}<cellXfs>{styles}</cellXfs></styleSheet>"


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
    hidden_columns: set[int] = field(default_factory=set)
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
            raise source.too_many(_DEPTH, MAX_DEPTH, SPLIT)
        if tag == "c":
            column = coordinate_to_tuple(attributes["r"])[1] if "r" in attributes else column + 1
        elif tag == "row":
            last, row, column = row, int(attributes.get("r", row + 1)), 0
            if row <= last:
                raise ValueError("openpyxl would drop a row that is out of order")
            if attributes.get("hidden") in ("1", "true"):
                outline.hidden_rows.add(row)
        elif tag == "hiddenColumns":
            right = min(int(attributes["max"]), MAX_COLUMNS)
            outline.hidden_columns.update(range(int(attributes["min"]), right + 1))
        elif tag == "mergeCell":
            outline.merged.append(range_boundaries(attributes["ref"]))
        # Validation rules and the like have an f of their own, deeper down.
        elif tag in ("v", "is", "f") and depth == 5:
            outline.rows, outline.columns = row, max(outline.columns, column)
            if tag == "f":
                outline.formulas.add((row, column))
            if row > MAX_ROWS:
                raise source.too_many(TOO_LONG, MAX_ROWS, WRONG_FILE, row)
            if column > MAX_COLUMNS:
                raise source.too_many(TOO_WIDE, MAX_COLUMNS, WRONG_FILE, row)
            if row * outline.columns > MAX_CELLS:
                raise source.too_many(_CELLS, MAX_CELLS, WRONG_FILE, row)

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
