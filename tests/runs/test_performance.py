"""`[performance]`, on a pavilion small enough for every layout to go through the motion."""

import json
from dataclasses import replace

import pytest

import explorer
from explorer.dynamics.motions import suite
from explorer.layouts.files import layout_of
from explorer.runs.search.job import Request, run_study
from explorer.runs.time_histories import stored_history
from explorer.study.archive import digest
from explorer.study.shortlist import shortlisted
from explorer.study.zones import is_zoned
from tests.dynamics.test_finding import SHORT, choice_of_bearings, every_candidate, within
from tests.runs.test_recommended import said

SCALE = 2.9


@pytest.fixture(autouse=True)
def short_motions(monkeypatch):
    def fitted(study, seed, number):
        return replace(
            SHORT, name=f"fitted-{number}", source="fitted", acceleration=SHORT.acceleration * SCALE
        )

    monkeypatch.setattr(suite, "fitted_motion", fitted)


def with_goal(load_files, acceleration):
    files = choice_of_bearings()
    files.settings["performance"] = {"max_acceleration_m_s2": acceleration, "fitted": 1}
    return load_files(files)


def test_the_true_cheapest_is_recommended_and_again_after_a_stop(load_files, tmp_path):
    study, interim = with_goal(load_files, 2.0), []
    zoned = [own for own in every_candidate(study, SCALE) if is_zoned(study, own.sheet.layout)]
    truth = next(own for own in zoned if within(own, 0.8, 2.0))

    def draw(folder):
        interim.append(json.loads((folder / "result.json").read_text()))

    folder, result = run_study(study, tmp_path / "whole", Request(), draw)
    recommended = shortlisted(result)["recommended"]
    assert recommended["cost"] == truth.sheet.cost > 1.2 * result["cost"]
    assert recommended["zones"]
    assert result["performance"]["met"]
    assert (result["wishes"][0]["name"], result["wishes"][0]["cost"]) == ("performance", truth.sheet.cost)
    assert next(own["cost"] for own in result["performance"]["prices"] if own["within"]) == truth.sheet.cost
    assert "keeps within" in said(result, "performance")
    assert "acceleration" not in stored_history(folder, study, layout_of(study, recommended)).exceeds
    for own in (own for own in interim if not own["finished"]):
        assert "recommended" not in shortlisted(own)
        assert {"recommendation", "performance"} <= set(own["pending"])

    def stop(_now):
        if interim and interim[-1]["pending"] == ["recommendation", "performance"] and next(calls, 0) == 0:
            raise KeyboardInterrupt

    interim, calls = [], iter([1, 1, 1])
    _, stopped = run_study(study, tmp_path / "stopped", Request(watch=stop), draw)
    assert (stopped["stopped"], stopped["performance"]) == ("interrupt", None)
    _, resumed = run_study(study, tmp_path / "stopped", Request(), draw)
    for key in ("shortlist", "wishes", "performance"):
        assert resumed[key] == result[key]


def test_a_goal_that_nothing_meets_is_said_beside_the_recommended_layout(load_files, tmp_path):
    run = explorer.optimise(with_goal(load_files, 0.2), out=tmp_path / "run")
    result = run.to_dict()
    assert run.recommended.compliant
    assert not result["performance"]["met"]
    assert "the performance goal (none found in zones, at any cost)" in said(result, "wishes")
    assert "No layout was found" in said(result, "performance")


@pytest.mark.parametrize(
    ("section", "words"),
    [({"max_acceleration_m_s2": 250}, "300 gal is 3"), ({"fitted": 0}, "fitted"), ({"fited": 3}, "fitted")],
)
def test_a_wrong_goal_is_refused(section, words, load_files):
    files = choice_of_bearings()
    files.settings["performance"] = section
    with pytest.raises(explorer.InputError, match=words):
        load_files(files)


def test_the_section_alone_is_a_goal_of_six_motions(load_files):
    files = choice_of_bearings()
    plain = load_files(files)
    files.settings["performance"] = {}
    study = load_files(files)
    assert (plain.performance, study.performance.fitted) == (None, 6)
    assert digest(study) != digest(plain)
