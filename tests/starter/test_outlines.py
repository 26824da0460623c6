"""`menshin init` with bays left out and storeys set back. Loads follow docs/reference/drafts.md."""

import numpy as np
import pytest
import shapely

from tests.starter.by_hand import moved

BOX = ("--grid", "4@6x3@6", "--storeys", "5")
# Long-term kN/m² of a five-storey RC apartment block, and kN/m of its wall.
PER_M2, PER_M = 15.3 + 4 * 11.3 + 10.65, 15 * 4


def loads(study, plan=None):
    return {support.name: support.load_kn for support in study.plan(plan).supports}


def test_an_l_loses_its_corner(drafted):
    study = drafted(*BOX, "--omit", "X3-X5,Y3-Y4")
    own = loads(study)
    assert len(own) == 18
    assert {"X4Y4", "X5Y4"}.isdisjoint(own)
    # 25 by 19 m less 12 by 6 m, with the 88 m of wall that the box has.
    assert study.building.footprint_m2 == 403
    assert sum(own.values()) == pytest.approx(403 * PER_M2 + 88 * PER_M, rel=1e-3)
    # At the inner corner a square of 2.5 m is missing from the 36 m², and two walls of 2.5 m stand.
    frame = moved(36 - 2.5**2, 12, 403, 18, 162, upper=5)
    assert own["X3Y3"] == pytest.approx((36 - 2.5**2) * PER_M2 + 5 * PER_M + frame, abs=1)
    assert own["X5Y3"] == own["X1Y1"]


def test_a_courtyard_has_walls_inside(drafted):
    study = drafted(*BOX, "--omit", "ｙ３～ｙ２， x2-4")
    # The yard is 11 by 5 m clear, with 32 m of wall.
    assert study.building.footprint_m2 == 475 - 55
    assert sum(loads(study).values()) == pytest.approx(420 * PER_M2 + 120 * PER_M, rel=1e-3)


def test_a_setback_lightens_the_storeys_above_and_the_supports_below(drafted):
    study = drafted(*BOX, "--setback", "4F:X4-X5")
    # 475 m² and 88 m of wall below; 361 m² and 76 m from 4F up. A storey's wall is 12 kN/m.
    terrace = 361 * 10.6 + 114 * 10.3 + (88 + 76) * 6
    weights = [475 * 10.6 + 88 * 12] * 2 + [terrace, 361 * 10.6 + 76 * 12, 361 * 10.3 + 76 * 6]
    assert [storey.weight_kn for storey in study.storeys] == pytest.approx(weights, abs=1)
    own = loads(study)
    below, above = moved(21, 9, 475, 20, 186, upper=3), moved(21, 9, 361, 16, 144, upper=2, base=0)
    assert own["X1Y2"] == pytest.approx(21 * PER_M2 + 6 * PER_M + below + above, abs=1)
    assert own["X5Y2"] == pytest.approx(21 * (PER_M2 - 2 * 11.3) + 6 * 9 * 4 + below, abs=1)


@pytest.mark.parametrize(
    ("options", "void"),
    [
        (("--omit", "X4-X7,Y3-Y5"), (18, 12, 37, 25)),
        (("--omit", "X3-X5,Y2-Y5"), (12, 6, 24, 25)),
        (("--omit", "X3-X5,Y2-Y4"), (12, 6, 24, 18)),
        (("--setback", "2:X4-X7"), (-2, -2, -1, -1)),
    ],
)
def test_slots_are_under_beams_and_balance_about_the_centre_of_mass(drafted, options, void):
    plan = drafted("--grid", "6@6x4@6", "--storeys", "5", *options).plan()
    assert not any(shapely.contains_xy(shapely.box(*void), own.x_m, own.y_m) for own in plan.positions)
    points = [(own.x_m, own.y_m) for own in plan.supports]
    centre = np.average(points, axis=0, weights=[own.load_kn for own in plan.supports])
    for axis, offsets in (("x", (3, 0)), ("y", (0, 3))):
        slots = np.array([(own.x_m, own.y_m) for own in plan.slots if own.axis == axis])
        assert len(slots) >= 4
        assert (slots % 6 == offsets).all()
        assert np.abs(slots.mean(axis=0) - centre).max() < 1


def test_every_grid_takes_the_same_outline(drafted):
    study = drafted(*BOX, "--grid", "6@4x3@6", "--omit", "X3-X5,Y3-Y4")
    assert len(loads(study, "6x3")) == 28 - 3
    assert sum(loads(study, "6x3").values()) == pytest.approx(sum(loads(study).values()), rel=1e-3)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (("--omit", "X3Y3"), "not a block"),
        (("--omit", "X3-X3"), "not a block"),
        (("--omit", "X1-X2,X4-X5"), "not a block"),
        (("--omit", "X3-X6,Y1-Y2"), "X1 to X5"),
        (("--omit", "X1-X5"), "no floor"),
        (("--omit", "X2-X3"), "several pieces"),
        (("--omit", "X1-X3,Y1-Y2", "--omit", "X3-X5,Y2-Y4"), "several pieces"),
        (("--omit", "X4-X5", "--setback", "3F:X4-X5"), "already"),
        (("--omit", "X2-X5,Y3-Y4", "--grid", "6@4x3@6"), "6x3 has no line"),
        (("--setback", "X4-X5"), "no storey"),
        (("--setback", "1F:X4-X5"), "--omit"),
        (("--setback", "6F:X4-X5"), "no upper storey"),
        (("--setback", "3F:X2-X4"), "several pieces"),
    ],
)
def test_a_bad_outline_is_refused(init, tmp_path, options, said):
    code, report = init(*BOX, *options)
    assert (code, (tmp_path / "draft").exists()) == (2, False)
    assert said in report["errors"][0]["message"]


def test_a_model_brings_its_own_outline(init):
    code, report = init("--from", "model.stb", "--omit", "X1-X2")
    assert (code, report["errors"][0]["column"]) == (2, "--from")
