"""One seed gives one answer: on any workers, and however the run is cut."""

import errno
import json
import os
import signal
import subprocess
import sys

import optuna
import pytest
from optuna.storages.journal import JournalFileBackend, JournalStorage

import explorer
from explorer.runs.search import checkpoint
from tests.runs.short_run import after_task, short_run
from tests.study_files import EXAMPLES, StudyFiles
from tests.workers.cluster import ROOT, started_cluster

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Office with few enough devices to run in this process, and too many to be proved at once."""
    files = StudyFiles.read(EXAMPLES / "office")
    files.devices = [d for d in files.devices if d["id"][:2] in ("NR", "LR", "SL", "SD")]
    files.devices = [d for d in files.devices if not d["id"].endswith("L") and "100" not in d["id"][2:6]]
    files.curves = []
    return files.write(tmp_path_factory.mktemp("study"))


def answer(result):
    return {key: result[key] for key in ("cost", "lower_bound", "layout", "layouts_evaluated", "shortlist")}


def trials(folder):
    storage = JournalStorage(JournalFileBackend(str(folder / "journal.log")))
    return [(t.params, t.values) for t in optuna.load_study(study_name="menshin", storage=storage).trials]


@pytest.fixture(scope="module")
def whole(study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    result = short_run(study, folder)
    assert result["finished"]
    assert result["cost"] is not None
    return answer(result), trials(folder)


@pytest.mark.parametrize("workers", [1, 2])
def test_local_workers_give_the_same_answer(workers, study, whole, tmp_path):
    assert answer(short_run(study, tmp_path, workers=workers)) == whole[0]


def test_a_cluster_gives_the_same_answer_even_if_a_worker_is_killed(study, whole, tmp_path, tmp_path_factory):
    with started_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        assert answer(short_run(study, tmp_path / "a", scheduler=cluster.address)) == whole[0]
        with cluster.client() as client:
            result = short_run(
                study, tmp_path / "b", client=client, watch=after_task(2, cluster.workers[0].kill)
            )
        assert cluster.workers[0].wait() != 0
        assert answer(result) == whole[0]


def signalled(study, out, name, task):
    command = [sys.executable, "-m", "tests.runs.short_run", str(study), str(out), name, str(task)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@posix
def test_a_run_killed_at_several_moments_resumes_to_the_same_answer(study, whole, tmp_path):
    for task in (1, 7, 3):
        assert signalled(study, tmp_path, "SIGKILL", task).returncode == -signal.SIGKILL
        assert explorer.check(study, tmp_path / "best.csv").compliant
    assert answer(short_run(study, tmp_path)) == whole[0]
    assert trials(tmp_path) == whole[1]


@posix
def test_ctrl_c_saves_the_best_so_far_with_a_true_bound(study, whole, tmp_path):
    ended = signalled(study, tmp_path, "SIGINT", 3)
    assert (ended.returncode, ended.stderr) == (0, "")
    result = json.loads((tmp_path / "result.json").read_text())
    assert (result["stopped"], result["finished"], result["status"]) == ("interrupt", False, "compliant")
    assert result["lower_bound"] <= whole[0]["cost"] <= result["cost"]
    assert answer(short_run(study, tmp_path)) == whole[0]


def test_a_time_limit_saves_a_layout_and_the_run_goes_on_later(study, whole, tmp_path):
    result = short_run(study, tmp_path, time_limit_s=1e-3)
    assert (result["stopped"], result["status"]) == ("time_limit", "compliant")
    assert explorer.check(study, tmp_path / "best.csv").cost == result["cost"]
    assert answer(short_run(study, tmp_path)) == whole[0]


def test_a_full_disk_is_an_input_error_and_keeps_the_last_state(study, whole, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(explorer.InputError, match="disk is full"):
        short_run(study, tmp_path, watch=after_task(5, lambda: monkeypatch.setattr(os, "fsync", full)))
    monkeypatch.undo()
    assert explorer.check(study, tmp_path / "best.csv").compliant
    assert not list(tmp_path.glob("*.partial"))
    assert answer(short_run(study, tmp_path)) == whole[0]


def test_a_damaged_checkpoint_costs_time_only(study, whole, tmp_path):
    short_run(study, tmp_path, time_limit_s=1e-3)
    (tmp_path / "checkpoint.npz").write_bytes(b"PK\x03\x04 cut short")
    assert answer(short_run(study, tmp_path)) == whole[0]


def test_another_release_keeps_the_finds_and_proves_afresh(study, tmp_path, monkeypatch):
    first = short_run(study, tmp_path, time_limit_s=1e-3)
    monkeypatch.setattr(checkpoint, "WRITER", "another")
    seen = []
    result = short_run(study, tmp_path, watch=seen.append)
    assert result["finished"]
    assert seen[0]["cost"] <= first["cost"]
