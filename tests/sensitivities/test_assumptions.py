"""Arrays of assumptions against `check`, and against the scalar program, on studies edited to match."""

import copy

import numpy as np
import pytest

import explorer
from explorer.evaluation import evaluator
from explorer.sensitivities import bench as benches
from explorer.sensitivities.inputs import Input, devices_of, inputs_of, own_values, scaled
from tests import scalar
from tests.evaluation.compare import close, utilisations
from tests.random_studies import random_layouts, random_study
from tests.sensitivities.editing import bench_of, edited, scale_devices, with_level_qd_ratios

AXES = {"alpha": (1.2, 1.6), "gamma": (1.3, 1.7), "width": (0.8, 1.1)}


def assert_agrees(results, sample, files, rows, folder):
    files.write(folder)
    found = dict(zip(results.names, results.utilisations[:, sample], strict=True))
    checked, second = explorer.check(folder, rows), scalar.check(scalar.Study(folder), rows)
    assert found == close(utilisations(checked.to_dict()))
    assert results.compliant[sample] == checked.compliant == second["compliant"]
    assert {name: found[name] for name in second["criteria"]} == close(second["criteria"])


@pytest.mark.parametrize("seed", range(8))
def test_every_input_acts_as_the_same_edit_of_the_study(seed, load_files, tmp_path):
    files = with_level_qd_ratios(random_study(seed))
    files.settings["site"]["gs"] = 1.6
    study, (rows,) = load_files(files), random_layouts(files, 1, seed)
    bench = bench_of(study, rows)
    inputs = inputs_of(study, AXES, devices_of(study, bench.layout))
    point = scaled(inputs, np.random.default_rng(seed).random((3, len(inputs))))
    results = bench(point)
    for sample in (0, 2):
        changed = edited(files, {name: values[sample] for name, values in point.items()})
        assert_agrees(results, sample, changed, rows, tmp_path / f"edited-{sample}")


@pytest.mark.parametrize("seed", range(5))
def test_scatter_acts_as_a_device_of_its_own_at_each_position(seed, load_files, tmp_path):
    files = with_level_qd_ratios(random_study(seed))
    for row in files.supports + files.slots:
        row.pop("allowed", None)
    # The copies would count as types.
    files.settings.pop("limits", None)
    study, (rows,) = load_files(files), random_layouts(files, 1, seed)
    names = [position.name for position in study.plan().positions]
    factors = np.random.default_rng(seed).uniform(0.85, 1.05, (2, 2, len(names)))
    results = bench_of(study, rows)({"unit_stiffness": factors[0], "unit_strength": factors[1]})
    changed, own_rows = copy.deepcopy(files), []
    for number, (position, device, count) in enumerate(rows):
        own = f"unit-{number}"
        for table in (changed.devices, changed.curves):
            table += [row | {"id": own} for row in table if row["id"] == device]
        for name, factor in zip(("stiffness", "strength"), factors[:, 1, names.index(position)], strict=True):
            scale_devices(changed, {own}, name, float(factor))
        own_rows.append((position, own, count))
    assert_agrees(results, 1, changed, own_rows, tmp_path / "edited")


def test_batches_and_chunks_change_nothing(load_files, monkeypatch):
    files = random_study(1)
    study = load_files(files)
    bench = bench_of(study, random_layouts(files, 1)[0])
    inputs = inputs_of(study, AXES, study.catalogue)
    point = scaled(inputs, np.random.default_rng(0).random((11, len(inputs))))
    whole = bench(point)
    monkeypatch.setattr(benches, "BATCH_ENTRIES", 5 * len(bench.layout.options))
    monkeypatch.setattr(evaluator, "CHUNK_ENTRIES", 16 * len(bench.layout.options))
    assert bench(point).utilisations == close(whole.utilisations)


@pytest.mark.parametrize("seed", range(10))
def test_no_criterion_eases_as_gamma_rises(seed, load_files):
    """The cost surface carries a bound from one γ to every higher one on the strength of this."""
    files = with_level_qd_ratios(random_study(seed))
    files.settings["isolation"].pop("variation", None)
    study = load_files(files)
    assert "gamma" in own_values(study)
    for rows in random_layouts(files, 3, seed):
        results = bench_of(study, rows)(scaled([Input("gamma", 0.5, 3)], np.linspace(0, 1, 9)[:, None]))
        assert (results.utilisations[:, 1:] >= results.utilisations[:, :-1]).all()
