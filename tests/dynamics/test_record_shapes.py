"""Records with several components in blocks or of unequal length, and records that are no acceleration."""

from pathlib import Path

import numpy as np
import pytest

from explorer import InputError
from explorer.dynamics.motions.records import read_components

FAULTS = Path(__file__).parents[1] / "faults"
GAL = 0.01
WAVE = [f"{100 * np.sin(at / 5):.2f}" for at in range(300)]


def saved(tmp_path, lines):
    (path := tmp_path / "wave.txt").write_text("\n".join(lines), encoding="utf-8")
    return path


def sizes(motions):
    return [
        (len(own.acceleration), round(own.peak_acceleration / GAL)) for own in motions if not own.vertical
    ]


def test_a_velocity_record_is_refused():
    with pytest.raises(InputError, match="velocity"):
        read_components(FAULTS / "velocity-title/wave.csv", GAL)


@pytest.mark.parametrize(
    "title", ["Velocity NS", "観測波 (kine)", "変位波形", "速度波形 最大加速度 300gal", "Kobe, cm/s"]
)
def test_so_is_one_whose_title_says_so_in_other_words(tmp_path, title):
    rows = [f"{at / 100},{value}" for at, value in enumerate(WAVE)]
    with pytest.raises(InputError, match="velocity"):
        read_components(saved(tmp_path, [title, "time,NS", *rows]), GAL)


@pytest.mark.parametrize(
    "title", ["El Centro 50 kine", "最大速度(cm/s) 50", "加速度波形 (50cm/s)", "Vs30 (cm/s)"]
)
def test_a_peak_velocity_in_a_title_is_no_such_word(tmp_path, title):
    rows = [f"{at / 100},{value}" for at, value in enumerate(WAVE)]
    assert sizes(read_components(saved(tmp_path, [title, "time,NS", *rows]), GAL)) == [(300, 100)]


def test_a_file_named_as_velocity_gets_a_notice(tmp_path):
    (motion,) = read_components(saved(tmp_path, WAVE).rename(tmp_path / "kobe_vel.txt"), GAL, 0.01)
    assert "named as velocity" in motion.notices[0].en


def test_the_blocks_of_a_bri_file(tmp_path):
    path = FAULTS / "motion-blocks/wave.ac"
    motions = read_components(path)
    assert sizes(motions) == [(300, 300), (300, 250)] and motions[0].step_s == 0.01
    with pytest.raises(InputError, match="cut short"):
        read_components(saved(tmp_path, path.read_text().splitlines()[:-1]))


def test_blocks_under_their_directions(tmp_path):
    lines = ["unit: gal, dt=0.01", "NS", *WAVE, "UD", *WAVE, "EW", *WAVE[:250]]
    assert sizes(read_components(saved(tmp_path, lines))) == [(300, 100), (250, 100)]
    assert sizes(read_components(saved(tmp_path, lines), columns=("EW",))) == [(250, 100)]
    with pytest.raises(InputError, match="not a number"):
        read_components(saved(tmp_path, [*lines[:302], "oops", *WAVE]))


@pytest.mark.parametrize("mark", [",", "\t", ";"])
def test_waves_of_unequal_length(tmp_path, mark):
    lines = (
        (FAULTS / "motion-two-lengths/waves.csv").read_text(encoding="cp932").replace(",", mark).splitlines()
    )
    assert sizes(read_components(saved(tmp_path, lines), columns=("L2",))) == [(200, 300)]
    short, _ = read_components(saved(tmp_path, lines))
    assert len(short.acceleration) == 120 and any("ends 80 rows" in own.en for own in short.notices)
    lines[50] = lines[-1]
    with pytest.raises(InputError):
        read_components(saved(tmp_path, lines))


def test_a_shorter_wave_with_its_own_times_is_refused(tmp_path):
    rows = [f"{at / 100},{a}," + (f"{at / 50},{a}" if at < 200 else ",") for at, a in enumerate(WAVE)]
    with pytest.raises(InputError, match="times that differ"):
        read_components(saved(tmp_path, ["time,A (gal),time,B (gal)", *rows]))
