from pathlib import Path

import numpy as np
import pytest

from explorer import InputError
from explorer.dynamics.motions.column_records import columns_bytes
from explorer.dynamics.motions.records import read_components
from tests.dynamics.buildings import sines

SHARED = Path(__file__).parents[3] / "shared" / "data" / "motions"
FAULTS = Path(__file__).parents[1] / "faults"
G, GAL = 9.80665, 0.01
WAVE = (0.25 * np.sin(np.arange(300) * np.pi / 10)).round(4)


def in_rows(cells, width):
    return ["".join(cells[at : at + width]) for at in range(0, len(cells), width)]


def peer(sizes="NPTS=    300, DT=   .0100 SEC,", unit="G", component="090"):
    head = ["A RECORD", f"Quake, 1/2/2003, Station, {component}", f"TIME SERIES IN UNITS OF {unit}", sizes]
    return [*head, *in_rows([f"{value:15.7E}" for value in WAVE], 5)]


def knet(direction="N-S", peak="0.250"):
    head = {
        "Origin Time": "2003/01/02 03:04:05",
        "Sampling Freq(Hz)": "100Hz",
        "Duration Time(s)": "3",
        "Dir.": direction,
        "Scale Factor": "2(gal)/20000",
        "Max. Acc. (gal)": peak,
        "Memo.": "",
    }
    counts = [f"{round(value * 10_000) - 777:8d} " for value in WAVE]
    return [*(f"{name:18}{value}" for name, value in head.items()), *in_rows(counts, 8)]


def jma(fill=""):
    head = ["SITE CODE= 000観測点,1,2,3,4", " SAMPLING RATE= 100Hz", " UNIT  = gal(cm/s/s)", " NS,EW,UD"]
    return [line + fill for line in (*head, *(f"{value},{2 * value},0.0" for value in WAVE))]


def columns(*head, separator=",", step=0.01, digits=2):
    return [*head, *(f"{at * step:.{digits}f}{separator}{value}" for at, value in enumerate(WAVE))]


def values(*head, form="{}", width=1):
    return [*head, *in_rows([form.format(value) for value in WAVE], width)]


def several(head, *factors):
    return [
        head,
        *(",".join(map(str, (at / 100, *(f * value for f in factors)))) for at, value in enumerate(WAVE)),
    ]


def edited(lines, row, *new):
    return [*lines[: row - 1], *new, *lines[row:]]


@pytest.fixture
def read(tmp_path):
    def read(lines, unit=None, encoding="utf-8", **given):
        (tmp_path / "record").write_bytes("\r\n".join([*lines, ""]).encode(encoding))
        return read_components(tmp_path / "record", unit, **given)

    return read


READABLE = {
    "peer": (peer(), G),
    "peer, older header": (peer("300    0.0100    NPTS, DT"), G),
    "peer, with filter points": (peer(unit="G. FILTER POINTS: HP=0.1 Hz"), G),
    "peer in cm/s2": (peer(unit="CM/SEC/SEC"), GAL),
    "peer, filled with zeros": ([*peer(), "0.0 0.0"], G),
    "knet": (knet(), GAL),
    "jma": (jma(), GAL),
    "jma from a spreadsheet": (jma(",,"), GAL),
    "g": (columns("time,acc (g)"), G),
    "gal in Japanese": (columns("時間（秒）,加速度（ｇａｌ）"), GAL),
    "m/s2 in a name": (columns("time_s,acc_m_s2"), 1.0),
    "m/s²": (columns("t [s]\ta [m/s²]", separator="\t"), 1.0),
    "a row of units": (columns("A title", "time acc", "sec cm/s/s", separator="   "), GAL),
    "a comment": (columns("# unit: mm/s^2", separator=" "), 0.001),
    "decimal commas": ([line.replace(".", ",") for line in columns("t;a (g)", separator=";")], G),
    "a title that starts with a number": (columns("1940 El Centro NS", "t,a (g)"), G),
    "a title with a peak": (columns("Kobe acc 818 gal", "t,a (g)"), G),
    "a title with a velocity": (columns("告示波 最大速度50cm/s 速度波形", "時間,加速度(gal)"), GAL),
    "a unit some lines up": (columns("単位: gal", "観測点 A", "1995/1/17", "時間,加速度"), GAL),
    "a peak that the values reach": (columns("PGA = 0.2500 g", "time,acc"), G),
    "count and step": (columns("unit: g", "300 0.01", separator=" "), G),
    "count and step, then names": (columns("300,0.01", "t,a (g)"), G),
    "one column": (values("加速度(gal)", "300 0.01"), GAL),
    "step, then count": (values("acc (g)", "0.01", "300"), G),
    "a step in words": (values("時間刻み 0.01 秒", "データ数 300", "加速度(gal)"), GAL),
    "NPTS in a header of its own": (values("NPTS=300, DT=0.01", "acc (gal)"), GAL),
    "a rate": (values("sampling 100 Hz", "gal"), GAL),
    "fields that touch": (values("unit: g", "0.01", "300", "(10F7.4)", form="{:7.4f}", width=10), G),
    "running on": (values("unit: g, dt = 0.01", form="{:10.4f}", width=7), G),
    "numbered rows": (["No,time,acc (g)", *(f"{at},{row}" for at, row in enumerate(columns(), 1))], G),
    "a year alone": (values("unit: g, dt = 0.01", "1995"), G),
    "a date alone": (columns("unit: g", "1995 1 17", separator=" "), G),
    "count and step in a title": (
        values("unit: g", "EL CENTRO 1940 NS 300 0.010", form="{:9.4f}", width=8),
        G,
    ),
    "a peak with its unit in brackets": (columns("AMAX=0.250 (cm/s2)"), GAL),
    "a peak after its unit": (columns("最大加速度(gal),0.250"), GAL),
    "two a line": (values("unit: g, dt = 0.01", form="{:10.4f}", width=2), G),
    "touching with no format": (values("unit: g, dt = 0.01", form="{:.4f}", width=7), G),
    "card numbers": (
        ["unit: g, dt = 0.01", *(f"{row}{at:8}" for at, row in enumerate(values(form="{:9.4f}", width=8)))],
        G,
    ),
    "several pairs a line": (["unit: g", *in_rows([f" {row}" for row in columns(separator=" ")], 4)], G),
    "time last": (["acc (g),time (s)", *(",".join(row.split(",")[::-1]) for row in columns())], G),
    "one column of decimal commas": (["unit: g, dt = 0.01", *(row.replace(".", ",") for row in values())], G),
    "an end mark": ([*columns("t,a (g)"), "END", "\x1a"], G),
    "clock times and remarks": (
        [
            "日時,経過時間,acc (g),備考",
            *(f"5:46:{at / 100:05.2f},{row},ok" for at, row in enumerate(columns())),
        ],
        G,
    ),
    "with velocity": (several("t,acc (g),vel (cm/s),disp (cm)", 1, 2, 3), G),
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("lines", "unit"), READABLE.values(), ids=READABLE)
def test_each_format_gives_its_values_in_m_s2(read, lines, unit, encoding):
    motion = read(lines, encoding=encoding)[0]
    assert (motion.step_s, motion.vertical) == (0.01, False)
    assert motion.acceleration == pytest.approx(WAVE * unit, abs=1e-12)


def test_jma_has_three_components(read):
    north, east, up = read(jma(), encoding="cp932")
    assert [(own.name, own.vertical) for own in (east, up)] == [("record EW", False), ("record UD", True)]
    assert east.acceleration == pytest.approx(2 * north.acceleration)


def test_the_users_unit_serves_only_where_the_file_states_none(read):
    assert read(columns(), GAL)[0].acceleration == pytest.approx(WAVE * GAL)
    (stated,) = read(columns("t,a (g)"), GAL)
    assert stated.acceleration == pytest.approx(WAVE * G)
    assert "its own unit" in stated.notices[0].en


def test_a_velocity_in_a_title_is_not_the_unit(read):
    assert read(columns("基準化速度(50cm/s)"), GAL)[0].acceleration == pytest.approx(WAVE * GAL)


def test_records_side_by_side_must_share_their_times(read):
    def beside(step):
        return [f"{a},{b}" for a, b in zip(columns("t,NS"), columns("t,EW", step=step), strict=True)]

    assert [motion.name for motion in read(beside(0.01), G)] == ["record NS", "record EW"]
    with pytest.raises(InputError, match="times that differ"):
        read(beside(0.02), G)


def test_the_users_step_serves_only_where_the_file_states_none(read):
    assert read(values("最大速度 50 kine の波"), G, step_s=0.02)[0].step_s == 0.02
    (stated,) = read(columns(), G, step_s=0.02)
    assert (stated.step_s, "its own step" in stated.notices[0].en) == (0.01, True)


@pytest.mark.parametrize("lines", [several("t,N-S (gal),E-W (gal),U-D (gal)", 1, 2, 3), jma()])
def test_a_column_is_chosen_by_its_name(read, lines):
    (motion,) = read(lines, columns=("ew",))
    assert motion.acceleration == pytest.approx(2 * WAVE * GAL)
    for word, cause in (("ud", "vertical"), ("9", "no column")):
        with pytest.raises(InputError, match=cause):
            read(lines, columns=(word,))


@pytest.mark.parametrize(
    ("head", "run"),
    [
        ("NS,EW,UD", ["NS", "EW"]),
        ("経過,NS,EW,UD", ["NS", "EW"]),
        ("time,000,090,UP", ["000", "090"]),
        ("time,H1 (g),H2 (g),V (g)", ["H1", "H2"]),
        ("time,AccUD,AccNS,AccEW", ["AccNS", "AccEW"]),
        ("time,a,v,d", ["a"]),
        ("時間,Kobe NS,告示波,垂直", ["Kobe NS", "告示波"]),
    ],
)
def test_the_headings_say_which_columns_are_run(read, head, run):
    motions = read(several(head, 1, 2, 3), G)
    assert [own.name.removeprefix("record ") for own in motions if not own.vertical] == run


def test_a_column_that_is_left_out_is_named(read):
    (motion,) = read(several("time,A (g),B", 1, 2))
    assert "left out (B)" in motion.notices[0].en


def test_columns_that_are_alike_do_not_run_on(read):
    with pytest.raises(InputError, match="which columns"):
        read([f"{value} " * 4 for value in WAVE], G, step_s=0.01)


def test_a_title_may_say_that_a_record_is_from_a_borehole(read):
    assert [read(columns(title, "t,a (g)"))[0].borehole for title in ("地中 NS", "地表 NS")] == [True, False]


def test_an_agencys_csv_that_a_spreadsheet_saved_with_tabs(read):
    lines = (FAULTS / "wave-knet-csv/wave.csv").read_text().replace(",", "\t").splitlines()
    assert [motion.peak_acceleration / GAL for motion in read(lines)[:2]] == pytest.approx([300, 150])


def test_columns_with_no_names(read):
    assert all("--column" in motion.notices[0].en for motion in read(several("unit: g", 1, 2)))
    assert read(several("unit: g", 1, 2, 3), columns=("4",))[0].acceleration == pytest.approx(3 * WAVE * G)
    velocity = [f"{row},{v}" for row, v in zip(columns(), np.cumsum(WAVE), strict=True)]
    with pytest.raises(InputError, match="which columns"):
        read(velocity, G)


@pytest.mark.parametrize(
    ("name", "peaks"),
    [
        *((name, [300]) for name in ("one-column", "fixed-width", "count-line")),
        *((name, [300, 150]) for name in ("three-components", "knet-csv")),
    ],
)
def test_forms_that_were_refused(name, peaks):
    (path,) = (FAULTS / f"wave-{name}").iterdir()
    motions = [motion for motion in read_components(path, GAL) if not motion.vertical]
    assert {(len(motion.acceleration), motion.step_s) for motion in motions} == {(400, 0.01)}
    assert [motion.peak_acceleration / GAL for motion in motions] == pytest.approx(peaks)


def test_a_lone_vertical_column_is_refused():
    with pytest.raises(InputError, match="vertical"):
        read_components(FAULTS / "wave-vertical-column/wave.csv")


def test_rounded_times_are_not_uneven(read):
    assert read(columns(step=1 / 128, digits=3), G)[0].step_s == pytest.approx(1 / 128, rel=1e-4)


def test_a_written_motion_reads_back(read):
    (motion,) = read(columns_bytes(sines()).decode().splitlines())
    assert motion.step_s == 0.01
    assert motion.acceleration == pytest.approx(sines().acceleration, rel=1e-6)


GOOD = columns("t,a (g)")
REFUSED = {
    "empty": ([], "no rows of numbers", None),
    "no unit": (columns("time,acc"), "does not state the unit", None),
    "a peak is no unit": (columns("PGA = 0.25 g", "time,acc"), "does not state the unit", None),
    "a station is no unit": (columns("Array G, 1940", "time,acc"), "does not state the unit", None),
    "a multiple": (columns("t,a (0.001 g)"), "not a unit", 1),
    "a power of ten": (columns("t,a x10^-3 (g)"), "comes with a number", 1),
    "another unit": (columns("t,a (in/s2)"), "not a unit", 1),
    "two units": (columns("unit: gal", "t,a (g)"), "two units", 2),
    "velocity": (columns("time,velocity (cm/s)"), "velocity or displacement", 1),
    "milliseconds": (columns("t (ms),a (g)"), "not in seconds", 1),
    "coarse": (columns("t,a (g)", step=10), "time step is 10 s", None),
    "one row": (GOOD[:2], "too short", None),
    "short": (GOOD[:50], "too short: 49 values", None),
    "a lost row": (edited(GOOD, 100), "uneven: 0.02 s here", 100),
    "a moved time": (edited(GOOD, 100, "0.981,0.1"), "uneven", ...),
    "backwards": ([GOOD[0], *GOOD[:0:-1]], "not a rising time", ...),
    "nan": (edited(GOOD, 9, "0.07,nan"), '"nan" is not a number', 9),
    "a damaged first row": (edited(GOOD, 2, "#DIV/0!,0.1"), "not a number", 2),
    "a word in the first row": (edited(GOOD, 2, "0.00,n/a"), "not a number", 2),
    "overflow": (edited(GOOD, 9, "0.07,1e999"), "not a number", 9),
    "three columns": (edited(GOOD, 9, "0.07,1,2"), "3 values", 9),
    "gal taken for g": (edited(GOOD, 9, "0.07,341.7"), "341.7 g", None),
    "still": (["t,a (g)", *(f"{at / 100},0.1" for at in range(300))], "no shaking", None),
    "peer cut short": (peer()[:-3], "cut short: it has 285 values, and the header gives 300", None),
    "peer too long": ([*peer(), "0.1"], "longer than its header", None),
    "peer of no points": (peer("NPTS= 0, DT= .01 SEC")[:4], "too short", None),
    "peer velocity": (peer(unit="CM/SEC"), "not a unit of acceleration", 3),
    "peer with no unit": (edited(peer(), 3, ""), "unit is missing", None),
    "peer with no step": (peer("NPTS= 300, DT= 0 SEC"), "above 0", 4),
    "peer vertical": (peer(component="UP"), "vertical", None),
    "knet cut short": (knet()[:-2], "cut short", None),
    "knet edited": (knet(peak="0.500"), "header says 0.5 gal", None),
    "knet vertical": (knet("U-D"), "vertical", None),
    "jma cut in a row": ([*jma(), "0.1,0.2"], "2 values, not 3", 305),
    "jma with a gap": (edited(jma(), 20, ""), "0 values, not 3", 20),
    "jma with no rows": (jma()[:4], "too short", None),
    "units in the cells": ([f"{row} g" for row in columns("t,a")], "Column 2 holds words", 2),
    "commas and spaces": (
        [row.replace(".", ",") for row in columns(separator=" ")],
        "no rows of numbers",
        None,
    ),
    "no step": (values("acc (g)"), "does not state its time step", None),
    "fewer than the count": (
        values("acc (g)", "400 0.01"),
        "it has 300 values, and the header gives 400",
        None,
    ),
    "more than the count": (columns("acc (g)", "200,0.01"), "longer than its header", None),
    "a damaged value": (edited(values("acc (g)", "300 0.01"), 4, "x"), "the header gives 300", None),
    "a short line": (
        edited(values("unit: g, dt=0.01", form="{:9.4f}", width=6), 9, "0.1"),
        "1 value, not 6",
        9,
    ),
    "a vertical title": (values("Kobe UD", "acc (g)", "300 0.01"), "vertical", None),
    "a vertical column": (columns("時間,上下動(gal)"), "vertical", None),
    "a velocity by its title": (values("速度波形", "300 0.01"), "velocity", 1),
    "a velocity by its unit": (columns("単位: cm/s", "A", "B", "C"), "velocity", 1),
    "three with no names": (several("unit: g", 1, 2, 3), "which columns are horizontal", None),
    "jma with no unit": (edited(jma(), 3), "UNIT is missing", None),
}


@pytest.mark.parametrize(("lines", "cause", "row"), REFUSED.values(), ids=REFUSED)
def test_a_bad_record_is_refused_with_its_cause(read, lines, cause, row):
    with pytest.raises(InputError) as refusal:
        read(lines)
    (fault,) = refusal.value.faults
    assert cause in fault.cause
    assert fault.file.endswith("record")
    assert row in (fault.row, ...)


# The figures are those published with the files.
@pytest.mark.skipif(not SHARED.is_dir(), reason="other people's records are not in the project")
@pytest.mark.parametrize(
    ("name", "count", "step", "unit", "digits", "expected"),
    [
        ("RSN6_IMPVALL.I_I-ELC180-hor1.AT2", 5372, 0.01, G, 4, [0.2808]),
        ("elcentro_chopra.csv", 1560, 0.02, G, 3, [0.319]),
        ("NIS090.AT2", 4096, 0.01, G, 4, [0.5027]),
        ("JMA_AA06EA01.csv", 30_000, 0.01, GAL, 1, [280.2, 219.1, 144.5]),
        ("obspy_test.knet", 5900, 0.01, GAL, 3, [4.383]),
        ("G_FUKIAI", 8168, 0.01, GAL, 1, [686.5, 802.0]),
        ("KAN_SKB", 8000, 0.004, GAL, 1, [510.7, 584.2, 495.3]),
        ("G_FUKIAI_ns.dat", 32_672, 0.005, GAL, 1, [686.5]),
        ("ChiChi.txt", 11_800, 0.005, G, 4, [0.1829]),
        ("eqsig_test_motion_avd.csv", 4684, 0.01, G, 4, [0.1437]),
        ("eqsig_test_motion_dt0p01.txt", 4684, 0.01, 1.0, 2, [1.41]),
    ],
)
def test_published_records(name, count, step, unit, digits, expected):
    unstated = name in ("G_FUKIAI_ns.dat", "ChiChi.txt", "eqsig_test_motion_dt0p01.txt")
    chosen = ("2", "3", "4") if name == "KAN_SKB" else ()
    motions = read_components(SHARED / name, unit if unstated else None, columns=chosen)
    assert {(len(motion.acceleration), motion.step_s) for motion in motions} == {(count, step)}
    assert [own.peak_acceleration / unit for own in motions] == pytest.approx(expected, abs=0.51 / 10**digits)


@pytest.mark.parametrize(
    "title", ["Scale Factor = 2.5", "# scale_factor: 0.5", "Kobe, scaling factor 2", "倍率 1.5"]
)
def test_a_scale_factor_in_a_title_is_named_and_not_applied(read, title):
    (motion,) = read(columns(title, "t,a (g)"))
    assert motion.acceleration == pytest.approx(WAVE * G)
    assert ["scale factor in row 1 is not applied" in own.en for own in motion.notices] == [True]
    assert not read(columns("Kobe", "t,a (g)"))[0].notices


@pytest.mark.parametrize("first", ["start,0.0", "開始,0", "O.OO,-0.01"])
@pytest.mark.parametrize("head", [(), ("t (s),a (gal)",)])
def test_a_word_in_the_first_time_cell_is_refused_at_its_row(read, head, first):
    with pytest.raises(InputError) as refusal:
        read(edited(columns(*head), len(head) + 1, first), GAL)
    assert refusal.value.faults[0].row == len(head) + 1


@pytest.mark.parametrize("title", ["DT,0.01", "time,1", "peak,312.5", "# start,0.0"])
def test_a_title_above_times_that_start_at_one_step_is_no_sample(read, title):
    (motion,) = read([title, *columns()[1:]], GAL)
    assert motion.acceleration == pytest.approx(WAVE[1:] * GAL)
