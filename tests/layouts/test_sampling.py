"""`sample`, over the useful region."""

import numpy as np
import pytest

import explorer
from explorer.layouts.frames import row_layout
from explorer.layouts.space import Space
from tests.random_studies import random_study
from tests.study_files import EXAMPLES


def test_useful_draws_comply_where_uniform_ones_do_not():
    study = explorer.load_study(EXAMPLES / "house")
    useful = explorer.sample(study, 3000, sampling="useful")
    assert not explorer.evaluate(study, explorer.sample(study, 3000))["compliant"].any()
    # Both sides of the boundary, and not the same few layouts over and over.
    assert 0.05 < explorer.evaluate(study, useful)["compliant"].mean() < 0.95
    assert len(useful.drop_duplicates()) > 2000


@pytest.mark.parametrize("seed", range(8))
def test_useful_draws_are_seeded_and_keep_to_the_choices(seed, load_files, monkeypatch):
    monkeypatch.setattr("explorer.layouts.useful.STEPS", 2)
    monkeypatch.setattr("explorer.layouts.useful.STARTS", 500)
    study = load_files(random_study(seed, small=seed % 2 == 1))
    layouts = explorer.sample(study, 30, seed, sampling="useful")
    assert layouts.equals(explorer.sample(study, 30, seed, sampling="useful"))
    space = Space(study, study.plan())
    assert all(np.all(space.picks(row_layout(study, row)) >= 0) for _, row in layouts.iterrows())


@pytest.mark.parametrize("sampling", ["all", "Useful", None, ["useful"]])
def test_an_unknown_sampling_is_refused(sampling):
    with pytest.raises(explorer.InputError, match="Give uniform or useful"):
        explorer.sample(EXAMPLES / "tiny", 5, sampling=sampling)
