"""Symmetry and the perimeter as rules of a study, and wishes added to one."""

import pytest

import explorer
from explorer.layouts.space import Space
from explorer.study.archive import digest
from explorer.study.wishes import WISHES, obstacle, with_wish
from tests.evaluation import pavilion as p
from tests.study_files import EXAMPLES

SLIDER = {"id": "SL", "kind": "slider", "price": 50, "ultimate_m": 0.6, "area_m2": 0.2, "fc_mpa": 30}


def nine_columns(**limits):
    files = p.pavilion()
    files.supports = [
        {"name": f"{x}{y}", "x_m": 4.0 * x, "y_m": 4.0 * y, "load_kn": 450.0}
        for x in range(3)
        for y in range(3)
    ]
    files.slots, files.devices[1] = [], SLIDER | {"friction": 0.05}
    files.settings["limits"] = limits
    return files


def size(study):
    return Space(study, study.plan()).size


def test_the_rules_narrow_the_space(load_files):
    # Corners, two pairs of sides and the centre; with rubber outside, the centre alone.
    assert size(load_files(nine_columns())) == 2**9
    assert size(load_files(nine_columns(symmetric=True))) == 2**4
    assert size(load_files(nine_columns(perimeter_kinds=["鉛プラグ入り積層ゴム"]))) == 2
    grouped = nine_columns(symmetric=True)
    grouped.supports[0]["group"] = grouped.supports[4]["group"] = "G"
    assert size(load_files(grouped)) == 2**3


def test_check_warns_of_a_broken_rule(load_files):
    study = load_files(nine_columns(symmetric=True, perimeter_kinds=["lead_rubber"]))
    for slider, expected in (("11", []), ("01", ["01/21", "01 (SL)"])):
        layout = [(own.name, "SL" if own.name == slider else "LR", 1) for own in study.plan().supports]
        told = [text for text in explorer.check(study, layout).warnings if "symm" in text or "_kinds" in text]
        assert len(told) == len(expected)
        assert all(part in text for part, text in zip(expected, told, strict=True))


@pytest.mark.parametrize(
    ("limits", "said"),
    [
        ({"perimeter_kinds": ["ruber"]}, "not a kind of bearing"),
        ({"perimeter_kinds": ["oil_damper"]}, "not a kind of bearing"),
        ({"perimeter_kinds": ["pendulum"]}, "leaves no device"),
        ({"perimeter_kinds": []}, "leaves no device"),
        ({"perimeter_kinds": "rubber"}, "perimeter_kinds"),
        ({"symmetric": True}, "symmetric leaves no device"),
        ({"weight_tolerance": 5}, "0.05 for 5 %"),
        ({"min_torsion_ratio": 90}, "such as 0.9"),
        ({"margin": {"torsion": 0.9}}, "sets no limit"),
        ({"weight_tolerance": 0.05, "margin": {"weight_tolerance": 0.9}}, "cannot have a margin"),
    ],
)
def test_faults(limits, said, load_files):
    files = nine_columns(**limits)
    files.supports[0]["allowed"], files.supports[2]["allowed"] = "LR", "SL"
    with pytest.raises(explorer.InputError, match=said):
        load_files(files)


def test_symmetry_that_the_plan_lacks_gets_a_notice(load_files):
    files = nine_columns(symmetric=True)
    files.supports[1]["y_m"] = 3.0
    study = load_files(files)
    assert any("symmetric does nothing" in text.en for text in study.notices)
    assert size(study) == 2**9


def test_a_wish_is_the_rule_as_written_and_loosens_nothing(load_files):
    wished, strict = (
        load_files(nine_columns()),
        load_files(nine_columns(weight_tolerance=0.1, max_device_types=2)),
    )
    for key in WISHES:
        assert obstacle(wished, key) is None
        wished, strict = with_wish(wished, key), with_wish(strict, key)
    # The defaults in docs/recommended.md.
    rules = {"weight_tolerance": 0.05, "min_torsion_ratio": 0.9, "symmetric": True, "max_device_types": 5}
    rules["perimeter_kinds"] = ["rubber", "lead_rubber", "high_damping"]
    assert digest(wished) == digest(load_files(nine_columns(**rules)))
    assert (strict.limits.weight_tolerance, strict.limits.max_device_types) == (0.1, 2)


def test_wishes_that_do_not_apply(load_files):
    cottage = explorer.load_study(EXAMPLES / "cottage")
    assert [key for key in WISHES if obstacle(cottage, key)] == ["min_torsion_ratio", "perimeter_kinds"]
    assert obstacle(explorer.load_study(EXAMPLES / "office"), "symmetric")
    files = nine_columns()
    files.supports[0]["allowed"] = "SL"
    assert "no device" in obstacle(load_files(files), "perimeter_kinds").en
