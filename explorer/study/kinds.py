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
    # A restorer counts its whole force in Qe, and has no loop (No. 2009 第6第2項第5号, 第7号).
    all_elastic: bool = False

    @property
    def varies_by_keq(self) -> bool:
        """High-damping rubber's factors are those of Keq and Heq. Every other kind's are of k2 and Qd."""
        return self.model == "curve"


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
    "restorer": Kind(Text("Restorer", "復元材"), _OTHER, "linear", all_elastic=True),
    "oil_damper": Kind(Text("Oil damper", "オイルダンパー"), _OTHER, "viscous"),
}

_OTHER_NAMES = {
    "rubber": ("天然ゴム", "天然ゴム系", "天然ゴム系積層ゴム支承", "NRB", "Natural rubber bearing"),
    "lead_rubber": (
        *("鉛プラグ入り", "鉛入り積層ゴム", "鉛プラグ入り積層ゴム支承", "鉛プラグ挿入型積層ゴム"),
        *("鉛プラグ挿入型積層ゴム支承", "LRB", "Lead rubber bearing"),
    ),
    "high_damping": (
        "高減衰ゴム",
        "高減衰積層ゴム",
        "高減衰積層ゴム支承",
        "高減衰ゴム系積層ゴム支承",
        "HDR",
        "HDRB",
    ),
    "slider": ("滑り支承", "弾性すべり支承", "弾性滑り支承", "剛すべり支承", "剛滑り支承", "Sliding bearing"),
    "roller": ("ころがり支承", "直動転がり支承", "Rolling bearing"),
    "pendulum": ("球面滑り支承", "FPS"),
    "steel_damper": ("鋼材ダンパ", "鋼製ダンパー", "U型ダンパー", "U形ダンパー"),
    "lead_damper": ("鉛ダンパ",),
    "restorer": ("復元ゴム",),
    "oil_damper": ("オイルダンパ",),
}
KIND_WORDS = {name: (*kind.label, *_OTHER_NAMES[name]) for name, kind in KINDS.items()}
