"""The sentences of a made-up curve. Each expected figure is worked by hand from its points."""

import math

import pytest

from dashboards.figures.price_curves import curve_traces
from explorer.search.axes import AXES
from explorer.wording.price_curves import AIMS, curves_of, price_lines
from explorer.wording.run import shortlist_labels

# Limit, value, cost and bound.
POINTS = [
    (0.4, 0.3996, 1000, 990),
    (0.38, 0.3795, 1017, 1017),
    (0.37, 0.3595, 1050, 1028.9),
    (0.35, 0.35, 1200, 1100),
]


def result_of(points=POINTS, end=(0.349, 1180), name="delta_r_m", **more):
    keys = ("limit", "value", "cost", "lower_bound")
    return {
        "kind": "run",
        "cost": points[0][2],
        "lower_bound": points[0][3],
        "shortlist": [{"names": ["cheapest"]}],
        "price_curves": {name: [dict(zip(keys, point, strict=True)) for point in points]},
        "price_curve_ends": {name: end and {"limit": end[0], "lower_bound": end[1]}},
    } | more


def curve_of(*args, **more):
    return curves_of(result_of(*args, **more))[0]


def test_the_aims_are_the_searchs_axes():
    assert {name: (10**-aim.digits, aim.bargain) for name, aim in AIMS.items()} == {
        name: (pytest.approx(axis.step), axis.bargain) for name, axis in AXES.items()
    }


@pytest.mark.parametrize(
    ("limit", "said"),
    [
        (0.4, "The cheapest layout keeps δr ≤ 0.400 m."),
        (0.39, "10 mm less movement (δr ≤ 0.390 m) costs 1.7 % (perhaps less)."),
        (0.38, "20 mm less movement (δr ≤ 0.380 m) costs 1.7 %."),
        (0.371, "29 mm less movement (δr ≤ 0.371 m) costs 5.0 % (at least 1.7 %)."),
        # The layout reported at 0.37 keeps 0.36 too. Its bound of 2.89 % is rounded down.
        (0.36, "40 mm less movement (δr ≤ 0.360 m) costs 5.0 % (at least 2.8 %)."),
        (0.359, "41 mm less movement (δr ≤ 0.359 m) costs 20.0 % (at least 2.8 %)."),
    ],
)
def test_a_layout_holds_for_looser_limits_and_a_bound_for_tighter(limit, said):
    assert curve_of().price(limit).en == said


def test_the_headline_is_the_shortlists_bargain_though_the_curve_left_it_out():
    bargain = {"names": ["least_movement"], "cost": 1016, "delta_r_m": 0.3845}
    curve = curve_of(shortlist=[{"names": ["cheapest"]}, bargain])
    assert curve.headline.en == "15 mm less movement (δr ≤ 0.385 m) costs 1.6 % (perhaps less)."
    assert curve.headline.ja.startswith("変位を 15 mm 低減")


@pytest.mark.parametrize(
    ("end", "said"),
    [
        ((2, None), "No layout complies with types ≤ 2 (proved)."),
        ((2, 1259.9), "The curve does not reach types ≤ 2, which would cost at least 25.9 %."),
        ((2, 1000), "The curve does not reach types ≤ 2, whose price is unknown."),
        (None, "The cheapest layout keeps types ≤ 3."),
    ],
)
def test_a_curve_of_one_point(end, said):
    assert curve_of([(3, 3, 1000, 1000)], end, "types").headline.en == said


@pytest.mark.parametrize("end", [1180, None])
def test_no_drawn_bound_is_higher_than_was_proved_and_no_drawn_cost_lower_than_was_found(end):
    ruled_out, _, bound, found = curve_traces(curve_of(end=(0.349, end)), "en")
    proved = [(limit, own) for limit, _, _, own in POINTS] + [(0.349, end or math.inf), (math.inf, 990)]
    for trace in (ruled_out, bound):
        for x, y in zip(trace["x"], trace["y"], strict=True):
            assert y is None or y <= max(own for limit, own in proved if limit >= x)
    for x, y in zip(found["x"], found["y"], strict=True):
        assert y is None or y >= min(cost for _, value, cost, _ in POINTS if value <= x)
    assert {990, 1017, 1028.9, 1100} <= set(bound["y"])
    assert set(found["y"]) == {1000, 1017, 1050, 1200, None}


@pytest.mark.parametrize(
    ("result", "said"),
    [
        ({"quick": True, "price_curves": {}}, "A quick run"),
        ({}, "An earlier release"),
        ({"kind": "sweep"}, "A sweep"),
    ],
)
def test_a_result_without_curves_says_why(result, said):
    (line,) = price_lines({"cost": 1000} | result)
    assert line.text.en.startswith(said)
    assert price_lines({"cost": None} | result) == []


def test_the_cheapest_is_not_called_a_bargain():
    assert [own.en for own in shortlist_labels(["cheapest", "least_movement"])] == ["cheapest"]
    assert [own.en for own in shortlist_labels(["least_movement"])] == ["less movement"]
