"""Every limit that `verify` compares is in its headline, its warnings and `exceeds`."""

import pytest

import explorer
from explorer.dynamics.motions.column_records import columns_bytes
from explorer.dynamics.report import headline
from explorer.runs.verify import shown_layouts
from tests.benchmarks.devices import rubber_files
from tests.dynamics.buildings import LAYOUTS, building, sines
from tests.study_files import write_table


@pytest.fixture
def verify(tmp_path):
    def verify(files, layout="lead rubber", **options):
        (tmp_path / "sines.csv").write_bytes(columns_bytes(sines()))
        files.settings["isolation"] |= {"clearance_m": 2.0, "clearance_use": "none"}
        study = explorer.load_study(files.write(tmp_path))
        motion = tmp_path / "sines.csv"
        return study, explorer.verify(study, LAYOUTS[layout], motions=motion, out=tmp_path / "out", **options)

    return verify


def test_with_nothing_passed_the_headline_names_what_was_compared(verify):
    _, done = verify(building())
    assert done.layouts[0]["exceeds"] == []
    assert "No motion takes the building past δmax, the clearance or the storey drift limit." in repr(done)


def test_a_drift_past_the_limit_leads_even_in_a_result_stored_without_it(verify):
    files = building()
    for column in ("stiffness_x_kn_m", "stiffness_y_kn_m"):
        files.storeys[0][column] /= 10
    study, done = verify(files)
    (entry,) = done.layouts
    # 第6第3項第3号, above 13 m or with eaves above 9 m.
    assert entry["peaks"]["drift"] > 1 / 300 and entry["exceeds"] == ["drift"]
    assert "past the limit of 1/300, under sines.csv" in done.warnings[0]
    assert done.warnings[0].startswith(f"Storey {files.storeys[0]['name']} ")
    opening = headline(shown_layouts(study, [entry | {"exceeds": []}]))
    assert "A motion takes the building past the storey drift limit." in repr(done)
    assert opening.tone == "fail"


def test_the_studys_own_base_shear_and_a_retrofits_storeys(verify, tmp_path):
    files = building()
    files.settings |= {"limits": {"max_base_shear": 0.05}, "retrofit": {"allowable_shears": "allowable.csv"}}
    # Only the lowest storey is weak.
    shears = [own["weight_kn"] * (3 if at else 0.2) for at, own in enumerate(files.storeys)]
    rows = [
        {"storey": own["name"], "allowable_x_kn": shear, "allowable_y_kn": shear}
        for own, shear in zip(files.storeys, shears, strict=True)
    ]
    write_table(tmp_path / "allowable.csv", rows)
    _, done = verify(files)
    assert done.layouts[0]["exceeds"] == ["storey_strength", "base_shear"]
    assert "past a storey's allowable shear and the study's base shear limit." in repr(done)
    assert f"past its allowable shear of {shears[0]:,.0f} kN" in done.warnings[0]


def test_a_damper_past_its_velocity_is_in_the_headline(verify):
    _, done = verify(building(), "oil damper", pgv_cm_s=150)
    assert "a damper's limit velocity" in repr(done).split("This is advice")[0]


@pytest.mark.parametrize(("device", "noted"), [("X", True), ("LR", False)])
def test_high_damping_rubber_has_a_note_where_the_layout_uses_it(verify, monkeypatch, device, noted):
    layout = [(name, device, count) for name, _, count in LAYOUTS["lead rubber"]]
    monkeypatch.setitem(LAYOUTS, "own", layout)
    _, done = verify(rubber_files("X0.6"), "own")
    assert any("up to 17 % below" in note for note in done.to_dict()["notes"]) == noted
