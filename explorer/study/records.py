"""One row of each table. Field names are the column names, and end in their units."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from explorer.rules.devices import limit_deformation
from explorer.sheets.schema import AtMost, EitherSign, Form, Headers, Record, Words
from explorer.study.kinds import KIND_WORDS, KINDS, Kind, kind_named
from explorer.text import Text

MAX_COUNT = 20
FACTORS = ("stiffness_low", "stiffness_high", "strength_low", "strength_high")
CAUSES = {
    "manufacture": Text("manufacture", "製造ばらつき"),
    "ageing": Text("ageing", "経年変化"),
    "temperature": Text("temperature", "環境温度"),
}
# [practice] Two statements of one value that differ by more than this share are not just rounded.
MISMATCH = 0.03
IN_METRES = Text("Give it in metres, not mm or cm.", "mm や cm ではなく m で記入してください。")
IN_MPA = Text("Give it in MPa (N/mm2).", "N/mm²（MPa）で記入してください。")

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Count = Annotated[int, Field(ge=1)]
Height = Annotated[Positive, AtMost(1000, IN_METRES)]
Travel = Annotated[Positive, AtMost(5, IN_METRES)]
Stress = Annotated[Positive, AtMost(5000, IN_MPA)]
Velocity = Annotated[
    Positive, AtMost(10, Text("Give it in m/s, not cm/s.", "cm/s ではなく m/s で記入してください。"))
]
Factor = Annotated[
    Positive,
    AtMost(
        10,
        Text(
            "Give a factor, such as 1.25, not a percentage.",
            "百分率ではなく、1.25 のような係数で記入してください。",
        ),
    ),
]
StoreyName = Annotated[str, Headers("階", "階名", "層", "層名", "名称", "storey", "story", "floor", "level")]
POSITION_HEADERS = (
    *("符号", "柱符号", "支点", "支点名", "支点符号", "位置", "名称", "名前", "節点", "節点名"),
    *("name", "position", "support", "slot", "column", "mark", "label", "id"),
)
DEVICE_HEADERS = (
    "型番",
    "型式",
    "品番",
    "製品名",
    "装置",
    "装置名",
    "免震材料",
    "device",
    "model",
    "product",
)
DeviceId = Annotated[str, Headers(*DEVICE_HEADERS, "符号", "名称", "name", loose=("形式",))]


def as_ratio(example: float) -> Text:
    return Text(
        "Give a ratio, such as {}, not a percentage.", "百分率ではなく、{} のような比で指定してください。"
    ).format(example)


def along(axis: str, *names: str, loose: tuple[str, ...] = ()) -> Headers:
    """The headers of a quantity in one direction: 剛性X, X剛性, X方向剛性 and so on."""

    def forms(names: tuple[str, ...]) -> tuple[str, ...]:
        orders = ("{0}{1}", "{1}{0}", "{0}方向{1}", "{1}{0}方向")
        return tuple(order.format(axis, name) for name in names for order in orders)

    return Headers(*forms(names), loose=forms(loose))


def _stiffness(axis: str) -> Headers:
    loose = ("初期剛性", "弾性剛性", "せん断剛性", "storey stiffness", "story stiffness")
    return along(axis, "剛性", "層剛性", "水平剛性", "stiffness", "K", loose=loose)


def _seismic(axis: str) -> Headers:
    names = ("地震時軸力", "地震軸力", "変動軸力", "seismic")
    return along(
        axis, *names, loose=("地震時", "地震時反力", "地震時支点反力", "軸力地震時", "地震時変動軸力")
    )


_LOADS = ("長期軸力", "軸力長期", "長期荷重", "軸力", "荷重", "NL", "long-term load", "axial load")
_REACTIONS = ("反力", "支点反力", "鉛直反力", "鉛直荷重", "柱軸力", "支点荷重", "支点軸力")
_OTHER_LOADS = (
    *_REACTIONS,
    *(name for word in _REACTIONS for name in (f"長期{word}", f"{word}長期", f"常時{word}")),
    *("常時軸力", "常時荷重", "reaction", "support reaction", "vertical reaction", "vertical load"),
    *("long-term reaction", "axial force", "Rz"),
)


class Storey(Record):
    MAX_ROWS = 200

    name: StoreyName
    height_m: Annotated[Height, Headers("階高", "storey height", "story height")]
    weight_kn: Annotated[
        Positive, Headers("重量", "層重量", "階重量", "地震用重量", "W", "Wi", "storey weight")
    ]
    stiffness_x_kn_m: Annotated[Positive, _stiffness("x")]
    stiffness_y_kn_m: Annotated[Positive, _stiffness("y")]


class Position(Record):
    MAX_ROWS = 10_000
    PLACE = "name"

    name: Annotated[str, Headers(*POSITION_HEADERS, loose=("柱", "節点番号", "支点番号", "node", "joint"))]
    x_m: Annotated[float, along("x", "座標", "coordinate", "coord")]
    y_m: Annotated[float, along("y", "座標", "coordinate", "coord")]
    max_count: Annotated[
        Count,
        AtMost(
            MAX_COUNT, Text("Use fewer units, or add a position.", "基数を減らすか、位置を追加してください。")
        ),
        Headers("最大基数", "最大個数", "最大台数", "maximum count"),
    ] = 1
    group: Annotated[str | None, Headers("グループ", "グループ名")] = None
    allowed: Annotated[str | None, Headers("使用可能", "使用可能装置", "候補", "allowed devices")] = None


class Support(Position):
    AT_CROSSING = "load_kn"

    load_kn: Annotated[Positive, Headers(*_LOADS, loose=_OTHER_LOADS)]
    seismic_load_kn: Annotated[Positive | None, Headers("地震用重量", "地震用軸力", "地震用荷重")] = None
    snow_kn: Annotated[NonNegative, Headers("積雪", "積雪荷重", "積雪軸力", "snow load")] = 0.0
    seismic_x_kn: Annotated[float | None, _seismic("x"), EitherSign()] = None
    seismic_y_kn: Annotated[float | None, _seismic("y"), EitherSign()] = None


class Slot(Position):
    axis: Annotated[
        Literal["x", "y"] | None,
        Headers("方向", "軸", "向き", "direction"),
        Words({"x": ("X方向", "X軸"), "y": ("Y方向", "Y軸")}),
    ] = None


Displacement = Annotated[
    NonNegative,
    AtMost(
        5, Text("Give it in metres, not mm, cm or per cent.", "mm、cm、% ではなく m で記入してください。")
    ),
    Headers("変位", "水平変位", "変形"),
]
Damping = Annotated[
    float,
    Field(ge=0, lt=1),
    Headers("等価減衰定数", "等価粘性減衰定数", "減衰定数", "heq", "damping ratio"),
]
Friction = Annotated[float, Field(gt=0, lt=1), Headers("摩擦係数", "friction coefficient")]
Price = Annotated[NonNegative, Headers("価格", "単価", "unit price", "cost")]
Ultimate = Annotated[Travel, Headers("限界変形", "水平基準変形", "基準変形", "ultimate displacement")]
Temperature = Annotated[float, Field(ge=-60, le=80)]
# Points by rising x, joined by straight lines and held constant past the ends.
Polyline = tuple[tuple[float, float], ...]


class CurvePoint(Record):
    id: DeviceId
    displacement_m: Displacement
    stiffness_kn_m: Annotated[Positive, Headers("等価剛性", "剛性", "Keq", "equivalent stiffness")]
    damping: Damping
    qd_ratio: Annotated[float, Field(ge=0, le=1), Headers("降伏荷重特性係数", "切片荷重比")]


class Cause(NamedTuple):
    """What one of CAUSES adds to each of FACTORS."""

    name: str
    stiffness_low: float
    stiffness_high: float
    strength_low: float
    strength_high: float


class DeviceColumns(Record):
    """What the calculation takes of a device, as a catalogue may give it outright."""

    MAX_ROWS = 5_000
    IN_PLACE_OF = dict.fromkeys(("compressive_limit_mpa", "compressive_limit_ultimate_mpa"), "fc_mpa")
    TOLERANCED = (
        *("k1_kn_m", "k2_kn_m", "qd_kn", "yield_force_kn", "friction", "c1_kns_m", "c2_kns_m"),
        *("relief_force_kn", "sheet_stiffness_kn_m", "sheet_damping", "diameter_m", "rubber_thickness_m"),
    )

    id: DeviceId
    kind: Annotated[str, Headers("種類", "種別", "type"), Words(KIND_WORDS, kind_named)]
    price: Price | None = None
    ultimate_m: Ultimate | None = None
    area_m2: Annotated[
        Positive | None,
        AtMost(20, Text("Give it in square metres.", "m² で記入してください。")),
        Headers("受圧面積", "有効断面積", "面積"),
    ] = None
    fc_mpa: Annotated[Stress | None, Headers("鉛直基準強度", "基準強度")] = None
    fc_ultimate_mpa: Annotated[Stress | None, Headers("限界変形時基準強度", "限界変形時強度")] = None
    # In place of the two above. Once a catalogue is read, those hold Fc, and these stay only if they set it.
    compressive_limit_mpa: Annotated[Stress | None, Headers("圧縮限界強度", loose=("σcr",))] = None
    compressive_limit_ultimate_mpa: Annotated[
        Stress | None, Headers("限界変形時圧縮限界強度", "限界変形時の圧縮限界強度")
    ] = None
    # [practice] 基準面圧 is the long-term pressure that the maker designs to.
    max_pressure_mpa: Annotated[
        Stress | None, Headers("長期許容面圧", "許容面圧", "面圧上限", loose=("基準面圧",))
    ] = None
    k1_kn_m: Annotated[Positive | None, Headers("一次剛性", "初期剛性", "initial stiffness")] = None
    k2_kn_m: Annotated[NonNegative | None, Headers("二次剛性", "降伏後剛性", "post-yield stiffness")] = None
    qd_kn: Annotated[NonNegative | None, Headers("切片荷重", "降伏荷重特性値", "characteristic strength")] = (
        None
    )
    friction: Friction | None = None
    radius_m: Annotated[
        Positive | None,
        AtMost(50, Text("Give it in metres, not mm or cm.", "mm や cm ではなく m で記入してください。")),
        Headers("曲率半径", "球面半径"),
    ] = None
    c1_kns_m: Annotated[Positive | None, Headers("一次減衰係数")] = None
    c2_kns_m: Annotated[NonNegative | None, Headers("二次減衰係数")] = None
    relief_velocity_m_s: Annotated[Velocity | None, Headers("リリーフ速度")] = None
    limit_velocity_m_s: Annotated[Velocity | None, Headers("限界速度", loose=("最大速度",))] = None
    stiffness_low: Annotated[Positive | None, Headers("剛性下限", "剛性下限係数")] = None
    stiffness_high: Annotated[Factor | None, Headers("剛性上限", "剛性上限係数")] = None
    strength_low: Annotated[Positive | None, Headers("耐力下限", "耐力下限係数")] = None
    strength_high: Annotated[Factor | None, Headers("耐力上限", "耐力上限係数")] = None


class Device(DeviceColumns):
    """A device as it was understood, whatever form the catalogue gave it in."""

    price: Price
    # As entered, which is where the line of Fc ends. The calculation takes `delta_u_m`.
    ultimate_m: Ultimate
    # By rising displacement: its rows in the curves table, or samples of its material.
    curve: tuple[CurvePoint, ...] = ()
    # Fc against displacement. The two `fc_` fields then hold its values at 0 and at `ultimate_m`.
    strength_line: Polyline = ()
    # Friction against pressure, in place of `friction`. Both are at the design velocity.
    friction_line: Polyline = ()
    # The factor on friction against velocity, for time histories.
    velocity_line: Polyline = ()
    # Where the four factors are sums of these.
    causes: tuple[Cause, ...] = ()

    # No verdict depends on the rest. The diameter is a bearing's outer one, or its pad's.
    diameter_m: Annotated[float | None, Form()] = None
    rubber_thickness_m: Annotated[float | None, Form()] = None
    # Its strengths were given in kN, so `area_m2` is a nominal 1.
    rated_by_load: Annotated[bool, Form()] = False
    # The data sheet's own Keq and heq, and where they hold if not at a strain of 100 %.
    sheet_stiffness_kn_m: Annotated[float | None, Form()] = None
    sheet_damping: Annotated[float | None, Form()] = None
    sheet_displacement_m: Annotated[float | None, Form()] = None
    maker: Annotated[str | None, Form()] = None
    vertical_stiffness_kn_m: Annotated[float | None, Form()] = None
    # Of a sliding or rolling bearing.
    plate_side: Annotated[Literal["below", "above"], Form()] = "below"
    # The displacement at which its material's data end.
    material_end_m: Annotated[float | None, Form()] = None

    @property
    def fc_line(self) -> Polyline:
        """Fc against displacement, however it was given."""
        initial = self.fc_mpa or 0.0
        return self.strength_line or ((0.0, initial), (self.ultimate_m, self.fc_ultimate_mpa or initial))

    @property
    def delta_u_m(self) -> float:
        """δu, which is less than `ultimate_m` for a bearing that cannot carry Fc(0)/3 so far."""
        return limit_deformation(self.ultimate_m, self.fc_line)

    @property
    def curve_rows(self) -> list[tuple[float, float, float, float]]:
        """The curve as it is calculated: displacement, secant stiffness, damping and Qd ratio."""
        if self.traits.all_elastic:
            return [(p.displacement_m, p.stiffness_kn_m, 0.0, 0.0) for p in self.curve]
        return [(p.displacement_m, p.stiffness_kn_m, p.damping, p.qd_ratio) for p in self.curve]

    @property
    def loop_left_out(self) -> bool:
        """Whether its curve was entered with a loop that its kind may not count."""
        return self.traits.all_elastic and any(point.damping or point.qd_ratio for point in self.curve)

    @property
    def traits(self) -> Kind:
        return KINDS[self.kind]


_ALLOWABLE = ("短期許容せん断力", "許容せん断力", "短期許容層せん断力", "allowable shear", "Qa")


class AllowableShear(Record):
    """A storey's short-term allowable shear, which is less than its ultimate strength Qu."""

    storey: StoreyName
    allowable_x_kn: Annotated[Positive, along("x", *_ALLOWABLE)]
    allowable_y_kn: Annotated[Positive, along("y", *_ALLOWABLE)]
