"""A frame from an ST-Bridge model: its levels, their floors, and a support under each lowest column."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from explorer.sheets.spelling import folded
from explorer.starter.frame import MAX_COLUMNS, Column, Frame, Grid, Level
from explorer.starter.model_levels import LEVEL_TOLERANCE_M, floor_at, hull, level_of, stories_of
from explorer.starter.st_bridge import Axis, Member, Model, Node, Story, read_model
from explorer.study.readers.plans import MIN_WIDTH_M, PLAN_COLUMN
from explorer.study.readers.storeys import is_isolation, named_order
from explorer.text import Text, listed, printable, quoted

AXIS_TOLERANCE_M = 0.01
# A footing or an isolator this near a column, in plan, is under it.
UNDER_M = 1.0
MAX_SIZE_M = 2000.0
STRUCTURES = {"RC": "rc", "SRC": "src", "S": "steel", "CFT": "steel"}


def frame_from_model(path: Path) -> Frame:
    model = read_model(path)
    if not model.columns:
        raise model.source.refusal(
            Text("The model has no columns (StbColumn)", "モデルに柱（StbColumn）がありません"),
            Text("Give its spans with --grid instead.", "代わりに --grid でスパンを指定してください。"),
        )
    notices: list[Text] = []
    if model.turn_deg:
        turned = Text(
            "The grid stands at {0}° to the file's axes. The study's x and y follow the grid.",
            "通り芯はファイルの座標軸に対して {0}° 傾いています。この検討の x、y は通り芯の方向とします。",
        )
        notices.append(turned.format(f"{model.turn_deg:.4g}"))
    model = _without_dummies(model, notices)
    stories = stories_of(model, notices)
    columns = [column for column in model.columns if column.end.z > stories[0].z + LEVEL_TOLERANCE_M]
    feet = _feet(model, columns, stories[0], notices)
    notices += _unsupported(model, feet)
    names = _distinct((_grid_name(foot, model.families) for foot in feet), "C")
    grid = Grid("base", tuple(Column(name, f.x, f.y) for name, f in zip(names, feet, strict=True)))

    levels = []
    for index, name in enumerate(_level_names(stories, notices)):
        heads = [c.end for c in columns if level_of(c.end.z, stories) == index] if index else feet
        levels.append(Level(name, stories[index].z, _floor(model, stories, index, heads)))
    first_floor = next((story.z for story in stories if story.kind != "BASEMENT"), stories[0].z)
    structures = Counter(STRUCTURES[c.structure] for c in columns if c.structure in STRUCTURES)
    structure = structures.most_common(1)[0][0] if structures else None
    if len(structures) > 1:
        kinds = listed(structures)
        notices.append(
            Text(
                f"The columns are of several kinds ({kinds}), and most are {structure}.",
                f"柱の構造種別が複数あり（{kinds.ja}）、最も多いのは {structure} です。",
            )
        )
    origin = Text("the ST-Bridge model {}", "ST-Bridge モデル {} ").format(printable(path.name))
    return Frame(origin, (grid,), tuple(levels), first_floor, structure, tuple(notices))


def _places(nodes: Iterable[Node]) -> Text:
    return listed(f"({x:g}, {y:g})" for x, y in sorted({(node.x, node.y) for node in nodes}))


def _without_dummies(model: Model, notices: list[Text]) -> Model:
    """Analysis programs add columns with no structure, only to bound a wall or a slab."""
    dummies = [c for c in model.columns if re.search("dummy|ダミー", folded(c.name))]
    undefined = [column for column in model.columns if column.structure == "UNDEFINED"]
    # ST-Bridge has no timber, so a whole frame may be undefined.
    skipped = {*dummies, *(undefined if len(undefined) < len(model.columns) else ())}
    if not skipped or skipped == set(model.columns):
        return model
    places = _places(column.start for column in skipped)
    notices.append(
        Text(f"Dummy columns were skipped, at {places}.", f"ダミー柱を読み飛ばしました：{places.ja}。")
    )
    return replace(model, columns=[column for column in model.columns if column not in skipped])


def _level_names(stories: Sequence[Story], notices: list[Text]) -> list[str]:
    """Heights set the order, so names that say the opposite cannot stay as they are."""
    # The slab on the isolators may be named for them, which the storey on it may not.
    names = _distinct(("" if is_isolation(story.name) else story.name for story in stories), "L")
    if named_order(names[:-1]) != "top_down":
        return names
    notices.append(
        Text(
            "The levels' names fall as their heights rise, so the storeys were numbered from the lowest.",
            "階名の順序が高さの順序と逆のため、最下層から番号を付けました。",
        )
    )
    return [f"L{number} ({name})" for number, name in enumerate(names, 1)]


def _apart(nodes: Sequence[Node], others: Sequence[Node]) -> list[Node]:
    """Those of the nodes that are under or over none of the others."""
    return [node for node in nodes if all(math.dist(node[1:3], other[1:3]) > UNDER_M for other in others)]


def _unsupported(model: Model, feet: Sequence[Node]) -> Iterable[Text]:
    # A pile and its footing share a node.
    names = {footing.node: footing.name for footing in reversed(model.footings)}
    if bare := listed(
        " ".join(filter(None, (names[node], _grid_name(node, model.families), f"({node.x:g}, {node.y:g})")))
        for node in _apart(sorted(names, key=lambda node: node[1:]), feet)
    ):
        yield Text(
            f"These footings have no column, and so no support: {bare}. "
            "Add supports there if they carry walls or beams.",
            f"次の基礎には柱がないため、支点を設けていません：{bare.ja}。"
            "壁や梁を支える場合は支点を追加してください。",
        )
    if model.isolators and (places := _places(_apart(feet, [unit.end for unit in model.isolators]))):
        yield Text(
            f"The model has no isolator under the columns at {places}. Each was given a support.",
            f"{places.ja} の柱の下にはモデル上の免震装置がありませんが、支点を設けました。",
        )


def _feet(model: Model, columns: list[Member], base: Story, notices: list[Text]) -> list[Node]:
    """The lower ends of the lowest columns, one at each place, and the isolators that have no column."""
    lowest = max(base.z, min((column.start.z for column in columns), default=base.z)) + LEVEL_TOLERANCE_M
    by_place = {(c.start.x, c.start.y): c.start for c in columns if c.start.z <= lowest}
    isolators = _apart([unit.end for unit in model.isolators], list(by_place.values()))
    by_place |= {(node.x, node.y): node for node in isolators}
    feet = [by_place[place] for place in sorted(by_place)]
    if len(feet) > MAX_COLUMNS:
        what = Text("The model has more than {} lowest columns", "モデルの最下階の柱が {} 本を超えています")
        raise model.source.too_many(what, MAX_COLUMNS, Text("Split it up.", "モデルを分割してください。"))
    if hull(feet).buffer(-MIN_WIDTH_M / 2).is_empty:
        cause = Text(
            f"The columns on the lowest level, {quoted(base.name)}, do not span an area",
            f"最下階 {quoted(base.name)} の柱の配置に平面的な広がりがありません",
        )
        remedy = Text(
            "Export the whole building, with all its lowest columns on one level.",
            "最下階の柱をすべて同じ階にそろえ、建物全体を書き出してください。",
        )
        raise model.source.refusal(cause, remedy)
    west, south, east, north = hull(end for c in columns for end in (c.start, c.end)).bounds
    if max(east - west, north - south) > MAX_SIZE_M:
        cause = Text(
            f"The columns spread over more than {MAX_SIZE_M:,.0f} m",
            f"柱の配置範囲が {MAX_SIZE_M:,.0f} m を超えています",
        )
        remedy = Text(
            "Export one building, with lengths in mm.",
            "長さの単位を mm にして、1 棟だけを書き出してください。",
        )
        raise model.source.refusal(cause, remedy)
    heads = {c.end[1:] for c in columns}
    loose = [c.start for c in columns if c.start.z > lowest and c.start[1:] not in heads]
    if places := _places(node for node in loose if node[1:3] not in by_place):
        notices.append(
            Text(
                f"Columns start above {quoted(base.name)} with none below them, at {places}. They are taken "
                "to stand on beams, and have no support. If they stand on the ground, add supports for them.",
                f"{places.ja} の柱は {quoted(base.name)} より上から始まり、下に柱がありません。"
                "梁に載るものとして支点を設けていません。地盤に建つ場合は支点を追加してください。",
            )
        )
    return feet


def _floor(model: Model, stories: Sequence[Story], index: int, columns: Sequence[Node]) -> BaseGeometry:
    """Where the slabs and the beams' bays miss a column, the columns' hull counts too."""
    floor = floor_at(model, stories, index)
    points = [shapely.Point(node.x, node.y) for node in columns]
    if points and not shapely.dwithin(floor, points, AXIS_TOLERANCE_M).all():
        floor = floor | hull(columns)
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
