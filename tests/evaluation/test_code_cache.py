"""Compiled code never meets other rules, and a damaged cache only costs time. The kernel is a small one."""

import errno
import importlib
import sys
from pathlib import Path

import numba
import pytest

from explorer.evaluation.compiled import cache as code_cache

KERNELS = """
from explorer.evaluation.compiled.jit import kernel
from installed import rules

@kernel
def passes(value):
    return value <= rules.LIMIT
"""


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A read-only installation. A file stands where `__pycache__` would, which stops even root."""
    folder = tmp_path / "installed"
    folder.mkdir()
    files = {"__init__.py": "", "__pycache__": "", "kernels.py": KERNELS, "rules.py": "LIMIT = 2.0"}
    for name, text in files.items():
        (folder / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    for name in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "user"))
    return folder


def started():
    """The kernel as a new process has it."""
    code_cache.digest.cache_clear()
    for name in ("installed", "installed.rules", "installed.kernels"):
        sys.modules.pop(name, None)
    return importlib.import_module("installed.kernels").passes


def cached(package):
    return {path: path.stat().st_mtime_ns for path in package.parent.rglob("*.nb[ic]")}


def test_a_read_only_installation_reuses_its_code_until_a_rule_changes(package):
    assert started()(1.5)
    first = cached(package)
    assert len(first) == 2 and all(package.parent / "user" / "menshin" in path.parents for path in first)
    assert started()(1.5) and cached(package) == first
    (package / "rules.py").write_text("LIMIT = 1.0")
    assert not started()(1.5)


def test_a_process_that_outlives_an_upgrade_leaves_no_old_code_for_the_new_rules(package):
    old = started()
    (package / "rules.py").write_text("LIMIT = 1.0")
    assert old(1.5)
    assert not started()(1.5)


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:200] + bytes(len(data[200:]))])
def test_a_damaged_cache_is_made_again(package, suffix, damage):
    started()(1.5)
    (path,) = (path for path in cached(package) if path.suffix == suffix)
    path.write_bytes(damaged := damage(path.read_bytes()))
    passes = started()
    assert passes(1.5) and not passes(2.5)
    assert path.read_bytes() != damaged


def test_with_nowhere_to_write_nothing_is_kept(package):
    (package.parent / "user").write_text("")
    assert started()(1.5) and not cached(package)


def test_a_folder_too_deep_for_numbas_names_gives_way_to_the_users_own(package, monkeypatch):
    (package / "__pycache__").unlink()
    touch = Path.touch

    def as_windows(path, *arguments):
        """As if the installation's path had 170 of the 260 characters."""
        if package in path.parents and len(str(path)) - len(str(package)) >= 90:
            raise FileNotFoundError(errno.ENOENT, "The system cannot find the path specified")
        touch(path, *arguments)

    monkeypatch.setattr(Path, "touch", as_windows)
    assert started()(1.5)
    assert [package.parent / "user" in path.parents for path in cached(package)] == [True, True]
