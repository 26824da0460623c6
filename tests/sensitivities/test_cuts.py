"""A range that stops short of its default says so, wherever its results are read."""

import pytest

import explorer
from explorer.cli.main import main
from explorer.sensitivities.cuts import cut_notices
from tests.sensitivities.editing import small
from tests.study_files import EXAMPLES

BASELINE = EXAMPLES / "tiny/baseline.csv"


def test_a_cut_width_is_told_beside_the_count_of_cells(capsys, tmp_path):
    files = small()
    files.settings["isolation"]["variation"] = "bounds"
    # The soft state keeps 5 % of its stiffness at a width of 0.95/0.8 = 1.1875.
    files.devices[0]["stiffness_low"] = 0.2
    found = explorer.sensitivity(files.write(tmp_path / "study"), BASELINE, out=tmp_path / "out", workers=1)
    told = "stops at 1.18, short of the default 1.6"
    assert found.cells["width"].max() == 1.18
    assert [files.devices[0]["id"] in notice for notice in found.notices if told in notice] == [True]
    assert told in repr(found) and told in found.page.read_text(encoding="utf-8")
    main(["sensitivity", str(tmp_path / "out"), str(BASELINE), "--workers", "1"])
    assert told in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(("stated", "told"), [({}, True), ({"strength_factor": [0.9, 1.02]}, False)])
def test_a_cut_strength_is_told_unless_the_study_chose_it(tmp_path, stated, told):
    files = small()
    files.settings["sensitivity"] = stated
    curved = files.curves[0]["id"]
    files.curves[0]["qd_ratio"] = 0.96
    layout = [(own["name"], curved, 1) for own in files.supports]
    found = explorer.sensitivity(files.write(tmp_path / "study"), layout, out=tmp_path / "out", workers=1)
    cuts = [notice for notice in found.notices if "stops at ×1.0417, short of the default ×1.1" in notice]
    assert [curved in notice for notice in cuts] == [True] * told


def test_whole_ranges_need_no_notice_but_one_that_moves_nothing_does(tmp_path):
    files = small()
    files.settings["sensitivity"] = {"width": [1, 1.5]}
    study = explorer.load_study(files.write(tmp_path))
    found = {"cells": [{"width": None}], "ranges": {"slider.strength": [0.9, 1.1]}}
    assert [text.en for text in cut_notices(study, found)] == [
        "These ranges of [sensitivity] move nothing in this study: width."
    ]
