"""Data sheets, in makers' forms, under which a layout that fails could be called compliant.

An expected value is derived beside it, or is that of the folder `right`, where the data is entered as meant.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.rules import devices
from explorer.starter.devices import all_series
from explorer.study.records import CAUSES, FACTORS
from explorer.text import Notice, Weight
from explorer.wording.devices import understood
from tests.study_files import StudyFiles

FAULTS = Path(__file__).parents[2] / "faults"
HEADER = "id,cause,temperature_c,stiffness_percent,strength_percent"
UNCHANGED = "LR,ageing,,0,0\nLR,temperature,,0,0"


def checked(folder, study=""):
    layout = next(path for path in (folder / "layout.csv", folder / "baseline.csv") if path.exists())
    return explorer.check(explorer.load_study(folder / study), layout).to_dict()


def used(result, name):
    return result["criteria"][name]["utilisation"]


def coded(folder, code):
    return [n for n in explorer.load_study(folder).notices if isinstance(n, Notice) and n.code == code]


def varied(tmp_path, name, table, file="variations.csv"):
    folder = shutil.copytree(FAULTS / name, tmp_path / name, dirs_exist_ok=True)
    (folder / file).write_text(table, encoding="utf-8")
    return folder


def test_the_limit_deformation_is_cut_where_the_strength_falls_to_a_third():
    folder = FAULTS / "limit-deformation"
    result, (device,) = checked(folder), explorer.load_study(folder).catalogue
    # The limit falls from 30 to 3 MPa over 0.6 m, and Fc(0)/3 is 9 MPa.
    delta_u = 0.6 * (30 - 9) / (30 - 3)
    assert result["response"][0]["delta_max_m"] == pytest.approx(0.8 * delta_u)
    assert used(result, "displacement") == pytest.approx(1.015, abs=5e-4) and not result["compliant"]
    assert np.array(device.fc_line) == pytest.approx(np.array([(0, 27), (0.6, 2.7)]))
    entry = understood(device, None, True)
    assert (entry["ultimate_m"], entry["entered_ultimate_m"]) == pytest.approx((delta_u, 0.6))
    (notice,) = coded(folder, "limit_deformation_cut")
    assert notice.devices == ("L",) and "0.6 m" in notice.en and "0.4667 m" in notice.en


@pytest.mark.parametrize(
    ("line", "delta_u"),
    [
        ([(0, 40), (0.2, 40), (0.6, 4)], 0.2 + 0.4 * 28 / 36),
        ([(0, 40), (0.3, 12), (0.6, 12)], 0.3),
        ([(0, 40), (0.6, 20), (0.9, 2)], 0.6),
        ([(0, 42.3), (0.6, 12.69)], 0.6),
        ([(0, 0), (0.6, 0)], 0.6),
    ],
)
def test_the_cut_on_a_table(line, delta_u):
    assert devices.limit_deformation(0.6, line) == pytest.approx(delta_u, abs=1e-9)


def test_the_reference_pressure_is_the_long_term_limit():
    row = checked(FAULTS / "reference-pressure")["criteria"]["long_term_pressure"]
    assert (row["value"], row["limit"]) == pytest.approx((15.6, 12.1), abs=0.01) and not row["passed"]


def test_lead_rubber_given_by_keq_and_heq():
    folder = FAULTS / "lead-rubber-keq"
    right = used(checked(folder / "right"), "damper_share")
    assert right == pytest.approx(1.058, abs=5e-4)
    # The printed changes are rounded to 0.1 %.
    assert used(checked(folder), "damper_share") == pytest.approx(right, abs=1e-3)
    assert coded(folder, "keq_converted") and not coded(folder / "right", "keq_converted")


@pytest.mark.parametrize("headers", ["Keq,Heq", "等価剛性(%),切片荷重(%)", "k2,等価減衰定数"])
def test_the_converted_changes_give_back_the_printed_ones(tmp_path, headers):
    table = f"id,cause,{headers}\nL,ageing,+12,+7"
    (device,) = explorer.load_study(varied(tmp_path, "lead-rubber-keq", table, "v.csv")).catalogue

    def properties(on_k, on_qd):
        loop = devices.bilinear_loop(0.2, 17000 * on_k, 850 * on_k, 100 * on_qd)
        keq, heq, _ = devices.curve_of(0.2, loop)
        return np.array([on_k if "k2" in headers else keq, on_qd if "切片" in headers else heq])

    assert properties(device.stiffness_high, device.strength_high) / properties(1, 1) == pytest.approx(
        [1.12, 1.07]
    )


def test_lead_rubber_in_the_curves_table_is_converted_too(load_files):
    files = StudyFiles.read(FAULTS / "alpha-too-small")
    files.curves = [
        {"id": "L", "displacement_m": 0.2, "stiffness_kn_m": 1500, "damping": 0.2, "qd_ratio": 0.4}
    ]
    files.variations = [{"id": "L", "cause": "ageing", "Keq": "+10", "Heq": "+5"}]
    device = load_files(files).catalogue[0]
    # Qd goes as 1.10 × 1.05, and 0.6·k2 + 0.4·Qd as 1.10.
    assert (device.strength_high, device.stiffness_high) == pytest.approx((1.155, (1.1 - 0.4 * 1.155) / 0.6))


def test_heq_on_a_row_of_its_own():
    folder = FAULTS / "hd-heq-own-row"
    assert explorer.load_study(folder).catalogue == explorer.load_study(folder / "right").catalogue
    assert used(checked(folder), "displacement") == pytest.approx(1.031, abs=5e-4)
    assert not coded(folder, "variation_omitted")


@pytest.mark.parametrize("rows", [["±10,0", "0,±10"], ["+10,", "-10,", ",+10", ",-10"], ["±10,±5", ",±10"]])
def test_the_soft_state_takes_the_lowest_heq_however_the_rows_are_split(tmp_path, rows):
    table = "\n".join([HEADER, *(f"HD,manufacture,,{row}" for row in rows)])
    (device,) = explorer.load_study(varied(tmp_path, "hd-heq-own-row", table)).catalogue
    assert (device.stiffness_low, device.strength_low) == pytest.approx((0.9, 0.9))


@pytest.mark.parametrize(
    ("name", "word", "device"),
    [
        ("rated-bearing-friction", "friction is usually", "R"),
        ("strengths-strain-as-metres", "strengths:", "L7"),
    ],
)
def test_a_slip_in_a_unit_is_warned_of(name, word, device):
    (warning,) = coded(FAULTS / name, "unit_slip")
    assert word in warning.en and warning.devices == (device,)
    assert not coded(FAULTS / name / "right", "unit_slip")


def test_a_restorer_has_no_loop():
    folder = FAULTS / "damped-restorer"
    # The rollers' friction is all that is left in Qh.
    assert checked(folder)["response"][0]["mu"] == pytest.approx(0.005)
    assert [notice.devices for notice in coded(folder, "restorer_loop")] == [("RS",)]


def test_a_spread_that_alpha_does_not_cover():
    folder = FAULTS / "alpha-too-small"
    result, bounded = checked(folder), checked(folder, "bounds.toml")
    assert used(bounded, "displacement") == pytest.approx(1.042, abs=5e-4)
    assert result["compliant"] and any(
        "displacement (utilisation 1.042)" in own for own in result["warnings"]
    )
    assert not any("own spread" in own for own in bounded["warnings"])
    study = explorer.load_study(folder)
    covered = explorer.check(study, [(support.name, "Q", 1) for support in study.plan().supports])
    assert covered.compliant and not any("own spread" in own for own in covered.to_dict()["warnings"])


@pytest.mark.parametrize(
    ("name", "word"),
    [("variation-cause-missing", "temperature"), ("variation-strength-column-missing", "Qd")],
)
def test_what_a_variations_table_leaves_out_is_a_proviso(name, word):
    (proviso,) = coded(FAULTS / name, "variation_omitted")
    assert (proviso.weight, proviso.devices) == (Weight.PROVISO, ("L7",))
    assert word in proviso.en and "variations.csv, row 2" in proviso.cells
    assert word in checked(FAULTS / name)["verdict"]


def test_the_whole_table_fails():
    right = FAULTS / "variation-cause-missing/right"
    assert used(checked(right), "displacement") == pytest.approx(1.037, abs=5e-4)
    assert not coded(right, "variation_omitted")


@pytest.mark.parametrize(
    ("rows", "word"),
    [
        (f"LR,manufacture,,±10,±10\n{UNCHANGED}", None),
        (f"LR,manufacture,,±10,+10\nLR,manufacture,,±10,0\n{UNCHANGED}", None),
        (f"LR,manufacture,,±10,\nLR,manufacture,,,+10\n{UNCHANGED}", "other side"),
        ("LR,manufacture,,±10,±10\nLR,ageing,,+10,\nLR,temperature,,0,0", "by ageing"),
        ("LR,manufacture,,±10,±10\nLR,ageing,,0,0\nLR,temperature,0,6,23\nLR,temperature,40,-5,", "row 5"),
    ],
)
def test_no_change_is_written_as_zero(tmp_path, rows, word):
    provisos = coded(varied(tmp_path, "variation-cause-missing", f"{HEADER}\n{rows}"), "variation_omitted")
    assert [word in proviso.en for proviso in provisos] == ([True] if word else [])


def test_the_starter_needs_no_cut_and_leaves_no_cause_out():
    for device in (device for series in all_series() for device in series):
        assert device.delta_u_m == device.ultimate_m and not device.loop_left_out
        assert [cause.name for cause in device.causes] == list(CAUSES)
        assert all(getattr(device, factor) for factor in FACTORS)


def test_a_basement_is_left_to_the_engineer():
    assert any("第4第3号ハ" in item for item in checked(FAULTS / "alpha-too-small")["not_checked"])


@pytest.mark.parametrize(("limits", "warned"), [("weight_tolerance = 0.05", True), ("", True), (None, False)])
def test_a_failure_between_the_ends_of_a_weight_tolerance(tmp_path, limits, warned):
    """With no rule, the tolerance is still a wish, which the recommended layout is said to meet."""
    folder = shutil.copytree(FAULTS / "tolerance-gap", tmp_path / "study")
    text = (folder / "study.toml").read_text(encoding="utf-8")
    narrow = "weight_tolerance = 0.001\n[recommend]\nwishes = []"
    text = text.replace("weight_tolerance = 0.05", narrow if limits is None else limits)
    (folder / "study.toml").write_text(text, encoding="utf-8")
    result = checked(folder)
    assert result["compliant"] and not checked(folder / "at-1.03")["compliant"]
    assert result["weight_range"][1] < 1.03
    assert any("fails between" in own for own in result["warnings"]) == warned


@pytest.mark.parametrize(
    ("header", "cells", "named"),
    [
        ("基準面圧", ("要相談", "", ""), {2: Weight.PROVISO}),
        ("基準面圧", ("0", "", ""), {2: Weight.PROVISO}),
        ("基準面圧", ("", "15", ""), {3: Weight.NOTE}),
        ("基準面圧", ("", "", "15"), {4: Weight.PROVISO}),
        ("基準面圧(参考)", ("15", "", ""), {2: Weight.PROVISO}),
        ("基準面圧,基準面圧", ("15,12", ",", ","), {2: Weight.PROVISO}),
    ],
)
def test_a_reference_pressure_that_cannot_be_used_is_named(tmp_path, header, cells, named):
    rows = (
        "id,kind,price,ultimate_m,area_m2,fc_mpa,fc_ultimate_mpa,k1_kn_m,k2_kn_m,qd_kn,friction,rated_load_kn",
        "L,lead_rubber,1,0.75,0.49,40,20,17000,850,100,,",
        "D,steel_damper,1,0.75,,,,8000,150,200,,",
        "S,slider,1,0.75,,,,,,,0.05,3000",
    )
    table = "\n".join(f"{row},{cell}" for row, cell in zip(rows, (header, *cells), strict=True))
    varied(tmp_path, "lead-rubber-keq", "id,cause,k2,Qd\nL,ageing,9,9\nD,ageing,9,9\nS,ageing,9,9", "v.csv")
    (tmp_path / "lead-rubber-keq/devices.csv").write_text(table, encoding="utf-8")
    study = explorer.load_study(tmp_path / "lead-rubber-keq")
    assert study.catalogue[0].max_pressure_mpa is None
    weights = {(n.cells, n.weight) for n in study.notices if isinstance(n, Notice)}
    assert weights >= {((f"devices.csv, row {row}",), weight) for row, weight in named.items()}


@pytest.mark.parametrize("cause_and_cell", ["ageing,9,,別紙", "manufacture,±9,,10"])
def test_a_remark_under_heq_beside_qd_is_named(tmp_path, cause_and_cell):
    folder = varied(tmp_path, "lead-rubber-keq", f"id,cause,k2,Qd,Heq変化率\nL,{cause_and_cell}", "v.csv")
    (notice,) = (own for own in coded(folder, "unused") if "heq_percent" in own.en)
    assert (notice.weight, notice.cells) == (Weight.PROVISO, ("v.csv, row 2",))


def provisos(folder):
    return [n.en for n in explorer.load_study(folder).notices if getattr(n, "weight", 0) == Weight.PROVISO]


@pytest.mark.parametrize(
    ("name", "rows", "doubted"),
    [
        # High-damping rubber's stiffness is its Keq, so two values of it conflict.
        ("hd-heq-own-row", "HD,manufacture,,±20,±10,±10", True),
        ("hd-heq-own-row", "HD,manufacture,,±10%,±10,±10", False),
        # Lead rubber's are two quantities, but a row of Keq alone would be lost.
        ("variation-cause-missing", "LR,manufacture,,±20,±10,±15", False),
        ("variation-cause-missing", "LR,manufacture,,±10,±10,\nLR,manufacture,,,,±30", True),
    ],
)
def test_a_change_that_gives_way_to_another_column_is_a_proviso(tmp_path, name, rows, doubted):
    folder = varied(tmp_path, name, f"{HEADER},Keq\n{rows}\n{UNCHANGED.replace('LR', rows[:2])}\n")
    assert ["is used, and" in text for text in provisos(folder)] == [True] * doubted


@pytest.mark.parametrize(
    "headers",
    [
        "stiffness (Keq),strength (Heq)",
        "stiffness_percent (Keq),strength_percent (Heq)",
        "剛性変化率(Keq),切片荷重等変化率(Heq)",
    ],
)
def test_keq_and_heq_in_a_header_s_brackets_are_read(tmp_path, headers):
    def factors(columns):
        table = f"id,cause,temperature_c,{columns}\nLR,manufacture,,±10,±10\n{UNCHANGED}\n"
        (device,) = explorer.load_study(varied(tmp_path, "variation-cause-missing", table)).catalogue
        return [getattr(device, factor) for factor in FACTORS]

    assert factors(headers) == factors("Keq,Heq") != factors("k2,Qd")


@pytest.mark.parametrize(
    ("file", "header", "cell", "doubted"),
    [
        ("devices.csv", "推奨面圧", "最大10", True),
        ("devices.csv", "面圧条件", "σ≦10", True),
        ("devices.csv", "面圧の目安", "10MPaまで", True),
        ("devices.csv", "引張限界強度(N/mm2)", "1.0", False),
        ("supports.csv", "地震時節点力", "900", True),
        ("supports.csv", "引張側の力の目安(地震時)", "900", True),
        ("supports.csv", "支持する柱", "C12", False),
    ],
)
def test_a_skipped_load_or_limit_is_a_proviso_however_it_is_worded(tmp_path, file, header, cell, doubted):
    top, *rows = (FAULTS / "limit-deformation" / file).read_text(encoding="utf-8").splitlines()
    table = "\n".join([f"{top},{header}", *(f"{row},{cell}" for row in rows)])
    folder = varied(tmp_path, "limit-deformation", table, file)
    assert [header in text for text in provisos(folder)] == [True] * doubted
