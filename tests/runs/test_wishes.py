"""`run` and `sweep` under each rule that a study can add, on an L with a notch and a diagonal axis."""

from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.layouts.files import layout_of
from explorer.runs.search.job import Request, run_study
from tests.checking.test_twist_and_weight import scaled_by_hand
from tests.runs.short_run import SHORT, short_run
from tests.search.truth import every_layout
from tests.study.test_wishes import nine_columns

# Named by x, then y. The corner 33 is left out, so 22 is on the outline.
NAMES = [f"{x}{y}" for x in range(4) for y in range(4) if (x, y) != (3, 3)]
OUTER = [at for at, name in enumerate(NAMES) if name not in ("11", "12", "21")]
IMAGES = [NAMES.index(name[::-1]) for name in NAMES]
RULES = {
    "weight_tolerance": 0.1,
    "min_torsion_ratio": 1.1,
    "symmetric": True,
    "perimeter_kinds": ["lead_rubber"],
}


def notched(**limits):
    files = nine_columns(**limits)
    files.supports = [
        {"name": name, "x_m": 2.5 * int(name[0]), "y_m": 2.5 * int(name[1]), "load_kn": 270.0}
        for name in NAMES
    ]
    files.devices[0] |= {"k1_kn_m": 800.0, "k2_kn_m": 80.0, "qd_kn": 12.0}
    return files


def keeping(key, load_files):
    """The space with no rule, its picks that comply and keep this one, and their least cost. 0 is rubber."""
    study = load_files(notched())
    problem, picks, results = every_layout(study)
    if key == "symmetric":
        kept = (picks == picks[:, IMAGES]).all(axis=1)
    elif key == "perimeter_kinds":
        kept = (picks[:, OUTER] == 0).all(axis=1)
    elif key == "min_torsion_ratio":
        # The springs are equal and so are the loads, so the ratio is one of two radii of points.
        points = np.array([[int(digit) for digit in name] for name in NAMES])
        shares = (picks == 0) / (picks == 0).sum(axis=1, keepdims=True).clip(1)
        squares = (shares @ points**2 - (shares @ points) ** 2).sum(axis=1).clip(0)
        kept = np.sqrt(squares / points.var(axis=0).sum()) >= RULES[key]
    else:
        ends = (load_files(scaled_by_hand(notched(), factor)) for factor in (0.9, 1.1))
        kept = np.all([every_layout(own)[2].compliant for own in ends], axis=0)
    assert (results.compliant & ~kept).any()
    kept &= results.compliant
    return problem.space, picks[kept], results.cost[kept].min()


@pytest.mark.parametrize("key", RULES)
def test_a_run_its_bound_and_a_sweep_keep_the_rule(key, load_files, tmp_path, monkeypatch):
    space, allowed, truth = keeping(key, load_files)
    study = load_files(notched(**{key: RULES[key]}))
    result = run_study(study, tmp_path / "run", Request(budget=SHORT), lambda folder: None)[1]
    assert result["lower_bound"] <= truth == result["cost"]
    points = [point for curve in result["price_curves"].values() for point in curve]
    for entry in result["shortlist"] + points:
        assert (allowed == space.picks(layout_of(study, entry))).all(axis=1).any()

    monkeypatch.setattr("explorer.api.sweeping.draw_page", lambda folder: None)
    swept = explorer.sweep(study, sampling="all", out=tmp_path / "sweep", workers=1).to_dict()
    assert (swept["layouts_compliant"], swept["cost"]) == (len(allowed), truth)


def test_a_run_warns_of_sliders_round_one_spring(tmp_path):
    result = short_run(Path(__file__).parents[1] / "faults" / "one-restorer", tmp_path / "run")
    assert any("nothing recentres a twist" in text for text in result["warnings"])
