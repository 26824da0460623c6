"""Expected values are from No. 2009 第2 to 第4, worked on a square house of four supports."""

import json
import math

import pytest

import explorer
from explorer.checking.checklist import route_notices
from explorer.cli.main import main
from explorer.study.archive import digest
from explorer.study.criteria import FIXED, criteria_of
from explorer.study.routes import other_route
from tests.dashboards.report.calculator import recompute
from tests.dashboards.report.test_steps import printed_sheet
from tests.study_files import EXAMPLES, StudyFiles

AREA, WEIGHT, DELTA_S = 50.0, 400.0, 0.9 * 0.4
SLIDERS = [(f"P{n}", "SL", 1) for n in range(4)]
LAYOUT = [*SLIDERS, ("D", "RS", 1)]
SIDES = [pytest.param(1.0, True, id="on"), pytest.param(1.001, False, id="past")]


def house(yield_kn_m2=0.44, limit_kn_m2=1.1):
    storey = {"height_m": 2.9, "weight_kn": 100, "stiffness_x_kn_m": 5000, "stiffness_y_kn_m": 5000}
    slider = {"id": "SL", "kind": "slider", "price": 1, "ultimate_m": 0.4, "area_m2": 0.02, "fc_mpa": 30}
    restorer = {"id": "RS", "kind": "restorer", "price": 1, "ultimate_m": 0.5}
    building = {"structure": "timber", "size_x_m": 8.0, "size_y_m": 8.0, "footprint_m2": AREA}
    return StudyFiles(
        {
            "format": 1,
            "name": "square",
            "route": "prescriptive",
            "building": building | {"height_m": 7.0, "base_weight_kn": 200},
            "site": {"zone_factor": 1.0, "soil_class": 2, "liquefiable": False, "wind_speed_m_s": 34},
            "isolation": {"clearance_m": 0.5, "clearance_use": "people"},
            "limits": {},
            "prescriptive": {"small_building": True, "slab_thickness_m": 0.2, "ground_bearing_kn_m2": 80},
        },
        storeys=[{"name": "1F"} | storey, {"name": "2F"} | storey],
        supports=[{"name": f"P{n}", "x_m": n % 2 * 2, "y_m": n // 2 * 2, "load_kn": 100} for n in range(4)],
        devices=[
            slider | {"friction": yield_kn_m2 * AREA / WEIGHT},
            restorer | {"k2_kn_m": (limit_kn_m2 - yield_kn_m2) * AREA / DELTA_S},
        ],
        slots=[{"name": name, "x_m": 1, "y_m": 1, "axis": "x"} for name in "DE"],
    )


@pytest.fixture
def criteria(load_files):
    return lambda files, layout=LAYOUT: explorer.check(load_files(files), layout).criteria


def test_a_house_step_by_step(load_files):
    checked = explorer.check(load_files(house()), LAYOUT)
    # Qd = 22 kN and ΣF(δs) = 55 kN, so hd = 0.8/(4π) · 4·22·δs/(55·δs/2).
    damping = 0.8 / (4 * math.pi) * 4 * 22 / (55 / 2)
    assert {name: own["utilisation"] for name, own in checked.criteria.items()} == pytest.approx(
        {
            "design_limit": 0.35 / 0.36,
            "yield_force": 0.44 / 0.49,
            "limit_force": 0.98 / 1.1,
            "damping": 0.2 / damping,
            "area_per_bearing": 50 / 4 / 15,
            "eccentricity": 0,
            "long_term_pressure": 100 / 0.02 / 1000 / 10,
            "prescribed_clearance": 1,
            "plan_aspect": 1 / 4,
            "slab": 0.18 / 0.2,
            "ground_bearing": 50 / 80,
            "scope": 0,
        }
    )
    assert checked.compliant
    assert checked.criteria["eccentricity"]["source"] == "practice"
    assert all(any(words in own for own in checked.warnings) for words in ("beyond δs", "wind restraint"))


@pytest.mark.parametrize(("factor", "passes"), SIDES)
@pytest.mark.parametrize(
    ("structure", "light", "storeys", "edges"),
    [
        ("timber", None, 1, (0.22, 0.36, 0.72, 1.09)),
        ("steel", None, 2, (0.29, 0.49, 0.98, 1.47)),
        ("rc", None, 1, (0.34, 0.58, 1.17, 1.75)),
        ("timber", False, 2, (0.34, 0.58, 1.17, 1.75)),
    ],
)
def test_each_edge_of_the_bands(structure, light, storeys, edges, factor, passes, criteria):
    for forces in ((edges[0] / factor, edges[2] / factor), (edges[1] * factor, edges[3] * factor)):
        files = house(*forces)
        files.settings["building"] |= {"structure": structure, "base_weight_kn": WEIGHT - 100 * storeys}
        files.settings["prescriptive"] |= {} if light is None else {"light": light}
        del files.storeys[storeys:]
        found = criteria(files)
        assert (found["yield_force"]["passed"], found["limit_force"]["passed"]) == (passes, passes)


@pytest.mark.parametrize(("factor", "passes"), SIDES)
@pytest.mark.parametrize(
    ("name", "section", "key", "edge", "power", "use"),
    [
        ("design_limit", "isolation", "max_delta_s_m", 0.35, -1, "people"),
        ("prescribed_clearance", "isolation", "clearance_m", 0.5, -1, "people"),
        ("prescribed_clearance", "isolation", "clearance_m", 0.5, -1, "passage"),
        ("prescribed_clearance", "isolation", "clearance_m", 0.4, -1, "none"),
        ("slab", "prescriptive", "slab_thickness_m", 0.18, -1, "none"),
        ("ground_bearing", "prescriptive", "ground_bearing_kn_m2", 50, -1, "none"),
        ("plan_aspect", "building", "size_y_m", 32, 1, "none"),
        ("area_per_bearing", "building", "footprint_m2", 60, 1, "none"),
    ],
)
def test_each_threshold(name, section, key, edge, power, use, factor, passes, criteria):
    files = house()
    files.settings["isolation"]["clearance_use"] = use
    files.settings[section][key] = edge * factor**power
    assert criteria(files)[name]["passed"] == passes


@pytest.mark.parametrize(("factor", "passes"), SIDES)
def test_damping_of_twenty_per_cent(factor, passes, criteria):
    # With rigid sliders, hd = 1.6/π · Qd/ΣF.
    assert criteria(house(1.1 * 0.2 * math.pi / 1.6 / factor, 1.1))["damping"]["passed"] == passes


def test_an_oil_damper_damps_only_its_own_direction(criteria):
    files = house(0.3, 1.1)
    oil = {"id": "OD", "kind": "oil_damper", "price": 1, "ultimate_m": 0.5}
    files.devices.append(oil | {"c1_kns_m": 40, "limit_velocity_m_s": 1.5})
    damping = criteria(files, [*LAYOUT, ("E", "OD", 1)])["damping"]
    assert (damping["where"], damping["passed"]) == ("y", False)
    assert damping["value"] == pytest.approx(1.6 / math.pi * 0.3 / 1.1)


def test_the_upper_edge_counts_every_device_when_the_last_yields(load_files):
    files = house(0.3, 1.1)
    damper = {"id": "SD", "kind": "steel_damper", "price": 1, "ultimate_m": 0.5}
    files.devices.append(damper | {"k1_kn_m": 200, "qd_kn": 8})
    sheet, printed = printed_sheet(load_files(files), [*LAYOUT, ("E", "SD", 1)])
    # At their own yields the devices give 0.46 kN/m², but at dy = 0.04 m the restorer has joined in.
    assert sheet.rows["yield_force"].worst.value == pytest.approx(0.3 + 8 / AREA + 0.8 * 0.04 / DELTA_S)
    assert "yield_force" in sheet.failing
    assert {"qy1", "qy2", "qs", "h", "λ"} <= {step.partition(" = ")[0] for step in recompute(printed)}


def test_a_curve_device_yields_where_its_bilinear_loop_does(load_files):
    files = house()
    files.settings["limits"]["max_base_shear"] = 0.3
    files.devices.append(
        {"id": "HD", "kind": "high_damping", "price": 1, "ultimate_m": 0.5}
        | {"area_m2": 0.05, "fc_mpa": 20, "fc_ultimate_mpa": 10}
    )
    point = {"id": "HD", "damping": 0.25, "qd_ratio": 0.4}
    files.curves = [point | {"displacement_m": d, "stiffness_kn_m": k} for d, k in ((0.1, 60), (0.5, 28))]
    sheet, printed = printed_sheet(load_files(files), [(name, "HD", 1) for name, *_ in SLIDERS], "ja")
    # δs = 0.4 m, where k = 36 kN/m: Qd = u·k·δs, k2 = (1 − u)·k and dy = δs·(1 − πh/2u).
    at_yield = 0.4 * 36 * 0.4 + 0.6 * 36 * 0.4 * (1 - math.pi * 0.25 / 0.8)
    assert sheet.rows["yield_force"].worst.value == pytest.approx(4 * at_yield / AREA)
    assert "CB = Qiso / W" in recompute(printed)


def test_a_batch_agrees_with_check_and_fixed_criteria_are_constant():
    study = explorer.load_study(EXAMPLES / "cottage")
    layouts = explorer.sample(study, 200)
    results = explorer.evaluate(study, layouts)
    for at in range(3):
        for name, own in explorer.check(study, layouts.iloc[at]).criteria.items():
            assert results[name].iloc[at] == pytest.approx(own["utilisation"])
    assert all(results[name].nunique() == 1 for name in FIXED & set(results))


def test_the_example_complies_once_its_checklist_is_confirmed(capsys):
    paths = [str(EXAMPLES / "cottage"), str(EXAMPLES / "cottage" / "layout.csv")]
    assert main(["check", *paths, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert "checklist" in result["verdict"]
    assert {"第3第1号", "第4第2号ホ", "第4第9号"} <= {item["clause"] for item in result["checklist"]}
    assert main(["check", *paths]) == 0
    assert "not a warehouse" in capsys.readouterr().out


def test_with_no_clearance_the_verdict_says_how_much(load_files):
    files = house()
    files.settings["isolation"] = {}
    assert (
        "at least 0.400 m where no one goes" in explorer.check(load_files(files), LAYOUT).to_dict()["verdict"]
    )


def test_the_other_route_is_the_study_as_it_would_be_written(load_files):
    files = house()
    files.settings["limits"]["margin"] = {"eccentricity": 0.9}
    prescriptive = load_files(files)
    files.settings["route"] = "calculation"
    calculation = load_files(files)
    assert digest(other_route(prescriptive)) == digest(calculation)
    files.settings["waive"] = ["area_per_bearing"]
    files.settings["limits"]["margin"]["drift"] = 0.8
    assert digest(other_route(load_files(files))) == digest(prescriptive)
    assert {own.name for own in criteria_of(calculation)} & FIXED == {"scope"}
    files.settings["prescriptive"]["slab_thickness_m"] = 0.15
    assert other_route(load_files(files)) is None
    assert other_route(explorer.load_study(EXAMPLES / "house")) is None


def test_a_waiver_of_practice_does_not_drop_a_law_of_the_other_route(load_files):
    files = house()
    files.settings["waive"] = ["eccentricity", "long_term_pressure", "scope"]
    assert other_route(load_files(files)).waive == ("scope",)


@pytest.mark.parametrize("route", ["prescriptive", "calculation"])
@pytest.mark.parametrize(
    ("building", "light", "doubts"),
    [
        ({"footprint_m2": 150}, {}, []),
        ({"footprint_m2": 151}, {}, ["confirm small_building"]),
        ({"structure": "rc"}, {"light": True}, ["confirm small_building", "weaker bands"]),
    ],
)
def test_a_doubtful_declaration_gets_a_notice_on_either_route(route, building, light, doubts, load_files):
    files = house()
    files.settings["route"] = route
    files.settings["building"].update({"size_x_m": 13.0, "size_y_m": 13.0} | building)
    files.settings["prescriptive"].update(light)
    notices = " ".join(text.en for text in route_notices(load_files(files)))
    assert [words for words in ("confirm small_building", "weaker bands") if words in notices] == doubts


def test_run_ends_compliant_and_costs_both_routes(tmp_path, capsys):
    folder, out = house().write(tmp_path / "house"), tmp_path / "out"
    assert main(["run", str(folder), "--out", str(out), "--workers", "1"]) == 0
    assert "once its checklist is confirmed" in " ".join(capsys.readouterr().out.split())
    own, other = json.loads((out / "result.json").read_text(encoding="utf-8"))["routes"]
    # Four sliders and one restorer, at 1 each.
    assert (own["route"], own["cost"], other["route"]) == ("prescriptive", 5, "calculation")
    assert explorer.check(folder, out / own["file"]).compliant


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda f: f.settings.pop("prescriptive"), "needs the section"),
        (lambda f: f.settings["prescriptive"].update(small_building=False), "frees from structural"),
        (lambda f: f.settings["prescriptive"].update(slab_thickness_m=180), "in metres"),
        (lambda f: f.settings.update(waive=["area_per_bearing"]), "cannot be waived"),
        (lambda f: f.settings["limits"].update(margin={"drift": 0.9}), "not a criterion of the prescriptive"),
        (lambda f: f.storeys.append(f.storeys[0] | {"name": "3F", "weight_kn": 1}), "3 storeys"),
    ],
)
def test_what_the_route_does_not_cover_is_refused(edit, cause, load_files):
    files = house()
    edit(files)
    with pytest.raises(explorer.InputError, match=cause):
        load_files(files)
