"""The compiled kernels give the same bits as NumPy, so no result depends on which of them ran."""

import subprocess
import sys

import numpy as np
import pytest

import explorer
from explorer.evaluation.assumptions import AS_WRITTEN, Assumptions
from explorer.evaluation.compiled import switch as compiling
from explorer.layouts.space import Space
from tests.random_studies import random_study
from tests.search import odd_studies
from tests.study_files import EXAMPLES, StudyFiles


def assert_same_bits(study, monkeypatch, count=600, assumptions=AS_WRITTEN):
    for plan in study.plans:
        space = Space(study, plan)
        codes = space.codes(space.uniform(count, np.random.default_rng(0)))
        evaluator, found = space.evaluator(assumptions), []
        for loaded in (False, True):
            monkeypatch.setattr(compiling, "state", compiling.State(loaded=loaded))
            found.append(evaluator(codes))
        assert "_compiled" in vars(evaluator)
        for name in ("cost", "utilisations", "responses", "governing"):
            np.testing.assert_array_equal(*(getattr(results, name) for results in found))
    return found[0]


@pytest.mark.parametrize("seed", range(40))
def test_random_study(seed, load_files, monkeypatch):
    assert_same_bits(load_files(random_study(seed)), monkeypatch)


@pytest.mark.parametrize("name", sorted(path.parent.name for path in EXAMPLES.glob("*/study.toml")))
def test_example(name, monkeypatch):
    try:
        study = explorer.load_study(EXAMPLES / name)
    except explorer.InputError:
        pytest.skip("this building has no isolators")
    assert_same_bits(study, monkeypatch, count=7000 if name == "apartment" else 600)


@pytest.mark.parametrize("seed", range(4))
def test_curves_of_every_kind_under_bounds(seed, load_files, monkeypatch):
    assert_same_bits(load_files(odd_studies.curves_under_bounds(seed)), monkeypatch)


@pytest.mark.parametrize("seed", range(2))
def test_torsion_and_weight_tolerance(seed, load_files, monkeypatch):
    files = odd_studies.curves_under_bounds(seed) if seed else odd_studies.strange_devices(seed)
    files.settings["limits"] = {"min_torsion_ratio": 0.9, "weight_tolerance": 0.05}
    assert_same_bits(load_files(files), monkeypatch)


def test_other_assumptions(monkeypatch):
    other = Assumptions(alpha=1.4, gamma=1.5, weight=1.1, gs=0.9, strength={"high_damping": 1.2})
    assert_same_bits(explorer.load_study(EXAMPLES / "apartment"), monkeypatch, assumptions=other)


def test_a_large_catalogue_with_a_device_that_cannot_be_computed(load_files, monkeypatch):
    files = StudyFiles.read(EXAMPLES / "apartment")
    plain = [device for device in files.devices if device["kind"] != "high_damping"]
    files.devices += [d | {"id": f"{d['id']}-{copy}"} for copy in "ab" for d in plain]
    # N/radius reaches 304 kN/m, and passes this k1 once the building is heavier.
    next(device for device in files.devices if device["kind"] == "pendulum")["k1_kn_m"] = 310.0
    results = assert_same_bits(load_files(files), monkeypatch, assumptions=Assumptions(weight=1.5))
    assert 0 < np.isinf(results.of("ultimate_pressure")).mean() < 1


def test_a_code_past_the_tables_is_refused(monkeypatch):
    study = explorer.load_study(EXAMPLES / "tiny")
    monkeypatch.setattr(compiling, "state", compiling.State(loaded=True))
    with pytest.raises(IndexError):
        Space(study, study.plan()).evaluator()(np.full((2, len(study.plan().positions)), 30_000))


def test_only_much_work_loads_the_kernels_and_numpy_stands_in_when_they_fail(monkeypatch):
    study = explorer.load_study(EXAMPLES / "apartment")
    monkeypatch.setattr(compiling, "state", compiling.State())
    layouts = explorer.sample(study, 100)
    expected = explorer.evaluate(study, layouts)
    assert not compiling.in_use()
    with monkeypatch.context() as broken:
        broken.setattr(compiling, "numba_loads", lambda: False)
        compiling.expect(10**6, 48)
        assert explorer.evaluate(study, layouts).equals(expected)
        assert not compiling.in_use()
    assert explorer.evaluate(study, layouts).equals(expected)
    assert compiling.in_use()


def test_help_and_check_import_no_heavy_library():
    program = """
import sys
from explorer.cli.main import main
main(["--help"]), main(["check", sys.argv[1], sys.argv[1] + "/baseline.csv"])
sys.exit(" ".join({"dask", "distributed", "numba", "optuna", "pandas", "plotly"} & set(sys.modules)) or 0)
"""
    done = subprocess.run([sys.executable, "-c", program, str(EXAMPLES / "apartment")], capture_output=True)
    assert done.returncode == 0, done.stderr
    assert b"utilisation" in done.stdout.lower()
