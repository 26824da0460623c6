"""Run folders of format 1, as the first release wrote them. They must open in every later one."""

import json
import shutil
from pathlib import Path

import pytest

import explorer
from explorer.cli.main import main
from explorer.runs.stored import open_run
from tests.runs.short_run import short_run

SAMPLES = Path(__file__).parent / "format-1"


def test_a_finished_run_opens_whole(tmp_path):
    folder = shutil.copytree(SAMPLES / "finished", tmp_path / "run")
    stored = json.loads((folder / "result.json").read_text())
    run = explorer.optimise(folder / "inputs", out=folder, baseline=stored["baseline"]["layout"])
    assert run.to_dict() == stored
    assert run.best.cost == explorer.check(folder / "inputs", folder / "best.csv").cost == stored["cost"]
    assert run.front["cost"].iloc[0] == stored["cost"]
    (folder / "dashboard.html").unlink()
    assert main(["dashboard", str(folder)]) == 0
    assert (folder / "dashboard.html").is_file()


@pytest.mark.parametrize("header", ["リリーフ荷重", "長期許容荷重"])
def test_a_column_that_the_first_release_skipped_leaves_its_run_standing(tmp_path, header):
    folder = shutil.copytree(SAMPLES / "finished", tmp_path / "run")
    first, *rows = (folder / "inputs/devices.csv").read_text().splitlines()
    lines = [f"{first},{header}", *(f"{row},4000" for row in rows)]
    (folder / "inputs/devices.csv").write_text("\n".join(lines), encoding="utf-8")
    run = open_run(folder)
    assert not run.withdrawn
    assert any("no use for it" in notice.en for notice in run.study.notices)


def test_an_unfinished_run_goes_on_though_its_journal_is_cut_and_locked(tmp_path):
    folder = shutil.copytree(SAMPLES / "unfinished", tmp_path / "run")
    (folder / "journal.log").write_bytes((folder / "journal.log").read_bytes()[:300])
    (folder / "journal.log.lock").touch()
    stored, seen = json.loads((folder / "result.json").read_text()), []
    result = short_run(folder / "inputs", folder, watch=seen.append)
    assert (stored["finished"], result["finished"]) == (False, True)
    assert result["cost"] <= seen[0]["cost"] <= stored["progress"][0]["cost"]


def test_a_later_format_is_refused_by_name(tmp_path):
    folder = shutil.copytree(SAMPLES / "unfinished", tmp_path / "run")
    (folder / "manifest.json").write_text('{"format": 99}')
    with pytest.raises(explorer.InputError, match="newer release"):
        short_run(folder / "inputs", folder)
