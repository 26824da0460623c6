"""Expected values are from No. 184 別添 第1第1号 and its tables 1 to 5."""

import pytest

from explorer import InputError
from explorer.rules import diagnosis as rules
from explorer.rules import timber_diagnosis as timber
from tests.topics.diagnosis.buildings import TIMBER, diagnosed, floors, rows

# A line for each band of strength: a sound foundation's four joints, a cracked one's, and any other.
TABLE_3_1 = """1 1 .7 .7  .85 .85 .7 .7  .7
               1 .8 .6 .35  .7 .6 .5 .35  .35
               1 .65 .45 .25  .6 .45 .35 .25  .25
               1 .5 .35 .2  .6 .35 .3 .2  .2"""
TABLE_3_2 = """1 1 1 1  1 1 1 1  1
               1 1 .8 .8  .9 .9 .8 .8  .8
               1 .9 .7 .7  .85 .8 .7 .7  .7
               1 .8 .6 .6  .8 .7 .6 .6  .6"""
STRENGTH_BANDS = [(0.5, 2.499), (2.5, 3.999), (4.0, 5.999), (6.0, 9.8)]
FILL_BANDS = [(0, 0.329), (0.33, 0.659), (0.66, 0.999), (1.0, 3.0)]
TABLE_4 = {
    (0, 1): (0.7, 0.5, 0.3),
    (0, 2): (0.6, 0.45, 0.3),
    (0, 3): (0.6, 0.45, 0.3),
    (1, 2): (0.8, 0.8, 0.75),
    (1, 3): (0.75, 0.75, 0.75),
}
WALL = {"length_m": 10, "joint": "other", "multiplier": 2}


def house(folder, count, settings=None, wall=None, **building):
    storeys = range(1, count + 1)
    tables = {"floors": floors(storeys), "walls": rows(storeys, **(wall or WALL))}
    return diagnosed(folder, count, tables, TIMBER | (settings or {}), structure="timber", **building)


def test_a_narrow_house_in_snow_step_by_step(tmp_path):
    tables = {
        "floors": floors([1, 2], side_a=0.5, side_b=0.7),
        "walls": rows([1, 2], **WALL) + rows([1], length_m=4, joint="hardware", wall_types="3+9+9"),
    }
    settings = TIMBER | {
        "foundation": "cracked",
        "snow_depth_m": 1.5,
        "soft_ground": True,
        "deterioration": 0.9,
    }
    found = diagnosed(tmp_path, 2, tables, settings, {"zone_factor": 0.8}, structure="timber", size_y_m=3.9)
    lower, upper = found.timber[:2]
    required = (1.06 + 0.26 * 1.5) * 50 * 0.8 * 1.13 * 1.5
    walls = 2 * 1.96 * 10 * 0.8 + (1.9 + 1.2 + 1.2) * 4 * 0.8
    assert (lower.qr_kn, lower.pw_kn) == pytest.approx((required, walls))
    assert lower.iw == pytest.approx(0.9 * (walls + 0.25 * required) * 0.75 / required)
    # The top storey has no Cd, and takes 別表第3-1 as if on a sound foundation.
    assert (upper.qr_kn, upper.pw_kn) == pytest.approx(((0.53 + 0.39) * 50 * 0.8 * 1.5, 39.2 * 0.35))
    assert found.risk == "high"


@pytest.mark.parametrize(("table", "storeys"), [(TABLE_3_1, 1), (TABLE_3_2, 2), (TABLE_3_2, 3)])
def test_every_cell_and_edge_of_table_3(table, storeys):
    for line, strengths in zip(table.splitlines(), STRENGTH_BANDS, strict=True):
        cells = [float(cell) for cell in line.split()]
        for strength in strengths:
            found = [
                timber.joint_reduction(strength, foundation, joint, 0, storeys)
                for foundation in ("reinforced", "cracked", "other")
                for joint in ("compliant", "hardware", "through_column", "other")
            ]
            assert found == cells + cells[-1:] * 3


def test_upper_storeys_do_not_feel_the_foundation():
    assert [timber.joint_reduction(5, "other", "hardware", level, 3) for level in range(3)] == [
        0.7,
        0.9,
        0.65,
    ]


def test_every_cell_and_edge_of_table_4():
    for first, ones in enumerate(FILL_BANDS):
        for second, others in enumerate(FILL_BANDS):
            expected = TABLE_4.get((min(first, second), max(first, second)), (1, 1, 1))
            for a, b in ((a, b) for a in ones for b in others):
                assert (
                    tuple(timber.balance_reduction(a, b, f) for f in ("plywood", "braced", "other"))
                    == expected
                )


@pytest.mark.parametrize(
    ("weight_class", "expected"),
    [
        ("heavy_walls", [0.64, 1.41, 0.78, 2.07, 1.59, 0.91]),
        ("light_roof", [0.28, 0.83, 0.37, 1.34, 0.98, 0.43]),
        ("other", [0.4, 1.06, 0.53, 1.66, 1.25, 0.62]),
    ],
)
def test_table_5(weight_class, expected, tmp_path):
    found = [house(tmp_path, count, {"weight_class": weight_class}).timber[:count] for count in (1, 2, 3)]
    assert [own.cr_kn_m2 for storeys in found for own in storeys] == expected


def test_table_2_and_its_cap():
    expected = [3.9, 1.6, 1.9, 2.6, 2.9, 1.6, 1.7, 1.7, 1.2, 1.2, 1.3, 2.5, 1.4, 1.0]
    assert [timber.wall_strength(0, [row]) for row in range(1, 15)] == expected
    assert timber.wall_strength(4, [9]) == pytest.approx(9.04)
    assert timber.wall_strength(4, [12]) == 9.8


def test_the_edges_of_table_1_and_of_a_narrow_plan():
    assert [rules.RISKS[rules.timber_risk(iw)] for iw in (0.699, 0.7, 0.999, 1)] == [
        "high",
        "some",
        "some",
        "low",
    ]
    assert [timber.narrowness_factor(3.99, level, 3) for level in range(3)] == [1.13, 1.13, 1]
    assert timber.narrowness_factor(4.0, 0, 2) == timber.narrowness_factor(3.0, 0, 1) == 1


def test_timber_on_a_concrete_storey(tmp_path):
    strengths = rows([1], qu_kn=3000, ductility=1, fes=1, structure="rc")
    tables = {"strengths": strengths, "floors": floors([2, 3]), "walls": rows([2, 3], **WALL)}
    found = diagnosed(tmp_path, 3, tables, TIMBER, structure="timber")
    assert found.timber[0].qr_kn == pytest.approx(1.2 * 1.25 * 50)
    assert found.frames[0].is_ == pytest.approx(1.0)
    assert found.to_dict()["period_s"] == pytest.approx(12 * (0.02 + 0.01 * 2 / 3))


@pytest.mark.parametrize(
    ("count", "wall", "cause"),
    [
        (4, WALL, "up to 3 storeys"),
        (1, WALL | {"wall_types": "15"}, "not a list of rows"),
        (1, WALL | {"wall_types": "3.9"}, "not a list of rows"),
        (1, WALL | {"multiplier": 5.1}, "not kN/m"),
        (1, WALL | {"length_m": 910}, "not mm"),
        (1, {"length_m": 1, "joint": "other"}, "no strength"),
    ],
)
def test_what_the_tables_do_not_cover_is_refused(count, wall, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        house(tmp_path, count, wall=wall)


def test_nothing_that_raises_the_demand_is_assumed(tmp_path):
    with pytest.raises(InputError) as refused:
        diagnosed(tmp_path, 1, {"floors": floors([1]), "walls": rows([1], **WALL)})
    assert {fault.column for fault in refused.value.faults} == {f"diagnosis.{key}" for key in TIMBER}
