"""The limits on size, Japanese paths, and a cp932 console."""

import os
import subprocess
import sys

import pytest

from tests.study.editing import Copy

TOML, SUPPORTS = "study.toml", "supports.csv"


def test_5000_supports_and_2000_devices(tiny):
    rows = [[f"S{i}", str(i % 100 / 7), str(i // 100 / 5), "3.7", f"g{i % 50}"] for i in range(5000)]
    tiny.write(SUPPORTS, [["name", "x_m", "y_m", "load_kn", "group"], *rows])
    header, first, *others = tiny.rows("devices.csv")
    study = tiny.write("devices.csv", [header, *others, *([f"N{i}", *first[1:]] for i in range(1993))]).load()
    assert (len(study.plan().supports), len(study.catalogue)) == (5000, 2000)


@pytest.mark.parametrize(
    ("file", "piece", "times", "words"),
    [
        (SUPPORTS, "x" * 1024, 20 * 1024, "larger than 20 MB"),
        (SUPPORTS, "a,1,1,1\n", 10_000, "limit of 10,000"),
        (SUPPORTS, "a\n", 50_000, "50,000 rows"),
        (SUPPORTS, "a,", 300, "256 columns"),
        ("devices.csv", "a,rubber,1,1\n", 5_000, "limit of 5,000"),
        ("storeys.csv", "a,1,1,1,1\n", 200, "limit of 200"),
        (TOML, "# comment\n", 30_000, "larger than 256 kB"),
        (TOML, "a = [", 17, "nested more than 16"),
        (TOML, "a.", 17, "nested more than 16"),
        (TOML, "[[plans]]\n", 201, "more than 200 plans"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_past_a_limit(tiny, file, piece, times, words):
    assert words in tiny.append(file, piece * times).fault().cause


def test_a_flood_of_faults_is_cut_short(tiny):
    faults = tiny.append(SUPPORTS, "a,b,c,d\n" * 1000).faults()
    assert len(faults) == 201 and "more than 200 faults" in faults[-1].cause


def test_japanese_paths_on_a_cp932_console(tmp_path):
    copy = Copy(tmp_path / "免震 検討 (表)")
    (copy.folder / "baseline.csv").rename(copy.folder / "配置 案.csv")
    copy.write("支点 荷重.csv", "軸力 ≤ 10² 𠮷\n" + copy.text(SUPPORTS)).edit(TOML, SUPPORTS, "支点 荷重.csv")
    copy.add_column("slots.csv", "面積 m²", "1")
    command = [sys.executable, "-m", "explorer", "check", copy.folder, copy.folder / "配置 案.csv"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp932"})
    assert done.returncode == 0
    assert "第6第2項" in done.stdout.decode("cp932")
    assert "支点 荷重.csv" in done.stderr.decode("cp932") and "面積 m2" in done.stderr.decode("cp932")
