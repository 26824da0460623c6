"""Why nothing complies, and what helps. The pavilion's δr and base shear are known in closed form."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

import explorer
from explorer.cli.main import main
from explorer.layouts.files import layout_from_rows, read_layout
from explorer.runs.search import job
from explorer.search.remedies import reasons
from explorer.search.request import SearchRequest, cheapest, in_this_process
from explorer.study.archive import digest
from explorer.wording.run import NO_TENSION, OWN_FORCES, answer, conflict, summary_sections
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
    outcome = cheapest(SearchRequest(explorer.load_study(EXAMPLES / "slender")))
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

    def twice_then_stop(_, request):
        if len(searched) % 3 == 2:
            searched.append(None)
            raise KeyboardInterrupt
        searched.append((digest(request.study), request.budget))
        return cheapest(request)

    whole = short_run(study, tmp_path / "whole")
    monkeypatch.setattr(job, "answer", twice_then_stop)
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
    assert not result["conflict"]


def test_out_of_scope_exits_1_and_offers_nothing(tmp_path, capsys):
    files = p.pavilion()
    files.settings["site"]["liquefiable"] = True
    assert main(["run", str(files.write(tmp_path / "study")), "--out", str(tmp_path / "run"), "--json"]) == 1
    result = json.loads(capsys.readouterr().out)
    assert (result["status"], result["blocking"], result["remedies"]) == ("impossible", ["scope"], [])
    assert not (tmp_path / "run" / "best.csv").exists()


def helps(result):
    (section,) = (own for own in summary_sections(result) if own.key == "remedies")
    return " ".join(block.text.en for block in section.blocks if hasattr(block, "text"))


def test_uplift_and_clearance_conflict_and_the_wider_gap_comes_first(monkeypatch):
    """The gap is 0.8 m, and `check` passes a layout with 0.85 m. The layouts are a run's nearest misses."""
    folder = Path(__file__).parents[1] / "faults" / "wrong-blocker"
    study = explorer.load_study(folder)
    misses = [read_layout(study, folder / f"{name}.csv") for name in ("uplift-and-clearance", "uplift")]

    assert set(reasons.blockers(study, misses, in_this_process)) == {"uplift", "clearance"}
    offered = {own.key: own for own in reasons.changes(study, ["uplift", "clearance"])}
    assert list(offered).index("clearance_m") < list(offered).index("soil_layers")
    monkeypatch.setattr(reasons, "changes", lambda *_: [replace(offered["clearance_m"], steps=[0.85])])
    (remedy,) = reasons.remedies(study, ["uplift", "clearance"], in_this_process, misses)
    assert remedy.sheet.compliant
    assert list(reasons.blockers_shown(study, [remedy])) == ["clearance"]


def test_a_conflict_is_named(run):
    """The bearings move too far, and with three times the yield force they take too much shear."""
    files = p.pavilion()
    files.devices.append(files.devices[0] | {"id": "STRONG", "qd_kn": 3 * p.QD})
    files.supports = [own | {"group": "all"} for own in files.supports]
    files.settings["isolation"] |= {"clearance_m": round(p.DELTA_R + 0.09, 3), "clearance_use": "none"}
    files.settings["limits"] = {"max_base_shear": round(1.001 * p.BASE_SHEAR, 5)}
    result, _ = run(files)
    assert set(result["blocking"]) == {"clearance", "base_shear"}
    assert conflict(result) in [block.text for block in answer(result)]


def test_estimated_uplift_asks_for_the_frames_forces_and_no_wider_base(run):
    files = p.pavilion()
    files.storeys[0]["height_m"] = 20.0
    files.settings["building"]["height_m"] = 20.5
    for support in files.supports:
        support |= {"x_m": support["x_m"] / 3, "y_m": support["y_m"] / 3}
    result, remedies = run(files)
    assert "uplift" in result["blocking"] and "wider_base" not in remedies
    assert NO_TENSION.en in helps(result) and OWN_FORCES.en in helps(result)
    assert OWN_FORCES.en not in helps(result | {"axial_forces_estimated": False})


def test_a_stored_wider_base_is_still_shown():
    stored = json.loads((Path(__file__).parents[1] / "runs/format-1/finished/result.json").read_bytes())
    remedy = stored["shortlist"][0] | {"change": "wider_base", "text": "spread", "text_ja": "広げる"}
    stored |= {"blocking": ["uplift"], "remedies": [remedy]}
    (section,) = (own for own in summary_sections(stored) if own.key == "remedies")
    assert section.blocks[1].rows[0][0].en == "spread"
