"""Tables in the shapes that people keep: two-row headers, grids of lines, load cases and boring logs."""

from pathlib import Path

import pytest
from openpyxl import Workbook

import explorer
from explorer import InputError
from explorer.layouts.files import read_layout
from explorer.sheets.headers import resembled
from explorer.study.archive import digest
from explorer.study.records import Storey, Support
from tests.study_files import EXAMPLES

FAULTS = Path(__file__).parents[1] / "faults"
PROFILE = Path(__file__).parents[3] / "shared/data/soil/profile_FKSH14.txt"
SUPPORTS, STOREYS = "supports.csv", "storeys.csv"
ROW = "NR700,SL600H,HD800"


def causes(call, *arguments):
    with pytest.raises(InputError) as caught:
        call(*arguments)
    return " ".join(f"{fault.cause} {fault.remedy}" for fault in caught.value.faults)


def with_header(copy, file, header):
    return copy.edit(file, copy.text(file).partition("\n")[0], header)


@pytest.fixture
def layout(tiny):
    def read(text):
        return read_layout(tiny.load(), tiny.write("layout.csv", text).folder / "layout.csv")

    return read


@pytest.mark.parametrize(
    "name", ["isolation-row-as-storey", "two-row-header", "reaction-headers", "strict-xlsx"]
)
def test_these_are_the_tiny_example(name):
    study, tiny = explorer.load_study(FAULTS / name), explorer.load_study(EXAMPLES / "tiny")
    assert (study.storeys, study.plans) == (tiny.storeys, tiny.plans)


# The baseline costs 16,316, and twice that with two units at each support.
@pytest.mark.parametrize(("name", "cost"), [("layout-matrix", 16_316), ("count-header-skipped", 32_632)])
def test_layouts_cost_what_they_hold(name, cost):
    assert explorer.check(FAULTS / name, FAULTS / name / "layout.csv").cost == cost


def test_a_date_in_a_japanese_format_is_a_fault():
    assert "holds a date" in causes(explorer.load_study, FAULTS / "japanese-date")


@pytest.mark.parametrize("style", ['[$-411]ggge"年"', "aaa", 'm"月"d"日"'])
def test_so_is_one_in_a_format_of_its_own(tiny, style):
    book = Workbook()
    for row in tiny.rows("slots.csv"):
        book.active.append(row)
    book.active["A2"], book.active["A2"].number_format = 46024, style
    book.save(tiny.folder / "slots.xlsx")
    assert "date" in tiny.edit("study.toml", "slots.csv", "slots.xlsx").fault().cause


def test_an_isolation_row_needs_no_height_or_stiffness(tiny):
    assert tiny.edit(STOREYS, "1F,", "免震層,-,3276,-,-\n1F,").is_unchanged()


@pytest.mark.parametrize("name", ["免震層", "B1(免震ピット)", "ISO", "Isolation layer"])
def test_an_isolation_row_that_is_not_the_base_slab_is_a_fault(tiny, name):
    fault = tiny.edit(STOREYS, "1F,", f"{name},1.5,3000,5200,5200\n1F,").fault()
    assert (fault.row, "isolation layer" in fault.cause) == (2, True)


@pytest.mark.parametrize(
    ("file", "header"),
    [
        (STOREYS, "階,階高(m),重量(kN),水平剛性(kN/m),\n,,,X方向,Y方向"),
        (STOREYS, "階,階高,重量,層剛性,\n,(m),(kN),X(kN/m),Y(kN/m)"),
        (STOREYS, "表1\n,,,Stiffness,\nFloor,Storey height,Weight,X,Y\n,m,kN,kN/m,kN/m"),
        (STOREYS, "階,階高,重量,X方向,Y方向\n,,,剛性,剛性"),
        (SUPPORTS, "符号,座標(m),,軸力(kN)\n,X,Y,長期"),
        (SUPPORTS, "符号,X,Y,長期反力(kN)"),
        (STOREYS, "階,階高,重量,初期剛性(kN/m),\n,,,X方向,Y方向"),
        (SUPPORTS, "Node,X,Y,Axial force"),
        (SUPPORTS, "Support,X,Y,Reaction (kN)"),
    ],
)
def test_headers(tiny, file, header):
    assert with_header(tiny, file, header).is_unchanged()


def test_the_lower_row_can_make_it_another_quantity(tiny):
    faults = with_header(tiny, SUPPORTS, "符号,座標(m),,軸力(kN)\n,X,Y,短期").faults()
    assert "短期" in faults[0].cause


def test_a_loose_header_gives_way(tiny):
    assert with_header(tiny, SUPPORTS, "符号,X,Y,軸力").add_column(SUPPORTS, "反力", "9").is_unchanged()


@pytest.mark.parametrize(
    "text",
    [
        "配置図\nY\\X\tX1\tX2\tX3\nY1\tNR700\tSL600H\tHD800\nY2\tNR700\tSL600H\tHD800\n",
        ",Y1,Y2\nX1,NR700,NR700\nX2,SL600H,SL600H\nX3,HD800,HD800\n",
        f"Y2通り,{ROW}\nY1通り,{ROW}\n,X1通り,X2通り,X3通り\n",
        f",位置,X1,X2,X3,X4,備考\n,Y1,{ROW},-,南\n,Y2,{ROW}\n\n※ 案1\n",
        "X通り,Y通り,型番\n"
        + "".join(f"X{x},Y{y},{d}\n" for x, d in enumerate(ROW.split(","), 1) for y in "12"),
    ],
)
def test_a_layout_by_grid_lines(tiny, layout, text):
    assert layout(text).options == layout(tiny.text("baseline.csv")).options


def test_a_grid_takes_counts_slots_below_it_and_the_studys_spelling(tiny, layout):
    tiny.edit(SUPPORTS, "X3Y2", "Y2-X3")
    damper = next(device.id for device in tiny.load().catalogue if not device.traits.bearing)
    options = layout(f",X1,X2,X3\nY1,{ROW}\nY2,{ROW}×2\nD1,{damper},2\n").options
    assert options[5:7] == (("HD800", 2), (damper, 2))


def test_a_cell_under_no_line_is_a_fault(layout):
    assert "under no grid line" in causes(layout, f",X1,X2,X3\nY1,{ROW},NR700\nY2,{ROW}\n")


LOADS = "長期軸力({}),Y座標(m),X1,X2,X3\nX座標(mm),,0,8000,15000\nY1,0,2296,4539,2625\nY2,12,2542,4131,2606\n"


def test_loads_as_a_grid(tiny):
    supports = set(tiny.load().plan().supports)
    assert (
        set(tiny.write(SUPPORTS, LOADS.format("kN") + "合計,,4838,8670,5231\n").load().plan().supports)
        == supports
    )
    assert "183,767 kN" in tiny.write(SUPPORTS, LOADS.format("tf")).fault().cause


def test_a_grid_of_loads_needs_coordinates_and_one_unit(tiny):
    assert "coordinates" in tiny.write(SUPPORTS, ",X1,X2\nY1,5,6\nY2,7,8\n").fault().cause
    assert "names a unit" in tiny.write(SUPPORTS, LOADS.replace("長期軸力({})", "単位:tf")).fault().cause


@pytest.mark.parametrize("header", ["セット", "備考", "n"])
def test_small_whole_numbers_in_a_layout_are_no_remark(tiny, layout, header):
    rows = [row[:2] for row in tiny.rows("baseline.csv")[1:]]

    def text(header, cells):
        return f"位置,型番,{header}\n" + "".join(
            f"{a},{b},{c}\n" for (a, b), c in zip(rows, cells, strict=True)
        )

    assert "may be counts" in causes(layout, text(header, "112211"))
    assert layout(text(f"#{header}", "112211")).options == layout(text(header, "123456")).options


def test_both_signs_of_a_load_case_are_known_as_x():
    said = causes(explorer.load_study, FAULTS / "wrong-axis-hint")
    assert "seismic_moment_x_knm is missing" in said
    assert "_y_" not in said


@pytest.mark.parametrize(
    "headers",
    [
        ("地震時軸力X+(kN)", "地震時軸力X-(kN)"),
        ("-X方向地震時軸力", "+X方向地震時軸力"),
        ("地震時軸力X正加力", "地震時軸力X負加力"),
    ],
)
def test_the_larger_of_the_two_counts(tiny, headers):
    tiny.edit("study.toml", "[site]", "seismic_moment_x_knm = 21000\n[site]")
    tiny.add_column(SUPPORTS, headers[0], "-700", "-600", "0", "0", "700")
    tiny.add_column(SUPPORTS, headers[1], "650", "750", "0", "10", "-800", "-100")
    assert [abs(s.seismic_x_kn) for s in tiny.load().plan().supports] == [700, 750, 0, 10, 800, 700]


def test_a_hint_keeps_to_the_headers_axis():
    assert resembled(Support, "地震時軸力X2", ["seismic_y_kn"]) == "seismic_x_kn"
    assert resembled(Storey, "Y方向剛生", ["stiffness_x_kn_m"]) in (None, "stiffness_y_kn_m")


def test_a_boring_log_gives_its_layers_and_says_their_curves():
    log, right = (
        explorer.load_study(FAULTS / "boring-log-table" / name) for name in ("study.toml", "right.toml")
    )
    for own, expected in zip(log.soil.layers, right.soil.layers, strict=True):
        assert (own.thickness_m, own.soil) == (expected.thickness_m, expected.soil)
        assert own.density_t_m3 == pytest.approx(expected.density_t_m3, rel=1e-3)
    assert any(
        "埋土 → clay, ローム → clay, 砂質シルト → clay, シルト質細砂 → sand" in n.en for n in log.notices
    )


@pytest.fixture
def logged(tiny):
    tiny.append("study.toml", '\n[soil]\nlayers = "soil.csv"\n')
    return lambda text: tiny.write("soil.csv", text)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("深度(GL-m)", ("4", "12", "20")),
        ("深度(m)", ("-4", "-12", "-20")),
        ("深度(m)", ("GL-4.0", "GL-12.0", "G.L.-20m")),
        ("深度(m)", ("0.0～4.0", "4.0〜12.0", "12.0~20")),
        ("上端深度,下端深度", ("0,4", "4,12", "12,20")),
        ("層厚,深度", ("4,0~4", "8,4~12", "8,12~20")),
    ],
)
def test_depths_give_thicknesses(logged, header, cells):
    text = "{},土質,Vs,密度\n{},盛土(砂質土),150,1.7\n{},砂質粘土,200,1.7\n{},泥岩,500,2\n"
    expected = digest(logged(text.format("層厚", 4, 8, 8)).load())
    study = logged(text.format(header, *cells)).load()
    assert (digest(study), [layer.soil for layer in study.soil.layers]) == (expected, ["sand", "clay"])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("0~4,砂,150,17\n5~9,,500,20", "depths"),
        ("0,砂,150,17\n9,,500,20", "depths"),
        ("9,砂,150,1.7\n19,,500,20", "8 or more"),
        ("9,腐植土,90,12\n19,,500,20", "no curves"),
    ],
)
def test_a_log_that_could_be_misread_is_refused(logged, rows, cause):
    assert cause in causes(logged(f"深度,土質,Vs,単位体積重量\n{rows}\n").load)


def test_a_layers_name_may_be_its_soil(logged):
    study = logged("深度,地層名,Vs,密度\n0~4,埋土,150,1.7\n4~12,細砂,200,1.8\n12~,土丹,500,2\n").load()
    assert [layer.soil for layer in study.soil.layers] == ["clay", "sand"]
    assert any("埋土 → clay" in notice.en for notice in study.notices)


@pytest.mark.skipif(not PROFILE.is_file(), reason="other people's data are not in the project")
def test_a_published_profile_under_a_header(logged):
    header = "thickness (m)\tVs (m/s)\t# damping\tdensity (kg/m3)\t# material\tsoil\n"
    soil = (
        logged(header + "".join(f"{line}\tsand\n" for line in PROFILE.read_text().splitlines())).load().soil
    )
    assert (sum(layer.thickness_m for layer in soil.layers), soil.layers[0].density_t_m3) == (52, 1.466)
