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
from explorer.text import listed, quoted
from explorer.topics.diagnosis.survey import DiagnosisSettings, Floor, Strength, Survey, Wall

TIMBER_KEYS = {
    "weight_class": 'Give "heavy_walls", "light_roof" or "other".',
    "foundation": 'Give "reinforced", "cracked" or "other".',
    "snow_depth_m": "Give the design depth in a heavy-snow district, and 0 elsewhere.",
    "soft_ground": "Give true in a designated district of very soft ground, and false elsewhere.",
    "walls": "Give the path of the table of walls.",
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
        cause = (
            f"Ai and Rt do not apply above {MAX_HEIGHT_M:g} m, so this building cannot be diagnosed by them"
        )
        section.report(None, cause, "Remove [diagnosis].")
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
            cause = f"{quoted(storey)} in {direction} is given twice"
            row.report("storey", cause, "Give it one row, in either strengths or floors.")
        elif other and type(other.record) is not type(row.record):
            cause = f"{quoted(storey)} is timber in one direction only"
            row.report("storey", cause, "Give both its rows in the same table.")
        elif other and other.values.get("area_m2") != row.values.get("area_m2"):
            row.report(
                "area_m2", f"{quoted(storey)} has another area in row {other.number}", "Give the same."
            )
    if missing := [f"{name} {way}" for name in names for way in "xy" if (name, way) not in seen]:
        remedy = "Give each storey a row in x and in y: in strengths, or in floors if it is timber."
        section.report(None, f"Nothing is given for {listed(missing)}", remedy)


def _check_strength(row: Row[Strength], own: Strength, of_building: str) -> None:
    if (structure := own.structure or of_building) == "timber":
        remedy = "Give this storey's structure. A timber storey goes in floors and walls."
        return row.report("structure", "Is and q are not for timber", remedy)
    table, annex = rules.DUCTILITY[structure], "別表第7" if structure == "steel" else "別表第8"
    if (own.ductility is None) == (own.member_type is None):
        row.report(
            "ductility", "F must be given once", f"Give either ductility, or member_type: a row of {annex}."
        )
    elif (own.member_type or 0) > len(table):
        row.report("member_type", f"{annex} has no row {own.member_type}", f"Give 1 to {len(table)}.")
    for column in ("ductility", "f1", "f2", "f3"):
        if (getattr(own, column) or 0) > max(table):
            row.report(
                column, f"F is above {max(table)}, the largest of {annex} for {structure}", "Check it."
            )
    for number in "123":
        if (getattr(own, f"q{number}_kn") is None) != (getattr(own, f"f{number}") is None):
            row.report(f"f{number}", f"Group {number} has only one of Q and F", "Give both, or neither.")
    if any(later[1] < earlier[1] for earlier, later in pairwise(own.groups)):
        row.report("f1", "The groups are not in order of F", "Make group 1 the least ductile (第1第2号ハ).")
    if any(strength > own.qu_kn for strength, _ in own.groups):
        row.report(
            "qu_kn", "One group is stronger than the whole storey", "Check Qu and the groups' strengths."
        )
    _check_brittleness(row, own, structure)
    if own.fes is None and own.eccentricity is None:
        row.report("fes", "Neither Fes nor the eccentricity is given", "Give fes, or eccentricity.")
    elif own.fes is not None and (own.eccentricity, own.stiffness_ratio) != (None, None):
        row.report(
            "fes", "Fes is given beside what it comes from", "Keep fes, or eccentricity and stiffness_ratio."
        )


def _check_brittleness(row: Row[Strength], own: Strength, structure: str) -> None:
    """Formula (2) and the increase both raise Eo, so neither may rest on a blank that the row belies."""
    number = rules.SUDDEN_LOSS_ROW[structure]
    given = filter(None, (own.ductility, own.f1, own.f2, own.f3))
    sudden = own.member_type == number or (
        structure != "steel" and any(rules.loses_strength_suddenly(structure, each) for each in given)
    )
    if own.increase and (own.brittle or sudden):
        cause = "The increase is only for a building with no sudden loss of strength (第1第2号ロ)"
        row.report("increase", cause, "Clear increase, or check brittle and F.")
    if sudden and structure != "steel" and own.groups and not own.brittle:
        cause = f"A storey with columns of 別表第8 row {number} may not use the groups (第1第2号ロ)"
        row.report("brittle", cause, "Set brittle to true, or check F.")


def _check_timber(section: Section[Any], names: list[str], floors: Table[Floor], walls: Table[Wall]) -> None:
    wooden = {row.values["storey"] for row in floors.rows}
    for key, remedy in TIMBER_KEYS.items():
        if wooden and key not in section.given:
            section.report(key, f"Timber storeys need {key}", remedy)
        elif not wooden and key in section.given:
            section.report(
                key, f"{key} is for timber storeys, and there are none", "Remove it, or give floors."
            )
    if wooden and len(names) > timber.MAX_STOREYS:
        cause = f"別表第5 covers timber buildings of up to {timber.MAX_STOREYS} storeys, not {len(names)}"
        floors.report(None, cause, "Diagnose it by another approved method.")
    elif wooden and (above := [name for name in names[1:] if name not in wooden]):
        cause = (
            f"Only the ground storey of a timber building may be of steel or concrete, not {listed(above)}"
        )
        floors.report(None, cause, "Diagnose it by another approved method.")
    for row, wall in zip(walls.rows, walls.records or (), strict=True) if wooden else ():
        if wall.storey not in wooden:
            row.report("storey", f"{quoted(wall.storey)} is not a timber storey", "Add it to floors.")
        if wall.multiplier is None and not wall.types:
            row.report("multiplier", "The wall has no strength", "Give multiplier, wall_types or both.")
        if not all(1 <= number <= len(timber.WALL_STRENGTH) for number in wall.types):
            remedy = f"Give rows 1 to {len(timber.WALL_STRENGTH)}, such as 3+9+9."
            row.report(
                "wall_types", f"{quoted(wall.wall_types or '')} is not a list of rows of 別表第2", remedy
            )
