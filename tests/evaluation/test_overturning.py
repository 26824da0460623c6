"""The depth to the bearings, P-δ, frames, and snow in the wind.

Figures to four places are those of an independent reference calculation.
"""

import math
from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.rules import building
from explorer.study.archive import digest
from explorer.study.axial import with_stricter_axial_forces
from tests import scalar
from tests.dashboards.report.calculator import recompute
from tests.dashboards.report.test_steps import printed_sheet
from tests.evaluation import pavilion as p
from tests.evaluation.compare import as_frame, assert_same_result, assert_same_row, close
from tests.evaluation.test_compiled import assert_same_bits
from tests.random_studies import OVERTURNING_KEYS, overturning_study, random_layouts
from tests.study_files import EXAMPLES, StudyFiles

FAULTS = Path(__file__).parents[1] / "faults"
EACH_KEY = [(key,) for key in OVERTURNING_KEYS] + [OVERTURNING_KEYS]


def checked(folder, layout):
    return explorer.check(explorer.load_study(folder), layout).to_dict()


@pytest.mark.parametrize(
    ("depth", "p_delta", "uplift"), [(0.0, False, 0.9376), (1.0, False, 1.0530), (1.0, True, 1.1928)]
)
def test_the_uplift_of_apartment(depth, p_delta, uplift, tmp_path):
    files = StudyFiles.read(EXAMPLES / "apartment")
    files.settings["building"]["isolation_depth_m"] = depth
    files.settings["isolation"]["p_delta"] = p_delta
    found = checked(files.write(tmp_path), EXAMPLES / "apartment/baseline.csv")["criteria"]["uplift"]
    assert found["utilisation"] == pytest.approx(uplift, abs=5e-5)
    assert found["estimated"]


def test_the_short_frames_of_an_l_warn_or_fail():
    folder = FAULTS / "l-axial-estimate"
    plane, frames = (checked(own, folder / "layout.csv") for own in (folder, folder / "frames"))
    assert plane["criteria"]["uplift"]["utilisation"] == pytest.approx(0.960, abs=5e-4)
    (warning,) = (text for text in plane["warnings"] if "stricter axial forces" in text)
    assert 'axial_estimate = "frames"' in warning
    assert frames["criteria"]["uplift"]["utilisation"] == pytest.approx(1.123, abs=5e-4)
    assert (plane["compliant"], frames["compliant"]) == (True, False)


def test_snow_does_not_hold_the_wind():
    folder = FAULTS / "snow-holds-the-wind"
    snow, bare = (checked(own, own / "baseline.csv") for own in (folder, folder / "no-snow"))
    assert snow["criteria"]["wind"]["utilisation"] == pytest.approx(1.229, abs=5e-4)
    assert snow["criteria"]["wind"]["limit"] == close(bare["criteria"]["wind"]["limit"])
    assert snow["response"][0]["wind_displacement_m"] == bare["response"][0]["wind_displacement_m"]
    yielding = [[text for text in own["warnings"] if "yield force" in text] for own in (snow, bare)]
    assert yielding[0] == yielding[1] != []


def test_the_warning_names_only_what_is_left_off_and_gives_the_enforced_value(load_files):
    files = p.pavilion()
    files.supports[0]["snow_kn"] = p.N - 1.5 * p.E / 0.7
    files.settings["isolation"]["diagonal"] = True
    study = load_files(files)
    stricter = with_stricter_axial_forces(study)
    (warning,) = explorer.check(study, p.LAYOUT).to_dict()["warnings"]
    enforced = explorer.check(stricter, p.LAYOUT).to_dict()
    assert f"uplift (utilisation {enforced['criteria']['uplift']['utilisation']:.3f})" in warning
    assert "p_delta = true" in warning
    assert "diagonal" not in warning
    assert (enforced["compliant"], enforced["warnings"]) == (False, [])
    assert with_stricter_axial_forces(stricter) is stricter
    assert digest(stricter) != digest(study)


def test_frames_agree_with_the_plane_on_a_full_grid():
    x, y = (own.ravel() for own in np.meshgrid([0, 6, 13.5, 20], [0, 0.91, 8]))
    assert building.frame_axial_per_moment(x, y) == pytest.approx(building.axial_per_moment(x))


@pytest.mark.parametrize("seed", range(20))
def test_columns_off_their_lines_stay_in_their_frames(seed):
    points = np.array([(6.0 * i, 6.0 * j) for i in range(6) for j in range(4) if i < 2 or j < 2]).T
    moved = points + np.random.default_rng(seed).uniform(-0.3, 0.3, points.shape)
    found, exact = ([sorted(frame) for frame in building.frames(*own)] for own in (moved, points))
    assert found == exact
    assert [len(frame) for frame in exact] == [6, 6, 2, 2]


def test_a_lone_support_or_a_pair_side_by_side_is_no_frame():
    x, y = np.array([(0, 0), (6, 0), (0, 6), (6, 6), (3, 9), (3, 12), (3, 12.4)]).T
    # Two frames of two, each taking half the moment over 6 m.
    assert building.frame_axial_per_moment(x, y) == pytest.approx([1 / 12] * 4 + [0] * 3)


@pytest.mark.parametrize("keys", EACH_KEY, ids="+".join)
def test_the_scalar_implementation_agrees(keys, tmp_path):
    for seed in range(4):
        files = overturning_study(seed, keys)
        folder = files.write(tmp_path / str(seed))
        study, reference = explorer.load_study(folder), scalar.Study(folder)
        layouts = random_layouts(files, 8, seed)
        expected = [scalar.check(reference, layout) for layout in layouts]
        rows = explorer.evaluate(study, as_frame(layouts)).to_dict("records")
        for row, result in zip(rows, expected, strict=True):
            assert_same_row(row, result, reference.waive)
        assert_same_result(explorer.check(study, layouts[0]).to_dict(), expected[0])


@pytest.mark.parametrize("seed", range(3))
def test_the_compiled_kernels_agree(seed, load_files, monkeypatch):
    files = overturning_study(seed, OVERTURNING_KEYS)
    files.settings["limits"] = {"weight_tolerance": 0.05}
    assert_same_bits(load_files(files), monkeypatch)


@pytest.mark.parametrize("seed", range(3))
def test_every_step_of_the_sheet_recomputes(seed, load_files):
    files = overturning_study(seed, OVERTURNING_KEYS)
    sheet, printed = printed_sheet(load_files(files), random_layouts(files, 1, seed)[0])
    assert "Mot = ΣQi·hi + Qiso × h0 + W × δr / 2" in recompute(printed)
    ((*groups, _),) = printed.having("F(dw) (kN)")
    total = math.fsum(float(row["n"]) * float(row["F(dw) (kN)"].replace(",", "")) for row in groups)
    assert total == pytest.approx(sheet.rows["wind"].worst.limit, rel=3e-4)
