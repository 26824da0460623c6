import pytest

from tests.study.editing import Copy


@pytest.fixture
def tiny(tmp_path):
    return Copy(tmp_path / "tiny")
