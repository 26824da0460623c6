"""A column in the wrong unit is refused, warned of, or listed in the docs as a slip that we cannot see."""

import random
import re
from functools import cache

import pytest

from explorer import InputError, load_study
from explorer.study.readers.plausibility import slip_warnings
from explorer.study_reader import load_building
from tests.study.editing import Copy
from tests.study_files import EXAMPLES

FACTORS = {"×9.8": 9.8, "×10": 10, "×1000": 1000, "÷9.8": 1 / 9.8, "÷10": 0.1, "÷1000": 0.001}
STUDIES = sorted(path.parent.name for path in EXAMPLES.glob("*/storeys.csv"))
# A layout is no part of a study, and the numbers of a type are names.
LAYOUTS, NAMES = ("baseline", "layout"), ("member_type", "wall_types")


def unseen_slips():
    """(table, column, factor) for each that the docs list."""
    page = (EXAMPLES.parent / "docs/reference/slips.md").read_text(encoding="utf-8")
    rows = re.findall(
        r"^\| ([\w-]+) \| (`.*?) \| (.*?) \|", page.partition("## Slips that we cannot see")[2], re.M
    )
    return {
        (table, column, factor)
        for table, columns, factors in rows
        for column in re.findall(r"`(\w+)`", columns)
        for factor in (FACTORS if factors == "any" else factors.split(", "))
    }


def numeric_columns(copy):
    for path in sorted(copy.folder.glob("*.csv")):
        header, *rows = (line.split(",") for line in path.read_text(encoding="utf-8").splitlines())
        for column, *cells in zip(header, *rows, strict=True):
            numbers = [re.fullmatch(r"-?[0-9.]+", cell) for cell in cells if cell]
            if numbers and all(numbers) and path.stem not in LAYOUTS and column not in NAMES:
                yield path.stem, column


def read(folder):
    isolated = "[isolation]" in (folder / "study.toml").read_text(encoding="utf-8")
    return (load_study if isolated else load_building)(folder)


def is_seen(copy, table, column, factor, usual):
    """Whether the slip is refused, or brings a notice that is not among the `usual` ones."""
    file = f"{table}.csv"
    original, (header, *rows) = copy.text(file), copy.rows(file)
    index = header.index(column)
    for row in rows:
        row[index] = row[index] and f"{float(row[index]) * FACTORS[factor]:.9g}"
    try:
        return not set(read(copy.write(file, [header, *rows]).folder).notices) <= set(usual)
    except InputError:
        return True
    finally:
        copy.write(file, original)


def examples_in(folder):
    """A copy of each example. tiny takes the main columns that none of them has."""
    copies = {name: Copy(folder / name, name) for name in STUDIES}
    tiny = copies["tiny"].edit("devices.csv", "fc_mpa", "compressive_limit_mpa")
    tiny.edit("devices.csv", "fc_ultimate_mpa", "compressive_limit_ultimate_mpa")
    tiny.add_column("supports.csv", "seismic_load_kn", "3003")
    return copies


def test_a_scaled_column_is_seen_or_listed(tmp_path):
    """Each column, up and down by a drawn factor, in one of the smallest examples that have it."""
    draw, listed = random.Random(12), unseen_slips()
    holders = {}
    for copy in sorted(examples_in(tmp_path).values(), key=size):
        for key in numeric_columns(copy):
            holders.setdefault(key, []).append(copy)
    assert len(holders) > 50
    usual, missed = cache(lambda copy: read(copy.folder).notices), []
    for key, copies in holders.items():
        for sign in "×÷":
            if factors := [f for f in FACTORS if f.startswith(sign) and (*key, f) not in listed]:
                copy, factor = draw.choice(copies[:2]), draw.choice(factors)
                if not is_seen(copy, *key, factor, usual(copy)):
                    missed.append((copy.example, *key, factor))
    assert missed == []


def size(copy):
    return sum(path.stat().st_size for path in copy.folder.glob("*.csv"))


@pytest.mark.parametrize("column", ["area_m2", "k2_kn_m"])
@pytest.mark.parametrize("factor", ["×9.8", "÷9.8"])
def test_rubber_shows_what_other_devices_hide(tiny, column, factor):
    assert is_seen(tiny, "devices", column, factor, tiny.load().notices)


@pytest.mark.parametrize("example", STUDIES)
def test_no_example_is_warned_of(example):
    assert slip_warnings(read(EXAMPLES / example)) == ()


def test_a_warning_names_the_column_the_range_and_the_device(tiny):
    notices = tiny.edit("devices.csv", ",0.09,", ",0.9,").notices()
    assert "friction is usually 0.005 to 0.25, but not for SL600H (0.9)" in notices
