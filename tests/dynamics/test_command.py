import json
import shutil
from pathlib import Path

import pytest

import explorer
from dashboards.page.verification import stored_sections
from explorer.cli import verify as command
from explorer.cli.main import main
from explorer.document import Chart, Paragraph
from explorer.dynamics import cases
from explorer.dynamics.frame import DEFAULT_DAMPING
from explorer.dynamics.motions.column_records import columns_bytes
from explorer.dynamics.motions.records import read_components
from explorer.runs.search.job import Request, run_study
from tests.cli.test_language import english_in
from tests.dynamics.buildings import LAYOUTS, building, sines
from tests.study_files import EXAMPLES, write_layout

LEAD_RUBBER = LAYOUTS["lead rubber"]


@pytest.fixture
def record(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sines.csv").write_bytes(columns_bytes(sines()))
    return "sines.csv"


@pytest.fixture
def verify(block_folder, record, capsys):
    def verify(*options, layout=LEAD_RUBBER):
        arguments = [block_folder, write_layout("layout.csv", layout), *options]
        return main(["verify", *map(str, arguments)]), *capsys.readouterr()

    return verify


def test_with_no_file_it_fits_motions_and_writes_a_page(verify, block):
    code, out, _ = verify("--json")
    result, check = json.loads(out), explorer.check(block, LEAD_RUBBER)
    (entry,), (folder,) = result["layouts"], Path("runs").iterdir()
    assert (code, result["compliant"], check.compliant) == (0, True, True)
    assert [round(motion["level"], 1) for motion in result["motions"]] == [1.0] * 3
    assert [(case["direction"], case["motion"][-1]) for case in entry["cases"]] == [
        (way, number) for way in "xy" for number in "123"
    ]
    assert entry["notification"]["displacement_m"] == check.response[0]["delta_r_m"]
    assert entry["notification"]["drift"] == pytest.approx(check.criteria["drift"]["utilisation"] / 300)
    assert entry["peaks"]["displacement_m"] == max(c["peaks"]["displacement_m"] for c in entry["cases"])
    assert entry["peaks"]["damper_velocity_m_s"] is None
    assert {"torsion", "vertical input", "two-way input"} <= set(result["not_modelled"])
    assert json.loads((folder / "verify" / "result.json").read_text()) == result
    assert "verify-loop" in (folder / "dashboard.html").read_text(encoding="utf-8")
    (used,) = read_components(folder / "verify" / "motion-2.csv")
    assert used.peak_acceleration == pytest.approx(result["motions"][1]["pga_m_s2"], rel=1e-6)


def test_a_strong_motion_warns_and_leaves_the_verdict(verify, record):
    code, out, err = verify("--motion", record, "--scale", 2)
    assert code == 0
    assert "past δmax (0.560 m), under sines.csv" in err
    assert "past the least clearance" in err
    assert "By the notification: Compliant" in out
    assert "does not change the legal verdict" in out
    assert "2 % damping" in out


def test_its_notices_and_warnings_are_in_the_language_asked(verify, record):
    code, out, err = verify("--motion", record, "--step", 0.02, "--scale", 2, "--language", "ja")
    assert (code, "警告：" in err, "注記：" in err, english_in(out + err)) == (0, True, True, [])


def test_a_weak_motion_does_not_pass_a_failing_layout(verify, record):
    code, out, err = verify("--motion", record, "--scale", 0.01, layout=LAYOUTS["oil damper"][:6])
    assert code == 1
    assert "Not compliant" in out
    assert "so it tests little" in err


@pytest.mark.parametrize(
    ("clearance", "exceeds"), [(0.38, ["clearance", "clearance_gap"]), (0.55, ["clearance_gap"]), (0.6, [])]
)
def test_the_clearance_and_its_gap(load_files, record, clearance, exceeds):
    """OpenSees moves this layout 0.387 m, and people need 0.2 m more."""
    files = building()
    files.settings["isolation"] |= {"clearance_m": clearance, "clearance_use": "people"}
    done = explorer.verify(load_files(files), LEAD_RUBBER, motions=record)
    assert done.layouts[0]["exceeds"] == exceeds
    assert sum("clearance" in warning for warning in done.warnings) == bool(exceeds)


def test_scaling_to_a_velocity_and_a_damper_past_its_limit(block, record):
    done = explorer.verify(block, LAYOUTS["oil damper"], motions=[record, record], pgv_cm_s=150)
    assert [motion["name"] for motion in done.motions] == ["sines.csv (1)", "sines.csv (2)"]
    assert done.motions[0]["pgv_m_s"] == pytest.approx(1.5)
    assert "limit_velocity" in done.layouts[0]["exceeds"]
    assert "past its limit of 1.50 m/s" in repr(done)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--motion", "absent.AT2"], "does not exist"),
        (["--motion", "layout.csv"], "no rows of numbers"),
        (["--motion", "sines.csv", "--unit", "kine"], "not a unit"),
        (["--motion", "sines.csv", "--scale", "100"], "peaks at"),
        (["--unit", "g"], "no record"),
        (["--scale", "2", "--pgv", "50"], "Both"),
        (["--pgv", "0.5"], "peak velocity is 0.5"),
        (["--scale", "nan"], "scale is nan"),
        (["--damping", "2"], "damping is 2"),
        (["--fitted", "0"], "no motion"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(verify, options, cause):
    code, out, _ = verify(*options, "--json")
    assert code == 2
    assert cause in json.loads(out)["errors"][0]["cause"]
    assert not Path("runs").exists()


def test_a_study_alone_is_not_enough(block):
    with pytest.raises(explorer.InputError, match="No layout"):
        explorer.verify(block)


def test_the_command_has_the_functions_default_damping():
    assert DEFAULT_DAMPING in command.command.__defaults__


def leaves(value):
    if isinstance(value, dict | list):
        return [
            leaf for each in (value.values() if isinstance(value, dict) else value) for leaf in leaves(each)
        ]
    return [value]


def test_a_cluster_gives_the_same_answer(block, record, cluster, monkeypatch):
    monkeypatch.setattr(cases, "BATCH_SIZE", 1)
    alone, spread = (
        explorer.verify(block, LEAD_RUBBER, motions=record, scheduler=address).to_dict()
        for address in (None, cluster.address)
    )
    # BLAS rounds its last bit by its number of threads, and a worker has one.
    for here, there in zip(leaves(alone), leaves(spread), strict=True):
        assert here == (pytest.approx(there, rel=1e-9) if isinstance(there, float) else there)


def test_a_run_gets_its_shortlist_verified_on_its_page(record):
    study = explorer.load_study(EXAMPLES / "tiny")
    folder, result = run_study(study, "run", Request(quick=True), lambda folder: None)
    before = (folder / "result.json").read_bytes()
    assert stored_sections(study, folder) == []
    done = explorer.verify("run", motions=record)
    assert [(own["names"], own["layout"]) for own in done.layouts] == [
        (own["names"], own["layout"]) for own in json.loads(before)["shortlist"]
    ]
    assert (folder / "result.json").read_bytes() == before
    assert "verify-trace" in (folder / "dashboard.html").read_text(encoding="utf-8")

    # The run goes on, and finds another.
    other = [[row[0], "NR700", 1] for row in result["layout"]]
    changed = json.loads(before) | {"shortlist": [result["shortlist"][0] | {"layout": other}]}
    (folder / "result.json").write_text(json.dumps(changed))
    (section,) = stored_sections(study, folder)
    assert [block.text.en[:25] for block in section.blocks] == ["The shortlist has changed"]


def test_the_first_stored_format_is_still_read(block, tmp_path):
    folder = Path(shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "old"))
    (section,) = stored_sections(block, folder)
    charts = {own.key: own.figure("ja") for own in section.blocks if isinstance(own, Chart)}
    assert len(charts) == 5
    assert "&lt;b&gt;" in charts["verify-trace"]["data"][0]["name"]
    assert any("δmax (0.480 m)" in own.text.en for own in section.blocks if isinstance(own, Paragraph))

    (folder / "verify" / "plots.json").write_text('{"format": 1, "layouts": [{}], "spectra": {}}')
    with pytest.raises(explorer.InputError, match="damaged"):
        stored_sections(block, folder)


FAULTS = Path(__file__).parents[1] / "faults"


def test_a_borehole_record_scaled_up_is_warned_of_for_both(verify):
    _, out, _ = verify("--motion", FAULTS / "wave-borehole-scaled/wave.NS1", "--pgv", 50, "--json")
    warnings = " ".join(json.loads(out)["warnings"])
    assert "is a borehole record" in warnings
    assert "is scaled by a factor of" in warnings


def test_the_step_and_the_column_are_given_and_progress_shows(verify):
    Path("bare.csv").write_text("".join(f"{a},{a / 2},{a / 4}\n" for a in sines().acceleration))
    _, out, err = verify("--motion", "bare.csv", "--unit", "m/s2", "--step", 0.02, "--column", 2, "--json")
    (motion,) = json.loads(out)["motions"]
    assert (motion["step_s"], motion["pga_m_s2"]) == (0.02, pytest.approx(sines().peak_acceleration / 2))
    assert "time histories: 0%" in err


def test_progress_rises_within_a_batch(block, record):
    heard = []
    explorer.verify(block, LEAD_RUBBER, motions=record, progress=heard.append)
    shares = [now["share"] for now in heard]
    assert (shares[0], shares[-1], sorted(shares)) == (0, 1, shares)
    assert len(set(shares)) > 10
