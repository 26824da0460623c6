"""The generic catalogue, and the part of it that a study gets."""

import math
import re
from pathlib import Path

import pytest

import explorer
from explorer.starter.devices import all_series
from explorer.starter.selection import capacity_kn
from explorer.starter.typical import USES
from explorer.study.kinds import KINDS
from tests.maker_devices import with_device
from tests.study_files import EXAMPLES, StudyFiles

DEVICES = {device.id: device for series in all_series() for device in series}


def test_lead_rubber_follows_from_its_geometry():
    device, plug = DEVICES["LR1000-180"], math.pi * 0.09**2
    assert device.area_m2 == pytest.approx(math.pi / 4 - plug, rel=1e-3)
    assert device.k2_kn_m == pytest.approx(390 * device.area_m2 / 0.2, rel=1e-3)
    assert device.k1_kn_m == pytest.approx(13 * device.k2_kn_m, rel=1e-3)
    assert device.qd_kn == pytest.approx(8000 * plug, rel=1e-3)
    assert (device.ultimate_m, device.fc_mpa, device.fc_ultimate_mpa) == pytest.approx(
        (0.8, 50, 25), rel=1e-3
    )


def test_an_oil_damper_gives_its_named_force_at_its_limit_velocity():
    device = DEVICES["OD500"]
    assert device.c1_kns_m * 0.32 + device.c2_kns_m * (2 - 0.32) == pytest.approx(500, rel=1e-3)


def test_larger_sizes_carry_more_and_cost_more():
    for series in all_series():
        assert [device.price for device in series] == sorted({device.price for device in series})
        if series[0].traits.bearing:
            assert list(map(capacity_kn, series)) == sorted(map(capacity_kn, series))


def test_the_whole_catalogue_reads_back_under_bounds(init, tmp_path):
    init()
    path = tmp_path / "draft/study.toml"
    text = path.read_text(encoding="utf-8").replace("# variation", "variation")
    text = text.replace('"prices.csv"', '"all-prices.csv"')
    path.write_text(text, encoding="utf-8")
    study = explorer.load_study(path)
    assert study.isolation.variation == "bounds"
    assert study.catalogue == tuple(DEVICES.values())
    assert {device.kind for device in study.catalogue} == set(KINDS)


@pytest.mark.parametrize("use", USES)
def test_a_study_gets_few_sizes_and_each_can_serve(drafted, use):
    study = drafted("--use", use)
    loads = [support.load_kn for support in study.plan().supports]
    capacities = [capacity_kn(device) for device in study.catalogue if device.traits.bearing]
    assert len(study.catalogue) <= 40
    assert min(capacities) >= min(loads)
    assert max(capacities) >= 1.25 * max(loads)


def test_the_documented_tables_are_read(tmp_path):
    text = (Path(__file__).parents[2] / "docs/catalogue.md").read_text(encoding="utf-8")
    files = with_device({}, **{name: [{"id": "X"}] for name in ("materials", "variations")})
    files.prices = [{"id": name, "price": 1} for name in ("H700", "H800")]
    files.strengths = [{"id": "HD", "strain": at, "compressive_limit_mpa": 50 - 8 * at} for at in (0, 4)]
    files.write(tmp_path)
    tables = re.findall(r"```csv\n(.*?)```", text, re.DOTALL)
    for name, table in zip(("devices", "materials", "variations"), tables, strict=True):
        (tmp_path / f"{name}.csv").write_text(table, encoding="utf-8")
    study = explorer.load_study(tmp_path)
    assert [device.ultimate_m for device in study.catalogue] == [0.7, 0.8]
    assert not any("data sheet" in str(notice) for notice in study.notices)


def test_sliders_shear_before_they_slide():
    assert all(device.k1_kn_m for device in DEVICES.values() if device.kind == "slider")
    # G·A/tr.
    assert DEVICES["SL500H"].k1_kn_m == pytest.approx(780 * math.pi * 0.25**2 / 0.04, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "placed", "warned"),
    [
        ({"k1_kn_m": None}, True, True),
        ({}, True, False),
        ({"k1_kn_m": None}, False, False),
        ({"k1_kn_m": None, "area_m2": 0.02}, True, False),
        ({"k1_kn_m": None, "kind": "roller"}, True, False),
    ],
)
def test_a_large_rigid_slider_is_warned_of_where_it_is_placed(load_files, changes, placed, warned):
    files = StudyFiles.read(EXAMPLES / "tiny")
    next(device for device in files.devices if device["id"] == "SL600H").update(changes)
    layout = [(support["name"], files.devices[0]["id"], 1) for support in files.supports]
    if placed:
        layout[0] = (layout[0][0], "SL600H", 1)
    warnings = explorer.check(load_files(files), layout).to_dict()["warnings"]
    assert any("rigid: SL600H" in warning for warning in warnings) == warned
