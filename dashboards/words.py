"""The page's own words, from `words.toml`. Its script looks them up by key."""

import tomllib
from importlib.resources import files

from explorer.text import Text

_PAIRS = tomllib.loads((files("dashboards") / "words.toml").read_text(encoding="utf-8"))
WORDS = {key: Text(*pair) for key, pair in _PAIRS.items()}
