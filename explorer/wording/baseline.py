"""A run against its baseline in words: the fewest changes, and what changed since an earlier run."""

import math
from itertools import pairwise
from typing import Any

from explorer.document import Block, Cell, Column, Paragraph, Table, Tone, amount, money, utilisation_text
from explorer.rules.limits import PASS_LIMIT
from explorer.study.criteria import labels
from explorer.text import Text, both, counted, joined, listed, quoted

Result = dict[str, Any]

MOST_CHANGES = 60
MOST_INPUTS_SAID = 4
ROW_CHANGES = {
    "added": Text("added", "追加"),
    "removed": Text("removed", "削除"),
    "order": Text("in another order", "並び順の変更"),
}


def _positions(count: int) -> Text:
    return Text(counted(count, "position"), f"{count} か所")


def _changes(title: Text, changes: list[Result]) -> list[Block]:
    alike: dict[tuple[str, str], list[str]] = {}
    for change in changes:
        alike.setdefault((change["from"] or "-", change["to"] or "-"), []).append(change["position"])
    rows: list[list[Cell]] = [
        [*pair, len(names), " ".join(names[:MOST_CHANGES]) + (" …" if len(names) > MOST_CHANGES else "")]
        for pair, names in alike.items()
    ]
    heads = (Text("From", "変更前"), Text("To", "変更後"), Text("Count", "か所"), Text("Positions", "位置"))
    return [Table(title, [Column(label) for label in heads], rows)] if rows else []


def _comparison(result: Result, baseline: Result) -> Paragraph:
    if bare := baseline.get("bare"):
        text = Text(
            "Your layout has no bearing at {}, so it does not comply. Each counts as one change.",
            "現案は {} に支承がないため、適合しません。それぞれ 1 か所の変更と数えます。",
        )
        return Paragraph(text.format(listed(bare)), "warning")
    cost, fails = money(baseline["cost"], result["currency"]), labels(*baseline["failing"])
    en = f"Your layout costs {cost}, and {'complies' if baseline['compliant'] else f'fails {fails.en}'}."
    ja = f"現案のコストは {cost.ja}で、" + (
        "適合します。" if baseline["compliant"] else f"{fails.ja}が不適合です。"
    )
    if (saving := baseline["saving"]) is not None:
        size = amount(abs(saving)) + (f" ({abs(saving / baseline['cost']):.1%})" if baseline["cost"] else "")
        count = _positions(len(baseline["changes"]))
        en += f" The best {'saves' if saving >= 0 else 'adds'} {size}, and changes {count}."
        ja += f"最良案は {count.ja}の変更で {size} の{'削減' if saving >= 0 else '増加'}です。"
    if not baseline.get("within_rules", True):
        en += " It breaks a rule for its positions or is outside a friction table, as check will show, "
        en += "so the search and its bound leave it out."
        ja += "現案は配置条件または摩擦係数の表の範囲を外れるため、探索とコストの下限値の対象外です。"
    return Paragraph(Text(en, ja))


def _fewest(result: Result, baseline: Result) -> list[Block]:
    steps, least = baseline["steps"], baseline["least_changes"]
    count, blocks = len(steps[0]["changes"]), list[Block]()
    if count:
        line = Text("To comply, change {}, for a cost of {}.", "適合させるには {}を変更します（コスト {}）。")
        if baseline["compliant"]:
            line = Text(
                "To keep within the rules, change {}, for a cost of {}.",
                "配置条件に収めるには {}を変更します（コスト {}）。",
            )
        proof = Text("No fewer will do.", "これより少ない変更では条件を満たせません。")
        if least is None:
            proof = Text(
                "That is on the plan {}, since no compliant layout was found on yours.",
                "現案の支点配置では適合する配置が見つからないため、支点配置 {} での案です。",
            ).format(quoted(steps[0]["plan"]))
        elif least < count:
            proof = Text(
                "That is the fewest found; at least {} must change.",
                "見つかった中で最少です（少なくとも {}の変更が必要です）。",
            ).format(_positions(least))
        said = line.format(_positions(count), money(steps[0]["cost"], result["currency"]))
        blocks.append(Paragraph(joined([said, proof], " ", "")))
    if len(steps) == 1:
        return blocks
    columns = [
        Column(Text("Changes", "変更か所"), digits=0),
        Column(Text("Cheapest found", "見つかった最小コスト"), result["currency"], 0),
        Column(Text("Saves a further", "さらに削減できる額"), result["currency"], 0),
        Column(Text("None costs less than", "コストの下限値"), result["currency"], 0),
    ]
    savings = [None, *(amount(one["cost"] - other["cost"]) for one, other in pairwise(steps))]
    rows: list[list[Cell]] = [
        [len(own["changes"]), amount(own["cost"]), saving, amount(math.floor(own["lower_bound"] + 1e-6))]
        for own, saving in zip(steps, savings, strict=True)
    ]
    return [
        *blocks,
        *_changes(Text("The fewest changes", "変更が最少の案"), steps[0]["changes"]),
        Table(Text("What further changes save", "変更を増やした場合の削減額"), columns, rows),
    ]


def _zoned(result: Result, zoned: Result) -> list[Block]:
    line = Text(
        "For a layout in zones, change {}, for a cost of {}. That is the fewest found.",
        "ゾーン分けした配置とするには {}を変更します（コスト {}）。見つかった中で最少です。",
    ).format(_positions(len(zoned["changes"])), money(zoned["cost"], result["currency"]))
    table = _changes(Text("The fewest changes in zones", "ゾーン単位で変更が最少の案"), zoned["changes"])
    return [Paragraph(line), *table] if table else []


def against_baseline(result: Result) -> list[Block]:
    if not (baseline := result.get("baseline")):
        return []
    return [
        _comparison(result, baseline),
        *(_fewest(result, baseline) if baseline.get("steps") else []),
        *(_zoned(result, baseline["zoned"]) if baseline.get("zoned") else []),
        *_changes(Text("The cheapest layout's changes", "最小コスト案の変更内容"), baseline["changes"]),
    ]


def _value(value: Any) -> Text:
    if value is None:
        return Text("not given", "指定なし")
    return both(f"{value:,.6g}" if isinstance(value, float) else str(value)[:60])


def _input_change(line: Result) -> tuple[str, Text]:
    key, _, last = line["key"].rpartition(".")
    if last in ROW_CHANGES:
        return key, ROW_CHANGES[last]
    parts = []
    if line["from"] is not None or line["to"] is not None:
        parts.append(both("{} → {}").format(_value(line["from"]), _value(line["to"])))
    if line["ratios"]:
        ends = dict.fromkeys(f"{100 * (ratio - 1):+.1f} %" for ratio in line["ratios"])
        parts.append(joined(map(both, ends), " to ", "～"))
    return line["key"], joined(parts) or Text("changed", "変更")


def _utilisations(lines: list[Result]) -> Table:
    heads = {
        "before": Text("Earlier run", "以前の実行"),
        "now": Text("The same layout now", "同じ配置・現在の条件"),
        "fewest_changes": Text("Fewest changes", "変更が最少の案"),
    }
    keys = [key for key in heads if any(key in line for line in lines)]
    rows: list[list[Cell]] = []
    tones: list[Tone] = []
    for line in lines:
        used = {key: math.inf if line[key] is None else line[key] for key in keys if key in line}
        cells = {key: utilisation_text(value, value <= PASS_LIMIT) for key, value in used.items()}
        if any(used.values()):
            rows.append([labels(line["name"]), *(cells.get(key, "-") for key in keys)])
            tones.append("fail" if used.get("now", 0) > PASS_LIMIT else "plain")
    columns = [Column(Text("Criterion", "検定項目")), *(Column(heads[key], digits=3) for key in keys)]
    return Table(Text("Utilisations", "検定比"), columns, rows, tones)


def since_earlier_run(result: Result) -> list[Block]:
    if not (earlier := (result.get("baseline") or {}).get("earlier_run")):
        return []
    which = Text(earlier["entry"], "推奨案" if earlier["entry"] == "recommended" else "最小コスト案")
    first = Text("The baseline is that run's {} layout.", "現案は、以前の実行の{}です。").format(which)
    changes = [(*_input_change(line), line["rows"]) for line in earlier["inputs"]]
    said = [Text("{} ({})", "{}（{}）").format(key, how) for key, how, _ in changes[:MOST_INPUTS_SAID]]
    if len(changes) > MOST_INPUTS_SAID:
        said.append(both("…"))
    second = Text("Changed: {}.", "変更された入力：{}。").format(joined(said))
    if not changes:
        second = Text("The inputs are the same.", "入力に変更はありません。")
    heads = (Text("Input", "入力"), Text("Change", "変化"), Text("Rows", "該当する行"))
    rows: list[list[Cell]] = [[key, how, listed(names)] for key, how, names in changes]
    return [
        Paragraph(joined([first, second], " ", "")),
        *([Table(Text("Inputs", "入力"), [Column(label) for label in heads], rows)] if rows else []),
        _utilisations(earlier["utilisations"]),
    ]
