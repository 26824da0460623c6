"""docs/reference/coverage.md claims only what exists."""

import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

TEXT = (Path(__file__).parents[1] / "docs/reference/coverage.md").read_text(encoding="utf-8")
PARTS = dict(re.findall(r"^## Notification (\d+)(.*?)(?=^## |\Z)", TEXT, re.MULTILINE | re.DOTALL))
NAME = re.compile(r"`((?:explorer|dashboards)\.[^`]+)`")


def test_every_function_named_exists():
    assert [name for name in NAME.findall(TEXT) if resolve_name(name) is None] == []


@pytest.mark.parametrize("notification", ["2009", "1457", "184", "771"])
def test_each_clause_has_a_status_and_its_function_or_reason(notification):
    lines = [line for line in PARTS[notification].splitlines() if line.startswith("| ")]
    rows = [line.strip("| ").split(" | ") for line in lines if not line.startswith("| Clause")]
    assert rows
    for clause, _, status, detail in rows:
        assert status in ("computed", "checklist", "left out"), clause
        assert NAME.search(detail) if status == "computed" else detail, clause
