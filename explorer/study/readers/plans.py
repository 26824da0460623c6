"""One plan's supports and slots, against the building and the catalogue."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.errors import nearest, suggestion
from explorer.rules.building import resisted_moment
from explorer.sheets.tables import Row, Table, check_unique
from explorer.sheets.toml_sections import Section
from explorer.study.choices import EMPTY, choices, fits, matches, permitted
from explorer.study.kinds import kind_remedy
from explorer.study.model import Plan
from explorer.study.records import Device, Position, Slot, Support
from explorer.text import Notice, Text, Weight, listed, quoted

PLAN_COLUMN = "plan"
# Sums over W. Long-term loads carry more live load than W does; seismic loads are shares of W itself.
LOAD_RANGES = {"load_kn": (0.8, 1.5), "seismic_load_kn": (0.9, 1.1)}
LOAD_ROUNDING = 0.02
# Supports in a strip narrower than this are on one line, but for the rounding of their coordinates.
MIN_WIDTH_M = 0.2
MAX_SPREAD = 2.0
# [practice] The moment that given axial forces resist, over the stated one: the least, and the usual range.
MIN_MOMENT_SHARE = 0.3
USUAL_MOMENT_SHARES = (0.8, 3.0)


def check_positions(supports: Table[Support], slots: Table[Slot], section: Section[Any]) -> None:
    """Names, and the columns that every support gives or none does."""
    rows: list[Row[Any]] = [*supports.rows, *slots.rows]
    remedy = Text(
        "Give each support and slot its own name.",
        "支点と設置候補位置には、それぞれ異なる名前を付けてください。",
    )
    check_unique(rows, "name", remedy)
    for row in rows:
        if row.cells.get("name") == PLAN_COLUMN:
            cause = Text(
                f'The name "{PLAN_COLUMN}" is kept for a layout\'s plan',
                f'名前 "{PLAN_COLUMN}" は配置の支点配置を表すために予約されています',
            )
            remedy = Text("Choose another name.", "別の名前にしてください。")
            row.report("name", cause, remedy)
    groups: dict[str, Row[Any]] = {}
    for row in rows:
        group = row.cells.get("group")
        if group and (first := groups.setdefault(group.casefold(), row).cells["group"]) != group:
            cause = Text(
                f"The groups {quoted(first)} and {quoted(group)} differ only in letter case",
                f"グループ {quoted(first)} と {quoted(group)} は大文字・小文字だけが異なります",
            )
            remedy = Text(
                "Spell one group one way, and give two groups two names.",
                "同じグループは表記を統一し、別のグループには別の名前を付けてください。",
            )
            row.report("group", cause, remedy)
    if not supports.readable:
        return
    _all_or_none(supports, "seismic_load_kn")
    for axis in "xy":
        column, moment = f"seismic_{axis}_kn", f"seismic_moment_{axis}_knm"
        given = _all_or_none(supports, column)
        if given and moment not in section.given:
            remedy = Text(
                "Give the overturning moment (the sum of Qi times hi) of the analysis that they come from.",
                "その軸力を求めた解析の転倒モーメント（Qi × hi の総和）を指定してください。",
            )
            cause = Text(
                f"The supports give {column}, but {moment} is missing",
                f"支点に {column} がありますが、{moment} がありません",
            )
            section.report(moment, cause, remedy)
        elif not given and moment in section.given:
            cause = Text(f"The supports give no {column}", f"支点に {column} がありません")
            remedy = Text(
                "Add that column, or remove this key.", "その列を追加するか、このキーを削除してください。"
            )
            section.report(moment, cause, remedy)
        if all(row.values.get(column) == 0 for row in supports.rows):
            remedy = Text(
                "Give the frame analysis's axial forces, or remove the column to have them estimated.",
                "骨組解析の軸力を記入するか、略算させる場合は列を削除してください。",
            )
            supports.report(
                column, Text("Every seismic axial force is zero", "地震時軸力がすべて 0 です"), remedy
            )


def _all_or_none(supports: Table[Support], column: str) -> bool:
    blank = [row for row in supports.rows if column not in row.cells]
    given = len(blank) < len(supports.rows)
    for row in blank if given else ():
        cause = Text(
            f"Other supports give {column}, and this one does not",
            f"他の支点には {column} がありますが、この支点にはありません",
        )
        remedy = Text("Give it for all or for none.", "すべての支点に記入するか、すべて空欄にしてください。")
        row.report(column, cause, remedy)
    return given


def check_geometry(supports: Table[Support], slots: Table[Slot], building: dict[str, Any]) -> None:
    if not supports.records:
        return
    points = np.array([(support.x_m, support.y_m) for support in supports.records])
    centred = points - points.mean(axis=0)
    across = np.linalg.eigh(centred.T @ centred).eigenvectors[:, 0]
    if np.ptp(centred @ across) < MIN_WIDTH_M:
        remedy = Text(
            "Give at least three supports that span an area: a single line cannot resist overturning.",
            "一直線上では転倒に抵抗できないため、面を構成する 3 点以上の支点を指定してください。",
        )
        supports.report(
            None, Text("All supports are on one line", "すべての支点が一直線上にあります"), remedy
        )

    for axis, along in zip("xy", points.T, strict=True):
        column, size = f"{axis}_m", building.get(f"size_{axis}_m")
        remedy = Text(
            f"Give coordinates in metres from one origin, and check size_{axis}_m.",
            f"座標は同じ原点から m 単位で記入し、size_{axis}_m を確認してください。",
        )
        if size and np.ptp(along) > MAX_SPREAD * size:
            cause = Text(
                f"The supports spread over {np.ptp(along):g} m, but the building measures {size:g} m",
                f"支点は {np.ptp(along):g} m の範囲に分布していますが、建物の寸法は {size:g} m です",
            )
            far = np.flatnonzero(abs(along - np.median(along)) > size)
            # A few are slips of their own; more are a wrong unit.
            if len(far) > len(along) / 4 or not len(far):
                supports.report(column, cause, remedy)
            else:
                for index in far:
                    supports.rows[index].report(
                        column,
                        Text(
                            f"{along[index]:g} m is far outside the plan",
                            f"{along[index]:g} m は平面から大きく外れています",
                        ),
                        remedy,
                    )
        elif size:
            for row in slots.rows:
                at = row.values.get(column)
                if at is not None and not along.min() - size <= at <= along.max() + size:
                    row.report(
                        column,
                        Text(
                            f"The slot, at {at:g} m, is far outside the supports",
                            f"設置候補位置（{at:g} m）が支点の範囲から大きく外れています",
                        ),
                        remedy,
                    )


def check_moments(supports: Table[Support], section: Section[Any]) -> None:
    """E is the given force over its moment, so a slip in the unit of either scales every E."""
    records = supports.records or ()
    for axis in "xy":
        column, key = f"seismic_{axis}_kn", f"seismic_moment_{axis}_knm"
        forces, moment = [getattr(support, column) for support in records], section.values.get(key)
        if not moment or None in forces or not any(forces):
            continue
        along = np.array([getattr(support, f"{axis}_m") for support in records])
        resisted = resisted_moment(along, np.array(forces))
        share, (low, high) = resisted / moment, USUAL_MOMENT_SHARES
        stated = f"{section.prefix}.{key}"
        words = Text(
            f"can resist {resisted:,.0f} kN·m, {share:.0%} of {stated} ({moment:,.0f} kN·m)",
            f"抵抗できるモーメント {resisted:,.0f} kN·m は、"
            f"{stated}（{moment:,.0f} kN·m）の {share:.0%} です",
        )
        if share < MIN_MOMENT_SHARE:
            remedy = Text(
                "Give the forces in kN, or name their unit in the header, and the moment in kN·m. "
                "Both must come from one load case of one analysis.",
                "軸力は kN で記入するか見出しに単位を記載し、モーメントは kN·m で指定してください。"
                "両者は同じ解析の同じ荷重ケースの値とします。",
            )
            cause = Text(f"The seismic axial forces {words}", f"地震時軸力が{words.ja}")
            supports.report(column, cause, remedy)
        elif not low <= share <= high:
            effect = (
                Text("too low, and uplift and pressures may pass when they should fail", "過小（危険側）")
                if share < low
                else Text("too high", "過大")
            )
            text = Text(
                f"The forces in {column} {words}: the seismic axial forces may be {effect.en}. "
                "Check their units, and that both come from one load case.",
                f"{column} の軸力が{words.ja}。地震時軸力が{effect.ja}のおそれがあります。"
                "単位と荷重ケースを確認してください。",
            )
            supports.notice(Notice.of("unbalanced_forces", Weight.WARNING, text))


def check_loads(supports: Table[Support], weight_kn: float) -> list[float]:
    """Check the loads against W. Returns each support's seismic load, or nothing if they are unsound."""
    if not (records := supports.records):
        return []
    sound = True
    for column, (least, most) in LOAD_RANGES.items():
        loads = [getattr(support, column) for support in records]
        if None in loads:
            continue
        total = sum(loads)
        share = total / weight_kn
        words = Text(
            f"adds up to {total:,.0f} kN, {share:.0%} of the building's weight of {weight_kn:,.0f} kN",
            f"合計 {total:,.0f} kN は建物重量 {weight_kn:,.0f} kN の {share:.0%} です",
        )
        if not least <= share <= most:
            sound = False
            remedy = Text(
                f"It must be {least:.0%} to {most:.0%}. Check the units (kN), base_weight_kn and the "
                "storeys' weights, and look for a missing row or a row of totals.",
                f"{least:.0%}～{most:.0%} である必要があります。単位（kN）、base_weight_kn、各階の重量と、"
                "行の不足や合計行の混入を確認してください。",
            )
            # One load that is the whole excess has a row to name.
            worst = max(zip(loads, supports.rows, strict=True), key=lambda pair: pair[0])
            alone = share > most and total - worst[0] <= most * weight_kn and worst[0] > weight_kn
            cause = Text(f"The column {words}", f"この列の{words.ja}")
            (worst[1] if alone else supports).report(column, cause, remedy)
        elif share < 1 - LOAD_ROUNDING or (column == "seismic_load_kn" and share > 1 + LOAD_ROUNDING):
            supports.findings.notice(
                Text(
                    f"The supports' {column} {words}.",
                    f"支点の {column} の{words.ja}。",
                ),
            )
    if not sound:
        return []
    scale = weight_kn / sum(support.load_kn for support in records)
    seismic = [support.seismic_load_kn or support.load_kn * scale for support in records]
    for row, support, load in zip(supports.rows, records, seismic, strict=True):
        if support.snow_kn >= load:
            cause = Text(
                f"The snow, {support.snow_kn:g} kN, is not less than the seismic load of {load:g} kN",
                f"積雪荷重 {support.snow_kn:g} kN が地震用重量 {load:g} kN 以上です",
            )
            row.report(
                "snow_kn",
                cause,
                Text(
                    "Give only the part of the seismic load that is snow.",
                    "地震用重量のうち積雪分だけを記入してください。",
                ),
            )
    return seismic


def check_pendulums(
    devices: Table[Device], catalogue: Sequence[Device], load_kn: float, bounds: bool
) -> None:
    """A pendulum's k2 is its load over its radius, so k1 > k2 depends on the heaviest support."""
    for row, device in zip(devices.rows, catalogue, strict=True):
        if device.radius_m and device.k1_kn_m and device.area_m2 and device.fc_mpa:
            # A load that crushes the unit fails the pressure criteria, whatever its stiffness.
            k2 = min(load_kn, device.area_m2 * device.fc_mpa * 1000) / device.radius_m
            k1 = device.k1_kn_m * ((device.stiffness_low or 1) if bounds else 1)
            if k1 <= k2:
                cause = Text(
                    f"k1 ({k1:g}) is not more than k2, the load over the radius, which reaches {k2:g} kN/m",
                    f"k1（{k1:g}）が k2（荷重を曲率半径で除した値、最大 {k2:g} kN/m）以下です",
                )
                remedy = Text(
                    "Give the stiffness before sliding, or leave it blank for rigid.",
                    "滑り出す前の剛性を記入するか、剛とする場合は空欄にしてください。",
                )
                row.report("k1_kn_m", cause, remedy)


def check_options(
    plan: Plan, rows: Sequence[Row[Any]], catalogue: Sequence[Device], priced: Sequence[Device]
) -> None:
    """Every word of an `allowed` list names something, and every position and group has an option."""
    objections: dict[tuple[object, ...], tuple[Text, Text] | None] = {}
    reported = set()
    for index, (row, position) in enumerate(zip(rows, plan.positions, strict=True)):
        for word in (position.allowed or "").split():
            key = (word, type(position), getattr(position, "axis", None))
            if key not in objections:
                objections[key] = _objection(word, position, catalogue)
            if objection := objections[key]:
                row.report("allowed", *objection)
                reported.add(index)
    for choice in choices(plan, priced):
        if choice.options or reported.intersection(choice.positions):
            continue
        members = [plan.positions[index] for index in choice.positions]
        row = rows[choice.positions[0]]
        if len(members) == 1 and permitted(members[0], catalogue):
            cause = Text(
                "No bearing that can go here has a price", "ここに配置できる支承には、どれも価格がありません"
            )
            row.report(None, cause, Text("Add one to the price list.", "価格表に追加してください。"))
        elif len(members) == 1:
            cause = Text(
                "The catalogue has no bearing for this support", "この支点に使える支承がカタログにありません"
            )
            remedy = Text("Add a bearing to the catalogue.", "カタログに支承を追加してください。")
            row.report(None, cause, remedy)
        else:
            names = listed(member.name for member in members)
            cause = Text(
                f"No device suits every position of group {quoted(members[0].group or '')} ({names})",
                "グループ "
                f"{quoted(members[0].group or '')}（{names.ja}）のすべての位置に置ける免震材料がありません",
            )
            remedy = Text(
                "Keep supports and slots apart, and let their allowed lists share a device.",
                "支点と設置候補位置は別のグループとし、allowed に共通の免震材料を含めてください。",
            )
            row.report("group", cause, remedy)


def _objection(word: str, position: Position, catalogue: Sequence[Device]) -> tuple[Text, Text] | None:
    if word == EMPTY:
        cause = Text("A support cannot stay empty", "支点を空にはできません")
        remedy = Text(f'Remove "{EMPTY}".', f'"{EMPTY}" を削除してください。')
        return None if isinstance(position, Slot) else (cause, remedy)
    named = [device for device in catalogue if matches(device, word)]
    if not named:
        ids = [device.id for device in catalogue]
        is_kind = re.search("damper|rubber|slid|[ぁ-鿿]", word.lower()) and not nearest(word, ids)
        return Text(
            f"{quoted(word)} matches no device in the catalogue",
            f"{quoted(word)} に該当する免震材料がカタログにありません",
        ), kind_remedy(word) if is_kind else suggestion(word, ids)
    if not any(fits(device, position) for device in named):
        return Text(
            f"{quoted(word)} matches no device that can go here",
            f"{quoted(word)} に該当する免震材料は、この位置には配置できません",
        ), placing(named[0])
    return None


def placing(device: Device) -> Text:
    """Where a device goes, as a remedy."""
    if device.traits.model == "viscous":
        return Text(
            "An oil damper goes in a slot that has an axis.",
            "オイルダンパーは、axis を指定した設置候補位置に配置します。",
        )
    if device.traits.bearing:
        return Text("A bearing goes on a support.", "支承は支点に配置します。")
    return Text("A damper or restorer goes in a slot.", "減衰材と復元材は設置候補位置に配置します。")
