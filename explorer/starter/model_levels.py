"""The floors of an ST-Bridge model: those that it lists, and those that its slabs and columns show."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import median, mode

import shapely
from shapely.geometry.base import BaseGeometry

from explorer.errors import CHECK_THE_FILE
from explorer.starter.frame import MAX_STOREY_HEIGHT_M
from explorer.starter.st_bridge import Model, Node, Story
from explorer.text import Text, listed, quoted

# A node this near a level belongs to it: floors step, and beams sit below them.
LEVEL_TOLERANCE_M = 1.0
# Nothing lower is a storey. Slabs this near a level belong to it: decks slope.
LOWEST_STOREY_M = 2.0
# [practice] Between two levels, a floor with less of the plan than this is a landing or a gallery.
MIN_FLOOR_SHARE = 0.25
MAX_LEVELS = 200
_TOO_MANY = Text("The model has more than {} levels", "モデルの階の数が {} を超えています")


def level_of(z: float, stories: Sequence[Story]) -> int:
    return min(range(len(stories)), key=lambda index: abs(stories[index].z - z))


def hull(nodes: Iterable[Node]) -> BaseGeometry:
    return shapely.MultiPoint([(node.x, node.y) for node in nodes]).convex_hull


def _height(nodes: Sequence[Node]) -> float:
    return sum(node.z for node in nodes) / len(nodes)


def _outline(slab: Sequence[Node]) -> BaseGeometry:
    return shapely.Polygon([(node.x, node.y) for node in slab]).buffer(0)


def floor_at(model: Model, stories: Sequence[Story], index: int) -> BaseGeometry:
    """The slabs at a level, and the bays that its beams enclose."""

    def here(nodes: Sequence[Node]) -> bool:
        z = _height(nodes)
        return abs(z - stories[index].z) < LOWEST_STOREY_M and level_of(z, stories) == index

    beams = [[b.start[1:3], b.end[1:3]] for b in model.beams if here((b.start, b.end))]
    bays = shapely.polygonize(shapely.get_parts(shapely.union_all([shapely.LineString(b) for b in beams])))
    return shapely.union_all([*bays.geoms, *(_outline(slab) for slab in model.slabs if here(slab))])


def stories_of(model: Model, notices: list[Text]) -> list[Story]:
    """The level that stands on the isolators, and each floor above it, lowest first."""
    if len(model.stories) > MAX_LEVELS:
        raise model.source.too_many(_TOO_MANY, MAX_LEVELS, CHECK_THE_FILE)
    given = sorted(model.stories, key=lambda story: story.z)
    main = [story for story in given if story.kind not in ("DEPENDENCE", "ISOLATION")]
    stories = [_base(model, given, main)]
    # Each column end counts for the nearest level, unless it is a storey's height from all.
    ends = {column.end.z for column in model.columns}
    nearest = ((main[level_of(z, main)], z) for z in ends if main)
    reached = {story for story, z in nearest if abs(story.z - z) < LOWEST_STOREY_M or z > main[-1].z}
    for story in main:
        if story in reached and story.z > stories[-1].z + LEVEL_TOLERANCE_M:
            stories.append(story)
    stories = _with_unlisted(model, given, stories)
    _check_heights(model, stories)
    notices += _notices(model, given, stories)
    return stories


def _story_at(z: float, given: Sequence[Story]) -> Story:
    near = [story for story in given if abs(story.z - z) <= LEVEL_TOLERANCE_M]
    return near[level_of(z, near)] if near else Story(f"Z{z:+g}m", z, "")


def _base(model: Model, given: Sequence[Story], main: Sequence[Story]) -> Story:
    foot: dict[tuple[float, float], float] = {}
    for column in sorted(model.columns, key=lambda column: -column.start.z):
        foot[column.start.x, column.start.y] = column.start.z
    ground = median(foot.values())
    if model.isolators:
        # Pedestals under the isolators are lower than a storey.
        raised = any(
            unit.start.z - foot.get((unit.start.x, unit.start.y), ground) > LOWEST_STOREY_M
            for unit in model.isolators
        )
    else:
        raised = any(story.kind == "ISOLATION" for story in given[1:])
    if raised:
        cause = Text(
            "The model has an isolation storey above its lowest level, which is mid-storey isolation",
            "モデルの最下階より上に免震層があり、中間層免震にあたります",
        )
        remedy = Text(
            "Export only the part above the isolators. Mid-storey isolation is out of scope.",
            "免震層より上の部分だけを書き出してください。中間層免震は対象外です。",
        )
        raise model.source.refusal(cause, remedy)
    if model.isolators:
        z = mode(unit.end.z for unit in model.isolators)
        above = [story for story in main if -LEVEL_TOLERANCE_M / 2 <= story.z - z < LOWEST_STOREY_M]
        floors = [story for at, story in enumerate(above) if floor_at(model, above, at).area]
        return (floors or above or [_story_at(z, ())])[0]
    lowest = min(foot.values())
    if main:
        story = main[level_of(lowest, main)]
        if given[0].kind == "ISOLATION" or abs(story.z - lowest) < LOWEST_STOREY_M:
            return story
        # A few columns may go down to a pit, or to a lower footing.
        if abs(story.z - ground) < LOWEST_STOREY_M:
            return story
    return _story_at(lowest, given)


def _with_unlisted(model: Model, given: Sequence[Story], stories: list[Story]) -> list[Story]:
    """Adds each floor that slabs or column ends show a storey's height from the others, commonest first."""
    heights = Counter(column.end.z for column in model.columns)
    heights.update(round(_height(slab), 3) for slab in model.slabs)
    least_m2 = MIN_FLOOR_SHARE * hull(column.start for column in model.columns).area
    # A model of columns alone has no other sign of its floors.
    bare = not model.slabs and not model.beams
    for tries, (z, _) in enumerate(sorted(heights.items(), key=lambda pair: (-pair[1], pair[0]))):
        if z < stories[0].z or abs(stories[level_of(z, stories)].z - z) < LOWEST_STOREY_M:
            continue
        if len(stories) > MAX_LEVELS or tries > 10 * MAX_LEVELS:
            raise model.source.too_many(_TOO_MANY, MAX_LEVELS, CHECK_THE_FILE)
        more = sorted([*stories, new := _story_at(z, given)], key=lambda story: story.z)
        area = floor_at(model, more, more.index(new)).area
        if bare or (new is more[-1] and not area):
            area = hull(c.end for c in model.columns if abs(c.end.z - z) <= LEVEL_TOLERANCE_M).area
        if area > (0 if new is more[-1] else least_m2):
            stories = more
    return stories


def _check_heights(model: Model, stories: Sequence[Story]) -> None:
    if len(stories) < 2:
        cause = Text(
            "The model has no two levels with columns between them",
            "モデルに、柱でつながった 2 つの階がありません",
        )
        remedy = Text(
            "Export the model with its levels (StbStory), and with lengths in mm.",
            "階（StbStory）を含め、長さの単位を mm にしてモデルを書き出してください。",
        )
        raise model.source.refusal(cause, remedy)
    for lower, upper in pairwise(stories):
        if upper.z - lower.z > MAX_STOREY_HEIGHT_M:
            cause = Text(
                f"The storey on {quoted(lower.name)} is {upper.z - lower.z:g} m high",
                f"{quoted(lower.name)} の階高が {upper.z - lower.z:g} m です",
            )
            remedy = Text(
                "Check the levels, and that lengths are in mm.",
                "階のレベルと、長さの単位が mm であることを確認してください。",
            )
            raise model.source.refusal(cause, remedy)


def _notices(model: Model, given: Sequence[Story], stories: Sequence[Story]) -> Iterable[Text]:
    if names := listed(story.name for story in stories if story not in given):
        yield Text(
            f"These floors have no StbStory, and were taken from slabs and column ends: {names}.",
            f"次の床は StbStory がないため、スラブと柱の端部から判定しました：{names.ja}。",
        )
    if (rise := max(column.end.z for column in model.columns) - stories[-1].z) > LOWEST_STOREY_M:
        yield Text(
            f"Columns rise {rise:g} m above the highest level. Add the height and weight of that part.",
            f"柱が最上階より {rise:g} m 上まで延びています。その部分の高さと重量を加えてください。",
        )
    if names := listed(story.name for story in given if story not in stories):
        yield Text(
            "These levels were left out, with their weight, since they are not main floors on columns "
            f"above the isolators: {names}.",
            f"次の階は、免震層より上で柱に支えられた主要な床ではないため、重量とともに除きました：{names.ja}。",
        )
    if lost_m2 := round(_slabs_left_out(model, stories)):
        yield Text(
            f"{lost_m2:,} m2 of slab lies between the floors or over another slab, as landings and ramps "
            "do. Add its weight.",
            f"踊り場や斜路など、階の中間にあるか他のスラブと重なるスラブが {lost_m2:,} m² あります。"
            "その重量を加えてください。",
        )


def _slabs_left_out(model: Model, stories: Sequence[Story]) -> float:
    total, by_level = 0.0, [list[BaseGeometry]() for _ in stories]
    for slab in model.slabs:
        if (z := _height(slab)) >= stories[0].z - LEVEL_TOLERANCE_M:
            total += (outline := _outline(slab)).area
            if abs(stories[index := level_of(z, stories)].z - z) < LOWEST_STOREY_M:
                by_level[index].append(outline)
    return total - float(sum(shapely.union_all(outlines).area for outlines in by_level))
