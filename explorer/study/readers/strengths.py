"""A bearing's Fc: given as it is, or as the maker's compressive limit (圧縮限界強度) that it comes from."""

from explorer.rules.devices import FC_OVER_COMPRESSIVE_LIMIT, reference_strength
from explorer.sheets.tables import Row
from explorer.study.records import Device
from explorer.text import Text

# Each pair is at no displacement, then at δu.
FC = ("fc_mpa", "fc_ultimate_mpa")
LIMITS = ("compressive_limit_mpa", "compressive_limit_ultimate_mpa")
_FC_REMEDY = Text(
    f"Give the data sheet's 圧縮限界強度 as {' and '.join(LIMITS)}, "
    f"or Fc (at most {FC_OVER_COMPRESSIVE_LIMIT:g} times that) as {' and '.join(FC)}.",
    f"資料の圧縮限界強度を {'、'.join(LIMITS)} に、"
    f"または Fc（その {FC_OVER_COMPRESSIVE_LIMIT:g} 倍以下）を {'、'.join(FC)} に記入してください。",
)


def check_strengths(row: Row[Device], kind: str, rubber: bool) -> None:
    """One pair must be whole: half of each suggests a compressive limit left under an Fc header."""
    pair = LIMITS if LIMITS[0] in row.cells and FC[0] not in row.cells else FC
    other = FC if pair is LIMITS else LIMITS
    if other[1] in row.cells and pair[1] not in row.cells and other[0] not in row.cells:
        if pair[0] in row.cells:
            row.report(
                other[1],
                Text(f"{other[1]} does not go with {pair[0]}", f"{other[1]} は {pair[0]} と併用できません"),
                _FC_REMEDY,
            )
            return
        pair = other
    for column in pair if rubber else pair[:1]:
        if column not in row.cells:
            row.report(
                column,
                Text(
                    f"A device of kind {kind} needs {column}",
                    f"種類が {kind} の免震材料には {column} が必要です",
                ),
                _FC_REMEDY,
            )


def strengths_of(row: Row[Device]) -> dict[str, float | None]:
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
            row.findings.notice(
                Text(
                    f"{name}: {column} is lowered from {written:g} to {fc:g}, "
                    f"since Fc is at most {share} times the compressive limit (第6第8項).",
                    f"{name}: 鉛直基準強度は圧縮限界強度の {share} 倍以下のため（第6第8項）、"
                    f"{column} を {written:g} から {fc:g} に下げました。",
                ),
            )
        at_rest = fc
    return fields
