"""The values of a draft that are not the user's own. The workbook shades them."""

from typing import NamedTuple

from explorer.sheets.schema import Record
from explorer.starter import typical
from explorer.starter.estimates import Estimate
from explorer.starter.materials import TEMPERATURES
from explorer.study.readers.catalogue.rows import PriceRow
from explorer.study.records import Slot, Storey, Support

ESTIMATE, ASSUMED = "概算", "仮定"


class Guess(NamedTuple):
    kind: str
    basis: str = ""


class Guesses(NamedTuple):
    """`keys` goes by "section.key", and `columns` by a table's record and its column."""

    keys: dict[str, Guess]
    columns: dict[tuple[type[Record], str], Guess]


def guesses_of(estimate: Estimate) -> Guesses:
    built, live = estimate.construction, typical.USES[estimate.use].live
    outline = Guess(ESTIMATE, f"外壁面を通り芯から {built.edge_m:g} m 外側としています")
    ground = f"1 階の床を地盤面から {typical.FLOOR_ABOVE_GROUND_M:g} m としています"
    site = ("zone_factor", "soil_class", "liquefiable", "wind_speed_m_s", "roughness", *TEMPERATURES)
    keys = {
        ".currency": Guess(ASSUMED, "価格は架空です。実際の価格に置き換えたら書き換えます"),
        **{f"building.{key}": outline for key in ("size_x_m", "size_y_m", "footprint_m2")},
        "building.height_m": Guess(
            ESTIMATE, f"軒の高さに屋根・パラペットの {built.roof_m:g} m を加えています"
        ),
        "building.eaves_height_m": Guess(ESTIMATE, ground),
        "building.isolation_depth_m": Guess(ESTIMATE, "構造種別ごとの目安です"),
        "building.base_weight_kn": Guess(
            ESTIMATE, f"床版 {built.base_load:g} kN/m² に、積載荷重と外壁の半階分を加えています"
        ),
        **{f"site.{key}": Guess(ASSUMED) for key in site},
        "waive.area_per_bearing": Guess(
            ASSUMED, "この制限は仕様規定ルートのものであり、構造計算ルートでは適用外にできます"
        ),
        "plans.extra_cost": Guess(ASSUMED),
    }
    weight = f"床 {built.floor_load:g}、積載 {live.seismic:g}、外壁 {built.wall_load:g} kN/m² による値です"
    stiffness = Guess(
        ESTIMATE,
        f"Co = {typical.DESIGN_SHEAR_COEFFICIENT:g} で層間変形角が 1/{built.drift_one_in:g} となる値です。"
        "層間変形角の検定は、この仮定をなぞるだけです",
    )
    load = f"支配面積と積載荷重 {live.columns:g} kN/m² による値です。積雪は含みません"
    pairs = "同じグループは同じ免震材料になります。軸力が対称でなければ消去してください"
    columns: dict[tuple[type[Record], str], Guess] = {
        (Storey, "weight_kn"): Guess(ESTIMATE, weight),
        (Storey, "stiffness_x_kn_m"): stiffness,
        (Storey, "stiffness_y_kn_m"): stiffness,
        (Support, "load_kn"): Guess(ESTIMATE, load),
        (Support, "group"): Guess(ASSUMED, pairs),
        (Slot, "x_m"): Guess(ASSUMED, "ダンパーを置ける位置です。空きのままでも構いません"),
        (Slot, "y_m"): Guess(ASSUMED, "ダンパーを置ける位置です。空きのままでも構いません"),
        (PriceRow, "price"): Guess(ASSUMED, "価格は架空です"),
    }
    return Guesses(keys, columns)
