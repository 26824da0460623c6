"""Outlines and mirror partners. Each plan is drawn: o is a support on the outline, + one inside it."""

import numpy as np
import pytest

from explorer.study.geometry import facing_pairs, mirror_pairs, outline, perimeter, support_roles
from explorer.study.model import Plan
from explorer.study.records import Slot, Support
from tests.random_plans import OUTLINES, random_blocks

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


def plan_at(points):
    supports = (
        Support(name=f"S{at}", x_m=x, y_m=y, load_kn=1.0) for at, (x, y) in enumerate(points.tolist())
    )
    return Plan("", tuple(supports), ())


def moved_and_turned(random, points):
    angle = random.choice([0, random.uniform(0, 2 * np.pi)])
    shift = (
        0.3 * random.choice([0, 1, random.random()], len(points)) * np.exp(7j * random.random(len(points)))
    )
    moved = (points @ (1, 1j) + shift) * np.exp(1j * angle)
    return np.column_stack([moved.real, moved.imag]) + random.uniform(-500, 500, 2)


@pytest.mark.parametrize("shape", OUTLINES)
def test_columns_moved_by_up_to_300_mm_keep_their_roles(shape):
    """A corner has one floored bay round it, and an interior support four."""
    random = np.random.default_rng(OUTLINES.index(shape))
    for _ in range(12):
        nx, ny = random.integers(1 if shape == "box" else 5, 9, 2)
        bays = np.ones((nx, ny), int)
        spans = [random.choice([2.4, 4.5, 6.0, 7.2, 9.0, 14.0], count) for count in (nx, ny)]
        for west, east, south, north in random_blocks(random, shape, nx, ny) if shape != "box" else ():
            bays[west:east, south:north] = 0
            # An opening no wider than the usual bay is taken for a bay.
            spans[0][west], spans[1][south] = 14.0, 14.0
        padded = np.pad(bays, 1)
        around = padded[:-1, :-1] + padded[1:, :-1] + padded[:-1, 1:] + padded[1:, 1:]
        xs, ys = (np.cumsum([0, *own]) for own in spans)
        points = np.array([(xs[i], ys[j]) for i, j in np.argwhere(around)])
        roles = [{1: "corner", 4: "interior"}.get(count, "edge") for count in around[around > 0]]
        assert outline(plan_at(points)).area == pytest.approx(spans[0] @ bays @ spans[1])
        for plan in (plan_at(points), plan_at(moved_and_turned(random, points))):
            assert support_roles(plan) == roles
            assert perimeter(plan) == {at for at, role in enumerate(roles) if role != "interior"}
            assert len(outline(plan).interiors) == (shape == "courtyard")


@pytest.mark.parametrize("shape", SHAPES)
def test_the_drawn_plans_keep_their_perimeter_when_moved(shape):
    random = np.random.default_rng(1)
    for _ in range(4):
        plan, outer = drawn(shape, (5.0, 8.0), moved=lambda points: moved_and_turned(random, points))
        assert perimeter(plan) == outer


def test_a_single_row_has_a_corner_at_each_end():
    row = np.array([(6.0, 0), (0, 0), (20, 0), (9, 0)])
    for points in (row, moved_and_turned(np.random.default_rng(2), row)):
        assert support_roles(plan_at(points)) == ["edge", "corner", "corner", "edge"]
    assert outline(plan_at(row)).length == 20
    assert support_roles(plan_at(row[:1])) == ["corner"]


@pytest.mark.parametrize(
    ("extra", "roles"),
    [
        ([(9, 10)], ["interior"]),
        ([(9, 7), (9, 14)], ["interior", "interior"]),
        ([(9, 0), (9, 7)], ["edge", "interior"]),
        ([(6.4, 0), (6.4, 7)], ["edge", "interior"]),
    ],
)
def test_columns_within_a_bay_change_no_others_role(extra, roles):
    grid = [(x, y) for x in (0, 6, 12, 24, 30, 36) for y in (0, 7, 14, 21)]
    assert support_roles(plan_at(np.array(grid + extra))) == support_roles(plan_at(np.array(grid))) + roles


def test_plans_that_are_not_one_grid():
    """An arc of three rows, and two blocks with spans of their own."""
    arc = [(radius, step) for radius in (30, 36, 42) for step in range(9)]
    blocks = [(x, y) for x in range(0, 25, 6) for y in (0, 6)] + [
        (x, y) for x in (0, 8, 16, 24) for y in (12, 18)
    ]
    random = np.random.default_rng(3)
    for points, outer in (
        ([(r * np.cos(n / 6), r * np.sin(n / 6)) for r, n in arc], [r != 36 or n in (0, 8) for r, n in arc]),
        (blocks, [x in (0, 24) or y in (0, 18) for x, y in blocks]),
    ):
        for own in (np.array(points), *(moved_and_turned(random, np.array(points)) for _ in range(4))):
            assert perimeter(plan_at(own)) == set(np.flatnonzero(outer))
