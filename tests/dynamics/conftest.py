import pytest

import explorer
from tests.dynamics.buildings import building


@pytest.fixture(scope="session")
def block_folder(tmp_path_factory):
    return building().write(tmp_path_factory.mktemp("block"))


@pytest.fixture(scope="session")
def block(block_folder):
    return explorer.load_study(block_folder)
