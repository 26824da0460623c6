"""The catalogue's columns that no criterion uses. The first two releases skipped them."""

import pytest

from explorer.study.archive import digest
from tests.maker_devices import with_device

SLIDER = {"kind": "slider", "price": 1, "ultimate_m": 0.7, "friction": 0.01, "area_m2": 0.1, "fc_mpa": 60}


def codes(study):
    return {getattr(notice, "code", "") for notice in study.notices}


def test_they_are_read_and_leave_the_hash_alone(load_files):
    study = load_files(
        with_device(SLIDER | {"メーカー": "A社", "鉛直剛性(kN/mm)": 4500, "すべり板の位置": "上"})
    )
    first, *_, device = study.catalogue
    assert (device.maker, device.vertical_stiffness_kn_m, device.plate_side) == ("A社", 4.5e6, "above")
    assert (first.maker, first.vertical_stiffness_kn_m, first.plate_side) == (None, None, "below")
    assert digest(study) == digest(load_files(with_device(SLIDER)))
    assert not codes(study) & {"columns_skipped", "vertical_stiffness"}


@pytest.mark.parametrize(
    "cells",
    [
        {"メーカー": "〃"},
        {"メーカー備考": "要見積"},
        {"鉛直剛性": "4000～5000"},
        {"鉛直剛性(圧縮)": 4500, "鉛直剛性(引張)": 450},
        {"すべり板の位置": "横"},
    ],
)
def test_a_catalogue_still_opens_if_they_cannot_be_read(load_files, cells):
    plain = SLIDER | {"外径(mm)": 357}
    study = load_files(with_device(plain | cells))
    assert digest(study) == digest(load_files(with_device(plain)))
    assert study.catalogue[-1].diameter_m == 0.357 and "columns_skipped" in codes(study)


def test_a_stiffness_in_the_wrong_unit_is_named(load_files):
    assert "vertical_stiffness" in codes(load_files(with_device(SLIDER | {"鉛直剛性": 4500})))
