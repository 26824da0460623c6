"""The page's own words, from `translations.toml`."""

import tomllib
from functools import cache
from importlib.resources import files

from explorer.errors import Fault, InputError
from explorer.text import Text


@cache
def words() -> dict[str, Text]:
    pairs = tomllib.loads((files("dashboards") / "translations.toml").read_text(encoding="utf-8"))
    return {key: Text(*pair) for key, pair in pairs.items()}


def in_language(text: Text, language: str) -> str:
    if language not in Text._fields:
        raise InputError(
            Fault(
                Text(f"language is {language!r}", f"language が {language!r} です"),
                Text('Give "en" or "ja".', '"en" または "ja" を指定してください。'),
            )
        )
    return getattr(text, language)


def word(key: str, language: str) -> str:
    return in_language(words()[key], language)


def phrase(key: str, **values: object) -> Text:
    """The words of `key` in both languages, with their {blanks} filled."""
    return Text(
        *(
            pattern.format(**{name: v[at] if isinstance(v, Text) else v for name, v in values.items()})
            for at, pattern in enumerate(words()[key])
        )
    )
