"""A DXF document in millimetres: its layers, and text that no CAD program takes for a command."""

import io
import re
from collections.abc import Iterable, Sequence

from ezdxf import units, zoom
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


def literal(text: str) -> str:
    """The signs that open a code become their full-width twins. Programs disagree on DXF's own escapes."""
    text = _CODES.sub(lambda code: code[0].translate(_FULL_WIDTH), printable(text))
    return text if len(text) <= MAX_SIGNS else f"{text[:MAX_SIGNS]}…"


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
    """Model space, at full size. `em` is the height of text that prints well at 1:`scale`."""

    def __init__(self, scale: int) -> None:
        self.scale, self.em = scale, TEXT_ON_PAPER_MM * scale
        self.document = document = new("R2010", units=units.MM)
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
        entity = self.space.add_text(
            literal(text), height=size * self.em, dxfattribs={"layer": layer, "style": STYLE}
        )
        entity.set_placement(at, align=TextEntityAlignment[align])

    def line(self, layer: str, start: Point, end: Point) -> None:
        self.space.add_line(start, end, dxfattribs={"layer": layer})

    def path(self, layer: str, points: Iterable[Point]) -> None:
        self.space.add_lwpolyline(points, dxfattribs={"layer": layer})

    def circle(self, layer: str, centre: Point, radius: float) -> None:
        self.space.add_circle(centre, radius, dxfattribs={"layer": layer})

    def dimension(self, start: Point, end: Point, upright: bool) -> None:
        """A real dimension, which a CAD program measures again when it is stretched."""
        self.space.add_linear_dim(
            start, start, end, angle=90 * upright, dimstyle=STYLE, dxfattribs={"layer": "DIMENSION"}
        ).render()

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
        out = io.StringIO()
        self.document.write(out)
        return self.document.encode(out.getvalue())
