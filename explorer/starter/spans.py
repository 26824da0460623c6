"""A frame from spans as a drawing gives them: `4@6x3@6`, or `6+7.2+6x2@8`."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import accumulate

import shapely

from explorer.errors import InputError
from explorer.starter.frame import MAX_COLUMNS, MAX_STOREY_HEIGHT_M, Column, Frame, Grid, Level
from explorer.text import Text, both, joined, quoted

MIN_SPAN_M, MAX_SPAN_M = 0.5, 40.0
MAX_LENGTH_M = 1000.0
MIN_STOREY_HEIGHT_M = 2.0
# Lets 3@6.67 stand for 20 m.
LENGTH_TOLERANCE = 0.01
_TERM = re.compile(r"(?:(\d{1,4})@)?(\d+(?:\.\d+)?)", re.ASCII)
_FORM = Text(
    "Write the spans in metres, x first: 4@6x3@6 is four spans of 6 m by three. Join unequal spans with +.",
    "スパンは m 単位で x 方向から書いてください。"
    "4@6x3@6 は 6 m の 4 スパン×3 スパンです。長さの異なるスパンは + でつなぎます。",
)


def _refusal(written: str, cause: Text, remedy: Text = _FORM) -> InputError:
    said = joined([both(quoted(written)), cause], " ", " ")
    return InputError.of(said, remedy, column="--grid")


def _lines(side: str, written: str) -> list[float]:
    """The positions of the grid lines along one side."""
    spans: list[float] = []
    for term in side.split("+"):
        if not (match := _TERM.fullmatch(term.strip())) or int(match[1] or 1) == 0:
            raise _refusal(written, Text("is not a list of spans", "はスパンの並びとして読めません"))
        if not MIN_SPAN_M <= float(match[2]) <= MAX_SPAN_M:
            cause = Text(
                f"has a span of {float(match[2]):g} m", f"に {float(match[2]):g} m のスパンがあります"
            )
            remedy = Text(
                f"Give spans of {MIN_SPAN_M:g} to {MAX_SPAN_M:g} m, in metres and not mm.",
                f"スパンは mm ではなく m 単位で、{MIN_SPAN_M:g}～{MAX_SPAN_M:g} m としてください。",
            )
            raise _refusal(written, cause, remedy)
        spans += [float(match[2])] * int(match[1] or 1)
        if sum(spans) > MAX_LENGTH_M:
            cause = Text(
                f"is longer than {MAX_LENGTH_M:,.0f} m", f"は全長が {MAX_LENGTH_M:,.0f} m を超えています"
            )
            raise _refusal(written, cause)
    return [round(at, 3) for at in accumulate(spans, initial=0.0)]


def parse_grid(written: str) -> Grid:
    text = unicodedata.normalize("NFKC", written).lower().replace("×", "x")
    sides = [side.strip() for side in text.split("x")]
    if len(sides) != 2:
        raise _refusal(
            written,
            Text("does not give the spans in two directions", "は 2 方向のスパンの指定になっていません"),
        )
    if all(side.isdigit() for side in sides):
        raise _refusal(
            written, Text("could be numbers of spans or their lengths", "はスパンの数とも長さとも読めます")
        )
    along_x, along_y = (_lines(side, written) for side in sides)
    if len(along_x) * len(along_y) > MAX_COLUMNS:
        raise _refusal(
            written,
            Text(f"has more than {MAX_COLUMNS:,} columns", f"は柱が {MAX_COLUMNS:,} 本を超えています"),
        )
    columns = (Column(f"X{i}Y{j}", x, y) for i, x in enumerate(along_x, 1) for j, y in enumerate(along_y, 1))
    return Grid(f"{len(along_x) - 1}x{len(along_y) - 1}", tuple(columns))


def frame_from_spans(written: Sequence[str], storeys: int, storey_height_m: float) -> Frame:
    """A box of equal storeys. The first grid gives its size, which the others must share."""
    if not MIN_STOREY_HEIGHT_M <= storey_height_m <= MAX_STOREY_HEIGHT_M:
        cause = Text(
            f"A storey cannot be {storey_height_m:g} m high",
            f"階高を {storey_height_m:g} m にはできません",
        )
        remedy = Text(
            f"Give {MIN_STOREY_HEIGHT_M:g} to {MAX_STOREY_HEIGHT_M:g} m, in metres and not mm.",
            f"mm ではなく m 単位で、{MIN_STOREY_HEIGHT_M:g}～{MAX_STOREY_HEIGHT_M:g} m としてください。",
        )
        raise InputError.of(cause, remedy, column="--storey-height")
    parsed = [parse_grid(text) for text in written]
    _, size_x, size_y = parsed[0].columns[-1]
    grids: list[Grid] = []
    for index, (text, grid) in enumerate(zip(written, parsed, strict=True)):
        _, x, y = grid.columns[-1]
        if max(abs(x / size_x - 1), abs(y / size_y - 1)) > LENGTH_TOLERANCE:
            cause = Text(
                f"measures {x:g} by {y:g} m, but the first grid measures {size_x:g} by {size_y:g} m",
                f"は {x:g}×{y:g} m ですが、最初のグリッドは {size_x:g}×{size_y:g} m です",
            )
            remedy = Text(
                "Plans are grids under one building: give them the same size.",
                "各プランは同じ建物の下のグリッドです。外形寸法をそろえてください。",
            )
            raise _refusal(text, cause, remedy)
        if grid in parsed[:index]:
            cause = Text("repeats an earlier grid", "は前のグリッドと重複しています")
            remedy = Text("Give each grid once.", "各グリッドは 1 回だけ指定してください。")
            raise _refusal(text, cause, remedy)
        namesakes = sum(other.name == grid.name for other in parsed[:index])
        grids.append(grid._replace(name=f"{grid.name}-{namesakes + 1}") if namesakes else grid)
    floor = shapely.box(0, 0, size_x, size_y)
    levels = (Level(f"{index + 1}F", index * storey_height_m, floor) for index in range(storeys + 1))
    return Frame(
        Text("a grid of {:g} by {:g} m", "{:g} m × {:g} m のスパン割").format(size_x, size_y),
        tuple(grids),
        tuple(levels),
    )
