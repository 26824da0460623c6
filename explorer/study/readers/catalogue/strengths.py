"""A bearing's Fc: given as it is, or as the maker's compressive limit (圧縮限界強度) that it comes from."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from explorer.rules.devices import FC_OVER_COMPRESSIVE_LIMIT, design_limit, reference_strength
from explorer.sheets.tables import Row
from explorer.sheets.values import no_value
from explorer.study.readers.catalogue.draft import NEEDS, Draft, in_order
from explorer.study.readers.catalogue.sampling import figures
from explorer.text import Notice, Text, Weight, quoted

# Each pair is at no displacement, then at δu.
FC = ("fc_mpa", "fc_ultimate_mpa")
LIMITS = ("compressive_limit_mpa", "compressive_limit_ultimate_mpa")
NEVER_RISES = Text(
    "Compressive strength cannot rise with displacement: check both.",
    "圧縮強度が変位とともに増えることはありません。両方の値を確認してください。",
)
_FC_REMEDY = Text(
    f"Give the data sheet's 圧縮限界強度 as {' and '.join(LIMITS)}, "
    f"or Fc (at most {FC_OVER_COMPRESSIVE_LIMIT:g} times that) as {' and '.join(FC)}.",
    f"資料の圧縮限界強度を {'、'.join(LIMITS)} に、"
    f"または Fc（その {FC_OVER_COMPRESSIVE_LIMIT:g} 倍以下）を {'、'.join(FC)} に記入してください。",
)


def check_strengths(row: Row[Any], kind: str, rubber: bool) -> None:
    """One pair must be whole: half of each suggests a compressive limit left under an Fc header."""
    pair = LIMITS if LIMITS[0] in row.cells and FC[0] not in row.cells else FC
    other = FC if pair is LIMITS else LIMITS
    if other[1] in row.cells and pair[1] not in row.cells and other[0] not in row.cells:
        if pair[0] in row.cells:
            cause = Text(
                f"{other[1]} does not go with {pair[0]}", f"{other[1]} は {pair[0]} と併用できません"
            )
            row.report(other[1], cause, _FC_REMEDY)
            return
        pair = other
    for column in pair if rubber else pair[:1]:
        if column not in row.cells:
            row.report(column, NEEDS.format(kind, column), _FC_REMEDY)


def strengths_of(row: Row[Any]) -> dict[str, float | None]:
    """The fields that a compressive limit sets. One that allows the Fc beside it is dropped."""
    fields: dict[str, float | None] = {}
    at_rest = None
    for column, limit_column in zip(FC, LIMITS, strict=True):
        written, limit = row.values.get(column), row.values.get(limit_column)
        # A blank at δu means no fall, and Fc never rises.
        fc = min(written, at_rest) if written and at_rest else written or at_rest
        most = reference_strength(limit) if limit else None
        if most and most != written and most <= (fc or most):
            fc = most
        else:
            fields[limit_column] = None
        if written or limit_column not in fields:
            fields[column] = fc
        if written and fc != written:
            name, share = row.cells["id"], f"{FC_OVER_COMPRESSIVE_LIMIT:g}"
            text = Text(
                f"{name}: {column} is lowered from {written:g} to {fc:g}, "
                f"since Fc is at most {share} times the compressive limit (第6第8項).",
                f"{name}: 鉛直基準強度は圧縮限界強度の {share} 倍以下のため（第6第8項）、"
                f"{column} を {written:g} から {fc:g} に下げました。",
            )
            row.findings.notice(Notice.of("strength_lowered", Weight.NOTE, text, [name]))
        at_rest = fc
    return fields


def _one_of(draft: Draft, rows: Sequence[Row[Any]], one: str, other: str) -> str:
    """Which of two columns a device's rows use. Where they have both, the first."""
    column = one if one in rows[0].cells or other not in rows[0].cells else other
    for row in rows:
        if column not in row.cells:
            remedy = Text(
                f"Give {one} in each of the device's rows, or {other} in each.",
                f"この免震材料のすべての行に {one}、またはすべての行に {other} を記入してください。",
            )
            draft.refuse(column, no_value(column), remedy, row)
    return column


def line_from(draft: Draft, rows: Sequence[Row[Any]]) -> None:
    """Fc against displacement, from the `strengths` table. It never rises, which the bound relies on."""
    if not rows:
        return
    if not draft.traits.bearing:
        draft.unused("strengths", rows[0], "id")
        return
    along, strength = _one_of(draft, rows, "displacement_m", "strain"), _one_of(draft, rows, LIMITS[0], FC[0])
    if draft.lines.get("rated_by_load"):
        cause = Text("Strengths in MPa need the loaded area", "MPa で表す強度には、受圧面積が必要です")
        draft.refuse("area_m2", cause, Text("Give the area.", "受圧面積を記入してください。"))
    draft.has("strengths", "ultimate_m", *(["rubber_thickness_m"] if along == "strain" else []))
    draft.sound = draft.sound and all(row.record for row in rows) and in_order(rows, along)
    if not draft.sound:
        return
    scale = draft.get("rubber_thickness_m") if along == "strain" else 1
    at = [figures(row.values[along] * scale, 12) for row in rows]
    # With both, the lower counts.
    fc = [
        min(reference_strength(row.values.get(LIMITS[0], np.inf)), row.values.get(FC[0], np.inf))
        for row in rows
    ]
    for (before, higher), (row, lower) in pairwise(zip(rows, fc, strict=True)):
        if lower > higher:
            cause = Text(
                f"The strength rises from row {before.number}",
                f"強度が {before.number} 行目より大きくなっています",
            )
            draft.refuse(strength, cause, NEVER_RISES, row)
    if at[-1] < (limit := design_limit(draft.traits.beta, draft.get("ultimate_m"))) * (1 - 1e-9):
        cause = Text(
            f"The rows end at {at[-1]:g} m, short of the design limit of {quoted(draft.name)}, {limit:g} m",
            f"表は {at[-1]:g} m までで、{quoted(draft.name)} の設計限界変形 {limit:g} m に達しません",
        )
        draft.refuse(
            along, cause, Text("Add the strength at δu.", "δu での強度を追加してください。"), rows[-1]
        )
    draft.replace("strengths", *FC, *LIMITS)
    draft.derive(FC[0], fc[0], "")
    draft.derive(FC[1], float(np.interp(draft.get("ultimate_m"), at, fc)), "")
    points = tuple(zip(at, fc, strict=True))
    draft.lines["strength_line"] = ((0.0, fc[0]), *points) if at[0] > 0 else points
