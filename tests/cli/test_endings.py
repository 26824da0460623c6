"""A command with no answer never exits 1, which means "not compliant", and prints no traceback."""

import errno
import json
import subprocess
import sys
import tempfile

import pytest

from explorer import study_reader
from explorer.cli.main import main
from tests.workers.cluster import ROOT


@pytest.fixture
def fail_with(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))

    def run(error, *options):
        def load_study(*arguments):
            raise error

        monkeypatch.setattr(study_reader, "load_study", load_study)
        return main(["run", "study", *options])

    return run


@pytest.mark.parametrize(
    "error", [KeyError("a\nb"), MemoryError(), EOFError(), BrokenPipeError(errno.EPIPE, "gone")], ids=repr
)
def test_an_unexpected_error_gets_one_line_and_a_file(error, fail_with, tmp_path, capsys):
    assert fail_with(error, "--json") == 3
    said = capsys.readouterr()
    (line,), (kept,) = said.err.strip().splitlines(), tmp_path.iterdir()
    assert line.endswith(str(kept))
    assert "Traceback" in kept.read_text("utf-8")
    assert type(error).__name__ in kept.read_text("utf-8")
    assert "unexpected" in json.loads(said.out)["errors"][0]["cause"]


def test_a_traceback_that_cannot_be_kept_changes_no_exit_code(fail_with, tmp_path, capsys):
    tmp_path.rmdir()
    assert fail_with(KeyError()) == 3
    assert "could not be saved" in capsys.readouterr().err


AT_IMPORT = """
import sys

class Finder:
    def find_spec(name, *rest):
        if name == "typer":
            try:
                raise {0}
            except BaseException as error:
                raise {1}

sys.meta_path.insert(0, Finder)
from explorer.cli.main import main
sys.exit(main(["--version"]))
"""


@pytest.mark.parametrize(
    ("first", "then", "code"),
    [("KeyboardInterrupt", "error", 130), ("KeyboardInterrupt", "ImportError", 130), ("OSError", "error", 3)],
)
def test_trouble_at_start_up_gets_one_line(first, then, code, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    command = [sys.executable, "-c", AT_IMPORT.format(first, then)]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (ended.returncode, len(ended.stderr.splitlines())) == (code, 1)
