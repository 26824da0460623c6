"""A run whose files fail: it gives the usual answer or a clear message, and then resumes to that answer."""

import builtins
import errno
import io
import json
import os
import pickle
import random
import warnings
from contextlib import contextmanager
from functools import cache, partial

import pytest

import explorer
from explorer.runs import entries, writing
from explorer.runs.search import job
from explorer.runs.search.job import Request, run_study
from explorer.search.tuning import Budget, RunBudget
from tests.runs.test_writing import hold
from tests.study_files import EXAMPLES

FEW = Budget(2, 1, persists=False, enumerates=False)
LEAST = RunBudget(
    shared=FEW,
    cheapest=Budget(0, 0, persists=False),
    limit=FEW,
    limits=1,
    wish=FEW,
    revision=FEW,
    trials=1,
    system=FEW,
)
OPERATIONS = [
    (io, "open"),
    (builtins, "open"),
    *((os, name) for name in ("open", "fsync", "replace", "unlink", "mkdir", "listdir", "scandir")),
]
FAILURES = (errno.EACCES, errno.EBUSY, errno.ENOSPC, errno.EIO, errno.ETIMEDOUT)
TRIED = 50


@pytest.fixture(scope="module")
def run():
    """Tasks and checks are pure, so each is worked only once for all these runs."""
    study, reports, perform = explorer.load_study(EXAMPLES / "tiny"), {}, job.perform
    checked = cache(partial(entries.check_layout, study))

    def remembered(formulation, task):
        if (key := pickle.dumps(task)) not in reports:
            reports[key] = pickle.dumps(perform(formulation, task))
        return pickle.loads(reports[key])

    def draw(folder):
        writing.write_file(folder / "dashboard.html", b"page")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(job, "perform", remembered)
        patch.setattr(entries, "check_layout", lambda _, layout: checked(layout))
        patch.setattr(writing, "PAUSES_S", (0,))
        yield lambda out, **more: run_study(study, out, Request(budget=LEAST, **more), draw)[1]


def answer(result):
    return {key: value for key, value in result.items() if key not in ("seconds", "progress", "phases")}


def stored(folder):
    """All that a user would take from the folder, apart from times."""
    names = ("best.csv", "front.csv", "layouts.parquet", "dashboard.html", "inputs/*", "shortlist/*")
    found = {path.relative_to(folder): path.read_bytes() for name in names for path in folder.glob(name)}
    journal = (folder / "journal.log").read_text().splitlines()
    operations = [json.loads(line)["op_code"] for line in journal]
    return found, operations, answer(json.loads((folder / "result.json").read_text("utf-8")))


@pytest.fixture(scope="module")
def usual(run, tmp_path_factory):
    run(folder := tmp_path_factory.mktemp("usual"))
    return stored(folder)


@contextmanager
def watching(folder, fail_at=None, code=None):
    """List the operations on the folder's files, and make one of them fail."""
    seen = []

    def watched(name, real):
        def call(target, *arguments, **options):
            if name == "fsync" or str(target).startswith(str(folder)):
                seen.append((name, str(target)))
                if len(seen) - 1 == fail_at:
                    raise OSError(code, os.strerror(code), str(target))
            return real(target, *arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings():
        warnings.simplefilter("ignore", writing.StaleFileWarning)
        patch.setattr(os, "fsync", lambda descriptor: None)
        for module, name in OPERATIONS:
            patch.setattr(module, name, watched(name, getattr(module, name)))
        yield seen


def answers(work, folder, usual, operation):
    """Whether the work gives the usual answer. If it does not, its message names the file."""
    try:
        assert answer(work()) == usual[-1], operation
    except explorer.InputError as error:
        fault = error.faults[0]
        assert fault.file.startswith(str(folder)), operation
        assert "damaged" not in fault.cause, operation
        return False
    return True


def test_file_operations_fail_one_at_a_time(run, usual, tmp_path):
    """A seeded sample: each phase writes the same files again, and each failure costs two runs."""
    with watching(tmp_path / "count") as operations:
        run(tmp_path / "count")
    chance, refused = random.Random(0), 0
    for number, operation in chance.sample(list(enumerate(operations)), TRIED):
        folder = tmp_path / str(number)
        with watching(folder, number, chance.choice(FAILURES)) as seen:
            refused += not answers(partial(run, folder), folder, usual, operation)
            assert seen[number][0] == operation[0]
            run(folder)
        assert stored(folder) == usual, operation
    assert 0 < refused < TRIED


def stop_before_the_end(run, folder):
    def watch(progress):
        if progress["layouts_evaluated"] >= total:
            raise KeyboardInterrupt

    total = run(folder.with_name("whole"))["progress"][-2]["layouts_evaluated"]
    assert run(folder, watch=watch)["stopped"] == "interrupt"


@pytest.mark.parametrize("damage", [lambda text: text[:-9], lambda text: bytes(len(text)), lambda text: b""])
def test_a_damaged_journal_changes_nothing(run, usual, tmp_path, damage):
    stop_before_the_end(run, folder := tmp_path / "run")
    (folder / "journal.log").write_bytes(damage((folder / "journal.log").read_bytes()))
    run(folder)
    assert stored(folder) == usual


def test_a_run_ends_though_every_file_is_held_open(run, usual, tmp_path, monkeypatch):
    stop_before_the_end(run, folder := tmp_path / "run")
    names = {path.name for path in folder.rglob("*")}
    with monkeypatch.context() as patch, pytest.warns(writing.StaleFileWarning):
        hold(patch, names.__contains__)
        result = run(folder)
        assert answer(run(folder)) == answer(result)
    assert answer(result | {"notices": usual[-1]["notices"]}) == usual[-1]
    assert any("best.menshin-new.csv" in notice for notice in result["notices"])
    assert answer(run(folder)) == usual[-1]
    assert stored(folder) == usual


def test_only_the_time_limit_is_reported_as_such(run, tmp_path):
    def watch(progress):
        raise TimeoutError("the caller's own")

    with pytest.raises(TimeoutError, match="the caller's own"):
        run(tmp_path, watch=watch, time_limit_s=1e6)
