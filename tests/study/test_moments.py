"""Given seismic axial forces are held against the moment that they are said to come from."""

import json
from pathlib import Path

import pytest

import explorer
from explorer.cli.main import main
from explorer.runs.corrections import LAYOUTS, faults_in
from tests.study_files import EXAMPLES, StudyFiles

SLIP = Path(__file__).parents[1] / "faults/moment-slip"
HALF_OFFICE = Path(__file__).parents[1] / "cases/office"


def test_forces_typed_in_tf_are_refused():
    with pytest.raises(explorer.InputError) as caught:
        explorer.load_study(SLIP)
    faults = caught.value.faults
    assert [fault.column for fault in faults] == ["seismic_x_kn", "seismic_y_kn"]
    # 1 kN is 0.102 tf.
    assert all("10% of building.seismic_moment_" in fault.cause for fault in faults)


def test_the_same_forces_in_kn_fail_uplift():
    result = explorer.check(explorer.load_study(SLIP / "right.toml"), SLIP / "layout.csv")
    assert (result.compliant, result.governing, result.notices) == (False, "uplift", [])
    # The figure that the same files gave before forces were held against their moment.
    assert result.utilisation == pytest.approx(2.333, abs=5e-4)


def resisting(share):
    """Tiny with a couple in x between its two end lines, of this share of the stated moment."""
    files = StudyFiles.read(EXAMPLES / "tiny")
    along = [support["x_m"] for support in files.supports]
    ends = {min(along): -100, max(along): 100}
    for support in files.supports:
        support["seismic_x_kn"] = ends.get(support["x_m"], 0)
    couple = 100 * along.count(min(along)) * (max(along) - min(along))
    files.settings["building"]["seismic_moment_x_knm"] = couple / share
    return files


@pytest.mark.parametrize(
    ("share", "said"),
    [(0.31, ["too low"]), (0.79, ["too low"]), (0.81, []), (2.99, []), (3.01, ["too high"])],
)
def test_an_unusual_share_gets_a_notice(load_files, share, said):
    text = " ".join(notice.en for notice in load_files(resisting(share)).notices)
    assert [words for words in ("too low", "too high") if words in text] == said


def test_each_plan_is_held_against_its_own_moment(load_files):
    files = resisting(1)
    moment = files.settings["building"]["seismic_moment_x_knm"] / 0.29
    files.settings["plans"] = [{"name": "other", "supports": "supports.csv", "seismic_moment_x_knm": moment}]
    with pytest.raises(explorer.InputError, match=r"29% of plans\[1\].seismic_moment_x_knm"):
        load_files(files)


def test_forces_that_resist_half_are_warned_of_on_results(capsys):
    main(["check", str(HALF_OFFICE), str(HALF_OFFICE / "baseline.csv"), "--json"])
    assert ["too low" in notice for notice in json.loads(capsys.readouterr().out)["notices"]] == [True] * 2


def test_the_office_example_is_in_equilibrium():
    study = explorer.load_study(EXAMPLES / "office")
    assert study.notices == ()
    plan = study.plan()
    for axis in "xy":
        pairs = [(getattr(s, f"seismic_{axis}_kn"), getattr(s, f"{axis}_m")) for s in plan.supports]
        assert sum(force for force, _ in pairs) == pytest.approx(0, abs=10)
        moment = getattr(plan, f"seismic_moment_{axis}_knm")
        assert sum(force * at for force, at in pairs) == pytest.approx(moment, rel=1e-3)


@pytest.mark.parametrize("share", [0.5, 1])
def test_an_unusual_share_withdraws_the_first_releases_results(load_files, share):
    faults = faults_in(load_files(resisting(share)), LAYOUTS, {})
    assert any("against their moment" in fault.en for fault in faults) == (share != 1)
