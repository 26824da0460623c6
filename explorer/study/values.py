"""Checking values against a record's fields, with the faults put in the engineer's words."""

import math
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import ValidationError

from explorer.study.findings import Report, quoted, suggestion
from explorer.study.records import Record

R = TypeVar("R", bound=Record)

MAX_COUNT = 20
MAX_NUMBER = 1e15
MAX_TEXT = 2000
# No real value is this large, but one in the wrong unit is, and might let a failing layout pass.
CEILINGS = {
    "ultimate_m": (5, "Give it in metres, not mm or cm."),
    "displacement_m": (5, "Give it in metres, not mm, cm or per cent."),
    "max_delta_s_m": (5, "Give it in metres, not mm or cm."),
    "clearance_m": (5, "Give it in metres, not mm or cm."),
    "radius_m": (50, "Give it in metres, not mm or cm."),
    "height_m": (1000, "Give it in metres, not mm."),
    "size_x_m": (2000, "Give it in metres, not mm."),
    "size_y_m": (2000, "Give it in metres, not mm."),
    "area_m2": (20, "Give it in square metres."),
    "fc_mpa": (5000, "Give it in MPa (N/mm2)."),
    "max_pressure_mpa": (5000, "Give it in MPa (N/mm2)."),
    "relief_velocity_m_s": (10, "Give it in m/s, not cm/s."),
    "limit_velocity_m_s": (10, "Give it in m/s, not cm/s."),
    "wind_speed_m_s": (100, "Give V0 in m/s."),
    "zone_factor": (2, "Give Z as a factor, such as 0.9."),
    "max_base_shear": (2, "Give it as a share of the weight, such as 0.15."),
    "stiffness_high": (10, "Give a factor, such as 1.25, not a percentage."),
    "strength_high": (10, "Give a factor, such as 1.25, not a percentage."),
    "max_count": (MAX_COUNT, "Use fewer units, or add a position."),
}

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
def field_type(model: type[Record], name: str) -> Any:
    """A field's own type, without its bounds or its `| None`."""
    annotation = model.model_fields[name].annotation
    while get_args(annotation) and get_origin(annotation) not in (Literal, list, dict, tuple):
        annotation = get_args(annotation)[0]
    return annotation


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
        most, remedy = CEILINGS.get(name, (MAX_NUMBER, ""))
        if value > most:
            return f"{shown(value)} is more than the limit of {most}", remedy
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
