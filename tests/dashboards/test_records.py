"""What the page holds of each layout is what `check` gives. The expected values are `check_layout`'s."""

import numpy as np
import pytest

import explorer
from dashboards.figures.curves import curves_of, loop
from dashboards.page.records import records
from dashboards.page.sections import table_data
from explorer.checking.layout import check_layout
from explorer.document import number, utilisation_text
from explorer.layouts.files import read_layout
from explorer.layouts.frames import row_layout
from explorer.wording.check import bill_table, criteria_table, response_table
from explorer.wording.warnings import sifted
from tests.dashboards.folders import awkward_study
from tests.random_studies import random_study
from tests.study_files import EXAMPLES


def sampled(study, count):
    return [row_layout(study, row) for _, row in explorer.sample(study, count).iterrows()]


def assert_as_check(study, layouts):
    for layout, (summary, detail, supports) in zip(layouts, records(study, layouts, None), strict=True):
        sheet = check_layout(study, layout)
        assert (summary["compliant"], summary["governing"]) == (sheet.compliant, sheet.governing)
        assert (detail["verdict"], detail["warnings"]) == (sheet.verdict, sifted(sheet)[0])
        assert detail["response"] == table_data(response_table(sheet))
        assert detail["bill"] == table_data(bill_table(sheet))
        assert detail["checks"] == table_data(criteria_table(sheet))
        assert set(supports) == {name for name in sheet.rows if "pressure" in name or name == "uplift"}
        for name, own in supports.items():
            readings = sheet.rows[name].readings
            assert [number(usage / 1000, 3) for usage in own["usage"]] == [
                utilisation_text(reading.utilisation, reading.passed) for reading in readings
            ]
            if "pressure" in own:
                assert np.array(own["pressure"]) / 100 == pytest.approx(
                    [r.value for r in readings], abs=0.00501
                )


@pytest.mark.parametrize("seed", range(12))
def test_random_studies(load_files, seed):
    study = load_files(random_study(seed))
    assert_as_check(study, sampled(study, 5))


@pytest.mark.parametrize("name", ["house", "office", "hospital", "cottage", "retrofit"])
def test_examples(name):
    study = explorer.load_study(EXAMPLES / name)
    assert_as_check(study, sampled(study, 4))


def test_plans_keep_their_order(tmp_path):
    study = explorer.load_study(awkward_study(tmp_path))
    layouts = sampled(study, 6)
    assert_as_check(study, [layouts[at] for at in (5, 0, 4, 1)])


@pytest.mark.parametrize("seed", range(12))
def test_the_loop_has_the_layers_force_and_area(load_files, seed):
    files = random_study(seed)
    files.slots = []
    study = load_files(files)
    response = check_layout(study, sampled(study, 1)[0]).batch
    with np.errstate(all="ignore"):
        at, force = loop(response)
    assert np.allclose(force.max(axis=0), response.limit.force)
    assert np.allclose(np.trapezoid(force, at, axis=0), response.limit.loop_area, atol=1e-6)


def test_the_response_lies_on_the_demand_and_the_secant_ends_on_the_capacity():
    study = explorer.load_study(EXAMPLES / "hospital")
    sheet = check_layout(study, read_layout(study, EXAMPLES / "hospital" / "baseline.csv"))
    (curves,) = curves_of(sheet.batch)
    for case in sheet.cases[::2]:
        secant, demand, capacity = (
            list(zip(*(curves["x"][f"{case['state']}.{name}.{axis}"] for axis in "xy"), strict=True))
            for name in ("secant", "demand", "capacity")
        )
        expected = (case["delta_m"], case["q_kn"] / study.weight_kn * 9.80665)
        assert secant[1] == pytest.approx(expected, abs=5e-4)
        assert secant[1] in demand
        assert secant[2] in capacity
    assert curves["storeys"]["shear.y"] == pytest.approx(
        np.max([c["qi_kn"] for c in sheet.cases[1::2]], 0), abs=0.5
    )
    assert max(curves["storeys"]["drift.x"]) == pytest.approx(
        sheet.rows["drift"].worst.value * 1000, abs=5e-4
    )
