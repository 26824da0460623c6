"""Data sheets, logs and workbooks as people keep them. tests/faults holds the inputs, with made-up values."""

import io
import struct
import tracemalloc
import zipfile
from pathlib import Path

import pytest

import explorer
from explorer.sheets.headers import match_header
from explorer.sheets.values import chosen
from explorer.study.archive import digest
from explorer.study.readers.catalogue.rows import CatalogueRow
from explorer.study.records import CurvePoint, Device, Storey, Support
from explorer.text import Weight
from explorer.topics.soil.boring_log import LoggedLayer
from tests.study.editing import Copy
from tests.study_files import EXAMPLES

FAULTS = Path(__file__).parents[1] / "faults"
DEVICES, TOML = "devices.csv", "study.toml"


@pytest.fixture
def tiny(tmp_path):
    return Copy(tmp_path / "tiny")


def with_table(copy, key, text):
    return copy.write(f"{key}.csv", text).edit(TOML, "[isolation]", f'[isolation]\n{key} = "{key}.csv"')


@pytest.mark.parametrize(
    ("model", "header", "name", "scale"),
    [
        (CatalogueRow, "減衰係数C1(kN·s/m)", "c1_kns_m", 1),
        (CatalogueRow, "減衰係数 C2 (kN·s/cm)", "c2_kns_m", 100),
        (CatalogueRow, "1次剛性 Ku(×10³kN/m)", "k1_kn_m", 1000),
        (CatalogueRow, "K1 一次剛性(kN/mm)", "k1_kn_m", 1000),
        (CatalogueRow, "Initial stiffness K1 (kN/m)", "k1_kn_m", 1),
        (CatalogueRow, "限界変形※2 δu (mm)", "ultimate_m", 0.001),
        (CatalogueRow, "降伏荷重(kN)(注1)", "yield_force_kn", 1),
        (CatalogueRow, "ゴム外径 Do(mm)", "diameter_m", 0.001),
        (CatalogueRow, "圧縮限界強度 σcr(N/mm²)", "compressive_limit_mpa", 1),
        (Storey, "水平剛性 Ky(kN/mm)", "stiffness_y_kn_m", 1000),
        (Support, "長期軸力 N(kN)", "load_kn", 1),
        (LoggedLayer, "層厚(H)(cm)", "thickness_m", 0.01),
    ],
)
def test_a_header_is_matched_by_its_parts(model, header, name, scale):
    match = match_header(model, header)
    assert (match.name, float(match.scale)) == (name, scale)


@pytest.mark.parametrize(
    ("model", "header"),
    [
        (CatalogueRow, "一次剛性 K2(kN/m)"),
        (CatalogueRow, "降伏荷重 Qd(kN)"),
        (CatalogueRow, "一次剛性*10(kN/m)"),
        (CatalogueRow, "一次剛性 E2(kN/m)"),
        (CatalogueRow, "一次剛性 (k N/m)"),
        (CatalogueRow, "限界変形 c m"),
        (CatalogueRow, "限界変形(in)"),
        (CurvePoint, "剛性 Kv(kN/m)"),
        (Storey, "重量 ΣW(kN)"),
        (Storey, "X方向剛性 Ky(kN/m)"),
        (Support, "軸力 NE(kN)"),
        (Support, "長期軸力 tf(kN)"),
        (LoggedLayer, "層厚(ft)"),
    ],
)
def test_parts_that_disagree_or_may_mean_more_are_not_read(model, header):
    match = match_header(model, header)
    assert match is None or (match.unit and match.scale is None)


@pytest.mark.parametrize("folder", ["soil-ps-log", "header-symbols"])
def test_soil_logs_as_printed(folder):
    study = explorer.load_study(FAULTS / folder)
    layers = [(own.thickness_m, own.vs_m_s, own.density_t_m3) for own in study.soil.layers]
    assert layers == [(3, 120, 1.6), (7, 180, 1.7), (10, 260, 1.85)]
    check = explorer.check(study, FAULTS / folder / "baseline.csv")
    # That of the same layers in the clean form.
    assert check.to_dict()["response"][0]["delta_r_m"] == pytest.approx(0.3756, abs=5e-5)
    assert not [notice for notice in study.notices if getattr(notice, "weight", 0) == Weight.PROVISO]


def test_makers_headers_and_one_model_a_column():
    first, second, turned = (
        explorer.load_study(FAULTS / folder)
        for folder in ("maker-headers", "maker-headers/step2", "one-model-a-column")
    )
    assert digest(first) == digest(second)
    assert all(own.c1_kns_m and own.limit_velocity_m_s for own in first.catalogue if own.kind == "oil_damper")
    assert turned.catalogue == first.catalogue[:6]


def test_a_fault_in_a_models_column_names_its_cell(tiny):
    turned = [["免震材料一覧"], *map(list, zip(*tiny.rows(DEVICES), strict=True))]
    assert tiny.write(DEVICES, turned).is_unchanged()
    assert tiny.edit(DEVICES, "2409", "abc").fault().cell == "D4"


def test_a_steel_dampers_sheet_names_its_tolerances():
    study = explorer.load_study(FAULTS / "u-damper-table")
    damper = study.catalogue[1]
    # Qd = Qy·(1 − k2/k1)
    assert (damper.kind, damper.qd_kn) == ("steel_damper", pytest.approx(115 * (1 - 100 / 6160)))
    assert any("tolerance" in notice.en and notice.devices == (damper.id,) for notice in study.notices)


def test_a_load_takes_no_tolerance(tiny):
    assert tiny.edit("supports.csv", "2296", "2296±500").fault().column == "load_kn"


def test_prices_with_their_unit_must_share_it(tiny):
    text = (FAULTS / "price-unit-in-cell/prices.csv").read_text(encoding="utf-8-sig")
    with_table(tiny, "prices", text.replace("NR600", "NR700"))
    assert [device.price for device in tiny.load().catalogue] == [1420]
    assert tiny.edit("prices.csv", "(千円)", "").load().catalogue[0].price == 1420
    assert "another unit" in tiny.edit("prices.csv", "1800千円", "180万円").fault().cause
    assert tiny.edit("prices.csv", "180万円", "180").faults()


@pytest.mark.parametrize(
    ("word", "kind"),
    [
        ("免震U型ダンパー", "steel_damper"),
        ("U型鉛ダンパー", "lead_damper"),
        ("鉛プラグ挿入型積層ゴム支承(LRB)", "lead_rubber"),
        ("高減衰ゴム系積層ゴムアイソレータ", "high_damping"),
        ("低摩擦弾性すべり支承", "slider"),
        ("免震用ｵｲﾙﾀﾞﾝﾊﾟｰ", "oil_damper"),
        ("積層ゴム", "積層ゴム"),
        ("鉛ダンパー一体型積層ゴム", "鉛ダンパー一体型積層ゴム"),
    ],
)
def test_the_trades_names_for_kinds(word, kind):
    assert chosen(Device, "kind", word) == kind


@pytest.mark.parametrize(
    ("word", "remedy"),
    [
        ("錫プラグ入り積層ゴム", "Enter tin-plug rubber"),
        ("friction_damper", "Enter a friction damper"),
        ("粘弾性ダンパー", "cannot be entered"),
        ("慣性ダンパー", "Use one of"),
    ],
)
def test_no_other_kind_is_hinted_at(tiny, word, remedy):
    assert remedy in tiny.edit(DEVICES, "steel_damper", word).fault().remedy


def test_allowed_takes_ids_and_kinds_with_spaces(tiny):
    tiny.edit(DEVICES, "NR700", "NR 700").add_column("supports.csv", "allowed", "NR 700 Lead rubber、HDR")
    study = tiny.load()
    assert study.plan().supports[0].allowed == "NR␣700 lead_rubber high_damping"
    check = explorer.check(study, tiny.folder / "baseline.csv")
    assert check.cost == 16316


def test_unknown_headers_come_in_one_round(tiny):
    tiny.edit(DEVICES, "k1_kn_m", "初期の剛性").edit(DEVICES, "limit_velocity_m_s", "許容V")
    remedy = tiny.fault().remedy
    assert '"初期剛性"' in remedy and '"許容V"' in remedy


def test_an_empty_side_table_is_blamed_itself(tiny):
    fault = tiny.write("curves.csv", tiny.rows("curves.csv")[:1]).fault()
    assert fault.file.endswith("curves.csv") and "no rows" in fault.cause


def test_a_vanishing_number_is_refused(tiny):
    text = "material,property,start,end,c0\nSL600L,friction_by_pressure_mpa,0,1e-320,0.01\n"
    assert "too small" in with_table(tiny, "materials", text).fault().cause


def test_a_materials_friction_table_is_shared(tiny):
    tiny.add_column(DEVICES, "material", *[""] * 5, "S", "S", "")
    with_table(tiny, "friction", "id,pressure_mpa,friction\nS,1,0.02\nS,30,0.01\n")
    low, high = (device.friction_line for device in tiny.load().catalogue if device.kind == "slider")
    assert low is high and low == ((1, 0.02), (30, 0.01))


def test_a_slider_on_a_curve_has_a_proviso_under_snow(tiny):
    tiny.append("curves.csv", "SL600H,0.1,3000,0.6,0.99\nSL600H,0.6,500,0.6,0.99\n")
    assert "snow" not in tiny.notices()
    notices = tiny.add_column("supports.csv", "snow_kn", "100").load().notices
    assert [(own.weight, own.devices) for own in notices if "snow" in own.en] == [
        (Weight.PROVISO, ("SL600H",))
    ]


def edited_layout(path, part, old, new):
    with (
        zipfile.ZipFile(FAULTS / "workbook-styles/layout.xlsx") as source,
        zipfile.ZipFile(path, "w") as copy,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new, name == part))
    return path


@pytest.mark.parametrize("folder", ["workbook-print-names", "workbook-styles"])
def test_styles_and_print_names_do_not_damage_a_workbook(folder):
    check = explorer.check(EXAMPLES / "tiny", FAULTS / folder / "layout.xlsx")
    assert check.compliant and check.cost == 16316


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/styles.xml", b'<family val="2"', b'<family val="34"'),
        ("xl/styles.xml", b'name="Normal" xfId="0"', b'xfId="9"'),
        ("xl/workbook.xml", b'visibility="visible"', b'visibility="" other="1"'),
        ("xl/worksheets/sheet1.xml", b"<pageMargins", b'<pageSetup orientation="x"/><pageMargins'),
        ("docProps/core.xml", b'W3CDTF">', b'W3CDTF">?'),
    ],
)
def test_nor_does_anything_else_that_holds_no_data(tmp_path, part, old, new):
    assert explorer.check(EXAMPLES / "tiny", edited_layout(tmp_path / "a.xlsx", part, old, new)).cost == 16316


def test_a_part_that_understates_its_size_is_not_unpacked(tiny):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("xl/workbook.xml", bytes(80 * 2**20))
    lying = packed.getvalue().replace(struct.pack("<I", 80 * 2**20), struct.pack("<I", 100))
    tiny.write("supports.xlsx", lying).edit(TOML, "supports.csv", "supports.xlsx").fault()
    tracemalloc.start()
    fault, peak = tiny.fault(), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "damaged" in fault.cause and peak < 40 * 2**20
