"""The optional `[sensitivity]` section: how far each guess may be out."""

from typing import Annotated, Any, TypeAlias

from explorer.errors import unknown
from explorer.sheets.schema import AtMost, Record
from explorer.sheets.toml_sections import Section
from explorer.study.kinds import KINDS
from explorer.study.readers.context import Reading
from explorer.study.records import NonNegative, as_ratio
from explorer.study.settings import Span, Uncertainty
from explorer.text import Text

SECTION = "sensitivity"


# What may be explored. No real value lies outside, but a percentage or a count does.
LIMITS = {"alpha": Span(0.5, 3.0), "gamma": Span(0.5, 3.0), "width": Span(0.0, 3.0)}
FACTOR_LIMITS = Span(0.2, 3.0)


# Checked in `_spans`, whose messages say what a range is.
Ends: TypeAlias = Any


class KindSettings(Record):
    stiffness_factor: Ends = None
    strength_factor: Ends = None


class SensitivitySettings(KindSettings):
    alpha: Ends = None
    gamma: Ends = None
    width: Ends = None
    weight_factor: Ends = None
    gs_factor: Ends = None
    storey_stiffness_factor: Ends = None
    scatter: Annotated[NonNegative | None, AtMost(0.3, as_ratio(0.05))] = None
    kinds: dict[str, Any] | None = None


def _spans(section: Section[Any]) -> dict[str, Span]:
    spans = {}
    for key, ends in section.given.items():
        if key not in section.values or not (key in LIMITS or key.endswith("_factor")):
            continue
        least, most = LIMITS.get(key, FACTOR_LIMITS)
        example = "[0.9, 1.1]" if key not in LIMITS else "[1.3, 1.5]"
        if not isinstance(ends, list) or len(ends) != 2 or any(type(end) not in (int, float) for end in ends):
            cause = Text("This is not a range", "範囲の指定になっていません")
            remedy = Text(
                f"Write its two ends, such as {example}.", f"{example} のように両端の値を記入してください。"
            )
        elif not all(least <= end <= most for end in ends):
            cause = Text(
                "An end of the range is out of reach", "範囲の端の値が、指定できる範囲を外れています"
            )
            remedy = Text(
                f"Keep both ends between {least:g} and {most:g}, as in {example}.",
                f"{example} のように、両端を {least:g}～{most:g} の範囲にしてください。",
            )
        elif ends[0] > ends[1]:
            cause = Text("The range runs backwards", "範囲の大小が逆です")
            remedy = Text("Write the low end first.", "小さい方の値を先に記入してください。")
        elif key not in LIMITS and not ends[0] <= 1 <= ends[1]:
            cause = Text("The range does not include 1", "範囲に 1 が含まれていません")
            remedy = Text(
                f"Give factors on the study's own value, such as {example}, and not the value itself.",
                f"値そのものではなく、{example} のように入力値に対する倍率を指定してください。",
            )
        else:
            spans[key] = Span(float(ends[0]), float(ends[1]))
            continue
        section.report(key, cause, remedy)
    return spans


def read_uncertainty(reading: Reading) -> Uncertainty | None:
    if (section := reading.sections.optional(SECTION, SensitivitySettings)) is None:
        return None
    spans = _spans(section)
    for kind in section.values.get("kinds") or ():
        if kind not in KINDS:
            section.report(f"kinds.{kind}", *unknown(Text("kind", "種類"), kind, KINDS))
        elif own := reading.sections.optional(f"{SECTION}.kinds.{kind}", KindSettings):
            spans |= {f"{kind}.{key}": span for key, span in _spans(own).items()}
    return Uncertainty(spans, section.values.get("scatter"))
