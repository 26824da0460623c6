"""Why nothing complies, and what helps. The pavilion's δr and base shear are known in closed form."""

import json
import math

import pytest

import explorer
from explorer.cli.main import main
from explorer.search.driver import cheapest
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
