"""A run's result in words and tables, in both languages."""

import math
from collections.abc import Callable, Container, Sequence
from functools import partial
from typing import Any

from explorer.document import Block, Cell, Column, Paragraph, Section, Table, amount, money, utilisation_text
from explorer.study.criteria import ESTIMATED, FIXED, labels
from explorer.study.readers.layout_rules import perimeter_sentence
from explorer.text import Text, joined
from explorer.wording.baseline import against_baseline, since_earlier_run
from explorer.wording.performance import performance
from explorer.wording.price_curves import AIMS, is_slight, price_lines
from explorer.wording.recommendation import recommendation, with_losses
from explorer.wording.systems import GROUPS, compared_blocks

Result = dict[str, Any]

SHORTLIST_LABELS = {
    "cheapest": Text("cheapest", "最小コスト"),
    "recommended": Text("recommended", "推奨案"),
    "fewest_changes": Text("fewest changes", "変更が最少"),
    "fewest_changes_zoned": Text("fewest changes in zones", "ゾーン単位で変更が最少"),
    "fewest_types": Text("fewer types", "種類を削減"),
    "least_movement": Text("less movement", "変位を低減"),
    "gentlest_ride": Text("gentler ride", "せん断力を低減"),
    "most_margin": Text("more margin", "余裕を拡大"),
}
ROUTES = {"calculation": Text("calculation", "構造計算"), "prescriptive": Text("prescriptive", "仕様規定")}
WITHIN = Text(", within its group, allowed and max_count rules", "（配置条件の範囲内）")
NO_TENSION = Text(
    "This route allows no tension in a bearing (第6第2項第10号ロ).",
    "この計算ルートでは、支承材の引抜きは認められません（第6第2項第10号ロ）。",
)
OWN_FORCES = Text(
    "The seismic axial forces here are an estimate: give your frame's own, "
    "as seismic_x_kn and seismic_y_kn of the supports.",
    "地震時軸力は概算です。骨組の解析による値を、支点の表の「地震時軸力X」「地震時軸力Y」に入力してください。",
)


def shortlist_labels(names: Sequence[str]) -> list[Text]:
    """The cheapest layout holds the name of each curve that has no bargain, and is not called by it."""
    unsaid = {aim.bargain for aim in AIMS.values()} if "cheapest" in names else set()
    return [SHORTLIST_LABELS[name] for name in names if name not in unsaid]


def shortlist_of(result: Result) -> list[tuple[Result, list[Text]]]:
    """The entries worth showing, with their labels: no bargain that is too small to matter."""
    entries, found = result.get("shortlist") or [], []
    for own in entries:
        names = list(own["names"])
        for aim in (aim for aim in AIMS.values() if aim.bargain in names and own.get(aim.key)):
            if is_slight(entries[0][aim.key], own[aim.key]):
                names.remove(aim.bargain)
        wished = SHORTLIST_LABELS["recommended"]
        labels = [with_losses(result, text) if text is wished else text for text in shortlist_labels(names)]
        found += [(own, labels)] if labels else []
    return found


def headline(result: Result) -> Text:
    cost = money(result["cost"] or 0, result["currency"])
    return {
        "optimal": Text(
            f"Optimal: the cheapest compliant layout costs {cost}", f"最適解：{cost.ja}（最小と証明済み）"
        ),
        "compliant": Text(
            f"Compliant: the cheapest layout found costs {cost}", f"適合：見つかった最小コストは {cost.ja}"
        ),
        "none_found": Text("No compliant layout was found", "適合する配置は見つかりませんでした"),
        "impossible": Text("Impossible: no layout complies", "適合する配置は存在しません（証明済み）"),
    }[result["status"]]


def bound_sentence(result: Result) -> Text:
    if result["status"] == "impossible":
        return Text(
            f"No layout from this catalogue meets this study's criteria at any cost{WITHIN.en}.",
            f"このカタログには、この検討の条件を満たす配置はありません{WITHIN.ja}。",
        )
    if result["lower_bound"] is None:
        return Text("No lower bound was calculated.", "コストの下限値は計算していません。")
    optimal = result["status"] == "optimal"
    # Rounded so that the sentence stays true.
    bound = money(math.floor(result["lower_bound"] * 100 + 1e-6) / 100, result["currency"])
    en = f"No layout from this catalogue meets this study's criteria for less than {bound}{WITHIN.en}."
    ja = f"このカタログには、{bound.ja}より安い適合配置はありません{WITHIN.ja}。"
    if result["cost"] is not None and not optimal:
        saving = money(result["cost"] - result["lower_bound"], result["currency"])
        gap = math.ceil(result["gap"] * 1e4) / 100
        en += f" At most {saving} ({gap:.2f} %) could still be saved."
        ja += f"さらに下がっても最大 {saving.ja}（{gap:.2f} %）です。"
    return Text(en, ja)


def _layout_columns(currency: str) -> list[Column]:
    return [
        Column(Text("Cost", "コスト"), currency, 0),
        Column(Text("δr", "δr"), "m", 3),
        Column(Text("Base shear", "ベースシア係数"), digits=3),
        Column(Text("Types", "種類数"), digits=0),
        Column(Text("Utilisation", "最大検定比"), digits=3),
    ]


def _layout_cells(entry: Result) -> list[Cell]:
    worst = entry.get("loading" if entry["compliant"] else "utilisation", entry["utilisation"])
    worst = math.inf if worst is None else worst
    values = (entry[key] for key in ("delta_r_m", "base_shear_coefficient", "types"))
    return [amount(entry["cost"]), *values, utilisation_text(worst, entry["compliant"])]


def _shortlist(result: Result) -> list[Block]:
    columns = [
        Column(Text("Layout", "配置案")),
        *_layout_columns(result["currency"]),
        Column(Text("File", "ファイル")),
    ]
    rows = [[joined(names), *_layout_cells(entry), entry["file"]] for entry, names in shortlist_of(result)]
    return [Table(None, columns, rows)] if rows else []


def _amounts(entry: Result, *keys: str) -> list[str]:
    return ["-" if entry[key] is None else amount(entry[key]) for key in keys]


def _plans(result: Result) -> list[Block]:
    if len(plans := result.get("plans", ())) < 2:
        return []
    heads = {
        "extra_cost": Text("Extra cost", "追加費用"),
        "cost": Text("Cheapest found", "見つかった最小コスト"),
        "lower_bound": Text("None costs less than", "コストの下限値"),
    }
    columns = [
        Column(Text("Plan", "支点配置")),
        *(Column(label, result["currency"], 0) for label in heads.values()),
    ]
    rows = [[plan["name"], *_amounts(plan, *heads)] for plan in plans]
    table = Table(
        None, columns, rows, ["pass" if plan["name"] == result["plan"] else "plain" for plan in plans]
    )
    if result["plan"] is None:
        return [table]
    name = result["plan"]
    others = [
        plan["lower_bound"] for plan in plans if plan["name"] != name and plan["lower_bound"] is not None
    ]
    if min(others, default=math.inf) >= result["cost"]:
        return [Paragraph(Text(f"The winner is {name}.", f"最も安い支点配置は {name} です。")), table]
    en = f"The winner so far is {name}: another plan is not proved dearer."
    return [
        Paragraph(
            Text(en, f"見つかった中では {name} が最小コストです（他の案が高いとは証明されていません）。")
        ),
        table,
    ]


def _routes(result: Result) -> list[Block]:
    columns = [
        Column(Text("Route", "ルート")),
        Column(Text("Cheapest found", "見つかった最小コスト"), result["currency"], 0),
        Column(Text("None costs less than", "コストの下限値"), result["currency"], 0),
        Column(Text("Blocked by", "成立を妨げている項目")),
        Column(Text("File", "ファイル")),
    ]
    rows: list[list[Cell]] = [
        [
            ROUTES[each["route"]],
            *_amounts(each, "cost", "lower_bound"),
            labels(*each["blocking"]),
            each["file"],
        ]
        for each in result.get("routes", ())
    ]
    condition = Text(
        "The prescriptive route's cost holds only once its checklist is confirmed. "
        'check lists it, with route = "prescriptive".',
        "仕様規定ルートのコストは、チェックリストの確認が条件です。"
        "項目は、仕様規定ルートを指定して check を実行すると表示されます。",
    )
    return [Table(None, columns, rows), Paragraph(condition)] if rows else []


def _nearest(result: Result) -> list[Block]:
    rows = [[labels(*entry["failing"]), *_layout_cells(entry)] for entry in result.get("nearest", ())]
    columns = [Column(Text("Fails", "不適合の項目")), *_layout_columns(result["currency"])]
    return [Table(None, columns, rows)] if rows else []


def conflict(result: Result) -> Text | None:
    """Says so where several criteria block only together."""
    if not (result.get("conflict") and result["blocking"]):
        return None
    return Text(
        "These conflict: a layout meets everything else if any one of them is eased.",
        "これらは両立しません。いずれか 1 つを緩めれば、他の項目をすべて満たす配置があります。",
    )


def _remedies(result: Result) -> list[Block]:
    if "uplift" not in result.get("blocking", ()):
        return _changes(result)
    lines = [NO_TENSION, OWN_FORCES] if result.get("axial_forces_estimated") else [NO_TENSION]
    return [*_changes(result), Paragraph(joined(lines, " ", ""))]


def _changes(result: Result) -> list[Block]:
    fixed = labels(*[name for name in result.get("blocking", ()) if name in FIXED])
    if fixed.en and not result["remedies"]:
        en = f"No choice of devices changes {fixed.en}: it depends on the building or its site."
        return [
            Paragraph(
                Text(en, f"{fixed.ja}は建物または敷地の条件によるため、免震材料の選択では解決しません。")
            )
        ]
    rows = [
        [Text(each["text"], each["text_ja"]), *_layout_cells(each)] for each in result.get("remedies", ())
    ]
    if rows:
        note = Text(
            "The easiest comes first. Each was confirmed by a run of the changed study.",
            "変更しやすい順です。いずれも変更後の条件で探索し、適合を確認しました。",
        )
        return [
            Paragraph(note),
            Table(None, [Column(Text("Change", "変更")), *_layout_columns(result["currency"])], rows),
        ]
    if "remedies" in result and result["cost"] is None and result["finished"]:
        en = "None of the changes that were tried is enough, alone or together. Start from the nearest miss."
        return [
            Paragraph(
                Text(en, "試した変更は、単独でも組み合わせても不十分でした。最も近い案から検討してください。")
            )
        ]
    return []


def _perimeter(result: Result) -> list[Block]:
    """For the wish. A study's own rule has a notice, which every output shows."""
    if not any(own["name"] == "perimeter_kinds" for own in result.get("wishes", ())):
        return []
    plans = result.get("perimeter", {})
    shown = {own["plan"] for own in result["shortlist"] if {"cheapest", "recommended"} & set(own["names"])}
    return [Paragraph(perimeter_sentence(plan, names)) for plan, names in plans.items() if plan in shown]


def answer(result: Result, estimated: Container[str] = ()) -> list[Block]:
    """The few lines that say how the run ended. The `estimated` criteria are marked so."""
    blocks: list[Block] = [Paragraph(headline(result), "fail" if result["cost"] is None else "pass")]
    blocks.append(Paragraph(bound_sentence(result)))
    for key, label in (
        ("binding", Text("Binding", "配置を決めている項目")),
        ("blocking", Text("Blocked by", "成立を妨げている項目")),
    ):
        if result.get(key):
            names = joined(ESTIMATED.format(labels(n)) if n in estimated else labels(n) for n in result[key])
            blocks.append(Paragraph(Text(f"{label.en}: {names.en}.", f"{label.ja}：{names.ja}。")))
    if together := conflict(result):
        blocks.append(Paragraph(together))
    return blocks


def summary_sections(result: Result) -> list[Section]:
    parts: tuple[tuple[str, Text, Callable[[Result], list[Block]]], ...] = (
        ("nearest", Text("Nearest misses", "適合に近い配置"), _nearest),
        ("remedies", Text("What would help", "適合させるための変更案"), _remedies),
        ("wishes", with_losses(result, Text("Recommended layout", "推奨案")), recommendation),
        ("performance", Text("Performance goal", "目標性能"), performance),
        *((key, title, partial(compared_blocks, key)) for key, title in GROUPS.items()),
        ("perimeter", Text("Perimeter", "外周の支点"), _perimeter),
        ("shortlist", Text("Shortlist", "候補案"), _shortlist),
        ("price_curves", Text("What a little more buys", "コストの上乗せで得られるもの"), price_lines),
        ("baseline", Text("Against your layout", "現案との比較"), against_baseline),
        ("earlier_run", Text("Since the earlier run", "以前の実行からの変化"), since_earlier_run),
        ("routes", Text("Cost by each route", "ルート別のコスト"), _routes),
        ("plans", Text("Support plans", "支点配置の比較"), _plans),
    )
    return [Section(key, title, blocks) for key, title, part in parts if (blocks := part(result))]
