"""[practice] The isolation systems, by the kinds of device that each takes. Any may add oil dampers."""

from typing import NamedTuple

from explorer.study.kinds import KINDS
from explorer.text import Text

RUBBER = [name for name, kind in KINDS.items() if kind.rubber]


class System(NamedTuple):
    """A layout of the system has a kind of each `required` set, and may have those of `optional`."""

    label: Text
    required: tuple[frozenset[str], ...]
    optional: frozenset[str] = frozenset()

    @property
    def kinds(self) -> frozenset[str]:
        return self.optional.union(*self.required, {"oil_damper"})


SYSTEMS = {
    "lead_rubber": System(
        Text("Lead rubber", "鉛プラグ入り積層ゴム"), (frozenset({"lead_rubber"}),), frozenset({"rubber"})
    ),
    "high_damping": System(
        Text("High-damping rubber", "高減衰ゴム系積層ゴム"), (frozenset({"high_damping"}),)
    ),
    "rubber_with_dampers": System(
        Text("Natural rubber with dampers", "天然ゴム系積層ゴム＋ダンパー"),
        (frozenset({"rubber"}), frozenset({"steel_damper", "lead_damper", "oil_damper"})),
    ),
    "rubber_with_sliders": System(
        Text("Rubber with sliders", "積層ゴム＋すべり・転がり支承"),
        (frozenset({*RUBBER, "restorer"}), frozenset({"slider", "roller"})),
    ),
    "pendulum": System(Text("Friction pendulums", "球面すべり支承"), (frozenset({"pendulum"}),)),
}
