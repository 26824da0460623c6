"""`verify --find`, on a pavilion small enough for every layout to go through the motion."""

import json
import re
import shutil
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import explorer
from dashboards.page.verification import stored_sections
from explorer.checking.layout import check_layout
from explorer.cli.main import main
from explorer.document import Chart
from explorer.dynamics.finding.candidates import candidates_of
from explorer.dynamics.finding.finder import Finder
from explorer.dynamics.finding.restrictions import Restriction, force_caps, narrowed
from explorer.dynamics.finding.systems import each_system
from explorer.dynamics.motions import suite
from explorer.dynamics.motions.column_records import columns_bytes
from explorer.runs.search.job import Request, run_study
from explorer.workers.pool import InProcess
from tests.dynamics.buildings import sines, worked
from tests.evaluation.pavilion import pavilion
from tests.search.truth import every_layout
from tests.study.test_wishes import SLIDER

SHORT = sines(6.0)


def choice_of_bearings():
    """One bearing under all four corners, and one count of oil dampers both ways."""
    files = pavilion()
    files.settings["isolation"] |= {"clearance_m": 0.8, "clearance_use": "none"}
    bearing, oil = files.devices
    files.devices = [
        bearing,
        bearing | {"id": "LONG", "price": 130, "ultimate_m": 0.7},
        bearing | {"id": "LONGER", "price": 190, "ultimate_m": 0.8},
        bearing | {"id": "STRONG", "price": 110, "qd_kn": 70.0},
        oil,
    ]
    for row in files.supports:
        row["group"] = "corners"
    for row in files.slots:
        row |= {"group": "dampers", "max_count": 2}
    return files


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """A run with no price curves, as a quick one or an earlier release's is."""
    home = tmp_path_factory.mktemp("find")
    study = explorer.load_study(choice_of_bearings().write(home / "study"))
    run_study(study, home / "run", Request(quick=True), lambda folder: None)
    (home / "record.csv").write_bytes(columns_bytes(SHORT))
    return home


@pytest.fixture
def here(stored, tmp_path, monkeypatch):
    """A copy of it. Fitting takes long, so seed n gives the record at 1 + n/5 times its size."""
    monkeypatch.chdir(shutil.copytree(stored, tmp_path / "here"))

    def fitted(study, seed, number):
        size = 1 + seed / 5 * (number == 1)
        return replace(
            SHORT, name=f"fitted-{number}", source="fitted", acceleration=SHORT.acceleration * size
        )

    monkeypatch.setattr(suite, "fitted_motion", fitted)
    monkeypatch.setattr("explorer.runs.job.open_pool", lambda *_: nullcontext(InProcess()))
    monkeypatch.setattr("explorer.api.verifying.draw_page", lambda folder: None)


def every_candidate(study, scale, acceleration=None):
    """Each compliant layout under the motion, cheapest first."""
    problem, picks, results = every_layout(study)
    rows = [problem.space.layout(own).rows(study) for own in picks[results.compliant]]
    histories = worked(study, rows, [SHORT.scaled(scale)])
    sheets = list({id(case.sheet): case.sheet for case in histories}.values())
    return sorted(candidates_of(sheets, histories, acceleration), key=lambda candidate: candidate.sheet.cost)


def within(candidate, clearance, acceleration):
    """From the raw peaks. Every oil damper here has one limit velocity."""
    peaks, most = candidate.entry["peaks"], min(candidate.entry["delta_max_m"], clearance)
    return (
        peaks["displacement_m"] <= most
        and peaks["drift"] <= 1 / 200
        and (peaks["damper_velocity_m_s"] or 0) <= 3.0
        and peaks["floor_acceleration_m_s2"] <= (acceleration or 99)
    )


@pytest.mark.parametrize(
    ("scale", "clearance", "acceleration", "devices"),
    [
        (1.5, 0.8, None, {"LR"}),
        (2.3, 0.8, None, {"LONG"}),
        (2.7, 0.58, None, {"LONG", "OD"}),
        (2.9, 0.8, 2.0, {"LONGER", "OD"}),
        (2.3, 0.8, 1.0, None),
    ],
)
def test_the_searches_alone_reach_the_true_cheapest(scale, clearance, acceleration, devices, load_files):
    files = choice_of_bearings()
    files.settings["isolation"]["clearance_m"] = clearance
    candidates = every_candidate(load_files(files), scale, acceleration)
    by_layout = {candidate.sheet.layout: candidate for candidate in candidates}
    truth = next((candidate for candidate in candidates if within(candidate, clearance, acceleration)), None)

    def analyse(sheets):
        return [by_layout[sheet.layout] for sheet in sheets]

    finder = Finder(candidates[0].sheet.study, 0, analyse, InProcess().map, lambda _: None)
    finder.add(candidates[:1])
    finder.search(from_search=True)
    assert finder.best is truth
    assert devices == (truth and {line["device"] for line in truth.sheet.bill})


@pytest.mark.parametrize("source", ["curves", "table"])
def test_known_layouts_are_tried_but_never_one_that_fails_the_check(source, load_files):
    files = choice_of_bearings()
    candidates = every_candidate(load_files(files), 2.3)
    files.devices[1]["max_pressure_mpa"] = 1.0
    study, by_layout = load_files(files), {candidate.sheet.layout: candidate for candidate in candidates}
    passing = [own for own in candidates if within(own, 0.8, None)]
    truth = next(own for own in passing if check_layout(study, own.sheet.layout).compliant)
    assert truth is not passing[0]

    def analyse(sheets):
        return [by_layout[sheet.layout] for sheet in sheets]

    finder = Finder(study, 0, analyse, InProcess().map, lambda _: None)
    finder.add(candidates[:1])
    if source == "curves":
        finder.scan_curves([[(own.sheet.cost, own.sheet.layout) for own in candidates]])
    else:
        finder.sample(
            np.array([own.sheet.cost for own in candidates]), lambda row: candidates[row].sheet.layout
        )
    assert finder.best is truth


def test_the_winner_is_checked_written_drawn_and_tried_afresh(here, capsys):
    command = ["verify", "run", "--find", "--fitted", "1", "--scale", "2.3"]
    assert main([*command, "--json"]) == 0
    out, err = capsys.readouterr()
    result, study = json.loads(out), explorer.load_study("study")
    found, fresh = result["found"], result["finding"]["fresh"]
    check = explorer.check(study, Path("run", found["file"]))
    assert (check.compliant, check.cost, found["cost"]) == (True, 520, 520)
    assert set(found) >= set(json.loads(Path("run/result.json").read_text())["shortlist"][0])
    assert (result["layouts"][0]["exceeds"], found["exceeds"]) == (["delta_max"], [])
    assert "Finding:" in err

    # The manual's command for the fresh motions. The first is a fifth stronger than the one that chose it.
    again = explorer.verify(study, Path("run", found["file"]), fitted=6, seed=1, scale=2.3).layouts[0]
    assert fresh["peaks"] == pytest.approx(again["peaks"])
    assert (fresh["seed"], fresh["within"], fresh["exceeds"]) == (1, 5, ["delta_max"])

    section, _ = stored_sections(study, Path("run"))
    plan, _ = (own.figure("ja") for own in section.blocks if isinstance(own, Chart))
    assert plan["data"][0]["name"] == "LONG (4)"

    assert main(command) == 0
    out = capsys.readouterr().out
    assert all(part in out for part in ("120 (30.0 %) more", "in 5 of 6", "no proof", "found.csv"))
    assert json.loads(Path("run/verify/result.json").read_text()) == result


def test_with_none_found_it_says_what_blocks_it(here, capsys):
    Path("run/verify").mkdir()
    Path("run/verify/found.csv").write_text("an earlier search_restricted")
    assert main(["verify", "run", "--find", "--motion", "record.csv", "--max-acceleration", "0.2"]) == 1
    out, result = capsys.readouterr().out, json.loads(Path("run/verify/result.json").read_text())
    facts = result["finding"]
    assert (result["found"], facts["fresh"], facts["blocking"]) == (None, None, ["acceleration"])
    least = min(
        own.entry["peaks"]["floor_acceleration_m_s2"]
        for own in every_candidate(explorer.load_study("study"), 1)
    )
    assert facts["least_ratios"]["acceleration"] == pytest.approx(least / 0.2, rel=1e-3)
    assert least <= float(re.search(r"an acceleration limit of (\S+)", out)[1]) < least + 0.002
    assert explorer.check("study", Path("run", facts["nearest"]["file"])).compliant
    assert not Path("run/verify/found.csv").exists()


def test_records_alone_and_no_clearance(here, load_files):
    files = choice_of_bearings()
    files.settings["isolation"] = pavilion().settings["isolation"]
    study = load_files(files)
    explorer.sweep(study, sampling="all", out="sweep")
    done = explorer.verify("sweep", motions="record.csv", scale=2, find=True, out="own")
    # It passes δr and its gap, which is said, and is no reason to pay for other bearings.
    assert (done.found["cost"], done.found["exceeds"][0]) == (400, "clearance")
    assert [own["scale"] for own in done.to_dict()["finding"]["fresh"]["motions"]] == [1] * 6
    page = json.dumps(stored_sections(study, done.folder)[0].blocks[:3], default=str)
    assert "Only your records chose it" in page
    assert "The study gives no clearance" in page


def test_an_acceleration_limit_alone_only_warns(here):
    done = explorer.verify("run", motions="record.csv", max_acceleration=0.2)
    assert done.layouts[0]["exceeds"] == ["acceleration"]
    assert "past the limit of 0.2 m/s²" in done.warnings[0]
    assert (done.compliant, done.found, "found" in done.to_dict()) == (True, None, False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["study", "run/best.csv", "--find"], "starts from a run"),
        (["run", "run/best.csv", "--find"], "starts from a run"),
        (["run", "--max-acceleration", "300"], "limit is 300"),
        (["run", "--max-acceleration", "0"], "limit is 0"),
    ],
)
def test_bad_input(here, arguments, cause, capsys):
    assert main(["verify", *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_a_restriction_never_loosens_the_study(load_files):
    files = choice_of_bearings()
    files.settings["limits"]["margin"] = {"drift": 0.5}
    study = load_files(files)
    assert [narrowed(study, Restriction(drift=own)).limits.margin["drift"] for own in (0.4, 0.6)] == [
        0.4,
        0.5,
    ]
    assert [own.id for own in narrowed(study, Restriction(least_delta_max_m=0.6)).catalogue] == [
        "LONGER",
        "OD",
    ]
    assert narrowed(study, Restriction(least_delta_max_m=0.65)) is None
    assert force_caps(replace(study, route="prescriptive")) == ["base_shear_coefficient"]


def test_each_family_of_friction_is_a_start_with_and_without_oil(load_files):
    files = pavilion()
    files.devices += [SLIDER | {"id": "LOW", "friction": 0.01}, SLIDER | {"id": "HIGH", "friction": 0.1}]
    starts = {(*sorted(own.without), own.needs_oil) for own in each_system(load_files(files))}
    assert starts >= {("LOW", False), ("LOW", True), ("HIGH", False), ("HIGH", True)}
