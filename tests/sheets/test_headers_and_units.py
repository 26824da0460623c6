"""Japanese and plain English headers, units, and the storeys' order."""

import re
from decimal import Decimal
from fractions import Fraction
from pkgutil import resolve_name

import pytest

from explorer.layouts.files import Placement
from explorer.sheets.headers import column_names, match_header
from explorer.sheets.schema import Headers, mark_of
from explorer.sheets.units import scale_of
from explorer.sheets.values import chosen
from explorer.study.kinds import KIND_WORDS
from explorer.study.records import CurvePoint, Device, Slot, Storey, Support
from tests.study_files import EXAMPLES

TOML, STOREYS, SUPPORTS, DEVICES = "study.toml", "storeys.csv", "supports.csv", "devices.csv"


def restated(copy, file, column, header, factor=1):
    first, *rows = copy.rows(file)
    index = first.index(column)
    first[index] = header
    for row in rows:
        row[index] = row[index] and str(Decimal(row[index]) * Decimal(factor))
    return copy.write(file, [first, *rows])


@pytest.mark.parametrize(
    ("file", "header"),
    [
        (SUPPORTS, "符号,X座標(m),Y座標(m),長期軸力(kN)"),
        (SUPPORTS, '柱符号,Ｘ座標（ｍ）,Y座標[m],"長期軸力 NL\n(kN)"'),
        (SUPPORTS, "Name,X (m),Y [m],Long-term load (kN)"),
        (SUPPORTS, "name,x_m (m),y,load\n,,m,(kN)"),
        (SUPPORTS, "符号,X座標,Y座標,長期軸力\nname,x_m,y_m,load_kn"),
        (STOREYS, "階,階高,重量,X方向剛性,Y方向剛性"),
        (STOREYS, "Floor,Storey height (m),Weight (kN),Kx (kN/m),Ky (kN/m)"),
    ],
)
def test_headers(tiny, file, header):
    assert tiny.edit(file, tiny.text(file).partition("\n")[0], header).is_unchanged()


@pytest.mark.parametrize("model", [Storey, Support, Slot, Device, CurvePoint, Placement])
def test_no_header_has_two_meanings(model):
    for name in column_names(model):
        mark = mark_of(model, name, Headers) or Headers()
        for header in (name, *mark.names, *mark.loose):
            assert match_header(model, header).name == name


@pytest.mark.parametrize(
    ("file", "column", "header", "factor"),
    [
        (SUPPORTS, "x_m", "X座標(mm)", 1000),
        (SUPPORTS, "x_m", "x_mm", 1000),
        (SUPPORTS, "y_m", "Y座標㎝", 100),
        (SUPPORTS, "load_kn", "長期軸力(N)", 1000),
        (STOREYS, "height_m", "階高(mm)", 1000),
        (STOREYS, "stiffness_x_kn_m", "X方向剛性(kN/mm)", "0.001"),
        (STOREYS, "stiffness_y_kn_m", "stiffness_y_kn_cm", "0.01"),
        (DEVICES, "k1_kn_m", "一次剛性 K1 (×10³ kN/m)", "0.001"),
        (DEVICES, "fc_mpa", "鉛直基準強度(N/mm²)", 1),
        (DEVICES, "fc_mpa", "Fc (kN/m2)", 1000),
        (DEVICES, "area_m2", "受圧面積(cm^2)", 10000),
        (DEVICES, "price", "価格(千円)", 1),
        ("curves.csv", "damping", "等価減衰定数(%)", 100),
    ],
)
def test_units_convert_exactly(tiny, file, column, header, factor):
    assert restated(tiny, file, column, header, factor).is_unchanged()
    assert ("Converted" in tiny.notices()) == (factor != 1)


def test_a_tonne_force_is_standard_gravity(tiny):
    restated(tiny, SUPPORTS, "load_kn", "Load (tf)", "0.1")
    assert tiny.load().plan().supports[0].load_kn == pytest.approx(229.6 * 9.80665, rel=1e-15)


@pytest.mark.parametrize(
    ("unit", "name", "scale"),
    [
        ("kN·s/cm", "c1_kns_m", 100),
        ("kN/(m/s)", "c1_kns_m", 1),
        ("kN/kine", "c1_kns_m", 100),
        ("cm/s", "limit_velocity_m_s", Fraction(1, 100)),
        ("kgf/cm2", "fc_mpa", Fraction("0.0980665")),
        ("N·mm", "moment_knm", Fraction(1, 10**6)),
        ("g/cm³", "density_t_m3", 1),
        ("%", "strain_percent", 1),
        ("m (m)", "x_m", None),
        ("×103kN/m", "k1_kn_m", None),
    ],
)
def test_scales_follow_from_the_units_definitions(unit, name, scale):
    assert scale_of(unit, name) == scale


def test_a_units_row_converts(tiny):
    header, *rows = restated(tiny, SUPPORTS, "x_m", "X", 1000).rows(SUPPORTS)
    assert tiny.write(SUPPORTS, [header, ["単位", "mm", "m", "kN"], *rows]).is_unchanged()


@pytest.mark.parametrize(
    ("header", "row", "words"),
    [
        ("name,x_m,y_m,Load (kips)", 1, "known unit"),
        ("name,x_m,y_m,Load (m)", 1, "known unit"),
        ("name,x_m,y_m,load_kn (tf)", 1, "known unit"),
        ("name,x_m,y_m,load_kn\n,m,m,tf", 2, "not that of the header"),
        ("name,x_m,y_m,Load\n,m,m,kips", 2, "known unit"),
        ("単位：tf\nname,x_m,y_m,Load", 1, "names a unit"),
        ("軸力表(tf)\nname,x_m,y_m,Load", 1, "names a unit"),
        (",,,tf\nname,x_m,y_m,Load", 1, "names a unit"),
    ],
)
def test_a_doubtful_unit_is_refused(tiny, header, row, words):
    fault = tiny.edit(SUPPORTS, "name,x_m,y_m,load_kn", header).fault()
    assert (fault.row, fault.column) == (row, "load_kn") and words in fault.cause


def test_an_unstated_unit_is_said(tiny):
    assert '"重量" → kN' in tiny.edit(STOREYS, "weight_kn", "重量").notices()


@pytest.mark.parametrize(
    ("file", "column", "factor", "words"),
    [
        (SUPPORTS, "load_kn", 1000, "of the building's weight"),
        (SUPPORTS, "load_kn", "0.102", "of the building's weight"),
        (SUPPORTS, "x_m", 1000, "spread over"),
        (STOREYS, "weight_kn", 1000, "not N"),
        (STOREYS, "stiffness_x_kn_m", 1000, None),
    ],
)
def test_a_column_in_the_wrong_unit(tiny, file, column, factor, words):
    restated(tiny, file, column, column, factor)
    if words:
        assert all(fault.column == column and words in str(fault) for fault in tiny.faults())
    else:
        assert "not N/m" in tiny.notices()


@pytest.mark.parametrize(
    ("old", "new", "column"), [("8.0,0.0", "8000,0.0", "x_m"), ("4539", "4539000", "load_kn")]
)
def test_one_value_in_the_wrong_unit_has_its_row(tiny, old, new, column):
    fault = tiny.edit(SUPPORTS, old, new).fault()
    assert (fault.row, fault.column) == (4, column)


def test_levels_are_not_storey_heights(tiny):
    header, *rows = tiny.rows(STOREYS)
    levels = [[row[0], str(6 * number), "4914", *row[3:]] for number, row in enumerate(rows[:3], 1)]
    assert "not its level" in tiny.write(STOREYS, [header, *levels]).fault().remedy


def test_every_kind_has_its_japanese_names(tiny):
    assert all(chosen(Device, "kind", word) == kind for kind, words in KIND_WORDS.items() for word in words)
    tiny.edit(DEVICES, "lead_rubber", "鉛プラグ入り積層ゴム").edit(DEVICES, "steel_damper", "鋼材ﾀﾞﾝﾊﾟｰ")
    assert tiny.is_unchanged()


def listed_as(copy, names, top_down, order=None):
    """Name the storeys, given lowest first, and list them either way up."""
    header, *rows = copy.rows(STOREYS)
    rows = [[name, *row[1:]] for name, row in zip(names.split(), rows, strict=True)]
    copy.write(STOREYS, [header, *(rows[::-1] if top_down else rows)])
    return copy.edit(TOML, "[site]", f'storey_order = "{order}"\n[site]') if order else copy


@pytest.mark.parametrize("top_down", [False, True])
@pytest.mark.parametrize(
    "names",
    [
        "1F 2F 3F 4F 5F 6F",
        "2階 3階 4階 5階 6階 R階",
        "B2 B1F 1FL M2F 2F PH",
        "地下1階 一階 二階 九階 十階 十一階",
        "-2 -1 1 2 3 Roof",
        "Z1 Z2 Z3 Z4 PH1 PHR",
    ],
)
def test_the_names_say_which_way_up(tiny, names, top_down):
    storeys = listed_as(tiny, names, top_down).load().storeys
    assert [storey.name for storey in storeys] == names.split() and storeys[-1].weight_kn == 2142
    assert ("from the top down" in tiny.notices()) == top_down


def test_top_down_is_the_same_study(tiny):
    assert listed_as(tiny, "1F 2F 3F 4F 5F 6F", True).is_unchanged()


@pytest.mark.parametrize("names", ["a b c d e f", "S1 S2 S3 S4 S5 S6", "a b c d e RF"])
def test_names_that_do_not_say_need_the_key(tiny, names):
    assert "storey_order" in listed_as(tiny, names, True).fault().remedy
    assert tiny.edit(TOML, "[site]", 'storey_order = "top_down"\n[site]').load().storeys[-1].weight_kn == 2142


def test_an_assumed_order_is_said(tiny):
    assert "a is taken as the lowest" in listed_as(tiny, "a b c d e f", False).notices()


def test_a_key_against_the_names(tiny):
    assert listed_as(tiny, "1F 2F 3F 4F 5F 6F", False, "top_down").fault().column == "building.storey_order"


def test_storeys_in_no_order(tiny):
    assert "no order" in listed_as(tiny, "1F 10F 2F 3F 4F 5F", False).fault().cause


def test_a_column_of_units_is_not_skipped(tiny):
    fault = tiny.edit(SUPPORTS, "load_kn", "Load").add_column(SUPPORTS, "単位", "kN", "tf").fault()
    assert (fault.row, fault.column) == (3, "load_kn")


def test_the_documented_headers_are_read():
    page = (EXAMPLES.parent / "docs/reference/columns.md").read_text(encoding="utf-8")
    tables = re.findall(r"<!-- generated: columns (\S+) -->(.*?)<!-- end -->", page, re.DOTALL)
    assert tables
    for record, table in tables:
        model = resolve_name(f"explorer.{record}")
        for names, headers in re.findall(r"^\| (`.*?) \| ([^|]+) \|", table, re.MULTILINE):
            read = {match_header(model, header).name for header in re.split("[,;] ", headers)}
            assert read <= set(re.findall(r"\w+", names))
