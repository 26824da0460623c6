"""Comparing results, whichever program or route gave them."""

import math

import pandas as pd
import pytest


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-8)


def number(value):
    """JSON writes an infinite value as null."""
    return math.inf if value is None else value


def utilisations(result):
    """Name → utilisation, from `check --json`, a worked case or the scalar implementation."""
    return {
        name: number(entry["utilisation"] if isinstance(entry, dict) else entry)
        for name, entry in result["criteria"].items()
    }


def assert_same_response(found, expected):
    """Every key of `expected`. The product may add keys."""
    for key, value in expected.items():
        where = f"{key} in {expected['state']} {expected['direction']}"
        if isinstance(value, str):
            assert found[key] == value, where
        else:
            assert number(found[key]) == close(number(value)), where


def assert_same_result(found, expected):
    assert found["cost"] == close(expected["cost"])
    for mine, theirs in zip(found["response"], expected["response"], strict=True):
        assert_same_response(mine, theirs)
    assert utilisations(found) == close(utilisations(expected))
    assert found["compliant"] is expected["compliant"]


def assert_same_row(row, expected, waived):
    """One row of `evaluate` against a result."""
    values = utilisations(expected)
    assert {name: row[name] for name in values} == close(values)
    assert row["cost"] == close(expected["cost"])
    assert row["compliant"] == expected["compliant"]
    assert row["governing"] not in waived
    worst = max(value for name, value in values.items() if name not in waived)
    assert row["utilisation"] == close(worst)
    assert values[row["governing"]] == close(worst)


def as_frame(layouts):
    """Lists of (position, device, count) as the frame that `evaluate` takes, in plain strings."""
    return pd.DataFrame(
        {position: device if count == 1 else f"{device}*{count}" for position, device, count in layout}
        for layout in layouts
    )
