"""What cannot be right is refused, with its file, row and cause."""

from pathlib import Path

import pytest

import explorer
from tests.maker_devices import LEAD, SIZED, SLIDER, law, with_device
from tests.study.catalogue.test_forms import HEATED, LEAD_RUBBER, varied

HD = SIZED | {"kind": "high_damping", "material": "HD"}
SL = SLIDER | {"material": "SL"}
RUBBING = SLIDER | {"friction": 0.1}


def rubber(*laws):
    return HD, {"materials": [*laws, law("HD", "damping", 0.2), law("HD", "qd_ratio", 0.4)]}


def strengths(*points):
    return RUBBING, {
        "strengths": [{"id": "X", "displacement_m": d, "compressive_limit_mpa": s} for d, s in points]
    }


def friction(*pressures, name="X"):
    return SLIDER, {"friction": [{"id": name, "pressure_mpa": at, "friction": 0.1} for at in pressures]}


CASES = [
    (rubber(law("HD", "g_mpa", c0=1, c1=-0.3)), "materials", 2, "a negative stiffness"),
    (rubber(law("HD", "g_mpa", c0=1, c1=-0.2)), "materials", 2, "falls at a strain"),
    (rubber(law("HD", "g_mpa", 620)), "materials", 2, "outside 0.01 to 50"),
    (rubber(law("HD", "g_mpa", 0.6, at=2), law("HD", "g_mpa", 0.8, at=1)), "materials", 3, "out of order"),
    (rubber(law("HD", "g_mpa", 0.6, at=100)), "materials", 2, "strain of 100"),
    (rubber(law("HD", "g_mpa", 0.6, to=1), law("HD", "g_mpa", 0.8)), "materials", 3, "row 2 gives 0.6"),
    (rubber(law("HD", "g_mpa", 0.6), law("HD", "g_mpa", 0.6)), "materials", 2, "has no end"),
    (rubber(law("HD", "g_mpa", 0.6, c1=0.1)), "materials", 2, "a term or a factor"),
    (rubber(law("HD", "g_mpa", "__import__('os').getpid()")), "materials", 2, "not a number"),
    (rubber(law("HD", "g_mpa", 1, power=1e9)), "materials", 2, "outside"),
    (rubber(), "materials", 2, "needs g_mpa"),
    ((HD, {"materials": LEAD}), "devices", 7, "No table has the material"),
    ((HD | {"material": "LR"}, {"materials": LEAD[:2]}), "materials", 3, "does not use lead_stress_mpa"),
    ((LEAD_RUBBER | {"plug_diameter_m": None}, {"materials": LEAD}), "devices", 7, "needs plug_diameter_m"),
    ((LEAD_RUBBER | {"plug_diameter_m": 0.9}, {"materials": LEAD}), "devices", 7, "not less than"),
    ((LEAD_RUBBER | {"ultimate_strain": 400}, {"materials": LEAD}), "devices", 7, "limit of 10"),
    (strengths((0, 60), (0.7, 30), (0.3, 50)), "strengths", 4, "out of order"),
    (strengths((0, 60), (0.3, 30), (0.7, 50)), "strengths", 4, "rises from row 3"),
    (strengths((0, 60), (0.3, 30)), "strengths", 3, "short of the design limit"),
    (friction(20, 10), "friction", 3, "out of order"),
    (friction(20), "friction", 2, "One point"),
    ((RUBBING, friction(10, 20, name="NR")[1]), "friction", 2, "does not use friction"),
    ((RUBBING, friction(10, 20, name="Y")[1]), "friction", 2, "has no device"),
    (
        (SL | {"friction": 0.1}, {"materials": [law("SL", "friction_by_velocity_m_s", 0.1)]}),
        "materials",
        2,
        "no reference",
    ),
    (
        (SL, {"materials": [law("SL", "friction_by_velocity_cm_s", 0.1, to=20)]}),
        "materials",
        2,
        "reach 0.4 m/s",
    ),
    ((RUBBING, {"variations": varied(("manufacture", None, 10, 10))}), "variations", 2, "one side only"),
    ((RUBBING, {"variations": varied(("ageing", None, 1.1, 1.2))}), "variations", 2, "look like factors"),
    ((RUBBING, {"variations": varied(("ageing", None, "ten", 0))}), "variations", 2, "not a change"),
    ((RUBBING, {"variations": varied(*HEATED[:2])}), "variations", 3, "site has 0 to 30"),
    ((RUBBING, {"variations": varied(*HEATED[::2])}), "variations", 2, "reference temperature"),
    ((RUBBING, {"prices": [{"id": "X", "price": 1}] * 2}), "prices", 3, "repeated"),
]


@pytest.mark.parametrize(("given", "file", "row", "cause"), CASES, ids=[case[-1] for case in CASES])
def test_one_fault_names_the_row_and_the_cause(load_files, given, file, row, cause):
    with pytest.raises(explorer.InputError) as raised:
        load_files(with_device(given[0], **given[1]))
    (fault,) = raised.value.faults
    assert (Path(fault.file).stem, fault.row) == (file, row)
    assert cause in fault.cause


def test_the_study_must_say_what_its_devices_depend_on(load_files):
    files = with_device(SL, materials=[law("SL", "friction_by_velocity_m_s", slow=0.05, fast=0.1, rate=20)])
    files.variations = [row | {"id": "NR"} for row in varied(*HEATED)]
    del files.settings["isolation"]["design_velocity_m_s"], files.settings["site"]["lowest_temperature_c"]
    with pytest.raises(explorer.InputError) as raised:
        load_files(files)
    assert {f.column for f in raised.value.faults} == {
        "isolation.design_velocity_m_s",
        "site.lowest_temperature_c",
    }


@pytest.mark.parametrize(("ageing", "told"), [(1.1, True), (0.1, True), (10, False), (0, False)])
def test_one_cause_in_factors_among_percentages_is_warned_of(ageing, told, load_files):
    rows = varied(("manufacture", None, "±10", "±10"), ("ageing", None, ageing, 0))
    notices = load_files(with_device(RUBBING, variations=rows)).notices
    assert any("by ageing is under 2 %" in text.en for text in notices) == told
