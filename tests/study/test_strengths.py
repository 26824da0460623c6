"""Fc is at most 0.9 times the compressive limit (No. 2009 第6第8項), however that is entered."""

import pytest

import explorer
from explorer.study.archive import digest
from tests.study_files import EXAMPLES, StudyFiles

DEVICES, BASELINE = "devices.csv", EXAMPLES / "tiny/baseline.csv"
FC, LIMITS = "fc_mpa,fc_ultimate_mpa", "compressive_limit_mpa,compressive_limit_ultimate_mpa"


def strengths(study):
    return [value for d in study.catalogue for value in (d.fc_mpa or 0, d.fc_ultimate_mpa or 0)]


def with_first_device(load_files, **columns):
    files = StudyFiles.read(EXAMPLES / "tiny")
    device = files.devices[0]
    del device["fc_mpa"], device["fc_ultimate_mpa"]
    device |= columns
    return load_files(files)


@pytest.mark.parametrize(
    "headers",
    [LIMITS, "圧縮限界強度,限界変形時圧縮限界強度", "圧縮限界強度(N/mm²),限界変形時の圧縮限界強度(N/mm²)"],
)
def test_a_compressive_limit_gets_its_factor(tiny, headers):
    as_fc = tiny.load()
    as_limit = tiny.edit(DEVICES, FC, headers).load()
    assert strengths(as_limit) == pytest.approx([0.9 * value for value in strengths(as_fc)])
    before, after = (explorer.check(s, BASELINE).to_dict()["criteria"] for s in (as_fc, as_limit))
    for name in ("short_term_pressure", "ultimate_pressure"):
        assert after[name]["utilisation"] == pytest.approx(before[name]["utilisation"] / 0.9)


@pytest.mark.parametrize("headers", ["圧縮限界強度,限界変形時強度", "fc_mpa,compressive_limit_ultimate_mpa"])
def test_renaming_one_column_of_the_two_is_refused(tiny, headers):
    faults = tiny.edit(DEVICES, FC, headers).faults()
    assert all("does not go with" in fault.cause and "0.9" in fault.remedy for fault in faults)


@pytest.mark.parametrize(
    ("columns", "column"),
    [
        ({}, "fc_mpa"),
        ({"compressive_limit_mpa": 50}, "compressive_limit_ultimate_mpa"),
        ({"compressive_limit_ultimate_mpa": 20}, "compressive_limit_mpa"),
        (
            {"compressive_limit_mpa": 20, "compressive_limit_ultimate_mpa": 50},
            "compressive_limit_ultimate_mpa",
        ),
    ],
)
def test_a_rubber_bearing_needs_a_whole_falling_pair(load_files, columns, column):
    with pytest.raises(explorer.InputError) as caught:
        with_first_device(load_files, **columns)
    assert column in [fault.column for fault in caught.value.faults]


@pytest.mark.parametrize(
    ("limits", "expected", "notices"),
    [((50, 20), [45, 18], 2), ((60, 20), [50, 18], 1), ((20, None), [18, 18], 2), ((60, 30), [50, 20], 0)],
)
def test_of_both_pairs_the_lower_counts(load_files, limits, expected, notices):
    columns = dict(zip(LIMITS.split(","), limits, strict=True))
    study = with_first_device(load_files, fc_mpa=50, fc_ultimate_mpa=20, **columns)
    assert (strengths(study)[:2], len(study.notices)) == (expected, notices)


def test_a_limit_that_allows_the_fc_beside_it_keeps_the_hash(load_files):
    fc = {"fc_mpa": 42.3, "fc_ultimate_mpa": 20}
    beside = with_first_device(load_files, compressive_limit_mpa=47, **fc)
    assert digest(beside) == digest(with_first_device(load_files, **fc))


def test_a_like_header_is_skipped_beside_fc_and_queried_without_it(tiny):
    assert tiny.add_column(DEVICES, "圧縮強度", "60").is_unchanged()
    faults = tiny.edit(DEVICES, FC, "#a,#b").faults()
    assert any("圧縮限界強度" in fault.remedy for fault in faults if fault.column == "圧縮強度")
