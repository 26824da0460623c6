"""Why nothing complies, and what helps. The pavilion's δr and base shear are known in closed form."""

import json
import math

import pytest

import explorer
from explorer.cli.main import main
from explorer.layouts.files import layout_from_rows
from explorer.search.question import cheapest
from explorer.search.remedies import reasons
from explorer.search.remedies.reasons import search_one
from explorer.study.archive import digest
from tests.evaluation import pavilion as p
from tests.runs.short_run import short_run
from tests.study_files import EXAMPLES


@pytest.fixture
def run(tmp_path):
    def run_without_dampers(files):
        files.slots = []
        result = short_run(files.write(tmp_path / "study"), tmp_path / "run")
        assert (result["status"], result["cost"], result["lower_bound"]) == ("impossible", None, None)
        assert all(remedy["compliant"] for remedy in result["remedies"])
        return result, {remedy["change"]: remedy["text"] for remedy in result["remedies"]}

    return run_without_dampers


def test_slender_is_impossible_for_uplift():
    outcome = cheapest(explorer.load_study(EXAMPLES / "slender"))
    assert outcome.status == "impossible"
    assert "uplift" in outcome.blocking


def test_the_smallest_clearance_that_helps(run):
    files = p.pavilion()
    files.settings["isolation"] |= {"clearance_m": 0.15, "clearance_use": "none"}
    result, remedies = run(files)
    assert result["blocking"] == result["nearest"][0]["failing"] == ["clearance"]
    assert remedies["clearance_m"] == f"a clearance of {math.ceil((p.DELTA_R + 0.1) * 100) / 100:g} m"


def test_the_smallest_base_shear_limit_that_helps(run):
    files = p.pavilion()
    files.settings["limits"] = {"max_base_shear": 0.05}
    assert run(files)[1]["max_base_shear"] == f"max_base_shear = {math.ceil(p.BASE_SHEAR * 200) / 200:g}"


def test_area_per_bearing_may_be_waived_or_met_with_more_bearings(run):
    files = p.pavilion()
    files.settings["building"]["footprint_m2"] = 63.0
    files.devices[0]["k2_kn_m"] = 150.0
    result, remedies = run(files)
    assert set(remedies) == {"waive_area_per_bearing", "more_supports"}
    assert "lawful" in result["warnings"][0]


def test_a_larger_bearing_helps_with_pressure(run):
    files = p.pavilion()
    # The area must grow by 1.3, so the diameter by 1.14.
    files.devices[0]["max_pressure_mpa"] = p.NL / p.AREA / 1000 / 1.3
    result, remedies = run(files)
    assert result["blocking"] == ["long_term_pressure"]
    assert remedies["larger_bearing"].startswith("bearings 1.2 times")


def test_a_criterion_with_a_margin_can_block_alone(run):
    files = p.pavilion()
    files.settings["limits"] = {"max_base_shear": 0.05, "margin": {"base_shear": 0.9}}
    assert run(files)[0]["blocking"] == ["base_shear"]


def test_a_resumed_run_repeats_no_side_search(tmp_path, monkeypatch):
    files = p.pavilion()
    files.settings["limits"] = {"max_base_shear": 0.05}
    study, searched = files.write(tmp_path / "study"), []

    def twice_then_stop(seed, trial):
        if len(searched) % 3 == 2:
            searched.append(None)
            raise KeyboardInterrupt
        searched.append((digest(trial[0]), trial[1]))
        return search_one(seed, trial)

    whole = short_run(study, tmp_path / "whole")
    monkeypatch.setattr(reasons, "search_one", twice_then_stop)
    result = next(r for _ in range(40) if (r := short_run(study, tmp_path / "run"))["finished"])
    assert result["remedies"] == whole["remedies"]
    assert len(set(filter(None, searched))) == len(list(filter(None, searched))) > 4


def test_a_baseline_outside_the_rules_is_said_to_be(tmp_path):
    files = p.pavilion()
    files.devices.append(files.devices[0] | {"id": "DEAR", "price": 150})
    files.supports[0]["allowed"] = "DEAR"
    study = files.write(tmp_path / "study")
    result = short_run(
        study, tmp_path / "run", baseline=layout_from_rows(explorer.load_study(study), p.LAYOUT)
    )
    assert (result["lower_bound"], result["baseline"]["cost"]) == (450, 400)
    assert not result["baseline"]["within_rules"]
    assert "within its group, allowed and max_count rules" in result["bound"]


def test_two_faults_need_two_changes(run):
    files = p.pavilion()
    files.settings["isolation"] |= {"clearance_m": 0.15, "clearance_use": "none"}
    files.settings["limits"] = {"max_base_shear": 0.05}
    result, remedies = run(files)
    assert set(result["blocking"]) == {"clearance", "base_shear"}
    assert list(remedies) == ["clearance_m+max_base_shear"]


def test_out_of_scope_exits_1_and_offers_nothing(tmp_path, capsys):
    files = p.pavilion()
    files.settings["site"]["liquefiable"] = True
    assert main(["run", str(files.write(tmp_path / "study")), "--out", str(tmp_path / "run"), "--json"]) == 1
    result = json.loads(capsys.readouterr().out)
    assert (result["status"], result["blocking"], result["remedies"]) == ("impossible", ["scope"], [])
    assert not (tmp_path / "run" / "best.csv").exists()
