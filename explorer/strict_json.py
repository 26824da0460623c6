"""Strict JSON: no NaN, no Infinity, and nothing that a console cannot print."""

import json
import math
from collections.abc import Mapping
from typing import Any

from explorer.text import Text


def plain(value: Any) -> Any:
    """Built-in types only, with None for a value that is not finite and the English of a Text."""
    if isinstance(value, Text):
        return value.en
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def dumps(value: Any) -> str:
    return json.dumps(plain(value), allow_nan=False, indent=2)
