"""The fewest changes in zones, and with a new support. The truths come from enumeration."""

import numpy as np
import pytest

import explorer
from explorer.layouts.files import layout_of
from explorer.study.zones import is_zoned
from tests.runs.test_recommended import heavier, named, run, said
from tests.search.truth import every_layout
from tests.study.test_wishes import nine_columns
from tests.study_files import write_table


def fewest(study, rows, only_zoned):
    """The fewest changes, and the least cost with so few."""
    problem, picks, results = every_layout(study)
    found = []
    for row in np.flatnonzero(results.compliant):
        layout = problem.space.layout(picks[row])
        if not only_zoned or is_zoned(study, layout):
            found.append((len(set(layout.rows(study)) - set(map(tuple, rows))), results.cost[row]))
    return min(found)


def test_a_new_support_is_one_change(tmp_path):
    first = run(nine_columns(), tmp_path / "first", quick=True)
    files = nine_columns()
    files.supports.append({"name": "31", "x_m": 8.5, "y_m": 4.0, "load_kn": 100.0})
    files.settings["building"]["base_weight_kn"] += 100
    file = first.folder / "best.csv"
    result = run(files, tmp_path, baseline=first.folder).to_dict()
    baseline, study = result["baseline"], explorer.load_study(tmp_path / "study")
    assert (baseline["bare"], baseline["compliant"], baseline["cost"]) == (["31"], False, None)
    for entry, only_zoned in ((baseline["steps"][0], False), (baseline["zoned"], True)):
        assert (len(entry["changes"]), entry["cost"]) == fewest(study, baseline["layout"], only_zoned)
        assert [own["from"] for own in entry["changes"] if own["position"] == "31"] == [None]
    assert "no bearing at 31" in said(result, "baseline")
    from_file = explorer.optimise(study, out=tmp_path / "quick", baseline=file, quick=True).to_dict()
    assert from_file["baseline"]["bare"] == ["31"]
    with pytest.raises(explorer.InputError, match="bare"):
        explorer.check(study, file)


def test_the_zoned_answer_changes_whole_zones(tmp_path):
    files = heavier(nine_columns(), 1.2)
    rows = [
        {"position": own["name"], "device": "SL" if own["name"] == "01" else "LR"} for own in files.supports
    ]
    write_table(tmp_path / "own.csv", rows)
    result = run(files, tmp_path, baseline=tmp_path / "own.csv").to_dict()
    study, zoned = explorer.load_study(tmp_path / "study"), result["baseline"]["zoned"]
    assert not is_zoned(study, layout_of(study, result["baseline"]))
    assert (len(zoned["changes"]), zoned["cost"]) == fewest(study, result["baseline"]["layout"], True)
    entry = named(result, "fewest_changes_zoned")
    assert (entry["layout"], entry["zones"]) == (zoned["layout"], zoned["zones"])
    assert explorer.check(study, tmp_path / "run" / "shortlist" / "fewest_changes_zoned.csv").compliant
    assert "in zones" in said(result, "baseline")


def test_a_baseline_with_no_bearing_at_all_is_refused(tmp_path):
    with pytest.raises(explorer.InputError, match="bare"):
        run(nine_columns(), tmp_path, baseline=[])
