"""`menshin init --from`."""

import cmath
import math
import random
import re
from pathlib import Path

import pytest

import explorer
from explorer.starter.st_bridge import read_model
from tests.starter.models import L_SHAPE, LEVELS, model_text

PUBLIC = Path(__file__).parents[3] / "shared/data/st-bridge"
FAULTS = Path(__file__).parents[1] / "faults"


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "model.stb").write_bytes(text.encode(encoding))
        return tmp_path / "model.stb"

    return save


@pytest.mark.parametrize("version", [1, 2])
def test_positions_names_and_levels(drafted, saved, version):
    study = drafted("--from", saved(model_text(version)))
    supports = study.plan().supports
    assert [(s.x_m * 1000, s.y_m * 1000) for s in supports] == L_SHAPE
    assert " ".join(s.name for s in supports) == "X1Y1 X1Y2 X1Y3 X2Y1 X2Y2 X2Y3 X3Y1 X3Y2"
    assert [(storey.name, storey.height_m) for storey in study.storeys] == [("1FL", 4), ("2FL", 3.5)]
    assert study.building.structure == "steel"


def test_floors_follow_the_beams_and_not_the_hull(drafted, saved):
    study = drafted("--from", saved(model_text()))
    assert study.building.footprint_m2 == 15 * 11 - 8 * 5
    # The roof is 7 by 6 m, on 26 m of wall.
    assert study.storeys[1].weight_kn == pytest.approx(42 * 6.3 + 26 * 1.5 * 3.5 / 2, abs=0.1)
    assert not any(slot.x_m > 6 and slot.y_m > 5 for slot in study.plan().slots)


def test_a_model_with_no_beams_takes_the_hull_of_its_columns(drafted, saved):
    study = drafted("--from", saved(re.sub("<StbGirder .*", "", model_text())))
    assert 125 < study.building.footprint_m2 < 15 * 11


def test_options_override_the_models_structure(drafted, saved):
    assert drafted("--from", saved(model_text()), "--structure", "SRC").building.structure == "src"


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [
        ("utf-8", "utf-8-sig"),
        ("Shift_JIS", "cp932"),
        ("utf-8", "cp932"),
        ("utf-16", "utf-16"),
        ("EUC-JP", "euc_jp"),
    ],
)
def test_japanese_names_in_any_encoding(drafted, saved, declared, encoding):
    text = model_text(names="いろは１２３").replace("utf-8", declared)
    assert drafted("--from", saved(text, encoding)).plan().supports[1].name == "い-2"


@pytest.mark.parametrize(("names", "expected"), [((), ["C1", "C2"]), ("AAAAAA", ["A-A", "A-A_2"])])
def test_missing_and_repeated_grid_names(drafted, saved, names, expected):
    supports = drafted("--from", saved(model_text(names=names))).plan().supports
    assert [support.name for support in supports[:2]] == expected


def test_a_basement_is_a_storey_but_not_height(drafted, saved):
    levels = (("B1", -4000, "BASEMENT"), *LEVELS)
    study = drafted("--from", saved(model_text(levels=levels, places=[L_SHAPE] * 3)))
    assert [storey.name for storey in study.storeys] == ["B1", "1FL", "2FL"]
    assert study.building.eaves_height_m == 8


def test_the_isolation_storey_is_not_part_of_the_superstructure(drafted, saved):
    levels = (("pit", -2000, "ISOLATION"), *LEVELS)
    study = drafted("--from", saved(model_text(levels=levels, places=[L_SHAPE] * 3)))
    assert [storey.name for storey in study.storeys] == ["1FL", "2FL"]
    assert len(study.plan().supports) == 8


def test_what_is_left_out_is_said(init, saved):
    levels = (LEVELS[0], ("M2", 2000, "DEPENDENCE"), *LEVELS[1:])
    _, report = init("--from", saved(model_text(levels=levels, places=[L_SHAPE[:-1], L_SHAPE])))
    assert report["plans"][0]["supports"] == 7
    assert "M2" in report["notices"][0]
    assert "(14, 5)" in report["notices"][1]


@pytest.mark.parametrize("lost", ["1FL", "2FL", "RFL", ""])
def test_floors_need_no_story(drafted, saved, lost):
    study = drafted("--from", saved(re.sub(f'<StbStory name="{lost}.*', "", model_text())))
    assert [storey.height_m for storey in study.storeys] == [4, 3.5]
    assert study.building.footprint_m2 == 15 * 11 - 8 * 5


@pytest.mark.parametrize(
    "names", [("Z3", "Z2", "Z1"), ("RF", "1F", "2F"), ("い", "ろ", "は"), ("免震層", "2F", "RF")]
)
def test_heights_order_the_storeys_whatever_their_names(drafted, saved, names):
    levels = [(name, *level[1:]) for name, level in zip(names, LEVELS, strict=True)]
    study = drafted("--from", saved(model_text(levels=levels)))
    assert [storey.height_m for storey in study.storeys] == [4, 3.5]


# The weights are those of the same frames with every level listed, and with no pit.
@pytest.mark.parametrize(
    ("name", "storeys", "supports", "weight_kn", "notice"),
    [
        ("stb-floor-without-story", 3, 6, 5690, "Z+3m"),
        ("stb-dummy-column", 2, 6, 4227, "Dummy columns"),
        ("stb-footing-without-column", 2, 5, 4227, "F1 X2Y2 (6, 6)"),
        ("stb21-isolators", 2, 6, 4227, "PIT"),
    ],
)
def test_models_that_were_misread(init, name, storeys, supports, weight_kn, notice):
    _, report = init("--from", FAULTS / name / "model.stb")
    assert (report["storeys"], report["plans"][0]["supports"]) == (storeys, supports)
    assert report["weight_kn"] == pytest.approx(weight_kn, abs=1)
    assert notice in report["notices"][0]


def test_isolators_on_a_storey_are_refused(init):
    code, report = init("--from", FAULTS / "stb21-isolators/mid.stb")
    assert code == 2
    assert "mid-storey isolation" in report["errors"][0]["cause"]


def test_a_landing_is_no_storey_but_is_named(init, saved):
    corners = "".join(
        f'<StbNode id="9{x}{y}" X="{x * 2000}" Y="{y * 3000}" Z="2000"/>' for x in (0, 1) for y in (0, 1)
    )
    slab = "<StbSlab><StbNodeIdOrder>900 910 911 901</StbNodeIdOrder></StbSlab>"
    _, report = init("--from", saved(model_text().replace("</StbNodes>", f"{corners}</StbNodes>{slab}")))
    assert report["storeys"] == 2
    assert report["notices"][0].startswith("6 m2 of slab")


DOCTYPE = '?>\n<!DOCTYPE ST_BRIDGE [<!ENTITY name "X1">]>'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (model_text().replace("?>", DOCTYPE).replace('"X1"', '"&name;"'), "entities"),
        (model_text()[:900], "not valid XML"),
        ("", "not valid XML"),
        ("<html/>", "not ST-Bridge"),
        (model_text().replace("2.0.2", "3.0"), "version"),
        (model_text().replace('X="6000"', 'X="NaN"'), "not a usable number"),
        (model_text().replace('bottom="1"', 'bottom="99"'), "does not have"),
        (model_text().replace('<StbNode id="2"', '<StbNode id="1"'), "twice"),
        (re.sub("<StbColumn .*", "", model_text()), "no columns"),
        (re.sub(r'(\d)[05]00"', r'\1"', model_text()), "no two levels"),
        (model_text(places=[L_SHAPE[:3]] * 2), "do not span an area"),
        (model_text(levels=(LEVELS[0], ("2FL", 4000, "ISOLATION"), LEVELS[2])), "isolation storey"),
    ],
    ids=lambda value: value if len(value) < 30 else "model",
)
def test_a_model_that_cannot_be_used_is_refused(init, saved, tmp_path, text, cause):
    code, report = init("--from", saved(text))
    assert code == 2
    assert cause in report["errors"][0]["cause"]
    assert report["errors"][0]["file"].endswith("model.stb")
    assert not (tmp_path / "draft").exists()


def test_a_damaged_model_ends_in_a_study_or_a_refusal(init, saved, tmp_path):
    rng, codes = random.Random(0), set()
    for attempt in range(30):
        lines = model_text(rng.choice([1, 2])).splitlines()
        for index in rng.sample(range(2, len(lines) - 1), 3):
            value = rng.choice(["0", "1", "7", "-3000", "5000", "1e9", ""])
            lines[index] = re.sub(
                r'(?<=[xyzXYZtpm]=)"\d+"', f'"{value}"', lines[index], count=rng.randint(0, 2)
            )
        codes.add(init("--from", saved("\n".join(lines)), folder=tmp_path / str(attempt))[0])
    assert codes == {0, 2}


# Counted from each file's StbStory and StbColumn elements.
@pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public models are not here")
@pytest.mark.parametrize(
    ("name", "structure", "heights", "lines"),
    [
        ("STBDotNet_v2_Sample1", "rc", [5, 4.2], ([0, 6, 12], [0, 6, 12])),
        ("STBDotNet_v1_Sample4", "steel", [3.7, *[3.3] * 4], ([0, 12.6, 18], [0, 6.4, 12.4, 18.4, 24.8])),
        ("HoaryFox_SampleBuilding", "steel", [4] * 5, ([0, 3.6, 7.2, 10.8, 14.4, 18, 21.6], [0, 10.8, 14.4])),
    ],
)
def test_public_models(drafted, name, structure, heights, lines):
    study = drafted("--from", PUBLIC / f"{name}.stb")
    assert study.building.structure == structure
    assert [storey.height_m for storey in study.storeys] == heights
    assert [(s.name, s.x_m, s.y_m) for s in study.plan().supports] == [
        (f"X{i}Y{j}", x, y) for i, x in enumerate(lines[0], 1) for j, y in enumerate(lines[1], 1)
    ]


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public models are not here")
def test_a_car_park_keeps_its_three_sloping_decks(drafted):
    study = drafted("--from", PUBLIC / "STBDotNet_v1_Sample2.stb")
    assert [storey.height_m for storey in study.storeys] == [3.13, 3.05, 3.05]
    assert len(study.plan().supports) == 38


def test_a_grid_at_an_angle_is_taken_in_its_own_axes(init, tmp_path):
    tables = []
    for name in ("square", "turned"):
        _, report = init("--from", FAULTS / f"stb-rotated/{name}.stb", folder=tmp_path / name)
        assert any("40°" in notice for notice in report["notices"]) == (name == "turned")
        study = explorer.load_study(tmp_path / name)
        tables.append((study.building, study.storeys, study.plans))
    assert tables[0] == tables[1] and (study.building.size_x_m, study.building.size_y_m) == (31, 9)
    # Excel's plain CSV is Shift_JIS.
    for path in (tmp_path / name).glob("*.csv"):
        text = path.read_text(encoding="utf-8-sig")
        assert text.encode("cp932", "replace").decode("cp932").count("?") == text.count("?"), path


@pytest.mark.parametrize("degrees", [-20, 3, 40])
def test_beams_show_the_angle_where_grid_lines_do_not(saved, degrees):
    def turned(node):
        at = complex(float(node[1]), float(node[2])) * cmath.rect(1, math.radians(degrees))
        return f'x="{at.real:.1f}" y="{at.imag:.1f}"'

    model = read_model(saved(re.sub(r'\bx="([-0-9.]+)" y="([-0-9.]+)"', turned, model_text(1))))
    assert model.turn_deg == pytest.approx(degrees, abs=0.005)
    assert {(round(c.start.x * 1000, -1), round(c.start.y * 1000, -1)) for c in model.columns} == set(L_SHAPE)
