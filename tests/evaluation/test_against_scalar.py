"""The evaluator against tests/scalar.py, on studies that neither was written for."""

import pytest

import explorer
from tests import scalar
from tests.evaluation.compare import as_frame, assert_same_result, assert_same_row
from tests.random_devices import BEARINGS, SLOT_KINDS
from tests.random_studies import SMALL_SPACE, random_layouts, random_study, space

SEEDS = range(40)


@pytest.mark.parametrize("small", [False, True], ids=["any", "small"])
@pytest.mark.parametrize("seed", SEEDS)
def test_random_study(seed, small, tmp_path):
    files = random_study(seed, small)
    study, reference = explorer.load_study(files.write(tmp_path)), scalar.Study(tmp_path)
    layouts = random_layouts(files, 20, seed)
    expected = [scalar.check(reference, layout) for layout in layouts]

    rows = explorer.evaluate(study, as_frame(layouts)).to_dict("records")
    for row, result in zip(rows, expected, strict=True):
        assert_same_row(row, result, reference.waive)
    for layout, result in zip(layouts[:3], expected, strict=False):
        assert_same_result(explorer.check(study, layout).to_dict(), result)


def test_the_random_studies_reach_every_feature():
    seen = set()
    for files in map(random_study, SEEDS):
        settings = files.settings
        for section in ("building", "site", "isolation", "limits"):
            seen |= set(settings.get(section, {}))
        seen |= {column for row in files.supports + files.slots for column in row}
        seen |= {f"soil {settings['site']['soil_class']}"}
        curves = {row["id"] for row in files.curves}
        for device in files.devices:
            shape = [key for key in ("k1_kn_m", "relief_velocity_m_s") if key in device]
            seen |= {device["kind"], (device["kind"], *shape, *["curve"] * (device["id"] in curves))}
    assert seen >= {
        *BEARINGS,
        *SLOT_KINDS,
        *[(kind, *k1) for kind in ("slider", "pendulum") for k1 in ([], ["k1_kn_m"])],
        ("lead_rubber", "k1_kn_m", "curve"),
        ("oil_damper",),
        ("oil_damper", "relief_velocity_m_s"),
        *["variation", "alpha", "converge", "max_delta_s_m", "diagonal", "clearance_m"],
        *["seismic_x_kn", "snow_kn", "seismic_load_kn", "group", "allowed", "max_count", "eaves_height_m"],
        *["gs", "soil 1", "soil 2", "soil 3", "wind_x_kn", "wind_speed_m_s"],
        *["max_base_shear", "max_tangent_period_s", "max_device_types", "margin"],
    }


def test_small_studies_are_small_and_seeded():
    for seed in SEEDS:
        files = random_study(seed, small=True)
        assert 1 <= space(files) <= SMALL_SPACE
        assert files == random_study(seed, small=True)
