"""Grid lines from supports. The expected lines are those that each plan is built on."""

import math

import pytest

from explorer.study.grid_lines import Line, grid_lines, setting_out
from explorer.study.model import Plan
from explorer.study.records import Support

XS, YS = (0, 6, 13.2), (0, 8)


def plan_of(points):
    return Plan("p", tuple(Support(name=name, x_m=x, y_m=y, load_kn=1) for name, x, y in points))


def regular(form, xs="123", ys="12"):
    return [
        (form.format(x=i, y=j), x, y)
        for i, x in zip(xs, XS, strict=True)
        for j, y in zip(ys, YS, strict=True)
    ]


@pytest.mark.parametrize(
    ("form", "xs", "ys"),
    [
        ("{x}{y}", ("X0", "X1", "X1a"), ("Y3", "Y4")),
        ("{y}-{x}", ("X10", "X9", "X8"), ("Y1", "Y2")),
        ("{x}-{y}", "123", "AB"),
        ("{y}{x}", "123", "AB"),
        ("{x}{y}", "123", "AB"),
        ("{x}{y}", "いろは", "12"),
    ],
)
def test_the_supports_names_name_the_lines(form, xs, ys):
    grid = grid_lines(plan_of(regular(form, xs, ys)))
    assert grid == (
        tuple(zip(xs, (0, 6000, 13200), strict=True)),
        tuple(zip(ys, (0, 8000), strict=True)),
        True,
    )


@pytest.mark.parametrize("form", ["C{x}{y}", "柱-{y}{x}", "{x}{y}"])
def test_other_names_get_numbered_lines(form):
    grid = grid_lines(plan_of([*regular(form), ("odd", 3.3, 2.0)]))
    assert grid == ((("X1", 0), ("X2", 6000), ("X3", 13200)), (("Y1", 0), ("Y2", 8000)), False)


def test_a_column_off_its_line_does_not_move_it():
    points = [*regular("Ｘ{x}Ｙ{y}"), ("X2Y3", 6.15, 12), ("C9", 3, 3)]
    grid = grid_lines(plan_of(points))
    assert grid.x == (("X1", 0), ("X2", 6000), ("X3", 13200))
    assert grid.y[-1] == ("Y3", 12000)
    assert [setting_out(grid.x, at) for at in (6000, 6150, 12000)] == ["X2", "X2 + 150", "X3 - 1,200"]


def test_a_turned_plan_has_no_lines_along_the_axes():
    c, s = math.cos(0.5), math.sin(0.5)
    grid = grid_lines(plan_of([(name, c * x - s * y, s * x + c * y) for name, x, y in regular("X{x}Y{y}")]))
    assert (grid.x, grid.y) == ((), ())
    assert setting_out(grid.x, -1500) == "-1,500"


def test_a_skew_line_is_left_out():
    points = [(name, x + (y / 2 if x > 10 else 0), y) for name, x, y in regular("X{x}Y{y}")]
    assert grid_lines(plan_of(points)).x == (Line("X1", 0), Line("X2", 6000))
