"""Files that another program holds, as on Windows, and folders that hold no work."""

import errno
import os

import pytest

import explorer
from explorer.cli.main import main
from explorer.runs import folder as files
from explorer.runs import writing
from explorer.workers import remote_cluster
from tests.study_files import EXAMPLES


@pytest.fixture(scope="module")
def study():
    return explorer.load_study(EXAMPLES / "tiny")


def hold(monkeypatch, is_held):
    """Make a file that exists act as Windows does while it is open."""

    def guarded(real, which):
        def call(*paths, **options):
            if os.path.exists(paths[which]) and is_held(os.path.basename(paths[which])):
                raise PermissionError(errno.EACCES, "Access is denied", paths[which])
            return real(*paths, **options)

        return call

    monkeypatch.setattr(writing, "PAUSES_S", (0, 0))
    monkeypatch.setattr(os, "replace", guarded(os.replace, 1))
    monkeypatch.setattr(os, "unlink", guarded(os.unlink, 0))


def test_a_short_hold_is_waited_out(tmp_path, monkeypatch):
    (path := tmp_path / "best.csv").write_text("old")
    answers = iter([True, True])
    hold(monkeypatch, lambda name: next(answers, False))
    writing.write_file(path, b"new")
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "new")]


@pytest.mark.parametrize("then", ["written", "locked"])
def test_a_held_file_is_written_beside_until_it_is_free(tmp_path, monkeypatch, then):
    writing.write_json(path := tmp_path / "result.json", {"format": 1, "cost": 3})
    hold(monkeypatch, lambda name: name == path.name)
    for cost in (2, 1):
        with pytest.warns(writing.StaleFileWarning, match=r"new version is result\.menshin-new\.json"):
            writing.write_json(path, {"format": 1, "cost": cost})
        assert files.read_json(path)["cost"] == cost
    monkeypatch.undo()
    if then == "written":
        writing.write_json(path, {"format": 1, "cost": 0})
    with files.locked(tmp_path):
        assert files.read_json(path)["cost"] == (0 if then == "written" else 1)
    assert list(tmp_path.glob("result*")) == [path]


@pytest.mark.parametrize(("language", "words"), [("en", "Notice: "), ("ja", "古い内容のまま")])
def test_a_command_says_where_the_new_version_is(tmp_path, monkeypatch, capsys, language, words):
    (path := tmp_path / "plan.csv").write_text("old")
    hold(monkeypatch, lambda name: name == path.name)
    tiny = EXAMPLES / "tiny"
    main(["export", str(tiny), str(tiny / "baseline.csv"), "--springs", str(path), "--language", language])
    (line,) = [line for line in capsys.readouterr().err.splitlines() if "plan.menshin-new.csv" in line]
    assert words in line
    assert path.read_text() == "old"
    assert (tmp_path / "plan.menshin-new.csv").stat().st_size > 100


def test_only_a_file_that_is_still_held_is_told_of_and_only_once(tmp_path, monkeypatch):
    held, told = {"best.csv", "front.csv"}, []
    hold(monkeypatch, held.__contains__)
    with writing.telling_of_stale_files(told.extend):
        for name in [*held] * 3:
            writing.write_file(tmp_path / name, b"")
        held.remove("front.csv")
        writing.write_file(tmp_path / "front.csv", b"")
    assert told == writing.held_notices(tmp_path)
    assert ["best.csv" in text.ja for text in told] == [True]


def test_a_held_file_that_is_no_longer_wanted_is_named(tmp_path, monkeypatch):
    (path := tmp_path / "robust.csv").touch()
    hold(monkeypatch, lambda name: True)
    with pytest.warns(writing.StaleFileWarning, match=r"robust\.csv is out of date"):
        writing.discard(path)


@pytest.mark.parametrize("name", [".DS_Store", "Thumbs.db", "desktop.ini", "._notes"])
def test_a_file_managers_litter_leaves_a_folder_empty(study, tmp_path, name):
    (tmp_path / name).touch()
    with files.claim(tmp_path, study, "run", {}):
        assert (tmp_path / "manifest.json").is_file()


@pytest.mark.parametrize(
    "work", [explorer.optimise, lambda study, **given: explorer.sweep(study, 10, **given)]
)
def test_an_unreachable_scheduler_leaves_no_folder(study, tmp_path, monkeypatch, work):
    def refused(*arguments):
        raise ConnectionRefusedError

    monkeypatch.setattr(remote_cluster, "_knock", refused)
    for out in (tmp_path / "runs" / "new", tmp_path):
        with pytest.raises(explorer.InputError, match="cannot be reached"):
            work(study, out=out, scheduler="tcp://127.0.0.1:1")
        assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("earlier", [False, True])
def test_a_failure_keeps_saved_work_and_an_earlier_claim(study, tmp_path, earlier):
    if earlier:
        with files.claim(tmp_path, study, "run", {}):
            pass
    with pytest.raises(KeyError), files.claim(tmp_path, study, "run", {}):
        if not earlier:
            (tmp_path / "best.csv").touch()
        raise KeyError
    assert (tmp_path / "manifest.json").is_file()
    assert (tmp_path / "inputs" / "study.toml").is_file()
