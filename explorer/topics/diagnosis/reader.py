"""Reading `[diagnosis]`, and refusing what Notification 184's methods do not cover."""

from itertools import pairwise
from typing import Any

from explorer.rules import diagnosis as rules
from explorer.rules import timber_diagnosis as timber
from explorer.rules.limits import MAX_HEIGHT_M
from explorer.sheets.tables import Row, Table
from explorer.sheets.toml_sections import Section
from explorer.study.readers.context import Reading
from explorer.study.readers.storey_rows import check_forces, match_storeys
from explorer.text import Text, listed, quoted
from explorer.topics.diagnosis.survey import DiagnosisSettings, Floor, Strength, Survey, Wall

TIMBER_KEYS = {
    "weight_class": Text(
        'Give "heavy_walls", "light_roof" or "other".',
        '"heavy_walls"、"light_roof"、"other" のいずれかを指定してください。',
    ),
    "foundation": Text(
        'Give "reinforced", "cracked" or "other".',
        '"reinforced"、"cracked"、"other" のいずれかを指定してください。',
    ),
    "snow_depth_m": Text(
        "Give the design depth in a heavy-snow district, and 0 elsewhere.",
        "多雪区域では垂直積雪量を、それ以外では 0 を指定してください。",
    ),
    "soft_ground": Text(
        "Give true in a designated district of very soft ground, and false elsewhere.",
        "地盤が著しく軟弱な区域として指定されている場合は true、それ以外は false としてください。",
    ),
    "walls": Text("Give the path of the table of walls.", "壁の表のパスを指定してください。"),
}


def read_diagnosis(reading: Reading) -> Survey | None:
    if (section := reading.sections.optional("diagnosis", DiagnosisSettings)) is None:
        return None
    strengths = reading.table(section, "strengths", Strength, optional="strengths" not in section.given)
    floors = reading.table(section, "floors", Floor, optional="floors" not in section.given)
    walls = reading.table(section, "walls", Wall, optional="walls" not in section.given)
    matched = [match_storeys(reading, table) for table in (strengths, floors, walls)]
    if not (all(matched) and section.record and (body := reading.file.building.record)):
        return None
    if body.height_m > MAX_HEIGHT_M:
        cause = Text(
            f"Ai and Rt do not apply above {MAX_HEIGHT_M:g} m, so this building cannot be diagnosed by them",
            f"高さ {MAX_HEIGHT_M:g} m を超える建築物には Ai と Rt を適用できないため、"
            "これらによる診断はできません",
        )
        section.report(None, cause, Text("Remove [diagnosis].", "[diagnosis] を削除してください。"))
    names = [storey.name for storey in reading.storeys.records or ()]
    _check_cover(section, names, [*strengths.rows, *floors.rows])
    check_forces(reading, strengths, "qu_kn", "q1_kn", "q2_kn", "q3_kn")
    for row, own in zip(strengths.rows, strengths.records or (), strict=True):
        _check_strength(row, own, body.structure)
    _check_timber(section, names, floors, walls)
    return Survey(section.record, strengths.records or (), floors.records or (), walls.records or ())


def _check_cover(section: Section[Any], names: list[str], rows: list[Row[Any]]) -> None:
    seen: dict[tuple[str, str], Row[Any]] = {}
    for row in rows:
        storey, direction = place = row.values["storey"], row.values["direction"]
        other = seen.get((storey, "y" if direction == "x" else "x"))
        if seen.setdefault(place, row) is not row:
            cause = Text(
                f"{quoted(storey)} in {direction} is given twice",
                f"{quoted(storey)} の {direction} 方向が 2 回指定されています",
            )
            remedy = Text(
                "Give it one row, in either strengths or floors.",
                "strengths か floors のどちらかに 1 行だけ書いてください。",
            )
            row.report("storey", cause, remedy)
        elif other and type(other.record) is not type(row.record):
            cause = Text(
                f"{quoted(storey)} is timber in one direction only",
                f"{quoted(storey)} が一方向だけ木造になっています",
            )
            remedy = Text("Give both its rows in the same table.", "両方向の行を同じ表に書いてください。")
            row.report("storey", cause, remedy)
        elif other and other.values.get("area_m2") != row.values.get("area_m2"):
            cause = Text(
                f"{quoted(storey)} has another area in row {other.number}",
                f"{quoted(storey)} の面積が {other.number} 行目と異なります",
            )
            remedy = Text("Give the same.", "同じ値にしてください。")
            row.report("area_m2", cause, remedy)
    if missing := [f"{name} {way}" for name in names for way in "xy" if (name, way) not in seen]:
        cause = Text(f"Nothing is given for {listed(missing)}", f"{listed(missing).ja} の入力がありません")
        remedy = Text(
            "Give each storey a row in x and in y: in strengths, or in floors if it is timber.",
            "各階に x 方向と y 方向の行を書いてください。"
            "木造の階は floors に、それ以外は strengths に書きます。",
        )
        section.report(None, cause, remedy)


def _check_strength(row: Row[Strength], own: Strength, of_building: str) -> None:
    if (structure := own.structure or of_building) == "timber":
        remedy = Text(
            "Give this storey's structure. A timber storey goes in floors and walls.",
            "この階の構造種別を指定してください。木造の階は floors と walls に書きます。",
        )
        return row.report(
            "structure", Text("Is and q are not for timber", "Is と q は木造には用いません"), remedy
        )
    table, annex = rules.DUCTILITY[structure], "別表第7" if structure == "steel" else "別表第8"
    if (own.ductility is None) == (own.member_type is None):
        cause = Text("F must be given once", "F は 1 通りだけ指定する必要があります")
        remedy = Text(
            f"Give either ductility, or member_type: a row of {annex}.",
            f"ductility か、member_type（{annex} の行番号）のどちらかを指定してください。",
        )
        row.report("ductility", cause, remedy)
    elif (own.member_type or 0) > len(table):
        cause = Text(f"{annex} has no row {own.member_type}", f"{annex} に行 {own.member_type} はありません")
        remedy = Text(f"Give 1 to {len(table)}.", f"1～{len(table)} を指定してください。")
        row.report("member_type", cause, remedy)
    for column in ("ductility", "f1", "f2", "f3"):
        if (getattr(own, column) or 0) > max(table):
            cause = Text(
                f"F is above {max(table)}, the largest of {annex} for {structure}",
                f"F が、{annex} の {structure} の最大値 {max(table)} を超えています",
            )
            remedy = Text("Check it.", "値を確認してください。")
            row.report(column, cause, remedy)
    for number in "123":
        if (getattr(own, f"q{number}_kn") is None) != (getattr(own, f"f{number}") is None):
            cause = Text(
                f"Group {number} has only one of Q and F",
                f"第{number}グループに Q と F の一方しかありません",
            )
            remedy = Text("Give both, or neither.", "両方を指定するか、両方とも省略してください。")
            row.report(f"f{number}", cause, remedy)
    if any(later[1] < earlier[1] for earlier, later in pairwise(own.groups)):
        cause = Text("The groups are not in order of F", "グループが F の順に並んでいません")
        remedy = Text(
            "Make group 1 the least ductile (第1第2号ハ).",
            "靱性の最も小さいものを第1グループとしてください（第1第2号ハ）。",
        )
        row.report("f1", cause, remedy)
    if any(strength > own.qu_kn for strength, _ in own.groups):
        cause = Text(
            "One group is stronger than the whole storey",
            "1 つのグループの耐力が階全体の耐力を超えています",
        )
        remedy = Text("Check Qu and the groups' strengths.", "Qu と各グループの耐力を確認してください。")
        row.report("qu_kn", cause, remedy)
    _check_brittleness(row, own, structure)
    if own.fes is None and own.eccentricity is None:
        cause = Text("Neither Fes nor the eccentricity is given", "Fes も偏心率も指定されていません")
        remedy = Text("Give fes, or eccentricity.", "fes または eccentricity を指定してください。")
        row.report("fes", cause, remedy)
    elif own.fes is not None and (own.eccentricity, own.stiffness_ratio) != (None, None):
        cause = Text(
            "Fes is given beside what it comes from", "Fes と、その算定に用いる値の両方が指定されています"
        )
        remedy = Text(
            "Keep fes, or eccentricity and stiffness_ratio.",
            "fes か、eccentricity と stiffness_ratio のどちらかだけを残してください。",
        )
        row.report("fes", cause, remedy)


def _check_brittleness(row: Row[Strength], own: Strength, structure: str) -> None:
    """Formula (2) and the increase both raise Eo, so neither may rest on a blank that the row belies."""
    number = rules.SUDDEN_LOSS_ROW[structure]
    given = filter(None, (own.ductility, own.f1, own.f2, own.f3))
    sudden = own.member_type == number or (
        structure != "steel" and any(rules.loses_strength_suddenly(structure, each) for each in given)
    )
    if own.increase and (own.brittle or sudden):
        cause = Text(
            "The increase is only for a building with no sudden loss of strength (第1第2号ロ)",
            "割増しは、耐力の急激な低下が生じない建築物に限られます（第1第2号ロ）",
        )
        remedy = Text(
            "Clear increase, or check brittle and F.",
            "increase を空欄にするか、brittle と F を確認してください。",
        )
        row.report("increase", cause, remedy)
    if sudden and structure != "steel" and own.groups and not own.brittle:
        cause = Text(
            f"A storey with columns of 別表第8 row {number} may not use the groups (第1第2号ロ)",
            f"別表第8 の行 {number} の柱がある階では、グループによる式を使えません（第1第2号ロ）",
        )
        remedy = Text("Set brittle to true, or check F.", "brittle を true にするか、F を確認してください。")
        row.report("brittle", cause, remedy)


def _check_timber(section: Section[Any], names: list[str], floors: Table[Floor], walls: Table[Wall]) -> None:
    wooden = {row.values["storey"] for row in floors.rows}
    for key, remedy in TIMBER_KEYS.items():
        if wooden and key not in section.given:
            section.report(key, Text(f"Timber storeys need {key}", f"木造の階には {key} が必要です"), remedy)
        elif not wooden and key in section.given:
            cause = Text(
                f"{key} is for timber storeys, and there are none",
                f"{key} は木造の階に用いますが、木造の階がありません",
            )
            section.report(
                key, cause, Text("Remove it, or give floors.", "削除するか、floors を指定してください。")
            )
    other_method = Text("Diagnose it by another approved method.", "認められた他の方法で診断してください。")
    if wooden and len(names) > timber.MAX_STOREYS:
        cause = Text(
            f"別表第5 covers timber buildings of up to {timber.MAX_STOREYS} storeys, not {len(names)}",
            f"別表第5 の対象は階数 {timber.MAX_STOREYS} 以下の木造建築物ですが、階数が {len(names)} です",
        )
        floors.report(None, cause, other_method)
    elif wooden and (above := [name for name in names[1:] if name not in wooden]):
        cause = Text(
            f"Only the ground storey of a timber building may be of steel or concrete, not {listed(above)}",
            f"木造建築物で鉄骨造やコンクリート造にできるのは 1 階だけで、{listed(above).ja} はできません",
        )
        floors.report(None, cause, other_method)
    for row, wall in zip(walls.rows, walls.records or (), strict=True) if wooden else ():
        if wall.storey not in wooden:
            cause = Text(
                f"{quoted(wall.storey)} is not a timber storey",
                f"{quoted(wall.storey)} は木造の階ではありません",
            )
            row.report("storey", cause, Text("Add it to floors.", "floors に追加してください。"))
        if wall.multiplier is None and not wall.types:
            row.report(
                "multiplier",
                Text("The wall has no strength", "壁の耐力がありません"),
                Text(
                    "Give multiplier, wall_types or both.",
                    "multiplier と wall_types の一方または両方を指定してください。",
                ),
            )
        if not all(1 <= number <= len(timber.WALL_STRENGTH) for number in wall.types):
            cause = Text(
                f"{quoted(wall.wall_types or '')} is not a list of rows of 別表第2",
                f"{quoted(wall.wall_types or '')} は別表第2 の行番号の並びではありません",
            )
            remedy = Text(
                f"Give rows 1 to {len(timber.WALL_STRENGTH)}, such as 3+9+9.",
                f"3+9+9 のように、1～{len(timber.WALL_STRENGTH)} の行番号を指定してください。",
            )
            row.report("wall_types", cause, remedy)
