"""One row of the catalogue, and of each table that adds to it."""

from collections.abc import Mapping
from itertools import permutations
from typing import Annotated, Any, Literal, TypeAlias

from explorer.sheets.schema import AtMost, Headers, Record, Words
from explorer.study.kinds import KINDS
from explorer.study.records import (
    DEVICE_HEADERS,
    IN_MPA,
    Damping,
    DeviceColumns,
    DeviceId,
    Displacement,
    Friction,
    NonNegative,
    Positive,
    Price,
    Stress,
    Temperature,
    Travel,
)
from explorer.text import Text

_AS_RATIO = AtMost(
    10,
    Text(
        "Write 2.5 or 250%, or put (%) in the header.",
        "2.5 または 250% と書くか、見出しに (%) を付けてください。",
    ),
)
_IN_METRES = AtMost(
    5,
    Text("Give it in metres, or put (mm) in the header.", "m で記入するか、見出しに (mm) を付けてください。"),
)
_MATERIAL = ("材料", "材料名", "ゴム材料", "ゴム種", "材質", "シリーズ", "series")
_STRAIN = ("ひずみ", "せん断ひずみ", "歪", "せん断歪", "γ", "shear strain")
Size = Annotated[Positive, _IN_METRES]
Bore = Annotated[NonNegative, _IN_METRES]
# A device, or a material and so every device of it.
Owner = Annotated[
    str, Headers(*DEVICE_HEADERS, *_MATERIAL, "material", "符号", "名称", "name", loose=("形式",))
]


class CatalogueRow(DeviceColumns):
    """A device's own columns, and those that they can be worked out from."""

    IN_PLACE_OF = DeviceColumns.IN_PLACE_OF | {
        **dict.fromkeys(("diameter_m", "plug_diameter_m", "hole_diameter_m"), "area_m2"),
        **dict.fromkeys(("rubber_thickness_m", "material"), "k2_kn_m"),
        **dict.fromkeys(("sheet_stiffness_kn_m", "sheet_damping", "sheet_displacement_m"), "k2_kn_m"),
        **dict.fromkeys(("rated_load_kn", "fc_kn", "compressive_limit_kn"), "fc_mpa"),
        "ultimate_strain": "ultimate_m",
        "yield_force_kn": "qd_kn",
        "relief_force_kn": "relief_velocity_m_s",
    }

    material: Annotated[str | None, Headers(*_MATERIAL)] = None
    diameter_m: Annotated[Size | None, Headers("外径", "直径", "すべり材径", "すべり材外径")] = None
    plug_diameter_m: Annotated[Bore | None, Headers("鉛プラグ径", "プラグ径", "鉛径", "plug")] = None
    hole_diameter_m: Annotated[Bore | None, Headers("内径", "中心孔径", "hole")] = None
    rubber_thickness_m: Annotated[
        Size | None, Headers("ゴム総厚", "ゴム総厚さ", "総ゴム厚", "ゴム層総厚", "total rubber thickness")
    ] = None
    ultimate_strain: Annotated[
        Positive | None, _AS_RATIO, Headers("限界ひずみ", "限界せん断ひずみ", "限界歪", "limit strain")
    ] = None
    yield_force_kn: Annotated[Positive | None, Headers("降伏荷重", "降伏せん断力", "降伏耐力", "Qy")] = None
    relief_force_kn: Annotated[Positive | None, Headers("リリーフ荷重", "リリーフ減衰力", "リリーフ力")] = (
        None
    )
    rated_load_kn: Annotated[Positive | None, Headers("長期許容荷重", "長期許容軸力", "基準荷重")] = None
    fc_kn: Annotated[Positive | None, Headers("鉛直基準荷重")] = None
    compressive_limit_kn: Annotated[Positive | None, Headers("圧縮限界荷重")] = None
    sheet_stiffness_kn_m: Annotated[
        Positive | None, Headers("等価剛性", "等価水平剛性", "Keq", "equivalent stiffness")
    ] = None
    sheet_damping: Damping | None = None
    sheet_displacement_m: Annotated[Travel | None, Headers("規定変形", "規定変位")] = None

    @classmethod
    def passed_over(cls, values: Mapping[str, Any]) -> tuple[str, ...]:
        """The first release skipped these columns, so its catalogues may fill them in for any kind."""
        if (kind := KINDS.get(values.get("kind", ""))) is None:
            return ()
        uses = {"relief_force_kn": kind.model == "viscous", "rated_load_kn": kind.bearing}
        uses |= dict.fromkeys(("fc_kn", "compressive_limit_kn"), kind.model == "friction")
        return tuple(column for column, used in uses.items() if not used)


class DescribedRow(CatalogueRow):
    """A catalogue's row with the columns that no criterion uses."""

    maker: Annotated[str | None, Headers("メーカー", "メーカー名", "製造者", "manufacturer")] = None
    vertical_stiffness_kn_m: Annotated[NonNegative | None, Headers("鉛直剛性", "鉛直ばね定数", "Kv")] = None
    plate_side: Annotated[
        Literal["below", "above"] | None,
        Headers("すべり板の位置", "すべり板位置"),
        Words({"below": ("下", "下側", "下部"), "above": ("上", "上側", "上部")}),
    ] = None


_PROPERTY_WORDS = {
    "g_mpa": ("G", "Geq", "せん断弾性率", "せん断弾性係数", "等価せん断弾性率", "等価せん断弾性係数"),
    "damping": ("Heq", "等価減衰定数", "等価粘性減衰定数"),
    "qd_ratio": ("u", "降伏荷重特性係数", "切片荷重比"),
    "lead_stress_mpa": ("鉛の降伏応力度", "鉛の降伏せん断応力度"),
    "lead_g_mpa": ("鉛の見かけのせん断弾性率",),
    "k1_ratio": ("k1/k2", "一次剛性倍率", "初期剛性倍率"),
    "k2_factor": ("CKd", "二次剛性補正係数", "降伏後剛性補正係数"),
    "qd_factor": ("CQd", "切片荷重補正係数"),
    "friction": ("摩擦係数",),
    "friction_by_pressure_mpa": ("面圧依存式", "摩擦係数の面圧依存性"),
    "friction_by_load_ratio": ("荷重比依存式",),
    **{f"friction_by_velocity_{unit}_s": (f"速度依存式({unit}/s)",) for unit in ("m", "cm", "mm")},
    "reference_velocity_m_s": ("基準速度",),
}
_Property: TypeAlias = Literal[*_PROPERTY_WORDS]  # type: ignore[valid-type]


class MaterialRow(Record):
    """A point of a property, or a formula for it over a range. The property says what x is."""

    material: Annotated[str, Headers(*_MATERIAL, "id")]
    property: Annotated[_Property, Headers("特性", "項目"), Words(_PROPERTY_WORDS)]
    at: Annotated[NonNegative | None, Headers("変数", *_STRAIN, "strain")] = None
    start: Annotated[NonNegative | None, Headers("from", "下限", "以上")] = None
    end: Annotated[Positive | None, Headers("to", "上限", "未満")] = None
    value: Annotated[float | None, Headers("値", "係数")] = None
    power: Annotated[float | None, Headers("指数", "exponent")] = None
    c0: float | None = None
    c1: float | None = None
    c2: float | None = None
    c3: float | None = None
    c4: float | None = None
    c5: float | None = None
    c6: float | None = None
    ln: float | None = None
    slow: NonNegative | None = None
    fast: NonNegative | None = None
    rate: Positive | None = None
    times: Annotated[Positive | None, Headers("倍率")] = None


class StrengthRow(Record):
    IN_PLACE_OF = dict(permutations(("strain", "displacement_m"), 2))  # noqa: RUF012
    IN_PLACE_OF |= dict(permutations(("fc_mpa", "compressive_limit_mpa"), 2))

    id: Owner
    displacement_m: Displacement | None = None
    strain: Annotated[NonNegative | None, _AS_RATIO, Headers(*_STRAIN)] = None
    compressive_limit_mpa: Annotated[Stress | None, Headers("圧縮限界強度")] = None
    fc_mpa: Annotated[Stress | None, Headers("鉛直基準強度", "基準強度")] = None


class FrictionRow(Record):
    id: Owner
    pressure_mpa: Annotated[NonNegative, AtMost(5000, IN_MPA), Headers("面圧")]
    friction: Friction


# With Keq or Heq after it, each of these heads a column of that.
_STIFFNESS = ("剛性変化率", "剛性", "stiffness", "stiffness_percent")
_STRENGTH = ("切片荷重等変化率", "strength", "strength_percent")


class VariationRow(Record):
    """The percentages are text, since makers print them with ±."""

    IN_PLACE_OF = dict(permutations(("stiffness_percent", "keq_percent"), 2))  # noqa: RUF012
    IN_PLACE_OF |= dict(permutations(("strength_percent", "heq_percent"), 2))

    id: Owner
    cause: Annotated[
        Literal["manufacture", "ageing", "temperature"],
        Headers("要因"),
        Words(
            {
                "manufacture": ("製造", "製造ばらつき", "製品ばらつき", "manufacturing"),
                "ageing": ("経年", "経年変化", "aging"),
                "temperature": ("温度", "環境温度", "温度依存性"),
            }
        ),
    ]
    temperature_c: Annotated[Temperature | None, Headers("温度")] = None
    stiffness_percent: Annotated[
        str | None, Headers("剛性変化率", "stiffness", "剛性", "二次剛性", "k2", "降伏後剛性")
    ] = None
    strength_percent: Annotated[
        str | None,
        Headers("切片荷重等変化率", "strength", "切片荷重", "摩擦係数", "減衰力", "Qd"),
    ] = None
    # In place of the two above. For lead rubber they are other quantities, and are converted.
    keq_percent: Annotated[
        str | None,
        Headers("等価剛性変化率", "等価剛性", "Keq", "Keq変化率", *(f"{name} Keq" for name in _STIFFNESS)),
    ] = None
    heq_percent: Annotated[
        str | None,
        Headers(
            "等価減衰定数変化率",
            "等価減衰定数",
            "Heq",
            "Heq変化率",
            "等価粘性減衰定数",
            *(f"{name} Heq" for name in _STRENGTH),
        ),
    ] = None


class PriceRow(Record):
    id: DeviceId
    price: Price | None = None
