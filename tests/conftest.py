import itertools

import pytest

import explorer
from tests.workers.cluster import cluster  # noqa: F401

pytest.register_assert_rewrite("tests.evaluation.compare")


@pytest.fixture
def load_files(tmp_path):
    """A function that writes a `StudyFiles` to a new folder and loads it."""
    numbers = itertools.count()
    return lambda files: explorer.load_study(files.write(tmp_path / f"study-{next(numbers)}"))
