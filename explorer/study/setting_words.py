"""The words of a settings sheet that are read back: its columns, units and choices.

Stored workbooks hold these, so add to them and never change one.
"""

from collections.abc import Collection

from explorer.sheets.units import unit_name

# Each column that is read → its headers. The first is the one that is written.
COLUMNS = {"value": ("値", "value"), "unit": ("単位", "unit"), "key": ("キー", "key")}
# The column of labels, by which messages call the keys.
LABEL = "項目"
TRUTH = {True: "はい", False: "いいえ"}
# A key → the Japanese for each of its choices. The choice itself is read too.
CHOICES: dict[str, dict[str | int, str]] = {
    "currency": {"made-up thousand yen": "千円（架空）"},
    "route": {"calculation": "構造計算ルート", "prescriptive": "仕様規定ルート"},
    "structure": {"rc": "RC造", "src": "SRC造", "steel": "S造", "timber": "木造"},
    "storey_order": {"bottom_up": "下階から", "top_down": "上階から"},
    "axial_estimate": {"plane": "平面保持", "frames": "構面ごと"},
    "soil_class": {1: "第一種地盤", 2: "第二種地盤", 3: "第三種地盤"},
    "roughness": {1: "Ⅰ", 2: "Ⅱ", 3: "Ⅲ", 4: "Ⅳ"},
    "variation": {"factors": "α・γで考慮", "bounds": "材料ごとの係数"},
    "clearance_use": {"none": "人の通行がない", "people": "人の通行がある", "passage": "通行の用に供する"},
    "weight_class": {"heavy_walls": "壁の重い建物", "light_roof": "屋根の軽い建物", "other": "その他"},
    "foundation": {"reinforced": "鉄筋コンクリート造", "cracked": "ひび割れ・無筋等", "other": "その他"},
    "method": {
        "specification": "仕様ルート",
        "coefficient": "水平震度法",
        "simplified_spectrum": "簡易スペクトル法",
        "response_spectrum": "応答スペクトル法",
    },
}
# Units that the end of the key does not give, and that are not converted.
FIXED_UNITS = {"hangers_per_m2": "本/m²", "brace_inertia_mm4": "mm⁴"}
FIXED_UNITS |= dict.fromkeys(("lowest_temperature_c", "highest_temperature_c"), "℃")
_USUAL = {"MPa": "N/mm²", "kNm": "kN·m", "kNm/rad": "kN·m/rad", "kNs/m": "kN·s/m"}


def is_routine(section: str, key: str, value: object, sheets: Collection[str]) -> bool:
    """Whether a value may stand in a fold unannounced: a sheet's name, or what a blank would mean."""
    return key == "format" or value in sheets or (section, value) == ("recommend.wishes", TRUTH[True])


def unit_shown(name: str) -> str:
    """The unit of a numeric key or column, as an engineer writes it."""
    unit = unit_name(name)
    return FIXED_UNITS.get(name) or _USUAL.get(unit) or unit.replace("2", "²").replace("3", "³")
