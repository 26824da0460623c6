"""What people get wrong at the command line, and in Python."""

import errno
import io
import json
import os
import shutil
import subprocess
import sys

import pytest

import explorer
from explorer.cli.main import main
from explorer.dynamics.motions.column_records import columns_bytes
from explorer.layouts.frames import explored_frame
from tests.dynamics.buildings import sines
from tests.study_files import EXAMPLES

STUDY, LAYOUT = str(EXAMPLES / "tiny"), str(EXAMPLES / "tiny" / "baseline.csv")


def refusal(capsys, *arguments):
    capsys.readouterr()
    assert main([*map(str, arguments), "--json"]) == 2
    (error,) = json.loads(capsys.readouterr().out)["errors"]
    return error["message"]


@pytest.mark.parametrize(
    ("arguments", "code"), [([STUDY, LAYOUT], 0), ([STUDY, LAYOUT, "--json"], 0), ([STUDY], 2)]
)
def test_a_closed_pipe_leaves_the_exit_code(arguments, code):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        command = [sys.executable, "-m", "explorer", "check", *arguments]
        assert subprocess.run(command, stdout=pipe, stderr=pipe).returncode == code


def test_output_to_a_full_disk_is_an_error(capsys, monkeypatch):
    class Full(io.StringIO):
        def write(self, text):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sys, "stdout", Full())
    assert main(["check", STUDY, LAYOUT, "--json"]) == 2
    assert "The output cannot be written (No space left on device)" in capsys.readouterr().err


def test_swapped_arguments(capsys):
    assert "This is a table, not a study" in refusal(capsys, "check", LAYOUT, STUDY)


def test_results_in_place_of_a_study(capsys, tmp_path):
    shutil.copytree(STUDY, tmp_path / "inputs")
    assert f"its copy in {tmp_path / 'inputs'}" in refusal(capsys, "check", tmp_path, LAYOUT)


def test_a_misspelt_command(capsys):
    assert "'check'? See menshin --help." in refusal(capsys, "chek")


@pytest.mark.parametrize("kind", ["verify", "sensitivity"])
def test_a_folder_that_is_no_search_is_rebuilt_but_not_served(capsys, tmp_path, kind):
    folder, record = tmp_path / "out", tmp_path / "sines.csv"
    if kind == "verify":
        record.write_bytes(columns_bytes(sines()))
        explorer.verify(STUDY, LAYOUT, motions=record, out=folder)
    else:
        explorer.sensitivity(STUDY, LAYOUT, alpha=1.2, gamma=1.3, out=folder)
    (page,) = folder.glob("*.html")
    first = page.read_bytes()
    page.unlink()
    assert main(["dashboard", str(folder)]) == 0
    assert page.read_bytes() == first
    assert f"results of menshin {kind}, not those of a search" in refusal(capsys, "serve", folder)
    (folder / ("verify/result.json" if kind == "verify" else "layout.json")).unlink()
    assert "no result yet" in refusal(capsys, "dashboard", folder)


def test_swapped_arguments_in_python():
    with pytest.raises(explorer.InputError, match="The study is given as int"):
        explorer.sample(100, STUDY)


def test_a_row_of_what_was_explored_can_be_checked():
    layouts = explorer.sample(STUDY, 3)
    explored = explored_frame(layouts, explorer.evaluate(STUDY, layouts))
    assert explorer.check(STUDY, explored.iloc[1]).cost == explored["cost"].iloc[1]
    with pytest.raises(explorer.InputError, match="X9Y9"):
        explorer.check(STUDY, explored.assign(X9Y9=layouts.iloc[1, 0]).iloc[1])


@pytest.mark.parametrize("slip", [{"out": 3}, {"progress": True}])
@pytest.mark.parametrize("name", ["optimise", "sweep", "sensitivity"])
def test_a_wrong_kind_of_argument_is_an_input_error(name, slip):
    count = {"count": 10} if name == "sweep" else {}
    with pytest.raises(explorer.InputError, match=f"{next(iter(slip))} is"):
        getattr(explorer, name)(EXAMPLES / "tiny", **count, **slip)
