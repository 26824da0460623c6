from pathlib import Path

import numpy as np
import pytest

from explorer import InputError
from explorer.dynamics.motions.column_records import columns_bytes
from explorer.dynamics.motions.records import read_components
from tests.dynamics.buildings import sines

SHARED = Path(__file__).parents[3] / "shared" / "data" / "motions"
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


def edited(lines, row, *new):
    return [*lines[: row - 1], *new, *lines[row:]]


@pytest.fixture
def read(tmp_path):
    def read(lines, unit=None, encoding="utf-8"):
        (tmp_path / "record").write_bytes("\r\n".join([*lines, ""]).encode(encoding))
        return read_components(tmp_path / "record", unit)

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
    "jma cut in a row": ([*jma(), "0.1,0.2"], "3 values, and has 2", 305),
    "jma with a gap": (edited(jma(), 20, ""), "and has 0", 20),
    "jma with no rows": (jma()[:4], "too short", None),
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
    ],
)
def test_published_records(name, count, step, unit, digits, expected):
    motions = read_components(SHARED / name)
    assert {(len(motion.acceleration), motion.step_s) for motion in motions} == {(count, step)}
    assert [round(motion.peak_acceleration / unit, digits) for motion in motions] == expected
