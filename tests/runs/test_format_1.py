"""Run folders of format 1, as the first release wrote them. They must open in every later one."""

import json
import shutil
from pathlib import Path

import pytest

import explorer
from explorer.cli.main import main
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
