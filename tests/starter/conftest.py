import json

import pytest

from explorer.cli.main import main


@pytest.fixture
def init(tmp_path, capsys):
    """Runs `menshin init --json` on a folder, and gives its exit code and its object."""

    def run(*options, folder=tmp_path / "draft"):
        capsys.readouterr()
        code = main(["init", str(folder), *map(str, options), "--json"])
        return code, json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def drafted(init):
    """The study that `init` writes with these options."""
    import explorer

    def run(*options):
        code, report = init(*options)
        assert code == 0, report
        return explorer.load_study(report["folder"])

    return run
