"""The ten kinds of device, and what sets each apart."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

from explorer.rules import devices
from explorer.text import Text, listed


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

KIND_WORDS = {name: tuple(kind.label) for name, kind in KINDS.items()}
# [practice] The trade's name for a kind is made of these parts, among words that tell no kind from another.
_FILLER = re.compile("免震用?|支承材?|アイソレータ|装置|積層|ゴム|[系型形式ー]|bearing|isolator")
_PARTS = {
    "rubber": "天然|nrb|naturalrubber",
    "lead_rubber": "鉛(プラグ(入り?|挿入)?|入り?)(天然)?|lrb|lead(plug)?rubber",
    "high_damping": "高減衰|hdrb?|hrb|highdampingrubber",
    "slider": "([低中高]摩擦)?(弾性|剛)?(すべり|滑り)|(elastic)?sliding",
    "roller": "(直動|レル)?(転がり|ころがり)|clb|rolling",
    "pendulum": "[球曲]面(すべり|滑り)|fps|frictionpendulum",
    "steel_damper": "(鋼[材製棒]|u字?|ルプ状?){1,3}ダンパ|u(shaped)?(steel)?damper",
    "lead_damper": "(u字?)?鉛製?ダンパ",
    "restorer": "復元材?",
    "oil_damper": "(オイル|油圧)ダンパ",
}
# [reading] Devices with no kind of their own.
_OTHERS = {
    "錫|すず|スズ|^tin|snrb": Text(
        "Enter tin-plug rubber as lead_rubber, with its own k1, k2, Qd and variation, and no lead material.",
        "錫プラグ入りは lead_rubber とし、鉛の材料特性は用いず、k1、k2、Qd とばらつきを記入してください。",
    ),
    "摩擦.*ダンパ|friction.*damper": Text(
        "Enter a friction damper that acts in every direction as steel_damper, with its slip force as Qd.",
        "全方向に効く摩擦ダンパーは steel_damper とし、すべり荷重を Qd に記入してください。",
    ),
    "粘弾性|粘性|visco": Text(
        "Viscoelastic and viscous dampers cannot be entered, but for an oil_damper of one or two slopes.",
        "粘弾性ダンパーと粘性ダンパーは入力できません。線形またはバイリニアの oil_damper だけを扱えます。",
    ),
}


def kind_named(key: str) -> str | None:
    """The kind that a name in the form of `word_key` stands for. Its abbreviation may follow it."""
    parts = _FILLER.sub("", key[:80])
    return next((name for name, own in _PARTS.items() if re.fullmatch(f"({own}){{1,2}}", parts)), None)


def kind_remedy(word: str) -> Text:
    """For an unknown kind. A name that is nearly another's is often another device's, as 錫 for 鉛."""
    if remedy := next((text for own, text in _OTHERS.items() if re.search(own, word.lower())), None):
        return remedy
    if slip := get_close_matches(word.lower(), KINDS, 1, 0.85):
        return Text('Did you mean "{}"?', '"{}" の誤りではありませんか？').format(slip[0])
    names = listed((name if word.isascii() else kind.label.ja for name, kind in KINDS.items()), len(KINDS))
    return Text("Use one of: {}.", "次のいずれかを指定してください：{}。").format(names)
