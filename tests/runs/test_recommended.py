"""The recommended layout, and a run against an earlier one. The truths come from enumeration."""

import copy
import json

import numpy as np
import pytest

import explorer
from explorer.cli.main import main
from explorer.layouts.files import broken_rules, layout_of
from explorer.runs.entries import without_proof
from explorer.study.archive import digest
from explorer.study.differences import differences
from explorer.wording.run import summary_sections
from tests.search.test_price_curves import searched
from tests.search.truth import every_layout, optimum, with_wishes
from tests.study.test_wishes import nine_columns
from tests.study_files import write_table


def heavier(files, factor):
    """Every weight and load, scaled by hand."""
    files = copy.deepcopy(files)
    files.settings["building"]["base_weight_kn"] *= factor
    for row in files.storeys + files.supports:
        row |= {key: row[key] * factor for key in ("weight_kn", "load_kn", "seismic_load_kn") if row.get(key)}
    return files


def named(result, name):
    (entry,) = (own for own in result["shortlist"] if name in own["names"])
    return entry


def said(result, key, language="en"):
    (section,) = (own for own in summary_sections(result) if own.key == key)
    return " ".join(block.text.in_language(language) for block in section.blocks if hasattr(block, "text"))


def run(files, folder, **more):
    return explorer.optimise(files.write(folder / "study"), out=folder / "run", **more)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    return run(nine_columns(), tmp_path_factory.mktemp("first"))


@pytest.mark.parametrize("premium", [0.0, 0.2, 1.0])
def test_each_wish_costs_what_enumeration_says(premium, tmp_path):
    files = nine_columns()
    wishes = ["min_torsion_ratio", "weight_tolerance", "symmetric", "perimeter_kinds", "max_device_types"]
    files.settings["recommend"] = {"max_premium": premium, "wishes": wishes}
    result, study = run(files, tmp_path).to_dict(), explorer.load_study(tmp_path / "study")
    met, top = [], result["cost"] * (1 + premium)
    for wish in result["wishes"]:
        truth = optimum(with_wishes(study, [*met, wish["name"]]))
        assert wish["state"] == ("met" if truth <= top else "dropped")
        if truth <= top:
            assert wish["lower_bound"] <= wish["cost"] == truth
            met.append(wish["name"])
    entry = named(result, "recommended")
    assert entry["cost"] == result["cost"] + sum(
        w["added_cost"] for w in result["wishes"] if w["name"] in met
    )
    assert not broken_rules(with_wishes(study, met), layout_of(study, entry))
    assert ("Dropped" in said(result, "wishes")) == (len(met) < 5)
    assert (len(met) < 5) if premium == 0 else (len(met) == 5 or premium < 1)


def test_it_passes_with_the_weights_scaled_by_hand(first, load_files):
    assert first.to_dict()["wishes"][1]["value"] == 0.05
    for factor in (0.95, 1.05):
        study = load_files(heavier(nine_columns(), factor))
        assert explorer.check(study, first.folder / "shortlist" / "recommended.csv").compliant
    assert first.recommended.cost == named(first.to_dict(), "recommended")["cost"]


def test_a_study_orders_its_own_wishes(tmp_path):
    files = nine_columns()
    files.settings["recommend"] = {"wishes": ["max_device_types", "symmetric"], "max_device_types": 2}
    wishes = run(files, tmp_path).to_dict()["wishes"]
    assert [(own["name"], own["value"]) for own in wishes] == [("max_device_types", 2), ("symmetric", True)]


def test_a_quick_run_recommends_nothing_until_it_goes_on(first, tmp_path):
    quick = run(nine_columns(), tmp_path, quick=True)
    assert (quick.recommended, quick.to_dict()["wishes"]) == (None, [])
    assert run(nine_columns(), tmp_path).to_dict()["shortlist"] == first.to_dict()["shortlist"]


@pytest.mark.parametrize(
    ("section", "words"),
    [
        ({"wishes": ["symetric"]}, "symmetric"),
        ({"wishes": ["symmetric", "symmetric"]}, "twice"),
        ({"max_premium": 20}, "0.05 for 5 %"),
    ],
)
def test_a_wrong_wish_is_refused(section, words, load_files):
    files = nine_columns()
    files.settings["recommend"] = section
    with pytest.raises(explorer.InputError, match=words):
        load_files(files)


def test_the_defaults_keep_a_studys_hash(load_files):
    files = nine_columns()
    before = digest(load_files(files))
    files.settings["recommend"] = {"max_premium": 0.2}
    assert digest(load_files(files)) == before


def test_an_earlier_run_is_a_baseline(first, tmp_path, capsys):
    files = nine_columns()
    files.supports[4]["allowed"] = "SL"
    files = heavier(files, 1.9)
    folder = str(files.write(tmp_path / "study"))
    assert (
        main(["run", folder, "--out", str(tmp_path / "run"), "--baseline", str(first.folder), "--full"]) == 0
    )
    result = json.loads((tmp_path / "run" / "result.json").read_text())
    baseline, study = result["baseline"], explorer.load_study(folder)
    assert baseline["layout"] == named(first.to_dict(), "recommended")["layout"]

    problem, picks, results = every_layout(study)
    held = layout_of(study, baseline).options
    passing = map(problem.space.layout, picks[results.compliant])
    counts = np.array([sum(a != b for a, b in zip(own.options, held, strict=True)) for own in passing])
    costs = results.cost[results.compliant]
    assert 0 < counts.min() == baseline["least_changes"] == len(baseline["steps"][0]["changes"])
    assert named(result, "fewest_changes")["layout"] == baseline["steps"][0]["layout"]
    for step in baseline["steps"]:
        assert step["cost"] == costs[counts <= len(step["changes"])].min()
    assert len(baseline["changes"]) == counts[costs == costs.min()].min()

    inputs = {line["key"]: line for line in baseline["earlier_run"]["inputs"]}
    assert inputs["supports.load_kn"]["ratios"] == pytest.approx([1.9, 1.9])
    pressure = next(u for u in baseline["earlier_run"]["utilisations"] if u["name"] == "long_term_pressure")
    assert pressure["now"] == pytest.approx(1.9 * pressure["before"])
    assert "supports.load_kn" in capsys.readouterr().out


def test_an_earlier_layout_that_no_longer_fits_is_refused(first, tmp_path):
    files = nine_columns()
    for device in files.devices:
        device["id"] += "-new"
    files.curves = [row | {"id": row["id"] + "-new"} for row in files.curves]
    with pytest.raises(explorer.InputError, match="does not fit this study"):
        run(files, tmp_path, baseline=first.folder)


def test_differences_name_the_rows(load_files):
    files = nine_columns()
    before = load_files(files)
    files.devices[0]["price"] *= 2
    files.settings.setdefault("limits", {})["max_base_shear"] = 0.3
    files.devices.append(files.devices[0] | {"id": "NEW"})
    lines = {line["key"]: line for line in differences(before, load_files(files))}
    assert set(lines) == {"catalogue.price", "catalogue.added", "limits.max_base_shear"}
    assert (lines["catalogue.price"]["rows"], lines["catalogue.price"]["ratios"]) == (
        [files.devices[0]["id"]],
        [2, 2],
    )
    assert lines["catalogue.added"]["rows"] == ["NEW"]
    assert (lines["limits.max_base_shear"]["from"], lines["limits.max_base_shear"]["to"]) == (None, 0.3)


def test_a_list_that_is_emptied_is_no_change_of_order(load_files):
    files = nine_columns()
    before = load_files(files)
    files.settings["recommend"] = {"wishes": []}
    (line,) = differences(before, load_files(files))
    assert (line["key"], line["from"], line["to"]) == ("recommend.wishes", None, [])


def proofs_in(value):
    if isinstance(value, dict):
        yield from (key for key in ("lower_bound", "least_changes") if value.get(key) is not None)
        value = list(value.values())
    for part in value if isinstance(value, list) else ():
        yield from proofs_in(part)


def test_a_withdrawal_leaves_no_proof_and_no_recommendation(first, tmp_path):
    result = run(nine_columns(), tmp_path, baseline=first.folder).to_dict()
    left = without_proof(explorer.load_study(tmp_path / "study"), result)
    assert set(proofs_in(result)) == {"lower_bound", "least_changes"}
    assert not list(proofs_in(left))
    assert not {"wishes", "earlier_run"} & {own.key for own in summary_sections(left)}


def with_plan_b(files, folder, supports, extra_cost):
    files.settings["plans"] = [{"name": "B", "supports": "b.csv", "extra_cost": extra_cost}]
    folder.mkdir()
    write_table(folder / "b.csv", supports)
    return files.write(folder)


def test_the_fewest_changes_on_another_plan_claim_no_proof(tmp_path):
    # Sliders alone have no restoring force, so nothing on the baseline's plan complies.
    files = nine_columns()
    files.supports = [own | {"allowed": "SL"} for own in files.supports]
    study = with_plan_b(files, tmp_path / "study", nine_columns().supports, 0)
    plan = explorer.load_study(study).plan().name
    rows = [{"position": own["name"], "device": "SL", "plan": plan} for own in files.supports]
    write_table(tmp_path / "own.csv", rows)
    result = explorer.optimise(study, out=tmp_path / "run", baseline=tmp_path / "own.csv").to_dict()
    assert (result["baseline"]["steps"][0]["plan"], result["baseline"]["least_changes"]) == ("B", None)
    assert 'on the plan "B"' in said(result, "baseline")
    assert "No fewer" not in said(result, "baseline")


def test_a_baseline_outside_a_friction_table_is_outside_the_bound(first, tmp_path):
    # 450 kN on 0.2 m² is 2.25 MPa.
    files = nine_columns()
    del files.devices[1]["friction"]
    files.friction = [{"id": "SL", "pressure_mpa": at, "friction": 0.05} for at in (10, 20)]
    result = run(files, tmp_path, baseline=first.folder).to_dict()
    baseline = result["baseline"]
    assert baseline["compliant"]
    assert baseline["cost"] < result["lower_bound"]
    assert not baseline["within_rules"]
    assert "To comply" not in said(result, "baseline")


@pytest.mark.parametrize(("extra_cost", "state"), [(-10, "met"), (-300, "dropped")])
def test_a_plan_with_no_symmetry_does_not_meet_that_wish(extra_cost, state, tmp_path):
    files = nine_columns()
    files.settings["recommend"] = {"wishes": ["symmetric", "max_device_types"]}
    askew = [own | {"x_m": 3.0} if own["name"] == "10" else own for own in files.supports]
    study = with_plan_b(files, tmp_path / "study", askew, extra_cost)
    result = explorer.optimise(study, out=tmp_path / "run").to_dict()
    assert (result["plan"], result["wishes"][0]["state"]) == ("B", state)
    assert (named(result, "recommended")["plan"] == "B") == (state == "dropped")


def test_a_bound_at_the_premium_itself_proves_nothing(tmp_path):
    files = nine_columns()
    files.settings["recommend"] = {"wishes": ["perimeter_kinds"], "max_premium": 0}
    result = run(files, tmp_path).to_dict()
    assert "not possible within +0 %" in said(result, "wishes")
    # This much is known of any wish, with no search at all.
    result["wishes"][0]["lower_bound"] = result["cost"]
    assert "none found within +0 %" in said(result, "wishes")


def test_curves_are_climbed_from_a_negative_cost(tmp_path):
    files = nine_columns()
    files.settings["recommend"] = {"wishes": []}
    study = explorer.load_study(with_plan_b(files, tmp_path / "study", files.supports, -2000))
    search = searched(study)
    assert optimum(study) <= search.state.cost < 0
    assert search.state.proved["delta_r_m"]
