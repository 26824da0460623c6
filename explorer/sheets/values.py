"""Checking values against a record's fields, with the faults put in the engineer's words."""

import math
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import ValidationError

from explorer.errors import Report, unknown
from explorer.sheets.schema import AtMost, Record, Words, field_type, mark_of
from explorer.sheets.spelling import word_key
from explorer.text import Text, both, quoted

R = TypeVar("R", bound=Record)

MAX_NUMBER = 1e15
# Far below any rounding error, and far above where a float vanishes when it is halved or squared.
LEAST_NUMBER = 1e-100
MAX_TEXT = 2000

_BOUNDS = {
    "greater_than": ("gt", Text("more than {:g}", "{:g} より大きい値")),
    "greater_than_equal": ("ge", Text("{:g} or more", "{:g} 以上")),
    "less_than": ("lt", Text("less than {:g}", "{:g} 未満")),
    "less_than_equal": ("le", Text("{:g} or less", "{:g} 以下")),
}
_TYPES = {
    "float_type": (
        Text("a number", "数値"),
        Text(
            "Write a plain number such as 1.5, with no quotes.",
            "1.5 のような数値を、引用符なしで記入してください。",
        ),
    ),
    "int_type": (
        Text("a whole number", "整数"),
        Text(
            "Write a whole number such as 2, with no quotes or decimal point.",
            "2 のような整数を、引用符や小数点なしで記入してください。",
        ),
    ),
    "bool_type": (
        Text("true or false", "真偽値"),
        Text("Write true or false, with no quotes.", "true または false を、引用符なしで記入してください。"),
    ),
    "string_type": (
        Text("text", "文字列"),
        Text("Put the text in quotes.", "文字列は引用符で囲んでください。"),
    ),
    "list_type": (
        Text("a list", "リスト"),
        Text(
            'Write a list in square brackets, such as ["area_per_bearing"].',
            '["area_per_bearing"] のように角括弧でリストを記入してください。',
        ),
    ),
    "dict_type": (
        Text("a section", "セクション"),
        Text(
            "Write it as a [section] with its keys below.",
            "[セクション名] を書き、その下にキーを記入してください。",
        ),
    ),
}


def shown(value: object) -> str:
    """A value as the user would have written it."""
    if isinstance(value, str):
        return quoted(value)
    return f"{value:.12g}" if isinstance(value, float) and value % 1 else str(value).lower()


def no_value(name: str) -> Text:
    return Text(f"No value is given for {name}", f"{name} の値がありません")


def _named(value: object) -> Text:
    if isinstance(value, list | dict):
        return Text("A list", "リスト") if isinstance(value, list) else Text("A section", "セクション")
    return both(shown(value))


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
    if (mark := mark_of(model, name, Words)) and mark.parse and (choice := mark.parse(word_key(value))):
        return choice
    # A sign in front is not punctuation: "-x" is not "x".
    return value if value.startswith("-") else _choices(model, name).get(word_key(value), value)


def _objection(model: type[Record], name: str, value: object) -> tuple[Text, Text] | None:
    """The cause and remedy of a fault that the field's own bounds would let through."""
    kind = field_type(model, name)
    if isinstance(value, int | float) and (abs(value) > MAX_NUMBER or 0 < abs(value) < LEAST_NUMBER):
        size = Text("large", "大き") if abs(value) > 1 else Text("small", "小さ")
        cause = Text("The number is too {}", "数値が{}すぎます").format(size)
        return cause, Text("Check the value and its unit.", "値と単位を確認してください。")
    if get_origin(kind) is Literal:
        # To Python, true and 1.0 both equal 1.
        if not any(value == option and type(value) is type(option) for option in get_args(kind)):
            options = ", ".join(map(shown, get_args(kind)))
            cause = Text("{} is not one of the choices", "{} は選択肢にありません").format(_named(value))
            return cause, Text(f"Use one of: {options}.", f"次のいずれかを指定してください：{options}。")
    elif isinstance(value, str) and kind is str:
        if any(unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") for c in value):
            remedy = Text(
                "Remove it. In a path, write / between folders.",
                "その文字を削除してください。パスのフォルダの区切りは / としてください。",
            )
            return Text(
                f"{quoted(value)} holds a line break, tab or other control character",
                f"{quoted(value)} に改行、タブなどの制御文字が含まれています",
            ), remedy
        if len(value) > MAX_TEXT:
            return Text(
                f"The text is longer than {MAX_TEXT} characters", f"文字列が {MAX_TEXT} 文字を超えています"
            ), Text("Shorten it.", "短くしてください。")
        if not value.strip() and model.model_fields[name].default != "":
            return Text("The text is empty", "文字列が空です"), Text("Fill it in.", "値を記入してください。")
    elif isinstance(value, int | float) and kind in (int, float):
        if math.isnan(value):
            cause = Text("nan is not a number", "nan は数値ではありません")
            return cause, Text("Give a finite number.", "有限の数値を指定してください。")
        if (limit := mark_of(model, name, AtMost)) and value > limit.most:
            return Text(
                f"{shown(value)} is more than the limit of {limit.most:g}",
                f"{shown(value)} は上限の {limit.most:g} を超えています",
            ), limit.remedy
    return None


def _explain(error: Mapping[str, Any], model: type[Record]) -> tuple[Text, Text]:
    name, value = str(error["loc"][-1]), error["input"]
    if error["type"] == "missing":
        return no_value(name), Text("Give one: it is required.", "必須のため、値を指定してください。")
    if error["type"] == "extra_forbidden":
        return unknown(Text("key", "キー"), name, model.model_fields)
    if error["type"] in _BOUNDS:
        key, words = _BOUNDS[error["type"]]
        remedy = Text("It must be {}.", "{}としてください。").format(words.format(error["ctx"][key]))
        return Text(f"{shown(value)} is out of range", f"{shown(value)} は範囲外です"), remedy
    usable = Text("a usable value", "使用できる値"), Text("Check the value.", "値を確認してください。")
    wanted, remedy = _TYPES.get(error["type"], usable)
    return Text("{} is not {}", "{} は{}ではありません").format(_named(value), wanted), remedy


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
