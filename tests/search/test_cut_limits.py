"""Bearings whose δu is cut and restorers with a looped curve, against tests/scalar.py and enumeration."""

import random

import explorer
from tests import scalar
from tests.evaluation.compare import as_frame, assert_same_row
from tests.random_devices import BEARINGS
from tests.random_studies import random_layouts
from tests.search import odd_studies
from tests.search.test_bound import prove
from tests.search.truth import optimum


def weakened(seed):
    """Each bearing has more travel, over which its strength falls further: as a line, or as a table."""
    files, rng = odd_studies.curves_under_bounds(seed), random.Random(seed)
    for device in (device for device in files.devices if device["kind"] in BEARINGS):
        device["ultimate_m"] *= 1.3
        fc, end = device["fc_mpa"], rng.uniform(0.02, 0.28)
        device["fc_ultimate_mpa"] = end * fc
        if rng.random() < 0.5:
            del device["fc_mpa"], device["fc_ultimate_mpa"]
            files.strengths += [
                {
                    "id": device["id"],
                    "displacement_m": at * device["ultimate_m"],
                    "compressive_limit_mpa": own / 0.9,
                }
                for at, own in ((0, fc), (0.4, 0.95 * fc), (1, end * fc))
            ]
    restorers = {device["id"] for device in files.devices if device["kind"] == "restorer"}
    for point in (point for point in files.curves if point["id"] in restorers):
        point |= {"damping": 0.2, "qd_ratio": 0.35}
    return files


def test_the_evaluator_and_the_bound(tmp_path):
    statuses, restorers = [], 0
    # Odd seeds zig-zag, and two programs may then find different δs.
    for seed in range(0, 10, 2):
        files = weakened(seed)
        folder = files.write(tmp_path / str(seed))
        study, reference = explorer.load_study(folder), scalar.Study(folder)
        assert all(d.delta_u_m < d.ultimate_m for d in study.catalogue if d.traits.bearing)
        layouts = random_layouts(files, 10, seed)
        rows = explorer.evaluate(study, as_frame(layouts)).to_dict("records")
        for row, layout in zip(rows, layouts, strict=True):
            assert_same_row(row, scalar.check(reference, layout), reference.waive)
        statuses.append(prove(study, optimum(study)).status)
        restorers += any(device.loop_left_out for device in study.catalogue)
    assert "optimal" in statuses and restorers
