"""`menshin sweep` and `explorer.sweep`."""

import errno
import json
import math
import shutil
from pathlib import Path
from types import SimpleNamespace

import dask.dataframe as dd
import pandas as pd
import pytest

import explorer
from explorer import InputError
from explorer.api import sweeping
from explorer.cli.main import main
from explorer.layouts import useful
from explorer.layouts.frames import explored_layouts
from explorer.runs.stored import open_run
from explorer.runs.sweep import parts as sweep_parts
from explorer.runs.sweep.parts import Job
from explorer.study.choices import choices
from tests import scalar
from tests.study_files import EXAMPLES, StudyFiles, write_table

TINY = EXAMPLES / "tiny"
STORED = Path(__file__).parent / "sweep_format_1.parquet"
DRAW = sweeping.draw_page


@pytest.fixture(autouse=True)
def small_parts_and_no_page(monkeypatch):
    monkeypatch.setattr(sweep_parts, "MOST_ROWS", 500)
    monkeypatch.setattr(useful, "STEPS", 3)
    monkeypatch.setattr(sweeping, "draw_page", lambda folder: (folder / "dashboard.html").write_text("page"))


def rows(done):
    return pd.read_parquet(done.parquet)


def answer(done):
    return done.to_dict() | {"seconds": None}


def two_plans(folder):
    """Few enough devices to enumerate, and a second plan with a support named like a result column."""
    files = StudyFiles.read(TINY)
    best = explorer.sample(TINY, 400, sampling="useful")
    best = best[explorer.evaluate(TINY, best)["compliant"]].iloc[0]
    for support in files.supports:
        support["allowed"] = " ".join(
            {best[support["name"]].split("*")[0], *(d["id"] for d in files.devices[:2])}
        )
        support.pop("max_count", None)
    files.settings["plans"] = [{"name": "wide", "supports": "wide.csv", "extra_cost": 10}]
    files.write(folder)
    wide = [row | {"x_m": row["x_m"] * 1.05} for row in files.supports]
    write_table(folder / "wide.csv", [wide[0] | {"name": "cost"}, *wide[1:]])
    return explorer.load_study(folder)


@pytest.mark.parametrize("sampling", ["useful", "uniform"])
def test_the_rows_are_what_evaluate_gives_and_the_summary_is_of_the_rows(tmp_path, sampling):
    done = explorer.sweep(TINY, 1700, out=tmp_path, sampling=sampling)
    table, study = rows(done), explorer.load_study(TINY)
    expected = explorer.evaluate(study, explored_layouts(study, table))
    pd.testing.assert_frame_equal(
        table[expected.columns], expected, check_categorical=False, check_exact=True
    )
    assert (len(table), done.layouts_evaluated, done.finished) == (1700, 1700, True)
    assert not table[:500].equals(table[500:1000].reset_index(drop=True))
    assert done.layouts_compliant == table["compliant"].sum()
    assert done.failing_share == {name: (table[name] > 1 + 1e-9).mean() for name in done.failing_share}
    assert set(done.failing_share) == set(explorer.check(study, tmp_path / "best.csv").criteria)
    assert done.cost == table["cost"][table["compliant"]].min()
    independent = scalar.check(scalar.Study(TINY), done.layout)
    assert (independent["compliant"], independent["cost"]) == (True, done.cost)
    assert open_run(tmp_path).result == done.to_dict()


def test_compliant_only_drops_rows_and_nothing_else(tmp_path):
    whole, kept = (
        explorer.sweep(TINY, 1010, out=tmp_path / str(only), sampling="uniform", compliant_only=only)
        for only in (False, True)
    )
    assert answer(kept) == answer(whole) | {"compliant_only": True}
    assert pd.read_parquet(kept.parquet / "part-00002.parquet").empty
    expected = rows(whole).query("compliant").reset_index(drop=True).astype(object)
    assert rows(kept).astype(object).equals(expected)
    lazy = dd.read_parquet(kept.parquet)
    assert lazy.compute(scheduler="sync")["cost"].tolist() == expected["cost"].tolist()


def test_full_enumeration_has_each_layout_of_each_plan_once(tmp_path):
    study = two_plans(tmp_path / "study")
    done = explorer.sweep(study, sampling="all", out=tmp_path / "out")
    table = rows(done)
    layouts = explored_layouts(study, table)
    size = sum(math.prod(len(own.options) for own in choices(plan, study.catalogue)) for plan in study.plans)
    assert len(table) == len(layouts.drop_duplicates()) == size > sweep_parts.MOST_ROWS
    results = explorer.evaluate(study, layouts)
    assert done.cost == results["cost"][results["compliant"]].min()
    assert table["cost"].tolist() == results["cost"].tolist()
    lazy = dd.read_parquet(done.parquet).compute(scheduler="sync")
    assert lazy["position:cost"].notna().sum() == (table["plan"] == "wide").sum() > 0


def test_plans_share_a_sample_equally(tmp_path, monkeypatch):
    monkeypatch.setattr(sweep_parts, "MOST_ROWS", 25)
    done = explorer.sweep(two_plans(tmp_path / "study"), 100, out=tmp_path / "out")
    assert rows(done)["plan"].value_counts().tolist() == [50, 50]


def test_one_seed_gives_the_same_rows_anywhere(tmp_path, cluster):
    here = explorer.sweep(TINY, 3000, out=tmp_path / "here")
    for name, choice in {"two": {"workers": 2}, "cluster": {"scheduler": cluster.address}}.items():
        there = explorer.sweep(TINY, 3000, out=tmp_path / name, **choice)
        assert answer(there) == answer(here)
        assert rows(there).equals(rows(here))
    assert not rows(explorer.sweep(TINY, 3000, out=tmp_path / "other", seed=1)).equals(rows(here))


def test_a_sweep_that_was_cut_short_or_damaged_goes_on_to_the_same_rows(tmp_path, monkeypatch):
    def press_ctrl_c(now):
        if now["layouts_evaluated"] == 1500:
            raise KeyboardInterrupt

    whole = explorer.sweep(TINY, 2200, out=tmp_path / "whole")
    cut = explorer.sweep(TINY, 2200, out=tmp_path / "cut", progress=press_ctrl_c)
    assert (cut.finished, cut.layouts_evaluated, len(rows(cut))) == (False, 1500, 1500)
    (cut.parquet / "part-00001.parquet").write_bytes(b"PAR1 and no more")
    seen = []
    again = explorer.sweep(
        TINY, 2200, out=cut.folder, progress=lambda now: seen.append(now["layouts_evaluated"])
    )
    assert seen == [1000, 1500, 2000, 2200]
    assert answer(again) == answer(whole)
    assert rows(again).equals(rows(whole))

    monkeypatch.delattr(Job, "sampler")
    assert explorer.sweep(TINY, 2200, out=cut.folder).to_dict() == again.to_dict()
    with pytest.raises(InputError, match="other options"):
        explorer.sweep(TINY, 2000, out=cut.folder)


def test_a_stored_part_is_read_and_one_from_another_release_is_made_again(monkeypatch):
    monkeypatch.setattr(sweep_parts, "__version__", "0.1.0")
    summary, table = sweep_parts.stored_summary(STORED), pd.read_parquet(STORED)
    assert (summary.evaluated, summary.compliant) == (len(table), table["compliant"].sum())
    monkeypatch.setattr(sweep_parts, "__version__", "99.0")
    assert sweep_parts.stored_summary(STORED) is None


def test_a_sweep_that_will_not_fit_is_refused_before_anything_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=10**9))
    with pytest.raises(
        InputError, match=r"needs about [\d,.]+ GB, and the disk has 1\.0 GB free.*--compliant-only"
    ):
        explorer.sweep(TINY, 10**9, out=tmp_path / "new" / "out")
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("compliant_only", [False, True])
def test_the_estimate_of_a_part_is_near_its_size(monkeypatch, compliant_only):
    monkeypatch.setattr(sweep_parts, "MOST_ROWS", 20_000)
    job = Job(explorer.load_study(EXAMPLES / "apartment"), 20_000, 0, "useful", compliant_only)
    assert 0.75 < sweep_parts.part_bytes(job) / len(sweep_parts.make_part(job, 0)[1]) < 1.5


def test_a_full_disk_keeps_the_parts_so_far(tmp_path, monkeypatch):
    write = Path.write_bytes

    def fill_up(path, content):
        if "part-00002" in path.name:
            write(path, content[:100])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", fill_up)
        with pytest.raises(InputError, match="The disk is full"):
            explorer.sweep(TINY, 2000, out=tmp_path, sampling="uniform")
    assert len(pd.read_parquet(tmp_path / "layouts.parquet")) == 1000
    assert explorer.sweep(TINY, 2000, out=tmp_path, sampling="uniform").finished


def test_the_command_reports_and_draws_its_page(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sweeping, "draw_page", DRAW)
    monkeypatch.chdir(tmp_path)
    assert main(["sweep", str(TINY), "--count", "40"]) == 0
    report = capsys.readouterr().out
    assert main(["sweep", str(TINY), "--count", "40", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    (folder,) = Path("runs").iterdir()
    assert f"{result['layouts_compliant']} of 40 layouts" in report
    assert f"{100 * result['failing_share']['eccentricity']:.1f}" in report
    assert (folder / "dashboard.html").stat().st_size > 100_000


def test_nothing_compliant_exits_1_with_an_empty_table(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sweeping, "draw_page", DRAW)
    arguments = [
        "--count",
        "50",
        "--sampling",
        "uniform",
        "--compliant-only",
        "--out",
        str(tmp_path),
        "--json",
    ]
    assert main(["sweep", str(EXAMPLES / "slender"), *arguments]) == 1
    assert json.loads(capsys.readouterr().out)["status"] == "none_found"
    assert pd.read_parquet(tmp_path / "layouts.parquet").empty


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "count is missing"),
        (["--count", "0"], "--count"),
        (["--count", "1" + "0" * 30], "too large"),
        (["--count", "5", "--sampling", "all"], "only one"),
        (["--sampling", "all"], "too many to evaluate"),
        (["--count", "5", "--sampling", "best"], "Give useful, uniform or all"),
        (["--count", "5", "--workers", "1", "--scheduler", "tcp://127.0.0.1:1"], "only one"),
    ],
)
def test_bad_options_write_nothing(tmp_path, capsys, arguments, words):
    assert main(["sweep", str(EXAMPLES / "house"), "--out", str(tmp_path / "out"), *arguments]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
