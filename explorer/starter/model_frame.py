"""A frame from an ST-Bridge model: its levels, their floors, and a support under each lowest column."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from explorer.starter.frame import MAX_COLUMNS, MAX_STOREY_HEIGHT_M, Column, Frame, Grid, Level
from explorer.starter.st_bridge import Axis, Member, Model, Node, Story, read_model
from explorer.study.readers.plans import MIN_WIDTH_M, PLAN_COLUMN
from explorer.text import Text, listed, printable, quoted

# A node this near a level belongs to it: floors step, and beams sit below them.
LEVEL_TOLERANCE_M = 1.0
AXIS_TOLERANCE_M = 0.01
MAX_LEVELS = 200
MAX_SIZE_M = 2000.0
STRUCTURES = {"RC": "rc", "SRC": "src", "S": "steel", "CFT": "steel"}


def frame_from_model(path: Path) -> Frame:
    model = read_model(path)
    if not model.columns:
        raise model.source.refusal(
            Text("The model has no columns (StbColumn)", "モデルに柱（StbColumn）がありません"),
            Text("Give its spans with --grid instead.", "代わりに --grid でスパンを指定してください。"),
        )
    notices: list[str] = []
    stories = _stories(model, notices)
    columns = [column for column in model.columns if column.end.z > stories[0].z + LEVEL_TOLERANCE_M]
    feet = _feet(model, columns, stories[0], notices)
    names = _distinct((_grid_name(foot, model.families) for foot in feet), "C")
    grid = Grid("base", tuple(Column(name, f.x, f.y) for name, f in zip(names, feet, strict=True)))

    levels = []
    for index, name in enumerate(_distinct((story.name for story in stories), "L")):
        heads = [c.end for c in columns if _level_of(c.end.z, stories) == index] if index else feet
        levels.append(Level(name, stories[index].z, _floor(model, stories, index, heads)))
    first_floor = next((story.z for story in stories if story.kind != "BASEMENT"), stories[0].z)
    structures = Counter(STRUCTURES[c.structure] for c in columns if c.structure in STRUCTURES)
    structure = structures.most_common(1)[0][0] if structures else None
    if len(structures) > 1:
        notices.append(f"The columns are of several kinds ({listed(structures)}), and most are {structure}.")
    origin = f"the ST-Bridge model {printable(path.name)}"
    return Frame(origin, (grid,), tuple(levels), first_floor, structure, tuple(notices))


def _level_of(z: float, stories: Sequence[Story]) -> int:
    return min(range(len(stories)), key=lambda index: abs(stories[index].z - z))


def _stories(model: Model, notices: list[str]) -> list[Story]:
    """The level that the lowest columns stand on, and each one above it that columns reach."""
    listed_stories = sorted(model.stories, key=lambda story: story.z)
    refusal = model.source.refusal
    if len(listed_stories) > MAX_LEVELS:
        raise refusal(
            Text(
                f"The model has more than {MAX_LEVELS} levels",
                f"モデルの階の数が {MAX_LEVELS} を超えています",
            ),
            Text("Check that it is the right file.", "ファイルが正しいか確認してください。"),
        )
    if any(story.kind == "ISOLATION" for story in listed_stories[1:]):
        cause = Text(
            "The model has an isolation storey above its lowest level",
            "モデルの最下階より上に免震層があります",
        )
        raise refusal(
            cause,
            Text(
                "Export only the part above the isolators. Mid-storey isolation is out of scope.",
                "免震層より上の部分だけを書き出してください。中間層免震は対象外です。",
            ),
        )
    candidates = [story for story in listed_stories if story.kind not in ("DEPENDENCE", "ISOLATION")]
    stories: list[Story] = []
    if candidates:
        base = _level_of(min(column.start.z for column in model.columns), candidates)
        reached = {_level_of(z, candidates) for z in {column.end.z for column in model.columns}}
        for index, story in enumerate(candidates[base:], base):
            if not stories or (index in reached and story.z > stories[-1].z + LEVEL_TOLERANCE_M):
                stories.append(story)
    if len(stories) < 2:
        remedy = Text(
            "Export the model with its levels (StbStory), and with lengths in mm.",
            "階（StbStory）を含め、長さの単位を mm にしてモデルを書き出してください。",
        )
        raise refusal(
            Text(
                "The model has no two levels with columns between them",
                "モデルに、柱でつながった 2 つの階がありません",
            ),
            remedy,
        )
    for lower, upper in pairwise(stories):
        if upper.z - lower.z > MAX_STOREY_HEIGHT_M:
            cause = Text(
                f"The storey on {quoted(lower.name)} is {upper.z - lower.z:g} m high",
                f"{quoted(lower.name)} の階高が {upper.z - lower.z:g} m です",
            )
            raise refusal(
                cause,
                Text(
                    "Check the levels, and that lengths are in mm.",
                    "階のレベルと、長さの単位が mm であることを確認してください。",
                ),
            )
    if (top := max(column.end.z for column in model.columns)) > stories[-1].z + 2 * LEVEL_TOLERANCE_M:
        notices.append(
            f"Columns rise {top - stories[-1].z:g} m above the highest level. "
            "Add the height and weight of that part."
        )
    if skipped := [story.name for story in listed_stories if story not in stories]:
        notices.append(
            "These levels were left out, with their weight, since they are not main floors on columns: "
            f"{listed(skipped)}."
        )
    return stories


def _feet(model: Model, columns: list[Member], base: Story, notices: list[str]) -> list[Node]:
    """The lower ends of the lowest columns, one at each place."""
    lowest = max(base.z, min((column.start.z for column in columns), default=base.z)) + LEVEL_TOLERANCE_M
    by_place = {(c.start.x, c.start.y): c.start for c in columns if c.start.z <= lowest}
    feet = [by_place[place] for place in sorted(by_place)]
    if len(feet) > MAX_COLUMNS:
        raise model.source.refusal(
            Text(
                f"The model has more than {MAX_COLUMNS:,} lowest columns",
                f"モデルの最下階の柱が {MAX_COLUMNS:,} 本を超えています",
            ),
            Text("Split it up.", "モデルを分割してください。"),
        )
    hull = _hull(feet)
    if hull.buffer(-MIN_WIDTH_M / 2).is_empty:
        cause = Text(
            f"The columns on the lowest level, {quoted(base.name)}, do not span an area",
            f"最下階 {quoted(base.name)} の柱の配置に平面的な広がりがありません",
        )
        raise model.source.refusal(
            cause,
            Text(
                "Export the whole building, with all its lowest columns on one level.",
                "最下階の柱をすべて同じ階にそろえ、建物全体を書き出してください。",
            ),
        )
    west, south, east, north = _hull(end for c in columns for end in (c.start, c.end)).bounds
    if max(east - west, north - south) > MAX_SIZE_M:
        cause = Text(
            f"The columns spread over more than {MAX_SIZE_M:,.0f} m",
            f"柱の配置範囲が {MAX_SIZE_M:,.0f} m を超えています",
        )
        raise model.source.refusal(
            cause,
            Text(
                "Export one building, with lengths in mm.",
                "長さの単位を mm にして、1 棟だけを書き出してください。",
            ),
        )
    heads = {c.end[1:] for c in columns}
    loose = sorted(
        {c.start[1:3] for c in columns if c.start.z > lowest and c.start[1:] not in heads} - set(by_place)
    )
    if loose:
        notices.append(
            f"Columns start above {quoted(base.name)} with none below them, at "
            f"{listed(f'({x:g}, {y:g})' for x, y in loose)}. They are taken to stand on beams, and have no "
            "support. If they stand on the ground, add supports for them."
        )
    return feet


def _hull(nodes: Iterable[Node]) -> BaseGeometry:
    return shapely.MultiPoint([(node.x, node.y) for node in nodes]).convex_hull


def _floor(model: Model, stories: Sequence[Story], index: int, columns: Sequence[Node]) -> BaseGeometry:
    """The slabs and the bays that beams enclose; or, where those miss a column, the columns' hull too."""

    def here(nodes: Sequence[Node]) -> bool:
        z = sum(node.z for node in nodes) / len(nodes)
        return abs(z - stories[index].z) <= 2 * LEVEL_TOLERANCE_M and _level_of(z, stories) == index

    beams = [[b.start[1:3], b.end[1:3]] for b in model.beams if here((b.start, b.end))]
    bays = shapely.polygonize(shapely.get_parts(shapely.union_all([shapely.LineString(b) for b in beams])))
    slabs = [shapely.Polygon([n[1:3] for n in slab]) for slab in model.slabs if len(slab) > 2 and here(slab)]
    floor = shapely.union_all([*bays.geoms, *(slab.buffer(0) for slab in slabs)])
    if not shapely.dwithin(floor, shapely.points([node[1:3] for node in columns]), AXIS_TOLERANCE_M).all():
        floor = floor | _hull(columns)
    return floor.simplify(0)


def _grid_name(node: Node, families: list[list[Axis]]) -> str:
    """X2Y1, or 2-A; nothing for a column that is not at a crossing."""

    def runs_through(axis: Axis) -> bool:
        if axis.normal is None:
            return False
        return abs(node.x * axis.normal[0] + node.y * axis.normal[1] - axis.offset) <= AXIS_TOLERANCE_M

    names = []
    for family in families:
        lines = [axis for axis in family if node.id in axis.nodes] or list(filter(runs_through, family))
        names += [axis.name for axis in lines[:1] if axis.name]
    if len(names) < 2:
        return ""
    return ("" if all(re.match(r"\D+\d", name) for name in names[:2]) else "-").join(names[:2])


def _distinct(names: Iterable[str], prefix: str) -> list[str]:
    """Names that a study can hold. One that is missing is numbered, and a repeated one gets a suffix."""
    found: dict[str, str] = {}
    for number, name in enumerate(names, 1):
        name = printable(" ".join(unicodedata.normalize("NFKC", name).split()))[:60].strip()
        name = first = name if name and name != PLAN_COLUMN else f"{prefix}{number}"
        repeat = 1
        while name.casefold() in found:
            repeat += 1
            name = f"{first}_{repeat}"
        found[name.casefold()] = name
    return list(found.values())
