"""Folders of the first release that hold a false pass.

That release wrote the samples; their pages, journal and plots are left out for size. CUR is a lead rubber
bearing entered as a curve. Its stiff base shear came out at 0.135, under the limit of 0.14, and six of them
were "optimal" at 15,000. As a bilinear device the same bearing gives 2,604 kN / 18,018 kN = 0.145, which
leaves six BIL at 18,000.
"""

import json
import shutil
from functools import partial
from pathlib import Path

import pytest

import explorer
from dashboards.page import contents, verification
from dashboards.page.answer import answer
from dashboards.page.run_sections import run_sections
from explorer.api import optimising, sweeping, varying, verifying
from explorer.cli.main import main
from explorer.runs import corrections
from explorer.runs import folder as files
from explorer.runs.stored import open_run
from explorer.sensitivities import influence
from explorer.version import RULES_REVISION
from tests.runs.short_run import SHORT, short_run
from tests.study_files import EXAMPLES

SAMPLES = Path(__file__).parent / "format-1"
OLD_PAGE = b"Optimal, as the first release drew it"


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    monkeypatch.setattr(influence, "RESAMPLES", 5)
    monkeypatch.setattr(influence, "SOBOL_SAMPLES", 64)
    monkeypatch.setattr(contents, "MAX_LAYOUTS", 5)
    monkeypatch.setattr(optimising, "Request", partial(optimising.Request, budget=SHORT))
    for module in (optimising, sweeping, varying, verifying):
        monkeypatch.setattr(module, "draw_page", lambda folder: None)


def sample(tmp_path, name="false-pass"):
    folder = shutil.copytree(SAMPLES / name, tmp_path / "old")
    (folder / "dashboard.html").write_bytes(OLD_PAGE)
    return folder


def held(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def replace_in(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def says_why(notices):
    return any("withdrawn" in text and "counted twice" in text for text in notices)


@pytest.mark.parametrize("finished", [True, False])
def test_a_run_searches_again_and_keeps_every_file(tmp_path, finished):
    folder = sample(tmp_path)
    if not finished:
        (folder / "result.json").unlink()
        shutil.copy(SAMPLES / "unfinished" / "checkpoint.npz", folder)
        with pytest.raises(explorer.InputError, match="withdrawn"):
            open_run(folder)
    before = held(folder)
    (folder / "mine.csv").write_text("mine")
    result = short_run(folder / "inputs", folder)
    assert (result["status"], result["cost"]) == ("optimal", 18_000) and says_why(result["notices"])
    assert before.items() <= held(folder / "withdrawn-1").items()
    assert (folder / "mine.csv").is_file() and not (folder / "sensitivity").exists()
    assert files.read_json(folder / "manifest.json")["rules_revision"] == RULES_REVISION
    assert short_run(folder / "inputs", folder) == result


def test_a_crash_while_files_are_set_aside_loses_nothing(tmp_path, monkeypatch):
    folder = sample(tmp_path)
    before = held(folder)
    with monkeypatch.context() as crashing, pytest.raises(TypeError):
        crashing.setattr(files, "RESULT_FILES", ("best.csv", "shortlist", None))
        short_run(folder / "inputs", folder)
    assert open_run(folder).withdrawn
    assert short_run(folder / "inputs", folder)["cost"] == 18_000
    assert before.items() <= held(folder / "withdrawn-1").items()


def test_a_sweep_is_worked_again(tmp_path):
    folder = sample(tmp_path, "false-pass-sweep")
    before = held(folder)
    done = explorer.sweep(folder / "inputs", sampling="all", out=folder, workers=1)
    assert (done.layouts_compliant, done.cost) == (1, 18_000) and says_why(done.to_dict()["notices"])
    assert before.items() <= held(folder / "withdrawn-1").items()


@pytest.mark.parametrize("name", ["false-pass", "false-pass-sweep"])
def test_a_page_shows_neither_the_pass_nor_the_proof(tmp_path, capsys, name):
    folder = sample(tmp_path, name)
    shown = contents.contents_of(open_run(folder))
    first = answer(shown)
    assert not first["compliant"] and "withdrawn" in first["title"].en and not first["tiles"]
    assert [row["name"] for row in first["reasons"]["rows"]] == ["base_shear"]
    assert shown.run.result["lower_bound"] is None
    assert [section.key for section in run_sections(shown)] == ["notes"]
    assert main(["dashboard", str(folder)]) == 0
    assert "counted twice" in " ".join(capsys.readouterr().err.split())
    assert (folder / "withdrawn-1" / "dashboard.html").read_bytes() == OLD_PAGE


def test_a_layout_that_still_passes_is_shown_without_its_proof(tmp_path):
    folder = sample(tmp_path)
    replace_in(folder / "result.json", '"CUR"', '"BIL"')
    result = open_run(folder).result
    assert (result["status"], result["cost"], result["lower_bound"]) == ("compliant", 18_000, None)


def test_verify_searches_the_run_again_first(tmp_path):
    done = explorer.verify(sample(tmp_path), fitted=1, workers=1)
    assert [entry["cost"] for entry in done.layouts] == [18_000] and says_why(done.notices)


@pytest.mark.parametrize("own_folder", [False, True])
def test_sensitivity_does_not_reuse_a_withdrawn_surface(tmp_path, own_folder):
    folder = sample(tmp_path)
    if own_folder:
        run, folder = folder, shutil.copytree(folder / "sensitivity", tmp_path / "own")
        shutil.copytree(run / "inputs", folder / "inputs")
        manifest = files.read_json(run / "manifest.json") | {"kind": "sensitivity", "settings": {}}
        files.write_json(folder / "manifest.json", manifest)
        assert main(["dashboard", str(folder)]) == 0
        page = (folder / "sensitivity.html").read_text(encoding="utf-8")
        assert "counted twice" in page and '"sensitivity-surface"' not in page
    found = explorer.sensitivity(folder, width="1:1.2:2", workers=1)
    assert found.to_dict()["as_written"]["cost"] == 18_000 and says_why(found.notices)
    assert len(list((folder / "withdrawn-1").rglob("surface.json"))) == 1


def test_inputs_that_were_misread_are_the_same_study(tmp_path):
    folder = sample(tmp_path, "finished")
    stored = files.read_json(folder / "result.json")
    assert not open_run(folder).withdrawn
    replace_in(folder / "manifest.json", stored["inputs_hash"], "the hash of other values")
    assert open_run(folder).result["lower_bound"] is None
    with pytest.raises(explorer.InputError, match="other inputs"):
        short_run(EXAMPLES / "house", folder)
    baseline = open_run(folder).layout(stored["baseline"])
    assert "other values" in short_run(folder / "inputs", folder, baseline=baseline)["notices"][0]


def test_inputs_that_are_now_refused_open_with_their_faults(tmp_path):
    folder = sample(tmp_path)
    replace_in(folder / "inputs" / "storeys.csv", "829238", "stiff")
    assert main(["dashboard", str(folder)]) == 0
    page = (folder / "dashboard.html").read_text(encoding="utf-8")
    assert "now refused" in page and "storeys.csv, row 2" in page
    assert (folder / "withdrawn-1" / "dashboard.html").read_bytes() == OLD_PAGE
    with pytest.raises(explorer.InputError, match="withdrawn"):
        explorer.verify(folder)


def test_a_false_pass_is_withdrawn_even_if_no_correction_is_listed(tmp_path, monkeypatch):
    monkeypatch.setattr(corrections, "CORRECTIONS", {})
    assert open_run(sample(tmp_path)).result["layout"] is None


def test_time_histories_that_hid_an_exceedance_are_named(tmp_path):
    folder = sample(tmp_path)
    study, result = (
        explorer.load_study(folder / "inputs"),
        json.loads((folder / "verify/result.json").read_text()),
    )
    assert verification.stored_sections(study, folder) == []
    assert not corrections.faults_in(study, corrections.HEADLINE, result)
    result["layouts"][0]["cases"][0]["peaks"]["drift"] = 1 / 284
    assert corrections.faults_in(study, corrections.HEADLINE, result)


@pytest.mark.parametrize(
    ("name", "scopes"), [("apartment", set()), ("hall", {"page"}), ("retrofit", {"page"})]
)
def test_which_examples_are_touched(name, scopes):
    study = explorer.load_study(EXAMPLES / name)
    assert {scope for scope in ("layouts", "page") if corrections.faults_in(study, scope, {})} == scopes
    assert not corrections.faults_in(study, "page", corrections.STAMP)


def test_a_withdrawn_layout_is_still_a_baseline(tmp_path):
    folder = sample(tmp_path)
    stored = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    result = explorer.optimise(folder / "inputs", out=tmp_path / "new", baseline=folder).to_dict()
    assert (result["baseline"]["layout"], result["baseline"]["compliant"]) == (stored["layout"], False)
