"""The ten kinds of device, and what sets each apart."""

from dataclasses import dataclass
from typing import Literal

from explorer.rules import devices
from explorer.text import Text


@dataclass(frozen=True)
class Kind:
    label: Text
    beta: float
    model: Literal["linear", "bilinear", "friction", "curve", "viscous"]
    bearing: bool = False
    rubber: bool = False
    # Steel and lead dampers count their whole force in Qh, the part from k2 too.
    all_hysteretic: bool = False


_RUBBER, _SLIDING, _OTHER = devices.BETA_RUBBER, devices.BETA_SLIDING, devices.BETA_OTHER

KINDS: dict[str, Kind] = {
    "rubber": Kind(Text("Natural rubber", "天然ゴム系積層ゴム"), _RUBBER, "linear", True, True),
    "lead_rubber": Kind(Text("Lead rubber", "鉛プラグ入り積層ゴム"), _RUBBER, "bilinear", True, True),
    "high_damping": Kind(Text("High-damping rubber", "高減衰ゴム系積層ゴム"), _RUBBER, "curve", True, True),
    "slider": Kind(Text("Slider", "すべり支承"), _SLIDING, "friction", True),
    "roller": Kind(Text("Roller", "転がり支承"), _SLIDING, "friction", True),
    "pendulum": Kind(Text("Friction pendulum", "球面すべり支承"), _SLIDING, "friction", True),
    "steel_damper": Kind(Text("Steel damper", "鋼材ダンパー"), _OTHER, "bilinear", all_hysteretic=True),
    "lead_damper": Kind(Text("Lead damper", "鉛ダンパー"), _OTHER, "bilinear", all_hysteretic=True),
    "restorer": Kind(Text("Restorer", "復元材"), _OTHER, "linear"),
    "oil_damper": Kind(Text("Oil damper", "オイルダンパー"), _OTHER, "viscous"),
}
