"""Changes of description that must not change the physics."""

import random

import pandas as pd
import pytest

import explorer
from tests.evaluation.compare import (
    as_frame,
    assert_same_response,
    assert_same_result,
    close,
    utilisations,
)
from tests.random_studies import random_layouts, random_study
from tests.study_files import EXAMPLES

each_seed = pytest.mark.parametrize("seed", range(100, 108))
OTHER = {"x": "y", "y": "x"}


def checks(study, layouts):
    return [explorer.check(study, layout).to_dict() for layout in layouts]


def swap_axes(record):
    swapped = {"_".join(OTHER.get(word, word) for word in key.split("_")): v for key, v in record.items()}
    return swapped | ({"axis": OTHER[record["axis"]]} if "axis" in record else {})


@each_seed
def test_reordering_rows_changes_nothing(seed, load_files):
    files = random_study(seed)
    layouts = random_layouts(files, 3)
    before = checks(load_files(files), layouts)
    for rows in (files.supports, files.slots, files.devices, *layouts):
        random.Random(seed).shuffle(rows)
    for found, expected in zip(checks(load_files(files), layouts), before, strict=True):
        assert_same_result(found, expected)


@each_seed
@pytest.mark.parametrize("shift", [(-31.7, 12.3), (-135_000.0, 98_000.0)], ids=["near", "survey-grid"])
def test_moving_the_origin_changes_nothing(seed, shift, load_files):
    files = random_study(seed)
    layouts = random_layouts(files, 3)
    before = checks(load_files(files), layouts)
    for position in files.supports + files.slots:
        position["x_m"] += shift[0]
        position["y_m"] += shift[1]
    for found, expected in zip(checks(load_files(files), layouts), before, strict=True):
        assert_same_result(found, expected)
        assert len(found["warnings"]) == len(expected["warnings"])


@each_seed
def test_swapping_x_and_y_swaps_the_responses(seed, load_files):
    files = random_study(seed)
    layouts = random_layouts(files, 3)
    before = checks(load_files(files), layouts)
    for section in ("building", "site"):
        files.settings[section] = swap_axes(files.settings[section])
    for rows in (files.storeys, files.supports, files.slots):
        rows[:] = map(swap_axes, rows)

    for found, expected in zip(checks(load_files(files), layouts), before, strict=True):
        assert utilisations(found) == close(utilisations(expected))
        responses = {(r["state"], r["direction"]): r for r in found["response"]}
        for response in expected["response"]:
            direction = OTHER[response["direction"]]
            assert_same_response(responses[response["state"], direction], response | {"direction": direction})


def assert_parts_make_the_whole(study, frame, cuts):
    whole = explorer.evaluate(study, frame)
    parts = [explorer.evaluate(study, frame[a:b]) for a, b in zip([0, *cuts], [*cuts, None], strict=True)]
    joined = pd.concat(parts)
    pd.testing.assert_frame_equal(joined, whole, check_exact=True)


@each_seed
def test_splitting_a_batch_changes_nothing(seed, load_files):
    files = random_study(seed)
    assert_parts_make_the_whole(load_files(files), as_frame(random_layouts(files, 60)), [1, 2, 19])


def test_splitting_a_batch_of_many_chunks_changes_nothing():
    study = explorer.load_study(EXAMPLES / "tiny")
    assert_parts_make_the_whole(study, explorer.sample(study, 40_000), [1, 777, 20_001])
