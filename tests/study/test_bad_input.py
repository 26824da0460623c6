"""Each kind of bad input through the command line: exit 2, with file, row, column, cause and remedy."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from explorer.cli.main import main

TOML, STOREYS, SUPPORTS, SLOTS = "study.toml", "storeys.csv", "supports.csv", "slots.csv"
DEVICES, CURVES, LAYOUT = "devices.csv", "curves.csv", "baseline.csv"
# File, text, its replacement; then the row, the column and some words of the message.
CASES = [
    (TOML, '"storeys.csv"', '"storey.csv"', 13, "building.storeys", 'Did you mean "storeys.csv"'),
    (TOML, '"storeys.csv"', '"."', 13, "building.storeys", "folder"),
    (TOML, '"storeys.csv"', '"study.toml"', 13, "building.storeys", "cannot be named"),
    (TOML, "roughness", "roughnes", 22, "site.roughnes", 'Did you mean "roughness"'),
    (TOML, "roughness = 3", "alpha = 1.3", 22, "site.alpha", "Move it to [isolation]"),
    (TOML, "roughness = 3", "waive = []", 22, "site.waive", "Move it to the top"),
    (TOML, "[limits]", "[limit]", 28, "limit", 'Did you mean "limits"'),
    (TOML, "[limits]", "[[limits]]", 28, "limits", "not a section"),
    (TOML, "format = 1", "format = 2", 1, None, "reads format 1"),
    (TOML, "format = 1", "", None, "format", "No value"),
    (TOML, '"tiny"', "tiny", 2, None, "not valid TOML"),
    (TOML, "3276", "-3276", 12, "building.base_weight_kn", "more than 0"),
    (TOML, "3276", "nan", 12, "building.base_weight_kn", "not a number"),
    (TOML, "3276", "inf", 12, "building.base_weight_kn", "too large"),
    (TOML, "3276", '"3276"', 12, "building.base_weight_kn", "no quotes"),
    (TOML, "19.7", "19700", 11, "building.height_m", "not mm"),
    (TOML, "19.7", "19.7\neaves_height_m = 21", 12, "building.eaves_height_m", "above"),
    (TOML, '"rc"', '"brick"', 7, "building.structure", '"timber"'),
    (TOML, "soil_class = 1", "soil_class = true", 19, "site.soil_class", "1, 2, 3"),
    (TOML, "zone_factor = 1.0", "zone_factor = 0.1", 18, "site.zone_factor", "lowest Z"),
    (TOML, "wind_speed_m_s = 34", "", 17, "site.wind_speed_m_s", "No wind"),
    (TOML, "wind_speed_m_s = 34", "wind_x_kn = 90", 21, "site.wind_x_kn", "one direction"),
    (TOML, "roughness = 3", "wind_x_kn = 90", 22, "site.wind_x_kn", "both as a speed"),
    (TOML, "[isolation]", "[isolation]\nclearance_m = 0.6", 24, "isolation.clearance_use", "passage"),
    (TOML, "area_per_bearing", "area_per_bering", 4, "waive", '"area_per_bearing"'),
    (TOML, "[site]", "seismic_moment_x_knm = 9\n[site]", 17, "building.seismic_moment_x_knm", "give no"),
    (STOREYS, "2F,3.2,2520", "2F,3.2,-2520", 3, "weight_kn", "more than 0"),
    (STOREYS, "2F,3.2,2520", "2F,3.2,NaN", 3, "weight_kn", "not a number"),
    (STOREYS, "2F,3.2,2520", "2F,3.2,1e999", 3, "weight_kn", "too large"),
    (STOREYS, "2F,3.2,2520", "2F,3.2,", 3, "weight_kn", "No value"),
    (STOREYS, "2F,3.2,2520", "2F,3.2,2520000", 3, "weight_kn", "not N"),
    (STOREYS, "2F,3.2", "2F,320", None, "height_m", "add up to"),
    (STOREYS, "2F", "1F", 3, "name", "repeated from row 2"),
    (SUPPORTS, "X1Y2", "X1Y1", 3, "name", "repeated from row 2"),
    (SUPPORTS, "X1Y2", "plan", 3, "name", "kept for"),
    (SUPPORTS, "X1Y2", "X1\x1b[2J", 3, "name", "control character"),
    (SUPPORTS, "2542", "2,542", 3, None, "under no column"),
    (SUPPORTS, "2542", "14000", None, "load_kn", "of the building's weight"),
    (SUPPORTS, "X1Y2", '"X1Y2', 3, None, "not valid CSV"),
    (SLOTS, "D2", "X1Y1", 3, "name", "supports.csv"),
    (SLOTS, "6.0,y", "6.0,z", 3, "axis", '"x", "y"'),
    (SLOTS, "11.5", "11500", 3, "x_m", "far outside"),
    (DEVICES, "10006.0", "769.69", 3, "k1_kn_m", "not more than k2"),
    (DEVICES, "162.87", "", 3, "qd_kn", "needs qd_kn"),
    (DEVICES, "NR700,rubber", "NR700,rubbr", 2, "kind", 'Did you mean "rubber"'),
    (DEVICES, "NR800", "NR700", 4, "id", "repeated"),
    (DEVICES, "NR800", "NR*800", 4, "id", "holds one of"),
    (DEVICES, "NR800", "none", 4, "id", "empty slot"),
    (DEVICES, "654.24,,", "654.24,,0.1", 2, "friction", "does not use"),
    (DEVICES, "654.24", "0", 2, "k2_kn_m", "no force"),
    (DEVICES, "2008,0.56", "2008,560", 2, "ultimate_m", "not mm"),
    (DEVICES, "35.0,17.5", "15.0,17.5", 2, "fc_ultimate_mpa", "cannot rise"),
    (CURVES, "HD800,0.1,", "HD80,0.1,", 3, "id", 'Did you mean "HD800"'),
    (CURVES, "HD800,0.1,", "HD800,0.05,", 3, "displacement_m", "already has a point"),
    (CURVES, "0.222", "22.2", 4, "damping", "less than 1"),
    (LAYOUT, "X1Y2,NR700", "X1Y2,NR7000", 3, "device", 'Did you mean "NR700"'),
    (LAYOUT, "X1Y2,NR700", "X1Y2,", 3, "device", "is bare"),
    (LAYOUT, "X1Y2,NR700,1\n", "", None, None, "bare: X1Y2"),
    (LAYOUT, "X1Y2,NR700", "X1Y2,SD190", 3, "device", "goes in a slot"),
    (LAYOUT, "X1Y2,", "D1,NR700,1\nX1Y2,", 3, "device", "goes on a support"),
    (LAYOUT, "X1Y2,", "D9,SD190,1\nX1Y2,", 3, "position", "Unknown position"),
    (LAYOUT, "X1Y2,", "X1Y1,NR700,1\nX1Y2,", 3, "position", "repeated"),
    (LAYOUT, "X1Y2,NR700,1", "X1Y2,NR700,0", 3, "count", "1 or more"),
    (LAYOUT, "X1Y2,NR700,1", "X1Y2,NR700,1.5", 3, "count", "whole number"),
]


def refusals(copy, capsys):
    assert main(["check", str(copy.folder), str(copy.folder / LAYOUT), "--json"]) == 2
    out, err = capsys.readouterr()
    errors = json.loads(out)["errors"]
    assert all(error["cause"] and error["remedy"] and error["message"] in err for error in errors)
    return errors


@pytest.mark.parametrize(("file", "old", "new", "row", "column", "words"), CASES)
def test_one_slip_gives_one_fault(tiny, capsys, file, old, new, row, column, words):
    (error,) = refusals(tiny.edit(file, old, new), capsys)
    assert (Path(error["file"]).name, error["row"], error["column"]) == (file, row, column)
    assert words in error["message"]


@pytest.mark.parametrize("file", [TOML, LAYOUT])
def test_a_missing_file(tiny, capsys, file):
    (tiny.folder / file).unlink()
    (error,) = refusals(tiny, capsys)
    assert (Path(error["file"]).name, error["cause"]) == (file, "The file does not exist")


@pytest.mark.parametrize(("content", "words"), [("", "empty"), ("name,x_m,y_m,load_kn\n", "no rows")])
def test_an_empty_table(tiny, capsys, content, words):
    (error,) = refusals(tiny.write(SUPPORTS, content), capsys)
    assert words in error["cause"]


@pytest.mark.parametrize("slope", [0, 0.7])
def test_supports_on_one_line(tiny, capsys, slope):
    header, *rows = tiny.rows(SUPPORTS)
    line = [[row[0], str(3 * i), f"{3 * i * slope:.2f}", row[3]] for i, row in enumerate(rows)]
    (error,) = refusals(tiny.write(SUPPORTS, [header, *line]), capsys)
    assert (Path(error["file"]).name, error["cause"]) == (SUPPORTS, "All supports are on one line")


def test_every_fault_comes_at_once(tiny, capsys):
    tiny.edit(TOML, "roughness", "roughnes").edit(STOREYS, "2142", "-1").edit(DEVICES, "10006.0", "1")
    tiny.edit(SUPPORTS, "2296", "x").edit(SUPPORTS, "X3Y2", "X1Y1").edit(SUPPORTS, "8.0,0.0", "?,?")
    assert {
        (Path(error["file"]).name, error["row"], error["column"]) for error in refusals(tiny, capsys)
    } == {
        (TOML, 22, "site.roughnes"),
        (STOREYS, 7, "weight_kn"),
        (DEVICES, 3, "k1_kn_m"),
        (SUPPORTS, 2, "load_kn"),
        (SUPPORTS, 4, "x_m"),
        (SUPPORTS, 4, "y_m"),
        (SUPPORTS, 7, "name"),
    }


def test_the_real_command_shows_no_traceback(tiny):
    tiny.edit(STOREYS, "2142", "-2142")
    command = [sys.executable, "-m", "explorer", "check", tiny.folder, tiny.folder / LAYOUT]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.splitlines() == [
        f"Error: {tiny.folder / STOREYS}, row 7, weight_kn: -2142.0 is out of range. It must be more than 0."
    ]
