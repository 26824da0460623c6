"""Every public name says what it takes and gives, and its example runs."""

import doctest
import inspect
import pkgutil
import shutil
from pathlib import Path

import pytest

import explorer

NAMES = [name for name in explorer.__all__ if name != "__version__"]


@pytest.mark.parametrize("name", NAMES)
def test_the_example_runs(name, tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parents[1] / "studies" / "tiny", tmp_path / "studies" / "tiny")
    monkeypatch.chdir(tmp_path)
    # The pages have their own tests, and would take most of the time.
    for draw in ("optimising.draw_page", "sweeping.draw_page", "varying._draw", "verifying.draw_page"):
        monkeypatch.setattr(f"explorer.api.{draw}", lambda *_: None)
    text = getattr(explorer, name).__doc__
    example = doctest.DocTestParser().get_doctest(text, {"explorer": explorer}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted and not failed


@pytest.mark.parametrize("name", [name for name in NAMES if name.islower()])
def test_every_argument_is_described(name):
    function = getattr(explorer, name)
    lines = function.__doc__.split("Args:\n")[1].split("Returns:")[0].strip().splitlines()
    # A line with no colon continues the one before.
    described = [word for line in lines if ":" in line for word in line.strip().split(":")[0].split(", ")]
    assert described == list(inspect.signature(function).parameters)


def test_no_module_hides_a_public_name():
    """Importing a submodule sets the package's attribute of that name."""
    assert not {module.name for module in pkgutil.iter_modules(explorer.__path__)} & set(NAMES)
