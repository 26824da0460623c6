"""Expected values are from No. 184 別添 第1第2号, its tables 6 to 8, and No. 1792 and 1793."""

import math
from pathlib import Path

import pytest

from explorer import InputError
from explorer.document import Table
from explorer.rules import diagnosis as rules
from explorer.topics.diagnosis.section import diagnosis_section
from tests.topics.diagnosis.buildings import diagnosed, rows
from tests.topics.fixed_base.buildings import run_json

PLAIN = {"qu_kn": 600, "ductility": 1.0, "fes": 1.0}
GROUPS = {"q1_kn": 300, "f1": 1.0, "q2_kn": 200, "f2": 2.0, "q3_kn": 100, "f3": 3.0}


def one_storey(folder, **cells):
    cells = {key: value for key, value in (PLAIN | cells).items() if value is not None}
    return diagnosed(folder, 1, {"strengths": rows([1], **cells)})


def test_a_steel_building_step_by_step(tmp_path):
    groups = {"q1_kn": 300, "f1": 2.0, "q2_kn": 200, "f2": 2.5, "q3_kn": 100, "f3": 3.0}
    strengths = rows(
        range(1, 6), qu_kn=600, member_type=4, eccentricity=0.225, stiffness_ratio=0.45, **groups
    )
    strengths = [row | {"increase": True} for row in strengths]
    site = {"zone_factor": 0.9, "soil_class": 1}
    found = diagnosed(tmp_path, 5, {"strengths": strengths}, {"deterioration": 0.95}, site, structure="steel")
    # T = 0.6 s and Tc = 0.4 s. The fourth storey bears two fifths of the weight, the base slab aside.
    rt, fes, weight = 1 - 0.2 * 0.5**2, (2 - 0.45 / 0.6) * 1.25, 2000
    ai = 1 + (1 / math.sqrt(0.4) - 0.4) * 1.2 / 2.8
    basic = 22 / 18 * math.sqrt(600**2 + 500**2 + 300**2) / (weight * ai)
    fourth = found.frames[3]
    assert found.frames[0].ai == 1
    assert any("The increase α holds only" in note.en for note in found.notes)
    assert fourth.eo_2 * 22 / 18 == pytest.approx(basic)
    # Formula (1) gives 1200 against 837, so it governs.
    assert fourth.is_ == pytest.approx(0.95 * 22 / 18 * 1200 / (weight * ai) / (fes * 0.9 * rt))
    assert fourth.q == pytest.approx(0.95 * 600 / (fes * weight * 0.9 * rt * ai * 0.25))


def test_a_brittle_storey_below_rules_out_the_increase(capsys):
    """With α = 10/9 the upper storey's Is would be 0.619, and its risk low."""
    code, result = run_json(capsys, "diagnose", Path(__file__).parents[2] / "faults/brittle-storey-below")
    upper = result["storeys"][1]
    assert (code, upper["increase"], upper["risk"]) == (1, 1, "some")
    assert upper["is"] == pytest.approx(0.557, abs=1e-3)
    assert "not applied to any storey: 1F x, 1F y" in result["warnings"][0]


@pytest.mark.parametrize(
    ("cells", "applied", "warned"),
    [
        ({"ductility": 2.0, "brittle": True}, False, True),
        ({"member_type": 7}, False, True),
        ({"ductility": 1.0, "structure": "src"}, False, True),
        ({"member_type": 5, "structure": "steel"}, False, True),
        ({"member_type": 6, "structure": "steel", "increase": True}, False, True),
        ({"ductility": 1.5, "structure": "steel", "increase": True}, False, True),
        (GROUPS | {"member_type": 2, "structure": "steel"}, False, True),
        ({"member_type": 4, "structure": "steel"}, True, False),
        ({"member_type": 5}, True, False),
        ({"member_type": 10}, True, True),
        ({"ductility": 1.0}, True, True),
    ],
)
def test_one_row_in_either_direction_decides_the_increase_for_all(tmp_path, cells, applied, warned):
    strengths = rows([1, 2], qu_kn=600, fes=1.0, ductility=2.0, increase=True)
    strengths[-1] = {"storey": "2F", "direction": "y", "qu_kn": 600, "fes": 1.0} | cells
    found = diagnosed(tmp_path, 2, {"strengths": strengths})
    assert [own.increase for own in found.frames[:3]] == pytest.approx([10 / 9 if applied else 1] * 3)
    assert any("2F y" in warning.en for warning in found.warnings) == warned


def test_a_brittle_storey_takes_only_formula_1(tmp_path):
    cells = GROUPS | {"ductility": 0.9}
    grouped, brittle = one_storey(tmp_path, **cells), one_storey(tmp_path, **cells, brittle=True)
    assert (grouped.frames[0].eo, brittle.frames[0].eo) == pytest.approx((math.sqrt(0.34), 0.54))
    assert ["set brittle" in " ".join(own.to_dict()["notes"]) for own in (grouped, brittle)] == [True, False]


def test_the_stiffness_ratio_comes_from_the_storeys(tmp_path):
    strengths = rows([1, 2], qu_kn=600, ductility=1, eccentricity=0.15)
    lower = diagnosed(tmp_path, 2, {"strengths": strengths}, stiffness=[2e4, 1e5]).frames[0]
    ai = 1 + (math.sqrt(2) - 0.5) * 0.32 / 1.48
    own, upper = 2e4 / 2000, 1e5 / (1000 * ai)
    assert lower.fes == pytest.approx(2 - own / ((own + upper) / 2) / 0.6)


@pytest.mark.parametrize(
    ("qu", "ductility", "risk"),
    [
        (300, 2.0, "low"),
        (300, 1.999, "some"),
        (299.9, 3.0, "some"),
        (150, 2.0, "some"),
        (150, 1.999, "high"),
        (149.9, 3.0, "high"),
    ],
)
def test_the_edges_of_table_6(qu, ductility, risk, tmp_path):
    # Here Is = Qu·F/1000 and q = Qu/300.
    found = one_storey(tmp_path, qu_kn=qu, ductility=ductility)
    assert (found.risk, found.compliant) == (risk, risk == "low")


def test_an_index_that_misses_an_edge_is_not_shown_on_it(tmp_path):
    section = diagnosis_section(one_storey(tmp_path, qu_kn=599.9))
    assert 0.599 in next(block for block in section.blocks if isinstance(block, Table)).rows[0]


@pytest.mark.parametrize(
    ("structure", "st", "expected"),
    [
        ("steel", 0.25, [4, 3, 2.5, 2, 1.5, 1]),
        ("src", 0.25, [3.5, 3.5, 2.4, 2, 1.3, 1.3, 1, 3.5, 2.5, 1.3]),
        ("rc", 0.3, [3.2, 3, 2.2, 1.5, 1.3, 1, 0.8, 3, 2, 1]),
    ],
)
def test_tables_7_and_8(structure, st, expected, tmp_path):
    storeys = range(1, len(expected) + 1)
    strengths = [row for n in storeys for row in rows([n], qu_kn=600, member_type=n, fes=1)]
    found = diagnosed(tmp_path, len(expected), {"strengths": strengths}, structure=structure).frames
    assert [(own.f, own.st) for own in found[: len(expected)]] == [(f, st) for f in expected]


@pytest.mark.parametrize(("soil_class", "corner"), [(1, 0.4), (2, 0.6), (3, 0.8)])
def test_rt_on_each_branch(soil_class, corner):
    found = [rules.vibration_factor(corner * n, soil_class) for n in (0.99, 1.01, 1.99, 2.01)]
    assert found == pytest.approx([1, 1 - 0.2 * 0.01**2, 1 - 0.2 * 0.99**2, 1.6 / 2.01])


def test_fs_on_each_side_of_its_edge():
    assert [rules.stiffness_factor(rs) for rs in (0.61, 0.6, 0.54)] == pytest.approx([1, 1, 1.1])


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"ductility": 3.3}, "above 3.2"),
        ({"member_type": 2}, "F must be given once"),
        ({"ductility": None, "member_type": 7, "structure": "steel"}, "no row 7"),
        ({"fes": None}, "Neither Fes nor"),
        ({"eccentricity": 0.1}, "beside what it comes from"),
        ({"q1_kn": 100}, "only one of Q and F"),
        (GROUPS | {"f1": 2.5}, "not in order"),
        (GROUPS | {"q2_kn": 2000}, "stronger than the whole"),
        ({"brittle": True, "increase": True}, "no sudden loss"),
        ({"ductility": 0.8, "increase": True}, "no sudden loss"),
        ({"ductility": None, "member_type": 5, "structure": "steel", "increase": True}, "no sudden loss"),
        (GROUPS | {"f1": 0.8}, "may not use the groups"),
        (GROUPS | {"ductility": 2, "structure": "src"}, "may not use the groups"),
        (GROUPS | {"ductility": None, "member_type": 7}, "may not use the groups"),
        ({"qu_kn": 600_000}, "not N"),
        ({"storey": "9F"}, "no storey"),
        (
            {"direction": "x"},
            "given twice(.|\n)*Nothing is given for 1F y|Nothing is given for 1F y(.|\n)*twice",
        ),
    ],
)
def test_bad_strengths_are_refused(cells, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        one_storey(tmp_path, **cells)


@pytest.mark.parametrize(
    ("building", "cause"), [({"height_m": 64}, "above 60 m"), ({"structure": "timber"}, "not for timber")]
)
def test_a_building_outside_the_method_is_refused(building, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        diagnosed(tmp_path, 15, {"strengths": rows(range(1, 16), **PLAIN)}, **building)
