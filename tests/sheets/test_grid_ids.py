"""In a grid layout, a cell that is an id of the catalogue holds no count."""

import shutil
from pathlib import Path

import pytest

import explorer
from explorer.layouts.files import read_layout

TINY = Path(__file__).parents[2] / "studies" / "tiny"


@pytest.mark.parametrize(
    ("cell", "held"),
    [("NR700×4", ("NR700×4", 1)), ("NR700×4×2", ("NR700×4", 2)), ("NR700×2", ("NR700", 2))],
)
def test_an_id_that_ends_as_a_count_is_that_device(cell, held, tmp_path):
    folder = shutil.copytree(TINY, tmp_path / "study")
    devices = folder / "devices.csv"
    devices.write_text(devices.read_text("utf-8").replace("NR800,", "NR700×4,"), "utf-8")
    (grid := tmp_path / "grid.csv").write_text(
        f",X1,X2,X3\nY2,NR700,NR700,NR700\nY1,{cell},NR700,NR700\n", "utf-8"
    )
    assert read_layout(explorer.load_study(folder), grid).options[0] == held
