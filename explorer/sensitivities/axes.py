"""The axes of a map: from the caller, else from the study, else by default."""

import itertools
import math
import numbers
import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from explorer.errors import InputError
from explorer.sensitivities.inputs import DEFAULT_SPANS, STEP, most_width, own_values, stated
from explorer.sheets.spelling import half_width
from explorer.study.model import Study
from explorer.study.readers.uncertainty import LIMITS
from explorer.text import Text, quoted

Axes: TypeAlias = dict[str, tuple[float, ...]]

DEFAULT_COUNT = 7
MOST_VALUES = 301
# Enough for any real value, and few enough that 1.2 + 0.1 is the 1.3 that a user would write.
DECIMALS = 9
_NUMBER = r"\s*([0-9]+\.?[0-9]*|\.[0-9]+)\s*"
_RANGE = re.compile(rf"{_NUMBER}(?::{_NUMBER}:\s*([0-9]{{1,9}})\s*)?")
_NO_RANGE = Text("{} is not a range", "{} は範囲として読めません")


def _refusal(name: str, cause: Text, remedy: Text | None = None) -> InputError:
    low, high = DEFAULT_SPANS[name]
    usual = Text(
        f"Write LOW:HIGH:COUNT, such as {low:g}:{high:g}:{DEFAULT_COUNT}, or a single value.",
        f"{low:g}:{high:g}:{DEFAULT_COUNT} のように「下限:上限:個数」の形で書くか、"
        "値を 1 つ指定してください。",
    )
    return InputError.of(cause, remedy or usual, column=name)


def _spaced(name: str, low: float, high: float, count: int) -> list[float]:
    _check_count(name, count)
    if low > high:
        cause = Text("The range runs backwards", "範囲の大小が逆です")
        raise _refusal(name, cause, Text("Write the low end first.", "小さい方の値を先に書いてください。"))
    if count == 1 and low != high:
        raise _refusal(name, Text("One value cannot cover a range", "1 個の値では範囲を表せません"))
    return np.linspace(low, high, count).tolist()


def _check_count(name: str, count: int) -> None:
    if not 1 <= count <= MOST_VALUES:
        cause = Text("The range has too few values or too many", "範囲の値が少なすぎるか、多すぎます")
        remedy = Text("Give from 1 to {} values.", "個数は 1～{} で指定してください。")
        raise _refusal(name, cause, remedy.format(MOST_VALUES))


def _is_number(value: Any) -> bool:
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return real and abs(value) < 1e9


def _values(name: str, given: Any) -> list[float]:
    if isinstance(given, str):
        if not (found := _RANGE.fullmatch(half_width(given))) or len(given) > 80:
            raise _refusal(name, _NO_RANGE.format(quoted(given)))
        return _spaced(name, float(found[1]), float(found[2] or found[1]), int(found[3] or 1))
    several = isinstance(given, Iterable) and getattr(given, "ndim", 1) > 0
    values = list(itertools.islice(given, MOST_VALUES + 1)) if several else [given]
    if isinstance(given, Mapping | bytes) or not values or not all(map(_is_number, values)):
        remedy = Text(
            'Give a text such as "1.3:1.5:5", a number, or a list of numbers.',
            '"1.3:1.5:5" のような文字列、数値、または数値のリストを指定してください。',
        )
        raise _refusal(name, _NO_RANGE.format(quoted(repr(given))), remedy)
    if len(values) == 3 and isinstance(values[2], numbers.Integral):
        # Whether the last is a count or a value cannot be told.
        cause = Text("{} may be a range or three values", "{} は範囲とも 3 個の値とも読めます")
        remedy = Text(
            'Write "{:g}:{:g}:{}" for a range, or end a list with a float.',
            '範囲なら "{:g}:{:g}:{}" と書き、リストなら最後の値を float にしてください。',
        )
        raise _refusal(name, cause.format(quoted(repr(given))), remedy.format(*values))
    _check_count(name, len(values))
    return [float(value) for value in values]


def _tidy(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(sorted({round(value, DECIMALS) for value in values}))


def axis(name: str, given: Any) -> tuple[float, ...]:
    """The rising values of "1.2:1.5:7", of a number, or of a list of numbers."""
    values, (least, most) = _tidy(_values(name, given)), LIMITS[name]
    for value in values:
        if not least <= value <= most:
            cause = Text("{:g} is out of reach", "{:g} は指定できる範囲の外です")
            remedy = Text("Keep it between {:g} and {:g}.", "{:g}～{:g} の範囲にしてください。")
            raise _refusal(name, cause.format(value), remedy.format(least, most))
    return values


def axes_of(study: Study, given: Mapping[str, Any]) -> Axes:
    """`given` has a range or None by name. Each is checked, even one that this study has no use for."""
    asked = {name: axis(name, value) for name, value in given.items() if value is not None}
    axes = {}
    for name, own in own_values(study).items():
        most = most_width(study) if name == "width" else math.inf
        low, high = DEFAULT_SPANS[name]
        span = stated(study, name) or (low, min(max(high, own + STEP), most))
        axes[name] = asked.get(name) or _tidy(_spaced(name, span[0], span[1], DEFAULT_COUNT))
        if axes[name][-1] > most:
            cause = Text(
                f"At a width of {axes[name][-1]:g} a device of the catalogue is outside its model",
                f"幅が {axes[name][-1]:g} では、カタログの免震材料にモデルの適用範囲を外れるものがあります",
            )
            remedy = Text("Keep the width at {:g} or less.", "幅を {:g} 以下にしてください。")
            raise _refusal(name, cause, remedy.format(most))
    return axes


def grid(axes: Axes) -> list[dict[str, float]]:
    """Every cell. The last axis runs fastest."""
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
