"""Each device has the columns that its kind needs, none that it ignores, and values that agree."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from explorer.sheets.tables import Row, Table
from explorer.sheets.values import no_value
from explorer.study.choices import EMPTY
from explorer.study.kinds import KINDS
from explorer.study.readers.catalogue.draft import FROM_THE_MAKER, NEEDS, Draft
from explorer.study.readers.catalogue.forms import LOADS
from explorer.study.readers.catalogue.strengths import FC, LIMITS, NEVER_RISES, check_strengths
from explorer.study.records import FACTORS, CurvePoint
from explorer.text import Text, Weight, listed, quoted

_COMMON = (
    *("id", "kind", "price", "ultimate_m", *FACTORS),
    *("material", "diameter_m", "hole_diameter_m", "rubber_thickness_m", "ultimate_strain"),
    *("sheet_stiffness_kn_m", "sheet_damping", "sheet_displacement_m"),
    *("maker", "vertical_stiffness_kn_m", "plate_side"),
)
_FORMS = {"bilinear": ("yield_force_kn",), "friction": LOADS, "viscous": ("relief_force_kn",)}
# What every device needs, and how else it may be given.
_NEEDED = {
    "price": Text(
        "Give it, or name a price list with `prices` in [isolation].",
        "記入するか、[isolation] の `prices` で価格表を指定してください。",
    ),
    "ultimate_m": Text(
        "Give it, or ultimate_strain with rubber_thickness_m.",
        "記入するか、ultimate_strain と rubber_thickness_m を記入してください。",
    ),
}
# The columns that give force against displacement or velocity: those needed, then those optional.
_MODEL_COLUMNS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "linear": (("k2_kn_m",), ()),
    "bilinear": (("k1_kn_m", "qd_kn"), ("k2_kn_m",)),
    "friction": (("friction",), ("k1_kn_m",)),
    "curve": ((), ()),
    "viscous": (("c1_kns_m", "limit_velocity_m_s"), ("c2_kns_m", "relief_velocity_m_s")),
}
# Pairs of columns, of which the second is never the larger.
_FALLING = {
    FC: NEVER_RISES,
    LIMITS: NEVER_RISES,
    ("c1_kns_m", "c2_kns_m"): Text(
        "c1 applies below the relief velocity, and the lower c2 above it.",
        "c1 はリリーフ速度以下、それより小さい c2 はリリーフ後の減衰係数です。",
    ),
}


def check_needed(devices: Table[Any], columns: Sequence[str]) -> list[str]:
    """Those of these columns that no row gives in any form, each of which is reported once."""
    given = {column for row in devices.rows for column in row.cells}
    given |= {"ultimate_m"} if "ultimate_strain" in given else set()
    lacking = [column for column in columns if column not in given and devices.rows and devices.readable]
    for column in lacking:
        cause = Text(f"The column {column} is missing, or empty", f"列 {column} がないか、すべて空欄です")
        devices.report(column, cause, _NEEDED[column])
    return lacking


def check_curves(points: Mapping[str, Sequence[Row[CurvePoint]]]) -> None:
    seen: dict[tuple[str, float], int] = {}
    for name, rows in points.items():
        for row in rows:
            at = row.values.get("displacement_m")
            if at is not None and (first := seen.setdefault((name, at), row.number)) != row.number:
                cause = Text(
                    f"{quoted(name)} already has a point at {at:g} m, in row {first}",
                    f"{quoted(name)} の変位 {at:g} m の点は、すでに {first} 行目にあります",
                )
                remedy = Text("Keep one row for each displacement.", "1 つの変位は 1 行としてください。")
                row.report("displacement_m", cause, remedy)


def check_id(row: Row[Any], devices: Table[Any]) -> None:
    name = row.values.get("id", "")
    if re.search(r"[*?\[\]]", name):
        cause = Text(
            f"The id {quoted(name)} holds one of * ? [ ]", f"id {quoted(name)} に * ? [ ] が含まれています"
        )
        remedy = Text(
            "Use - or _ instead: those signs mark counts and patterns.",
            "これらは基数やパターンを表す記号のため、代わりに - または _ を使用してください。",
        )
        row.report("id", cause, remedy)
    elif name == EMPTY:
        cause = Text(
            f'The id "{EMPTY}" stands for an empty slot',
            f'id "{EMPTY}" は設置候補位置が空であることを表します',
        )
        remedy = Text("Choose another id.", "別の id にしてください。")
        row.report("id", cause, remedy)
    elif name in KINDS and any(
        other is not row and other.cells.get("kind") == name for other in devices.rows
    ):
        cause = Text(
            f"The id {quoted(name)} also names other devices, as their kind",
            f"id {quoted(name)} は、他の免震材料の種類名と同じです",
        )
        remedy = Text("Choose another id.", "別の id にしてください。")
        row.report("id", cause, remedy)


def check_columns(
    draft: Draft, curve: Sequence[Row[CurvePoint]], curves_read: bool, lacking: Sequence[str]
) -> list[str]:
    """Check what is filled in against the kind. Returns the filled columns that a curve replaces."""
    row, kind, traits, name = draft.row, draft.kind, draft.traits, draft.name
    for column, remedy in _NEEDED.items():
        if column not in row.cells and column not in lacking:
            row.report(column, no_value(column), remedy)
    needed, optional = _MODEL_COLUMNS[traits.model]
    if kind == "pendulum":
        needed += ("radius_m",)
    replaced = []
    if traits.model == "viscous":
        if curve:
            cause = Text(
                f"{quoted(name)} is an oil damper, whose force follows velocity and not a curve",
                f"{quoted(name)} はオイルダンパーで、減衰力は特性曲線ではなく速度で決まります",
            )
            curve[0].report("id", cause, Text("Remove its rows.", "該当する行を削除してください。"))
    elif curve or not curves_read or "curve" in draft.lines:
        needed, optional = (), needed + optional
        replaced = [column for column in optional if column in row.cells] if curve else []
    elif traits.model == "curve":
        remedy = Text(
            "Give it a material, or add its rows to the table that `curves` names in [isolation].",
            "material を指定するか、[isolation] の `curves` で指定した表に行を追加してください。",
        )
        cause = Text(
            f"{quoted(name)} is of kind {kind}, and has no rows in the curves table",
            f"{quoted(name)} の種類は {kind} ですが、特性曲線の表に行がありません",
        )
        row.report("id", cause, remedy)
    if replaced:
        draft.notice(
            "columns_replaced",
            Weight.NOTE,
            Text(
                f"{name} follows its curve, so its {listed(replaced)} in the catalogue are not used.",
                f"{name} は特性曲線を用いるため、カタログの {listed(replaced).ja} は使用しません。",
            ),
        )

    optional += _FORMS.get(traits.model, ())
    if kind == "lead_rubber":
        optional += ("plug_diameter_m",)
    if traits.bearing:
        needed += ("area_m2",)
        optional += (*FC, *LIMITS, "max_pressure_mpa", "rated_load_kn")
        check_strengths(row, kind, traits.rubber)
    for column in needed:
        if column not in row.cells and column not in draft.replaced:
            row.report(column, NEEDS.format(kind, column), FROM_THE_MAKER)
    for column, value in row.values.items():
        # A zero says what a blank does.
        if value and column not in (*_COMMON, *needed, *optional):
            cause = Text(
                f"A device of kind {kind} does not use {column}",
                f"種類が {kind} の免震材料では {column} を使用しません",
            )
            row.report(
                column,
                cause,
                Text("Leave it blank, or change the kind.", "空欄にするか、種類を変更してください。"),
            )
    if needed and traits.model in ("linear", "bilinear") and not curve:
        strengths = [column for column in ("k2_kn_m", "qd_kn") if column in row.cells]
        if strengths and all(row.values.get(column) == 0 for column in strengths):
            cause = Text("The device would carry no force", "この免震材料は力を負担しないことになります")
            row.report(
                strengths[-1], cause, Text("Give a value above 0.", "0 より大きい値を指定してください。")
            )
    return replaced


def check_values(row: Row[Any]) -> None:
    get = row.values.get
    if (k1 := get("k1_kn_m")) and (k2 := get("k2_kn_m")) and k1 <= k2:
        remedy = Text(
            "k1 is the stiffness before yield, and k2 the lower one after it.",
            "k1 は降伏前の一次剛性、k2 はそれより小さい降伏後の二次剛性です。",
        )
        cause = Text(
            f"k1_kn_m ({k1:g}) is not more than k2_kn_m ({k2:g})",
            f"k1_kn_m（{k1:g}）が k2_kn_m（{k2:g}）以下です",
        )
        row.report("k1_kn_m", cause, remedy)
    for (high, low), remedy in _FALLING.items():
        if get(low) and get(high) and row.values[low] > row.values[high]:
            cause = Text(
                f"{low} ({get(low):g}) is more than {high} ({get(high):g})",
                f"{low}（{get(low):g}）が {high}（{get(high):g}）を超えています",
            )
            row.report(low, cause, remedy)
    if get("c2_kns_m") and get("c1_kns_m") and "relief_velocity_m_s" not in row.cells:
        remedy = Text(
            "Give the relief velocity, or leave c2_kns_m blank for a linear damper.",
            "リリーフ速度を指定するか、線形ダンパーなら c2_kns_m を空欄にしてください。",
        )
        cause = Text(
            "c2_kns_m is given without a relief velocity", "c2_kns_m がありますが、リリーフ速度がありません"
        )
        row.report("relief_velocity_m_s", cause, remedy)


def check_factors(draft: Draft, curve: Sequence[Row[CurvePoint]]) -> None:
    """Under `bounds` the factors replace α and γ, so a device with none would lose its legal margin."""
    row, get = draft.row, draft.row.values.get
    blank = [column for column in FACTORS if column not in row.cells]
    if blank:
        remedy = Text(
            'Give all four factors (1 where a property does not vary), or use variation = "factors".',
            '4 つの係数をすべて指定する（ばらつきのない特性は 1）か、variation = "factors" としてください。',
        )
        cause = Text(
            f'variation = "bounds" needs {listed(blank)}',
            f'variation = "bounds" には {listed(blank).ja} が必要です',
        )
        row.report(blank[0], cause, remedy)
    # A maker's Heq often falls as its Keq rises, so that factor may lie on either side of 1.
    by_keq = draft.traits.varies_by_keq
    for column in FACTORS[:2] if by_keq else FACTORS:
        factor, low = get(column, 1), column.endswith("low")
        if factor > 1 if low else factor < 1:
            remedy = Text(
                f"It must be 1 or {'less' if low else 'more'}.",
                f"1 {'以下' if low else '以上'}としてください。",
            )
            cause = Text(f"{factor:g} is on the wrong side of 1", f"{factor:g} は 1 との大小関係が逆です")
            row.report(column, cause, remedy)
    larger = max(FACTORS[2:], key=lambda column: get(column, 1))
    points = [(point, point.values) for point in curve]
    if own := draft.lines.get("curve"):
        points = [(row, dict(max(own, key=lambda point: point.qd_ratio)))]
    for point, values in points if by_keq else ():
        if (ratio := values.get("qd_ratio", 0)) * (factor := get(larger, 1)) > 1:
            cause = Text(
                f"{ratio:g} times the device's {larger} of {factor:g} is more than 1",
                f"{ratio:g} にこの免震材料の {larger}（{factor:g}）を乗じると 1 を超えます",
            )
            remedy = Text(
                "Lower one of them: that state's tangent would be negative.",
                "その状態の接線剛性が負になるため、どちらかを小さくしてください。",
            )
            point.report("qd_ratio" if curve else larger, cause, remedy)
    if blank or row.record is None:
        return

    stiffness = points or get("k1_kn_m") or get("k2_kn_m")
    strength = get("qd_kn") or get("friction") or get("c1_kns_m") or "friction_line" in draft.lines
    if points:
        strength = any(values.get("damping") or values.get("qd_ratio") for _, values in points)
    acting = [name for name, acts in (("stiffness", stiffness), ("strength", strength)) if acts]
    for name, proviso in draft.provisos:
        if name in acting:
            row.findings.notice(proviso)
    if draft.traits.all_elastic and get("stiffness_low") == get("stiffness_high") == 1:
        text = Text(
            f"{draft.name} is taken not to vary: a restorer has no loop, and its stiffness has no spread.",
            f"{draft.name} はばらつきがないものとしています。"
            "復元材に履歴はなく、剛性にばらつきの指定がありません。",
        )
        draft.notice("variation_omitted", Weight.PROVISO, text)
    if acting and all(get(f"{name}_low") == get(f"{name}_high") == 1 for name in acting):
        cause = Text(
            f"The device has no spread in {' or '.join(acting)}, which would drop the legal margin",
            f"この免震材料は {'、'.join(acting)} にばらつきがなく、告示の求める余裕が失われます",
        )
        remedy = Text(
            "Give the maker's variation from manufacture, temperature and ageing.",
            "製造、温度、経年変化によるばらつきを、メーカーの資料から指定してください。",
        )
        row.report(f"{acting[0]}_low", cause, remedy)
