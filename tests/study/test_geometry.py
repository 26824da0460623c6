"""Outlines and mirror partners. Each plan is drawn: o is a support on the outline, + one inside it."""

import numpy as np
import pytest

from explorer.study.geometry import facing_pairs, mirror_pairs, perimeter
from explorer.study.model import Plan
from explorer.study.records import Slot, Support

SHAPES = {
    "rectangle": "ooooo o+++o o+++o ooooo",
    "strip": "oooo oooo",
    "line": "oooo",
    "L": "ooo.. o+o.. o+ooo o+++o ooooo",
    "corner cut": "ooo. o+oo o++o oooo",
    "U": "ooo.ooo o+o.o+o o+o.o+o o+o.o+o o+ooo+o o+++++o ooooooo",
    "T": "ooooooo o+++++o ooo+ooo ..o+o.. ..ooo..",
    "Z": "ooooo.. o+++o.. ooo+ooo ..o+++o ..ooooo",
    "courtyard": "oooooooo o++++++o o+oooo+o o+o..o+o o+o..o+o o+oooo+o o++++++o oooooooo",
    "one column left out": "ooooo o+++o o+.+o o+++o ooooo",
    "more columns in the walls": "ooooooooo ......... o.+.+.+.o ......... o.+.+.+.o ......... ooooooooo",
}


def drawn(shape, spans=(6.0, 6.0), slots=(), moved=lambda points: points, loads=None):
    marks = {(x, y): mark for y, row in enumerate(SHAPES[shape].split()) for x, mark in enumerate(row)}
    marks = {at: mark for at, mark in marks.items() if mark != "."}
    supports = tuple(
        Support(name=f"{at[0]}{at[1]}", x_m=x, y_m=y, load_kn=(loads or {}).get(at, 1000.0))
        for at, (x, y) in zip(marks, moved(np.array(list(marks)) * spans).tolist(), strict=True)
    )
    slots = tuple(Slot(name=name, x_m=x, y_m=y, axis=axis) for name, x, y, axis in slots)
    return Plan("", supports, slots), {at for at, mark in enumerate(marks.values()) if mark == "o"}


def turned(points):
    return points @ np.array([[0.8, 0.6], [-0.6, 0.8]]) + 40_000


def shaken(points):
    return points + np.random.default_rng(0).uniform(-0.15, 0.15, points.shape)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_outline(shape):
    for how in ({}, {"spans": (5.0, 12.0)}, {"moved": turned}, {"moved": shaken}):
        plan, outer = drawn(shape, **how)
        assert perimeter(plan) == outer, how


def test_a_long_span_is_no_notch():
    plan, outer = drawn("rectangle", moved=lambda points: points + (points > 7) * [0, 10])
    assert perimeter(plan) == outer


def partners(plan, name):
    names = [position.name for position in plan.positions]
    pairs = [{names[one], names[other]} for one, other in mirror_pairs(plan)]
    return {other for pair in pairs if name in pair for other in pair} - {name}


@pytest.mark.parametrize(
    ("shape", "spans", "expected"),
    [
        ("rectangle", (6, 8), {"30", "13", "33"}),
        ("courtyard", (6, 6), {"60", "17", "67"}),
        ("U", (6, 8), {"50"}),
        ("L", (6, 6), {"43"}),
        ("L", (6, 8), set()),
        ("Z", (6, 8), {"54"}),
    ],
)
def test_mirror_partners(shape, spans, expected):
    assert partners(drawn(shape, spans)[0], "10") == expected


def test_an_axis_needs_like_loads():
    assert partners(drawn("rectangle", loads={(0, 0): 1150.0})[0], "10") == {"30", "13", "33"}
    assert partners(drawn("rectangle", loads={(0, 0): 1300.0, (4, 0): 1300.0})[0], "10") == {"30"}
    heavier_half = {(x, y): 1150.0 for x in (0, 1) for y in range(4)}
    assert partners(drawn("rectangle", loads=heavier_half)[0], "10") == {"13"}
    lopsided = drawn("rectangle", loads={(0, 0): 1300.0})[0]
    assert not len(mirror_pairs(lopsided))
    assert len(facing_pairs(lopsided)) == 8 + 10 + 10


def test_a_slots_partner_has_the_image_of_its_axis():
    slots = [("A", 3.0, 3.0, "x"), ("B", 21.0, 3.0, "y"), ("C", 21.0, 3.0, "x"), ("D", 9.0, 4.0, None)]
    plan = drawn("rectangle", slots=slots)[0]
    assert [partners(plan, name) for name in "ABD"] == [{"C"}, set(), set()]
    slots = [("A", 3.0, 15.0, "x"), ("B", 9.0, 21.0, "y"), ("C", 9.0, 21.0, "x")]
    assert partners(drawn("L", slots=slots)[0], "A") == {"B"}
