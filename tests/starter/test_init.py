"""`menshin init` from spans."""

import builtins
import tomllib
from typing import get_args

import numpy as np
import pytest

import explorer
from explorer.cli import init as command
from explorer.cli.main import main
from explorer.starter.spans import parse_grid
from explorer.starter.typical import CONSTRUCTIONS, USES
from explorer.text import Weight, weight_of
from tests.starter.by_hand import moved

ORDINARY = ("--grid", "4@6x3@6", "--storeys", "5")


def test_the_options_name_every_structure_and_use():
    assert set(get_args(command.Structure)) == set(CONSTRUCTIONS)
    assert set(get_args(command.Use)) == set(USES)


@pytest.mark.parametrize("use", USES)
def test_every_use_gives_a_study_that_reads_with_no_remark_but_its_unpriced_sizes(drafted, use):
    study = drafted("--use", use)
    assert [notice.en.split(":")[:2] for notice in study.notices if weight_of(notice) > Weight.FILE] == [
        ["prices.csv", " Left out, since they have no price"]
    ]
    assert len(study.storeys) == USES[use].storeys
    assert study.building.structure == USES[use].structure


def test_the_bare_command_needs_no_waiver(drafted):
    assert drafted().waive == ()


def test_weights_and_loads_follow_the_documented_figures(drafted):
    # The outline is 25 by 19 m: 475 m², with 88 m of wall, 3 m high, at 4 kN/m².
    study = drafted(*ORDINARY)
    wall = 88 * 3 * 4
    assert study.building.base_weight_kn == pytest.approx(475 * 14.6 + wall / 2, abs=1)
    weights = [475 * 10.6 + wall] * 4 + [475 * 10.3 + wall / 2]
    assert [storey.weight_kn for storey in study.storeys] == pytest.approx(weights, abs=1)
    # Co·W/(h/800), with A1 = 1.
    assert study.storeys[0].stiffness_x_kn_m == pytest.approx(0.2 * sum(weights) * 800 / 3, rel=5e-3)

    per_m2, per_m = 15.3 + 4 * 11.3 + 10.65, 15 * 4
    loads = {support.name: support.load_kn for support in study.plan().supports}
    assert len(loads) == 20
    for name, area, wall_m, girder_m in (("X2Y2", 36, 0, 12), ("X2Y1", 21, 6, 9), ("X5Y4", 12.25, 7, 6)):
        frame = moved(area, girder_m, 475, 20, 186, upper=5)
        assert loads[name] == pytest.approx(area * per_m2 + wall_m * per_m + frame, abs=1)


@pytest.mark.parametrize("seed", range(6))
def test_unequal_spans_give_each_inner_support_half_of_each(drafted, seed):
    rng = np.random.default_rng(seed)
    x, y = (rng.uniform(2, 12, rng.integers(2, 7)).round(2) for _ in "xy")
    study = drafted("--grid", "x".join("+".join(map(str, side)) for side in (x, y)), "--storeys", 1)
    loads = np.array([support.load_kn for support in study.plan().supports]).reshape(len(x) + 1, -1)
    areas = np.outer(x[1:] + x[:-1], y[1:] + y[:-1]) / 4
    lengths = np.add.outer(x[1:] + x[:-1], y[1:] + y[:-1]) / 2
    girders = x.sum() * (len(y) + 1) + y.sum() * (len(x) + 1)
    frame = moved(areas, lengths, (x.sum() + 1) * (y.sum() + 1), loads.size, girders, upper=1)
    assert loads[1:-1, 1:-1] == pytest.approx(areas * (15.3 + 10.65) + frame, rel=1e-3)


@pytest.mark.parametrize("grid", ["4@6x3@6", "1@6x1@5", "7@5x1@9", "6+9+6x2@8", "12@7x9@7"])
def test_slots_come_in_pairs_about_the_centre(drafted, grid):
    plan = drafted("--grid", grid).plan()
    corner = plan.supports[-1]
    assert {slot.axis for slot in plan.slots} == {"x", "y"}
    assert len({(position.x_m, position.y_m) for position in plan.positions}) == len(plan.positions)
    for a, b in zip(plan.slots[::2], plan.slots[1::2], strict=True):
        assert (a.group, a.axis) == (b.group, b.axis)
        assert (a.x_m + b.x_m, a.y_m + b.y_m) == pytest.approx((corner.x_m, corner.y_m))


def test_only_a_symmetric_plan_pairs_its_supports(drafted):
    symmetric, skewed = drafted("--grid", "2@6x2@6", "--grid", "5+7x2@6").plans
    assert [s.group for s in symmetric.supports] == ["P1", "P2", "P3", "P4", None, "P4", "P3", "P2", "P1"]
    assert {support.group for support in skewed.supports} == {None}


def test_a_sparse_grid_gets_the_lawful_waiver_and_says_so(init, tmp_path):
    _, report = init(*ORDINARY)
    assert report["waive"] == ["area_per_bearing"]
    assert "23.8 m2" in report["notices"][0]
    text = (tmp_path / "draft/study.toml").read_text(encoding="utf-8")
    assert "lawful" in text.partition("\nwaive =")[0]


def test_every_estimate_is_marked(init, tmp_path):
    init()
    lines = (tmp_path / "draft/study.toml").read_text(encoding="utf-8").splitlines()
    for key in ("size_x_m", "height_m", "base_weight_kn", "storeys", "supports", "zone_factor", "soil_class"):
        at = next(index for index, line in enumerate(lines) if line.startswith(f"{key} ="))
        assert any(mark in line for mark in ("ESTIMATE", "ASSUMED") for line in lines[at - 2 : at + 1]), key
    for name, mark in (("storeys", "estimate"), ("supports", "estimate"), ("prices", "made-up price")):
        rows = (tmp_path / f"draft/{name}.csv").read_text(encoding="utf-8").splitlines()[1:]
        assert {row.endswith(mark) for row in rows} == {True}
    assert "made-up" in explorer.load_study(tmp_path / "draft").currency


def test_several_grids_are_plans_under_one_weight(drafted):
    study = drafted("--grid", "4@6x3@6", "--grid", "8@3x5@3.6", "--grid", "5+7+7+5x3@6")
    assert [(plan.name, len(plan.supports)) for plan in study.plans] == [
        ("4x3", 20),
        ("8x5", 54),
        ("4x3-2", 20),
    ]
    totals = [sum(support.load_kn for support in plan.supports) for plan in study.plans]
    assert totals == pytest.approx([totals[0]] * 3, rel=1e-3)


def test_a_support_too_heavy_for_one_bearing_takes_several(drafted):
    supports = drafted("--grid", "3@12x3@12", "--storeys", 18).plan().supports
    assert {support.name: support.max_count for support in supports}["X2Y2"] == 2


def test_a_building_out_of_scope_is_told_so(init):
    assert "no layout can comply" in init("--storeys", 25)[1]["notices"][0]


@pytest.mark.parametrize("written", ["４＠６×３＠６", "4@6 X 3@6", "6+6+2@6x3@6.0"])
def test_spans_may_be_written_in_several_ways(written):
    assert parse_grid(written) == parse_grid("4@6x3@6")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--grid", "4x3"], "numbers of spans or their lengths"),
        (["--grid", "4@6"], "two directions"),
        (["--grid", "4@6000x3@6000"], "span of 6000 m"),
        (["--grid", "7,2x3@6"], "not a list of spans"),
        (["--grid", "0@6x3@6"], "not a list of spans"),
        (["--grid", "99@6x99@6"], "5,000 columns"),
        (["--grid", "9999@6x1@6"], "longer than"),
        (["--grid", "4@6x3@6", "--grid", "3@6x4@6"], "first grid measures"),
        (["--grid", "4@6x3@6", "--grid", "4@6x3@6"], "repeats"),
        (["--storey-height", "3000"], "3000 m high"),
        (["--storey-height", "nan"], "nan m high"),
        (["--storeys", "0"], "--storeys"),
        (["--use", "castle"], "castle"),
        (["--from", "a.stb", "--storeys", "3"], "model gives"),
        (["--storeys", "60", "--storey-height", "30"], "No study can be made"),
    ],
)
def test_bad_options_write_nothing(init, tmp_path, options, cause):
    code, report = init(*options)
    assert code == 2
    assert cause in report["errors"][0]["cause"]
    assert not (tmp_path / "draft").exists()


def test_no_file_is_overwritten_and_none_added_beside_a_clash(init, tmp_path):
    (tmp_path / "devices.csv").write_text("mine")
    code, report = init(folder=tmp_path)
    assert code == 2
    assert "devices.csv" in report["errors"][0]["cause"]
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("devices.csv", "mine")]


def test_other_files_in_the_folder_stay(init, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    _, report = init(folder=tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"notes.txt", *report["files"]}


def test_a_file_in_place_of_the_folder_is_refused(init, tmp_path):
    (tmp_path / "draft").write_text("mine")
    assert init()[0] == 2
    assert (tmp_path / "draft").read_text() == "mine"


def test_a_full_disk_leaves_no_half_study(init, tmp_path, monkeypatch):
    real = open

    def failing(path, mode="r", *args, **keywords):
        if mode == "xb" and path.name == "devices.csv":
            raise OSError(28, "No space left on device")
        return real(path, mode, *args, **keywords)

    monkeypatch.setattr(builtins, "open", failing)
    assert init()[0] == 2
    assert not list((tmp_path / "draft").iterdir())


def test_the_folder_names_the_study_and_the_next_command(tmp_path, capsys):
    folder = tmp_path / "第1案 {{ a }} #'b"
    assert main(["init", str(folder)]) == 0
    assert f'menshin run "{folder}"' in capsys.readouterr().out
    assert explorer.load_study(folder).name == folder.name


def test_a_japanese_draft_differs_only_in_its_comments_and_notes(init, tmp_path):
    folders = {language: tmp_path / language / "draft" for language in ("en", "ja")}
    for language, folder in folders.items():
        assert init(*ORDINARY, "--grid", "3@8x3@6", "--language", language, folder=folder)[0] == 0
    english, japanese = ((folder / "study.toml").read_text(encoding="utf-8") for folder in folders.values())
    assert tomllib.loads(english) == tomllib.loads(japanese)
    assert "ESTIMATE" in english
    assert not any(word in japanese for word in ("ESTIMATE", "ASSUMED", "Drafted"))
    assert "軸力は概算" in (folders["ja"] / "supports.csv").read_text(encoding="utf-8")
