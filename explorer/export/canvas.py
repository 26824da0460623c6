"""A DXF document in millimetres: its layers, and text that no CAD program takes for a command."""

import io
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from ezdxf import entities, units, zoom
from ezdxf.disassemble import recursive_decompose
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from rich.cells import cell_len, chop_cells

from explorer.text import printable

Point = tuple[float, float]

# Each layer's colour, by AutoCAD's index, and its line type.
LAYERS = {
    "GRID": (8, "GRID_CHAIN"),
    "GRID_NAME": (7, "Continuous"),
    "DIMENSION": (7, "Continuous"),
    "BEARING": (5, "Continuous"),
    "BEARING_SYMBOL": (5, "SYMBOL_DASH"),
    "DAMPER": (6, "Continuous"),
    "MARK": (7, "Continuous"),
    "PLATE": (4, "Continuous"),
    "OUTLINE": (3, "Continuous"),
    "CLEARANCE": (3, "SYMBOL_DASH"),
    "TAG": (7, "Continuous"),
    "POSITION": (8, "Continuous"),
    "SCHEDULE": (7, "Continuous"),
    "NOTE": (7, "Continuous"),
    "NOT_COMPLIANT": (1, "Continuous"),
}
STYLE = "MENSHIN"
# MS Gothic is on every Japanese Windows. A CAD program that lacks it takes another font.
FONT = "msgothic.ttc"
TEXT_ON_PAPER_MM = 2.5
# A half-width sign's width over the text's height, with some to spare for other fonts.
SIGN_WIDTH = 0.8
# DXF's limit on one line of text is 255 signs.
MAX_SIGNS = 250
# %%c is a diameter sign, %< opens a field, \P and \U+ are escapes, and ^J is a control character.
_CODES = re.compile(r"%{2,}|%(?=<)|[\\^]")
_FULL_WIDTH = str.maketrans("%\\^", "％＼＾")
# Signs that Shift_JIS lacks. A power keeps a caret, or 10² would read as 102.
_IN_SHIFT_JIS = str.maketrans(
    dict(zip("≤≥·–—Ø⌀", "≦≧・－―φφ", strict=True)) | {"²": "^2", "³": "^3", "∓": "-/+"}
)


def literal(text: str) -> str:
    """The signs that open a code become their full-width twins. Programs disagree on DXF's own escapes."""
    text = _CODES.sub(lambda code: code[0].translate(_FULL_WIDTH), printable(text))
    return text if len(text) <= MAX_SIGNS else f"{text[:MAX_SIGNS]}…"


def in_shift_jis(text: str) -> str:
    """A sign that cp932 lacks becomes its plain form, as e for é, or else 〓."""

    def held(sign: str) -> str:
        plain = unicodedata.normalize("NFKD", sign).encode("cp932", "ignore").decode("cp932")
        return sign if sign.encode("cp932", "ignore") else plain or "〓"

    return "".join(map(held, text.translate(_IN_SHIFT_JIS)))


def wrapped(text: str, cells: int) -> list[str]:
    """Lines of at most so many half-width signs, broken at spaces where there are any."""
    lines = [""]
    for word in re.findall(r"[!-~]+ *|.[、。）]?", text, re.DOTALL):
        for part in chop_cells(word, cells):
            if cell_len(lines[-1] + part.rstrip()) > cells:
                lines.append("")
            lines[-1] += part
    return [line.rstrip() for line in lines]


class Canvas:
    """Model space, at full size. `em` is the height of text that prints well at 1:`scale`.

    For `jw_cad` it is R12 in Shift_JIS, and has only lines, circles, fills and text.
    """

    def __init__(self, scale: int, jw_cad: bool = False) -> None:
        self.scale, self.em, self.jw_cad = scale, TEXT_ON_PAPER_MM * scale, jw_cad
        self.document = document = Drawing.new("R12") if jw_cad else new("R2010", units=units.MM)
        if jw_cad:
            document.encoding = "cp932"
        self.space = document.modelspace()
        document.header["$LTSCALE"] = scale
        document.styles.add(STYLE, font=FONT)
        document.linetypes.add("GRID_CHAIN", [12.5, 10.0, -1.0, 0.5, -1.0])
        document.linetypes.add("SYMBOL_DASH", [1.5, 1.0, -0.5])
        for name, (colour, linetype) in LAYERS.items():
            document.layers.add(name, color=colour, linetype=linetype)
        sizes = {"dimscale": scale, "dimtxt": TEXT_ON_PAPER_MM, "dimtsz": 0.8, "dimgap": 0.8, "dimexe": 1.0}
        form = {"dimtxsty": STYLE, "dimtad": 1, "dimdec": 0, "dimlfac": 1, "dimtih": 0, "dimtoh": 0}
        document.dimstyles.new(STYLE, dxfattribs=sizes | form)

    def width(self, text: str, size: float = 1.0) -> float:
        return cell_len(literal(text)) * SIGN_WIDTH * size * self.em

    def text(self, layer: str, text: str, at: Point, align: str = "LEFT", size: float = 1.0) -> None:
        text, height = literal(in_shift_jis(text) if self.jw_cad else text), size * self.em
        entity = self.space.add_text(text, height=height, dxfattribs={"layer": layer, "style": STYLE})
        entity.set_placement(at, align=TextEntityAlignment[align])
        # For programs that ignore the alignment, and start the text here. Their signs are half a height wide.
        across, up = entity.dxf.halign / 2, max(entity.dxf.valign - 1, 0) / 2
        entity.dxf.insert = at[0] - across * cell_len(text) * height / 2, at[1] - up * height

    def line(self, layer: str, start: Point, end: Point) -> None:
        self.space.add_line(start, end, dxfattribs={"layer": layer})

    def path(self, layer: str, points: Sequence[Point]) -> None:
        if self.jw_cad:
            for start, end in pairwise(points):
                self.line(layer, start, end)
        else:
            self.space.add_lwpolyline(points, dxfattribs={"layer": layer})

    def fill(self, layer: str, corners: Sequence[Point]) -> None:
        """Between the line of the first two corners and that of the last two."""
        self.space.add_solid(corners, dxfattribs={"layer": layer})

    def circle(self, layer: str, centre: Point, radius: float) -> None:
        self.space.add_circle(centre, radius, dxfattribs={"layer": layer})

    def dimension(self, start: Point, end: Point, upright: bool) -> None:
        """A real dimension, which a CAD program measures again when it is stretched."""
        drawn = self.space.add_linear_dim(
            start, start, end, angle=90 * upright, dimstyle=STYLE, dxfattribs={"layer": "DIMENSION"}
        )
        drawn.render()
        if self.jw_cad:
            for part in recursive_decompose([drawn.dimension]):
                if isinstance(part, entities.Line | entities.Text):
                    part.dxf.layer = "DIMENSION"
                    self.space.add_entity(part)
            self.space.delete_entity(drawn.dimension)

    def table(self, rows: Sequence[Sequence[str]], corner: Point, row_height: float) -> list[float]:
        """A ruled table that hangs from its top left corner. Gives the x of each upright rule."""
        left, top = corner
        rules = [left]
        for column in zip(*rows, strict=True):
            rules.append(rules[-1] + max(map(self.width, column)) + 2 * self.em)
        for number, row in enumerate(rows):
            for x, cell in zip(rules, row, strict=False):
                if cell:
                    self.text(
                        "SCHEDULE", cell, (x + self.em, top - (number + 0.5) * row_height), "MIDDLE_LEFT"
                    )
        for number in range(len(rows) + 1):
            self.line("SCHEDULE", (left, top - number * row_height), (rules[-1], top - number * row_height))
        for x in rules:
            self.line("SCHEDULE", (x, top), (x, top - len(rows) * row_height))
        return rules

    def to_bytes(self, low: Point, high: Point) -> bytes:
        """The file opens with the window between these corners in view."""
        zoom.window(self.space, low, high)
        self.space.reset_extents((*low, 0), (*high, 0))
        self.space.reset_limits(low, high)
        out = io.StringIO(newline="\r\n" if self.jw_cad else "\n")
        self.document.write(out)
        return self.document.encode(out.getvalue())
