"""What a sweep found, in words."""

from typing import Any

from explorer.checking.layout import check_layout
from explorer.document import Column, Paragraph, Section, Table, money
from explorer.layouts.files import layout_of
from explorer.study.criteria import criteria_of
from explorer.study.model import Study
from explorer.text import Text


def _percent(share: float) -> str:
    """Never 0 or 100 for a share that is not quite."""
    if 0 < share < 0.0005:
        return "<0.1"
    return ">99.9" if 0.9995 <= share < 1 else f"{100 * share:.1f}"


def headline(result: dict[str, Any]) -> Text:
    count, passing = f"{result['layouts_evaluated']:,}", f"{result['layouts_compliant']:,}"
    if not result["layout"]:
        return Text(
            f"None of the {count} layouts complies.", f"{count} 通りの配置に適合するものはありません。"
        )
    cost = money(result["cost"], result["currency"])
    return Text(
        f"Compliant: {passing} of {count} layouts. The cheapest costs {cost}.",
        f"{count} 通りのうち {passing} 通りが適合します。最小コストは {cost.ja} です。",
    )


def _basis(result: dict[str, Any]) -> Text:
    if not result["finished"]:
        return Text(
            f"Stopped short of {result['count']:,} layouts. Give the same command to go on.",
            f"{result['count']:,} 通りの途中で中断しました。同じコマンドで再開できます。",
        )
    if result["sampling"] == "all":
        return Text(
            "These are all the layouts that group, allowed and max_count leave.",
            "配置条件が許すすべての配置です。",
        )
    return Text(
        "This is a sample, and proves nothing about other layouts. menshin run seeks the cheapest.",
        "標本の結果であり、他の配置については何も示しません。最小コストの配置は menshin run で探索します。",
    )


def sweep_section(study: Study, result: dict[str, Any]) -> Section:
    shares = result["failing_share"]
    waived = Text("waived", "適用外")
    rows = [
        [criterion.label, _percent(shares[criterion.name]), waived if criterion.name in study.waive else ""]
        for criterion in sorted(criteria_of(study), key=lambda each: -shares.get(each.name, 0))
        if shares
    ]
    columns = [
        Column(Text("Criterion", "検定項目")),
        Column(Text("Fail", "不適合"), "%", 1),
        Column(Text("", "")),
    ]
    tables = [Table(None, columns, rows)] if rows else []
    answer = [Paragraph(headline(result), "pass" if result["layout"] else "fail")]
    if result.get("provisos"):
        verdict = check_layout(study, layout_of(study, result)).verdict
        answer.append(Paragraph(Text("The cheapest: {}.", "最小コストの配置：{}。").format(verdict)))
    return Section("sweep", Text("Sweep", "一括計算"), [*answer, Paragraph(_basis(result)), *tables])
