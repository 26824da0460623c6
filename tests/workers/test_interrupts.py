"""Ctrl-C is never lost, and leaves a whole folder."""

import json
import signal
import sys
import time
from contextlib import suppress

import pytest

import explorer
from explorer.runs.search.job import Request, run_study
from explorer.workers.interrupts import ctrl_c
from tests.study_files import EXAMPLES


@pytest.fixture(autouse=True)
def usual_handler():
    """A test run in the background inherits an ignored SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def press():
    signal.raise_signal(signal.SIGINT)


def in_a_finaliser():
    type("Garbage", (), {"__del__": lambda self: press()})()


def in_a_library_that_catches_it():
    with suppress(BaseException):
        press()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("lose", [in_a_finaliser, in_a_library_that_catches_it])
def test_one_that_is_dropped_comes_again(lose):
    finished = []
    with pytest.raises(KeyboardInterrupt), ctrl_c():
        lose()
        for _ in range(6000):
            time.sleep(0.01)
        finished.append(True)
    assert not finished


def test_an_import_is_not_cut_in_half(tmp_path, monkeypatch):
    (tmp_path / "pressing.py").write_text("import signal\nsignal.raise_signal(signal.SIGINT)\nWHOLE = True")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(KeyboardInterrupt), ctrl_c():
        __import__("pressing")
    assert sys.modules.pop("pressing").WHOLE


def test_a_programs_own_handler_is_left_alone():
    seen = []
    signal.signal(signal.SIGINT, lambda *_: seen.append(True))
    with ctrl_c():
        press()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    assert seen == [True]


def test_a_second_one_lets_the_result_and_the_page_be_written(tmp_path):
    def draw(folder):
        press()
        (folder / "dashboard.html").write_text("whole")

    request = Request(quick=True, watch=lambda progress: press())
    with pytest.raises(KeyboardInterrupt):
        run_study(explorer.load_study(EXAMPLES / "tiny"), tmp_path, request, draw)
    assert json.loads((tmp_path / "result.json").read_bytes())["stopped"] == "interrupt"
    assert (tmp_path / "dashboard.html").read_text() == "whole"
