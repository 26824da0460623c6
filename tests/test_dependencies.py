"""What pyproject.toml declares is what the source needs."""

import ast
import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
OWN = {"explorer", "dashboards"}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module


def test_every_imported_library_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {re.match(r"[\w-]+", line)[0].replace("-", "_") for line in project["dependencies"]}
    paths = [path for package in OWN for path in (ROOT / package).rglob("*.py")]
    imported = {name.partition(".")[0] for path in paths for name in imported_by(path)}
    assert "numpy" in imported
    assert imported - OWN - sys.stdlib_module_names - declared == set()
