"""`sample` and `evaluate` as a user of DataFrames meets them."""

import pandas as pd
import pytest

import explorer
from tests.random_studies import decisions, random_study, shared_options
from tests.study_files import EXAMPLES

SLOTS = ["D1", "D2"]


@pytest.fixture(scope="module")
def tiny():
    return explorer.load_study(EXAMPLES / "tiny")


@pytest.fixture
def layouts(tiny):
    return explorer.sample(tiny, 50, seed=1)


def cell(option):
    if option is None:
        return ""
    device, count = option
    return device if count == 1 else f"{device}*{count}"


@pytest.mark.parametrize("seed", range(12))
def test_sample_draws_all_that_is_allowed_and_nothing_else(seed, load_files):
    files = random_study(seed, small=seed % 2 == 1)
    frame = explorer.sample(load_files(files), 1000).astype(object).fillna("")
    assert list(frame) == [position["name"] for position in files.supports + files.slots]
    for members in decisions(files):
        first, *others = (frame[position["name"]].tolist() for position in members)
        assert set(first) == set(map(cell, shared_options(files, members)))
        assert all(other == first for other in others)


def test_sample_is_seeded_and_categorical(tiny, layouts):
    assert len(layouts) == 50
    assert all(isinstance(dtype, pd.CategoricalDtype) for dtype in layouts.dtypes)
    assert layouts.equals(explorer.sample(tiny, 50, seed=1))
    assert not layouts.equals(explorer.sample(tiny, 50, seed=2))
    assert explorer.sample(tiny, 50).equals(explorer.sample(tiny, 50, seed=0))


def reversed_categories(frame):
    return frame.apply(lambda column: column.cat.reorder_categories(column.cat.categories[::-1]))


FORMS = {
    "objects": lambda frame: frame.astype(object),
    "strings": lambda frame: frame.astype("string"),
    "blanks": lambda frame: frame.astype(object).fillna(""),
    "own categories": lambda frame: frame.astype(object).astype("category"),
    "reversed categories": reversed_categories,
    "unused category": lambda frame: frame.apply(lambda column: column.cat.add_categories("GONE")),
    "reversed columns": lambda frame: frame[frame.columns[::-1]],
}


@pytest.mark.parametrize("form", FORMS)
def test_the_form_of_the_frame_changes_nothing(form, tiny, layouts):
    before = layouts.copy()
    pd.testing.assert_frame_equal(
        explorer.evaluate(tiny, FORMS[form](layouts)), explorer.evaluate(tiny, layouts)
    )
    assert layouts.equals(before)


def test_a_missing_slot_column_is_an_empty_slot(tiny, layouts):
    emptied = explorer.evaluate(tiny, layouts.assign(D1=None, D2=float("nan")))
    pd.testing.assert_frame_equal(explorer.evaluate(tiny, layouts.drop(columns=SLOTS)), emptied)
    dampers = layouts[SLOTS].notna().sum(axis=1)
    assert (explorer.evaluate(tiny, layouts)["cost"] - emptied["cost"]).tolist() == (1250 * dampers).tolist()


def test_results_keep_the_index(tiny, layouts):
    rows = [7, 3, 3, 40]
    pd.testing.assert_frame_equal(
        explorer.evaluate(tiny, layouts.loc[rows]), explorer.evaluate(tiny, layouts).loc[rows]
    )


def test_an_empty_frame_gives_empty_results(tiny, layouts):
    expected = explorer.evaluate(tiny, layouts).iloc[:0]
    for empty in (layouts.iloc[:0], explorer.sample(tiny, 0)):
        pd.testing.assert_frame_equal(explorer.evaluate(tiny, empty), expected)


@pytest.mark.parametrize(
    ("position", "bad"),
    [
        *[
            ("X2Y1", bad)
            for bad in ("NR701", "SD190", None, "", 7, "NR700*0", "NR700*-1", "NR700*1.5", "NR700*")
        ],
        *[("D1", bad) for bad in ("NR700", "SD19", 0, "*2", "SD190*two", "SD190*" + "9" * 30)],
    ],
)
def test_a_bad_cell_is_an_input_error_that_says_where(position, bad, tiny, layouts):
    frame = layouts.astype(object)
    frame.loc[37, position] = bad
    with pytest.raises(explorer.InputError) as error:
        explorer.evaluate(tiny, frame)
    assert position in str(error.value)
    assert "37" in str(error.value)


@pytest.mark.parametrize(
    ("spoil", "name"),
    [
        (lambda frame: frame.drop(columns="X1Y2"), "X1Y2"),
        (lambda frame: frame.rename(columns={"D1": "D01"}), "D01"),
        (lambda frame: frame.rename(columns={"D1": "D2"}), "D2"),
    ],
    ids=["no support", "unknown", "twice"],
)
def test_a_bad_column_is_an_input_error(spoil, name, tiny, layouts):
    with pytest.raises(explorer.InputError, match=name):
        explorer.evaluate(tiny, spoil(layouts))
