"""A plan's grid lines (通り芯), found from its supports, for every drawing of it."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from explorer.study.model import Plan
from explorer.study.records import Support

# A column may stand this far off the line that it is named for.
MAX_OFFSET_MM = 500
_LABEL = r"\d+(?:\.\d+)?[a-wz']?"
# Ways to name a support for its two lines: X2Y1 or X2-Y1; 2-A; A2 or い2; 2A.
_NAMINGS = tuple(
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"([XY]{_LABEL})[-_/・, ]?([XY]{_LABEL})",
        r"([^-_/・, ]{1,6})[-_/・, ]([^-_/・, ]{1,6})",
        r"([^\W\d_]{1,2})(\d{1,3})",
        r"(\d{1,3})([^\W\d_]{1,2})",
    )
)


class Line(NamedTuple):
    name: str
    at_mm: int


class GridLines(NamedTuple):
    """`x` has the lines of constant x, in order. Unless `named`, the names are ours and not the supports'."""

    x: tuple[Line, ...]
    y: tuple[Line, ...]
    named: bool


def millimetres(metres: float) -> int:
    return round(metres * 1000)


def _straight(names: Sequence[str], places: Sequence[int]) -> dict[str, int]:
    """Each name whose supports stand in one line of their own, and where most of them stand."""
    held = defaultdict(list)
    for name, place in zip(names, places, strict=True):
        held[name].append(place)
    lines = {}
    for name, own in held.items():
        usual = Counter(own).most_common(1)[0][0]
        if all(abs(place - usual) <= MAX_OFFSET_MM for place in own):
            lines[name] = usual
    sharing = Counter(lines.values())
    return {name: place for name, place in lines.items() if sharing[place] == 1}


def _named(supports: Sequence[Support]) -> GridLines | None:
    """The lines that the supports are named for, if most of the names agree with their coordinates."""
    for naming in _NAMINGS:
        matches = ((naming.fullmatch(unicodedata.normalize("NFKC", own.name)), own) for own in supports)
        found = [(match, own) for match, own in matches if match]
        for first, second in ((1, 2), (2, 1)):
            xs = _straight([m[first] for m, _ in found], [millimetres(own.x_m) for _, own in found])
            ys = _straight([m[second] for m, _ in found], [millimetres(own.y_m) for _, own in found])
            if 2 * sum(m[first] in xs and m[second] in ys for m, _ in found) > len(supports):
                x, y = (
                    tuple(Line(name, on[name]) for name in sorted(on, key=on.__getitem__)) for on in (xs, ys)
                )
                return GridLines(x, y, named=True)
    return None


def _numbered(letter: str, places: Sequence[int]) -> tuple[Line, ...]:
    """A line wherever two supports line up. Of lines that nearly meet, the fuller one."""
    kept: list[int] = []
    for place, count in Counter(places).most_common():
        if count > 1 and all(abs(place - other) > MAX_OFFSET_MM for other in kept):
            kept.append(place)
    return tuple(Line(f"{letter}{number}", place) for number, place in enumerate(sorted(kept), 1))


def grid_lines(plan: Plan) -> GridLines:
    return _named(plan.supports) or GridLines(
        _numbered("X", [millimetres(support.x_m) for support in plan.supports]),
        _numbered("Y", [millimetres(support.y_m) for support in plan.supports]),
        named=False,
    )


def spans(lines: Sequence[Line]) -> list[tuple[int, int]]:
    """The two ends of each dimension between neighbouring lines."""
    return list(pairwise(line.at_mm for line in lines))


def setting_out(lines: Sequence[Line], at_mm: int) -> str:
    """A coordinate from its nearest line, as `X2` or `X2 + 3,500`. With no lines, the coordinate itself."""
    if not lines:
        return f"{at_mm:,}"
    line = min(lines, key=lambda line: abs(at_mm - line.at_mm))
    offset = at_mm - line.at_mm
    return f"{line.name} {'+' if offset > 0 else '-'} {abs(offset):,}" if offset else line.name
