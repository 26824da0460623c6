"""The systems and the makers side by side, in words."""

from typing import Any

from explorer.document import Block, Cell, Column, Paragraph, Table, amount, bound_amount
from explorer.study.criteria import BY_NAME
from explorer.study.systems import SYSTEMS
from explorer.text import Text, both, joined

Result = dict[str, Any]

GROUPS = {"schemes": Text("Isolation systems", "免震方式の比較"), "makers": Text("Makers", "メーカーの比較")}
SCOPE = Text(
    "Each is the cheapest found in its own zones, with no wishes. Its bound, or what blocks it, "
    "holds only in those zones.",
    "各案はそのゾーン分けで見つかった最小コスト案で、推奨案の条件は含みません。"
    "下限値と不成立の理由は、そのゾーン分けに限ったものです。",
)
_ENDINGS = {
    "impossible": Text("Impossible in these zones", "このゾーン分けでは不成立"),
    "none_found": Text("None found", "見つからず"),
}
_OBSTACLES = {
    "allowed": Text("the study's rules leave a zone no device", "配置条件により免震材料を置けないゾーン"),
    "system": Text("no place for the kinds that it needs", "この方式に必要な免震材料を置けないこと"),
}


def compared_label(entry: Result) -> Text:
    return SYSTEMS[entry["system"]].label if "system" in entry else both(entry["maker"])


def bound_text(entry: Result) -> Text:
    """What is proved of it, and with no layout what blocks it."""
    if entry["status"] == "optimal":
        return Text("Proved least", "最小と証明済み")
    lines = [_ENDINGS.get(entry["status"])]
    if entry["lower_bound"] is not None:
        lines.append(Text("Bound {}", "下限値 {}").format(bound_amount(entry["lower_bound"])))
    if names := entry["blocking"]:
        blocking = joined(BY_NAME[n].label if n in BY_NAME else _OBSTACLES.get(n, both(n)) for n in names)
        lines.append(Text("Blocked by: {}", "妨げている項目：{}").format(blocking))
    return joined(filter(None, lines), ". ", "。")


def compared_blocks(key: str, result: Result) -> list[Block]:
    figures = {
        "delta_r_m": Column(both("δr"), "m", 3),
        "base_shear_coefficient": Column(Text("Base shear", "ベースシア係数"), digits=3),
        "ts_s": Column(both("Ts"), "s", 2),
    }
    rows: list[list[Cell]] = [
        [compared_label(own), own["layout"] and amount(own["cost"]), *map(own.get, figures), bound_text(own)]
        for own in result.get(key) or ()
    ]
    cost, outcome = Column(Text("Cost", "コスト"), result["currency"], 0), Column(Text("Outcome", "結果"))
    columns = [Column(Text("Name", "名称")), cost, *figures.values(), outcome]
    return [Table(None, columns, rows), Paragraph(SCOPE)] if rows else []
