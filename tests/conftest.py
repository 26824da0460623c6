import itertools
import os

import pytest

import explorer
from tests.study.editing import Copy
from tests.workers.cluster import cluster  # noqa: F401

# Whatever the machine's locale; commands run in other processes inherit it.
os.environ["MENSHIN_LANGUAGE"] = "en"
pytest.register_assert_rewrite("tests.evaluation.compare")


@pytest.fixture
def load_files(tmp_path):
    """A function that writes a `StudyFiles` to a new folder and loads it."""
    numbers = itertools.count()
    return lambda files: explorer.load_study(files.write(tmp_path / f"study-{next(numbers)}"))


@pytest.fixture
def tiny(tmp_path):
    """A copy of the smallest example, for a test to edit."""
    return Copy(tmp_path / "tiny")
