"""L, U and courtyard plans, and setbacks: a box of bays with blocks cut out of it."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from explorer.errors import InputError
from explorer.starter.frame import Frame, Grid
from explorer.starter.spans import LENGTH_TOLERANCE
from explorer.text import Text, both, joined, quoted

OMIT, SETBACK = "--omit", "--setback"
_RANGE = re.compile(r"([XY])(\d{1,4})[-~〜−ー]\1?(\d{1,4})", re.ASCII)
_STOREY = re.compile(r"(\d{1,3})[F階]?:(.*)", re.ASCII)
_FORMS = {
    OMIT: Text(
        "Name the grid lines round the bays, such as X3-X5,Y3-Y4.",
        "除く範囲を囲む通り芯を X3-X5,Y3-Y4 のように指定してください。",
    ),
    SETBACK: Text(
        "Name the lowest storey that is set back, then the grid lines round the bays: 4F:X4-X5,Y1-Y3.",
        "セットバックする最下階と、除く範囲を囲む通り芯を 4F:X4-X5,Y1-Y3 のように指定してください。",
    ),
}


def _refusal(option: str, written: str, cause: Text, remedy: Text | None = None) -> InputError:
    said = joined([both(quoted(written)), cause], " ", " ")
    return InputError.of(said, remedy or _FORMS[option], column=option)


def _plain(written: str) -> str:
    return "".join(unicodedata.normalize("NFKC", written).upper().split())


def _lines(grid: Grid) -> tuple[list[float], list[float]]:
    return sorted({column.x_m for column in grid.columns}), sorted({column.y_m for column in grid.columns})


def _block(grid: Grid, text: str, option: str, written: str) -> BaseGeometry:
    """The bays between the named lines. A direction that is not named is taken whole."""
    found = [_RANGE.fullmatch(part) for part in re.split("[,、]", text)]
    ranges = {match[1]: sorted((int(match[2]), int(match[3]))) for match in found if match}
    if len(ranges) != len(found) or any(low == high for low, high in ranges.values()):
        raise _refusal(
            option, written, Text("is not a block of bays", "は通り芯で囲んだ範囲として読めません")
        )
    ends = []
    for letter, lines in zip("XY", _lines(grid), strict=True):
        low, high = ranges.get(letter, (1, len(lines)))
        if low < 1 or high > len(lines):
            remedy = Text("The lines are {0}1 to {0}{1}.", "通り芯は {0}1～{0}{1} です。")
            cause = Text("names a line that the grid lacks", "にはグリッドにない通り芯があります")
            raise _refusal(option, written, cause, remedy.format(letter, len(lines)))
        ends.append((lines[low - 1], lines[high - 1]))
    (west, east), (south, north) = ends
    return shapely.box(west, south, east, north)


def _on_lines(block: BaseGeometry, grid: Grid, written: str) -> BaseGeometry:
    """The same block on this grid's own lines."""
    bounds = []
    for edge, lines in zip(block.bounds, _lines(grid) * 2, strict=True):
        bounds.append(min((abs(line - edge), line) for line in lines)[1])
        if abs(bounds[-1] - edge) > LENGTH_TOLERANCE * lines[-1]:
            cause = Text(
                "has an edge at {:g} m, where the grid {} has no line",
                "の端（{:g} m）に、グリッド {} の通り芯がありません",
            )
            remedy = Text(
                "Give every grid a line at each edge of the outline.",
                "どのグリッドにも、外形の各辺の位置に通り芯を設けてください。",
            )
            raise _refusal(OMIT, written, cause.format(edge, grid.name), remedy)
    return shapely.box(*bounds)


def _setback(frame: Frame, written: str) -> tuple[int, BaseGeometry]:
    """The lowest level that loses the block, which is the top of the storey named; and the block."""
    if not (match := _STOREY.fullmatch(_plain(written))):
        raise _refusal(SETBACK, written, Text("names no storey", "には階の指定がありません"))
    storeys = len(frame.levels) - 1
    if not 2 <= int(match[1]) <= storeys:
        cause = Text(
            "names no upper storey of this building of {}", "の階は、{} 階建ての 2 階以上の階ではありません"
        )
        remedy = Text(
            "Name a storey from 2F up, or give --storeys. For every storey, use --omit.",
            "2F 以上の階を指定するか、--storeys を見直してください。全階から除くには --omit を使います。",
        )
        raise _refusal(SETBACK, written, cause.format(storeys), remedy)
    return int(match[1]), _block(frame.grids[0], match[2], SETBACK, written)


def _floors(frame: Frame, cuts: list[tuple[int, BaseGeometry, str]]) -> list[BaseGeometry]:
    """Each level's floor, without the blocks that are cut from it or from a level below."""
    floor, floors = frame.levels[0].floor, []
    for level in range(len(frame.levels)):
        option = SETBACK if level else OMIT
        own = [(block, written) for lowest, block, written in cuts if lowest == level]
        for block, written in own:
            if not (floor & block).area:
                cause = Text("has only bays that are left out already", "の範囲はすでに除かれています")
                raise _refusal(option, written, cause, Text("Check its lines.", "通り芯を確認してください。"))
            floor -= block
        if floor.is_empty or floor.geom_type != "Polygon":
            cause = Text("leaves no floor, or one in several pieces", "では床が残らないか、複数に分かれます")
            remedy = Text(
                "A study is one building with one set of storeys: keep its bays joined along their sides.",
                "検討できるのは各階の床がひと続きの建物です。床が辺でつながるようにしてください。",
            )
            raise _refusal(option, " ".join(written for _, written in own), cause, remedy)
        floors.append(floor)
    return floors


def cut_frame(frame: Frame, omitted: Sequence[str], setbacks: Sequence[str]) -> Frame:
    """`frame` is a box from spans. The lines are named as on its first grid."""
    blocks = [(_block(frame.grids[0], _plain(written), OMIT, written), written) for written in omitted]
    cuts = [(0, *own) for own in blocks] + [(*_setback(frame, written), written) for written in setbacks]
    levels = (
        own._replace(floor=floor) for own, floor in zip(frame.levels, _floors(frame, cuts), strict=True)
    )
    grids = []
    for grid in frame.grids:
        floor = shapely.box(0, 0, *grid.columns[-1][1:])
        for block, written in blocks:
            floor -= _on_lines(block, grid, written)
        kept = (column for column in grid.columns if shapely.intersects_xy(floor, column.x_m, column.y_m))
        grids.append(grid._replace(columns=tuple(kept)))
    options = [f"{OMIT} {_plain(own)}" for own in omitted] + [f"{SETBACK} {_plain(own)}" for own in setbacks]
    origin = Text("{} ({})", "{}（{}）").format(frame.origin, " ".join(options)) if options else frame.origin
    return replace(frame, origin=origin, grids=tuple(grids), levels=tuple(levels))
