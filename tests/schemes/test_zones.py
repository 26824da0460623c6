"""Zones, from the supports. The expected ones are read off each plan."""

import random

import numpy as np
import pytest

from explorer.study.geometry import support_roles
from explorer.study.model import Plan
from explorer.study.records import Slot, Support
from explorer.study.zones import APART, MOST_ZONES, zones_of


def grid(columns, rows, omit=lambda x, y: False, load=None, slots=(), **more):
    """Each support carries a quarter of every bay that it touches, unless `load` says otherwise."""
    points = [(x, y) for x in range(columns) for y in range(rows) if not omit(x, y)]

    def bays(x, y):
        corners = [(x + i, y + j) for i in (-1, 1) for j in (-1, 1)]
        return sum({(i, j), (i, y), (x, j)} <= set(points) for i, j in corners)

    supports = [
        Support(
            name=f"{x}-{y}",
            x_m=6.0 * x,
            y_m=6.0 * y,
            load_kn=load(x, y) if load else 1000.0 * bays(x, y),
            **{key: value(x, y) for key, value in more.items()},
        )
        for x, y in points
    ]
    return Plan("plan", tuple(supports), tuple(slots))


def names(plan, members):
    return {plan.positions[at].name for at in members}


def test_a_box_has_corners_edges_and_an_interior():
    plan = grid(5, 4)
    zones = zones_of(plan, 0)
    assert {name: len(own) for name, own in zones.items()} == {"corner": 4, "edge": 10, "interior": 6}
    assert names(plan, zones["corner"]) == {"0-0", "0-3", "4-0", "4-3"}


@pytest.mark.parametrize("seed", range(12))
def test_zones_cover_any_outline_and_leave_no_support_alone_without_cause(seed):
    rng = random.Random(seed)
    columns, rows = rng.randint(4, 9), rng.randint(4, 7)
    cut = rng.randint(2, columns), rng.randint(2, rows)
    plan = grid(columns, rows, lambda x, y: x >= cut[0] and y >= cut[1], lambda x, y: rng.uniform(1000, 4000))
    loads, roles, coarser = [own.load_kn for own in plan.supports], support_roles(plan), None
    for level, most in enumerate(MOST_ZONES):
        zones = list(zones_of(plan, level).values())
        assert sorted(at for own in zones for at in own) == list(range(len(plan.supports)))
        assert len(zones) <= most
        assert coarser is None or all(any(set(own) <= set(big) for big in coarser) for own in zones)
        for (alone,) in (own for own in zones if len(own) == 1):
            like = [load for at, load in enumerate(loads) if at != alone and roles[at] == roles[alone]]
            nearest = np.abs(np.log(np.array(like) / loads[alone])).min(initial=np.inf)
            assert level or nearest > np.log(APART)
        coarser = zones


def test_a_support_that_stands_apart_in_load_has_a_zone_of_its_own():
    plan = grid(5, 5, load=lambda x, y: 9000.0 if (x, y) == (2, 2) else 2000.0)
    assert {"2-2"} in [names(plan, own) for own in zones_of(plan, 0).values()]


def test_a_symmetric_plan_has_symmetric_zones():
    plan = grid(7, 5)
    for own in zones_of(plan, 2).values():
        assert names(plan, own) == {f"{6 - int(name[0])}-{name[2]}" for name in names(plan, own)}


def test_a_studys_own_groups_are_its_zones():
    plan = grid(4, 4, group=lambda x, y: "west" if x < 2 else "east")
    assert {name: len(own) for name, own in zones_of(plan, 2).items()} == {"west": 8, "east": 8}


def test_supports_with_other_rules_are_not_joined():
    plan = grid(4, 4, allowed=lambda x, y: "slider" if y == 0 else None)
    for own in zones_of(plan, 1).values():
        assert len({plan.supports[at].allowed for at in own}) == 1


def test_slots_come_in_sets_about_the_centre():
    places = {"a": (3, 0, "x"), "b": (15, 0, "x"), "c": (3, 18, "x"), "d": (15, 18, "x")}
    places |= {"e": (0, 9, "y"), "f": (9, 9, "y"), "g": (18, 9, "y")}
    plan = grid(
        4, 4, slots=[Slot(name=name, x_m=x, y_m=y, axis=axis) for name, (x, y, axis) in places.items()]
    )
    sets = [names(plan, own) for name, own in zones_of(plan, 0).items() if name.startswith("dampers")]
    assert sorted(map(sorted, sets)) == [["a", "d"], ["b", "c"], ["e", "f", "g"]]
