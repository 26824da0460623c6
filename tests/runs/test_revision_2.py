"""Folders that `run --quick` of 0.2.0 wrote, without their pages.

Their studies are those of tests/faults: `untouched` is alpha-too-small, and `cut-limit` limit-deformation.
`unfinished` is the house, stopped by Ctrl-C before its proof was complete.
"""

import shutil
from pathlib import Path

import pytest

import explorer
from explorer.cli.main import main
from explorer.runs import corrections, standing
from explorer.runs import folder as files
from explorer.runs.stored import faults_of, open_run
from explorer.study.archive import digest
from tests.runs.short_run import short_run
from tests.runs.test_withdrawn import held

SAMPLES, FAULTS = Path(__file__).parent / "revision-2", Path(__file__).parent.parent / "faults"


def test_a_folder_that_no_correction_touches_stands_whole(tmp_path):
    folder = shutil.copytree(SAMPLES / "untouched", tmp_path / "old")
    before, run = held(folder), open_run(folder)
    assert not run.withdrawn and run.result == files.read_json(folder / "result.json")
    assert run.result["status"] == "optimal" and not standing.folder_notices(folder, run.study)
    assert main(["dashboard", str(folder)]) == 0
    assert before.items() <= held(folder).items() and not list(folder.glob("withdrawn-*"))


def test_an_unfinished_folder_goes_on_from_what_it_had_found(tmp_path):
    folder = shutil.copytree(SAMPLES / "unfinished", tmp_path / "old")
    stored, seen = files.read_json(folder / "result.json"), []
    result = short_run(folder / "inputs", folder, watch=seen.append)
    assert (stored["finished"], result["finished"]) == (False, True)
    assert result["lower_bound"] <= result["cost"] <= seen[0]["cost"] <= stored["cost"]


def test_a_cut_limit_withdraws_the_result_but_keeps_the_hash(tmp_path):
    folder = shutil.copytree(SAMPLES / "cut-limit", tmp_path / "old")
    run = open_run(folder)
    assert digest(run.study) == files.read_json(folder / "manifest.json")["inputs_hash"]
    assert run.withdrawn and run.result["lower_bound"] is None
    cut, fails = faults_of(folder, run.study)
    assert "δu was not cut" in cut.en and fails == corrections.FAILS_NOW


@pytest.mark.parametrize(
    ("name", "scope", "word"),
    [
        ("damped-restorer", corrections.LAYOUTS, "restorer's loop"),
        ("variation-cause-missing", corrections.ADVICE, "variations table leaves out"),
    ],
)
def test_the_other_corrections_touch_their_studies(name, scope, word):
    study = explorer.load_study(FAULTS / name)
    assert any(word in fault.en for fault in corrections.faults_in(study, scope, {corrections.REVISION: 2}))
    assert not corrections.faults_in(study, scope, corrections.STAMP)
