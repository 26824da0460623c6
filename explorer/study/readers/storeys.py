"""The storeys: which way up they are listed, and whether they fit the building."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from explorer.sheets.spelling import word_key
from explorer.sheets.tables import Table, check_unique
from explorer.sheets.toml_sections import Section
from explorer.study.records import Storey
from explorer.study.settings import Building
from explorer.text import Notice, Text, Weight, listed, quoted

# Basements above the isolators and penthouses are storeys that the height leaves out.
MAX_EXTRA_HEIGHT_M = 30.0
MIN_STOREY_M = 2.0
# Pushed sideways by the weight above it, a real storey drifts a millimetre or more.
MIN_SWAY_M = 5e-5
# Floors weigh 2 to 20 kN/m2, and a thousand times that in newtons.
MAX_WEIGHT_KN_M2 = 500.0
_ROOF = 1000
_STOREY = "(?:f|fl|階|層|floor|level|storey|story)"
_ISOLATION = re.compile(
    r".*免[震振](層|階|ピット)(?!.*上).*|(基礎)?免[震振](部材?|装置|材料|基礎|fl?)?"
    r"|(base)?iso(lat(ion|ors?|ed))?(layer|level|storey|story|floor|fl?|層|階)?"
)
_NUMERALS = "一二三四五六七八九"
_SAY_WHICH = Text(
    'Add storey_order = "bottom_up" or "top_down" to [building].',
    '[building] に storey_order = "bottom_up" または "top_down" を追加してください。',
)


def read_storeys(table: Table[Storey], building: Section[Building]) -> Table[Storey]:
    """The checked table, lowest storey first."""
    check_unique(
        table.rows, "name", Text("Give each storey its own name.", "階ごとに異なる名前を付けてください。")
    )
    _leave_out_isolation(table, building.values.get("base_weight_kn"))
    if table.readable and len(table.rows) > 1 and _top_down(table, building):
        table.rows.reverse()
    _check_height(table, building.values.get("height_m"))
    area_m2 = building.values.get("size_x_m", 0) * building.values.get("size_y_m", 0)
    for row in table.rows if area_m2 else ():
        if (weight := row.values.get("weight_kn", 0)) > MAX_WEIGHT_KN_M2 * area_m2:
            cause = Text(
                f"{weight:,.0f} kN is {weight / area_m2:,.0f} kN for each m2 of the plan",
                f"{weight:,.0f} kN は平面 1 m² あたり {weight / area_m2:,.0f} kN になります",
            )
            remedy = Text(
                "Give it in kN, not N, and check size_x_m and size_y_m.",
                "N ではなく kN で記入し、size_x_m と size_y_m を確認してください。",
            )
            row.report("weight_kn", cause, remedy)
            row.record = None
    _check_stiffness(table)
    return table


def _leave_out_isolation(table: Table[Storey], base_weight_kn: float | None) -> None:
    """An analysis program lists the isolation layer as a storey, and the base slab would count twice."""
    for row in [row for row in table.rows if is_isolation(row.cells.get("name", ""))]:
        name, weight = row.cells["name"], row.values.get("weight_kn", 0)
        # It has no height or stiffness to give.
        faults = table.findings.faults
        faults[:] = [fault for fault in faults if (fault.file, fault.row) != (row.file, row.number)]
        if len(table.rows) > 1 and math.isclose(weight, base_weight_kn or -1, rel_tol=1e-3):
            table.rows.remove(row)
            table.notice(
                Text(
                    f"Row {row.number}, {quoted(name)}, is the isolation layer and was skipped: "
                    "base_weight_kn holds its weight.",
                    f"{row.number} 行目の {quoted(name)} は免震層のため読み飛ばしました。"
                    "その重量は base_weight_kn に含まれています。",
                )
            )
        else:
            cause = Text(
                f"{quoted(name)} is the isolation layer, and its weight is not base_weight_kn",
                f"{quoted(name)} は免震層ですが、重量が base_weight_kn と一致しません",
            )
            remedy = Text(
                "Remove the row, and give the weight of the slab on the isolators as base_weight_kn. "
                "If it is a storey, rename it.",
                "この行を削除し、免震層直上の床の重量は base_weight_kn に指定してください。"
                "上部構造の階であれば、名前を変えてください。",
            )
            row.report("name", cause, remedy)
            row.record = None


def _steps(names: Sequence[str]) -> set[str]:
    levels = [level for name in names if (level := _level(name)) is not None]
    return {"bottom_up" if b > a else "top_down" for a, b in pairwise(levels) if a != b}


def is_isolation(name: str) -> bool:
    return _ISOLATION.fullmatch(word_key(name)) is not None


def named_order(names: Sequence[str]) -> str | None:
    """The `storey_order` that the names show, if they show one."""
    return steps.pop() if len(steps := _steps(names)) == 1 else None


def _top_down(table: Table[Storey], building: Section[Building]) -> bool:
    names = [row.cells.get("name", "") for row in table.rows]
    named = named_order(names)
    if stated := building.values.get("storey_order"):
        if named and named != stated:
            cause = Text(
                f'storey_order is "{stated}", but the storeys\' names run the other way: {listed(names)}',
                f'storey_order は "{stated}" ですが、階名は逆の順に並んでいます：{listed(names).ja}',
            )
            remedy = Text(
                "Correct the key, or rename the storeys.", "キーを修正するか、階名を変更してください。"
            )
            building.report("storey_order", cause, remedy)
        return bool(stated == "top_down")
    if "storey_order" in building.given:
        return False
    if len(_steps(names)) > 1:
        cause = Text(
            f"The storeys are in no order: {listed(names)}", f"階が順に並んでいません：{listed(names).ja}"
        )
        remedy = Text(
            f"List them from the lowest up. If they are in order: {_SAY_WHICH}",
            f"最下層から順に並べてください。この順で正しい場合は、{_SAY_WHICH.ja}",
        )
        table.report("name", cause, remedy)
    elif named == "top_down":
        said = Text(
            f"The storeys are listed from the top down: {names[-1]} is taken as the lowest.",
            f"上階から順に並んでいるため、{names[-1]} を最下層とします。",
        )
        table.notice(Notice.of("top_down", Weight.NOTE, said))
    elif named is None and _seems_upside_down(table, names):
        cause = Text(
            "The storeys may be listed from the top down, and their names do not settle it",
            "上階から順に並んでいる可能性がありますが、階名からは判定できません",
        )
        table.report("name", cause, _SAY_WHICH)
    elif named is None:
        table.notice(
            Text(
                f"The names do not show the storeys' order: {names[0]} is taken as the lowest. {_SAY_WHICH}",
                f"階名から順序を判定できないため、{names[0]} を最下層とします。{_SAY_WHICH.ja}",
            ),
        )
    return named == "top_down"


def _level(name: str) -> float | None:
    """The level that a name such as B1, 3F, 三階, M2F, RF or PH1 stands for."""
    key = re.sub(f"[{_NUMERALS}]?十[{_NUMERALS}]?|[{_NUMERALS}]", _in_digits, word_key(name))
    if re.fullmatch(f"(r|roof|屋上|屋根){_STOREY}?", key):
        return _ROOF
    if re.fullmatch(f"(g|ground){_STOREY}?", key):
        return 0
    if match := re.fullmatch(rf"(?:ph|penthouse|塔屋)(\d?)(r?){_STOREY}?", key):
        return _ROOF + (10 if match[2] else int(match[1] or 1))
    match = re.fullmatch(
        rf"(?:(b|地下)|(m|中)|l|z|第|地上|{_STOREY})?(\d{{1,3}})(?:st|nd|rd|th)?{_STOREY}?", key
    )
    # The key has lost its punctuation, in which -1 and 1-2 differ from 1 and 12.
    if match is None or re.search(r"\d\D+\d", name):
        return None
    return -int(match[3]) if match[1] or name.startswith("-") else int(match[3]) - (0.5 if match[2] else 0)


def _in_digits(numeral: re.Match[str]) -> str:
    tens, ten, units = numeral[0].rpartition("十")
    value = {sign: number for number, sign in enumerate(_NUMERALS, 1)}
    return str((10 * value.get(tens, 1) if ten else 0) + value.get(units, 0))


def _seems_upside_down(table: Table[Storey], names: list[str]) -> bool:
    """Numbers in the names fall, the roof comes first, or the last storey is the stiffest."""
    numbers = [int(found[0]) for name in names if (found := re.search(r"[0-9]{1,4}", name))]
    if len(numbers) > 1 and numbers[0] != numbers[-1]:
        return numbers[0] > numbers[-1]
    if (_level(names[0]) or 0) >= _ROOF or _level(names[-1]) in (0, 1):
        return True
    stiffness = [storey.stiffness_x_kn_m + storey.stiffness_y_kn_m for storey in table.records or ()]
    return bool(stiffness) and stiffness[0] < stiffness[-1] == max(stiffness)


def _check_height(table: Table[Storey], height_m: float | None) -> None:
    heights = [storey.height_m for storey in table.records or ()]
    total = sum(heights)
    # Levels above the ground rise by a storey in each row.
    levels = len(heights) > 1 and all(upper - lower >= MIN_STOREY_M for lower, upper in pairwise(heights))
    if height_m and total > height_m + (MIN_STOREY_M if levels else MAX_EXTRA_HEIGHT_M):
        cause = Text(
            f"The storeys add up to {total:g} m, far more than the building's height of {height_m:g} m",
            f"階高の合計 {total:g} m が建物高さ {height_m:g} m を大きく超えています",
        )
        remedy = Text(
            "Give each storey's own height in metres, not its level.",
            "床レベルではなく、各階の階高を m 単位で記入してください。",
        )
        table.report("height_m", cause, remedy)
    elif height_m and round(total - height_m, 2) > 0:
        table.findings.notice(
            Text(
                f"The storeys add up to {total:g} m, more than the building's height of {height_m:g} m.",
                f"階高の合計 {total:g} m が建物高さ {height_m:g} m を超えています。",
            ),
        )


def _check_stiffness(table: Table[Storey]) -> None:
    """Only a notice, since a rigid storey may be meant."""
    above_kn, rigid = 0.0, []
    for storey in reversed(table.records or ()):
        above_kn += storey.weight_kn
        if above_kn / max(storey.stiffness_x_kn_m, storey.stiffness_y_kn_m) < MIN_SWAY_M:
            rigid.append(storey.name)
    if names := listed(rigid[::-1]):
        table.notice(
            Text(
                f"These storeys are all but rigid: {names}. Check that the stiffness is in kN/m, not N/m.",
                f"層剛性が極めて大きい階があります: {names.ja}。"
                "単位が N/m でなく kN/m であるか確認してください。",
            ),
        )
