"""The check sheet, as an engineer writes it."""

import sys

import pytest

from explorer.checking.layout import check_layout
from explorer.cli.main import main
from explorer.document import shown
from explorer.layouts.files import read_layout
from explorer.wording.check import criteria_table


def printed(tiny):
    """By criterion: the Japanese of its value, limit, unit, utilisation, verdict, clause and place."""
    study = tiny.load()
    table = criteria_table(check_layout(study, read_layout(study, tiny.folder / "baseline.csv")))
    return {
        row[0].en: [
            *(shown(cell, column, "ja") for cell, column in zip(row[1:], table.columns[1:], strict=True)),
            tone,
        ]
        for row, tone in zip(table.rows, table.tones, strict=True)
    }


def test_a_row_says_what_it_means(tiny):
    rows = printed(tiny)
    # The drift in the JSON of `check` is 0.0007206, which is 1/1387.7.
    assert rows["drift"][:3] == ["1/1,387", "≤ 1/300", ""]
    assert rows["long_term_pressure"][2] == "N/mm²"
    assert rows["damper_velocity"][:5] == ["", "", "", "", "該当なし"]
    assert rows["scope"][:5] == ["", "", "", "", "適合"]
    assert rows["area_per_bearing"] == [
        "30",
        "≤ 15",
        "m²",
        "",
        "適用外（第6による）",
        "第4第1号ホ",
        "",
        "plain",
    ]


@pytest.mark.parametrize(
    ("waive", "expected"), [("[]", ("NG", "fail")), ('["scope"]', ("判定対象外（NG）", "warning"))]
)
def test_a_failure_still_reads_as_one(tiny, waive, expected):
    tiny.edit("study.toml", '["area_per_bearing"]', waive).edit(
        "study.toml", "liquefiable = false", "liquefiable = true"
    )
    rows = printed(tiny)
    assert (rows["scope"][4], rows["scope"][-1]) == expected
    assert rows["area_per_bearing"][3:5] == ["2.000", "NG"]


def test_a_criterion_that_governs_another_is_named_in_japanese(tiny):
    tiny.append("study.toml", "\nweight_tolerance = 0.05\n[limits.margin]\nuplift = 0.9\n")
    rows = printed(tiny)
    assert rows["margin"][6] == "引抜き"
    assert rows["weight_tolerance"][6].isascii() is False
    assert not any(sign.islower() for sign in rows["weight_tolerance"][6])


def test_a_screen_gets_the_answer_and_the_rest_on_request(tiny, monkeypatch, capsys):
    def said(*options):
        assert main(["check", str(tiny.folder), str(tiny.folder / "baseline.csv"), *options]) == 0
        return capsys.readouterr().out

    piped = said()
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "120")
    brief = said().splitlines()
    assert "Compliant" in brief[1]
    assert len(brief) <= 24
    assert ["Not checked" in text for text in (piped, "".join(brief), said("--full"))] == [True, False, True]


def test_uplift_is_the_least_axial_force_in_japanese(tiny):
    study = tiny.load()
    worst = check_layout(study, read_layout(study, tiny.folder / "baseline.csv")).rows["uplift"].worst
    assert printed(tiny)["uplift"][:3] == [f"最小軸力 +{worst.limit - worst.value:,.0f}", "≥ 0", "kN"]
