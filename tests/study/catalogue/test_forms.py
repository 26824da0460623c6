"""Each form that a maker prints gives the device that its own columns would. Values are worked here."""

import math
import shutil

import numpy as np
import pytest

import explorer
from explorer.study.archive import digest, input_files
from explorer.study.behaviour import properties_at
from explorer.text import Weight
from tests.dynamics.buildings import LAYOUTS, building
from tests.maker_devices import LEAD, LEAD_FACTORS, RUBBERS, SIZED, SLIDER, law, with_device
from tests.study_files import write_table

AREA, PLUG = math.pi * 0.4**2, math.pi * 0.08**2
OWN = {"price": 1000, "ultimate_m": 0.8, "fc_mpa": 50, "fc_ultimate_mpa": 20}
STEEL = {"kind": "steel_damper", "price": 1, "ultimate_m": 0.7, "k1_kn_m": 8000, "k2_kn_m": 160}
OIL = {"kind": "oil_damper", "price": 1, "ultimate_m": 0.7, "c1_kns_m": 2500, "limit_velocity_m_s": 1.5}
ROLLER = {"kind": "roller", "price": 1, "ultimate_m": 0.7, "friction": 0.005}
LEAD_RUBBER = SIZED | {"kind": "lead_rubber", "material": "LR", "plug_diameter_m": 0.16}
K2 = 390 * (AREA - PLUG) / 0.2


def read(load_files, device, **tables):
    return load_files(with_device(device, **tables)).catalogue[-1]


@pytest.mark.parametrize(
    ("printed", "tables", "own"),
    [
        (
            SIZED | {"kind": "rubber", "material": "NR", "hole_diameter_m": 0.16},
            {"materials": [law("NR", "G", 0.39)]},
            OWN | {"kind": "rubber", "area_m2": AREA - PLUG, "k2_kn_m": K2},
        ),
        (
            LEAD_RUBBER,
            {"materials": LEAD},
            OWN
            | {
                "kind": "lead_rubber",
                "area_m2": AREA - PLUG,
                "k1_kn_m": 13 * K2,
                "k2_kn_m": K2,
                "qd_kn": 8000 * PLUG,
            },
        ),
        (STEEL | {"降伏荷重": 200}, {}, STEEL | {"qd_kn": 196}),
        (OIL | {"リリーフ荷重(kN)": 800}, {}, OIL | {"relief_velocity_m_s": 0.32}),
        (ROLLER | {"長期許容荷重": 3000}, {}, ROLLER | {"area_m2": 1, "fc_mpa": 9, "max_pressure_mpa": 3}),
        (
            OWN | {"kind": "rubber", "area_m2": 0.5, "k2_kn_m": 900, "長期許容荷重": 6000},
            {},
            OWN | {"kind": "rubber", "area_m2": 0.5, "k2_kn_m": 900, "max_pressure_mpa": 12},
        ),
        (
            SLIDER | {"area_m2": None, "すべり材径(mm)": 160, "material": "SL"},
            {"materials": [law("SL", "速度依存式（cm/s）", c0=0.08, ln=0.0125)]},
            SLIDER | {"area_m2": PLUG, "friction": 0.08 + 0.0125 * math.log(40)},
        ),
    ],
    ids=[
        "rubber",
        "lead rubber",
        "yield force",
        "relief force",
        "rated in kN",
        "rated rubber",
        "velocity law",
    ],
)
def test_a_form_equals_the_device_in_its_own_columns(load_files, printed, tables, own):
    ours, theirs = read(load_files, printed, **tables), read(load_files, own)
    beside = {"id", "kind", "diameter_m", "rubber_thickness_m", "rated_by_load", "velocity_line"}
    ours, theirs = (own.model_dump(exclude=beside, exclude_defaults=True) for own in (ours, theirs))
    assert ours == pytest.approx(theirs, rel=1e-10)


def test_a_material_of_points_equals_its_curve_rows(load_files):
    points = [(0.5, 0.8, 0.24, 0.42), (1, 0.62, 0.23, 0.4), (4, 0.5, 0.2, 0.3)]
    names = ("Geq", "Heq", "u")
    laws = [law("HD", name, row[1 + at], at=row[0]) for at, name in enumerate(names) for row in points]
    curves = [
        {
            "id": "X",
            "displacement_m": 0.2 * at,
            "stiffness_kn_m": 5000 * g * AREA,
            "damping": h,
            "qd_ratio": u,
        }
        for at, g, h, u in points
    ]
    ours = read(load_files, SIZED | {"kind": "high_damping", "material": "HD"}, materials=laws)
    theirs = read(load_files, OWN | {"kind": "high_damping", "area_m2": AREA}, curves=curves)
    assert [dict(point) for point in ours.curve] == [pytest.approx(dict(point)) for point in theirs.curve]


def test_a_series_is_a_row_for_each_size_and_one_material(load_files):
    files, sizes = building(), range(600, 1600, 100)
    row = {"種類": "高減衰ゴム", "材料": "X0.6", "ゴム総厚(mm)": 200, "限界ひずみ(%)": 300, "価格": 1}
    files.devices = [row | {"型番": f"H{size}", "外径(mm)": size} for size in sizes]
    files.materials = RUBBERS["X0.6"]
    files.strengths = [{"材料": "X0.6", "ひずみ": at, "圧縮限界強度": own} for at, own in ((0, 50), (3, 20))]
    files.slots = []
    series = load_files(files).catalogue
    assert [properties_at(device, 0.2)[0] for device in series] == pytest.approx(
        [683.58 * math.pi * (size / 2000) ** 2 / 0.2 for size in sizes], rel=0.005
    )
    assert {device.fc_line for device in series} == {((0, 45), (0.6, 18))}


def test_a_row_whose_material_is_mistyped_is_named(load_files):
    laws = [*LEAD, law("LRB", "qd_factor", 0.9), law("unrelated", "g_mpa", 0.4)]
    said = [
        (own.en, own.weight)
        for own in load_files(with_device(LEAD_RUBBER, materials=laws)).notices
        if "No device uses" in own.en
    ]
    assert said == [
        (
            'materials.csv, row 5: No device uses the material "LRB". Check that it is not "LR".',
            Weight.PROVISO,
        ),
        ("materials.csv, row 6: No device uses these rows' materials.", Weight.FILE),
    ]


def test_tables_that_say_nothing_more_equal_the_columns(load_files):
    strengths = [
        {"id": "X", "displacement_m": at, "compressive_limit_mpa": 70 - 50 * at} for at in (0, 0.1, 0.7)
    ]
    friction = [{"id": "X", "pressure_mpa": at, "friction": 0.09} for at in (1, 30)]
    layout = [
        (name, device.replace("SL", "X"), count) for name, device, count in LAYOUTS["slider with rubber"]
    ]
    tabled = with_device(SLIDER | {"fc_mpa": None}, strengths=strengths, friction=friction)
    plain = with_device(SLIDER | {"fc_mpa": 63, "fc_ultimate_mpa": 31.5, "friction": 0.09})
    ours, theirs = (
        explorer.check(load_files(files), layout).to_dict()["criteria"] for files in (tabled, plain)
    )
    assert [own["utilisation"] for own in ours.values()] == pytest.approx(
        [o["utilisation"] for o in theirs.values()]
    )


@pytest.mark.parametrize("thickness", [0.1, 0.162, 0.25])
def test_lead_rubber_is_sampled_within_half_a_per_cent(load_files, thickness):
    device = read(load_files, LEAD_RUBBER | {"rubber_thickness_m": thickness}, materials=LEAD + LEAD_FACTORS)
    at = thickness * np.geomspace(0.002, 4, 3000)
    strain = np.maximum(at / thickness, 0.05)
    k2 = (
        K2
        * 0.2
        / thickness
        * np.select([strain < 0.25, strain < 1], [0.779 * strain**-0.43, strain**-0.25], strain**-0.12)
    )
    qd = (
        8000
        * PLUG
        * np.select([strain < 0.1, strain < 0.5], [2.036 * strain**0.41, 1.106 * strain**0.145], 1)
    )
    force = np.minimum(13 * k2 * at, qd + k2 * at)
    stiffness, damping, _ = properties_at(device, at)
    assert stiffness * at == pytest.approx(force, rel=0.005)
    assert damping == pytest.approx(
        2 * qd * np.maximum(at - qd / (12 * k2), 0) / (np.pi * force * at), abs=0.002
    )


def test_high_damping_rubber_is_sampled_within_half_a_per_cent(load_files):
    device = read(load_files, SIZED | {"kind": "high_damping", "material": "X0.6"}, materials=RUBBERS["X0.6"])
    strain = np.geomspace(0.05, 4, 3000)
    modulus = np.where(
        strain < 1.15, 0.68358 * strain**-0.39964, np.polyval([-0.022191, 0.22047, -0.61946, 1.10103], strain)
    )
    assert properties_at(device, 0.2 * strain)[0] == pytest.approx(5000 * modulus * AREA, rel=0.005)


def test_a_velocity_law_scales_a_friction_table_from_its_reference_velocity(load_files):
    laws = [law("SL", "速度依存式(mm/s)", slow=0.45, fast=1, rate=0.019), law("SL", "基準速度", 0.1)]
    laws += [law("SL", "friction_by_pressure_mpa", 2.03, power=-0.19, c0=0.068, times=0.043, start=10, to=80)]
    device = read(load_files, SLIDER | {"material": "SL"}, materials=laws)
    pressure, speed = np.linspace(10, 80, 200), np.linspace(0, 2, 2000)
    by_speed = (1 - 0.55 * np.exp(-19 * speed)) / (1 - 0.55 * math.exp(-7.6))
    expected = 0.043 * (2.03 * pressure**-0.19 + 0.068) / by_speed[100]
    assert np.interp(pressure, *zip(*device.friction_line, strict=True)) == pytest.approx(expected, rel=0.005)
    assert np.interp(speed, *zip(*device.velocity_line, strict=True)) == pytest.approx(by_speed, rel=0.005)


def test_a_rolling_bearing_takes_its_friction_from_its_share_of_the_rated_load(load_files):
    laws = [law("CL", "friction_by_load_ratio", c0=1.2, c1=7.8, times=0.001, start=0, to=2)]
    files = with_device(ROLLER | {"friction": None, "rated_load_kn": 5000, "material": "CL"}, materials=laws)
    layout = [
        (name, device.replace("SL", "X"), count) for name, device, count in LAYOUTS["slider with rubber"]
    ]
    found = explorer.check(load_files(files), layout).to_dict()
    assert found["response"][0]["qh_kn"] == pytest.approx(2 * 4000 * (1.2 + 7.8 * 0.8) / 1000)
    assert found["criteria"]["long_term_pressure"]["utilisation"] == pytest.approx(0.8)


def varied(*rows):
    columns = ("cause", "temperature_c", "stiffness_percent", "strength_percent")
    return [{"id": "X"} | {k: v for k, v in zip(columns, row, strict=True) if v is not None} for row in rows]


HEATED = [("温度", 0, 14, -4), ("温度", 20, 0, 0), ("温度", 40, -14, 2)]


@pytest.mark.parametrize(
    ("device", "materials", "expected"),
    [
        # At 30 °C, half of the change at 40. Each property goes to its own extremes.
        (LEAD_RUBBER, LEAD, (0.83, 1.33, 0.86, 1.06)),
        # Heq goes with the Keq beside it.
        (SIZED | {"kind": "high_damping", "material": "X0.6"}, RUBBERS["X0.6"], (0.83, 1.33, 1.06, 0.86)),
    ],
)
def test_causes_add_up_over_the_site_s_temperatures(load_files, device, materials, expected):
    rows = varied(("製造ばらつき", None, "±10%", "∓5"), ("経年変化", None, "+9", "-5"), *HEATED)
    own = read(load_files, device, materials=materials, variations=rows)
    assert (own.stiffness_low, own.stiffness_high, own.strength_low, own.strength_high) == expected


def test_a_device_s_own_cause_leaves_it_the_other_causes_of_its_material(load_files):
    shared = [
        row | {"id": "LR"} for row in varied(("manufacture", None, "±10", "±10"), ("ageing", None, 9, 0))
    ]
    rows = shared + varied(("manufacture", None, "±5", "±5"))
    own = read(load_files, LEAD_RUBBER, materials=LEAD, variations=rows)
    assert (own.stiffness_low, own.stiffness_high) == (0.95, 1.14)


@pytest.mark.parametrize(("printed", "warned"), [(1.02, False), (1.04, True)])
def test_the_data_sheet_s_own_keq_is_compared(load_files, printed, warned):
    keq = K2 + 8000 * PLUG / 0.2
    study = load_files(with_device(LEAD_RUBBER | {"等価剛性(kN/m)": printed * keq}, materials=LEAD))
    assert any("X: Keq at 0.2 m" in str(notice) for notice in study.notices) == warned


def test_a_remark_that_shares_a_new_column_s_name_changes_nothing(load_files):
    plain = STEEL | {"qd_kn": 196}
    study = load_files(with_device(plain | {"外径": 800, "材料": "SN490"}))
    assert digest(study) == digest(load_files(with_device(plain)))
    assert any("since no device needs them" in str(notice) for notice in study.notices)


@pytest.mark.parametrize("cell", [800, 0, "なし（参考）"])
@pytest.mark.parametrize("header", ["リリーフ荷重", "長期許容荷重", "鉛直基準荷重", "圧縮限界荷重"])
def test_a_force_that_the_kind_does_not_take_is_skipped(load_files, header, cell):
    plain = STEEL | {"qd_kn": 196}
    study = load_files(with_device(plain | {header: cell}))
    assert digest(study) == digest(load_files(with_device(plain)))
    assert any("is skipped where the row has no use for it" in str(notice) for notice in study.notices)


def test_an_oil_damper_keeps_its_relief_force_though_other_rows_have_one(load_files):
    files = with_device(OIL | {"リリーフ荷重": 800})
    files.devices[0] |= {"リリーフ荷重": 100}
    assert load_files(files).catalogue[-1].relief_velocity_m_s == 800 / 2500
    files.devices[-1] |= {"リリーフ荷重": "約800"}
    with pytest.raises(explorer.InputError, match="relief_force_kn"):
        load_files(files)


def test_a_shared_catalogue_is_priced_copied_and_hashed(tmp_path):
    files = with_device(LEAD_RUBBER, materials=LEAD, variations=varied(("manufacture", None, "±10", "±10")))
    files.prices = [{"id": "X", "price": 1234}, {"id": "NR", "price": 500}, {"id": "SL", "price": ""}]
    files.supports[0]["allowed"] = "SL X"
    folder, shared = files.write(tmp_path / "project"), tmp_path / "shared"
    shared.mkdir()
    text = (folder / "study.toml").read_text(encoding="utf-8")
    for name in ("devices.csv", "materials.csv", "variations.csv"):
        shutil.move(folder / name, shared)
        text = text.replace(name, f"../shared/{name}")
    (folder / "study.toml").write_text(text, encoding="utf-8")
    study = explorer.load_study(folder)
    assert {device.id: device.price for device in study.catalogue} == {"NR": 500, "X": 1234}
    assert any("no price: LR, SL, FP, OD." in str(notice) for notice in study.notices)
    with pytest.raises(explorer.InputError, match='"SL" has no price'):
        explorer.check(study, LAYOUTS["slider with rubber"])

    (tmp_path / "copy").mkdir()
    for name, content in input_files(study).items():
        (tmp_path / "copy" / name).write_bytes(content)
    write_table(shared / "materials.csv", [law("LR", "g_mpa", 0.4), *LEAD[1:]])
    assert (
        digest(explorer.load_study(tmp_path / "copy")) == digest(study) != digest(explorer.load_study(folder))
    )
