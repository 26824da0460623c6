"""[practice] Zones: supports of one role and of like load, and balanced sets of slots, each held alike."""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

import numpy as np

from explorer.study.choices import held_alike
from explorer.study.geometry import mirror_pairs, support_roles
from explorer.study.model import Layout, Plan, Study
from explorer.text import Text, both

# The most zones of supports at each level of detail, from the coarsest.
MOST_ZONES = (6, 9, 13)
# Loads within the first ratio are alike. A support stands apart if no other's load is within the second.
LIKE_LOADS, APART = 1.4, 1.25
# Under this ratio of loads, a zone is split by place instead.
EQUAL_LOADS = 1.08
LABELS = {
    "corner": Text("Corners", "隅柱"),
    "edge": Text("Edges", "側柱"),
    "interior": Text("Interior", "中柱"),
    "dampers": Text("Dampers", "減衰材"),
    "unused": Text("Unused slots", "設置しない候補"),
}
ROLES = ("corner", "edge", "interior")
# Indices of the plan's positions. A block is never split: a group, or the mirror images of one support.
Members = tuple[int, ...]
Blocks = list[Members]


def _flat(blocks: Iterable[Members]) -> Members:
    return tuple(sorted(at for block in blocks for at in block))


def _sorted_by(blocks: Iterable[Members], key: Callable[[Members], Hashable]) -> list[Blocks]:
    found: dict[Hashable, Blocks] = {}
    for block in blocks:
        found.setdefault(key(block), []).append(block)
    return list(found.values())


def _rules(plan: Plan, block: Members) -> frozenset[tuple[str | None, int]]:
    """Only positions that may hold the same options share a zone."""
    return frozenset((plan.positions[at].allowed, plan.positions[at].max_count) for at in block)


def _own_zones(plan: Plan) -> bool:
    """Whether the study's groups are zones. Pairs only keep a layout balanced, and go into zones whole."""
    groups = [support.group for support in plan.supports if support.group]
    return any(groups.count(name) > 2 for name in set(groups))


class _Supports:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.roles = plan, [ROLES.index(role) for role in support_roles(plan)]
        self.loads = np.array([support.load_kn for support in plan.supports])
        points = np.array([(support.x_m, support.y_m) for support in plan.supports])
        self.offsets = (points - np.average(points, axis=0, weights=self.loads)) / np.ptp(
            points, axis=0
        ).clip(1)
        self.symmetric = bool(len(mirror_pairs(plan)))

    def role(self, block: Members) -> int:
        return min(self.roles[at] for at in block)

    def load(self, block: Members) -> float:
        return math.log(self.loads[list(block)].max())

    def spread(self, zone: Blocks) -> float:
        return math.exp(max(map(self.load, zone)) - min(map(self.load, zone)))

    def halves(self, zone: Blocks, value: Callable[[Members], float]) -> list[Blocks]:
        """Where the two parts' values differ most. A part of one support must stand apart in load."""
        zone = sorted(zone, key=value)
        values, sizes = np.array([value(block) for block in zone]), np.array([len(block) for block in zone])
        best, parts = 1e-6, []
        for at in range(1, len(zone)):
            below, above, step = sizes[:at].sum(), sizes[at:].sum(), values[at] - values[at - 1]
            if step > 1e-3 and (min(below, above) > 1 or (value == self.load and step > math.log(APART))):
                between = np.average(values[at:], weights=sizes[at:]) - np.average(
                    values[:at], weights=sizes[:at]
                )
                if (score := below * above * between**2) > best:
                    best, parts = score, [zone[:at], zone[at:]]
        return parts

    def by_place(self, zone: Blocks, axis: int) -> list[Blocks]:
        """By side, which moves the centre of stiffness; on a symmetric plan, by distance from the middle."""
        if self.symmetric:
            return self.halves(zone, lambda block: float(np.abs(self.offsets[list(block), axis]).mean()))
        return self.halves(zone, lambda block: float(self.offsets[list(block), axis].mean()))

    def coarse(self, blocks: Blocks) -> list[Blocks]:
        zones = _sorted_by(blocks, lambda block: (self.role(block), _rules(self.plan, block)))
        for lone in [zone for zone in zones if len(_flat(zone)) == 1]:
            others = [
                z for z in zones if z is not lone and _rules(self.plan, z[0]) == _rules(self.plan, lone[0])
            ]
            distances = [min(abs(self.load(block) - self.load(lone[0])) for block in zone) for zone in others]
            if len(lone) == 1 and min(distances, default=math.inf) <= math.log(APART):
                others[int(np.argmin(distances))] += lone
                zones.remove(lone)
        return self.split(zones, MOST_ZONES[0], lambda zone: self.halves(zone, self.load), LIKE_LOADS)

    def split(
        self, zones: list[Blocks], most: int, halves: Callable[[Blocks], list[Blocks]], least_spread: float
    ) -> list[Blocks]:
        """Up to so many zones. The zone that carries most, and least evenly, goes first."""
        zones = list(zones)
        while len(zones) < most:
            uneven = [zone for zone in zones if self.spread(zone) >= least_spread]
            uneven.sort(key=lambda zone: -self.loads[list(_flat(zone))].sum() * (self.spread(zone) - 0.9))
            if (found := next(((zone, parts) for zone in uneven if (parts := halves(zone))), None)) is None:
                break
            zones[(at := zones.index(found[0])) : at + 1] = found[1]
        return zones

    def finer(self, zones: list[Blocks], most: int) -> list[Blocks]:
        """A plan with no symmetry needs a split each way for its eccentricity. The others are for cost."""
        for axis in () if self.symmetric else (0, 1):
            zones = self.split(zones, min(len(zones) + 1, most), lambda z, a=axis: self.by_place(z, a), 1.0)  # type: ignore[misc]
        zones = self.split(zones, most, lambda zone: self.halves(zone, self.load), EQUAL_LOADS)
        return self.split(zones, most, lambda zone: self.by_place(zone, 0) or self.by_place(zone, 1), 1.0)


def _slot_sets(plan: Plan) -> Blocks:
    """The study's groups, and the other slots in pairs about the centre of mass. An odd one joins a set."""
    points = np.array([(position.x_m, position.y_m) for position in plan.positions])
    points -= np.average(points[: len(plan.supports)], axis=0, weights=[own.load_kn for own in plan.supports])
    blocks = [tuple(own) for own in held_alike(plan, False) if own[0] >= len(plan.supports)]
    sets, alone = [block for block in blocks if len(block) > 1], []

    def off_centre(slots: Sequence[int]) -> float:
        return float(np.linalg.norm(points[list(slots)].mean(axis=0)))

    def kind(block: Members) -> Hashable:
        return plan.slots[block[0] - len(plan.supports)].axis, _rules(plan, block)

    for like in _sorted_by((block for block in blocks if len(block) == 1), kind):
        left, pairs = set(_flat(like)), list[Members]()
        for pair in sorted(combinations(sorted(left), 2), key=off_centre):
            if left >= set(pair):
                pairs.append(pair)
                left -= set(pair)
        if left and pairs:
            pairs.sort(key=lambda pair: off_centre([*pair, *left]))
            pairs[0] += (left.pop(),)
        sets += pairs
        alone += [(at,) for at in left]
    return sets + [_flat(like) for like in _sorted_by(alone, lambda block: _rules(plan, block))]


@lru_cache(maxsize=32)
def _support_zones(plan: Plan, level: int) -> dict[str, Members]:
    """By name: a group's own, or a role with a number where it has several zones, the lightest first."""
    supports, count = _Supports(plan), len(plan.supports)
    blocks = [tuple(own) for own in held_alike(plan, False) if own[0] < count]
    own = {name: b for b in blocks if _own_zones(plan) and (name := plan.supports[b[0]].group)}
    mirrored = [tuple(each) for each in held_alike(plan, True) if each[0] < count]
    if not own and all(len(_rules(plan, block)) == 1 for block in mirrored):
        blocks = mirrored
    zones = supports.coarse([block for block in blocks if block not in own.values()])
    for most in MOST_ZONES[1 : level + 1]:
        zones = supports.finer(zones, most - len(own))
    zones.sort(key=lambda zone: (min(map(supports.role, zone)), supports.load(_flat(zone)), _flat(zone)))
    return _numbered([(ROLES[min(map(supports.role, zone))], _flat(zone)) for zone in zones], own) | own


def _numbered(zones: Sequence[tuple[str, Members]], taken: Iterable[str] = ()) -> dict[str, Members]:
    names, found = [name for name, _ in zones], dict.fromkeys(taken, ())
    for name, members in zones:
        tries = (
            f"{name} {number}" if number else name for number in range(int(names.count(name) > 1), 10**6)
        )
        found[next(own for own in tries if own not in found)] = members  # type: ignore[assignment]
    return {name: members for name, members in found.items() if members}


def zones_of(plan: Plan, level: int, whole: Collection[str] = ()) -> dict[str, Members]:
    """Every position is in one. Each lies within a zone of level 0, and those named `whole` are not split."""
    kept = {f"{name}, whole": own for name, own in _support_zones(plan, 0).items() if name in whole}
    taken = set(_flat(kept.values()))
    supports = kept | {name: own for name, own in _support_zones(plan, level).items() if own[0] not in taken}
    return supports | _numbered([("dampers", own) for own in _slot_sets(plan)], supports)


def zoned(study: Study, level: int, whole: Collection[str] = ()) -> Study:
    """The study with each zone as a group."""
    plans = []
    for plan in study.plans:
        names = {at: name for name, members in zones_of(plan, level, whole).items() for at in members}
        supports = tuple(own.model_copy(update={"group": names[at]}) for at, own in enumerate(plan.supports))
        slots = tuple(
            own.model_copy(update={"group": names[at]}) for at, own in enumerate(plan.slots, len(supports))
        )
        plans.append(replace(plan, supports=supports, slots=slots))
    return replace(study, plans=tuple(plans))


def named_positions(plan: Plan, zones: dict[str, Members]) -> dict[str, list[str]]:
    return {name: [plan.positions[at].name for at in members] for name, members in zones.items()}


def is_zoned(study: Study, layout: Layout) -> bool:
    zones = zones_of(study.plan(layout.plan), len(MOST_ZONES) - 1).values()
    return all(len({layout.options[at] for at in members}) == 1 for members in zones)


def split_zones(study: Study, layout: Layout) -> list[str]:
    """The zones of level 0 in which a layout holds several options, the smallest first."""
    zones = sorted(_support_zones(study.plan(layout.plan), 0).items(), key=lambda pair: len(pair[1]))
    return [name for name, members in zones if len({layout.options[at] for at in members}) > 1]


def zones_in(study: Study, layout: Layout) -> dict[str, list[str]]:
    """The fewest zones that describe a zoned layout: the coarsest, each split only as its devices differ."""
    plan, zones = study.plan(layout.plan), list[tuple[str, Members]]()
    own = {support.group for support in plan.supports if _own_zones(plan)}
    slots = tuple(range(len(plan.supports), len(plan.positions)))
    for name, members in [*_support_zones(plan, 0).items(), ("dampers", slots)]:
        for part in map(_flat, _sorted_by(((at,) for at in members), lambda block: layout.options[block[0]])):
            role = name if name in own else name.partition(" ")[0]
            zones.append((role if layout.options[part[0]] else "unused", part))
    return named_positions(plan, _numbered(zones))


def zone_label(name: str) -> Text:
    """A group's own name stays as it is."""
    role, _, number = name.partition(" ")
    if role in LABELS and (not number or number.isdigit()):
        return Text(*(f"{words} {number}".strip() for words in LABELS[role]))
    return both(name)
