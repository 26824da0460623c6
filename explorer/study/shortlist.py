"""The entries of a result's shortlist, by name."""

from collections.abc import Mapping
from typing import Any

CHEAPEST, RECOMMENDED, ZONED_CHANGES = "cheapest", "recommended", "fewest_changes_zoned"


def shortlisted(result: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Each name's entry. An entry may have several names, and a sweep has no shortlist."""
    return {name: entry for entry in result.get("shortlist") or () for name in entry["names"]}
