"""What a sound study means: floors, plans, margins, choices, layouts, its copy and its hash."""

import pytest

from explorer import InputError, load_study
from explorer.evaluation.criteria import MEASURES
from explorer.layouts.files import broken_rules, layout_csv, layout_from_rows, parse_option, read_layout
from explorer.study.archive import digest, input_files
from explorer.study.choices import choices
from explorer.study.criteria import CRITERIA
from explorer.study.model import Option
from tests.study.editing import Copy

TOML = "study.toml"
WIDE = '[[plans]]\nname = "wide"\nsupports = "wide.csv"\nextra_cost = 500\n'
CORNERS = "name,x_m,y_m,load_kn\nA,0,0,4600\nB,0,12,4600\nC,15,0,4600\nD,15,12,4600\n"


@pytest.fixture
def planned(tiny):
    return tiny.append(TOML, WIDE).write("wide.csv", CORNERS)


def copied(study, folder):
    for name, content in input_files(study).items():
        assert folder.resolve() in (folder / name).resolve().parents
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return load_study(folder)


def test_the_values_are_those_of_the_files(tiny):
    study = load_study(tiny.folder / TOML)
    assert (study.weight_kn, study.waive, study.notices) == (18018, ("area_per_bearing",), ())
    assert [position.name for position in study.plan().positions][-3:] == ["X3Y2", "D1", "D2"]
    assert [len(device.curve) for device in study.catalogue] == [0, 0, 0, 0, 7, 0, 0, 0]


def test_factors_are_raised_to_their_floors_with_a_notice(tiny):
    tiny.edit(TOML, "[isolation]", "gs = 1.0\n[isolation]\nalpha = 1.0\ngamma = 1.1")
    study = tiny.load()
    assert (study.site.gs, study.isolation.alpha, study.isolation.gamma) == (1.23, 1.2, 1.3)
    assert tiny.notices().count("legal floor") == 3


@pytest.mark.parametrize(
    ("factors", "words"),
    [(",,,", "needs stiffness_low"), ("1,1,1,1", "no spread"), ("1.1,1.2,1,1", "wrong side")],
)
def test_bounds_need_a_real_spread(tiny, factors, words):
    tiny.edit(TOML, "[isolation]", '[isolation]\nvariation = "bounds"').edit(
        "devices.csv", "0.87,1.25,1,1", factors
    )
    assert words in tiny.fault().cause


def test_every_criterion_can_be_named():
    assert set(MEASURES) == {criterion.name for criterion in CRITERIA}


def test_margins(tiny):
    assert tiny.append(TOML, "[limits.margin]\ndrift = 0.9\n").load().limits.margin == {"drift": 0.9}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("drift = 1.1", "1 or less"),
        ("drift = 0", "more than 0"),
        ("drift = nan", "nan"),
        ("drfit = 0.9", '"drift"'),
        ("scope = 0.9", "cannot have"),
        ("area_per_bearing = 0.9", "waived"),
        ("clearance = 0.9", "Give clearance_m"),
    ],
)
def test_bad_margins(tiny, line, words):
    fault = tiny.append(TOML, f"[limits.margin]\n{line}\n").fault()
    assert (fault.row, fault.column) == (31, f"limits.margin.{line.split()[0]}")
    assert words in str(fault)


def test_plans(planned):
    found = [
        (plan.name, len(plan.supports), len(plan.slots), plan.extra_cost) for plan in planned.load().plans
    ]
    assert found == [("base", 6, 2, 0), ("wide", 4, 0, 500)]


@pytest.mark.parametrize(
    ("file", "old", "new", "row", "words"),
    [
        (TOML, '"wide"', '"base"', 31, "repeated"),
        (TOML, "[[plans]]", "[plans]", 30, "double brackets"),
        (TOML, "extra_cost", "extra_cst", 33, '"extra_cost"'),
        (TOML, '"wide.csv"', '"gone.csv"', 32, "does not exist"),
        ("wide.csv", "D,15,12,4600\n", "", None, "77%"),
    ],
)
def test_bad_plans(planned, file, old, new, row, words):
    fault = planned.edit(file, old, new).fault()
    assert fault.file.endswith(file) and fault.row == row and words in str(fault)


def test_seismic_forces_come_for_all_supports_and_with_their_moment(tiny):
    faults = tiny.add_column("supports.csv", "seismic_x_kn", "", "100").faults()
    assert {(fault.row, fault.column) for fault in faults} == {
        (2, "seismic_x_kn"),
        (6, "building.seismic_moment_x_knm"),
    }


def test_snow_is_less_than_the_seismic_load(tiny):
    assert tiny.add_column("supports.csv", "snow_kn", "2296", "10").fault().row == 2


def test_a_group_takes_what_all_its_positions_allow(tiny):
    tiny.add_column("supports.csv", "group", "a", "a", "").add_column(
        "supports.csv", "allowed", "LR* NR700", "rubber", ""
    )
    study = tiny.add_column("slots.csv", "allowed", "SD190", "none SD190").load()
    first, *_, pinned, free = choices(study.plan(), study.catalogue)
    assert (first.positions, first.options) == ((0, 1), (Option("NR700"),))
    assert (pinned.options, free.options) == ((Option("SD190"),), (None, Option("SD190")))


@pytest.mark.parametrize(
    ("word", "words"), [("XX*", "no device in"), ("SD190", "can go here"), ("none", "empty")]
)
def test_bad_allowed_lists(tiny, word, words):
    fault = tiny.add_column("supports.csv", "allowed", word, "").fault()
    assert (fault.row, fault.column) == (2, "allowed") and words in fault.cause


def test_a_group_with_nothing_in_common(tiny):
    tiny.add_column("supports.csv", "group", "a", "a", "").add_column(
        "supports.csv", "allowed", "LR*", "rubber", ""
    )
    assert tiny.fault().column == "group"


def test_a_layout_that_breaks_the_search_rules_is_read_with_warnings(tiny):
    tiny.add_column("supports.csv", "group", "a").add_column("supports.csv", "allowed", "NR* HD*")
    study = tiny.edit("baseline.csv", "NR700,1", "NR700,2").load()
    outside, crowded, group = broken_rules(study, read_layout(study, tiny.folder / "baseline.csv"))
    assert "X2Y1 (SL600H)" in outside.en and "X1Y1 (2 > 1)" in crowded.en and "group a" in group.en


def test_a_layout_names_its_plan(planned):
    study, path = planned.load(), planned.folder / "layout.csv"
    assert read_layout(study, planned.folder / "baseline.csv").plan == "base"
    layout = layout_from_rows(study, [[name, "NR800", 2] for name in "DCBA"], "wide")
    path.write_bytes(layout_csv(study, layout))
    assert read_layout(study, path) == layout
    planned.edit("layout.csv", "wide", "base")
    with pytest.raises(InputError, match="another plan"):
        read_layout(study, path)


@pytest.mark.parametrize("rows", [None, "X1Y1", [["X1Y1"]], [["X1Y1", "NR700", "x"]], [[None, None]], []])
def test_bad_rows(tiny, rows):
    with pytest.raises(InputError):
        layout_from_rows(tiny.load(), rows)


def test_option_text():
    assert (parse_option("SD190"), parse_option(" SD190 * 2")) == (Option("SD190", 1), Option("SD190", 2))
    for text in ("", "SD190*0", "SD190*", "a b", "SD190*1.5", 3):
        with pytest.raises(InputError):
            parse_option(text)


def test_the_hash_ignores_how_a_study_is_written(tiny):
    (tiny.folder / "slots.csv").rename(tiny.folder / "other.csv")
    tiny.edit(TOML, "slots.csv", "other.csv").edit(TOML, "15.00", "15 # metres").edit(
        TOML, "roughness = 3", ""
    )
    tiny.edit("supports.csv", "0.0,0.0", "-0,0").add_column("supports.csv", "max_count", "1")
    assert tiny.edit(TOML, "[site]", 'storey_order = "bottom_up"\n[site]').is_unchanged()


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        (TOML, "= 34", "= 36"),
        (TOML, '"area_per_bearing"', ""),
        (TOML, "= 6.0", "= 6.0\nmargin.drift = 0.9"),
        ("storeys.csv", "829238", "829239"),
        ("supports.csv", "2296", "2297"),
        ("slots.csv", "6.0,x", "6.0,y"),
        ("devices.csv", "2008", "2009"),
        ("curves.csv", "0.304", "0.305"),
    ],
)
def test_the_hash_sees_every_file(tiny, file, old, new):
    assert not tiny.edit(file, old, new).is_unchanged()


def test_the_copy_stands_alone_wherever_the_tables_were(tmp_path):
    study = Copy(tmp_path / "a" / "b").append(TOML, WIDE.replace("wide.csv", "../supports.csv"))
    study.write("../supports.csv", CORNERS)
    (study.folder / "devices.csv").rename(tmp_path / "devices.csv")
    study.edit(TOML, '"devices.csv"', f"'{tmp_path / 'devices.csv'}' # prices")
    (study.folder / "sub").mkdir()
    (study.folder / "slots.csv").rename(study.folder / "sub" / "slots.csv")
    study.edit(TOML, '"slots.csv"', r"'sub\slots.csv'")
    assert digest(copied(study.load(), tmp_path / "copy")) == digest(study.load())
    assert "# prices" in (tmp_path / "copy" / TOML).read_text()
