"""Reading `[retrofit]`: the shears that an existing building's storeys may take."""

from explorer.sheets.schema import Record, TablePath
from explorer.sheets.tables import check_unique
from explorer.study.readers.context import Reading
from explorer.study.readers.storey_rows import check_forces, match_storeys
from explorer.study.records import AllowableShear
from explorer.text import Text, listed, quoted
from explorer.topics.diagnosis.survey import Survey


class RetrofitSettings(Record):
    allowable_shears: TablePath


def read_retrofit(reading: Reading) -> tuple[AllowableShear, ...] | None:
    """A row for each storey, lowest first."""
    if (section := reading.sections.optional("retrofit", RetrofitSettings)) is None:
        return None
    if reading.file.top.values.get("route") == "prescriptive":
        cause = Text(
            "The prescriptive route calculates no storey shears, so it cannot check a retrofit",
            "仕様規定ルートでは層せん断力を算定しないため、免震改修の検証はできません",
        )
        remedy = Text(
            'Use route = "calculation", or remove [retrofit].',
            'route = "calculation" とするか、[retrofit] を削除してください。',
        )
        section.report(None, cause, remedy)
    table = reading.table(section, "allowable_shears", AllowableShear)
    if not match_storeys(reading, table):
        return None
    check_unique(table.rows, "storey", Text("Give each storey one row.", "各階は 1 行だけにしてください。"))
    check_forces(reading, table, "allowable_x_kn", "allowable_y_kn")
    by_name = {record.storey: record for record in table.records or ()}
    names = [storey.name for storey in reading.storeys.records or ()]
    if missing := [name for name in names if name not in by_name]:
        cause = Text(f"There is no row for {listed(missing)}", f"{listed(missing).ja} の行がありません")
        remedy = Text("Give every storey its shears.", "すべての階にせん断力を指定してください。")
        table.report("storey", cause, remedy)
        return None
    return tuple(by_name[name] for name in names)


def check_against_ultimate(
    reading: Reading, shears: tuple[AllowableShear, ...] | None, survey: Survey | None
) -> None:
    """Qu in place of an allowable shear would pass a layout that damages the building."""
    allowable = {own.storey: own for own in shears or ()}
    for own in survey.strengths if survey and shears else ():
        if (given := getattr(allowable[own.storey], f"allowable_{own.direction}_kn")) >= own.qu_kn:
            cause = Text(
                f"The allowable shear of {quoted(own.storey)} in {own.direction}, {given:,.0f} kN, "
                f"is not below its ultimate strength Qu of {own.qu_kn:,.0f} kN",
                f"{quoted(own.storey)} の {own.direction} 方向の許容せん断力 {given:,.0f} kN が、"
                f"保有水平耐力 Qu = {own.qu_kn:,.0f} kN 以上になっています",
            )
            remedy = Text(
                "Give the short-term allowable shear, never Qu.",
                "Qu ではなく、短期許容せん断力を指定してください。",
            )
            reading.file.top.report("retrofit.allowable_shears", cause, remedy)
