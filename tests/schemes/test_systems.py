"""The systems, the makers and the zoned recommendation of a run. The truths come from enumeration."""

import json
import math
from collections import Counter

import numpy as np
import optuna
import pytest
from optuna.storages.journal import JournalFileBackend, JournalStorage

import explorer
from explorer.runs.search.job import Request, run_study
from explorer.schemes.recommendation import Recommender
from explorer.schemes.systems import compare, parts_of
from explorer.search.request import SearchRequest, cheapest
from explorer.search.tuning import RUN, Budget
from explorer.study.axial import with_stricter_axial_forces
from explorer.study.wishes import steps_of, wishes_of
from explorer.study.zones import named_positions, zones_of
from tests.random_studies import random_study
from tests.search.truth import every_layout, grouped
from tests.study.test_wishes import nine_columns
from tests.study_files import EXAMPLES, StudyFiles


def truth_of(study, part, zones):
    """The least cost of the system's layouts in these zones."""
    problem, picks, results = every_layout(grouped(study, part.devices, zones))
    kinds = np.array([*(device.kind for device in part.devices), ""])[problem.device][problem.first + picks]
    has_all = np.all([np.isin(kinds, list(own)).any(axis=1) for own in part.required], axis=0)
    return results.cost[results.compliant & has_all].min(initial=math.inf)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Tiny with two makers, and each result as its page was drawn."""
    folder, files, drawn = tmp_path_factory.mktemp("schemes"), StudyFiles.read(EXAMPLES / "tiny"), []
    for number, device in enumerate(files.devices):
        device["maker"] = "Third" if "damper" in device["kind"] else "AB"[number % 2]
    study = explorer.load_study(files.write(folder / "study"))

    def draw(out):
        drawn.append(json.loads((out / "result.json").read_text("utf-8")))
        (out / "dashboard.html").touch()

    return study, *run_study(study, folder / "run", Request(), draw), drawn


def test_each_system_and_maker_costs_what_enumeration_says(run):
    study, folder, result, _ = run
    assert [own["maker"] for own in result["makers"]] == ["A", "B"]
    assert len(result["schemes"]) >= 3
    for part, entry in zip(parts_of(study), result["schemes"] + result["makers"], strict=True):
        truth = truth_of(study, part, entry["zones"])
        if entry["layout"]:
            assert entry["lower_bound"] <= truth == entry["cost"]
            assert explorer.check(study, folder / entry["file"]).cost == truth
            assert {device for _, device, _ in entry["layout"]} <= {device.id for device in part.devices}
        else:
            assert (truth, entry["status"]) == (math.inf, "impossible")
            assert entry["blocking"]


def test_a_systems_bound_holds_by_its_rows_alone(load_files):
    bounded = 0
    for seed in range(8):
        study = load_files(random_study(seed, small=True))
        for part in parts_of(study):
            found, _ = compare(study, part, (), Budget(12, 1, persists=False, enumerates=False), 0)
            if found.blocking != ("allowed",):
                zones = named_positions(study.plan(), zones_of(study.plan(), found.level))
                truth = truth_of(study, part, zones)
                assert found.lower_bound <= truth
                bounded += truth < math.inf
    assert bounded >= 3


def test_the_answer_comes_first(run):
    first, *_, last = run[3]
    assert (first["finished"], first["stopped"], first["cost"]) == (False, None, last["cost"])
    assert first["pending"] == ["schemes", "recommendation", "curves"]
    assert (last["finished"], last["pending"]) == (True, [])
    assert {"cheapest", "trials", "schemes", "recommendation", "pages"} <= set(last["phases"])


def test_the_recommended_layout_is_zoned(run):
    study, folder, result, _ = run
    (entry,) = (own for own in result["shortlist"] if "recommended" in own["names"])
    held = {position: (device, count) for position, device, count in entry["layout"]}
    assert sorted(name for own in entry["zones"].values() for name in own) == sorted(
        position.name for position in study.plan().positions
    )
    assert all(len({held.get(name) for name in own}) == 1 for own in entry["zones"].values())
    assert min(Counter(device for device, _ in held.values()).values()) > 1
    (axial,) = (own for own in result["wishes"] if own["name"] == "axial_forces")
    assert (axial["state"], axial["value"]) == ("met", "all")
    assert explorer.check(with_stricter_axial_forces(study), folder / entry["file"]).compliant


def test_the_journal_has_readable_trials_that_minimise_cost(run):
    _, folder, result, _ = run
    storage = JournalStorage(JournalFileBackend(str(folder / "journal.log")))
    journal = optuna.load_study(study_name="menshin", storage=storage)
    assert journal.direction == optuna.study.StudyDirection.MINIMIZE
    assert any(name.startswith("corner") for name in journal.trials[0].params)
    assert all(isinstance(value, str) for value in journal.trials[0].params.values())
    assert journal.best_value >= result["cost"]


def test_a_wish_gives_way_by_steps(load_files):
    """Rubber costs twice a slider, so the premium pays for it at the corners, and not all round."""
    study = load_files(nine_columns())
    least = cheapest(SearchRequest(study))
    at_corners = 4 * 100 + 5 * 50
    assert least.cost <= at_corners
    found = Recommender(study, [least.layout], at_corners + 100, RUN.wish, 0).recommend()
    (wish,) = (own for own in found.wishes if own.name == "perimeter_kinds")
    assert (wish.state, wish.value) == ("met", "corners")
    assert {found.layout.options[at].device for at in (0, 2, 6, 8)} == {"LR"}


def test_a_study_that_lists_its_wishes_gets_just_those(load_files):
    files = nine_columns()
    assert wishes_of(load_files(files))[:3] == ["zones", "weight_tolerance", "axial_forces"]
    assert steps_of(load_files(files), "weight_tolerance") == [0.05, 0.03]
    files.settings["recommend"] = {"weight_tolerance": 0.08}
    assert steps_of(load_files(files), "weight_tolerance") == [0.08]
    files.settings["recommend"] = {"wishes": ["weight_tolerance"]}
    assert (wishes_of(load_files(files)), steps_of(load_files(files), "weight_tolerance")) == (
        ["weight_tolerance"],
        [0.05],
    )
    files.settings["recommend"] |= {"zones": True}
    assert wishes_of(load_files(files)) == ["zones", "weight_tolerance"]
