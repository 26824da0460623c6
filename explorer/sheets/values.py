"""Checking values against a record's fields, with the faults put in the engineer's words."""

import math
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import ValidationError

from explorer.errors import Report, suggestion
from explorer.sheets.schema import AtMost, Record, Words, field_type, mark_of
from explorer.sheets.spelling import word_key
from explorer.text import quoted

R = TypeVar("R", bound=Record)

MAX_NUMBER = 1e15
MAX_TEXT = 2000

_BOUNDS = {
    "greater_than": ("gt", "more than {:g}"),
    "greater_than_equal": ("ge", "{:g} or more"),
    "less_than": ("lt", "less than {:g}"),
    "less_than_equal": ("le", "{:g} or less"),
}
_TYPES = {
    "float_type": ("a number", "Write a plain number such as 1.5, with no quotes."),
    "int_type": ("a whole number", "Write a whole number such as 2, with no quotes or decimal point."),
    "bool_type": ("true or false", "Write true or false, with no quotes."),
    "string_type": ("text", "Put the text in quotes."),
    "list_type": ("a list", 'Write a list in square brackets, such as ["area_per_bearing"].'),
    "dict_type": ("a section", "Write it as a [section] with its keys below."),
}


def shown(value: object) -> str:
    """A value as the user would have written it."""
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, list | dict):
        return "A list" if isinstance(value, list) else "A section"
    return f"{value:.12g}" if isinstance(value, float) and value % 1 else str(value).lower()


@cache
def _choices(model: type[Record], name: str) -> dict[str, Any]:
    """A field's choices by each of their spellings."""
    kind, mark = field_type(model, name), mark_of(model, name, Words)
    own = [word for word in get_args(kind) if isinstance(word, str)] if get_origin(kind) is Literal else []
    words = dict.fromkeys(own, ()) | dict(mark.words if mark else {})
    return {
        word_key(word): choice
        for choice, others in words.items()
        for word in (*others, choice)
        if isinstance(word, str)
    }


def chosen(model: type[Record], name: str, value: Any) -> Any:
    """The choice that the value spells, or else the value."""
    if name not in model.model_fields or not isinstance(value, str) or not _choices(model, name):
        return value
    # A sign in front is not punctuation: "-x" is not "x".
    return value if value.startswith("-") else _choices(model, name).get(word_key(value), value)


def _objection(model: type[Record], name: str, value: object) -> tuple[str, str] | None:
    """The cause and remedy of a fault that the field's own bounds would let through."""
    kind = field_type(model, name)
    if isinstance(value, int | float) and abs(value) > MAX_NUMBER:
        return "The number is too large", "Check the value and its unit."
    if get_origin(kind) is Literal:
        # To Python, true and 1.0 both equal 1.
        if not any(value == option and type(value) is type(option) for option in get_args(kind)):
            options = ", ".join(map(shown, get_args(kind)))
            return f"{shown(value)} is not one of the choices", f"Use one of: {options}."
    elif isinstance(value, str) and kind is str:
        if any(unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") for c in value):
            remedy = "Remove it. In a path, write / between folders."
            return f"{quoted(value)} holds a line break, tab or other control character", remedy
        if len(value) > MAX_TEXT:
            return f"The text is longer than {MAX_TEXT} characters", "Shorten it."
        if not value.strip() and model.model_fields[name].default != "":
            return "The text is empty", "Fill it in."
    elif isinstance(value, int | float) and kind in (int, float):
        if math.isnan(value):
            return "nan is not a number", "Give a finite number."
        if (limit := mark_of(model, name, AtMost)) and value > limit.most:
            return f"{shown(value)} is more than the limit of {limit.most:g}", limit.remedy
    return None


def _explain(error: Mapping[str, Any], model: type[Record]) -> tuple[str, str]:
    name, value = str(error["loc"][-1]), error["input"]
    if error["type"] == "missing":
        return f"No value is given for {name}", "Give one: it is required."
    if error["type"] == "extra_forbidden":
        return f"Unknown key {quoted(name)}", suggestion(name, model.model_fields)
    if error["type"] in _BOUNDS:
        key, words = _BOUNDS[error["type"]]
        return f"{shown(value)} is out of range", f"It must be {words.format(error['ctx'][key])}."
    wanted, remedy = _TYPES.get(error["type"], ("a usable value", "Check the value."))
    return f"{shown(value)} is not {wanted}", remedy


def validate(model: type[R], values: Mapping[str, Any], report: Report) -> tuple[R | None, dict[str, Any]]:
    """The record, or None if anything was reported; and the values that are sound, for further checks."""
    faulty = set()
    values = {name: chosen(model, name, value) for name, value in values.items()}
    for name, value in values.items():
        if name in model.model_fields and (objection := _objection(model, name, value)):
            faulty.add(name)
            report(name, *objection)
    try:
        record = model.model_validate(values, strict=True)
    except ValidationError as failure:
        record = None
        errors = [error for error in failure.errors() if error["loc"][0] not in faulty]
        for error in errors:
            faulty.add(str(error["loc"][0]))
            report(".".join(part for part in error["loc"] if isinstance(part, str)), *_explain(error, model))
    return None if faulty else record, {name: value for name, value in values.items() if name not in faulty}
