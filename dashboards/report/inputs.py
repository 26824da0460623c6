"""What the study and the layout say, as they were read."""

from collections.abc import Sequence

from dashboards.report.steps import ITEM, UNIT, column, given
from explorer.checking.devices import used_devices
from explorer.checking.layout import Sheet
from explorer.document import Block, Cell, Column, Section, Table
from explorer.study.model import Study
from explorer.study.records import Device
from explorer.text import Text
from explorer.wording.devices import variation_blocks

STOREY = Column(Text("Storey", "階"))
POSITION = Column(Text("Position", "位置"))
DEVICE = Column(Text("Device", "免震材料"))
COUNT = Column(Text("Count", "基数"))
YES, NO = Text("yes", "あり"), Text("no", "なし")
STRUCTURES = {
    "rc": Text("reinforced concrete", "鉄筋コンクリート造"),
    "src": Text("steel-reinforced concrete", "鉄骨鉄筋コンクリート造"),
    "steel": Text("steel", "鉄骨造"),
    "timber": Text("timber", "木造"),
}
USES = {
    "none": Text("no one goes there", "人の通行なし"),
    "people": Text("people go there", "人の通行あり"),
    "passage": Text("a passage", "通行の用に供する"),
}
ROUTES = {
    "calculation": Text("calculation (第2第1項第2号, 第6)", "構造計算（第2第1項第2号、第6）"),
    "prescriptive": Text("prescriptive (第2第1項第1号, 第3, 第4)", "仕様規定（第2第1項第1号、第3、第4）"),
}
ROUGHNESS = {1: Text("I", "Ⅰ"), 2: Text("II", "Ⅱ"), 3: Text("III", "Ⅲ"), 4: Text("IV", "Ⅳ")}
VARIATIONS = {
    "factors": Text("by the factors α and γ", "係数 α、γ による"),
    "bounds": Text("by soft and stiff states", "ばらつき（−）・（＋）の特性による"),
}
# The catalogue's fields as they are headed, in tables that fit the page.
DEVICE_TABLES = {
    Text("Devices: limits and strength", "免震材料の限界変形と基準強度"): {
        "delta_u_m": column("δu", "m"),
        "ultimate_m": Column(Text("δu0, as entered", "入力値 δu0"), "m"),
        "area_m2": column("A", "m²"),
        "compressive_limit_mpa": Column(Text("Compressive limit at 0", "圧縮限界強度（変形 0）"), "MPa"),
        "compressive_limit_ultimate_mpa": Column(
            Text("Compressive limit at δu0", "圧縮限界強度（δu0）"), "MPa"
        ),
        "fc_mpa": column("Fc(0)", "MPa"),
        "fc_ultimate_mpa": column("Fc(δu0)", "MPa"),
        "max_pressure_mpa": column("σmax", "MPa"),
    },
    Text("Devices: one unit's horizontal properties", "免震材料の水平特性（1基あたり）"): {
        "k1_kn_m": column("k1", "kN/m"),
        "k2_kn_m": column("k2", "kN/m"),
        "qd_kn": column("Qd", "kN"),
        "friction": Column(Text("Friction", "摩擦係数")),
        "radius_m": Column(Text("Radius", "曲率半径"), "m"),
        "c1_kns_m": column("c1", "kN·s/m"),
        "c2_kns_m": column("c2", "kN·s/m"),
        "relief_velocity_m_s": column("Vy", "m/s"),
        "limit_velocity_m_s": Column(Text("Limit velocity", "限界速度"), "m/s"),
    },
}
FACTORS = {
    "stiffness_low": Column(Text("Stiffness, soft", "剛性（−）")),
    "stiffness_high": Column(Text("Stiffness, stiff", "剛性（＋）")),
    "strength_low": Column(Text("Strength, soft", "切片荷重・摩擦係数（−）")),
    "strength_high": Column(Text("Strength, stiff", "切片荷重・摩擦係数（＋）")),
}
# A device's lines of points, each with its title and columns.
LINES = {
    "curve_rows": (
        Text(
            "Curves: secant stiffness k, damping h and Qd ratio u",
            "変位依存特性（等価剛性 k、等価減衰定数 h、降伏荷重特性係数 u）",
        ),
        [column("d", "m"), column("k", "kN/m"), column("h"), column("u")],
    ),
    "strength_line": (
        Text("Fc against displacement", "鉛直基準強度の変位依存性"),
        [column("d", "m"), column("Fc", "MPa")],
    ),
    "friction_line": (
        Text(
            "Friction against pressure, interpolated linearly at N/A of each unit [practice]",
            "摩擦係数の面圧依存性（1基あたりの N/A で直線補間）[実務慣行]",
        ),
        [column("N/A", "MPa"), Column(Text("Friction", "摩擦係数"))],
    ),
}


def as_given(value: Cell) -> Cell:
    return given(value) if isinstance(value, float | int) else value


def filled_table(title: Text | None, columns: Sequence[Column], rows: Sequence[Sequence[Cell]]) -> Table:
    """Without the columns that no row fills."""
    kept = [at for at in range(len(columns)) if any(row[at] is not None for row in rows)]
    return Table(title, [columns[at] for at in kept], [[row[at] for at in kept] for row in rows])


def _facts(sheet: Sheet) -> Table:
    study, plan = sheet.study, sheet.batch.structure.plan
    body, site, isolation = study.building, study.site, study.isolation
    calculated = study.route == "calculation"
    moment = Text("ΣQi·hi of the frame analysis, {}", "架構解析の ΣQi·hi（{}方向）")
    facts: list[tuple[Text, Cell, str]] = [
        (Text("Route", "適用ルート"), ROUTES[study.route], ""),
        (Text("Support plan", "支点配置"), plan.name if len(study.plans) > 1 else None, ""),
        (Text("Structure", "構造種別"), STRUCTURES[body.structure], ""),
        (Text("Size in x, Lx", "x方向の長さ Lx"), body.size_x_m, "m"),
        (Text("Size in y, Ly", "y方向の長さ Ly"), body.size_y_m, "m"),
        (Text("Footprint, Af", "建築面積 Af"), body.area_m2, "m²"),
        (Text("Height, Hb", "建築物の高さ Hb"), body.height_m, "m"),
        (Text("Eaves, He", "軒の高さ He"), body.eaves_m, "m"),
        (Text("Weight of the base slab, w0", "免震層直上の床の重量 w0"), body.base_weight_kn, "kN"),
        (moment.format("x"), plan.seismic_moment_x_knm, "kN·m"),
        (moment.format("y"), plan.seismic_moment_y_knm, "kN·m"),
        (Text("Depth to the bearings' mid-height, h0", "支承中心までの深さ h0"), body.isolation_depth_m, "m"),
        (Text("Depth on to the beam below", "支承中心から基礎梁心まで"), body.foundation_depth_m, "m"),
        (Text("Zone factor, Z", "地震地域係数 Z"), site.zone_factor, ""),
        (Text("Soil class", "地盤種別"), Text(str(site.soil_class), f"第{site.soil_class}種地盤"), ""),
        (Text("Liquefiable", "液状化のおそれ"), YES if site.liquefiable else NO, ""),
        (Text("Gs, as given", "表層地盤による増幅率 Gs（直接入力）"), site.gs, ""),
        (Text("Basic wind speed, V0", "基準風速 V0"), site.wind_speed_m_s, "m/s"),
        (Text("Terrain roughness", "地表面粗度区分"), site.wind_speed_m_s and ROUGHNESS[site.roughness], ""),
        (Text("Wind force in x", "風荷重（x方向）"), site.wind_x_kn, "kN"),
        (Text("Wind force in y", "風荷重（y方向）"), site.wind_y_kn, "kN"),
        (Text("Variation", "ばらつきの考慮"), VARIATIONS[isolation.variation] if calculated else None, ""),
        (Text("Factor α", "ばらつき係数 α"), float(sheet.batch.alpha) if calculated else None, ""),
        (Text("Factor γ", "ばらつき係数 γ"), float(sheet.batch.gamma) if calculated else None, ""),
        (Text("Design velocity of friction", "摩擦係数を評価する速度"), isolation.design_velocity_m_s, "m/s"),
        (Text("Cap on δs", "設計限界変位の上限（指定値）"), isolation.max_delta_s_m, "m"),
        (Text("Clearance", "クリアランス"), isolation.clearance_m, "m"),
        (Text("Use of the surroundings", "周囲の使用状況"), USES.get(isolation.clearance_use or ""), ""),
    ]
    if not calculated and (house := study.prescriptive):
        facts += [
            (Text("Base slab thickness", "最下階の床版の厚さ"), house.slab_thickness_m, "m"),
            (Text("Ground bearing capacity", "地盤の長期許容応力度"), house.ground_bearing_kn_m2, "kN/m²"),
        ]
    rows = [[label, as_given(value), unit] for label, value, unit in facts if value is not None]
    return Table(Text("Building and site", "建築物と敷地"), [ITEM, Column(Text("Value", "値")), UNIT], rows)


def _storeys(study: Study) -> Table:
    columns = [STOREY, column("hi", "m"), column("wi", "kN"), column("ki x", "kN/m"), column("ki y", "kN/m")]
    rows: list[list[Cell]] = [
        [s.name, *map(given, (s.height_m, s.weight_kn, s.stiffness_x_kn_m, s.stiffness_y_kn_m))]
        for s in reversed(study.storeys)
    ]
    return Table(Text("Storeys: height, weight and stiffness", "各階の階高・重量・水平剛性"), columns, rows)


def _devices(title: Text, fields: dict[str, Column], used: Sequence[Device]) -> list[Table]:
    rows = [[device.id, *(as_given(getattr(device, name)) for name in fields)] for device in used]
    rows = [row for row in rows if any(cell is not None for cell in row[1:])]
    return [filled_table(title, [DEVICE, *fields.values()], rows)] if rows else []


def inputs_section(sheet: Sheet) -> Section:
    used = used_devices(sheet.batch)
    blocks: list[Block] = [_facts(sheet), _storeys(sheet.study)]
    for title, fields in DEVICE_TABLES.items():
        blocks += _devices(title, fields, used)
    if len(sheet.batch.structure.states) > 1:
        blocks += _devices(Text("Devices: factors for variation", "免震材料のばらつき係数"), FACTORS, used)
        blocks += variation_blocks(sheet.study, used)
    for field, (title, columns) in LINES.items():
        if rows := [[own.id, *map(as_given, point)] for own in used for point in getattr(own, field)]:
            blocks.append(Table(title, [DEVICE, *columns], rows))
    return Section("inputs", Text("Inputs", "設計条件"), blocks)
