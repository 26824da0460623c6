"""The reactions for the foundation's designer, as a table with its notes."""

from explorer.checking.layout import Sheet
from explorer.checking.reactions import reactions
from explorer.document import Cell, Column, Paragraph, Section, Table
from explorer.text import Text, both, joined

TITLE = Text("Reactions for the foundation", "基礎設計用の支点反力")
PLACE = {
    "position": Column(Text("Support", "位置")),
    "x_m": Column(Text("X", "X座標"), "m"),
    "y_m": Column(Text("Y", "Y座標"), "m"),
    "device": Column(Text("Device", "免震材料")),
    "count": Column(Text("Units", "基数")),
}
FORCES = {
    "load_kn": Column(Text("NL", "長期軸力 NL"), "kN", 0),
    "seismic_axial_kn": Column(Text("E", "地震時 E"), "kN", 0),
    "short_term_max_kn": Column(both("NL+E"), "kN", 0),
    "short_term_min_kn": Column(both("NL−E"), "kN", 0),
    "max_axial_kn": Column(Text("Greatest axial", "最大軸力"), "kN", 0),
    "min_axial_kn": Column(Text("Least axial", "最小軸力"), "kN", 0),
    "shear_kn": Column(Text("Q", "せん断力 Q"), "kN", 1),
    "p_delta_knm": Column(both("P·δr"), "kN·m", 1),
    "plate_side": Column(Text("Plate", "すべり板")),
    "moment_above_knm": Column(Text("M above", "上側の M"), "kN·m", 1),
    "moment_below_knm": Column(Text("M below", "下側の M"), "kN·m", 1),
}
SIDES = {"above": Text("above", "上"), "below": Text("below", "下")}
METHOD = Text(
    "[practice] Each value is the worst over states and directions, for all a support's units. Compression "
    "is positive. The greatest axial force is 1.3N + E, and the least 0.7(N − snow) − E. Q is the force at "
    "δr, with friction under N and without γ. M, on the beam above or below, is Q times the depth to it, "
    "plus P·δr with P = NL + E: half on each side of rubber, and all on the side of a sliding or rolling "
    "bearing's plate. The forces of dampers are not included.",
    "[実務慣行] 各値は支点の全基数の合計で、状態・方向について最も厳しい値です（圧縮が正）。"
    "最大軸力は 1.3N + E、最小軸力は 0.7(N − 積雪) − E です。Q は δr での水平力で、摩擦力は N で求め、"
    "γ は乗じていません。上下の梁の付加曲げモーメント M は、Q × 梁までの深さに P·δr（P = NL + E）を加えた値"
    "です。P·δr は、積層ゴムでは上下に半分ずつ、すべり系・転がり系ではすべてすべり板の側に加えます。"
    "減衰材・復元材の反力は含みません。",
)
NO_DEPTH = {
    "isolation_depth_m": Text(
        "M above is left blank: the study gives no isolation_depth_m.",
        "isolation_depth_m が未入力のため、上側の M は空欄です。",
    ),
    "foundation_depth_m": Text(
        "M below is left blank: the study gives no foundation_depth_m.",
        "foundation_depth_m が未入力のため、下側の M は空欄です。",
    ),
}
DOUBTS_OF_E = ("stricter_axial_forces", "unbalanced_forces")
ESTIMATED = Text("E is an estimate, not a frame analysis's.", "E は概算値で、架構解析の値ではありません。")
PRESCRIBED = Text(
    "The prescriptive route has no response: δr and E are the calculation route's, at δs = δmax.",
    "仕様規定ルートには応答計算がないため、δr と E は δs = δmax として構造計算ルートの式で求めています。",
)


def reaction_cautions(sheet: Sheet) -> list[Text]:
    """What the reactions lack, or only estimate."""
    study = sheet.study
    said = [*study.in_own_labels(NO_DEPTH[key] for key in NO_DEPTH if getattr(study.building, key) is None)]
    if any(sheet.batch.structure.axial_estimated):
        said.append(ESTIMATED)
    said += [own for own in (*sheet.warnings, *sheet.notices) if getattr(own, "code", "") in DOUBTS_OF_E]
    return [*said, PRESCRIBED] if study.route == "prescriptive" else said


def reaction_rows(sheet: Sheet) -> list[dict[str, Cell]]:
    return [row | {"plate_side": SIDES.get(row["plate_side"])} for row in reactions(sheet.batch)]


def reactions_section(sheet: Sheet, layout_name: Text | None = None) -> Section:
    columns = {"position": PLACE["position"], **FORCES}
    rows = [[row[key] for key in columns] for row in reaction_rows(sheet)]
    cautions = joined(reaction_cautions(sheet), " ", "")
    notes = [Paragraph(METHOD), Paragraph(cautions, "warning")] if cautions else [Paragraph(METHOD)]
    title = layout_name and Text("Layout: {}", "配置：{}").format(layout_name)
    return Section("reactions", TITLE, [*notes, Table(title, list(columns.values()), rows)])
